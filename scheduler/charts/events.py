"""The rows under the Gantt chart: each stream's upliftments, with their windows and waits, and its spills."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import nan
from typing import NamedTuple

from scheduler.charts.labels import fitting, text_width
from scheduler.charts.palette import tint
from scheduler.charts.scene import Box, Boxes, Line, Mark, Marks, Scene, Symbol, Tick, swatch, thinned
from scheduler.charts.time_axis import row_height, row_name
from scheduler.model.case import Case
from scheduler.model.plan import Lifting, Plan
from scheduler.model.words import amount, days_text, money, quantity

_ROW = 16
_GAP = 14
_MOST_ROWS = 16  # streams get extra rows, for upliftments that overlap, only as far as a printed page has room


class _Event(NamedTuple):
    x: float
    role: str
    hover: str
    labels: tuple[str, ...]
    """Best first."""
    window: tuple[float, float]
    """What the labels of other events keep clear of."""


def add_events(
    scene: Scene, plan: Plan, colours: dict[str, str], *, heading: bool = True, faded: Collection[str] = ()
) -> None:
    """A row for each stream that has any, with the quantity beside each mark where there is room.

    Of a `faded` stream, only what goes wrong is shown: shortfalls, late upliftments and spills.
    """
    case, theme, (left, right) = plan.case, scene.theme, scene.x_range
    liftings = [row for row in plan.liftings if row.stream not in faded or row.short or row.late]
    busy = {row.stream for row in liftings} | {row.stream for row in plan.spills}
    streams = [stream for stream in case.streams if stream.name in busy]
    if not streams:
        return
    shown = [row for row in liftings if row.last_day > left and row.day < right]
    most = _MOST_ROWS // len(streams)
    lanes = [_lanes([row for row in shown if row.stream == stream.name], most) for stream in streams]
    heights = [row_height(row_name(stream), _ROW * len(own)) for stream, own in zip(streams, lanes, strict=True)]
    title = f"Upliftments and spills, {case.quantity_unit}" * heading
    top = scene.band(sum(heights) + 4, title) + 2
    marks: dict[str, list[Mark]] = {"met": [], "late": [], "short": [], "spill": []}
    windows: list[Box] = []
    waits: list[Box] = []
    for stream, own, height in zip(streams, lanes, heights, strict=True):
        scene.y_ticks.append(Tick(top + height / 2, row_name(stream)))
        y, top = top + (height - _ROW * (len(own) + 1)) / 2, top + height
        for lane in own:
            y += _ROW
            events = [_upliftment(case, row) for row in lane]
            events += _spills(scene, plan, stream.name, {event.x for event in events}) if lane is own[0] else []
            for event, label, before, room in _labelled(scene, sorted(e for e in events if left <= e.x <= right)):
                colour = colours[stream.name] if event.role in ("met", "late") else theme.alert
                marks[event.role].append(Mark(event.x, y, colour, label, event.hover, before, event.labels, room))
            for row in (row for row in lane if row.last_day > row.day):
                pale, hover = tint(colours[stream.name], theme.panel, 0.22), _upliftment(case, row).hover
                windows.append(Box(row.day - 0.5, row.last_day + 0.5, y - 7, y + 8, pale, hover=hover))
                waits += [
                    Box(day, day + 1, y + 5.5, y + 8, theme.alert, hover=_describe_wait(case, row, day, waiting))
                    for day, waiting in row.waiting
                    if left - 1 < day < right
                ]
    scene.add(Boxes("window", windows))
    scene.add(Boxes("waiting", waits))
    if windows:
        scene.add(swatch("key", "Laycan window", tint(theme.muted, theme.panel, 0.22)))
    if waits:
        scene.add(Line("key", [nan], [nan], theme.alert, "Waiting", width=3))
    kinds: tuple[tuple[str, Symbol], ...] = (("met", "down"), ("late", "right"))
    for role, symbol in kinds:
        if marks[role]:
            scene.add(Marks("key", [Mark(nan, nan, theme.muted)], symbol, f"Upliftment {role}"))
        scene.add(Marks(role, marks[role], symbol, label_colour=theme.muted))
    scene.add(Marks("short", marks["short"], "cross", "Upliftment short", size=10, label_colour=theme.alert))
    spills = thinned(marks["spill"], scene.x_scale)
    scene.add(Marks("spill", spills, "up", "Spill", size=10, label_colour=theme.alert))


def _lanes(rows: Sequence[Lifting], most: int) -> list[list[Lifting]]:
    """One stream's upliftments in as few lanes as keep their windows apart. Past `most` lanes they overlap."""
    lanes: list[list[Lifting]] = [[]]
    for row in rows:
        lane = next((lane for lane in lanes if not lane or lane[-1].last_day < row.day), None)
        if lane is None and len(lanes) < most:
            lanes.append(lane := [])
        (min(lanes, key=lambda lane: lane[-1].last_day) if lane is None else lane).append(row)
    return lanes


def _labelled(scene: Scene, events: list[_Event]) -> Iterator[tuple[_Event, str, bool, tuple[float, float]]]:
    """Each event of a row, its best label that fits, whether that stands before the mark, and the room left to it."""
    free, right = scene.x_range  # where the last mark and its label end
    chosen, edges = [], []
    for event, following in zip(events, [*(event.window[0] for event in events[1:]), right], strict=False):
        after, before = (following - event.x) * scene.x_scale - _GAP, (event.x - free) * scene.x_scale - 2 * _GAP
        label = fitting(event.labels, max(after, before))
        leads = bool(label) and text_width(label) > after
        chosen.append((event, label, leads))
        edges.append(free + _GAP / scene.x_scale if leads else event.window[0])
        free = max(event.window[1], event.x + (0 if leads else text_width(label) / scene.x_scale))
    for choice, room in zip(chosen, pairwise([*edges, right]), strict=True):
        yield *choice, room


def _title(row: Lifting) -> str:
    return f"{row.name}: {row.stream} upliftment" if row.name else f"{row.stream} upliftment"


def _upliftment(case: Case, row: Lifting) -> _Event:
    """It is marked on the day that settles it: when the last of it leaves, or what is left falls short."""
    due, short, late = amount(row.due), amount(row.short), amount(row.late)
    lines, whole = [f"{_title(row)}, {days_text(case, row.day, row.last_day)}"], quantity(case, row.due)
    labels: tuple[str, ...]
    if row.short:
        day, role, labels = row.last_day, "short", (f"{short} short of {due}", f"{short} short", f"−{short}")
        lines += [f"{quantity(case, row.short)} short of {whole}", f"Penalty {money(case, row.penalty)}"]
    else:
        day, role = row.parts[-1][0], "late" if row.late else "met"
        labels = (f"{late} late of {due}", f"{late} late") if row.late else (due,)
        lines.append(f"{whole}, met in full")
    if row.late:
        lines.append(f"{quantity(case, row.late)} lifted late, by {days_text(case, row.parts[-1][0])}")
    if row.late_penalty:
        lines.append(f"Late penalty {money(case, row.late_penalty)}")
    if row.name:
        labels = (*(f"{row.name}: {label}" for label in labels[:2]), *labels)
    return _Event(day, role, "\n".join(lines), labels, (row.day, row.last_day))


def _describe_wait(case: Case, row: Lifting, day: int, waiting: float) -> str:
    return f"{_title(row)}\n{quantity(case, waiting)} left waiting on {days_text(case, day)}"


def _spills(scene: Scene, plan: Plan, name: str, lifted_on: set[float]) -> list[_Event]:
    """One mark a day. The last of a spell of days is labelled with the spell's total."""
    shown = ([row for row in spell if scene.x_range[0] < row.day < scene.x_range[1]] for spell in plan.spells(name))
    events = []
    for spell in filter(None, shown):
        total = amount(sum(spill.quantity for spill in spell))
        labels = (f"{total} spilt" + (f" in {len(spell)} days" if len(spell) > 1 else ""), f"{total} spilt", total)
        for spill in spell:
            x = spill.day + (min(0.45, 10 / scene.x_scale) if spill.day in lifted_on else 0)
            hover = f"{name} spill, {days_text(plan.case, spill.day)}\n{quantity(plan.case, spill.quantity)}"
            hover += f"\nPenalty {money(plan.case, spill.penalty)}"
            events.append(_Event(x, "spill", hover, labels * (spill is spell[-1]), (x, x)))
    return events
