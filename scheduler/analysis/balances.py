"""The part of a loss that simple sums show to be forced. They need no search.

Every sum gives a stream each day that its units are free, at the highest rate allowed, and allows for the gram by
which a tank may pass its limits. Quantities are in the exact case's units.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from scheduler.analysis.losses import Loss, MissedTarget
from scheduler.analysis.precision import typed
from scheduler.model import words
from scheduler.model.case import Case, routes
from scheduler.model.exact import FREE, SHUT_DOWN, SLOW, exact_case, nights

_Sums = Iterator[tuple[Fraction, str]]


@dataclass(frozen=True)
class Balance:
    """Every schedule loses at least `quantity` by the day asked about, for the reason given."""

    quantity: float
    reason: str


def tightest_balance(case: Case, loss: Loss, day: int) -> Balance:
    """The tightest of the balances that cut the stream's route at one place."""
    route = _Route(case, loss.stream)
    if isinstance(loss, MissedTarget):
        quantity, reason = route.missed(loss, day)
    elif loss.kind == "late":
        quantity, reason = route.waited(day)
    else:
        quantity, reason = max((route.short if loss.kind == "shortfall" else route.spilt)(day), key=lambda row: row[0])
    return Balance(max(0.0, float(quantity / route.exact.scale)), reason)


@dataclass(frozen=True)
class _Step:
    """The most that a step's units, between them, can do for one stream on each day."""

    units: tuple[str, ...]
    free: list[int]
    """How many of them can run it."""
    feed: list[int]
    output: list[int]
    yields: list[Fraction]

    def flat_out(self, stream: str, days: int, stock: str, verb: str) -> str:
        """The start of a sentence about what the step, with the `stock` on one side of it, could do in those days."""
        units, free = words.listed(self.units), sum(self.free[:days])
        if self.units[1:]:
            every_day = f"every day they can ({free} in all)"
            return f"even if {units} ran {stream} on {every_day}, that and {stock} them would {verb}"
        if free:
            return f"even if {units} ran {stream} on every day it can ({free}), that and {stock} it would {verb}"
        return f"{units} has no day on which it can run {stream} in time, and {stock} it {verb}s"


class _Route:
    def __init__(self, case: Case, name: str) -> None:
        self.case, self.name, self.index = case, name, case.stream_names.index(name)
        self.exact = exact = exact_case(case)
        self.stocks, self.heels = exact.stock[self.index], exact.heel[self.index]
        self.capacities, self.orders = exact.capacity[self.index], exact.queue[self.index]
        self.arriving = [row[self.index] for row in exact.arriving]
        self.steps = [self._step(units) for units in routes(case).steps[name]]

    def short(self, day: int) -> _Sums:
        """Of the upliftments that have closed by then. One that waits can take more than its tank holds."""
        orders = [order for order in self.orders if order.last < day]
        at_once = [sum(o.quantity for o in orders if o.first == o.last == t) for t in range(day)]
        usable, due = self.capacities[-1] + self.exact.gram - self.heels[-1], sum(order.quantity for order in orders)
        tank, holds = words.tank(self.case, self.name, len(self.steps)), self._contrast(usable, max(at_once))[0]
        yield Fraction(sum(max(0, each - usable) for each in at_once)), f"{tank} can hold only {holds} to lift"
        for most, cause in self._supplies(day):
            yield due - most, cause + " only {} of the {} due by then".format(*self._contrast(most, due))

    def waited(self, day: int) -> tuple[Fraction, str]:
        """Each morning, the upliftments that stay open cannot have had more than the whole supply."""
        total, reason = Fraction(0), ""
        for t in range(day):
            if due := sum(order.quantity for order in self.orders if order.first <= t < order.last):
                most, cause = min(self._supplies(t + 1), key=lambda row: row[0])
                if most < due:
                    when = words.days_text(self.case, t + 1)
                    total += due - most
                    reason = reason or cause + " only {} of the {} due on ".format(*self._contrast(most, due)) + when
        return total, reason

    def spilt(self, day: int) -> _Sums:
        """What arrives and does not spill fits in the tanks before some point of the route, or passes that point."""
        arriving = sum(self.arriving[:day])
        for most, cause in self._outlets(day):
            yield (
                arriving - most,
                cause + " only {} of the {} that arrives by then".format(*self._contrast(most, arriving)),
            )

    def missed(self, loss: MissedTarget, day: int) -> tuple[Fraction, str]:
        """How far the tank stays from the target if it is only filled, or only drawn, as fast as can be."""
        level, exact, last = loss.band.level, self.exact, len(self.steps)
        least, most = (None if x is None else typed(x) * exact.scale for x in (loss.band.min, loss.band.max))
        inflow = self.steps[level - 1].output if level else self.arriving
        outflow = self.steps[level].feed if level < last else [row[self.index] for row in exact.due]
        high = low = self.stocks[level]
        total, reason, covered = Fraction(0), "", nights(self.case, loss.band)
        for t in range(day):
            high = min(high + inflow[t], self.capacities[level] + exact.gram)
            low -= outflow[t]
            if not level:  # feed arrives whatever the units do
                low = min(low + inflow[t], self.capacities[0])
            low = max(low, self.heels[level] - exact.gram)
            for reach, limit, sign, word in ((high, least, 1, "higher"), (low, most, -1, "lower")):
                if limit is not None and t + 1 in covered and sign * (limit - reach) > 0:
                    total += sign * (limit - reach)
                    stock = words.quantities_apart(self.case, max(reach, 0) / exact.scale, float(limit / exact.scale))[
                        0
                    ]
                    when = words.days_text(self.case, t + 1)
                    reason = reason or f"the tank can be no {word} than {stock} on {when}"
        return total, reason

    def _supplies(self, day: int) -> _Sums:
        """The most that can be lifted by that morning: the stocks after some point of the route, and what passes it."""
        working = day - 1  # the last day's output comes after its upliftment
        stocked = Fraction(self.stocks[-1] - self.heels[-1])  # as product
        share = Fraction(1)  # the most product that a tonne at this level makes
        for level, step in reversed(list(enumerate(self.steps))):
            yield (
                stocked + sum(step.output[:working]) * share,
                step.flat_out(self.name, working, "the stock after", "give"),
            )
            share *= max(step.yields)
            stocked += (self.stocks[level] - self.heels[level] + self.exact.gram) * share
        yield stocked + sum(self.arriving[:working]) * share, f"all the {self.name} in stock and arriving makes"

    def _outlets(self, day: int) -> _Sums:
        """The most feed that can be taken in by that night. An upliftment may take all of its quantity at once."""
        ullages = [capacity - stock for capacity, stock in zip(self.capacities, self.stocks, strict=True)]
        room, share = Fraction(ullages[0]), Fraction(1)  # as feed; the least of a tonne of feed that reaches this level
        for level, step in enumerate(self.steps):
            yield room + sum(step.feed[:day]) / share, step.flat_out(self.name, day, "the ullage before", "take")
            share *= min(step.yields)
            if not share:
                return
            room += (ullages[level + 1] + self.exact.gram) / share
        lifted = sum(order.quantity for order in self.orders if order.first < day)
        yield room + lifted / share, f"all the {self.name} tanks and upliftments can take"

    def _step(self, names: tuple[str, ...]) -> _Step:
        case, exact, index = self.case, self.exact, self.index
        units = [case.unit_names.index(name) for name in names]
        free = {unit: self._free_days(unit) for unit in units}
        modes = [[(u, SLOW * exact.slowed[u][t]) for u in units if free[u][t]] for t in range(case.horizon)]
        feed, output = (
            [sum(table[u][index][m] for u, m in day) for day in modes] for table in (exact.feed, exact.output)
        )
        yields = [typed(case.units[unit].yield_percent_of(self.name)) / 100 for unit in units]
        return _Step(names, [len(day) for day in modes], feed, output, yields)

    def _free_days(self, index: int) -> list[bool]:
        """Whether, on each day, a unit is not shut down, pinned to something else, or owing to another stream."""
        unit, calendar = self.case.units[index], self.exact.calendar[index]
        last, owed = unit.last_run, 0
        if last and last.stream != self.name:
            owed = min(unit.min_run_of(last.stream) - last.days, [*calendar, SHUT_DOWN].index(SHUT_DOWN))
        return [t >= owed and code in (FREE, self.index) for t, code in enumerate(calendar)]

    def _contrast(self, most: Fraction | int, wanted: int) -> tuple[str, str]:
        return words.quantities_apart(self.case, float(min(most, wanted) / self.exact.scale), wanted / self.exact.scale)
