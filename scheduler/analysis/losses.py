"""Shortfalls and spills as a planner counts them, and the part of each that simple sums show to be forced."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, fsum
from typing import Literal

from scheduler.analysis.changes import unpriced, with_stream
from scheduler.analysis.precision import margin, rise, typed
from scheduler.model import words
from scheduler.model.case import Case
from scheduler.model.exact import FREE, SHUT_DOWN, ExactCase, exact_case
from scheduler.model.limits import MAX_PRICE
from scheduler.model.plan import Plan
from scheduler.solvers.watch import tolerance

LossKind = Literal["shortfall", "spillage"]


@dataclass(frozen=True)
class Loss:
    """One upliftment that is short, or one stream's spill on consecutive days."""

    kind: LossKind
    stream: str
    first_day: int
    last_day: int
    quantity: float
    penalty: float

    @property
    def margin(self) -> float:
        """Tonnes too few to count beside this loss."""
        return margin(self.quantity)

    @property
    def fine_price(self) -> float:
        """A price a tonne at which the solver can see a tenth of the margin, if a case may have one so high."""
        needed = 10 * tolerance(0)
        return ceil(needed / self.margin) if needed < MAX_PRICE * self.margin else MAX_PRICE

    def parts(self, plan: Plan, first_day: int, last_day: int) -> list[float]:
        """What a plan loses of this stream in this way, on each of those days that it loses any."""
        if self.kind == "shortfall":
            rows = [(row.day, row.short) for row in plan.liftings if row.stream == self.stream]
        else:
            rows = [(row.day, row.quantity) for row in plan.spills if row.stream == self.stream]
        return [quantity for day, quantity in rows if quantity and first_day <= day <= last_day]

    def within(self, plan: Plan) -> float:
        """What a plan loses in this way on these days."""
        return fsum(self.parts(plan, self.first_day, self.last_day))

    def by(self, plan: Plan, day: int) -> float:
        """What a plan loses of this stream in this way, from day 1 to `day`."""
        return fsum(self.parts(plan, 1, day))

    def saved(self, plan: Plan, other: Plan, day: int) -> float:
        """How much less the other plan loses, from day 1 to `day`."""
        return rise(self.parts(other, 1, day), self.parts(plan, 1, day))

    def priced(self, case: Case, price: float) -> Case:
        field = "shortfall_penalty" if self.kind == "shortfall" else "spill_penalty"
        return with_stream(case, self.stream, **{field: price})

    def alone(self, case: Case, day: int) -> Case:
        """The case to `day` whose cost is `by(plan, day)` times the fine price, and nothing else."""
        return self.priced(unpriced(case, day), self.fine_price)


@dataclass(frozen=True)
class Balance:
    """Every schedule loses at least `quantity` by the day asked about, for the reason given."""

    quantity: float
    reason: str


def losses_of(plan: Plan) -> list[Loss]:
    """Every shortfall and spill, the dearest first."""
    losses = [Loss("shortfall", r.stream, r.day, r.day, r.short, r.penalty) for r in plan.liftings if r.short]
    for stream in plan.case.stream_names:
        for rows in plan.spells(stream):
            quantity, penalty = fsum(row.quantity for row in rows), fsum(row.penalty for row in rows)
            losses.append(Loss("spillage", stream, rows[0].day, rows[-1].day, quantity, penalty))
    return sorted(losses, key=lambda loss: (-loss.penalty, loss.first_day))


def tightest_balance(case: Case, loss: Loss, day: int) -> Balance:
    """The tightest of the balances that cut the stream's chain at one place. It needs no search."""
    case = replace(case, horizon=day)
    balances = _supply_balances if loss.kind == "shortfall" else _room_balances
    exact = exact_case(case)
    quantity, reason = max(balances(case, exact, case.stream_names.index(loss.stream)), key=lambda row: row[0])
    return Balance(max(0.0, float(quantity / exact.scale)), reason)


_Balances = Iterator[tuple[Fraction, str]]
"""Each balance's loss, in the exact case's units, and its reason. They allow for the gram past a tank's limits."""


def _supply_balances(case: Case, exact: ExactCase, index: int) -> _Balances:
    """What is lifted comes from the stocks after some point of the chain, and from what passes that point."""
    name, working = case.stream_names[index], case.horizon - 1  # the last day's output comes after its upliftment
    dues, stocks, heels = [row[index] for row in exact.due], exact.stock[index], exact.heel[index]
    usable = exact.capacity[index][-1] + exact.gram - heels[-1]
    yield (
        Fraction(sum(max(0, due - usable) for due in dues)),
        f"{words.tank(case, name, len(case.units))} can hold only {_contrast(exact, usable, max(dues))[0]} to lift",
    )

    def short(most: Fraction, cause: str) -> tuple[Fraction, str]:
        return sum(dues) - most, cause + " only {} of the {} due by then".format(*_contrast(exact, most, sum(dues)))

    stocked, share = Fraction(stocks[-1] - heels[-1]), Fraction(1)  # as product; the product of a tonne at this level
    for level, unit in reversed(list(enumerate(case.units))):
        days = _days_free(case, exact, level, index, working)
        yield short(
            stocked + days * exact.output[level][index][0] * share,
            f"even if {unit.name} ran {name} on every day it can ({days}), that and the stock after it would give"
            if days
            else f"{unit.name} has no day on which it can run {name} in time, and the stock after it gives",
        )
        share *= typed(unit.yield_percent_of(name)) / 100
        stocked += (stocks[level] - heels[level] + exact.gram) * share
    arriving = sum(row[index] for row in exact.arriving[:working])
    yield short(stocked + arriving * share, f"all the {name} in stock and arriving makes")


def _room_balances(case: Case, exact: ExactCase, index: int) -> _Balances:
    """What arrives and does not spill fits in the tanks before some point of the chain, or passes that point."""
    name, arriving = case.stream_names[index], sum(row[index] for row in exact.arriving)
    ullages = [capacity - stock for capacity, stock in zip(exact.capacity[index], exact.stock[index], strict=True)]

    def spilt(most: Fraction, cause: str) -> tuple[Fraction, str]:
        return arriving - most, cause + " only {} of the {} that arrives by then".format(
            *_contrast(exact, most, arriving)
        )

    room, share = Fraction(ullages[0]), Fraction(1)  # as feed; the share of a tonne of feed that reaches this level
    for level, unit in enumerate(case.units):
        days = _days_free(case, exact, level, index, case.horizon)
        yield spilt(
            room + days * exact.feed[level][index][0] / share,
            f"even if {unit.name} ran {name} on every day it can ({days}), that and the ullage before it would take"
            if days
            else f"{unit.name} has no day on which it can run {name} in time, and the ullage before it takes",
        )
        share *= typed(unit.yield_percent_of(name)) / 100
        if not share:
            return
        room += (ullages[level + 1] + exact.gram) / share
    lifted = sum(row[index] for row in exact.due)
    yield spilt(room + lifted / share, f"all the {name} tanks and upliftments can take")


def _contrast(exact: ExactCase, most: Fraction | int, wanted: int) -> tuple[str, str]:
    return words.tonnes_apart(float(min(most, wanted) / exact.scale), wanted / exact.scale)


def _days_free(case: Case, exact: ExactCase, level: int, stream: int, days: int) -> int:
    """How many of the first days a unit is not shut down, pinned to something else, or owing to another stream."""
    unit, calendar = case.units[level], exact.calendar[level][:days]
    last, owed = unit.last_run, 0
    if last and last.stream != case.stream_names[stream]:
        owed = min(max(0, unit.min_run_of(last.stream) - last.days), [*calendar, SHUT_DOWN].index(SHUT_DOWN))
    return sum(code in (FREE, stream) for code in calendar[owed:])
