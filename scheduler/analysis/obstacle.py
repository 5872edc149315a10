"""Why a case has no schedule: the day that none gets through, the rules that clash there, and the remedies."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Unpack

from scheduler.analysis.changes import unpriced
from scheduler.analysis.overdraw import find_overdraw
from scheduler.analysis.remedies import Remedy, find_remedies
from scheduler.analysis.restrictions import Restriction, restrictions_of, waived
from scheduler.analysis.variants import Running, VariantSolver
from scheduler.model import words
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.schedule import Schedule

_MOST_NAMED = 8


@dataclass(frozen=True)
class Obstacle:
    """If `proved`, no schedule keeps all of `rules` through `day`. If not, none was found that gets through it."""

    day: int
    proved: bool
    rules: tuple[Restriction, ...]
    message: str
    """All of the above as plain text."""
    remedies: tuple[Remedy, ...]
    """The smallest first. Each comes with a schedule for the whole horizon."""


def find_obstacle(
    case: Case, *, start: Schedule | None = None, time_limit: float = 1.0, **running: Unpack[Running]
) -> Obstacle | None:
    """What stands in the way, or None if the case has a schedule after all.

    `start` is a schedule of earlier inputs. `time_limit` is for each re-solve.
    """
    solver = VariantSolver(time_limit, start, **running)
    solver.count(planned=2)
    overdraw = find_overdraw(case)
    if overdraw:
        day, proved, passed = _first_blocked_day(case, overdraw.day, True, solver)
    else:
        whole = solver.solve(unpriced(case))
        if whole.plan:
            return None
        day, proved, passed = _first_blocked_day(case, case.horizon, whole.proved, solver)
    solver.count(done=1)
    suspects = overdraw.rules if overdraw and overdraw.day == day else None
    rules = _clash(unpriced(case, day), suspects, solver) if proved else []
    solver.count(done=1)
    message = _message(case, day, rules, passed) if proved else _unproved_message(case, passed)
    obstacle = Obstacle(day, proved, tuple(rules), message, ())
    solver.publish(obstacle)

    def offering(remedies: list[Remedy]) -> Obstacle:
        return replace(obstacle, remedies=tuple(remedies))

    return offering(find_remedies(case, day, rules, solver, offering))


def _first_blocked_day(case: Case, failed: int, proved: bool, solver: VariantSolver) -> tuple[int, bool, int]:
    """The earliest day proved impassable (else the first not passed), whether proved, and the last day passed."""
    passed, blocked = 0, failed if proved else None
    while failed - passed > 1:
        day = (passed + failed) // 2
        result = solver.solve(unpriced(case, day))
        if result.plan:
            passed = day
        else:
            failed, blocked = day, day if result.proved else blocked
    return blocked or failed, blocked is not None, passed


def _clash(case: Case, suspects: Collection[Restriction] | None, solver: VariantSolver) -> list[Restriction]:
    """Waive every rule without which the case is still proved to have no schedule, and return the rest.

    `suspects`, if given, are rules already proved to leave no schedule.
    """
    rules = restrictions_of(case)
    spare = [] if suspects is None else [rule for rule in rules if rule not in suspects]

    def can_spare(group: list[Restriction]) -> bool:
        try:
            blocked = not solver.stopped and solver.solve(waived(case, spare + group)).status == "infeasible"
        except CaseError:  # the tanks cannot be made that large, so these rules stay in the list
            return False
        if blocked:
            spare.extend(group)
        return blocked

    def narrow(group: list[Restriction]) -> None:
        if len(group) > 1:
            for half in (group[: len(group) // 2], group[len(group) // 2 :]):
                if not can_spare(half):
                    narrow(half)

    by_unit = [[rule for rule in rules if rule.unit == name and rule not in spare] for name in case.unit_names]
    for group in [group for group in by_unit if group and not can_spare(group)]:  # whole units first, to blame few
        narrow(group)
    return [rule for rule in rules if rule not in spare]


def _message(case: Case, day: int, rules: list[Restriction], passed: int) -> str:
    units = list(dict.fromkeys(unit for rule in rules for unit in rule.units(case)))
    named = [rule.describe(case) for rule in rules]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED - 1 :] = [f"one of {len(named) - _MOST_NAMED + 1} more limits"]
    text = (
        f"No schedule gets through {words.days_text(case, day)}. By then, whatever {words.listed(units)} "
        f"{'does, it breaks' if len(units) == 1 else 'do, they break'} {words.listed(named, 'or')}."
    )
    for noun, rows in (("shutdown", case.shutdowns), ("slowdown", case.slowdowns)):
        spans = [f"{r.unit} on {words.days_text(case, r.first_day, r.last_day)}" for r in rows if r.first_day <= day]
        if 0 < len(spans) <= 3:
            text += f" This allows for the {noun} of {words.listed(spans)}."
    if passed < day - 1:
        text += " An earlier day may be blocked too: that was not settled."
    return text


def _unproved_message(case: Case, passed: int) -> str:
    reach = f"The furthest that one got is {words.days_text(case, passed)}. " if passed else ""
    return f"No schedule was found, but it is not proved that none exists. {reach}A longer solve may find one."
