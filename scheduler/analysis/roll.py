"""Rolling forward: the case as it stands after the first days of a plan have been worked."""

from collections.abc import Sequence
from dataclasses import replace
from math import fsum
from typing import Any

from scheduler.model.case import DATED_LISTS, Case, LastRun, Tank, Unit, day_fields
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.fields import Field
from scheduler.model.limits import MAX_DAY
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule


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
    closing = zip(case.streams, plan.levels[days].tolist(), strict=True)
    streams = [replace(stream, tanks=list(map(_restocked, stream.tanks, stocks))) for stream, stocks in closing]
    return replace(
        case,
        horizon=case.horizon - days if keep_end else case.horizon,
        start_date=case.date_of(days + 1),
        streams=streams,
        units=[replace(unit, last_run=_last_run(unit, plan.schedule[unit.name][:days])) for unit in case.units],
        **{table.name: _shifted(table, table.value(case), days) for table in DATED_LISTS},
    )


def rest_of(plan: Plan, days: int) -> Schedule:
    """The plan's days after the first `days`: where to start solving the rolled case."""
    return Schedule({unit: row[days:] for unit, row in plan.schedule.items()})


def cost_of_first(plan: Plan, days: int) -> float:
    return round(fsum(charge.cost for charge in plan.charges if charge.day <= days), 6)


def _restocked(tank: Tank, stock: float) -> Tank:
    """To the gram, which is also how far a tank may pass its limits."""
    return replace(tank, stock=min(max(round(stock, 6), tank.heel), tank.capacity))


def _last_run(unit: Unit, worked: Sequence[str | None]) -> LastRun | None:
    last = unit.last_run
    for stream in worked:
        if stream is None:
            # A shutdown cancels owed days, and resuming owes none: the run counts as having reached its minimum.
            last = last and replace(last, days=max(last.days, unit.min_run_of(last.stream)))
        else:
            last = LastRun(stream, min(last.days + 1, MAX_DAY) if last and last.stream == stream else 1)
    return last


def _shifted(table: Field, rows: Sequence[Any], days: int) -> Any:
    """The rows that have days left, with those days counted from the new start."""
    moved = [(row, {field.name: field.value(row) - days for field in day_fields(table)}) for row in rows]
    return [
        replace(row, **{k: max(1, day) for k, day in ends.items()}) for row, ends in moved if max(ends.values()) > 0
    ]
