"""Changeovers: from what to what, the hours that each loses and its cost, and their marks on the Gantt chart."""

from collections.abc import Collection, Mapping, Sequence
from math import nan
from typing import NamedTuple

from scheduler.charts.palette import STREAM_COLOURS, tint
from scheduler.charts.scene import Box, Boxes, Mark, Marks, Scene, swatch
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.words import days_text, money

_SHADE = 0.6
_NARROWEST_DAY = 5  # pixels; on narrower days the marks would hide the runs, and so are faint


class Changeover(NamedTuple):
    unit: str
    day: int
    before: str
    after: str
    hours: float
    cost: float

    @property
    def end(self) -> float:
        """Where on the time axis its lost hours end. They are drawn at the start of the day."""
        return self.day - 0.5 + self.hours / 24


def changeovers(plan: Plan) -> list[Changeover]:
    """By unit and then by day. A unit stays set up for its last stream through idle days and shutdowns."""
    units = {unit.name: unit for unit in plan.case.units}
    setups = {name: unit.last_run.stream for name, unit in units.items() if unit.last_run}
    found = []
    for run in plan.runs:
        if run.stream is None:
            continue
        if run.changeover:
            unit, before = units[run.unit], setups[run.unit]
            cost = unit.changeover_cost_of(before, run.stream)
            found.append(Changeover(run.unit, run.first_day, before, run.stream, unit.changeover_hours, cost))
        setups[run.unit] = run.stream
    return found


def describe_losses(case: Case, change: Changeover) -> str:
    hours = f"{change.hours:g} h lost" if change.hours else "No hours lost"
    return f"{hours}, {f'cost {money(case, change.cost)}' if change.cost else 'no cost'}"


def add_changeovers(
    scene: Scene,
    case: Case,
    changes: Sequence[Changeover],
    bars: Mapping[str, tuple[float, float]],
    fills: Mapping[str, str],
    faded: Collection[str],
) -> None:
    """A stroke where each begins, and over its lost hours a shade of the run's colour in `fills`.

    `bars` has the top and the bottom of each unit's bars.
    """
    theme, marks, boxes = scene.theme, [], []
    weight = 1 if scene.x_scale >= _NARROWEST_DAY else 0.4
    for change in changes:
        if scene.x_range[0] < change.day < scene.x_range[1]:
            (top, bottom), start = bars[change.unit], change.day - 0.5
            strength = 0.25 if change.after in faded else 1
            hover = f"Changeover on {change.unit}, {days_text(case, change.day)}\nFrom {change.before}"
            hover += f"\nTo {change.after}\n{describe_losses(case, change)}"
            marks.append(
                Mark(start, (top + bottom) / 2, tint(theme.ink, fills[change.after], weight * strength), hover=hover)
            )
            if change.hours:
                shade = tint(theme.ink, fills[change.after], _SHADE * strength)
                boxes.append(Box(start, change.end, top, bottom, shade, hover=hover))
    scene.add(Boxes("lost hours", boxes))
    scene.add(Marks("changeover", marks, "stroke", size=26))
    if boxes:
        scene.add(swatch("key", "Changeover, hours lost", tint(theme.ink, STREAM_COLOURS[0], _SHADE)))
    elif marks:
        scene.add(Marks("key", [Mark(nan, nan, theme.ink)], "stroke", "Changeover", size=14))
