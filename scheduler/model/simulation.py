"""The one simulation: a case and a schedule become levels, costs and broken rules, in exact arithmetic."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from math import fsum

import numpy as np

from scheduler.model.case import Case
from scheduler.model.exact import FREE, PINNED_IDLE, SHUT_DOWN, ExactCase, exact_case
from scheduler.model.plan import COST_KINDS, Activity, BrokenRule, Charge, Cost, Lifting, Plan, Rule, Run, Spill
from scheduler.model.schedule import Schedule, check_fit
from scheduler.model.words import counted, tonnes


def simulate(case: Case, schedule: Mapping[str, Iterable[str | None]]) -> Plan:
    """Play a schedule out. One that breaks rules is played to the end all the same, with each break listed.

    Raises CaseError if the schedule has other units, streams or days than the case.
    """
    return simulate_exact(case, exact_case(case), Schedule(schedule))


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
        scale = self.exact.scale
        levels = np.array([[[stock / scale for stock in trace] for trace in traces] for traces in tanks])
        levels = levels.transpose(2, 0, 1)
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
        )

    def operate(self, index: int) -> None:
        """Follow one unit through its runs, noting its flows, its costs and the rules it breaks."""
        unit, calendar, scale = self.case.units[index], self.exact.calendar[index], self.exact.scale
        setup = unit.last_run.stream if unit.last_run else None
        owed = max(0, unit.min_run_of(unit.last_run.stream) - unit.last_run.days) if unit.last_run else 0
        planned = self.schedule[unit.name]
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
                    setup, owed = stream, unit.min_run_of(stream)
                owed = max(0, owed - len(days))
                feed, output = self.move(index, self.names.index(stream), days, changeover)
            activity: Activity = "shutdown" if down else "idle" if stream is None else "run"
            last = days[-1] + 1
            self.runs.append(Run(unit.name, activity, stream, first, last, feed / scale, output / scale, changeover))

    def move(self, unit: int, stream: int, days: list[int], changeover: bool) -> tuple[int, int]:
        """Book a run's flows to the tanks on each side, and return its total feed and output."""
        feed, output = self.exact.feed[unit][stream], self.exact.output[unit][stream]
        before, after = self.flow[stream][unit], self.flow[stream][unit + 1]
        for t in days:
            reduced = changeover and t == days[0]
            before[t] -= feed[reduced]
            after[t] += output[reduced]
        rest = len(days) - 1
        return feed[changeover] + rest * feed[0], output[changeover] + rest * output[0]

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
        self.broken.append(BrokenRule(day, rule, f"{name} {what} on day {day}.", unit=name))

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
        trace = [self.exact.stock[index][level]]
        for flow in self.flow[index][level]:
            trace.append(trace[-1] + flow)
        return trace

    def finished_tank(self, index: int) -> list[int]:
        stream, exact = self.case.streams[index], self.exact
        stock, heel, scale = exact.stock[index][-1], exact.heel[index][-1], exact.scale
        trace = [stock]
        for t, flow in enumerate(self.flow[index][-1]):
            if due := exact.due[t][index]:
                lifted = min(due, stock - heel)
                stock -= lifted
                short = (due - lifted) / scale
                penalty = short * stream.shortfall_penalty
                self.liftings.append(Lifting(t + 1, stream.name, due / scale, lifted / scale, short, penalty))
                if short:
                    self.charges.append(Charge(t + 1, "shortfall", stream.name, None, penalty))
            stock += flow
            if stream.holding_cost and stock > heel:
                held = (stock - heel) / scale
                self.charges.append(Charge(t + 1, "holding", stream.name, None, held * stream.holding_cost))
            trace.append(stock)
        return trace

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
            message = f"The level {level} tank of {name} closes {tonnes(miss)} {side} on day {day}."
            self.broken.append(BrokenRule(day, rule, message, stream=name, level=level))
