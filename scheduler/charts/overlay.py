"""One stream's tanks in several plans, laid over each other."""

from collections.abc import Mapping
from typing import Literal

from scheduler.charts.labels import compact, round_steps
from scheduler.charts.palette import stream_colours
from scheduler.charts.scene import Line, Scene, Tick, segments
from scheduler.charts.time_axis import rule_days, shared_time_scene
from scheduler.charts.traces import tank_trace
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.routes import limits
from scheduler.model.words import days_text, tank_name

MOST_PLANS = 4
_HEIGHT = 84
_PADDING = 5
_DASHES: tuple[Literal["solid", "dash", "dot"], ...] = ("solid", "dash", "dot", "solid")
_WIDTHS = (3.5, 1.6, 2, 1)


def overlay_scene(plans: Mapping[str, Plan], stream: str, *, dark: bool = False, width: float = 1000) -> Scene:
    """A panel for each tank. The first plan has the stream's colour; the others differ by line, not by hue."""
    cases = [plan.case for plan in plans.values()]
    (scene, shifts), labelled = shared_time_scene(cases, dark=dark, width=width), list(plans.items())
    colours = (stream_colours(*cases)[stream], scene.theme.ink, scene.theme.ink, scene.theme.muted)
    when = [{day: days_text(case, day) for day in range(case.horizon + 1)} for case in cases]
    for levels in _matched(cases, stream):
        places = {number: (cases[number].stream_names.index(stream), level) for number, level in levels.items()}
        traces = {number: tank_trace(labelled[number][1], *place, when[number]) for number, place in places.items()}
        tanks = [cases[number].streams[index].tanks[level] for number, (index, level) in places.items()]
        names = " / ".join(dict.fromkeys(tank_name(cases[number], stream, level) for number, level in levels.items()))
        units = " / ".join(dict.fromkeys(cases[number].quantity_unit for number in levels))
        high = max(*(tank.capacity for tank in tanks), *(trace.stocks.max() for trace in traces.values())) or 1
        low = min(0, *(trace.stocks.min() for trace in traces.values()))
        pixels = (_HEIGHT - 2 * _PADDING) / (high - low)
        zero = scene.band(_HEIGHT, f"{names}, {units}") + _PADDING + high * pixels
        scene.y_ticks += [Tick(zero - value * pixels, compact(value)) for value in round_steps(high, 2)]
        heights = {zero - limit * pixels for tank in tanks for limit in limits(tank) if limit}
        lines = segments([(scene.x_range[0], y, scene.x_range[1], y) for y in sorted(heights)])
        scene.add(Line("limit", *lines, scene.theme.alert, "Capacity, heel", 0.8, "dash", group="\n"))
        for number, (x, stock, hovers, _) in traces.items():
            label, y, unit = labelled[number][0], zero - stock * pixels, cases[number].quantity_unit
            style = (colours[number], label, _WIDTHS[number], _DASHES[number])
            scene.add(
                Line("stream", x + shifts[number], y, *style, group=label, hovers=hovers, stocks=stock, unit=unit)
            )
    rule_days(scene)
    return scene


def _matched(cases: list[Case], stream: str) -> list[dict[int, int]]:
    """For each panel, the level that each case has there. Routes of one length match by level, and others by name."""
    names = {
        number: [tank_name(case, stream, level) for level in range(len(own.tanks))]
        for number, case in enumerate(cases)
        for own in case.streams
        if own.name == stream
    }
    longest = max(names.values(), key=len)
    panels: dict[str, dict[int, int]] = {name: {} for name in longest[:-1]}
    for number, own_names in names.items():
        for level, name in enumerate(longest if len(own_names) == len(longest) else own_names):
            panels.setdefault(name, {})[number] = level
    finished = panels.pop(longest[-1])
    return [*panels.values(), finished]
