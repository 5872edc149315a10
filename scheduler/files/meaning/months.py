"""Day numbers on a sheet that names a month: are they days of the plan, or of that month?"""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from scheduler.files.cells.sheet import Cell
from scheduler.files.meaning.mentions import without_names
from scheduler.files.sheets.asking import Asker
from scheduler.files.sheets.dates import dates_in, months_in, undated
from scheduler.files.sheets.questions import Choice
from scheduler.files.sheets.reader import UNREAD, Entry, Reader, plain_number
from scheduler.files.sheets.vocabulary import MONTH, is_clerical
from scheduler.files.sheets.words import fold
from scheduler.files.table.header import Header
from scheduler.files.table.rows import Rows
from scheduler.model.errors import show

_PLAN, _MONTH = (
    Choice("plan", "Days of the plan, from day 1"),
    Choice("month", "Days of the month that the sheet names"),
)
# A word before a year may be a month in another language. Numbers under "Week" are no days at all.
_STRANGE = re.compile(
    r"\b(?!(plan|liftings|upliftments|program(me)?|schedule|budget|for|year)\b)[^\W\d]{3,}\.? 20\d\d\b|"
    r"^(weeks?|wk|kw)$|\b(next|last) month"
)


class Months:
    def __init__(
        self, reader: Reader, ask: Asker, header: Header, rows: Rows, prose: Sequence[Cell], column: int | None
    ) -> None:
        self._reader, self._ask, self._header, self._rows, self._column = reader, ask, header, rows, column
        self._names = [name for names in reader.names.values() for name in names]
        self._prose = {cell.row: cell for cell in reversed(prose)}
        self._titles = [cell for cell in prose if cell.row <= header.row]
        self._titles += [Cell(header.sheet, header.row, 1, header.sheet.title)] if header.sheet.title else []
        self._found: dict[str, list[date | None]] = {}

    def day(self, cell: Cell) -> Entry:
        """A day of the plan, from a number or a date."""
        reader, number = self._reader, plain_number(cell)
        if number is None or number not in range(1, 32) or (reader.span is None and self._column is None):
            return reader.day(cell)
        source, firsts = self._months(cell)
        if source is None or firsts == {reader.start}:
            return reader.day(cell)
        first = next(iter(firsts)) if len(firsts) == 1 else None
        doubt = (
            f"beside {show(source.text)}, the days may be days of the month, rather than of the plan. Which are they?"
        )
        choices = [_PLAN, _MONTH] if first else [_PLAN]
        doubt += "" if first else " If they are not the plan's, give whole dates."
        subject = "column" if source.column == self._column and source.row > self._header.row else undated(source.text)
        answer = self._ask("month", subject, source, "The day numbers are", doubt, choices)
        if answer == _MONTH.word:
            when = first + timedelta(number - 1) if first else None
            if not (when and first and when.month == first.month):
                return reader.refuse(cell, f"{cell.quoted} is not a day of {show(source.text)}. Give a whole date.")
            return Entry(reader.dated_day(Cell(cell.sheet, cell.row, cell.column, when, cell.heading)).value, cell)
        return reader.day(cell) if answer else Entry(UNREAD, cell)

    def _months(self, cell: Cell) -> tuple[Cell | None, set[date | None]]:
        """The nearest text that names a month, and the first day of each that it names. None is one that is unknown."""
        header = self._header
        if self._column is not None and cell.row > header.row:
            above = (
                header.cell(row, self._column) for row in range(cell.row, header.row, -1) if row in header.sheet.rows
            )
            given = next((found for found in above if found.text), header.heading(self._column))
            return given, set(self._named(given.text, numbered=bool(MONTH.fullmatch(fold(given.heading))))) or {None}
        section = [self._prose[row] for row in self._rows.sections.get(cell.row, ())]
        caption = [header.captions[cell.column]] if cell.row == header.row and cell.column in header.captions else []
        for group in (caption, section, [header.heading(cell.column), *self._titles]):
            if named := [(source, first) for source in group for first in self._named(source.text)]:
                odd = next((source for source, first in named if first != self._reader.start), named[0][0])
                return odd, {first for _, first in named}
        return None, set()

    def _named(self, text: str, *, numbered: bool = False) -> list[date | None]:
        span = self._reader.span
        if span is None:
            return []
        if numbered and text.isdecimal():
            return [*months_in(f"{text}月", span[0])]
        if text not in self._found:
            bare = without_names(text, self._names)
            bare = bare if "<name>" in bare else text  # "May" is known by its capital
            found: list[date | None] = [*months_in(bare, span[0])]
            period = [] if found else dates_in(bare, span)
            later = period and all(when.replace(day=1) > span[0] for when in period[0].values())
            if (len(period) > 1 and span[0] not in period[0].values()) or (later and not is_clerical(fold(text))):
                found += [next((when for when in period[0].values() if when.day == 1), None)]
            self._found[text] = found or [None] * bool(_STRANGE.search(undated(bare)))
        return self._found[text]
