"""One morning: what really happened since the last, and the case that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

from scheduler.analysis.issued import Issued
from scheduler.analysis.roll import case_after, due_within, last_run_after, restocked
from scheduler.model.case import Case, LastRun, Upliftment, routes
from scheduler.model.plan import Lifting, Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate

Status = Literal["Lifted", "Partly lifted", "Still waiting", "Cancelled"]
STATUSES: tuple[Status, ...] = get_args(Status)
Place = tuple[int, int]
"""A tank, by its stream's number and its level."""


@dataclass(frozen=True)
class Cargo:
    """What became of an upliftment. With a `rest_day`, what is left is due then, counting this morning as day 1."""

    status: Status
    lifted: float
    rest_day: int | None = None
    rest_until: int | None = None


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
    dipped: frozenset[Place] = frozenset()
    filed: bool = False

    @cached_property
    def due(self) -> list[tuple[Upliftment, Lifting]]:
        return due_within(self.before, self.days)

    @cached_property
    def planned(self) -> dict[Place, float]:
        """What the last morning's stocks and the plan lead to."""
        return _within_limits(self.before.case, _stocks(self.before, self.days))

    @cached_property
    def expected(self) -> dict[Place, float]:
        """The same, but for what really ran and was lifted. A tank with no dip opens at this."""
        case, schedule = self.before.case, self.before.schedule
        rows = {unit: self.ran[unit] + row[self.days :] for unit, row in schedule.items()}
        slow = {
            u: [d for d in days if rows[u][d - 1] == schedule[u][d - 1]] for u, days in schedule.turned_down.items()
        }
        stocks = _stocks(simulate(replace(case, upliftments=()), rows, slow), self.days)
        for (row, _), cargo in zip(self.due, self.cargoes, strict=True):
            stream = case.stream_names.index(row.stream)
            stocks[stream, len(case.streams[stream].tanks) - 1] -= cargo.lifted
        return _within_limits(case, stocks)

    @property
    def last_runs(self) -> list[LastRun | None]:
        return [last_run_after(unit, self.ran[unit.name]) for unit in self.before.case.units]

    @property
    def carried(self) -> list[Upliftment]:
        """What is still to be lifted of the upliftments that were due."""
        return [
            replace(row, day=cargo.rest_day, until=cargo.rest_until, quantity=left)
            for (row, _), cargo in zip(self.due, self.cargoes, strict=True)
            if cargo.rest_day and (left := round(row.quantity - cargo.lifted, 6)) > 0
        ]

    def fits(self, case: Case) -> bool:
        """Whether the plant still has the streams, units and tanks that it had."""
        old, new = ((list(routes(one).steps.items()), one.unit_names) for one in (self.before.case, case))
        return old == new

    def dips(self, case: Case) -> dict[Place, float]:
        """The stocks that were measured. One that differs from what was expected must have been, wherever typed."""
        stocks = {(i, level): case.streams[i].tanks[level].stock for i, level in self.expected}
        return {at: stock for at, stock in stocks.items() if at in self.dipped or stock != self.expected[at]}


def begin(plan: Plan, days: int, issued: Issued, number: int, *, keep_end: bool) -> tuple[Case, Morning]:
    """The morning after some days of the issued plan, if all went to plan. Raises CaseError if `days` is too many."""
    case = case_after(plan, days, keep_end=keep_end)
    ran = Schedule({unit: row[:days] for unit, row in plan.schedule.items()})
    cargoes = tuple(as_planned(row, lifting, days) for row, lifting in due_within(plan, days))
    morning = Morning(plan, days, number + days, ran, cargoes, {})
    known = morning.fits(issued.plan.case) and issued.elapsed + days <= issued.plan.case.horizon
    morning = replace(morning, foreseen=_stocks(issued.plan, issued.elapsed + days) if known else {})
    to_come = case.upliftments[len(case.upliftments) - sum(row.day > days for row in plan.case.upliftments) :]
    return with_stocks(replace(case, upliftments=[*morning.carried, *to_come]), morning.expected), morning


def corrected(case: Case, old: Morning, new: Morning) -> Case:
    """The case after a correction of what ran or was lifted. Dips, and other edits made since, stay as they are."""
    units = [
        unit if was == now else replace(unit, last_run=now)
        for unit, was, now in zip(case.units, old.last_runs, new.last_runs, strict=True)
    ]
    rows = list(case.upliftments)
    for row in old.carried:
        if row not in new.carried and row in rows:
            rows.remove(row)
    rows[:0] = [row for row in new.carried if row not in old.carried]
    turn = {row: number for number, row in enumerate(new.carried)}
    rows.sort(key=lambda row: turn.get(row, len(turn)))
    return with_stocks(replace(case, units=units, upliftments=rows), new.expected | old.dips(case))


def with_stocks(case: Case, stocks: Mapping[Place, float]) -> Case:
    """Raises CaseError for a stock that is far outside its tank's limits."""
    streams = [
        replace(stream, tanks=[replace(tank, stock=stocks[i, level]) for level, tank in enumerate(stream.tanks)])
        for i, stream in enumerate(case.streams)
    ]
    return replace(case, streams=streams)


def still_due(row: Upliftment, days: int) -> tuple[int, int | None]:
    """When what is left of an upliftment is due, unless the planner says otherwise: now, and to its window's end."""
    return 1, row.until - days if row.until and row.until > days + 1 else None


def as_planned(row: Upliftment, lifting: Lifting, days: int) -> Cargo:
    lifted = round(sum(part for day, part in lifting.parts if day <= days), 6)
    if lifted >= round(row.quantity, 6):
        return Cargo("Lifted", row.quantity)
    if (row.until or row.day) <= days:
        return Cargo("Partly lifted", lifted) if lifted else Cargo("Cancelled", 0)
    return Cargo("Partly lifted" if lifted else "Still waiting", lifted, *still_due(row, days))


def _stocks(plan: Plan, day: int) -> dict[Place, float]:
    streams = enumerate(plan.case.streams)
    return {(i, level): float(plan.levels[day, i, level]) for i, s in streams for level in range(len(s.tanks))}


def _within_limits(case: Case, stocks: Mapping[Place, float]) -> dict[Place, float]:
    return {(i, level): restocked(case.streams[i].tanks[level], stock).stock for (i, level), stock in stocks.items()}
