"""One morning: what really happened since the last, and the case that follows from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import floor, log10
from typing import Literal, get_args

from scheduler.analysis.issued import Issued
from scheduler.analysis.overrule import unpin
from scheduler.analysis.roll import case_after, due_within, last_run_after, restocked
from scheduler.model.case import Case, LastRun, Shutdown, Upliftment, routes
from scheduler.model.plan import Lifting, Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate

Status = Literal["Lifted", "Partly lifted", "Still waiting", "Cancelled"]
STATUSES: tuple[Status, ...] = get_args(Status)
_GRAMS = 1e-5
_FIGURES = 4  # of a tank's capacity, that a planned stock is shown to
Place = tuple[int, int]
"""A tank, by its stream's number and its level."""


@dataclass(frozen=True)
class Cargo:
    """What became of an upliftment."""

    status: Status
    lifted: float
    rest: Upliftment | None = None
    """What is still to be lifted, as the new case's row."""


@dataclass(frozen=True)
class Morning:
    before: Plan = field(compare=False)
    """The plan that the shifts worked to."""
    days: int
    """How many of its days have passed."""
    number: int
    """How many days have passed since the first morning's plan began."""
    ran: Schedule
    cargoes: tuple[Cargo, ...]
    """One for each of `due`."""
    foreseen: Mapping[Place, float]
    """The stocks that the issued plan had for this morning, on the day of its issue."""
    span: int
    """The longest horizon so far, which is what a plan that has run down is lengthened to."""
    dips: Mapping[Place, float] = field(default_factory=dict)
    down: Mapping[str, int | None] = field(default_factory=dict)
    """For a unit whose stop the planner has corrected, the last day of the one that starts this morning."""
    filed: bool = False

    @cached_property
    def due(self) -> list[tuple[Upliftment, Lifting]]:
        return due_within(self.before, self.days)

    @cached_property
    def planned(self) -> dict[Place, float]:
        """What the last morning's stocks and the plan lead to."""
        return _within_limits(self.before.case, _stocks(self.before, self.days))

    @cached_property
    def reckoned(self) -> dict[Place, float]:
        """The same, but for what really ran and was lifted. It may lie outside a tank's limits."""
        case, schedule = self.before.case, self.before.schedule
        rows = {unit: self.ran[unit] + row[self.days :] for unit, row in schedule.items()}
        slow = {
            u: [d for d in days if rows[u][d - 1] == schedule[u][d - 1]] for u, days in schedule.turned_down.items()
        }
        stocks = _stocks(simulate(replace(case, upliftments=()), rows, slow), self.days)
        for (row, _), cargo in zip(self.due, self.cargoes, strict=True):
            stream = case.stream_names.index(row.stream)
            stocks[stream, len(case.streams[stream].tanks) - 1] -= cargo.lifted
        return stocks

    @cached_property
    def expected(self) -> dict[Place, float]:
        return _within_limits(self.before.case, self.reckoned)

    @cached_property
    def opening(self) -> dict[Place, float]:
        return self.expected | dict(self.dips)

    def against_plan(self, place: Place) -> tuple[float, float]:
        """The planned stock as it is shown, and the opening stock's difference from it. The two add up to a dip."""
        capacity = self.before.case.streams[place[0]].tanks[place[1]].capacity
        digits = max(0, _FIGURES - 1 - floor(log10(capacity or 1)))
        planned = round(self.planned[place], digits)
        return planned, round(self.opening[place] - planned, digits + 3 * (place in self.dips)) + 0.0

    def is_impossible(self, place: Place) -> bool:
        """Whether what is said to have run and been lifted takes a tank past a limit, so that only a dip can tell."""
        return abs(self.reckoned[place] - self.expected[place]) > _GRAMS

    @property
    def last_runs(self) -> list[LastRun | None]:
        return [last_run_after(unit, self.ran[unit.name]) for unit in self.before.case.units]

    @property
    def carried(self) -> list[Upliftment]:
        """What is still to be lifted of the upliftments that were due."""
        return [cargo.rest for cargo in self.cargoes if cargo.rest]

    def fits(self, case: Case) -> bool:
        """Whether the plant still has the streams, units and tanks that it had."""
        old, new = ((list(routes(one).steps.items()), one.unit_names) for one in (self.before.case, case))
        return old == new

    def following(self, old: Sequence[Upliftment], new: Sequence[Upliftment]) -> "Morning":
        """With each cargo's rest as it stands after an edit of the case's own list of upliftments."""
        edited = [(a, b) for a, b in zip(old, new, strict=True) if a != b] if len(old) == len(new) else []

        def followed(cargo: Cargo) -> Cargo:
            if (rest := cargo.rest) is None or rest in new:
                return cargo
            named = [row for row in new if rest.name and (row.stream, row.name) == (rest.stream, rest.name)]
            now = dict(edited).get(rest) if len(edited) == 1 else named[0] if len(named) == 1 else None
            return Cargo(cargo.status if now or cargo.lifted else "Cancelled", cargo.lifted, now)

        cargoes = tuple(map(followed, self.cargoes))
        return self if cargoes == self.cargoes else replace(self, cargoes=cargoes)  # a copy would simulate again


def longest_horizon(case: Case, last: Morning | None) -> int:
    return max(case.horizon, last.span if last else 0)


def begin(plan: Plan, days: int, issued: Issued, last: Morning | None, *, keep_end: bool) -> tuple[Case, Morning]:
    """The morning after some days of the issued plan, if all went to plan. Raises CaseError if `days` is too many."""
    case, span = case_after(plan, days, keep_end=keep_end), longest_horizon(plan.case, last)
    ran = Schedule({unit: row[:days] for unit, row in plan.schedule.items()})
    cargoes = tuple(as_planned(row, lifting, days) for row, lifting in due_within(plan, days))
    morning = Morning(plan, days, days + (last.number if last else 0), ran, cargoes, {}, span)
    known = morning.fits(issued.plan.case) and issued.elapsed + days <= issued.plan.case.horizon
    morning = replace(morning, foreseen=_stocks(issued.plan, issued.elapsed + days) if known else {})
    to_come = case.upliftments[len(case.upliftments) - sum(row.day > days for row in plan.case.upliftments) :]
    case = replace(case, horizon=case.horizon if keep_end else span, upliftments=[*morning.carried, *to_come])
    return _with_stocks(case, morning.opening), morning


def corrected(case: Case, old: Morning, new: Morning) -> Case:
    """The case with what differs between two accounts of its morning. Its other edits stay as they are.

    Raises CaseError for a dip that is far outside its tank's limits.
    """
    units = [
        unit if was == now else replace(unit, last_run=now)
        for unit, was, now in zip(case.units, old.last_runs, new.last_runs, strict=True)
    ]
    rows = list(case.upliftments)
    if old.carried != new.carried:
        for row in (row for row in old.carried if row in rows):
            rows.remove(row)
        rows[:0] = new.carried
    case = replace(case, units=units, upliftments=rows)
    for unit, last_day in new.down.items() - old.down.items():
        case = _down_until(case, unit, last_day)
    was = old.opening
    moved = {at: stock for at, stock in new.opening.items() if stock != was[at] or new.dips.get(at) != old.dips.get(at)}
    return _with_stocks(case, moved)


def rest_of(row: Upliftment, lifted: float, days: int) -> Upliftment:
    """What is left of an upliftment after some days. It is due at once, and waits to the end of its window."""
    until = row.until - days if row.until and row.until > days + 1 else None
    return replace(row, day=1, until=until, quantity=round(row.quantity - lifted, 6))


def as_planned(row: Upliftment, lifting: Lifting, days: int) -> Cargo:
    lifted = round(sum(part for day, part in lifting.parts if day <= days), 6)
    if lifted >= round(row.quantity, 6):
        return Cargo("Lifted", row.quantity)
    if (row.until or row.day) <= days:
        return Cargo("Partly lifted", lifted) if lifted else Cargo("Cancelled", 0)
    return Cargo("Partly lifted" if lifted else "Still waiting", lifted, rest_of(row, lifted, days))


def _down_until(case: Case, unit: str, last_day: int | None) -> Case:
    """A unit that is down cannot keep its pins."""
    others = [row for row in case.shutdowns if (row.unit, row.first_day) != (unit, 1)]
    if last_day is None:
        return replace(case, shutdowns=others)
    free = unpin(case, unit, 1, min(last_day, case.horizon))
    return replace(free, shutdowns=[*others, Shutdown(unit, 1, last_day)])


def _with_stocks(case: Case, stocks: Mapping[Place, float]) -> Case:
    streams = [
        replace(row, tanks=[replace(tank, stock=stocks.get((i, k), tank.stock)) for k, tank in enumerate(row.tanks)])
        for i, row in enumerate(case.streams)
    ]
    return replace(case, streams=streams)


def _stocks(plan: Plan, day: int) -> dict[Place, float]:
    streams = enumerate(plan.case.streams)
    return {(i, level): float(plan.levels[day, i, level]) for i, s in streams for level in range(len(s.tanks))}


def _within_limits(case: Case, stocks: Mapping[Place, float]) -> dict[Place, float]:
    return {(i, level): restocked(case.streams[i].tanks[level], stock).stock for (i, level), stock in stocks.items()}
