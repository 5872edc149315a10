"""A table in a sheet: its data rows, read column by column."""

from collections.abc import Callable, Sequence
from typing import Any

from scheduler.files.sheets.column_checks import check_other_columns, check_units, choose_positions
from scheduler.files.sheets.grid import Cell, Sheet
from scheduler.files.sheets.headings import Column, Header, Shape, find_header
from scheduler.files.sheets.reader import UNREAD, Entry, Reader
from scheduler.files.sheets.rows import Rows
from scheduler.model.limits import MAX_ROWS

_NEEDED: Any = object()


class Table:
    """A needed column that is missing is reported once, and reads as UNREAD, so that the others are still checked."""

    def __init__(self, reader: Reader, header: Header, names: Sequence[str]) -> None:
        self.reader, self.header, self.sheet = reader, header, header.sheet
        self._positions = choose_positions(reader, header)
        rows = Rows(reader, header, self._positions, names)
        self.rows = rows.data
        check_units(reader, header, self._positions, rows.units, names)
        check_other_columns(reader, header, self._positions, self.rows)

    def __contains__(self, column: Column) -> bool:
        return column in self._positions

    def cell(self, row: int, column: Column) -> Cell:
        """An empty cell, if the table lacks the column."""
        return self.header.cell(row, self._positions[column]) if column in self else Cell(self.sheet, row, 1, None)

    def read(self, row: int, column: Column, how: Callable[[Cell], Entry], default: Any = _NEEDED) -> Entry:
        cell = self.cell(row, column)
        if cell.value is None and default is not _NEEDED:
            return Entry(default, cell)
        return how(cell) if column in self else Entry(UNREAD, cell)

    def number(self, row: int, column: Column, default: Any = _NEEDED) -> Entry:
        return self.read(row, column, lambda cell: self.reader.number(cell, column.measure), default)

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


def open_table(reader: Reader, sheet: Sheet, shapes: Sequence[Shape], names: Sequence[str]) -> Table | None:
    """The sheet's table, or None once the reader has been told why there is none. `names` are the case's own."""
    header = find_header(sheet, shapes)
    if header is None:
        wanted = " or ".join(f'"{layout.example}"' for layout in shapes)
        reader.fault(sheet.place, f"found no row of headings. Put one above the figures, such as {wanted}.")
        return None
    table = Table(reader, header, names)
    if len(table.rows) > MAX_ROWS:
        reader.fault(sheet.place, f"found {len(table.rows):,} rows, and the limit is {MAX_ROWS:,}. Remove some.")
        return None
    return table
