"""A web page or a web archive (MHTML), laid out as Excel would: its tables and lines of text, one under another."""

import email
import html
import re
from collections.abc import Callable, Sequence

from scheduler.files import limits
from scheduler.files.cells.book import LazyBook
from scheduler.files.cells.decoding import as_declared, decode_table, opening_text
from scheduler.files.cells.filling import Filler, Stored
from scheduler.files.cells.kinds import Kind, kind_of
from scheduler.files.cells.markup import number_or_text
from scheduler.files.cells.page import Box, Page, Table, count_of
from scheduler.files.cells.styles import PLAIN, Font, Struck, Style, joined, style_of
from scheduler.model.errors import CaseError, Problem

_CHARSET = re.compile(r"""<(?:meta[^<>]{0,200}charset|\?xml[^<>]{0,50}encoding)\s*=\s*["']?([\w-]+)""", re.I)
_TABLE = re.compile(r"<table[\s>]", re.I)
_FRAMES = re.compile(r"<frameset|onclick=.?parent\.fnSetActiveSheet|target=.?frSheet", re.I)
_SHEET = re.compile(r"<x:ExcelWorksheet>\s*<x:Name>([^<]*)</x:Name>(?:\s*<x:WorksheetSource HRef=\"([^\"<]*))?", re.I)
_MOST_PARTS = 2000


class WebBook(LazyBook[str]):
    def __init__(self, data: bytes, file_name: str, names: Sequence[str], is_heading: Callable[[str], bool]) -> None:
        self._names, self._is_heading = names, is_heading
        self._style_sheets: list[str] = []
        super().__init__(data, file_name)

    def _open(self, data: bytes) -> None:
        archived = kind_of(data, self.file_name) is Kind.WEB_ARCHIVE
        pages = self._unpacked(data) if archived else [("", self._decoded(data, None))]
        named = [(source.rpartition("/")[2], title) for _, text in pages[:1] for title, source in _SHEET.findall(text)]
        sheets = [(name, text) for name, text in pages if _TABLE.search(text) and not _FRAMES.search(text)]
        for number, (name, text) in enumerate(sheets, 1):
            title = dict(named).get(name, named[0][1] if len(named) == len(sheets) == 1 else "")
            self._list(html.unescape(title) or f"Sheet {number}" * (len(sheets) > 1), text)
        if not sheets:
            message = "this web page holds no table. If it opens in Excel, save it from there as a workbook (.xlsx)."
            raise CaseError([Problem(self.file_name, message)])

    def _unpacked(self, data: bytes) -> list[tuple[str, str]]:
        """Each page's name and text."""
        if data.count(b"\n--") > _MOST_PARTS or data.count(b"\n") > 5 * limits.MAX_LINES:
            raise ValueError("No workbook has so many parts.")
        if any(len(found[0]) > 2000 for found in re.finditer(rb"(?im)^content-type:.*(?:\n[ \t].*){0,2000}", data)):
            raise ValueError("The e-mail parser can take minutes over such a heading.")
        pages = []
        for part in email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf \t\r\n")).walk():
            kind, content = part.get_content_type(), part.get_payload(decode=True)
            if kind == "text/html" and isinstance(content, bytes):
                name = str(part.get("Content-Location", "")).replace("\\", "/").rpartition("/")[2]
                pages.append((name, self._decoded(content, part.get_content_charset())))
            elif kind == "text/css" and isinstance(content, bytes):
                self._style_sheets.append(content.decode(errors="replace"))
        return pages

    def _decoded(self, data: bytes, charset: str | None) -> str:
        declared = _CHARSET.search(opening_text(data))
        data = as_declared(as_declared(data, charset), declared and declared[1])
        return decode_table(data, self.file_name, self._names, self._is_heading)

    def _fill(self, source: str, filler: Filler) -> None:
        if not self._style_sheets and re.search(r"<link[^<>]{0,200}stylesheet", source, re.I):
            filler.cannot_see("cells that a separate style sheet hides or strikes through")
        _lay_out(Page(source, self._style_sheets, filler.allowance).body, 1, 1, filler)


def _lay_out(table: Table, row: int, left: int, filler: Filler) -> int:
    """Returns the first row below the table."""
    column = left
    for count, hidden in table.columns:
        if hidden:
            filler.hide_columns(column, column + count - 1)
        column += count
    ends = {line.group: number for number, line in enumerate(table.lines)}
    taken: dict[int, int] = {}  # by column, the last line that a cell from above fills
    for number, line in enumerate(table.lines):
        column, inner = left, list[tuple[int, Table]]()
        for box in line.boxes:
            while taken.get(column, -1) >= number:
                column += 1
                filler.allowance.spend(column % 4 == 0)
            across, most = max(1, count_of(box.attributes, "colspan")), ends[line.group] - number + 1
            down = min(count_of(box.attributes, "rowspan") or most, most)
            if down > 1:
                spanned = range(column, min(column + across, limits.MAX_COLUMNS + 1))
                filler.allowance.spend(len(spanned) // 4)
                taken |= dict.fromkeys(spanned, number + down - 1)
            if "colspan" not in box.attributes.get("style", ""):  # mso-ignore:colspan is Excel's overflowing text
                filler.merge((row, column, row + down - 1, column + across - 1))
            inner += [(column, each) for each in _place(box, row, column, filler)]
            column += across
        below = row + (not inner or row in filler.sheet.rows)
        for column, each in inner:
            below = _lay_out(each, below, column, filler)
        if line.hidden:
            filler.hide_rows(row, below - 1)
        row = below
    return row


def _place(box: Box, row: int, column: int, filler: Filler) -> list[Table]:
    """Returns the tables within the cell. One that holds a single cell is only that cell's wrapping."""
    runs, tables, innermost, waiting = list(box.runs), list[Table](), box, box.tables[::-1]
    while waiting:
        table = waiting.pop()
        filled = [each for line in table.lines for each in line.boxes if each.tables or joined(each.runs)]
        if len(filled) == len(table.lines) == 1 and not tables and not table.lines[0].hidden:
            innermost = filled[0]
            runs += [("\n", Font()), *innermost.runs]
            waiting += innermost.tables[::-1]
        else:
            tables.append(table)
    if text := joined(runs):
        stored, style = _value(innermost, text)
        filler.put(row, column, stored, style._replace(struck=isinstance(text, Struck)))
        filler.remark(row, column, box.attributes.get("title", ""))
        if box.look.hidden:
            filler.hide_columns(column, column)
    return tables


def _value(box: Box, text: str) -> tuple[Stored, Style]:
    """Excel and LibreOffice keep a cell's number beside the text that shows it, which may be rounded."""
    text = re.sub(r" ?\n\s*", "\n", re.sub("  +", " ", text))
    number = number_or_text(box.attributes.get("x:num", box.attributes.get("sdval", "")))
    if isinstance(number, str) or not text:
        return text, PLAIN
    code = box.look.code or box.attributes.get("sdnum", "").split(";", 2)[-1]
    style = style_of(code[:255])
    if style.shows != "number" or (re.search("[0#]", code.partition(";")[0]) and not code.isdecimal()):
        return number, style
    return (number if _shows(text, number) else text), PLAIN


def _shows(text: str, number: float) -> bool:
    """Whether the text is that number, rounded, rather than a date or a figure with a unit."""
    if not re.fullmatch(r"-?\d[\d.,' ]{0,30}", text):
        return False
    digits, places = int(re.sub(r"[^\d-]", "", text)), len(re.split("[.,]", text)[-1])
    return any(abs(digits - number * 10**shift) <= 0.5001 for shift in (0, places))
