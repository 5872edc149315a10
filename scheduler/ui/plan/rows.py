"""The Plan page's input tables as rows, and the cases that edited rows describe."""

from scheduler.editing.tables import Cell, with_dated_rows
from scheduler.model.case import Case
from scheduler.model.errors import Problem
from scheduler.ui.draft import Rows


def stock_rows(case: Case) -> Rows:
    return [
        {"stream": stream.name} | {f"level {level}": tank.stock for level, tank in enumerate(stream.tanks)}
        for stream in case.streams
    ]


def with_stocks(case: Case, rows: Rows) -> Case:
    data = case.to_dict()
    for stream, row in zip(data["streams"], rows, strict=True):
        for level, tank in enumerate(stream["tanks"]):
            tank["stock"] = row[f"level {level}"]
    return Case.from_dict(data)


def stock_cell(problem: Problem) -> Cell:
    match problem.path:
        case ("streams", int(row), "tanks", level, "stock"):
            return row, f"level {level}"
    return None


def upliftment_rows(case: Case) -> Rows:
    """The "day" column holds dates if the case has a start date."""
    return [
        {"day": case.date_of(row.day) or row.day, "stream": row.stream, "quantity": row.quantity}
        for row in case.upliftments
    ]


def with_upliftments(case: Case, rows: Rows) -> Case:
    return with_dated_rows(case, "upliftments", rows, ("day",), "Upliftment")


def listed_cell(problem: Problem) -> Cell:
    """The cell of a fault in a table that is one of the case's lists, row for row."""
    match problem.path:
        case (_, int(row), str(column)):
            return row, column
    return None


def last_run_rows(case: Case) -> Rows:
    return [
        {"unit": unit.name, "stream": last.stream if last else None, "days": last.days if last else None}
        for unit in case.units
        for last in [unit.last_run]
    ]


def with_last_runs(case: Case, rows: Rows) -> Case:
    """A unit whose stream is empty has no last run, unless days alone have just been typed for it."""
    data = case.to_dict()
    for unit, row in zip(data["units"], rows, strict=True):
        cleared = row["stream"] is None and (row["days"] is None or "last_run" in unit)
        unit["last_run"] = None if cleared else {"stream": row["stream"], "days": row["days"]}
    return Case.from_dict(data)


def last_run_cell(problem: Problem) -> Cell:
    match problem.path:
        case ("units", int(row), "last_run", str(column)):
            return row, column
    return None


def idle_word(case: Case) -> str:
    """What stands for idling in a list of streams, one of which may itself be called "Idle"."""
    word = "Idle"
    while word in case.stream_names:
        word = f"({word})"
    return word


def pin_rows(case: Case) -> Rows:
    return [
        {"unit": pin.unit, "stream": pin.stream or idle_word(case), "from": pin.first_day, "to": pin.last_day}
        for pin in case.pins
    ]


def with_pins(case: Case, rows: Rows) -> Case:
    idle = idle_word(case)  # an empty cell must not pass for idle, so it becomes a name that no stream can have
    pins = [row | {"stream": None if row["stream"] == idle else row["stream"] or ""} for row in rows]
    return Case.from_dict(case.to_dict() | {"pins": pins})
