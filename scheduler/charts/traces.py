"""Tank traces: a panel for each stage, with a line for each stream between its heel and its capacity."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scheduler.charts.gantt import add_broken, visible_runs
from scheduler.charts.labels import compact, fitting, names_of, stage_label, text_width
from scheduler.charts.palette import stream_colours, tint
from scheduler.charts.scene import Box, Boxes, Line, Mark, Marks, Scene, Tick, segments, swatch, thinned
from scheduler.charts.targets import HATCH, describe_miss, target_zones
from scheduler.charts.time_axis import WIDEST_ROW_NAME
from scheduler.model.case import Case, Tank, routes
from scheduler.model.plan import Plan
from scheduler.model.routes import Stage, limits
from scheduler.model.words import days_text, quantity, stretches, tank_name

BREAK = np.array([np.nan])
_PADDING = 5


class Trace(NamedTuple):
    x: np.ndarray
    stocks: np.ndarray
    hovers: Sequence[str]
    days: np.ndarray
    """The day that each point belongs to."""


@dataclass(frozen=True)
class _Panel:
    """Where a stage's stocks go."""

    levels: dict[str, int]
    zero: float
    pixels: float

    def y(self, stock: float) -> float:
        return self.zero - float(stock) * self.pixels


def stages_of(case: Case, streams: Sequence[str]) -> list[Stage]:
    """Those at which any of the streams has a tank."""
    return [stage for stage in routes(case).stages if not stage.levels.keys().isdisjoint(streams)]


def add_traces(scene: Scene, plan: Plan, streams: Sequence[str], height: float, *, end_labels: bool = False) -> None:
    """`end_labels` names each line in the right margin, for readers who have no colour or no pointer."""
    case, theme, colours = plan.case, scene.theme, stream_colours(plan.case)
    shown = {name: index for index, name in enumerate(case.stream_names) if name in streams}
    if not shown:
        return
    stages = stages_of(case, streams)
    tanks = [
        {name: case.streams[shown[name]].tanks[at] for name, at in s.levels.items() if name in shown} for s in stages
    ]
    panels = [_add_panel(scene, plan, stage, own, height) for stage, own in zip(stages, tanks, strict=True)]
    panel_of = {tank: panel for panel in panels for tank in panel.levels.items()}
    if len(shown) == 1:
        _add_filling(scene, plan, streams[0], scene.panels[-len(panels) :])
    if zones := [zone for panel in panels for zone in target_zones(scene, case, panel.levels, panel.y)]:
        scene.add(Boxes("target", zones))
        scene.add(swatch("key", "Outside a target", tint(theme.muted, theme.panel, 0.3), HATCH))
    _add_limits(scene, case, panels, tanks)
    when = days_named(scene, case)
    for name, index in shown.items():
        xs, ys, stocks, texts = [], [], [], []
        for level in range(len(case.streams[index].tanks)):
            trace, panel = tank_trace(plan, index, level, when), panel_of[name, level]
            xs += [trace.x, BREAK]
            ys += [panel.zero - trace.stocks * panel.pixels, BREAK]
            stocks += [trace.stocks, BREAK]
            texts += [*trace.hovers, ""]
        x, y, values, width = np.hstack(xs), np.hstack(ys), np.hstack(stocks), 2 if scene.x_scale > 5 else 1.3
        scene.add(Line("trace", x, y, colours[name], "", width, "solid", name, texts, values, case.quantity_unit))

    def y_of(name: str, level: int, day: int) -> float:
        return panel_of[name, level].y(plan.levels[day, shown[name], level])

    add_troubles(scene, plan, panel_of.keys(), y_of)
    if end_labels and len(shown) * 11 <= height:
        _name_ends(scene, plan, shown, panels, max(when))


def add_troubles(
    scene: Scene, plan: Plan, tanks: Collection[tuple[str, int]], y: Callable[[str, int, int], float]
) -> None:
    """Spills, missed targets and broken limits at these tanks. `y` places a stream's level at the close of a day."""
    case, (left, right) = plan.case, scene.x_range

    def at(day: int, name: str, level: int, hover: str) -> Mark:
        return Mark(day + 0.5, y(name, level, day), scene.theme.alert, hover=hover)

    when = days_named(scene, case) if plan.spills else {}
    spills = [
        at(row.day, row.stream, 0, f"{row.stream} spills {quantity(case, row.quantity)} on {when[row.day]}")
        for row in plan.spills
        if (row.stream, 0) in tanks and left < row.day < right
    ]
    scene.add(Marks("tank spill", thinned(spills, scene.x_scale), "up", "Spill", size=9))
    misses = [
        at(row.day, row.stream, row.level, describe_miss(case, row))
        for row in plan.misses
        if (row.stream, row.level) in tanks and left < row.day < right
    ]
    scene.add(Marks("missed", thinned(misses, scene.x_scale), "ring", "Target missed", size=7))
    # A tank often stays out of bounds for weeks. The first day gets the large mark, so that the line still shows.
    broken = {(rule.day, rule.stream, rule.level): rule.message for rule in plan.broken_rules if rule.day > left}
    starting: list[Mark] = []
    lasting: list[Mark] = []
    for (day, stream, tank), message in broken.items():
        if stream is not None and tank is not None and (stream, tank) in tanks:
            (lasting if (day - 1, stream, tank) in broken else starting).append(at(day, stream, tank, message))
    add_broken(scene, starting)
    add_broken(scene, lasting, size=5)


def days_named(scene: Scene, case: Case) -> dict[int, str]:
    """The days whose close is on the scene's axis, in words."""
    return {day: days_text(case, day) for day in range(round(scene.x_range[0] - 0.5), round(scene.x_range[1] + 0.5))}


def tank_trace(plan: Plan, stream: int, level: int, when: Mapping[int, str]) -> Trace:
    """A point at the close of each of the consecutive days in `when`, and one for each upliftment's step down."""
    name, first = plan.case.stream_names[stream], next(iter(when))
    place, days = tank_name(plan.case, name, level), np.arange(first, first + len(when))
    x, stocks = days + 0.5, plan.levels[first : first + len(when), stream, level]
    hovers = [f"{place}, close of {text}" if day else f"{place}, opening" for day, text in when.items()]
    lifted: dict[int, float] = {}
    if level == len(plan.case.streams[stream].tanks) - 1:
        for day, part in (part for row in plan.liftings if row.stream == name for part in row.parts):
            if day > first and day in when:
                lifted[day] = lifted.get(day, 0) + part
    if not lifted:
        return Trace(x, stocks, hovers, days)
    for day in sorted(lifted, reverse=True):
        hovers.insert(day - first, f"{place}, after the upliftment of {when[day]}")
    places = np.array(list(lifted)) - first
    left = stocks[places - 1] - list(lifted.values())
    return Trace(
        np.insert(x, places, x[places - 1]),
        np.insert(stocks, places, left),
        hovers,
        np.insert(days, places, days[places]),
    )


def _add_panel(scene: Scene, plan: Plan, stage: Stage, tanks: dict[str, Tank], height: float) -> _Panel:
    case, levels = plan.case, {name: stage.levels[name] for name in tanks}
    stocks = plan.levels[:, list(map(case.stream_names.index, levels)), list(levels.values())]
    full = max(tank.capacity for tank in tanks.values())
    high, low = max(full, float(stocks.max())) or 1, min(0, float(stocks.min()))
    top = scene.band(height, f"{stage_label(case, stage, scene.plot_width - 60)}, {case.quantity_unit}")
    pixels = max(1, height - 2 * _PADDING) / (high - low)
    panel = _Panel(levels, top + _PADDING + high * pixels, pixels)
    shares = (0, 0.5, 1) if full * pixels >= 26 else (0, 1) if full * pixels >= 11 else (0,)
    scene.y_ticks += [Tick(panel.y(share * full), compact(share * full)) for share in shares]
    return panel


def _add_filling(scene: Scene, plan: Plan, stream: str, panels: Sequence[tuple[float, float]]) -> None:
    """Behind one stream's traces, the days on which a unit runs it into each tank."""
    pale, boxes = tint(stream_colours(plan.case)[stream], scene.theme.panel, 0.13), []
    runs = [run for run in visible_runs(scene, plan.runs) if run.stream == stream]
    for step, (top, bottom) in zip(routes(plan.case).steps[stream], panels[1:], strict=True):
        days = {day for run in runs if run.unit in step for day in range(run.first_day, run.last_day + 1)}
        boxes += [Box(first - 0.5, last + 0.5, top, bottom, pale) for first, last in stretches(days)]
    scene.add(Boxes("filling", boxes, "Being filled"))


def _add_limits(scene: Scene, case: Case, panels: list[_Panel], tanks: list[dict[str, Tank]]) -> None:
    """Capacities and heels, grey where every stream has the same, or else in the colours of those that have it."""
    colours, (left, right) = stream_colours(case), scene.x_range
    for limit, side in (("capacity", 1), ("heel", 0)):
        pieces: dict[str, list[tuple[float, float, float, float]]] = {"": []}
        for panel, here in zip(panels, tanks, strict=True):
            owners: dict[float, list[str]] = {}
            for name, tank in here.items():
                if (value := limits(tank)[side]) or limit == "capacity":
                    owners.setdefault(round(panel.y(value), 3), []).append(name)
            for y, names in owners.items():
                turns = [""] if len(names) == len(here) else names
                count = 1 if len(turns) == 1 else max(len(turns), int((right - left) * scene.x_scale / 36))
                cuts = np.linspace(left, right, count + 1).tolist()
                for k in range(count):
                    pieces.setdefault(turns[k % len(turns)], []).append((cuts[k], y, cuts[k + 1], y))
        if not any(pieces.values()):
            continue
        for name, own in pieces.items():
            x, y_values = segments(own or [(np.nan,) * 4])  # the grey line carries the key even if it has no pieces
            colour, key = (colours[name], "") if name else (scene.theme.muted, limit.capitalize())
            scene.add(Line(limit, x, y_values, colour, key, dash="dash" if limit == "capacity" else "dot", group=name))


def end_names(case: Case, streams: Collection[str]) -> dict[str, str]:
    """What to call each line in the right margin. If a stream has no name that fits, the legend must serve for all."""
    names = {s.name: fitting(names_of(s), WIDEST_ROW_NAME) for s in case.streams if s.name in streams}
    return names if len(names) > 1 and all(names.values()) else {}


def end_room(case: Case, streams: Collection[str]) -> float:
    return max((14 + text_width(name) for name in end_names(case, streams).values()), default=8)


def _name_ends(scene: Scene, plan: Plan, shown: dict[str, int], panels: list[_Panel], last: int) -> None:
    colours, names, marks = stream_colours(plan.case), end_names(plan.case, shown), []
    for panel in panels if names else ():
        ends = sorted((panel.y(plan.levels[last, shown[name], at]), name) for name, at in panel.levels.items())
        ys = [y for y, _ in ends]
        for k in range(1, len(ys)):
            ys[k] = max(ys[k], ys[k - 1] + 11)
        for k in reversed(range(len(ys))):
            ys[k] = min(ys[k], panel.zero + _PADDING - 11 * (len(ys) - 1 - k))
        x = scene.x_range[1] + 7 / scene.x_scale
        marks += [Mark(x, y, colours[name], names[name]) for y, (_, name) in zip(ys, ends, strict=True)]
    scene.add(Marks("end label", marks, "square", size=6, label_colour=scene.theme.muted))
