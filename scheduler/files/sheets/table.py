"""A table in a sheet: its data rows, read column by column."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, replace
from functools import partial
from itertools import takewhile
from typing import Any

from scheduler.files.cells.sheet import Cell, Sheet, as_text
from scheduler.files.sheets.column_checks import check_other_columns, check_units, choose_positions, extra_positions
from scheduler.files.sheets.columns import STREAM, UNIT, column_of
from scheduler.files.sheets.headings import Column, Header, Shape, candidates, find_header
from scheduler.files.sheets.numbers import is_figure
from scheduler.files.sheets.reader import UNREAD, Entry, Names, Reader
from scheduler.files.sheets.rows import Rows
from scheduler.files.sheets.words import match_name
from scheduler.model.fields import Field
from scheduler.model.limits import MAX_ROWS


class SheetTable:
    """A needed column that is missing is reported once, and reads as UNREAD, so that the others are still checked."""

    def __init__(self, reader: Reader, header: Header, names: Sequence[str]) -> None:
        self.reader, self.header, self.sheet = reader, header, header.sheet
        self._positions = choose_positions(reader, header)
        rows = Rows(reader, header, self._positions, names)
        self.rows = rows.data
        check_units(reader, header, self._positions, rows, names)
        self._positions |= extra_positions(header)
        check_other_columns(reader, header, self._positions, self.rows)

    def __contains__(self, column: Column) -> bool:
        return column in self._positions

    def cell(self, row: int, column: Column) -> Cell:
        """An empty cell, if the table lacks the column. A name or a day merged down several rows holds for each."""
        if column not in self:
            return Cell(self.sheet, row, 1, None)
        position = self._positions[column]
        cell = self.header.cell(row, position)
        top = self.sheet.merged_from(row, position) if column.key and cell.value is None else None
        return replace(cell, value=self.sheet.rows[top].get(position)) if top and top > self.header.row else cell

    def read(self, row: int, column: Column, how: Callable[[Cell], Entry], default: Any = MISSING) -> Entry:
        cell = self.cell(row, column)
        if cell.value is None and default is not MISSING:
            return Entry(default, cell)
        return how(cell) if column in self else Entry(UNREAD, cell)

    def record(self, row: int, fields: Iterable[Field], names: Names) -> dict[str, Entry]:
        """A row's values for these fields, by their keys in the case file."""
        read = self.reader.field
        return {f.key: self.read(row, column_of(f), partial(read, f, names=names), f.default) for f in fields}

    def number(self, row: int, column: Column) -> Entry:
        return self.read(row, column, lambda cell: self.reader.number(cell, column.measure))

    def name(self, row: int, column: Column, names: Sequence[str], kind: str) -> Entry:
        return self.read(row, column, lambda cell: self.reader.name(cell, names, kind))

    def is_first(self, seen: dict[Any, int], what: str, *keys: Entry) -> bool:
        """Whether the keys are read, and no earlier row has them. A repeat is reported."""
        if not all(key.read for key in keys):
            return False
        cell = keys[0].cell
        first = seen.setdefault(tuple(key.value for key in keys), cell.row)
        if first != cell.row:
            self.reader.fault(cell, f"{cell.quoted} repeats the {what} of row {first}. Delete one of the two rows.")
        return first == cell.row


def open_table(reader: Reader, sheet: Sheet, shapes: Sequence[Shape], names: Sequence[str]) -> SheetTable | None:
    """The sheet's table, or None once the reader has been told why there is none. `names` are the case's own."""
    header = find_header(sheet, shapes)
    if header is None:
        wanted = " or ".join(f'"{layout.example}"' for layout in shapes if not layout.fallback)
        reader.fault(sheet.place, f"found no row of headings. Put one above the figures, such as {wanted}.")
        return None
    _check_table_above(reader, header, shapes)
    table = SheetTable(reader, _with_corner(header, names), names)
    if len(table.rows) > MAX_ROWS:
        reader.fault(sheet.place, f"found {len(table.rows):,} rows, and the limit is {MAX_ROWS:,}. Remove some.")
        return None
    return table


def _check_table_above(reader: Reader, header: Header, shapes: Sequence[Shape]) -> None:
    """What stands above the header is taken for a title, so an earlier table with fewer columns would be lost."""
    rows = header.sheet.rows
    for earlier in takewhile(lambda other: other.row < header.row, candidates(header.sheet, shapes)):
        figures = [position for position, column in earlier.matches.items() if not column.key]
        between = (row for number, row in rows.items() if earlier.row < number < header.row)
        if earlier.fit >= max(header.fit, 1) and any(
            is_figure(row.get(position)) for row in between for position in figures
        ):
            message = f"a second table starts here, under that of row {earlier.row}. Join the two, or delete one."
            reader.fault(f"{header.sheet.place}, row {header.row}", message)
            return


def _with_corner(header: Header, names: Sequence[str]) -> Header:
    """The corner above a column of streams or units is often left blank."""
    corner = min(header.headings) - 1
    if len(header.missing) != 1 or (column := header.missing[0][0]) not in (STREAM, UNIT):
        return header
    below = (row.get(corner) for number, row in header.sheet.rows.items() if number > header.row)
    if not any(match_name(as_text(value), names) for value in below):
        return header
    return replace(header, headings={corner: ""} | header.headings, matches={corner: column} | header.matches)
