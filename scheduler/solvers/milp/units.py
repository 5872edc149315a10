"""The linear model's rows for one unit: its runs, set-ups and rates."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import permutations

from scheduler.model.case import Case
from scheduler.model.exact import FREE, OFF_ROUTE, PINNED_IDLE, REDUCED, SHUT_DOWN, SLOW, ExactCase
from scheduler.solvers.milp.sink import Sink, Terms

ByStream = dict[int, int]
"""A variable for each stream whose route names the unit."""

_TOTALS = {0: "days", REDUCED: "changes", SLOW: "slows", REDUCED + SLOW: "slow_changes"}


class UnitVariables:
    """One unit's choices on each day, and running totals from which every tank level follows."""

    def __init__(self, case: Case, exact: ExactCase, sink: Sink, index: int) -> None:
        self.unit, self.names, self.sink = case.units[index], case.stream_names, sink
        self.feed, self.output, self.draws = exact.feed[index], exact.output[index], exact.draws[index]
        self.label = f"u{index + 1}"
        self.streams = [i for i, level in enumerate(self.draws) if level != OFF_ROUTE]
        self.runs: list[ByStream] = []
        self.turned_down: list[ByStream] = []  # empty on a day when the rate is no choice
        self.totals: defaultdict[int, list[ByStream]] = defaultdict(list)  # days so far in at least this mode

        last = self.unit.last_run
        self.surely_set_up = last is not None
        self.owed = self.unit.min_run_of(last.stream) - last.days if last else 0
        self.opening = self.names.index(last.stream) if last else None
        self.setup = {i: sink.count(self.name("setup", -1, i), int(i == self.opening)) for i in self.streams}
        if self.opening is not None:
            sink.rule(f"last_run_{self.label}", {self.setup[self.opening]: 1}, 1, 1)
        self.starts: list[list[ByStream]] = []  # since the last shutdown, by [day][kind of start]
        for day, entry in enumerate(exact.calendar[index]):
            self.add_rates(day, self.add_day(day, entry), exact.slowed[index][day])
            if case.agreed and case.agreed.change_cost and exact.agreed[index][day] != FREE:
                self.add_agreed(day, exact.agreed[index][day], case.agreed.change_cost)

    def drawn(self, stream: int, day: int, sign: int) -> Terms:
        return self._total(self.feed[stream], stream, day, sign)

    def made(self, stream: int, day: int, sign: int) -> Terms:
        return self._total(self.output[stream], stream, day, sign)

    def _total(self, rates: list[int], stream: int, day: int, sign: int) -> Terms:
        """Every day counts at the full rate, and each other mode corrects the days that are in it."""
        if day < 0:
            return {}
        full, reduced, slow, both = rates
        weights = (full, reduced - full, slow - full, both - slow - reduced + full)
        return {days[day][stream]: sign * weights[mode] for mode, days in self.totals.items()}

    def name(self, word: str, day: int, stream: int | None = None) -> str:
        return f"{word}_{self.label}{'' if stream is None else f'_s{stream + 1}'}_d{day + 1}"

    def each(self, word: str, day: int, most: int = 1, price: float = 0) -> ByStream:
        return {i: self.sink.count(self.name(word, day, i), most, price) for i in self.streams}

    def add_day(self, day: int, entry: int) -> ByStream:
        """Returns the stream that a changeover enters."""
        sink, idle_cost = self.sink, self.unit.idle_cost
        busy = entry >= 0 or (entry == FREE and idle_cost is None)
        run = {i: sink.count(self.name("run", day, i), int(entry in (FREE, i))) for i in self.streams}
        self.runs.append(run)
        if entry == SHUT_DOWN:
            self.owed, self.starts = 0, []  # it cuts any run short, and nothing starts on it
        else:
            idle = [] if busy else [sink.count(self.name("idle", day), 1, idle_cost or 0)]
            sink.rule(self.name("one_task", day), dict.fromkeys([*run.values(), *idle], 1), 1, 1)
        if self.opening is not None and day < self.owed:
            sink.rule(self.name("owed", day), {run[self.opening]: 1}, 1, 1)

        before, self.setup = self.setup, run if busy else self.each("setup", day)
        if not busy:
            sink.rule(self.name("one_setup", day), dict.fromkeys(self.setup.values(), 1), int(self.surely_set_up), 1)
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
        return enter

    def add_changeover(self, day: int) -> tuple[ByStream, ByStream]:
        """The stream left and the stream entered. Pairs are modelled only where the cost depends on the pair."""
        sink, cost = self.sink, self.unit.changeover_cost
        leave = self.each("leave", day, price=0 if isinstance(cost, Mapping) else cost)
        enter = self.each("enter", day)
        if not isinstance(cost, Mapping):
            terms = dict.fromkeys(leave.values(), 1) | dict.fromkeys(enter.values(), -1)
            sink.rule(self.name("changeover", day), terms, 0, 0)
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

    def add_rates(self, day: int, enter: ByStream, slowed: bool) -> None:
        unit, run = self.unit, self.runs[day]
        chosen = self.each("slow", day, price=unit.turndown_cost) if unit.turndown_percent and not slowed else {}
        self.turned_down.append(chosen)
        for i, slow in chosen.items():
            self.sink.rule(self.name("slow_run", day, i), {run[i]: 1, slow: -1}, 0, None)
        self.add_totals(0, day, run)
        if unit.changeover_hours:
            self.add_totals(REDUCED, day, enter)
        if unit.turndown_percent:
            self.add_totals(SLOW, day, run if slowed else chosen)
        if unit.turndown_percent and unit.changeover_hours:
            self.add_totals(REDUCED + SLOW, day, enter if slowed else self.add_slow_changeover(day, enter, chosen))

    def add_slow_changeover(self, day: int, enter: ByStream, slow: ByStream) -> ByStream:
        """The product of two binaries: a changeover on a day that is turned down."""
        sink, both = self.sink, self.each("slow_enter", day)
        for i, run in self.runs[day].items():
            sink.rule(self.name("if_enter", day, i), {enter[i]: 1, both[i]: -1}, 0, None)
            sink.rule(self.name("if_slow", day, i), {slow[i]: 1, both[i]: -1}, 0, None)
            sink.rule(self.name("if_both", day, i), {both[i]: 1, run: 1, enter[i]: -1, slow[i]: -1}, 0, None)
        return both

    def add_totals(self, mode: int, day: int, today: ByStream) -> None:
        word, totals = _TOTALS[mode], self.totals[mode]
        new = self.each(word, day, day + 1)
        for i in self.streams:
            earlier = {totals[-1][i]: -1} if totals else {}
            self.sink.rule(self.name(f"sum_{word}", day, i), {new[i]: 1, today[i]: -1} | earlier, 0, 0)
        totals.append(new)

    def add_agreed(self, day: int, told: int, price: float) -> None:
        run, changed = self.runs[day], {self.sink.count(self.name("replanned", day), 1, price): 1}
        if told == PINNED_IDLE:
            self.sink.rule(self.name("agreed", day), changed | dict.fromkeys(run.values(), -1), 0, 0)
        else:  # the agreed stream may be one that the unit cannot run
            self.sink.rule(self.name("agreed", day), changed | ({run[told]: 1} if told in run else {}), 1, 1)
