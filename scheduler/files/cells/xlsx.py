"""The sheets of an .xlsx workbook, read one at a time and within the limits.

This drives openpyxl's parsers rather than `load_workbook`, which parses sheets that nobody asked for, pads every gap
between cells, and shows a formula that was never calculated as an empty cell.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from scheduler.files import limits
from scheduler.files.cells.sheet import Percent, Row, Sheet, Uncalculated, Value
from scheduler.files.sheets.words import fold, is_foreign
from scheduler.model.errors import CaseError, Problem

# Parsing takes time and memory by the XML tag, and a cell has four tags. They are counted before a part is parsed.
_SHEET_TAGS = 4 * limits.MAX_CELLS
_SETTINGS_TAGS = 100_000
_WORKBOOK_TAGS = 2 * _SHEET_TAGS
_LITERAL = re.compile(r'"[^"]*"|\\.')

# openpyxl warns of each feature that it would drop on saving. Nothing is saved here.
warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")


class Workbook:
    """Construction and `sheet` raise CaseError, whatever is wrong with the file."""

    def __init__(self, data: bytes, file_name: str) -> None:
        self.file_name = file_name
        self._sheets: dict[tuple[str, str], Sheet] = {}
        with self._refusing_damage():
            self._archive = _Archive(data, file_name)
            reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            reader.archive = self._archive
            reader.read_manifest()
            reader.read_workbook()
            apply_stylesheet(self._archive, reader.wb)
            self._book = reader.wb
            codes = list(enumerate(map(self._format, self._book._cell_styles)))
            fonts = self._book._fonts
            self._struck_styles = {i for i, style in enumerate(self._book._cell_styles) if fonts[style.fontId].strike}
            self._percent_styles = {i for i, code in codes if "%" in _LITERAL.sub("", code)}
            self._unit_styles = {i: unit for i, code in codes if (unit := _added_text(code))}
            found = [(entry, link.target) for entry, link in reader.parser.find_sheets() if "worksheet" in link.Type]
            if len(found) > limits.MAX_SHEETS:
                raise Sheet(file_name).too_large(f"{limits.MAX_SHEETS} sheets")
            self._parts = {str(entry.name): part for entry, part in found}
            self.titles = list(self._parts)
            self.visible = [str(entry.name) for entry, _ in found if entry.state in (None, "visible")]
            self._archive.allowance = _SHEET_TAGS
            strings = reader.package.find(SHARED_STRINGS)
            self._strings = list(_strings(self._archive.open(strings.PartName[1:]))) if strings else []

    def sheet(self, title: str, own: str = "t") -> Sheet:
        """A figure whose number format shows another unit than `own` becomes text, with that unit."""
        if (title, own) not in self._sheets:
            sheet = self._archive.reading = Sheet(self.file_name, title)
            with self._refusing_damage():
                parser = _Parser(
                    self._archive.open(self._parts[title]),
                    self._strings,
                    data_only=True,
                    epoch=self._book.epoch,
                    date_formats=self._book._date_formats,
                    timedelta_formats=self._book._timedelta_formats,
                )
                for number, cells in parser.parse():
                    row: Row = {cell["column"]: value for cell in cells if (value := self._value(cell, own)) != ""}
                    sheet.add(number, row)
                    units = ((c["column"], self._unit_styles.get(c["style_id"])) for c in cells if c["column"] in row)
                    sheet.shown_in.update(((number, column), unit) for column, unit in units if unit)
                    sheet.struck.update((number, c["column"]) for c in cells if c["style_id"] in self._struck_styles)
                merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
                for column, first, _, last in sorted(span.bounds for span in merged):
                    sheet.merges.setdefault(column, []).append((first, last))
            self._sheets[title, own] = sheet
        return self._sheets[title, own]

    def _value(self, cell: dict[str, Any], own: str) -> Value:
        value = cell["value"]
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, int | float):
            if abs(value) > 1e300:
                return str(value)[:30]
            if value and (unit := self._unit_styles.get(cell["style_id"])) and is_foreign(fold(unit), own):
                return f"{value:.15g} {unit}"  # as the planner sees it
            return Percent(f"{value * 100:.15g}") if cell["style_id"] in self._percent_styles else value
        if isinstance(value, datetime) and value.year == self._book.epoch.year + (self._book.epoch.month == 12):
            return float(to_excel(value, self._book.epoch))  # a day number, typed in a cell that is set for dates
        if isinstance(value, date | Uncalculated):
            return value.date() if isinstance(value, datetime) else value
        return "" if value is None else str(value).strip()

    def _format(self, style: Any) -> str:
        own = style.numFmtId - BUILTIN_FORMATS_MAX_SIZE
        code = self._book._number_formats[own] if own >= 0 else BUILTIN_FORMATS.get(style.numFmtId, "")
        return str(code[:255])

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (CaseError, MemoryError):
            raise
        except Exception as error:  # zipfile, zlib, expat and openpyxl raise a dozen kinds between them
            message = "the file is damaged, or is not an Excel workbook. Open it and save it again as .xlsx."
            raise CaseError([Problem(self.file_name, message)]) from error


class _Archive(zipfile.ZipFile):
    """A ZIP file that unpacks no more than it declares, and hands over no part that is too much to parse."""

    def __init__(self, data: bytes, file_name: str) -> None:
        super().__init__(io.BytesIO(data))
        self.reading, self.allowance, self._left = Sheet(file_name), _SETTINGS_TAGS, _WORKBOOK_TAGS
        if sum(part.file_size for part in self.infolist()) > limits.MAX_UNPACKED_BYTES:
            raise self.reading.too_large(f"{limits.MAX_UNPACKED_BYTES // 2**20} MB when unpacked")
        self._bytes_left = 2 * limits.MAX_UNPACKED_BYTES  # many sheets can point at one part

    def open(self, name: Any, *_: Any, **__: Any) -> IO[bytes]:
        part = self.getinfo(name)
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("Excel uses no other compression, and zipfile cannot bound the others.")
        if self._left < 0 or part.file_size > self._bytes_left:
            raise self.reading.too_large(f"{_WORKBOOK_TAGS // 4:,} cells in a workbook")
        with super().open(part) as file:
            xml = file.read(part.file_size)
        self._bytes_left -= part.file_size
        if b"<!DOCTYPE" in xml:
            raise zipfile.BadZipFile("A workbook declares no entities.")
        tags = max(xml.count(b"<"), xml.count(b"=") // 2)
        if tags > self.allowance:
            styles = self.allowance == _SETTINGS_TAGS
            raise self.reading.too_large("styles and names" if styles else f"{limits.MAX_CELLS:,} cells")
        self._left -= tags
        return io.BytesIO(xml)


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        if cell["value"] is None and cell["data_type"] != "str" and (formula := element.find(FORMULA_TAG)) is not None:
            cell["value"] = Uncalculated(f"={formula.text or ''}")
        return cell


def _added_text(code: str) -> str | None:
    """What a number format adds, such as a unit. One that ends in a comma shows thousands, and so has their unit."""
    shown = code.partition(";")[0]
    unit = "".join(text.strip('"\\') for text in _LITERAL.findall(shown)).strip()
    return None if _LITERAL.sub("", shown).rstrip().endswith(",") else unit


def _strings(source: IO[bytes]) -> Iterator[str]:
    """The shared strings, without phonetic hints. openpyxl's own reader loses "x005F_" from any text."""
    item, run, text = (f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("si", "r", "t"))
    for _, node in iterparse(source):
        if node.tag == item:
            pieces = (*node.findall(text), *(piece for part in node.findall(run) for piece in part.findall(text)))
            yield unescape("".join(piece.text or "" for piece in pieces)).strip()
            node.clear()
