"""Rolling forward: the case as it stands after the first days of a plan have been worked."""

from collections.abc import Sequence
from dataclasses import replace
from math import fsum
from typing import TypeVar

from scheduler.model.case import Arrival, Case, LastRun, Pin, Shutdown, Unit
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.limits import MAX_DAY
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule

_Span = TypeVar("_Span", Arrival, Shutdown, Pin)


def roll_forward(plan: Plan, days: int, *, keep_end: bool = False) -> Case:
    """The case that starts `days` days later, with the plan's stocks and set-ups and every dated row shifted.

    The horizon keeps its length, or with `keep_end` its last day. Raises CaseError if `days` is out of range, or if
    the plan breaks a rule in those days.
    """
    case = plan.case
    most = case.horizon - keep_end
    if not 1 <= days <= most:
        remedy = f"Enter 1 to {most}." if most else "Keep the horizon's length instead."
        raise CaseError([Problem("Days to roll forward", f"{show(days)} is out of range. {remedy}")])
    if broken := [rule for rule in plan.broken_rules if rule.day <= days]:
        raise CaseError([Problem("The plan breaks a rule", f"{broken[0].message} Mend the schedule, or solve again.")])
    streams = [
        replace(
            stream,
            tanks=[  # to the gram, which is also how far a tank may pass its limits
                replace(tank, stock=min(max(round(float(stock), 6), tank.heel), tank.capacity))
                for tank, stock in zip(stream.tanks, stocks, strict=True)
            ],
        )
        for stream, stocks in zip(case.streams, plan.levels[days], strict=True)
    ]
    return replace(
        case,
        horizon=case.horizon - days if keep_end else case.horizon,
        start_date=case.date_of(days + 1),
        streams=streams,
        units=[replace(unit, last_run=_last_run(unit, plan.schedule[unit.name][:days])) for unit in case.units],
        upliftments=[replace(row, day=row.day - days) for row in case.upliftments if row.day > days],
        arrivals=_shifted(case.arrivals, days),
        shutdowns=_shifted(case.shutdowns, days),
        pins=_shifted(case.pins, days),
    )


def rest_of(plan: Plan, days: int) -> Schedule:
    """The plan's days after the first `days`: where to start solving the rolled case."""
    return Schedule({unit: row[days:] for unit, row in plan.schedule.items()})


def cost_of_first(plan: Plan, days: int) -> float:
    return round(fsum(charge.cost for charge in plan.charges if charge.day <= days), 6)


def _last_run(unit: Unit, worked: Sequence[str | None]) -> LastRun | None:
    last = unit.last_run
    for stream in worked:
        if stream is None:
            # A shutdown cancels owed days, and resuming owes none: the run counts as having reached its minimum.
            last = last and replace(last, days=max(last.days, unit.min_run_of(last.stream)))
        else:
            last = LastRun(stream, min(last.days + 1, MAX_DAY) if last and last.stream == stream else 1)
    return last


def _shifted(rows: Sequence[_Span], days: int) -> list[_Span]:
    return [
        replace(row, first_day=max(1, row.first_day - days), last_day=row.last_day - days)
        for row in rows
        if row.last_day > days
    ]
