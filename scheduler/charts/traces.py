"""Tank traces: a panel for each stage, with a line for each stream between its heel and its capacity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from scheduler.charts.gantt import add_broken, describe_run, visible_runs
from scheduler.charts.labels import compact, stage_label, stream_keys, stream_label
from scheduler.charts.palette import stream_colours, tint
from scheduler.charts.scene import Box, Boxes, Line, Mark, Marks, Scene, Tick, segments, swatch, thinned
from scheduler.charts.targets import HATCH, describe_miss, target_zones
from scheduler.charts.time_axis import row_name
from scheduler.model.case import Case, Tank, Unit, routes
from scheduler.model.plan import Plan
from scheduler.model.routes import Stage, limits
from scheduler.model.words import days_text, quantity, tank_name

_MOST_CAPACITIES = 4  # with more lines than this to tell apart, panels show per cent full instead of quantities
_PADDING = 5
_FILLER_ROW = 12
_WIDEST_HEADING = 500
_BREAK = np.array([np.nan])
_Trace = tuple[np.ndarray, np.ndarray, Sequence[str]]  # x, stocks and hovers


@dataclass(frozen=True)
class _Panel:
    """Where a stage's stocks go. Each stream's stock is first divided by its entry in `per`."""

    levels: dict[str, int]
    zero: float
    pixels: float
    per: dict[str, float]

    def y(self, stream: str, stock: float) -> float:
        return float(self.ys(stream, stock))

    def ys(self, stream: str, stocks: np.ndarray | float) -> np.ndarray | float:
        return self.zero - stocks / self.per[stream] * self.pixels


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
    as_share = any(len({tank.capacity for tank in own.values()}) > _MOST_CAPACITIES for own in tanks)
    panels = [_add_panel(scene, plan, stage, own, height, as_share) for stage, own in zip(stages, tanks, strict=True)]
    panel_of = {tank: panel for panel in panels for tank in panel.levels.items()}
    if zones := [zone for panel in panels for zone in target_zones(scene, case, panel.levels, panel.y)]:
        scene.add(Boxes("target", zones))
        scene.add(swatch("key", "Outside a target", tint(theme.muted, theme.panel, 0.3), HATCH))
    _add_limits(scene, case, panels, tanks)
    first, last = round(scene.x_range[0] + 0.5), round(scene.x_range[1] - 0.5)
    when = {day: days_text(case, day) for day in range(first - 1, last + 1)}
    for name, index in shown.items():
        xs, ys, stocks, texts = [], [], [], []
        for level in range(len(case.streams[index].tanks)):
            x, stock, text = tank_trace(plan, index, level, when)
            xs += [x, _BREAK]
            ys += [panel_of[name, level].ys(name, stock), _BREAK]
            stocks += [stock, _BREAK]
            texts += [*text, ""]
        style = colours[name], stream_keys(case)[name], 2 if len(shown) <= 6 and scene.x_scale > 5 else 1.3
        x, y, values = np.hstack(xs), np.hstack(ys), np.hstack(stocks)
        scene.add(Line("stream", x, y, *style, group=name, hovers=texts, stocks=values, unit=case.quantity_unit))

    def at(day: int, name: str, level: int, hover: str) -> Mark:
        y = panel_of[name, level].y(name, plan.levels[day, shown[name], level])
        return Mark(day + 0.5, y, theme.alert, hover=hover)

    spills = [
        at(row.day, row.stream, 0, f"{row.stream} spills {quantity(case, row.quantity)} on {when[row.day]}")
        for row in plan.spills
        if row.stream in streams and first <= row.day <= last
    ]
    scene.add(Marks("tank spill", thinned(spills, scene.x_scale), "up", size=8))
    misses = [
        at(row.day, row.stream, row.level, describe_miss(case, row))
        for row in plan.misses
        if row.stream in streams and first <= row.day <= last
    ]
    scene.add(Marks("missed", thinned(misses, scene.x_scale), "ring", "Target missed", size=7))
    # A tank often stays out of bounds for weeks. The first day gets the large mark, so that the line still shows.
    broken = {(rule.day, rule.stream, rule.level): rule.message for rule in plan.broken_rules if rule.day >= first}
    starting: list[Mark] = []
    lasting: list[Mark] = []
    for (day, stream, tank), message in broken.items():
        if stream is not None and tank is not None and stream in streams:
            (lasting if (day - 1, stream, tank) in broken else starting).append(at(day, stream, tank, message))
    add_broken(scene, starting)
    add_broken(scene, lasting, size=5)
    if end_labels and len(shown) * 11 <= height:
        _name_ends(scene, plan, shown, panels, last)


def tank_trace(plan: Plan, stream: int, level: int, when: Mapping[int, str]) -> _Trace:
    """A point at the close of each day that `when` names, and another for the step down as upliftments leave."""
    stocks, name = plan.levels[:, stream, level].tolist(), plan.case.stream_names[stream]
    place, lifted = tank_name(plan.case, name, level), dict[int, float]()
    if level == len(plan.case.streams[stream].tanks) - 1:
        for day, part in (part for row in plan.liftings if row.stream == name for part in row.parts):
            lifted[day] = lifted.get(day, 0) + part
    points: list[tuple[float, float, str]] = []
    for day, text in when.items():
        if day in lifted and points:
            points.append((day - 0.5, stocks[day - 1] - lifted[day], f"{place}, after the upliftment of {text}"))
        points.append((day + 0.5, stocks[day], f"{place}, close of {text}" if day else f"{place}, opening"))
    x, values, hovers = zip(*points, strict=True)
    return np.array(x), np.array(values), hovers


def _add_panel(scene: Scene, plan: Plan, stage: Stage, tanks: dict[str, Tank], height: float, as_share: bool) -> _Panel:
    case, levels = plan.case, {name: stage.levels[name] for name in tanks}
    per = {name: (tank.capacity or 1) / 100 if as_share else 1.0 for name, tank in tanks.items()}
    stocks = plan.levels[:, list(map(case.stream_names.index, levels)), list(levels.values())] / list(per.values())
    full = max(tank.capacity / per[name] for name, tank in tanks.items())
    high, low = max(full, float(stocks.max())) or 1, min(0, float(stocks.min()))
    fillers = _fillers(case, levels)
    above, name = _FILLER_ROW * len(fillers), stage_label(case, stage, _WIDEST_HEADING)
    top = scene.band(above + height, f"{name}, {'% full' if as_share else case.quantity_unit}")
    _add_fillers(scene, plan, fillers, top)
    pixels = max(1, height - 2 * _PADDING) / (high - low)
    panel = _Panel(levels, top + above + _PADDING + high * pixels, pixels, per)
    shares = (0, 0.5, 1) if full * pixels >= 26 else (0, 1) if full * pixels >= 11 else (0,)
    scene.y_ticks += [Tick(panel.zero - share * full * pixels, compact(share * full)) for share in shares]
    return panel


def _fillers(case: Case, levels: dict[str, int]) -> dict[Unit, list[str]]:
    """The units that fill these tanks, each with the streams that it brings. Only a case with routes shows them."""
    if not any(stream.route for stream in case.streams):
        return {}
    before = routes(case).level_before
    brought = {unit: [name for name in levels if before(unit.name, name) == levels[name] - 1] for unit in case.units}
    return {unit: names for unit, names in brought.items() if names}


def _add_fillers(scene: Scene, plan: Plan, fillers: dict[Unit, list[str]], top: float) -> None:
    """Along the top of a panel, a thin row for each unit, with the runs that fill these tanks."""
    colours, boxes = stream_colours(plan.case), []
    for row, (unit, names) in enumerate(fillers.items()):
        y = top + _FILLER_ROW * (row + 0.5)
        scene.y_ticks.append(Tick(y - 1, row_name(unit.name, unit.short_name)))
        boxes += [
            Box(
                run.first_day - 0.5, run.last_day + 0.5, y - 4, y + 2, colours[name], hover=describe_run(plan.case, run)
            )
            for run in visible_runs(scene, plan.runs)
            if run.unit == unit.name and (name := run.stream or "") in names
        ]
    scene.add(Boxes("filling", boxes))


def _add_limits(scene: Scene, case: Case, panels: list[_Panel], tanks: list[dict[str, Tank]]) -> None:
    """Capacities and heels, grey where every stream has the same, or else in the colours of those that have it."""
    colours, (left, right) = stream_colours(case), scene.x_range
    for limit, side in (("capacity", 1), ("heel", 0)):
        pieces: dict[str, list[tuple[float, float, float, float]]] = {"": []}
        for panel, here in zip(panels, tanks, strict=True):
            owners: dict[float, list[str]] = {}
            for name, tank in here.items():
                if (value := limits(tank)[side]) or limit == "capacity":
                    owners.setdefault(round(panel.y(name, value), 3), []).append(name)
            for y, names in owners.items():
                turns = [""] if len(names) == len(here) > 1 else names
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


def _name_ends(scene: Scene, plan: Plan, shown: dict[str, int], panels: list[_Panel], last: int) -> None:
    colours, marks = stream_colours(plan.case), []
    for panel in panels:
        ends = sorted((panel.y(name, plan.levels[last, shown[name], at]), name) for name, at in panel.levels.items())
        ys = [y for y, _ in ends]
        for k in range(1, len(ys)):
            ys[k] = max(ys[k], ys[k - 1] + 11)
        for k in reversed(range(len(ys))):
            ys[k] = min(ys[k], panel.zero + _PADDING - 11 * (len(ys) - 1 - k))
        marks += [
            Mark(
                scene.x_range[1] + 7 / scene.x_scale, y, colours[name], stream_label(plan.case, name, scene.right - 13)
            )
            for y, (_, name) in zip(ys, ends, strict=True)
        ]
    scene.add(Marks("end label", marks, "square", size=6, label_colour=scene.theme.muted))
