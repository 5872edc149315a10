"""Any file of tables, opened as a book of sheets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from scheduler.files.cells.decoding import decode_table
from scheduler.files.cells.kinds import Kind, kind_of
from scheduler.files.cells.sheet import Sheet
from scheduler.files.cells.text import read_text


class Book(Protocol):
    file_name: str
    titles: list[str]
    """Of every sheet. A text file or a lone web page has one sheet, whose title here is empty."""
    visible: list[str]

    def sheet(self, title: str) -> Sheet:
        """Raises CaseError."""


@dataclass(frozen=True)
class Clues:
    """What the caller expects to find. It settles a text file's code page and columns."""

    names: Sequence[str] = ()
    is_heading: Callable[[str], bool] = lambda word: False


def open_book(data: bytes, file_name: str, clues: Clues | None = None) -> Book:
    """Raises CaseError. A reader is imported only when its kind of file turns up, which keeps start-up short."""
    clues = clues or Clues()
    match kind_of(data, file_name):
        case Kind.XLSX:
            from scheduler.files.cells.xlsx import Workbook

            return Workbook(data, file_name)
        case Kind.XLSB:
            from scheduler.files.cells.xlsb import BinaryWorkbook

            return BinaryWorkbook(data, file_name)
        case Kind.XLS:
            from scheduler.files.cells.xls import OldWorkbook

            return OldWorkbook(data, file_name)
        case Kind.OPEN_DOCUMENT:
            from scheduler.files.cells.ods import OpenDocument

            return OpenDocument(data, file_name)
        case Kind.XML_2003:
            from scheduler.files.cells.xml2003 import XmlWorkbook

            return XmlWorkbook(data, file_name)
        case Kind.WEB_PAGE | Kind.WEB_ARCHIVE:
            from scheduler.files.cells.web import WebBook

            return WebBook(data, file_name, clues.names, clues.is_heading)
    return _Text(read_text(decode_table(data, file_name, clues.names, clues.is_heading), file_name, clues.is_heading))


class _Text:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self.file_name, self.titles, self.visible = sheet, sheet.file_name, [""], [""]

    def sheet(self, title: str) -> Sheet:
        return self._sheet
