"""What each unit does on each day."""

from collections.abc import Iterable, Mapping

from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.frozen import FrozenMap


class Schedule(FrozenMap[tuple[str | None, ...]]):
    """Unit name -> the stream run on each day, day 1 first. None is a day idle or shut down.

    `turned_down` maps a unit to the days, counted from 1, on which it is to run at its turndown rate. It leaves out
    units with no such day. If it is not given, it is taken from `days` when that is a Schedule.
    """

    turned_down: Mapping[str, tuple[int, ...]] = FrozenMap()

    def __init__(
        self, days: Mapping[str, Iterable[str | None]], turned_down: Mapping[str, Iterable[int]] | None = None
    ) -> None:
        super().__init__((unit, tuple(streams)) for unit, streams in days.items())
        if turned_down is None:
            turned_down = days.turned_down if isinstance(days, Schedule) else {}
        slow = ((unit, _in_order(tuple(chosen))) for unit, chosen in turned_down.items())
        self.turned_down = FrozenMap(pair for pair in slow if pair[1])

    def __eq__(self, other: object) -> bool:
        same_rates = self.turned_down == (other.turned_down if isinstance(other, Schedule) else {})
        return isinstance(other, Mapping) and same_rates and dict(self) == dict(other)

    __hash__ = FrozenMap.__hash__

    def __repr__(self) -> str:
        return super().__repr__() + (f", turned down {self.turned_down!r}" if self.turned_down else "")

    def to_dict(self) -> dict[str, list[str | None]]:
        return {unit: list(streams) for unit, streams in self.items()}


def _in_order(days: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return tuple(sorted(set(days)))
    except TypeError:  # some are no days, and `check_fit` will say which
        return days


def check_fit(case: Case, schedule: Schedule) -> None:
    """Raise CaseError unless the schedule has the case's units, streams and horizon."""
    problems = [
        Problem("Schedule", f"{show(unit)} is not a unit of this case. {suggest(unit, case.unit_names)}")
        for unit in dict.fromkeys([*schedule, *schedule.turned_down])
        if unit not in case.unit_names
    ]
    allowed = (None, *case.stream_names)
    for unit in case.unit_names:
        days = schedule.get(unit, ())
        if len(days) != case.horizon:
            problems.append(Problem(f"Schedule, {unit}", f"found {len(days)} days. Give all {case.horizon}."))
        for day, stream in enumerate(days[: case.horizon], 1):
            if stream not in allowed:
                message = f"{show(stream)} is not a stream of this case. {suggest(stream, case.stream_names)}"
                problems.append(Problem(f"Schedule, {unit}, day {day}", message))
        for day in schedule.turned_down.get(unit, ()):
            if day not in range(1, case.horizon + 1):
                message = f"{show(day)} is not a day of this case. Give days from 1 to {case.horizon}."
                problems.append(Problem(f"Turned down, {unit}", message))
    if problems:
        raise CaseError(problems)
