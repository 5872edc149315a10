"""Tank traces: a panel for each level, with a line for each stream between its heel and its capacity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from scheduler.charts.gantt import add_broken
from scheduler.charts.labels import abbreviate, compact, level_text, shorten
from scheduler.charts.palette import stream_colours
from scheduler.charts.scene import Line, Mark, Marks, Scene, Tick, segments, thinned
from scheduler.model.plan import Plan
from scheduler.model.words import amount, days_text

_MOST_CAPACITIES = 4  # with more lines than this to tell apart, panels show per cent full instead of tonnes
_PADDING = 5
_BREAK = np.array([np.nan])
_Trace = tuple[np.ndarray, np.ndarray, Sequence[str]]  # x, tonnes and hovers


@dataclass(frozen=True)
class _Panel:
    """Where a level's tonnes go. Each stream's stock is first divided by its entry in `per`."""

    zero: float
    pixels: float
    per: dict[int, float]

    def y(self, stream: int, tonnes: np.ndarray | float) -> np.ndarray:
        return np.asarray(self.zero - tonnes / self.per[stream] * self.pixels)


def add_traces(scene: Scene, plan: Plan, streams: Sequence[str], height: float, *, end_labels: bool = False) -> None:
    """`end_labels` names each line in the right margin, for readers who have no colour or no pointer."""
    case, theme, colours = plan.case, scene.theme, stream_colours(plan.case)
    shown = [index for index, name in enumerate(case.stream_names) if name in streams]
    if not shown:
        return
    levels = range(len(case.units) + 1)
    as_share = any(len({case.streams[i].tanks[level].capacity for i in shown}) > _MOST_CAPACITIES for level in levels)
    panels = [_add_panel(scene, plan, shown, level, height, as_share) for level in levels]
    _add_limits(scene, plan, shown, panels)
    first, last = round(scene.x_range[0] + 0.5), round(scene.x_range[1] - 0.5)
    when = {day: days_text(case, day) for day in range(first - 1, last + 1)}
    for index in shown:
        name = case.stream_names[index]
        xs, ys, tonnes, texts = [], [], [], []
        for level, panel in enumerate(panels):
            x, stock, text = tank_trace(plan, index, level, when)
            xs += [x, _BREAK]
            ys += [panel.y(index, stock), _BREAK]
            tonnes += [stock, _BREAK]
            texts += [*text, ""]
        x, y, values = np.hstack(xs), np.hstack(ys), np.hstack(tonnes)
        width = 2 if len(shown) <= 6 and scene.x_scale > 5 else 1.3
        scene.add(Line("stream", x, y, colours[name], name, width, group=name, hovers=texts, tonnes=values))

    def at(day: int, name: str, level: int, hover: str) -> Mark:
        index = case.stream_names.index(name)
        return Mark(day + 0.5, float(panels[level].y(index, plan.levels[day, index, level])), theme.alert, hover=hover)

    spills = [
        at(row.day, row.stream, 0, f"{row.stream} spills {amount(row.quantity)} t on {when[row.day]}")
        for row in plan.spills
        if row.stream in streams and first <= row.day <= last
    ]
    scene.add(Marks("tank spill", thinned(spills, scene.x_scale), "up", size=8))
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
    """A point at the close of each day that `when` names, and another for the step down as an upliftment leaves."""
    stocks, name = plan.levels[:, stream, level].tolist(), plan.case.stream_names[stream]
    lifted = {row.day: row.lifted for row in plan.liftings if row.stream == name and level == len(plan.case.units)}
    points: list[tuple[float, float, str]] = []
    for day, text in when.items():
        if day in lifted and points:
            points.append((day - 0.5, stocks[day - 1] - lifted[day], f"Level {level}, after the upliftment of {text}"))
        points.append((day + 0.5, stocks[day], f"Level {level}, close of {text}" if day else f"Level {level}, opening"))
    x, tonnes, hovers = zip(*points, strict=True)
    return np.array(x), np.array(tonnes), hovers


def _add_panel(scene: Scene, plan: Plan, shown: list[int], level: int, height: float, as_share: bool) -> _Panel:
    capacities = {index: plan.case.streams[index].tanks[level].capacity for index in shown}
    per = {index: (capacity or 1) / 100 if as_share else 1.0 for index, capacity in capacities.items()}
    high = max(max(capacities[i], plan.levels[:, i, level].max()) / per[i] for i in shown) or 1
    low = min(0, *(plan.levels[:, i, level].min() / per[i] for i in shown))
    top = scene.band(height, f"{shorten(level_text(plan.case, level), 500)}, {'% full' if as_share else 't'}")
    pixels = max(1, height - 2 * _PADDING) / (high - low)
    panel = _Panel(top + _PADDING + high * pixels, pixels, per)
    full = max(capacities[i] / per[i] for i in shown)
    shares = (0, 0.5, 1) if full * pixels >= 26 else (0, 1) if full * pixels >= 11 else (0,)
    scene.y_ticks += [Tick(panel.zero - share * full * pixels, compact(share * full)) for share in shares]
    return panel


def _add_limits(scene: Scene, plan: Plan, shown: list[int], panels: list[_Panel]) -> None:
    """Capacities and heels, grey where every stream has the same, or else in the colours of those that have it."""
    case, colours, (left, right) = plan.case, stream_colours(plan.case), scene.x_range
    for limit in ("capacity", "heel"):
        pieces: dict[str, list[tuple[float, float, float, float]]] = {"": []}
        for level, panel in enumerate(panels):
            owners: dict[float, list[str]] = {}
            for index in shown:
                stream = case.streams[index]
                if (tonnes := getattr(stream.tanks[level], limit)) or limit == "capacity":
                    owners.setdefault(round(float(panel.y(index, tonnes)), 3), []).append(stream.name)
            for y, names in owners.items():
                turns = [""] if len(names) == len(shown) > 1 else names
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


def _name_ends(scene: Scene, plan: Plan, shown: list[int], panels: list[_Panel], last: int) -> None:
    names, colours, marks = plan.case.stream_names, stream_colours(plan.case), []
    for level, panel in enumerate(panels):
        ends = sorted((float(panel.y(index, plan.levels[last, index, level])), names[index]) for index in shown)
        ys = [y for y, _ in ends]
        for k in range(1, len(ys)):
            ys[k] = max(ys[k], ys[k - 1] + 11)
        for k in reversed(range(len(ys))):
            ys[k] = min(ys[k], panel.zero + _PADDING - 11 * (len(ys) - 1 - k))
        marks += [
            Mark(scene.x_range[1] + 7 / scene.x_scale, y, colours[name], abbreviate(name, names, scene.right - 13))
            for y, (_, name) in zip(ys, ends, strict=True)
        ]
    scene.add(Marks("end label", marks, "square", size=6, label_colour=scene.theme.muted))
