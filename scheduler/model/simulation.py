"""The one simulation: a case and a schedule become levels, costs and broken rules, in exact arithmetic."""

from collections.abc import Iterable, Mapping
from itertools import accumulate, groupby
from math import fsum
from typing import Literal

import numpy as np

from scheduler.model.case import Case
from scheduler.model.exact import FREE, OFF_ROUTE, PINNED_IDLE, SHUT_DOWN, SLOW, Band, ExactCase, exact_case
from scheduler.model.lifting import serve
from scheduler.model.plan import COST_KINDS, Activity, BrokenRule, Charge, Cost, Lifting, Miss, Plan, Rule, Run, Spill
from scheduler.model.schedule import Schedule, check_fit
from scheduler.model.words import counted, days_text, quantity, tank


def simulate(
    case: Case, schedule: Mapping[str, Iterable[str | None]], turned_down: Mapping[str, Iterable[int]] | None = None
) -> Plan:
    """Play a schedule out. One that breaks rules is played to the end all the same, with each break listed.

    `turned_down` is as in `Schedule`. Raises CaseError if the schedule has other units, streams or days than the case.
    """
    return simulate_exact(case, exact_case(case), Schedule(schedule, turned_down))


def simulate_exact(case: Case, exact: ExactCase, schedule: Schedule) -> Plan:
    """`simulate`, for a caller that already holds the case's tables."""
    check_fit(case, schedule)
    return _Simulation(case, exact, schedule).plan()


class _Simulation:
    def __init__(self, case: Case, exact: ExactCase, schedule: Schedule) -> None:
        self.case, self.exact, self.schedule = case, exact, schedule
        self.names = case.stream_names
        self.runs: list[Run] = []
        self.liftings: list[Lifting] = []
        self.spills: list[Spill] = []
        self.misses: list[Miss] = []
        self.charges: list[Charge] = []
        self.broken: list[BrokenRule] = []
        # What the units add to each tank, by [stream][level][day].
        self.flow = [[[0] * case.horizon for _ in stream.tanks] for stream in case.streams]

    def plan(self) -> Plan:
        for unit in range(len(self.case.units)):
            self.operate(unit)
        tanks = [
            [self.feed_tank(i), *(self.middle_tank(i, level) for level in range(1, len(stream.tanks) - 1)),
             self.finished_tank(i)]
            for i, stream in enumerate(self.case.streams)
        ]  # fmt: skip
        for stream, traces in enumerate(tanks):
            for level, trace in enumerate(traces):
                self.check_limits(stream, level, trace)
        for band in self.exact.bands:
            self.check_target(band, tanks[band.stream][band.level])
        scale, levels = self.exact.scale, np.full((self.case.horizon + 1, len(tanks), max(map(len, tanks))), np.nan)
        for stream, traces in enumerate(tanks):
            levels[:, stream, : len(traces)] = np.transpose([[stock / scale for stock in trace] for trace in traces])
        levels.flags.writeable = False
        by_kind = [fsum(charge.cost for charge in self.charges if charge.kind == kind) for kind in COST_KINDS]
        return Plan(
            case=self.case,
            schedule=self.schedule,
            cost=Cost(*(round(value, 6) for value in (fsum(by_kind), *by_kind))),
            levels=levels,
            runs=tuple(self.runs),
            liftings=tuple(sorted(self.liftings, key=lambda row: row.day)),
            spills=tuple(sorted(self.spills, key=lambda row: row.day)),
            charges=tuple(sorted(self.charges, key=lambda row: row.day)),
            broken_rules=tuple(sorted(self.broken, key=lambda row: row.day)),
            misses=tuple(sorted(self.misses, key=lambda row: row.day)),
        )

    def operate(self, index: int) -> None:
        """Follow one unit through its runs, noting its flows, its costs and the rules it breaks."""
        unit, calendar, scale = self.case.units[index], self.exact.calendar[index], self.exact.scale
        setup = unit.last_run.stream if unit.last_run else None
        owed = max(0, unit.min_run_of(unit.last_run.stream) - unit.last_run.days) if unit.last_run else 0
        planned, slowed, chosen = self.schedule[unit.name], self.exact.slowed[index], self.turned_down(index)
        self.check_agreed(index)
        for (down, stream), group in groupby(
            range(self.case.horizon), lambda t: (True, None) if calendar[t] == SHUT_DOWN else (False, planned[t])
        ):
            days = list(group)
            first, changeover, feed, output = days[0] + 1, False, 0, 0
            self.check_calendar(index, days)
            if owed and not down and stream != setup:
                left = counted(owed, "more day")
                self.unit_breaks(index, first, "min_run", f"leaves {setup} with {left} of its minimum run to go")
            if stream is None:
                owed = 0
                if unit.idle_cost and not down:
                    self.charges += [Charge(t + 1, "idle", None, unit.name, unit.idle_cost) for t in days]
            else:
                if stream != setup:
                    changeover = setup is not None
                    if setup is not None and (price := unit.changeover_cost_of(setup, stream)):
                        self.charges.append(Charge(first, "changeover", stream, unit.name, price))
                    routed = self.exact.draws[index][self.names.index(stream)] != OFF_ROUTE
                    setup, owed = stream, unit.min_run_of(stream) if routed else 0
                owed = max(0, owed - len(days))
                slow = [slowed[t] or t in chosen for t in days]
                feed, output = self.move(index, stream, days, changeover, slow)
            activity: Activity = "shutdown" if down else "idle" if stream is None else "run"
            rates = [tuple(t + 1 for t in days if t in chosen), tuple(t + 1 for t in days if stream and slowed[t])]
            last, totals = days[-1] + 1, (feed / scale, output / scale)
            self.runs.append(Run(unit.name, activity, stream, first, last, *totals, changeover, *rates))

    def turned_down(self, index: int) -> set[int]:
        """Charge for the days, from 0, on which the unit chooses its turndown rate, and return them."""
        unit, chosen = self.case.units[index], set()
        for day in self.schedule.turned_down.get(unit.name, ()):
            t = int(day) - 1
            stream = self.schedule[unit.name][t]
            if not unit.turndown_percent:
                self.unit_breaks(index, t + 1, "turndown", "has no turndown rate, but is turned down")
            elif stream is None:
                self.unit_breaks(index, t + 1, "turndown", "is turned down while it is not running")
            elif not self.exact.slowed[index][t] and self.exact.calendar[index][t] != SHUT_DOWN:
                chosen.add(t)
                if unit.turndown_cost:
                    self.charges.append(Charge(t + 1, "turndown", stream, unit.name, unit.turndown_cost))
        return chosen

    def check_agreed(self, index: int) -> None:
        if self.case.agreed and (price := self.case.agreed.change_cost):
            name = self.case.units[index].name
            for t, (told, stream) in enumerate(zip(self.exact.agreed[index], self.schedule[name], strict=True)):
                if told != FREE and stream != (None if told == PINNED_IDLE else self.names[told]):
                    self.charges.append(Charge(t + 1, "replanning", stream, name, price))

    def move(self, unit: int, name: str, days: list[int], changeover: bool, slow: list[bool]) -> tuple[int, int]:
        """Book a run's flows to the tanks on each side, and return its total feed and output."""
        stream, exact = self.names.index(name), self.exact
        level, feed, output = exact.draws[unit][stream], exact.feed[unit][stream], exact.output[unit][stream]
        if level == OFF_ROUTE:
            self.unit_breaks(unit, days[0] + 1, "route", f"is not on the route of {name}, but runs it")
            return 0, 0
        before, after = self.flow[stream][level], self.flow[stream][level + 1]
        modes = [SLOW * down + (changeover and t == days[0]) for t, down in zip(days, slow, strict=True)]
        for t, mode in zip(days, modes, strict=True):
            before[t] -= feed[mode]
            after[t] += output[mode]
        return sum(feed[mode] for mode in modes), sum(output[mode] for mode in modes)

    def check_calendar(self, index: int, days: list[int]) -> None:
        unit, calendar = self.case.units[index], self.exact.calendar[index]
        planned = self.schedule[unit.name]
        for t in days:
            if calendar[t] == FREE:
                if planned[t] is None and unit.idle_cost is None:
                    self.unit_breaks(index, t + 1, "no_idling", "stands idle, which it may not")
            elif calendar[t] == SHUT_DOWN:
                if planned[t] is not None:
                    self.unit_breaks(index, t + 1, "shutdown", f"runs {planned[t]} during a shutdown")
            elif planned[t] != (pinned := None if calendar[t] == PINNED_IDLE else self.names[calendar[t]]):
                self.unit_breaks(index, t + 1, "pin", f"is pinned to {pinned}" if pinned else "is pinned idle")

    def unit_breaks(self, index: int, day: int, rule: Rule, what: str) -> None:
        name = self.case.units[index].name
        self.broken.append(BrokenRule(day, rule, f"{name} {what} on {days_text(self.case, day)}.", unit=name))

    def feed_tank(self, index: int) -> list[int]:
        stream, exact = self.case.streams[index], self.exact
        stock, capacity = exact.stock[index][0], exact.capacity[index][0]
        trace = [stock]
        for t, flow in enumerate(self.flow[index][0]):
            stock += exact.arriving[t][index] + flow
            if stock > capacity:
                spilt = (stock - capacity) / exact.scale
                self.spills.append(Spill(t + 1, stream.name, spilt, spilt * stream.spill_penalty))
                self.charges.append(Charge(t + 1, "spillage", stream.name, None, spilt * stream.spill_penalty))
                stock = capacity
            trace.append(stock)
        return trace

    def middle_tank(self, index: int, level: int) -> list[int]:
        return list(accumulate(self.flow[index][level], initial=self.exact.stock[index][level]))

    def finished_tank(self, index: int) -> list[int]:
        stream, heel, scale = self.case.streams[index], self.exact.heel[index][-1], self.exact.scale
        trace, liftings = serve(stream, self.exact, index, self.flow[index][-1])
        self.liftings += liftings
        for row in liftings:
            if row.short:
                self.charges.append(Charge(row.last_day, "shortfall", stream.name, None, row.penalty))
            for day, waiting in row.waiting if stream.late_penalty else ():
                self.charges.append(Charge(day, "late", stream.name, None, waiting * stream.late_penalty))
        for day, stock in enumerate(trace[1:] if stream.holding_cost else (), 1):
            if stock > heel:
                self.charges.append(
                    Charge(day, "holding", stream.name, None, (stock - heel) / scale * stream.holding_cost)
                )
        return trace

    def check_target(self, band: Band, trace: list[int]) -> None:
        name, price = band.row.stream, band.row.penalty
        for day, stock in enumerate(trace[band.first + 1 : band.last + 2], band.first + 1):
            below = 0 if band.least is None else band.least - stock
            if (outside := max(below, 0 if band.most is None else stock - band.most) / self.exact.scale) > 0:
                side: Literal["below", "above"] = "below" if below > 0 else "above"
                self.misses.append(Miss(day, name, band.level, side, outside, outside * price, band.row))
                if price:
                    self.charges.append(Charge(day, "targets", name, None, outside * price))

    def check_limits(self, stream: int, level: int, trace: list[int]) -> None:
        exact, name = self.exact, self.names[stream]
        heel, capacity, gram = exact.heel[stream][level], exact.capacity[stream][level], exact.gram
        if heel - gram <= min(trace) and max(trace) <= capacity + gram:
            return
        for day, stock in enumerate(trace):
            if heel - gram <= stock <= capacity + gram:
                continue
            rule: Rule = "below_heel" if stock < heel else "above_capacity"
            miss = max(heel - stock, stock - capacity) / exact.scale
            side = "below its heel" if stock < heel else "above its capacity"
            closes = f"closes {quantity(self.case, miss)} {side} on {days_text(self.case, day)}"
            message = f"T{tank(self.case, name, level)[1:]} {closes}."
            self.broken.append(BrokenRule(day, rule, message, stream=name, level=level))
