"""Rolling forward: the case as it stands after the first days of a plan have been worked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import fsum
from typing import Any

from scheduler.model.case import DATED_LISTS, Agreed, Case, LastRun, Tank, Unit, Upliftment, day_fields
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.fields import Field
from scheduler.model.limits import MAX_DAY
from scheduler.model.plan import Plan
from scheduler.model.routes import limits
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
    rows = {table.name: _shifted(table, table.value(case), days) for table in DATED_LISTS}
    rows["upliftments"] = [*still_waiting(plan, days), *rows["upliftments"]]
    return replace(
        case,
        horizon=case.horizon - days if keep_end else case.horizon,
        start_date=case.date_of(days + 1),
        streams=streams,
        units=[replace(unit, last_run=_last_run(unit, plan.schedule[unit.name][:days])) for unit in case.units],
        agreed=case.agreed and Agreed(case.agreed.change_cost, _days_after(case.agreed.schedule, days)),
        **rows,
    )


def rest_of(plan: Plan, days: int) -> Schedule:
    """The plan's days after the first `days`: where to start solving the rolled case."""
    slow = {unit: [day - days for day in row if day > days] for unit, row in plan.schedule.turned_down.items()}
    return Schedule(_days_after(plan.schedule, days), slow)


def still_waiting(plan: Plan, days: int) -> list[Upliftment]:
    """What is left of each upliftment that waits beyond the first `days`, as due on the new day 1, in its turn."""
    case = plan.case
    rows = [r for r in case.upliftments if r.quantity and r.day <= days < min(r.until or r.day, case.horizon)]
    rows.sort(key=lambda row: (row.day, case.stream_names.index(row.stream)))  # the order of the plan's liftings
    left = [round(dict(row.waiting).get(days, 0), 6) for row in plan.liftings if row.day <= days < row.last_day]
    return [
        replace(row, day=1, quantity=quantity, until=row.until and row.until - days)
        for row, quantity in zip(rows, left, strict=True)
        if quantity
    ]


def cost_of_first(plan: Plan, days: int) -> float:
    return round(fsum(charge.cost for charge in plan.charges if charge.day <= days), 6)


def _restocked(tank: Tank, stock: float) -> Tank:
    """To the gram, which is also how far a tank may pass its limits. A dip may still lie outside the stored ones."""
    heel, capacity = limits(tank)
    return replace(tank, stock=min(max(round(stock, 6), heel), capacity))


def _days_after(schedule: Mapping[str, Sequence[str | None]], days: int) -> dict[str, Sequence[str | None]]:
    return {unit: row[days:] for unit, row in schedule.items()}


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
    """The rows that have days left, with those days counted from the new start. An open end stays open.

    An upliftment that has opened is left to `still_waiting`.
    """
    fields = day_fields(table)
    end = fields[0 if table.record is Upliftment else -1]
    return [
        replace(row, **{field.name: max(1, day - days) for field in fields if (day := field.value(row))})
        for row in rows
        if end.value(row) is None or end.value(row) > days
    ]
