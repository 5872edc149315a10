"""The Today page's grids: the dips, what the units ran, and what became of the upliftments that were due."""

from dataclasses import replace
from typing import Any

from scheduler.analysis.morning import STATUSES, Cargo, Morning, corrected, rest_of
from scheduler.analysis.morning_words import cargo_name
from scheduler.charts.labels import stage_label
from scheduler.grids.grid import Grid, GridColumn, Row, Spot, Written, own_streams, word_for_none
from scheduler.model.case import Case, Stream, Upliftment, routes
from scheduler.model.errors import CaseError, Problem
from scheduler.model.limits import MAX_QUANTITY
from scheduler.model.schedule import Schedule
from scheduler.model.words import days_text

_LONG = 36  # characters


def dips(case: Case, morning: Morning) -> Grid:
    """A tank that is left empty opens at what is expected of it."""
    places, measured = list(morning.planned), morning.dips
    rows: list[Row] = []
    for i, level in places:
        planned, difference = morning.against_plan((i, level))
        rows.append(
            {
                "tank": tank_label(case, case.streams[i], level),
                "planned": planned,
                "dip": measured.get((i, level)),
                "difference": difference if difference or (i, level) in measured else None,
            }
        )

    def write(edited: list[Row]) -> Written:
        typed = {at: row["dip"] for at, row in zip(places, edited, strict=True) if row["dip"] is not None}
        new = replace(morning, dips=typed)
        return corrected(case, morning, new), new

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("streams", int(stream), "tanks", int(level), _):
                return places.index((stream, level)), "dip"
        return None

    columns = [
        GridColumn("tank", "Tank", "label"),
        GridColumn("planned", "Planned", derived=True, hint="From the last morning's stocks and the issued plan"),
        GridColumn("dip", "Dip", measure="t"),
        GridColumn("difference", "Difference", derived=True),
    ]
    return Grid(case, "Dips", columns, rows, write, locate, importable=True)


def tank_label(case: Case, stream: Stream, level: int) -> str:
    """With the short names of its units, and then of its stream, if it is long."""
    stage = routes(case).stage(stream.name, level)
    brief = stage_label(case, stage, 0)
    labels = [f"{stream.name}, {stage.name}", f"{stream.name}, {brief}"]
    return next((label for label in labels if len(label) <= _LONG), f"{stream.short_name or stream.name}, {brief}")


def ran(case: Case, morning: Morning) -> Grid:
    """Units down and the days that have passed across. The last column is a shutdown that starts this morning."""
    stopped, days = word_for_none(case, "stopped"), [str(day) for day in range(1, morning.days + 1)]
    rows: list[Row] = [
        {"unit": unit}
        | {day: stream or stopped for day, stream in zip(days, morning.ran[unit], strict=True)}
        | {"down": max((r.last_day for r in case.shutdowns if (r.unit, r.first_day) == (unit, 1)), default=None)}
        for unit in case.unit_names
    ]
    streams = GridColumn("", "", "stream", choices=[*case.stream_names, stopped])
    able = {unit: own_streams(case, streams, unit) for unit in case.unit_names}

    def write(edited: list[Row]) -> Written:
        faults = [
            Problem(row["unit"], f"choose one of its own streams, or {stopped}.", (number, day))
            for number, (was, row) in enumerate(zip(rows, edited, strict=True))
            for day in days
            if row[day] not in (was[day], *able[row["unit"]])
        ]
        if faults:
            raise CaseError(faults)
        worked = {row["unit"]: [None if row[day] == stopped else row[day] for day in days] for row in edited}
        down = {row["unit"]: row["down"] for was, row in zip(rows, edited, strict=True) if row["down"] != was["down"]}
        new = replace(morning, ran=Schedule(worked), down={**morning.down, **down})
        # A stop that is typed again takes effect again, since the case's own shutdowns may have been edited.
        old = replace(morning, down={unit: day for unit, day in morning.down.items() if unit not in down})
        return corrected(case, old, new), new

    columns = [
        GridColumn("unit", "Unit", "label"),
        *(replace(streams, key=day, heading=_ran_on(morning, int(day)), narrowed=("unit", able)) for day in days),
        GridColumn("down", "Down until", "day", hint="The last day of a stop that goes on", if_empty="available"),
    ]
    return Grid(case, "What ran", columns, rows, write, _own_spot)


def _ran_on(morning: Morning, day: int) -> str:
    """Day numbers start again each morning, so without dates they would mislead."""
    case, ago = morning.before.case, morning.days + 1 - day
    return (
        f"Ran on {days_text(case, day)}" if case.start_date else "Ran yesterday" if ago == 1 else f"Ran {ago} days ago"
    )


def cargoes(case: Case, morning: Morning) -> Grid:
    rows: list[Row] = [
        {"name": cargo_name(morning.before.case, row), "due": row.quantity} | _cells(cargo)
        for (row, _), cargo in zip(morning.due, morning.cargoes, strict=True)
    ]

    def write(edited: list[Row]) -> Written:
        marked = [
            _cargo(due, morning.days, was, row, number)
            for number, ((due, _), was, row) in enumerate(zip(morning.due, morning.cargoes, edited, strict=True))
        ]
        new = replace(morning, cargoes=tuple(marked))
        return corrected(case, morning, new), new

    columns = [
        GridColumn("name", "Upliftment", "label"),
        GridColumn("due", "Due", derived=True),
        GridColumn("status", "What happened", "choice", choices=STATUSES),
        GridColumn("lifted", "Lifted", measure="t"),
        GridColumn("rest_day", "Rest due on", "day", hint="Empty it if the rest will not be lifted", if_empty="none"),
        GridColumn("rest_until", "Until", "day", hint="The last day that the rest waits", if_empty="no wait"),
    ]
    return Grid(case, "Upliftments due", columns, rows, write, _own_spot)


def _cells(cargo: Cargo) -> Row:
    first, until = (cargo.rest.day, cargo.rest.until) if cargo.rest else (None, None)
    return {"status": cargo.status, "lifted": cargo.lifted, "rest_day": first, "rest_until": until}


def _cargo(due: Upliftment, days: int, was: Cargo, row: Row, number: int) -> Cargo:
    """One cell is enough: a status brings its figures, and a figure brings its status."""

    def refuse(column: str, message: str) -> CaseError:
        return CaseError([Problem("", message, (number, column))])

    typed: dict[str, Any] = {key: row[key] for key, value in _cells(was).items() if row[key] != value}
    lifted, status = row["lifted"] or 0, row["status"]
    if not typed:
        return was
    if status is None:
        raise refuse("status", "")
    if not 0 <= lifted <= MAX_QUANTITY:
        raise refuse("lifted", f"enter a quantity from 0 to {MAX_QUANTITY:,}.")
    if "status" not in typed and "lifted" in typed:
        status = "Lifted" if lifted >= due.quantity else "Partly lifted" if lifted else "Still waiting"
    elif "status" in typed and status != "Partly lifted":
        lifted = (lifted if typed.get("lifted") else due.quantity) if status == "Lifted" else 0
    if status == "Partly lifted" and not 0 < lifted < due.quantity:
        raise refuse("lifted", "enter how much was lifted. It must be less than was due.")
    if status in ("Lifted", "Cancelled"):
        if typed.get("rest_day") or typed.get("rest_until"):
            raise refuse("status", "nothing is left to lift. Choose Partly lifted or Still waiting first.")
        return Cargo(status, lifted)
    first, until, rest = row["rest_day"], row["rest_until"], rest_of(due, lifted, days)
    if was.rest is None and "rest_day" not in typed and (status != was.status or until):
        first, until = rest.day, until or rest.until
    if first is None:
        return Cargo(status if lifted else "Cancelled", lifted)
    if until and until < first and "rest_until" in typed:
        raise refuse("rest_until", "this is before the day on which the rest is due. Enter a later day.")
    rest = was.rest if was.rest and lifted == was.lifted else rest
    return Cargo(status, lifted, replace(rest, day=first, until=until if until and until > first else None))


def _own_spot(problem: Problem) -> Spot | None:
    match problem.path:
        case (int(row), str(column)):
            return row, column
    return None
