"""The linear model in CP-SAT's 64-bit integers: exact where it fits, and otherwise a slight relaxation.

A relaxation admits every valid schedule, at no more than its true cost, so its bounds and "infeasible" still hold.
"""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from itertools import permutations
from math import floor, gcd, lcm
from typing import Any

from scheduler.model.case import Case, routes
from scheduler.model.exact import ExactCase
from scheduler.solvers.milp.sink import Terms

_LARGEST = 2**60  # CP-SAT refuses a model in which any sum could pass 2**62
_FINEST_PRICE = 10**6  # the most parts of a price that quantities give up their own precision for
_FEWEST_TICKS = 2**30  # what the largest quantity keeps, however large the prices
_CALLS_A_CHECK = 200


class Expired(Exception):
    """Time ran out, or Stop was pressed, while the model was being written."""


class IntegerModel:
    """A `Sink` that fills a CpModelProto. Quantities are counted in ticks, `ticks` to the tonne."""

    def __init__(self, case: Case, exact: ExactCase, proto: Any, expired: Callable[[], bool]) -> None:
        self.ticks = _ticks_a_tonne(case, exact)
        self.rounded = self.ticks != exact.scale
        self._over, self._under = (self.ticks / exact.scale).as_integer_ratio()
        self.largest_coefficient = 0
        self._proto, self._expired, self._calls = proto, expired, 0
        self._most: list[int] = []
        self._priced: defaultdict[tuple[float, bool], list[int]] = defaultdict(list)

    def count(self, name: str, most: int, price: float = 0) -> int:
        return self._variable(most, price, False)

    def amount(self, name: str, most: int, price: float = 0) -> int:
        return self._variable(self._in_ticks(most), price, True)

    def rule(self, name: str, counts: Terms, low: int | None, high: int | None) -> None:
        self._check()
        linear = self._proto.constraints.add().linear
        linear.vars.extend(list(counts))
        linear.coeffs.extend(list(counts.values()))
        linear.domain.extend([-2 * _LARGEST if low is None else low, 2 * _LARGEST if high is None else high])

    def balance(self, name: str, counts: Terms, amounts: Terms, low: int | None, high: int | None) -> None:
        if self.rounded:
            # Rounding down loses less than a tick from each amount, each limit and each unit of a count.
            slack = 1 + len(amounts) + sum(self._most[index] for index in counts)
            counts = {index: self._in_ticks(quantity) for index, quantity in counts.items()}
            low = None if low is None else self._in_ticks(low) - slack
            high = None if high is None else self._in_ticks(high) + slack
        self.largest_coefficient = max([self.largest_coefficient, *map(abs, counts.values())])
        self.rule(name, counts | amounts, low, high)

    def minimise(self) -> Fraction:
        """Set the objective, rounding prices down if they do not fit. Returns the money that one unit of it is."""
        groups = [
            (_typed(price) / (self.ticks if by_tonne else 1), indices)
            for (price, by_tonne), indices in self._priced.items()
        ]
        if not groups:
            return Fraction(0)
        step = Fraction(gcd(*(price.numerator for price, _ in groups)), lcm(*(p.denominator for p, _ in groups)))
        dearest = sum((price * sum(map(self._most.__getitem__, indices)) for price, indices in groups), Fraction(0))
        if dearest / step > _LARGEST:
            step, self.rounded = dearest / _LARGEST, True
        for price, indices in groups:
            self._check(_CALLS_A_CHECK)
            self._proto.objective.vars.extend(indices)
            self._proto.objective.coeffs.extend([floor(price / step)] * len(indices))
        return step

    def _in_ticks(self, quantity: int) -> int:
        return quantity * self._over // self._under

    def _variable(self, most: int, price: float, by_tonne: bool) -> int:
        self._check()
        index = len(self._most)
        self._most.append(most)
        self._proto.variables.add().domain.extend([0, most])
        if price and most:
            self._priced[price, by_tonne].append(index)
        return index

    def _check(self, calls: int = 1) -> None:
        self._calls += calls
        if self._calls >= _CALLS_A_CHECK:
            self._calls = 0
            if self._expired():
                raise Expired


def _typed(price: float) -> Fraction:
    return Fraction(repr(price))


def _ticks_a_tonne(case: Case, exact: ExactCase) -> Fraction:
    """The exact case's own scale if the rows and the objective fit in it, or else the finest power of ten that does."""
    prices: set[float] = set()
    dearest = largest = 1.0
    change_cost = case.agreed.change_cost if case.agreed else 0
    for unit in case.units:
        changeovers = [unit.changeover_cost_of(a, b) for a, b in permutations(case.stream_names, 2)]
        prices.update(changeovers, [unit.idle_cost or 0, unit.turndown_cost, change_cost])
        daily = (unit.idle_cost or 0) + unit.turndown_cost * len(case.streams) + change_cost
        dearest += case.horizon * (sum(changeovers) + daily)
    # A row has this many running totals for each side of a tank, each worth at most a day's rate times the horizon.
    totals = 4 if any(unit.turndown_percent for unit in case.units) else 2
    totals *= max(len(step) for steps in routes(case).steps.values() for step in steps)
    for i, stream in enumerate(case.streams):
        arriving, due = (sum(day[i] for day in table) / exact.scale for table in (exact.arriving, exact.due))
        capacity = max(exact.capacity[i]) / exact.scale
        rate = max(unit[i][0] for unit in (*exact.feed, *exact.output)) / exact.scale
        largest = max(largest, arriving + due + capacity + 2 * totals * case.horizon * rate)
        prices.update([stream.spill_penalty, stream.shortfall_penalty, stream.holding_cost, stream.late_penalty])
        dearest += stream.spill_penalty * arriving + stream.shortfall_penalty * due
        dearest += stream.holding_cost * capacity * case.horizon
        dearest += stream.late_penalty * sum(o.row.quantity * (o.last - o.first) for o in exact.queue[i])
    most_amounts = 3 * case.horizon * len(case.streams)  # CP-SAT adds up the ranges of all variables, too
    for band in exact.bands:
        nights = band.last - band.first + 1
        miss = ((band.least or 0) + exact.capacity[band.stream][band.level]) / exact.scale
        largest, most_amounts = max(largest, miss), most_amounts + nights
        prices.add(band.row.penalty)
        dearest += band.row.penalty * miss * nights
    parts = min(_FINEST_PRICE, lcm(*(_typed(price).denominator for price in prices)))
    finest = min(_LARGEST / (largest * most_amounts), max(_LARGEST / (dearest * parts), _FEWEST_TICKS / largest))
    if exact.scale <= finest:
        return Fraction(exact.scale)
    ticks = Fraction(10**18)
    while ticks > finest:
        ticks /= 10
    return ticks
