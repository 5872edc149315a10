"""The rows under the Gantt chart: each stream's upliftments, met or short, and its spills."""

from math import nan
from typing import NamedTuple

from scheduler.charts.labels import text_width
from scheduler.charts.scene import Mark, Marks, Scene, Tick, thinned
from scheduler.charts.time_axis import row_name
from scheduler.model.plan import Plan
from scheduler.model.words import amount, days_text

_ROW = 16
_GAP = 14


class _Event(NamedTuple):
    x: float
    role: str
    hover: str
    labels: tuple[str, ...]
    """Longest first."""


def add_events(
    scene: Scene, plan: Plan, colours: dict[str, str], *, heading: str = "Upliftments and spills, t"
) -> None:
    """A row for each stream that has any, with the tonnes beside each mark where there is room."""
    theme, (left, right) = scene.theme, scene.x_range
    rows = {name: sorted(_upliftments(plan, name) + _spills(scene, plan, name)) for name in plan.case.stream_names}
    rows = {name: [event for event in events if left <= event.x <= right] for name, events in rows.items() if events}
    if not rows:
        return
    top = scene.band(_ROW * len(rows) + 4, heading) + 2
    marks: dict[str, list[Mark]] = {"met": [], "short": [], "spill": []}
    for index, (name, events) in enumerate(rows.items()):
        y = top + _ROW * (index + 0.5)
        scene.y_ticks.append(Tick(y, row_name(name)))
        free = left  # where the last mark and its label end
        for event, following in zip(events, [*(event.x for event in events[1:]), right], strict=False):
            after = _fitting(event.labels, (following - event.x) * scene.x_scale - _GAP)
            before = _fitting(event.labels, (event.x - free) * scene.x_scale - 2 * _GAP)
            after, before = (after, "") if len(after) >= len(before) else ("", before)
            colour = colours[name] if event.role == "met" else theme.alert
            marks[event.role].append(Mark(event.x, y, colour, after or before, event.hover, bool(before)))
            free = event.x + text_width(after) / scene.x_scale
    if marks["met"]:
        scene.add(Marks("key", [Mark(nan, nan, theme.muted)], "down", "Upliftment met"))
    scene.add(Marks("met", marks["met"], "down", label_colour=theme.muted))
    scene.add(Marks("short", marks["short"], "cross", "Upliftment short", size=10, label_colour=theme.alert))
    spills = thinned(marks["spill"], scene.x_scale)
    scene.add(Marks("spill", spills, "up", "Spill", size=10, label_colour=theme.alert))


def _fitting(labels: tuple[str, ...], room: float) -> str:
    return next((label for label in labels if text_width(label) <= room), "")


def _upliftments(plan: Plan, name: str) -> list[_Event]:
    events = []
    for row in plan.liftings:
        if row.stream == name:
            title = f"{name} upliftment, {days_text(plan.case, row.day)}"
            due, short = amount(row.due), amount(row.short)
            if row.short:
                labels = (f"{short} short of {due}", f"{short} short", f"−{short}")
                hover = f"{title}\n{short} t short of {due} t\nPenalty {amount(row.penalty)}"
                events.append(_Event(row.day, "short", hover, labels))
            else:
                events.append(_Event(row.day, "met", f"{title}\n{due} t, met in full", (due,)))
    return events


def _spills(scene: Scene, plan: Plan, name: str) -> list[_Event]:
    """One mark a day. The last of a spell of days is labelled with the spell's total."""
    lifted_on = {row.day for row in plan.liftings if row.stream == name}
    shown = ([row for row in spell if scene.x_range[0] < row.day < scene.x_range[1]] for spell in plan.spells(name))
    events = []
    for spell in filter(None, shown):
        total = amount(sum(spill.quantity for spill in spell))
        labels = (f"{total} spilt" + (f" in {len(spell)} days" if len(spell) > 1 else ""), f"{total} spilt", total)
        for spill in spell:
            x = spill.day + (min(0.45, 10 / scene.x_scale) if spill.day in lifted_on else 0)
            hover = f"{name} spill, {days_text(plan.case, spill.day)}\n{amount(spill.quantity)} t"
            events.append(
                _Event(x, "spill", f"{hover}\nPenalty {amount(spill.penalty)}", labels * (spill is spell[-1]))
            )
    return events
