"""An .xls workbook, from Excel 2 to 2003, read with xlrd.

xlrd would fill each sheet's whole rectangle, and passes over formulas and conditional formats. So it is handed a sheet
that keeps no cells, and its records are watched as it reads them. They are those of the specification, [MS-XLS].
"""

from collections.abc import Callable
from contextlib import suppress
from struct import iter_unpack, unpack_from
from typing import Any

import xlrd
from xlrd.formula import FMLA_TYPE_CELL, decompile_formula

from scheduler.files.cells.allowance import CELL_STEPS, Allowance, for_settings
from scheduler.files.cells.arithmetic import Span
from scheduler.files.cells.book import LazyBook
from scheduler.files.cells.compound import SIGNATURE, CompoundFile
from scheduler.files.cells.filling import Filler, Place, Stored
from scheduler.files.cells.kinds import LOCKED
from scheduler.files.cells.sheet import error_numbered
from scheduler.files.cells.styles import EPOCH_1904, PLAIN, Font, Style, in_fonts, numbered_style
from scheduler.model.errors import CaseError, Problem

_FORMULAS = (0x006, 0x206, 0x406)
_COLUMNS, _MERGES, _OBJECT, _RULED_CELLS, _RULE, _NEWER_RULE = 0x07D, 0x0E5, 0x05D, 0x1B0, 0x1B1, 0x87A
_TEXT_BOX = b"\x15\x00\x12\x00\x06\x00"
_LONGEST_FORMULA = 200  # bytes, of one that is worth spelling out


class OldWorkbook(LazyBook[int]):
    def _open(self, data: bytes) -> None:
        if data.startswith(SIGNATURE):
            file = CompoundFile(data)
            data = file.read("workbook" if "workbook" in file.streams else "book")
        self._book = book = _Book(self.file_name, data)
        for number, title in enumerate(book.sheet_names()):
            self._list(title, number, visible=not book._sheet_visibility[number])
        if book.datemode:
            self._epoch = EPOCH_1904

    def _fill(self, source: int, filler: Filler) -> None:
        _Reading(self._book, filler).read(source)


class _Book(xlrd.book.Book):
    def __init__(self, file_name: str, stream: bytes) -> None:
        super().__init__()
        if not stream or stream.startswith(SIGNATURE):
            raise ValueError("This is no workbook.")
        self._file_name = file_name
        self.allowance: Allowance = for_settings()
        self.watch: Callable[[int, bytes], None] = lambda kind, body: None
        self.biff2_8_load(file_contents=stream, logfile=self, formatting_info=True, on_demand=True, ragged_rows=True)
        self.biff_version = self.getbof(xlrd.biffh.XL_WORKBOOK_GLOBALS)
        if self.biff_version in (20, 21, 30, 40):  # a file of one sheet, as some order systems still write
            self.fake_globals_get_sheet()
        elif self.biff_version in (50, 70, 80):
            self.parse_globals()
        else:
            raise ValueError("This version is not known.")

    def get_record_parts(self) -> tuple[int, int, bytes]:
        kind, length, body = super().get_record_parts()
        self.allowance.spend(1)
        self.watch(kind, body)
        return kind, length, body

    def handle_filepass(self, data: bytes) -> None:
        raise CaseError([Problem(self._file_name, LOCKED)])

    def _pass_over(self, *_: object) -> None:
        """Sheets wait until they are asked for, and names and xlrd's log are of no use here."""

    get_sheets = handle_name = handle_sheethdr = handle_style = write = _pass_over


class _Reading:
    """Of one sheet. xlrd counts rows and columns from 0."""

    def __init__(self, book: _Book, filler: Filler) -> None:
        self._book, self._filler = book, filler
        self._styles: dict[int, Style] = {}
        self._texts: dict[Place, str] = {}
        self._formula = b""
        self._ruled: list[Span] = []

    def read(self, number: int) -> None:
        book, filler = self._book, self._filler
        book.allowance, book.watch, book._position = filler.allowance, self._watch, book._sh_abs_posn[number]
        book.getbof(xlrd.biffh.XL_WORKSHEET)
        sheet = xlrd.sheet.Sheet(book, book._position, "", number)
        sheet.put_cell = self._put
        sheet.handle_hlink = sheet.handle_quicktip = sheet.update_cooked_mag_factors = book._pass_over
        sheet.read(book)
        for (row, column), runs in sheet.rich_text_runlist_map.items():
            filler.allowance.spend(len(runs))
            text = in_fonts(self._texts[row, column], ((start, self._font(font)) for start, font in runs))
            filler.put(row + 1, column + 1, text)
        for top, below, left, beyond in sheet.merged_cells:
            filler.merge((top + 1, left + 1, below, beyond))
        for row, info in sheet.rowinfo_map.items():
            if info.hidden:
                filler.hide_rows(row + 1, row + 1)
        for column, info in sheet.colinfo_map.items():
            if info.hidden or info.width == 0:
                filler.hide_columns(column + 1, column + 1)
        for (row, column), note in sheet.cell_note_map.items():
            filler.remark(row + 1, column + 1, note.text)
        filler.trust_if_calculated()

    def _watch(self, kind: int, body: bytes) -> None:
        if kind in _FORMULAS:
            self._formula = body
        elif kind == _COLUMNS:
            first, last = unpack_from("<HH", body)
            self._filler.allowance.spend(min(abs(last - first), 256))
        elif kind == _MERGES:
            self._filler.allowance.spend(len(body) // 8)
        elif kind == _RULED_CELLS:
            self._ruled = [(a + 1, c + 1, b + 1, d + 1) for a, b, c, d in iter_unpack("<4H", body[14:])]
            self._filler.allowance.spend(len(self._ruled))
        elif kind == _RULE and _rule_strikes(body):
            while self._ruled:
                self._filler.strike_by_rule(self._ruled.pop())
        elif kind == _NEWER_RULE and body[12] in (1, 2):  # the others are colour scales, bars and icons
            self._filler.cannot_see("cells that a newer kind of conditional format strikes through")
        elif kind == _OBJECT and body.startswith(_TEXT_BOX):
            self._filler.cannot_see("text boxes")

    def _put(self, row: int, column: int, kind: int | None, value: Any, style_index: int) -> None:
        if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
            return
        self._filler.allowance.spend(CELL_STEPS - 1)
        stored: Stored = value
        if kind == xlrd.XL_CELL_ERROR:
            stored = error_numbered(value)
        elif kind == xlrd.XL_CELL_BOOLEAN:
            stored = bool(value)
        elif kind == xlrd.XL_CELL_TEXT:
            self._texts[row, column] = value
        formula, self._formula = self._formula, b""
        if formula:
            text = "" if stored else self._spelt(formula, row, column)
            stale = stored == "" or bool(formula[14] & 3)
            self._filler.put_formula(row + 1, column + 1, stored, self._style(style_index), text, stale=stale)
        else:
            self._filler.put(row + 1, column + 1, stored, self._style(style_index))

    def _spelt(self, formula: bytes, row: int, column: int) -> str:
        length = int.from_bytes(formula[20:22], "little")
        if self._book.biff_version < 50 or length > _LONGEST_FORMULA:
            return ""
        with suppress(Exception):  # xlrd knows only some formulas
            return str(decompile_formula(self._book, formula[22:], length, FMLA_TYPE_CELL, row, column) or "")
        return ""

    def _style(self, index: int) -> Style:
        if not 0 <= index < len(self._book.xf_list):
            return PLAIN
        if index not in self._styles:
            style = self._book.xf_list[index]
            code = getattr(self._book.format_map.get(style.format_key), "format_str", "")
            struck = self._font(style.font_index).struck
            self._styles[index] = numbered_style(style.format_key, {style.format_key: code}, struck)
        return self._styles[index]

    def _font(self, index: int) -> Font:
        fonts = self._book.font_list
        return Font(bool(fonts[index].struck_out), fonts[index].escapement == 1) if index < len(fonts) else Font()


def _rule_strikes(body: bytes) -> bool:
    """The rule's format starts with its number format, if it has one, and then its font."""
    parts, own_code = unpack_from("<IH", body, 6)
    at = 12
    if parts & 1 << 25:
        at += unpack_from("<H", body, at)[0] if own_code & 1 else 2
    return bool(parts & 1 << 26 and body[at + 68] & 0x80 and not body[at + 88] & 0x80)
