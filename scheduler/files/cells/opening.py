"""Any file of tables, opened as a book of sheets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from scheduler.files.cells.decoding import decode_table
from scheduler.files.cells.delimited import read_delimited
from scheduler.files.cells.kinds import is_workbook
from scheduler.files.cells.sheet import Sheet


class Book(Protocol):
    titles: list[str]
    """Of every sheet. A text file has one sheet, whose title here is empty."""
    visible: list[str]

    def sheet(self, title: str) -> Sheet:
        """Raises CaseError."""


@dataclass(frozen=True)
class Clues:
    """What the caller expects to find. It settles a text file's code page and separator."""

    names: Sequence[str] = ()
    is_heading: Callable[[str], bool] = lambda word: False


def open_book(data: bytes, file_name: str, clues: Clues | None = None) -> Book:
    """Raises CaseError."""
    if is_workbook(data, file_name):
        from scheduler.files.cells.xlsx import Workbook

        return Workbook(data, file_name)
    clues = clues or Clues()
    return _Text(read_delimited(decode_table(data, file_name, clues.names), file_name, clues.is_heading))


class _Text:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self.titles, self.visible = sheet, [""], [""]

    def sheet(self, title: str) -> Sheet:
        return self._sheet
