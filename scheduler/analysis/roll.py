"""Rolling forward: the case as it stands after the first days of a plan have been worked."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from numbers import Integral
from typing import Any

from scheduler.model.case import DATED_LISTS, Agreed, Case, LastRun, Tank, Unit, Upliftment, day_fields
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.fields import Field
from scheduler.model.limits import MAX_DAY
from scheduler.model.plan import Lifting, Plan
from scheduler.model.routes import limits
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate


def roll_forward(plan: Plan, days: int, *, keep_end: bool = False) -> Case:
    """The case that starts `days` days later, with the plan's stocks and set-ups and every dated row shifted.

    The horizon keeps its length, or with `keep_end` its last day. Raises CaseError if `days` is out of range, or if
    the plan breaks a rule in those days.
    """
    case = case_after(plan, days, keep_end=keep_end)
    if broken := [rule for rule in plan.broken_rules if rule.day <= days]:
        raise CaseError([Problem("The plan breaks a rule", f"{broken[0].message} Mend the schedule, or solve again.")])
    return case


def case_after(plan: Plan, days: int, *, keep_end: bool) -> Case:
    """`roll_forward` for any plan, valid or not. A tank that the plan takes past a limit opens at that limit."""
    case = plan.case
    most = case.horizon - keep_end
    if not isinstance(days, Integral) or not 1 <= days <= most:
        remedy = f"Enter a whole number from 1 to {most}." if most else "Keep the horizon's length instead."
        raise CaseError([Problem("Days to roll forward", f"{show(days)} is out of range. {remedy}")])
    closing = zip(case.streams, plan.levels[days].tolist(), strict=True)
    streams = [replace(stream, tanks=list(map(restocked, stream.tanks, stocks))) for stream, stocks in closing]
    rows = {table.name: _shifted(table, table.value(case), days) for table in DATED_LISTS}
    rows["upliftments"] = [*still_waiting(plan, days), *rows["upliftments"]]
    return replace(
        case,
        horizon=case.horizon - days if keep_end else case.horizon,
        start_date=case.date_of(days + 1),
        streams=streams,
        units=[replace(unit, last_run=last_run_after(unit, plan.schedule[unit.name][:days])) for unit in case.units],
        agreed=case.agreed and Agreed(case.agreed.change_cost, part_of(Schedule(case.agreed.schedule), days)),
        **rows,
    )


def part_of(schedule: Schedule, after: int, days: int | None = None) -> Schedule:
    """A schedule without its first `after` days, and with at most `days` of the rest."""
    end = after + (MAX_DAY if days is None else days)
    slow = {unit: [day - after for day in row if after < day <= end] for unit, row in schedule.turned_down.items()}
    return Schedule({unit: row[after:end] for unit, row in schedule.items()}, slow)


def first_days(plan: Plan, days: int) -> Plan:
    """The plan as it would be if the horizon ended after `days`."""
    if days >= plan.case.horizon:
        return plan
    return simulate(replace(plan.case, horizon=days), part_of(plan.schedule, 0, days))


def on_shared_dates(plans: Sequence[Plan]) -> list[Plan] | None:
    """Each plan cut down to the dates that all of them cover. None if one has no dates, or they share none."""
    starts: list[date] = [plan.case.start_date for plan in plans if plan.case.start_date]
    if len(starts) < len(plans):
        return None
    skipped = [(max(starts) - start).days for start in starts]
    shared = min(plan.case.horizon - days for plan, days in zip(plans, skipped, strict=True))

    def cut(plan: Plan, days: int) -> Plan:
        rest = simulate(case_after(plan, days, keep_end=True), part_of(plan.schedule, days)) if days else plan
        return first_days(rest, shared)

    return list(map(cut, plans, skipped)) if shared > 0 else None


def due_within(plan: Plan, days: int) -> list[tuple[Upliftment, Lifting]]:
    """Each upliftment that opens in the first `days`, in its turn, with what the plan does about that row alone."""
    rows = plan.case.upliftments
    apart = replace(plan.case, upliftments=[replace(row, name=str(number)) for number, row in enumerate(rows)])
    return [(rows[int(row.name or 0)], row) for row in simulate(apart, plan.schedule).liftings if row.day <= days]


def still_waiting(plan: Plan, days: int) -> list[Upliftment]:
    """What is left of each upliftment that waits beyond the first `days`, as due on the new day 1, in its turn."""
    return [
        replace(row, day=1, quantity=left, until=row.until and row.until - days)
        for row, lifting in due_within(plan, days)
        if (left := round(dict(lifting.waiting).get(days, 0), 6))
    ]


def restocked(tank: Tank, stock: float) -> Tank:
    """To the gram, which is also how far a tank may pass its limits. A dip may still lie outside the stored ones."""
    heel, capacity = limits(tank)
    return replace(tank, stock=min(max(round(stock, 6), heel), capacity))


def last_run_after(unit: Unit, worked: Sequence[str | None]) -> LastRun | None:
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
