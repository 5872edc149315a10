"""The linear model's rows for one stream's tanks: limits, spillage, upliftments and targets.

The rules spill only from a full tank, and hold no product back. Binaries enforce that only where breaking it could pay.
"""

from scheduler.model.case import Case
from scheduler.model.exact import ExactCase
from scheduler.solvers.milp.sink import Sink, Terms
from scheduler.solvers.milp.units import UnitVariables


class StreamTanks:
    """A stock is never a variable. It is a constant, plus the units' running totals, plus or minus some amounts."""

    def __init__(self, case: Case, exact: ExactCase, sink: Sink, index: int, units: list[UnitVariables]) -> None:
        self.exact, self.sink, self.index = exact, sink, index
        self.stream, self.days = case.streams[index], range(case.horizon)
        self.stock, self.heel, self.capacity = exact.stock[index], exact.heel[index], exact.capacity[index]
        self.finished = len(self.stock) - 1
        self.steps = [[unit for unit in units if unit.draws[index] == level] for level in range(self.finished)]
        self.bands = [(n, band) for n, band in enumerate(exact.bands, 1) if band.stream == index and band.row.penalty]
        self.orders = [order for order in exact.queue[index] if order.quantity]

    def write(self) -> None:
        self.feed_tank()
        for level in range(1, self.finished):
            self.middle_tank(level)
        self.finished_tank()

    def name(self, word: str, day: int) -> str:
        return f"{word}_s{self.index + 1}_d{day + 1}"

    def flows(self, level: int, day: int) -> Terms:
        """What the units have added to a tank by the close of a day, less what they have drawn."""
        terms: Terms = {}
        for unit in self.steps[level - 1] if level else ():
            terms |= unit.made(self.index, day, 1)
        for unit in self.steps[level] if level < self.finished else ():
            terms |= unit.drawn(self.index, day, -1)
        return terms

    def limits(self, level: int) -> tuple[int, int]:
        """The least and the most that a tank's stock may change by."""
        stock, gram = self.stock[level], self.exact.gram
        return self.heel[level] - gram - stock, self.capacity[level] + gram - stock

    def running_total(self, name: str, before: Terms, most: int, price: float) -> Terms:
        """An amount that never falls below its last value."""
        total = self.sink.amount(name, most, price)
        if before:
            self.sink.balance(f"keep_{name}", {}, {total: 1} | _less(before), 0, None)
        return {total: 1}

    def feed_tank(self) -> None:
        """Spilling more than the tank forces only leaves less feed. That can pay only ahead of a target's `max`."""
        sink, (low, high) = self.sink, self.limits(0)
        tempted = max((band.last for _, band in self.bands if band.level == 0 and band.most is not None), default=-1)
        ullage, arrived = high - self.exact.gram, 0
        spilled: Terms = {}
        for day in self.days:
            arriving, flows = self.exact.arriving[day][self.index], self.flows(0, day)
            arrived += arriving
            if arrived > ullage:
                price, before = self.stream.spill_penalty if day == self.days[-1] else 0, spilled
                spilled = self.running_total(self.name("spilled", day), before, arrived - ullage, price)
                if day <= tempted:
                    full = sink.count(self.name("full", day), 1)
                    sink.balance(self.name("spill", day), {full: -arriving}, spilled | _less(before), None, 0)
                    brim = flows | {full: low - ullage}
                    sink.balance(self.name("brim", day), brim, _less(spilled), low - arrived, None)
            sink.balance(self.name("tank_l0", day), flows, _less(spilled), low - arrived, ullage - arrived)
            self.targets(0, day, self.stock[0] + arrived, flows, _less(spilled))

    def middle_tank(self, level: int) -> None:
        for day in self.days:
            flows = self.flows(level, day)
            self.sink.balance(self.name(f"tank_l{level}", day), flows, {}, *self.limits(level))
            self.targets(level, day, self.stock[level], flows, {})

    def finished_tank(self) -> None:
        """Holding product back only fills the tank. That can pay only with a target's `min`, or if upliftments wait."""
        sink, level, price = self.sink, self.finished, self.stream.holding_cost
        room = self.capacity[level] + self.exact.gram - self.heel[level]
        tempted = any(order.last > order.first for order in self.orders)
        tempted |= any(band.level == level and band.least is not None for _, band in self.bands)
        need = self.heel[level] - self.stock[level]  # all that has fallen due, less the opening stock above the heel
        left: dict[int, int] = {}
        unlifted: Terms = {}
        for day in self.days:
            need += self.exact.due[day][self.index]
            if need > 0 and tempted:
                self.serve_in_turn(day, need, room, left)
                unlifted = dict.fromkeys(left.values(), 1)
            elif need > 0 and self.exact.due[day][self.index]:
                penalty = self.stream.shortfall_penalty if day == self.orders[-1].first else 0
                unlifted = self.running_total(self.name("short", day), unlifted, need, penalty)
                sink.balance(self.name("lift", day), self.flows(level, day - 1), unlifted, need, None)
            name, made = self.name(f"tank_l{level}", day), self.flows(level, day)
            if price:
                held = sink.amount(self.name("held", day), room, price)
                sink.balance(name, made, unlifted | {held: -1}, need, need)
            else:
                sink.balance(name, made, unlifted, None, room + need)
            self.targets(level, day, self.heel[level] - need, made, unlifted)

    def serve_in_turn(self, day: int, need: int, room: int, left: dict[int, int]) -> None:
        """One morning's upliftments. `left` holds what is left of each that has opened, and is brought up to date.

        While one is unmet, those behind it have had nothing, and the tank is at its heel.
        """
        sink, unmet = self.sink, None
        behind = sum(order.quantity for order in self.orders if order.first <= day)
        for number, (first, last, quantity, _) in enumerate(self.orders):
            behind -= quantity
            most = min(quantity, need - behind)  # the opening stock covers the rest
            if not first <= day <= last or most <= 0:
                continue
            where = self.name(f"o{number + 1}", day)
            price = self.stream.shortfall_penalty if day == last else self.stream.late_penalty
            rest = sink.amount(f"left_{where}", most, price)
            if number in left:  # the other rows imply this one, but only once the binaries are whole
                sink.balance(f"keep_left_{where}", {}, {rest: 1, left[number]: -1}, None, 0)
            if unmet is not None:
                sink.balance(f"in_turn_{where}", {unmet: -quantity}, {rest: 1}, 0, None)
            left[number], unmet = rest, sink.count(f"unmet_{where}", 1)
            sink.balance(f"met_{where}", {unmet: -most}, {rest: 1}, None, 0)
        if unmet is not None:
            made, unlifted = self.flows(self.finished, day - 1), dict.fromkeys(left.values(), 1)
            sink.balance(self.name("lift", day), made, unlifted, need, None)
            sink.balance(self.name("emptied", day), made | {unmet: room}, unlifted, None, need + room)

    def targets(self, level: int, day: int, base: int, counts: Terms, amounts: Terms) -> None:
        """Charge for one night's misses by a tank whose stock is the sum of the last three arguments."""
        sink, lowest, highest = self.sink, self.heel[level] - self.exact.gram, self.capacity[level] + self.exact.gram
        for number, band in self.bands:
            if band.level != level or not band.first <= day <= band.last:
                continue
            where = self.name(f"t{number}", day)
            if band.least is not None and band.least > lowest:
                below = sink.amount(f"below_{where}", band.least - lowest, band.row.penalty)
                sink.balance(f"least_{where}", counts, amounts | {below: 1}, band.least - base, None)
            if band.most is not None and band.most < highest:
                above = sink.amount(f"above_{where}", highest - band.most, band.row.penalty)
                sink.balance(f"most_{where}", counts, amounts | {above: -1}, None, band.most - base)


def _less(terms: Terms) -> Terms:
    return {variable: -coefficient for variable, coefficient in terms.items()}
