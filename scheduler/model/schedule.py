"""What each unit does on each day."""

from collections.abc import Iterable, Mapping

from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.frozen import FrozenMap


class Schedule(FrozenMap[tuple[str | None, ...]]):
    """Unit name -> the stream run on each day, day 1 first. None is a day idle or shut down."""

    def __init__(self, days: Mapping[str, Iterable[str | None]]) -> None:
        super().__init__((unit, tuple(streams)) for unit, streams in days.items())

    def to_dict(self) -> dict[str, list[str | None]]:
        return {unit: list(streams) for unit, streams in self.items()}


def check_fit(case: Case, schedule: Schedule) -> None:
    """Raise CaseError unless the schedule has the case's units, streams and horizon."""
    problems = [
        Problem("Schedule", f"{show(unit)} is not a unit of this case. {suggest(unit, case.unit_names)}")
        for unit in schedule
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
    if problems:
        raise CaseError(problems)
