"""The text in a cell becomes a value through the reader that files use, or else a doubt for the planner to settle."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from scheduler.files.cells.sheet import Cell, Sheet
from scheduler.files.sheets.conventions import Conventions, DecimalMark, Order
from scheduler.files.sheets.dates import date_readings
from scheduler.files.sheets.numbers import number_readings
from scheduler.files.sheets.reader import Entry, Reader
from scheduler.files.sheets.words import TICKS, fold, match_name, unguarded
from scheduler.grids.grid import GridColumn
from scheduler.model.case import Case
from scheduler.model.errors import suggest
from scheduler.model.limits import MAX_DAY


@dataclass(frozen=True)
class Typed:
    """A cell's text, with the way that numbers and dates were shown where it was typed. None leaves that in doubt."""

    text: str
    decimal: DecimalMark | None = "point"
    dates: Order | None = None
    confirmed: bool = False
    """Whether the planner has said that an unusual value is meant."""
    wary_of: str = ""
    """Marks that the page also shows with another meaning, or not at all. Before three digits, they are queried."""


@dataclass(frozen=True)
class Doubt:
    reason: str
    offers: tuple[float | str, ...] = ()
    """What may have been meant: numbers, or dates in ISO form."""


def read_typed(case: Case, column: GridColumn, typed: Typed) -> Any:
    """The value, None for an empty cell, or a Doubt."""
    if not fold(typed.text):
        return None
    reader = Reader("", Conventions(typed.decimal, typed.dates))
    reader.start, reader.horizon, reader.unit = case.start_date, case.horizon, case.quantity_unit
    cell = Cell(Sheet(""), 1, 1, typed.text.strip())
    if column.kind == "number":
        return _number(reader, cell, column, typed)
    if column.kind == "day":
        return _day(reader, cell, typed)
    if column.kind == "tick":
        return TICKS.get(fold(cell.text), Doubt(f"{cell.quoted} is neither yes nor no. Press Space to tick."))
    if column.kind == "text":
        return unguarded(cell.text)
    if column.kind == "choice":
        chosen = match_name(cell.text, column.choices)
        return chosen or Doubt(f"{cell.quoted} is not one of the choices. {suggest(cell.text, column.choices)}")
    return _outcome(reader, reader.name(cell, column.choices, column.kind))


def _outcome(reader: Reader, entry: Entry) -> Any:
    return entry.value if entry.read else Doubt(reader.faults[0][1].message)


def _number(reader: Reader, cell: Cell, column: GridColumn, typed: Typed) -> float | Doubt:
    value = _outcome(reader, reader.number(cell, column.measure))
    meanings = [n for n in number_readings(cell.text, column.measure, reader.unit).values() if abs(n) < 1e15]
    wary = not (typed.confirmed or column.usual) and any(mark in cell.text for mark in typed.wary_of)
    if (wary and len(set(meanings)) > 1) or (meanings and isinstance(value, Doubt)):
        return _choice(cell, meanings, "numbers")
    if isinstance(value, Doubt):
        return value
    if column.usual and not typed.confirmed:
        least, most = column.usual
        if 0 < value <= least and "%" not in cell.text:
            return Doubt(f"{cell.quoted} is very low for a percentage. Which is meant?", (_shift(value, 2), value))
        if most < value <= 10 * most:
            return Doubt(f"{cell.quoted} is over {most}%. Which is meant?", (_shift(value, -1), value))
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _shift(value: float, places: int) -> float:
    return float(f"{value * 10**places:.15g}")


def _day(reader: Reader, cell: Cell, typed: Typed) -> int | Doubt:
    value, span = _outcome(reader, reader.in_time(reader.day(cell))), reader.span
    if span is None:
        dateless = isinstance(value, Doubt) and not date_readings(cell.text, (date(2004, 1, 1), date(2004, 12, 31)))
        return Doubt(f"{cell.quoted} is not a day. Enter a whole number; the first day is 1.") if dateless else value
    if cell.text.isdecimal() and isinstance(value, int) and value == int(cell.text) and 1 <= value <= MAX_DAY:
        when = date.fromordinal(span[0].toordinal() + value - 1)
        reason = f"{cell.quoted} could be a day of the plan or part of a date. Type the date, or take day {value}:"
        return value if when.day == value else Doubt(reason, (when.isoformat(),))
    readings = date_readings(cell.text, span)
    meant = readings.get(typed.dates) if typed.dates else None
    others = [when for when in readings.values() if when != meant and when >= span[0]]
    if meant is None:
        doubtful = isinstance(value, Doubt)
    else:  # a browser is often set up for another country than its user's, and dots nearly always mean day first
        likelier = not span[0] <= meant <= span[1] and any(when <= span[1] for when in others)
        doubtful = likelier or ("." in cell.text and typed.dates == "mdy")
    if not (doubtful and others):
        return value
    return _choice(cell, [when.isoformat() for when in readings.values() if when >= span[0]], "dates")


def _choice(cell: Cell, meanings: Iterable[float | str], things: str) -> Doubt:
    offers = tuple(dict.fromkeys(meanings))
    if len(offers) > 1:
        return Doubt(f"{cell.quoted} can be read in more than one way. Which is meant?", offers)
    return Doubt(f"{cell.quoted} is not written as this browser writes {things}. Type it again, or take this:", offers)
