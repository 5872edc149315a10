"""A plan against time: the Gantt chart over a view of the tanks, and Gantt charts of several plans in line."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from scheduler.charts.events import add_events
from scheduler.charts.gantt import add_runs
from scheduler.charts.labels import stream_keys
from scheduler.charts.overview import add_overview
from scheduler.charts.palette import stream_colours
from scheduler.charts.scene import Scene, swatch
from scheduler.charts.time_axis import Days, row_names, rule_days, shared_time_scene, starting_later, time_scene
from scheduler.charts.traces import add_traces, end_room
from scheduler.charts.with_plotly import draw
from scheduler.model.case import Case, routes
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.plan import Plan

MOST_LINES = 3
"""More streams than this cannot be told apart in one panel."""


class TankView(NamedTuple):
    """A way to show the tanks: as lines for some streams, or with none as the overview."""

    title: str
    streams: tuple[str, ...]

    @property
    def overview(self) -> bool:
        return not self.streams


def tank_views(case: Case) -> list[TankView]:
    """The views that can be read for this case. The first is the default."""
    names, overview = case.stream_names, TankView("Overview", ())
    alone = [TankView(key, (name,)) for name, key in stream_keys(case).items()]
    if len(names) == 1:
        return [*alone, overview]
    return [*[TankView("All streams", names)] * (len(names) <= MOST_LINES), overview, *alone]


def timeline_figure(plan: Plan, *, stream: str | None = None, dark: bool = False) -> go.Figure:
    """A plan as a Plotly figure: its runs, upliftments and tanks on one time axis.

    With `stream`, it follows that stream from feed to finished. Without, the tanks of up to three streams are drawn as
    lines, and those of more as an overview of their fill. `dark` suits the inks to a dark page, which it also paints.

    Raises CaseError if the case has no such stream.
    """
    names = plan.case.stream_names
    if stream is not None and stream not in names:
        raise CaseError([Problem("Stream", f"{show(stream)} is not a stream of this case. {suggest(stream, names)}")])
    scene = timeline_scene(plan, dark=dark, streams=None if stream is None else [stream], width=1000, tank_height=100)
    return draw(scene).update_layout(paper_bgcolor=scene.theme.background)


def timeline_scene(
    plan: Plan,
    *,
    dark: bool = False,
    baseline: Plan | None = None,
    streams: Sequence[str] | None = None,
    overview: bool = False,
    days: Days | None = None,
    tank_height: float = 62,
    width: float = 800,
    gantt: bool = True,
    end_labels: bool = False,
    stream_legend: bool = True,
) -> Scene:
    """The Gantt chart over the tanks, on one time axis.

    The tanks of `streams` are drawn as lines, and if that is one stream, its runs are picked out. () gives no lines,
    and None the case's default view. `overview` adds every tank's fill.
    `width` is in pixels. On screen it only chooses the labels, and the figure stretches to fit.
    """
    case, colours = plan.case, stream_colours(plan.case)
    if streams is None:
        streams = () if overview else tank_views(case)[0].streams
        overview = not streams
    right = end_room(case, streams) if end_labels else 8
    scene = time_scene(case, days or (1, case.horizon), row_names(case), dark=dark, width=width, right=right)
    if gantt:
        faded = set(colours) - set(streams) if len(streams) == 1 else set()
        add_runs(scene, plan, colours, baseline=baseline, faded=faded)
        add_events(scene, plan, colours, faded=faded)
    for name, key in stream_keys(case).items():
        if stream_legend and (gantt or name in streams):
            scene.add(swatch("stream", key, colours[name]))
    add_traces(scene, plan, streams, tank_height, end_labels=end_labels)
    if overview:
        stages = routes(case).stages
        add_overview(scene, plan, stages, tank_height * len(stages) // sum(len(stage.levels) for stage in stages))
    rule_days(scene)
    return scene


def gantt_scene(plans: Mapping[str, Plan], *, dark: bool = False, width: float = 1000) -> Scene:
    """One Gantt chart for each labelled plan, in line by date if they have dates, and by day number if not."""
    cases = [plan.case for plan in plans.values()]
    (scene, shifts), colours = shared_time_scene(cases, dark=dark, width=width), stream_colours(*cases)
    for (label, plan), shift in zip(plans.items(), shifts, strict=True):
        with starting_later(scene, shift):
            add_runs(scene, plan, colours, heading=label)
            add_events(scene, plan, colours, heading=False)
    for name, key in stream_keys(*cases).items():
        scene.add(swatch("stream", key, colours[name]))
    rule_days(scene)
    return scene
