"""Why a case has no schedule: the day that none gets through, the rules that clash there, and the remedies."""

from collections.abc import Collection
from dataclasses import dataclass
from threading import Event

from scheduler.analysis import words
from scheduler.analysis.changes import unpriced
from scheduler.analysis.overdraw import find_overdraw
from scheduler.analysis.remedies import Remedy, find_remedies
from scheduler.analysis.resolver import OnProgress, Resolver
from scheduler.analysis.rules import Limit, lifted, limits_of
from scheduler.model.case import Case
from scheduler.model.errors import CaseError

_MOST_NAMED = 8


@dataclass(frozen=True)
class Obstacle:
    """If `proved`, no schedule keeps all of `limits` through `day`. If not, none was found that gets through it."""

    day: int
    proved: bool
    limits: tuple[Limit, ...]
    message: str
    """All of the above as plain text."""
    remedies: tuple[Remedy, ...]
    """The smallest first. Each comes with a schedule for the whole horizon."""

    @property
    def units(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(limit.unit for limit in self.limits))


def find_obstacle(
    case: Case,
    *,
    time_limit: float = 1.0,
    stop: Event | None = None,
    on_progress: OnProgress | None = None,
    workers: int | None = None,
) -> Obstacle | None:
    """What stands in the way, or None if the case has a schedule after all. `time_limit` is for each re-solve."""
    resolver = Resolver(time_limit, stop, on_progress, workers)
    resolver.count(planned=2)
    overdraw = find_overdraw(case)
    if overdraw:
        day, proved, passed = _first_blocked_day(case, overdraw.day, True, resolver)
    else:
        whole = resolver.solve(unpriced(case))
        if whole.plan:
            return None
        day, proved, passed = _first_blocked_day(case, case.horizon, whole.proved, resolver)
    resolver.count(done=1)
    suspects = overdraw.limits if overdraw and overdraw.day == day else None
    limits = _clash(unpriced(case, day), suspects, resolver) if proved else []
    resolver.count(done=1)
    message = _message(case, day, limits, passed) if proved else _unproved_message(case, passed)
    return Obstacle(day, proved, tuple(limits), message, tuple(find_remedies(case, day, limits, resolver)))


def _first_blocked_day(case: Case, failed: int, proved: bool, resolver: Resolver) -> tuple[int, bool, int]:
    """The earliest day proved impassable (else the first not passed), whether proved, and the last day passed."""
    passed, blocked = 0, failed if proved else None
    while failed - passed > 1:
        day = (passed + failed) // 2
        result = resolver.solve(unpriced(case, day))
        if result.plan:
            passed = day
        else:
            failed, blocked = day, day if result.proved else blocked
    return blocked or failed, blocked is not None, passed


def _clash(case: Case, suspects: Collection[Limit] | None, resolver: Resolver) -> list[Limit]:
    """Lift every limit without which the case is still proved to have no schedule, and return the rest.

    `suspects`, if given, are limits already proved to leave no schedule.
    """
    limits = limits_of(case)
    spare = [] if suspects is None else [limit for limit in limits if limit not in suspects]

    def can_spare(group: list[Limit]) -> bool:
        try:
            blocked = not resolver.stopped and resolver.solve(lifted(case, spare + group)).status == "infeasible"
        except CaseError:  # the tanks cannot be made that large, so these limits stay in the list
            return False
        if blocked:
            spare.extend(group)
        return blocked

    def narrow(group: list[Limit]) -> None:
        if len(group) > 1:
            for half in (group[: len(group) // 2], group[len(group) // 2 :]):
                if not can_spare(half):
                    narrow(half)

    by_unit = [[limit for limit in limits if limit.unit == name and limit not in spare] for name in case.unit_names]
    for group in [group for group in by_unit if group and not can_spare(group)]:  # whole units first, to blame few
        narrow(group)
    return [limit for limit in limits if limit not in spare]


def _message(case: Case, day: int, limits: list[Limit], passed: int) -> str:
    units = list(dict.fromkeys(limit.unit for limit in limits))
    named = [limit.describe(case) for limit in limits]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED - 1 :] = [f"one of {len(named) - _MOST_NAMED + 1} more limits"]
    text = (
        f"No schedule gets through {words.days_text(case, day)}. By then, whatever {words.listed(units)} "
        f"{'does, it breaks' if len(units) == 1 else 'do, they break'} {words.listed(named, 'or')}."
    )
    down = [
        f"{s.unit} on {words.days_text(case, s.first_day, s.last_day)}" for s in case.shutdowns if s.first_day <= day
    ]
    if 0 < len(down) <= 3:
        text += f" This allows for the shutdown of {words.listed(down)}."
    if passed < day - 1:
        text += " An earlier day may be blocked too: that was not settled."
    return text


def _unproved_message(case: Case, passed: int) -> str:
    reach = f"The furthest that one got is {words.days_text(case, passed)}. " if passed else ""
    return f"No schedule was found, but it is not proved that none exists. {reach}A longer solve may find one."
