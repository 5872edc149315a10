"""The plant's rules as a mixed-integer linear model, written to any `Sink`. docs/paper.md has it in symbols.

Names count from 1: `run_u2_s3_d14` is unit 2, stream 3, day 14. Tank levels count from 0, as everywhere.
"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import permutations
from typing import Protocol

from scheduler.model.case import Case
from scheduler.model.exact import FREE, SHUT_DOWN, ExactCase

Terms = dict[int, int]
"""A coefficient by variable."""


class Sink(Protocol):
    """Receives the model. Variables run from 0 to `most`, and the objective is the sum of price times value.

    Quantities are whole numbers in the exact case's units. No price is negative.
    """

    def count(self, name: str, most: int, price: float = 0) -> int:
        """Add an integer variable, and return its index."""

    def amount(self, name: str, most: int, price: float = 0) -> int:
        """Add a variable quantity, priced by the tonne, and return its index."""

    def rule(self, name: str, counts: Terms, low: int | None, high: int | None) -> None:
        """Bound a sum of integer variables."""

    def balance(self, name: str, counts: Terms, amounts: Terms, low: int | None, high: int | None) -> None:
        """Bound a quantity: integer variables times the quantity that each moves, plus or minus amounts."""


def formulate(case: Case, exact: ExactCase, sink: Sink) -> list[list[list[int]]]:
    """Write the model, and return the variables that say what runs, by [unit][day from 0][stream]."""
    units = [_UnitVariables(case, exact, sink, index) for index in range(len(case.units))]
    for stream in range(len(case.streams)):
        _feed_tank(case, exact, sink, stream, units[0])
        for level in range(1, len(units)):
            _middle_tank(exact, sink, stream, level, units[level - 1], units[level])
        _finished_tank(case, exact, sink, stream, units[-1])
    return [unit.runs for unit in units]


class _UnitVariables:
    """One unit's runs and set-ups, and running totals from which every tank level follows."""

    def __init__(self, case: Case, exact: ExactCase, sink: Sink, index: int) -> None:
        self.unit, self.names, self.sink = case.units[index], case.stream_names, sink
        self.feed, self.output = exact.feed[index], exact.output[index]
        self.label, self.streams = f"u{index + 1}", range(len(self.names))
        self.runs: list[list[int]] = []
        self.days_run: list[list[int]] = []
        self.days_shortened: list[list[int]] = []

        last = self.unit.last_run
        self.surely_set_up = last is not None
        self.owed = self.unit.min_run_of(last.stream) - last.days if last else 0
        self.opening = self.names.index(last.stream) if last else None
        self.setup = self.each("setup", -1, [int(i == self.opening) for i in self.streams])
        if self.opening is not None:
            sink.rule(f"last_run_{self.label}", {self.setup[self.opening]: 1}, 1, 1)
        self.starts: list[list[list[int]]] = []  # since the last shutdown, by [day][kind of start][stream]
        for day, entry in enumerate(exact.calendar[index]):
            self.add_day(day, entry)

    def drawn(self, stream: int, day: int, sign: int) -> Terms:
        return self._total(self.feed[stream], stream, day, sign)

    def made(self, stream: int, day: int, sign: int) -> Terms:
        return self._total(self.output[stream], stream, day, sign)

    def _total(self, rates: list[int], stream: int, day: int, sign: int) -> Terms:
        if day < 0:
            return {}
        terms = {self.days_run[day][stream]: sign * rates[0]}
        if self.days_shortened:
            terms[self.days_shortened[day][stream]] = sign * (rates[1] - rates[0])
        return terms

    def name(self, word: str, day: int, stream: int | None = None) -> str:
        return f"{word}_{self.label}{'' if stream is None else f'_s{stream + 1}'}_d{day + 1}"

    def each(self, word: str, day: int, most: list[int] | int = 1, price: float = 0) -> list[int]:
        limits = [most] * len(self.streams) if isinstance(most, int) else most
        return [self.sink.count(self.name(word, day, i), limit, price) for i, limit in enumerate(limits)]

    def add_day(self, day: int, entry: int) -> None:
        sink, idle_cost = self.sink, self.unit.idle_cost
        busy = entry >= 0 or (entry == FREE and idle_cost is None)
        run = self.each("run", day, [int(entry in (FREE, i)) for i in self.streams])
        self.runs.append(run)
        if entry == SHUT_DOWN:
            self.owed, self.starts = 0, []  # it cuts any run short, and nothing starts on it
        else:
            idle = [] if busy else [sink.count(self.name("idle", day), 1, idle_cost or 0)]
            sink.rule(self.name("one_task", day), dict.fromkeys(run + idle, 1), 1, 1)
        if self.opening is not None and day < self.owed:
            sink.rule(self.name("owed", day), {run[self.opening]: 1}, 1, 1)

        before, self.setup = self.setup, run if busy else self.each("setup", day)
        if not busy:
            sink.rule(self.name("one_setup", day), dict.fromkeys(self.setup, 1), int(self.surely_set_up), 1)
        leave, enter = self.add_changeover(day)
        starts = [enter] if self.surely_set_up else [enter, self.each("first", day)]
        self.starts.append(starts)
        self.surely_set_up |= busy
        for i in self.streams:
            today = [kind[i] for kind in starts]
            carried = {self.setup[i]: 1, before[i]: -1, leave[i]: 1} | dict.fromkeys(today, -1)
            sink.rule(self.name("carry", day, i), carried, 0, 0)
            sink.rule(self.name("new_stream", day, i), dict.fromkeys([before[i], *today], 1), None, 1)
            recent = [kind[i] for kinds in self.starts[-self.unit.min_run_of(self.names[i]) :] for kind in kinds]
            sink.rule(self.name("min_run", day, i), {run[i]: 1} | dict.fromkeys(recent, -1), 0, None)
            if not busy:
                sink.rule(self.name("set_up", day, i), {self.setup[i]: 1, run[i]: -1}, 0, None)

        self.add_totals("days", day, self.days_run, run)
        if self.unit.changeover_hours:
            self.add_totals("changes", day, self.days_shortened, enter)

    def add_changeover(self, day: int) -> tuple[list[int], list[int]]:
        """The stream left and the stream entered. Pairs are modelled only where the cost depends on the pair."""
        sink, cost = self.sink, self.unit.changeover_cost
        leave = self.each("leave", day, price=0 if isinstance(cost, Mapping) else cost)
        enter = self.each("enter", day)
        if not isinstance(cost, Mapping):
            sink.rule(self.name("changeover", day), dict.fromkeys(leave, 1) | dict.fromkeys(enter, -1), 0, 0)
            return leave, enter
        out_of: defaultdict[int, Terms] = defaultdict(dict)
        into: defaultdict[int, Terms] = defaultdict(dict)
        for a, b in permutations(self.streams, 2):
            price = self.unit.changeover_cost_of(self.names[a], self.names[b])
            pair = sink.count(f"switch_{self.label}_s{a + 1}_s{b + 1}_d{day + 1}", 1, price)
            out_of[a][pair] = into[b][pair] = 1
        for i in self.streams:
            sink.rule(self.name("out_of", day, i), out_of[i] | {leave[i]: -1}, 0, 0)
            sink.rule(self.name("into", day, i), into[i] | {enter[i]: -1}, 0, 0)
        return leave, enter

    def add_totals(self, word: str, day: int, totals: list[list[int]], today: list[int]) -> None:
        new = self.each(word, day, day + 1)
        for i in self.streams:
            earlier = {totals[-1][i]: -1} if totals else {}
            self.sink.rule(self.name(f"sum_{word}", day, i), {new[i]: 1, today[i]: -1} | earlier, 0, 0)
        totals.append(new)


def _limits(exact: ExactCase, stream: int, level: int) -> tuple[int, int]:
    """The least and the most that a tank's stock may change by."""
    stock = exact.stock[stream][level]
    return exact.heel[stream][level] - exact.gram - stock, exact.capacity[stream][level] + exact.gram - stock


def _running_total(sink: Sink, name: str, before: Terms, most: int, price: float) -> Terms:
    """An amount that never falls below its last value."""
    total = sink.amount(name, most, price)
    if before:
        sink.balance(f"keep_{name}", {}, {total: 1} | dict.fromkeys(before, -1), 0, None)
    return {total: 1}


def _feed_tank(case: Case, exact: ExactCase, sink: Sink, stream: int, first: _UnitVariables) -> None:
    """Spillage to date needs no binary: spilling more than the tank forces only leaves less feed, at more cost."""
    low, high = _limits(exact, stream, 0)
    ullage, arrived = high - exact.gram, 0
    spilled: Terms = {}
    for day in range(case.horizon):
        arrived += exact.arriving[day][stream]
        where = f"s{stream + 1}_d{day + 1}"
        if arrived > ullage:
            price = case.streams[stream].spill_penalty if day == case.horizon - 1 else 0
            spilled = _running_total(sink, f"spilled_{where}", spilled, arrived - ullage, price)
        flows = first.drawn(stream, day, -1)
        sink.balance(f"tank_l0_{where}", flows, dict.fromkeys(spilled, -1), low - arrived, ullage - arrived)


def _middle_tank(
    exact: ExactCase, sink: Sink, stream: int, level: int, before: _UnitVariables, after: _UnitVariables
) -> None:
    for day in range(len(before.runs)):
        flows = before.made(stream, day, 1) | after.drawn(stream, day, -1)
        sink.balance(f"tank_l{level}_s{stream + 1}_d{day + 1}", flows, {}, *_limits(exact, stream, level))


def _finished_tank(case: Case, exact: ExactCase, sink: Sink, stream: int, last: _UnitVariables) -> None:
    """Nor does shortfall to date: holding product back only fills the tank, at more cost."""
    level, prices = len(case.units), case.streams[stream]
    opening = exact.stock[stream][level] - exact.heel[stream][level]
    room = exact.capacity[stream][level] + exact.gram - exact.heel[stream][level]
    final = max((day for day in range(case.horizon) if exact.due[day][stream]), default=None)
    due = 0
    short: Terms = {}
    for day in range(case.horizon):
        due += exact.due[day][stream]
        where = f"s{stream + 1}_d{day + 1}"
        if exact.due[day][stream] and due > opening:
            price = prices.shortfall_penalty if day == final else 0
            short = _running_total(sink, f"short_{where}", short, due - opening, price)
            sink.balance(f"lift_{where}", last.made(stream, day - 1, 1), short, due - opening, None)
        name, made = f"tank_l{level}_{where}", last.made(stream, day, 1)
        if prices.holding_cost:
            held = sink.amount(f"held_{where}", room, prices.holding_cost)
            sink.balance(name, made, short | {held: -1}, due - opening, due - opening)
        else:
            sink.balance(name, made, short, None, room + due - opening)
