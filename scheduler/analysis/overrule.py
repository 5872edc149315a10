"""The planner's hand on the schedule: edits of runs, and pins that the optimiser must keep.

An edit returns a schedule that fits the case but may break its rules: `simulate` gives its cost and each break.
Days count from 1 and are inclusive. A stream of None is idle. A pin leaves the rate free.
Bad arguments raise CaseError.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby

from scheduler.model.case import Case, Pin, routes
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.schedule import Schedule, check_fit
from scheduler.model.words import days_text, listed, window_text


def change_run(
    case: Case, schedule: Schedule, unit: str, first_day: int, last_day: int, stream: str | None
) -> Schedule:
    """The schedule with `stream` on those days. Shutdown days stay empty, and a day that changes is at full rate."""
    check_fit(case, schedule)
    _check(case, unit, first_day, last_day, stream)
    row = list(schedule[unit])
    for day in working_days(case, unit, first_day, last_day):
        row[day - 1] = stream
    slow = [day for day in schedule.turned_down.get(unit, ()) if row[day - 1] == schedule[unit][day - 1]]
    return Schedule({**schedule, unit: row}, {**schedule.turned_down, unit: slow})


def turn_down(schedule: Schedule, unit: str, days: Iterable[int]) -> Schedule:
    """The schedule with the unit turned down on just those days, as far as it runs on them."""
    return Schedule(schedule, {**schedule.turned_down, unit: [day for day in days if schedule[unit][day - 1]]})


def move_boundary(case: Case, schedule: Schedule, unit: str, day: int, new_day: int) -> Schedule:
    """Make the run that starts on `day` start on `new_day`; the run that grows takes over whatever it passes.

    `new_day` is held within 1 and the day after the horizon, at which the later run is gone.
    """
    check_fit(case, schedule)
    _check(case, unit, day, day, None)
    row, new_day = schedule[unit], min(max(new_day, 1), case.horizon + 1)
    place = f"{unit}, {days_text(case, day)}"
    if len(working_days(case, unit, max(day - 1, 1), day)) == 1 < day:
        raise CaseError([Problem(place, "this is the edge of a shutdown. Change the shutdown's days instead.")])
    if day == 1 or row[day - 2] == row[day - 1]:
        raise CaseError([Problem(place, "no run gives way to another here. Choose the first day of a later run.")])
    if new_day == day:
        return schedule
    if new_day < day:
        return change_run(case, schedule, unit, new_day, day - 1, row[day - 1])
    return change_run(case, schedule, unit, day, new_day - 1, row[day - 2])


def pin(case: Case, unit: str, first_day: int, last_day: int, stream: str | None) -> Case:
    """The case with those days pinned. Earlier pins give way, and shutdown days are left out."""
    _check(case, unit, first_day, last_day, stream)
    days: dict[int, str | None] = dict.fromkeys(working_days(case, unit, first_day, last_day), stream)
    return _repinned(case, {unit: days})


def unpin(case: Case, unit: str, first_day: int, last_day: int) -> Case:
    """The case with those days free. A pin that reaches beyond them keeps its other days."""
    _check(case, unit, first_day, last_day, None)
    kept: list[Pin] = []
    for row in case.pins:
        if row.unit != unit or row.last_day < first_day or row.first_day > last_day:
            kept.append(row)
            continue
        if row.first_day < first_day:
            kept.append(replace(row, last_day=first_day - 1))
        if row.last_day > last_day:
            kept.append(replace(row, first_day=last_day + 1))
    return replace(case, pins=kept)


def freeze(case: Case, schedule: Schedule, days: int) -> Case:
    """The case with every unit pinned to the schedule for its first `days` days."""
    check_fit(case, schedule)
    if not 0 <= days <= case.horizon:
        raise CaseError([Problem("Days to freeze", f"{show(days)} is out of range. Enter 0 to {case.horizon}.")])
    first = {unit: {day: row[day - 1] for day in working_days(case, unit, 1, days)} for unit, row in schedule.items()}
    return _repinned(case, first)


def pin_agreed(case: Case) -> Case:
    """The case with every day of its agreed plan pinned."""
    told = case.agreed.schedule if case.agreed else {}
    return _repinned(case, {unit: _agreed_days(case, unit, 1, case.horizon) for unit in told})


def pin_agreed_days(case: Case, unit: str, first_day: int, last_day: int) -> Case:
    """The case with those days pinned as the agreed plan has them."""
    return _repinned(case, {unit: _agreed_days(case, unit, first_day, last_day)})


def _agreed_days(case: Case, unit: str, first_day: int, last_day: int) -> dict[int, str | None]:
    row = case.agreed.schedule.get(unit, ()) if case.agreed else ()
    return {day: row[day - 1] for day in working_days(case, unit, first_day, min(last_day, len(row)))}


def pin_changes(case: Case, before: Schedule, after: Schedule) -> Case:
    """The case with every day on which `after` differs from `before` pinned as `after` has it."""
    check_fit(case, before)
    check_fit(case, after)
    days = {unit: working_days(case, unit, 1, case.horizon) for unit in after}
    changed = {u: {d: row[d - 1] for d in days[u] if row[d - 1] != before[u][d - 1]} for u, row in after.items()}
    return _repinned(case, changed)


def is_pinned(case: Case, unit: str, first_day: int, last_day: int) -> bool:
    """Whether every one of those days has a pin."""
    rows = [row for row in case.pins if row.unit == unit]
    return all(any(row.first_day <= day <= row.last_day for row in rows) for day in range(first_day, last_day + 1))


def working_days(case: Case, unit: str, first_day: int, last_day: int) -> list[int]:
    """Those days on which the unit is not shut down."""
    down = [row for row in case.shutdowns if row.unit == unit]
    return [d for d in range(first_day, last_day + 1) if not any(row.first_day <= d <= row.last_day for row in down)]


def _repinned(case: Case, wanted: Mapping[str, Mapping[int, str | None]]) -> Case:
    """Lay `wanted`, by unit and day, over the pins, and join neighbours that agree. Off-route days stay free."""
    pins: list[Pin] = []
    for unit in case.unit_names:
        rows, able = [row for row in case.pins if row.unit == unit], (None, *routes(case).streams_of(unit))
        if days := {day: stream for day, stream in wanted.get(unit, {}).items() if stream in able}:
            calendar = {day: row.stream for row in rows for day in range(row.first_day, row.last_day + 1)}
            rows = list(_as_pins(unit, calendar | days))
        pins += rows
    return replace(case, pins=pins)


def _as_pins(unit: str, calendar: Mapping[int, str | None]) -> Iterable[Pin]:
    for (_, stream), group in groupby(enumerate(sorted(calendar)), lambda item: (item[1] - item[0], calendar[item[1]])):
        span = [day for _, day in group]
        yield Pin(unit, span[0], span[-1], stream)


def _check(case: Case, unit: str, first_day: int, last_day: int, stream: str | None) -> None:
    problems = [
        Problem(place, f"{show(day)} is not a day of this plan. Enter a whole number from 1 to {case.horizon}.")
        for place, day in (("First day", first_day), ("Last day", last_day))
        if not isinstance(day, int) or not 1 <= day <= case.horizon
    ]
    if not problems and last_day < first_day:
        fault = f"{days_text(case, last_day)} is before the first day, {window_text(case, first_day)}"
        problems.append(Problem("Last day", f"{fault}. Swap the two."))
    if unit not in case.unit_names:
        problems.append(Problem("Unit", f"{show(unit)} is not a unit of this case. {suggest(unit, case.unit_names)}"))
    if stream is not None and stream not in case.stream_names:
        remedy = suggest(stream, case.stream_names)
        problems.append(Problem("Stream", f"{show(stream)} is not a stream of this case. {remedy}"))
    elif stream and unit in case.unit_names and stream not in (able := routes(case).streams_of(unit)):
        fault = f"the route of {stream} does not pass through {unit}"
        problems.append(Problem("Stream", f"{fault}. Choose {listed(able, 'or')}."))
    if problems:
        raise CaseError(problems)
