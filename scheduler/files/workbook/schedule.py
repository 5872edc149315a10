"""The Schedule sheet read back: a row for each day, and a column for each unit."""

from scheduler.files.sheets.sheet import Cell, Sheet, as_text
from scheduler.files.sheets.words import fold, match_name
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, suggest
from scheduler.model.schedule import Schedule

_NO_STREAM = ("idle", "shutdown")


def read_schedule(sheet: Sheet, case: Case) -> Schedule:
    """Raises CaseError if the sheet does not fit the case."""
    top = next((number for number, row in sheet.rows.items() if fold(as_text(row.get(1))) == "day"), None)
    if top is None:
        raise CaseError([Problem(sheet.place, 'column A has no heading "Day". Put it back.')])
    # The units stand last, and so one that is named "Day" or "Date" takes the later column.
    positions = {match_name(as_text(text), case.unit_names): place for place, text in sheet.rows[top].items()}
    numbered = [(as_text(row.get(1)), number) for number, row in sheet.rows.items() if number > top]
    rows = dict(numbered)
    days = [str(day) for day in range(1, case.horizon + 1)]
    problems = [
        Problem(sheet.place, f"{unit} has no column. Add it.") for unit in case.unit_names if unit not in positions
    ]
    if sorted(day for day, _ in numbered if day.isdecimal()) != sorted(days):
        problems.append(Problem(sheet.place, f"its days are not 1 to {case.horizon}. Give one row for each."))
    if problems:
        raise CaseError(problems)

    def stream(unit: str, row: int) -> str | None:
        cell = Cell(sheet, row, positions[unit], sheet.rows[row].get(positions[unit]), unit)
        name = match_name(cell.text, case.stream_names)
        if name is None and fold(cell.text).strip("()") not in ("", *_NO_STREAM):
            remedy = suggest(cell.text, case.stream_names)
            problems.append(Problem(cell.place, f"{cell.quoted} is not a stream of this case. {remedy}"))
        return name

    schedule = Schedule({unit: [stream(unit, rows[day]) for day in days] for unit in case.unit_names})
    if problems:
        raise CaseError(problems)
    return schedule
