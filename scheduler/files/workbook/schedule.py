"""The Schedule and Agreed plan sheets read back: a row for each day, and a column for each unit."""

import re
from collections.abc import Sequence
from typing import Any

from scheduler.files.cells.sheet import Cell, Sheet, as_text
from scheduler.files.sheets.columns import DATE, DAY
from scheduler.files.sheets.reader import UNREAD, Entry, Reader
from scheduler.files.sheets.words import fold, match_name, squeeze
from scheduler.files.tables import SLOWDOWN, TURNED_DOWN
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.schedule import Schedule

_NO_STREAM = ("idle", "shutdown")
_MARKED = re.compile(rf"(.*?)\s*\(+(?:(turn(?:ed)?[ -]?down)|{SLOWDOWN})\)+", re.IGNORECASE)


def read_schedule(sheet: Sheet, case: Case) -> Schedule:
    """Raises CaseError if the sheet does not fit the case."""
    if (top := _top(sheet, [DAY.title])) is None:
        raise CaseError([Problem(sheet.place, 'column A has no heading "Day". Put it back.')])
    positions = _positions(sheet, top, case.unit_names)
    numbered = [(as_text(row.get(1)), number) for number, row in sheet.rows.items() if number > top]
    rows = dict(numbered)
    days = range(1, case.horizon + 1)
    problems = [
        Problem(sheet.place, f"{unit} has no column. Add it.") for unit in case.unit_names if unit not in positions
    ]
    if sorted(day for day, _ in numbered if day.isdecimal()) != sorted(map(str, days)):
        problems.append(Problem(sheet.place, f"its days are not 1 to {case.horizon}. Give one row for each."))
    if problems:
        raise CaseError(problems)
    streams, slow = ({unit: list[Any]() for unit in case.unit_names} for _ in range(2))
    for unit in case.unit_names:
        for day in days:
            cell = _cell(sheet, rows[str(day)], positions[unit], unit)
            stream, turned_down = _doing(cell, case.stream_names)
            if stream is UNREAD:
                problems.append(Problem(cell.place, _unknown(cell, case.stream_names)))
            streams[unit].append(stream)
            slow[unit] += [day] * turned_down
    if problems:
        raise CaseError(problems)
    return Schedule(streams, slow)


def read_agreed(reader: Reader, sheet: Sheet, streams: Sequence[str], units: Sequence[str]) -> dict[str, list[Entry]]:
    """Each unit's days, as far as its column is filled. Cells copied from the Schedule sheet will do."""
    if (top := _top(sheet, [DAY.title, DATE.title])) is None:
        reader.fault(sheet.place, 'column A has no heading "Day" or "Date". Put it back.')
        return {}
    positions, headings = _positions(sheet, top, units), sheet.rows[top]
    for place, text in ((place, as_text(value)) for place, value in headings.items()):
        if place > 1 and place not in positions.values() and not re.fullmatch(r"date|(note|remark)s?", squeeze(text)):
            twice = match_name(text, units) is not None
            fault = "has two columns. Delete one." if twice else f"is not a unit of this case. {suggest(text, units)}"
            reader.fault(_cell(sheet, top, place, ""), f"{show(text)} {fault}")
    under = (_cell(sheet, row, place, "") for row in sheet.rows if row > top for place in sheet.rows[row])
    if stray := next((cell for cell in under if cell.column not in headings and match_name(cell.text, streams)), None):
        reader.fault(stray, f"{stray.quoted} stands under no heading. Put its unit's name above it.")
    rows, before = list[int](), len(reader.faults)
    for row in (row for row in sheet.rows if row > top and not sheet.rows[row].keys().isdisjoint(positions.values())):
        day = reader.in_time(reader.day(_cell(sheet, row, 1, as_text(headings[1]))))
        if day.read and day.value != len(rows) + 1 and not reader.faults[before:]:
            fault = f"{day.cell.quoted} is day {day.value}, where day {len(rows) + 1} is due"
            reader.fault(day.cell, f"{fault}. List each day once, in order, from day 1.")
            return {}
        rows.append(row)
    told: dict[str, list[Entry]] = {unit: [] for unit in positions}
    for unit, place in positions.items():
        last = max((row for row in rows if place in sheet.rows[row]), default=0)
        for cell in (_cell(sheet, row, place, unit) for row in rows if row <= last):
            told[unit].append(Entry(_doing(cell, streams)[0], cell))
            if cell.value is None:
                reader.fault(cell, "the cell is empty, and later days are not. Enter a stream, or (idle).")
            elif not told[unit][-1].read:
                reader.fault(cell, _unknown(cell, streams))
    return {unit: days for unit, days in told.items() if days}


def _top(sheet: Sheet, corners: Sequence[str]) -> int | None:
    return next((number for number, row in sheet.rows.items() if match_name(as_text(row.get(1)), corners)), None)


def _positions(sheet: Sheet, top: int, units: Sequence[str]) -> dict[str, int]:
    """The units stand last, and so one that is named "Date" takes the later column."""
    headings = ((match_name(as_text(text), units), place) for place, text in sheet.rows[top].items() if place > 1)
    return {unit: place for unit, place in headings if unit}


def _cell(sheet: Sheet, row: int, place: int, heading: str) -> Cell:
    return Cell(sheet, row, place, sheet.rows[row].get(place), heading)


def _doing(cell: Cell, streams: Sequence[str]) -> tuple[str | None, bool]:
    """The stream, or None, or UNREAD; and whether the unit is turned down."""
    marked = None if match_name(cell.text, streams) else _MARKED.fullmatch(cell.text[:200])
    text = marked[1] if marked else cell.text
    nothing = fold(text).strip("()") in _NO_STREAM or not fold(cell.text)
    return match_name(text, streams) or (None if nothing else UNREAD), bool(marked and marked[2])


def _unknown(cell: Cell, streams: Sequence[str]) -> str:
    hint = f' A slow day is written "{streams[0]} ({TURNED_DOWN})".' if "down" in fold(cell.text) else ""
    return f"{cell.quoted} is not a stream of this case. {suggest(cell.text, streams)}{hint}"
