"""The plan that the shifts hold, and what the present inputs do to it."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from math import floor, fsum, log10
from statistics import median_low
from threading import Event

from scheduler.analysis.overrule import pin_agreed, working_days
from scheduler.analysis.roll import first_days, part_of
from scheduler.analysis.safeguards import is_margin_row
from scheduler.model.case import Agreed, Case, routes
from scheduler.model.plan import COST_KINDS, CostKind, Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.solvers.api import solve

_CHANGE_SHARE = 0.02  # of what a unit makes in a day, valued at a usual penalty


@dataclass(frozen=True)
class Issued:
    """The case's agreed plan holds only streams. This adds the rates, and the figures that it was agreed on."""

    plan: Plan = field(compare=False)
    at: datetime | None = None
    """None if the agreed plan came with the case, or was typed in."""
    changes: tuple[str, ...] = ()
    """In words, from the plan that the shifts held at the start of that day."""
    elapsed: int = 0
    """The days of `plan` that have been worked."""
    declined: float | None = None
    """The saving of the last repair that the planner declined."""

    def describes(self, case: Case) -> bool:
        """A plan that was issued stays the yardstick when its days are edited. One that only came along does not."""
        if not covered_days(case) or not (own := self.plan.case.agreed) or not case.agreed:
            return False
        rest = {unit: row for unit, row in part_of(Schedule(own.schedule), self.elapsed).items() if row}
        return self.at is not None or rest == dict(case.agreed.schedule)


def covered_days(case: Case) -> int:
    """How far the agreed plan reaches. With none, 0."""
    return min(case.horizon, max(map(len, case.agreed.schedule.values()), default=0)) if case.agreed else 0


def is_even(case: Case) -> bool:
    """Whether the agreed plan reaches equally far for every unit."""
    told = case.agreed.schedule if case.agreed else {}
    return all(len(told.get(unit, ())) >= covered_days(case) for unit in case.unit_names)


def usual_change_cost(case: Case) -> float:
    """A price for a changed unit-day that shuts out trifles, to one figure."""
    outputs = [
        unit.feed_rate_of(name) * unit.yield_percent_of(name) / 100
        for unit in case.units
        for name in routes(case).streams_of(unit.name)
    ]
    penalties = [price for s in case.streams for price in (s.spill_penalty, s.shortfall_penalty) if price] or [1]
    cost = min(_CHANGE_SHARE * median_low(outputs) * median_low(penalties), 1e9)
    return round(cost, -floor(log10(cost))) if cost else 1


def as_issued(plan: Plan, change_cost: float) -> Plan:
    """The plan, with itself as its case's agreed plan."""
    return simulate(replace(plan.case, agreed=Agreed(change_cost, plan.schedule.to_dict())), plan.schedule)


def played(case: Case, issued: Issued | None, rest: Schedule | None) -> Plan:
    """The agreed plan on these inputs. What nobody has been told is taken from `rest`, or else the unit carries on."""
    told = case.agreed.schedule if case.agreed else {}
    known = part_of(issued.plan.schedule, issued.elapsed) if issued else None
    rows, slow = {}, {}
    for unit in case.unit_names:
        row = list(told.get(unit, ())[: case.horizon])
        given, spare = len(row), rest.get(unit, ()) if rest else ()
        row += [name if name in case.stream_names else None for name in spare[given : case.horizon]]
        row += [row[-1] if row else routes(case).streams_of(unit)[0]] * (case.horizon - len(row))
        working = set(working_days(case, unit, 1, case.horizon))
        rows[unit] = [stream if day in working else None for day, stream in enumerate(row, 1)]
        slow[unit] = [
            day
            for day, stream in enumerate(rows[unit], 1)
            if stream and _is_slow(known if known and day <= given else rest, unit, day, stream)
        ]
    return simulate(case, rows, slow)


def _is_slow(schedule: Schedule | None, unit: str, day: int, stream: str) -> bool:
    return schedule is not None and day in schedule.turned_down.get(unit, ()) and schedule[unit][day - 1] == stream


def kept_plan(case: Case, issued: Issued | None, rest: Schedule | None, seconds: float, stop: Event) -> Plan:
    """`played`, with the best choice found for the days and rates that the agreed plan leaves open."""
    plan = played(case, issued, rest)
    rates_known = issued is not None or not any(unit.turndown_percent for unit in case.units)
    days = covered_days(case)
    if rates_known and is_even(case) and (days == case.horizon or any(r.day <= days for r in plan.broken_rules)):
        return plan
    found = solve(pin_agreed(case), time_limit=seconds, start=plan.schedule, stop=stop).schedule
    return played(case, issued, found) if found else plan


def extra_costs(plan: Plan, issued: Issued) -> dict[CostKind, float] | None:
    """By kind, what a plan costs beyond the issue's own figures, on the same dates and with the same last night.

    None if the agreed plan has been lengthened by hand, to dates that the issue did not have.
    """
    days = covered_days(plan.case)
    if issued.elapsed + days > issued.plan.case.horizon:
        return None
    now = _real_costs(first_days(plan, days), 0)
    then = _real_costs(first_days(issued.plan, issued.elapsed + days), issued.elapsed)
    return {kind: now[kind] - then[kind] for kind in now}


def real_cost(plan: Plan) -> float:
    return fsum(_real_costs(plan, 0).values())


def _real_costs(plan: Plan, after: int) -> dict[CostKind, float]:
    """Of the days `after` one. The change cost and a margin's penalties only steer the solver: nobody pays them."""
    charges = [(row.kind, row.cost) for row in plan.charges if row.day > after]
    charges += [("targets", -miss.penalty) for miss in plan.misses if miss.day > after and is_margin_row(miss.target)]
    return {kind: fsum(cost for own, cost in charges if own == kind) for kind in COST_KINDS if kind != "replanning"}


def margin_used(plan: Plan) -> float:
    """The furthest that any tank goes into the working margin."""
    return max((miss.quantity for miss in plan.misses if is_margin_row(miss.target)), default=0)
