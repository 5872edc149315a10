"""One stream's tanks in several plans, laid over each other."""

from collections.abc import Mapping
from typing import Literal

from scheduler.charts.labels import compact, level_text, round_steps
from scheduler.charts.palette import stream_colours
from scheduler.charts.scene import Line, Scene, Tick, segments
from scheduler.charts.time_axis import rule_days, shared_time_scene
from scheduler.charts.traces import tank_trace
from scheduler.model.plan import Plan

MOST_PLANS = 4
_HEIGHT = 84
_PADDING = 5
_DASHES: tuple[Literal["solid", "dash", "dot"], ...] = ("solid", "dash", "dot", "solid")
_WIDTHS = (3.5, 1.6, 2, 1)


def overlay_scene(plans: Mapping[str, Plan], stream: str, *, dark: bool = False, width: float = 1000) -> Scene:
    """A panel for each level. The first plan has the stream's colour; the others differ by line, not by hue."""
    cases = [plan.case for plan in plans.values()]
    scene, deepest = shared_time_scene(cases, dark=dark, width=width), max(cases, key=lambda case: len(case.units))
    colours = (stream_colours(*cases)[stream], scene.theme.ink, scene.theme.ink, scene.theme.muted)
    when = [{day: f"day {day}" for day in range(case.horizon + 1)} for case in cases]
    for level in range(len(deepest.units) + 1):
        having = {
            number: (label, plan, plan.case.stream_names.index(stream))
            for number, (label, plan) in enumerate(plans.items())
            if stream in plan.case.stream_names and level <= len(plan.case.units)
        }
        if not having:
            continue
        traces = {number: tank_trace(plan, index, level, when[number]) for number, (_, plan, index) in having.items()}
        tanks = [plan.case.streams[index].tanks[level] for _, plan, index in having.values()]
        high = max(*(tank.capacity for tank in tanks), *(stock.max() for _, stock, _ in traces.values())) or 1
        low = min(0, *(stock.min() for _, stock, _ in traces.values()))
        pixels = (_HEIGHT - 2 * _PADDING) / (high - low)
        zero = scene.band(_HEIGHT, f"{level_text(deepest, level)}, t") + _PADDING + high * pixels
        scene.y_ticks += [Tick(zero - value * pixels, compact(value)) for value in round_steps(high, 2)]
        limits = {zero - limit * pixels for tank in tanks for limit in (tank.capacity, tank.heel) if limit}
        lines = segments([(scene.x_range[0], y, scene.x_range[1], y) for y in sorted(limits)])
        scene.add(Line("limit", *lines, scene.theme.alert, "Capacity, heel", 0.8, "dash", group="\n"))
        for number, (x, stock, hovers) in traces.items():
            label = having[number][0]
            style = (colours[number], label, _WIDTHS[number], _DASHES[number])
            scene.add(Line("stream", x, zero - stock * pixels, *style, group=label, hovers=hovers, tonnes=stock))
    rule_days(scene)
    return scene
