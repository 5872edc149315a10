"""One stream's tanks in several plans, laid over each other."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import plotly.graph_objects as go

from scheduler.charts.labels import compact, level_text, round_steps
from scheduler.charts.palette import stream_colours
from scheduler.charts.scene import Line, Tick, segments
from scheduler.charts.time_axis import rule_days, time_scene
from scheduler.charts.with_plotly import draw
from scheduler.model.plan import Plan

MOST_PLANS = 4
_HEIGHT = 84
_PADDING = 5
_DASHES: tuple[Literal["solid", "dash", "dot"], ...] = ("solid", "dash", "dot", "solid")
_WIDTHS = (3.5, 1.6, 2, 1)


def overlay_figure(plans: Mapping[str, Plan], stream: str, *, dark: bool = False, width: float = 1000) -> go.Figure:
    """A panel for each level. The first plan has the stream's colour; the others differ by line, not by hue."""
    cases = [plan.case for plan in plans.values()]
    longest, deepest = max(cases, key=lambda case: case.horizon), max(cases, key=lambda case: len(case.units))
    names = [name for case in cases for name in (*case.unit_names, *case.stream_names)]  # the Gantt chart's margin
    dated = len({case.start_date for case in cases}) == 1
    scene = time_scene(longest, (1, longest.horizon), names, dark=dark, width=width, dates=dated)
    colours = (stream_colours(*cases)[stream], scene.theme.ink, scene.theme.ink, scene.theme.muted)
    for level in range(len(deepest.units) + 1):
        having = {
            number: (label, plan, plan.case.stream_names.index(stream))
            for number, (label, plan) in enumerate(plans.items())
            if stream in plan.case.stream_names and level <= len(plan.case.units)
        }
        if not having:
            continue
        traces = {number: _trace(plan, index, level) for number, (_, plan, index) in having.items()}
        tanks = [plan.case.streams[index].tanks[level] for _, plan, index in having.values()]
        high = max(*(tank.capacity for tank in tanks), *(stock.max() for _, stock in traces.values())) or 1
        low = min(0, *(stock.min() for _, stock in traces.values()))
        pixels = (_HEIGHT - 2 * _PADDING) / (high - low)
        zero = scene.band(_HEIGHT, f"{level_text(deepest, level)}, t") + _PADDING + high * pixels
        scene.y_ticks += [Tick(zero - value * pixels, compact(value)) for value in round_steps(high, 2)]
        limits = {zero - limit * pixels for tank in tanks for limit in (tank.capacity, tank.heel) if limit}
        lines = segments([(scene.x_range[0], y, scene.x_range[1], y) for y in sorted(limits)])
        scene.add(Line("limit", *lines, scene.theme.alert, "Capacity, heel", 0.8, "dash", group="\n"))
        for number, (x, stock) in traces.items():
            label, hovers = having[number][0], [f"Level {level}, {_when(x, i)}" for i in range(len(x))]
            style = (colours[number], label, _WIDTHS[number], _DASHES[number])
            scene.add(Line("stream", x, zero - stock * pixels, *style, group=label, hovers=hovers, tonnes=stock))
    rule_days(scene)
    return draw(scene)


def _trace(plan: Plan, stream: int, level: int) -> tuple[np.ndarray, np.ndarray]:
    """Closing stocks, with a step down where an upliftment leaves at the start of a day."""
    x, stock = np.arange(plan.case.horizon + 1) + 0.5, plan.levels[:, stream, level]
    if level < len(plan.case.units):
        return x, stock
    lifted = [row for row in plan.liftings if row.stream == plan.case.stream_names[stream]]
    days = [row.day for row in lifted]
    left = [stock[row.day - 1] - row.lifted for row in lifted]
    return np.insert(x, days, [day - 0.5 for day in days]), np.insert(stock, days, left)


def _when(x: np.ndarray, index: int) -> str:
    day = int(x[index])
    if index and x[index] == x[index - 1]:
        return f"after the upliftment of day {day + 1}"
    return f"close of day {day}" if day else "opening"
