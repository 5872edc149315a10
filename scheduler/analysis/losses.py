"""Shortfalls and spills as a planner counts them, and the part of each that simple sums show to be forced."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from math import fsum, prod
from typing import Literal

from scheduler.analysis import words
from scheduler.analysis.changes import unpriced, with_stream
from scheduler.model.case import Case
from scheduler.model.exact import FREE, SHUT_DOWN, ExactCase, exact_case
from scheduler.model.plan import Plan

LossKind = Literal["shortfall", "spillage"]
KILOGRAM = 1e-3
"""Quantities closer than this are equal."""


@dataclass(frozen=True)
class Loss:
    """One upliftment that is short, or one stream's spill on consecutive days."""

    kind: LossKind
    stream: str
    first_day: int
    last_day: int
    quantity: float
    penalty: float

    def within(self, plan: Plan) -> float:
        """What a plan loses in this way on these days."""
        return self.by(plan, self.last_day) - self.by(plan, self.first_day - 1)

    def by(self, plan: Plan, day: int) -> float:
        """What a plan loses of this stream in this way, from day 1 to `day`."""
        if self.kind == "shortfall":
            return fsum(row.short for row in plan.liftings if row.stream == self.stream and row.day <= day)
        return fsum(row.quantity for row in plan.spills if row.stream == self.stream and row.day <= day)

    def priced(self, case: Case, price: float) -> Case:
        field = "shortfall_penalty" if self.kind == "shortfall" else "spill_penalty"
        return with_stream(case, self.stream, **{field: price})

    def alone(self, case: Case, day: int) -> Case:
        """The case to `day` whose cost is `by(plan, day)`, and nothing else."""
        return self.priced(unpriced(case, day), 1)


@dataclass(frozen=True)
class Shortage:
    """Every schedule loses at least `quantity` by the day asked about, for the reason given."""

    quantity: float
    reason: str


def losses_of(plan: Plan) -> list[Loss]:
    """Every shortfall and spill, the dearest first."""
    losses = [Loss("shortfall", r.stream, r.day, r.day, r.short, r.penalty) for r in plan.liftings if r.short]
    for stream in plan.case.stream_names:
        spills = [row for row in plan.spills if row.stream == stream]
        for _, group in groupby(enumerate(spills), lambda item: item[1].day - item[0]):
            rows = [row for _, row in group]
            quantity, penalty = fsum(row.quantity for row in rows), fsum(row.penalty for row in rows)
            losses.append(Loss("spillage", stream, rows[0].day, rows[-1].day, quantity, penalty))
    return sorted(losses, key=lambda loss: (-loss.penalty, loss.first_day))


def shortage(case: Case, loss: Loss, day: int) -> Shortage:
    """The tightest of the balances that cut the stream's chain at one place. It needs no search."""
    case = replace(case, horizon=day)
    balances = _supply_balances if loss.kind == "shortfall" else _room_balances
    found = balances(case, exact_case(case), case.stream_names.index(loss.stream))
    return max([Shortage(0, ""), *found], key=lambda row: round(row.quantity, 6))


def _supply_balances(case: Case, exact: ExactCase, index: int) -> Iterator[Shortage]:
    """What is lifted comes from the stocks after some point of the chain, and from what passes that point."""
    stream, working = case.streams[index], case.horizon - 1  # the last day's output comes after its upliftment
    name, dues = stream.name, [row[index] / exact.scale for row in exact.due]
    usable = stream.tanks[-1].capacity - stream.tanks[-1].heel
    yield Shortage(
        fsum(max(0, due - usable) for due in dues),
        f"{words.tank(case, name, len(case.units))} can hold only {words.tonnes(usable)} to lift",
    )
    due, yields = fsum(dues), [unit.yield_percent_of(name) / 100 for unit in case.units]
    finished = [(tank.stock - tank.heel) * prod(yields[level:]) for level, tank in enumerate(stream.tanks)]
    of_due = f"of the {words.tonnes(due)} due by then"
    for level in reversed(range(len(case.units))):
        unit, days = case.units[level], _days_free(case, exact, level, index, working)
        most = days * unit.feed_rate_of(name) * prod(yields[level:]) + fsum(finished[level + 1 :])
        running = (
            f"even if {unit.name} ran {name} on every day it can ({days}), that and the stock after it would give"
            if days
            else f"{unit.name} has no day on which it can run {name} in time, and the stock after it gives"
        )
        yield Shortage(due - most, f"{running} only {words.tonnes(most)} {of_due}")
    most = sum(row[index] for row in exact.arriving[:working]) / exact.scale * prod(yields) + fsum(finished)
    yield Shortage(due - most, f"all the {name} in stock and arriving makes only {words.tonnes(most)} {of_due}")


def _room_balances(case: Case, exact: ExactCase, index: int) -> Iterator[Shortage]:
    """What arrives and does not spill fits in the tanks before some point of the chain, or passes that point."""
    stream, name = case.streams[index], case.streams[index].name
    arriving = sum(row[index] for row in exact.arriving) / exact.scale
    of_arriving = f"of the {words.tonnes(arriving)} that arrives by then"
    room, share = 0.0, 1.0  # in tonnes of feed; the share of a tonne of feed that reaches this level
    for level, unit in enumerate(case.units):
        room += (stream.tanks[level].capacity - stream.tanks[level].stock) / share
        days = _days_free(case, exact, level, index, case.horizon)
        most = room + days * unit.feed_rate_of(name) / share
        running = (
            f"even if {unit.name} ran {name} on every day it can ({days}), that and the ullage before it would take"
            if days
            else f"{unit.name} has no day on which it can run {name} in time, and the ullage before it takes"
        )
        yield Shortage(arriving - most, f"{running} only {words.tonnes(most)} {of_arriving}")
        share *= unit.yield_percent_of(name) / 100
        if not share:
            return
    lifted = sum(row[index] for row in exact.due) / exact.scale
    most = room + (stream.tanks[-1].capacity - stream.tanks[-1].stock + lifted) / share
    yield Shortage(
        arriving - most, f"all the {name} tanks and upliftments can take only {words.tonnes(most)} {of_arriving}"
    )


def _days_free(case: Case, exact: ExactCase, level: int, stream: int, days: int) -> int:
    """How many of the first days a unit is not shut down, pinned to something else, or owing to another stream."""
    unit, calendar = case.units[level], exact.calendar[level][:days]
    last, owed = unit.last_run, 0
    if last and last.stream != case.stream_names[stream]:
        owed = min(max(0, unit.min_run_of(last.stream) - last.days), [*calendar, SHUT_DOWN].index(SHUT_DOWN))
    return sum(code in (FREE, stream) for code in calendar[owed:])
