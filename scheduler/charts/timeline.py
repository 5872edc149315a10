"""A plan against time: the Gantt chart over the tank traces, and Gantt charts of several plans in line."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from scheduler.charts.events import add_events
from scheduler.charts.gantt import add_runs
from scheduler.charts.labels import stream_keys, text_width
from scheduler.charts.palette import stream_colours
from scheduler.charts.scene import Scene, swatch
from scheduler.charts.time_axis import Days, row_names, rule_days, shared_time_scene, time_scene
from scheduler.charts.traces import add_traces
from scheduler.charts.with_plotly import draw
from scheduler.model.plan import Plan


def timeline_scene(
    plan: Plan,
    *,
    dark: bool = False,
    baseline: Plan | None = None,
    streams: Sequence[str] | None = None,
    days: Days | None = None,
    tank_height: float = 62,
    width: float = 800,
    gantt: bool = True,
    end_labels: bool = False,
) -> Scene:
    """The Gantt chart over the tank traces, on one time axis.

    `streams` limits the traces, and () leaves them out.
    `width` is in pixels. On screen it only chooses the labels, and the figure stretches to fit.
    """
    case = plan.case
    streams = case.stream_names if streams is None else streams
    right = 14 + min(76, max(map(text_width, case.stream_names))) if end_labels else 8
    scene = time_scene(case, days or (1, case.horizon), row_names(case), dark=dark, width=width, right=right)
    if gantt:
        colours = stream_colours(case)
        add_runs(scene, plan, colours, baseline=baseline)
        add_events(scene, plan, colours)
        for name, key in stream_keys(case).items():
            if name not in streams:
                scene.add(swatch("stream", key, colours[name]))
    add_traces(scene, plan, streams, tank_height, end_labels=end_labels)
    rule_days(scene)
    return scene


def worked_figure(plan: Plan, days: int, *, dark: bool = False, width: float = 800) -> go.Figure:
    """The Gantt chart with its first `days` faded, and a line where they end."""
    scene = timeline_scene(plan, dark=dark, streams=(), width=width)
    figure, end = draw(scene), days + 0.5
    for top, bottom in scene.panels:
        place = {"xref": "x2", "x1": end, "y0": top, "y1": bottom}
        figure.add_shape(type="rect", x0=0.5, fillcolor=scene.theme.background, opacity=0.6, line={"width": 0}, **place)
        figure.add_shape(type="line", x0=end, line={"color": scene.theme.ink, "width": 2}, **place)
    return figure


def gantt_scene(plans: Mapping[str, Plan], *, dark: bool = False, width: float = 1000) -> Scene:
    """One Gantt chart for each labelled plan, in line by day number."""
    cases = [plan.case for plan in plans.values()]
    scene, colours = shared_time_scene(cases, dark=dark, width=width), stream_colours(*cases)
    for label, plan in plans.items():
        add_runs(scene, plan, colours, heading=label)
        add_events(scene, plan, colours, heading=False)
    for name, key in stream_keys(*cases).items():
        scene.add(swatch("stream", key, colours[name]))
    rule_days(scene)
    return scene
