"""A sheet of cells, whatever it was read from."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from scheduler.files import limits
from scheduler.model.errors import CaseError, Problem, show

Value = str | float | date
Row = dict[int, Value]
"""The cells of a row that hold anything, by column number from 1."""


class Percent(float):
    """A number that Excel shows as a percentage. It holds the figure shown: 60 for 60%."""


class Hours(float):
    """A time of day or a duration. It holds hours: 6.5 for 6:30."""


class Uncalculated(str):
    """A formula that was saved without its result, or with a 0 that only stands in for it."""


class ErrorValue(str):
    """What a workbook shows for a formula that failed, such as "#REF!"."""


@dataclass(eq=False)
class Sheet:
    file_name: str
    title: str | None = None
    """None for a text file or a lone web page."""
    separator: str | None = None
    """None unless the file is text whose cells are parted by one."""
    rows: dict[int, Row] = field(default_factory=dict)
    """The rows that hold anything, by row number from 1."""
    widths: dict[int, int] = field(default_factory=dict)
    """Where there is a separator, the number of fields in each row, empty ones included."""
    merges: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    """By column, the first and last rows of each merged cell, in order."""
    struck: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each filled cell that is struck through, wholly or in part."""
    maybe_struck: set[tuple[int, int]] = field(default_factory=set)
    """Filled cells that a conditional format strikes through when its rule holds. The rule is not worked out."""
    across: dict[tuple[int, int], int] = field(default_factory=dict)
    """The last column of each merged cell that is wider than one, by its first row and column."""
    hidden_rows: set[int] = field(default_factory=set)
    """Filled rows that are hidden, filtered out or folded away."""
    hidden_columns: set[int] = field(default_factory=set)
    """Filled columns that are hidden or folded away."""
    shown_in: dict[tuple[int, int], str] = field(default_factory=dict)
    """The text that a number format adds to a figure, such as "m3"."""
    remarks: dict[tuple[int, int], str] = field(default_factory=dict)
    """The comments attached to cells, and the text boxes that start over them. The cell may be empty."""
    unseen: tuple[str, ...] = ()
    """What the file shows signs of holding, but its reader cannot see, such as "text boxes"."""
    cut_short: CaseError | None = None
    """Set if the sheet is over a limit, and `rows` holds only its first rows. Raise it before using the figures."""

    def merged_from(self, row: int, column: int) -> int | None:
        """The filled row above that this cell is merged with."""
        spans = self.merges.get(column, [])
        at = bisect_left(spans, (row, 0))
        return spans[at - 1][0] if at and row <= spans[at - 1][1] and spans[at - 1][0] in self.rows else None

    @property
    def place(self) -> str:
        return self.file_name if self.title is None else f"{self.file_name}, sheet {show(self.title)}"

    def add_texts(self, number: int, fields: Iterable[str]) -> None:
        """Some exports pad their fields with zero bytes. Raises CaseError past the limits."""
        self.add(
            number, {column: kept for column, text in enumerate(fields, 1) if (kept := text.replace("\0", "").strip())}
        )

    def add(self, number: int, row: Row) -> None:
        """Raises CaseError past the limits."""
        if not row:
            return
        if max(row) > limits.MAX_COLUMNS:
            raise self.too_large(f"{limits.MAX_COLUMNS} columns")
        if len(self.rows) >= limits.MAX_SHEET_ROWS:
            raise self.too_large(f"{limits.MAX_SHEET_ROWS:,} rows")
        self.rows.setdefault(number, {}).update(row)

    def too_large(self, limit: str) -> CaseError:
        return CaseError(
            [Problem(self.place, f"this is over the limit of {limit}. Copy just the table to a new file.")]
        )


@dataclass(frozen=True, slots=True)
class Cell:
    sheet: Sheet
    row: int
    column: int
    value: Value | None
    heading: str = ""

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    @property
    def place(self) -> str:
        heading = f" ({show(self.heading)[1:-1]})" if self.heading else ""
        return f"{self.sheet.place}, row {self.row}, column {column_letters(self.column)}{heading}"

    @property
    def text(self) -> str:
        return as_text(self.value)

    @property
    def quoted(self) -> str:
        """The value as typed, for a message."""
        return show(self.text)


def error_numbered(code: int) -> ErrorValue:
    """As Excel's binary files number them."""
    names = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
    return ErrorValue(names.get(code, "#ERROR!"))


def as_text(value: Value | None) -> str:
    if isinstance(value, Percent):
        return f"{value:.15g}%"
    if isinstance(value, Hours):
        minutes, seconds = divmod(round(abs(value) * 3600), 60)
        return f"{'-' * (value < 0)}{minutes // 60}:{minutes % 60:02}{f':{seconds:02}' * bool(seconds)}"
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
