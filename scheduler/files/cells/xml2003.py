"""An "XML Spreadsheet 2003", which many order systems write and call .xls."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from scheduler.files import limits
from scheduler.files.cells.allowance import Allowance, for_settings
from scheduler.files.cells.book import LazyBook
from scheduler.files.cells.filling import Filler, Stored
from scheduler.files.cells.markup import as_utf8, elements, fragments, is_hidden, is_on, number_or_text, pieces
from scheduler.files.cells.sheet import ErrorValue, column_letters
from scheduler.files.cells.styles import EPOCH_1904, PLAIN, Font, Style, from_iso, joined, style_of

_REFERENCE = re.compile(r"\bR(?:(\d{1,7})|\[(-?\d{1,7})\])?C(?:(\d{1,5})|\[(-?\d{1,5})\])?(?![\w(])")


class XmlWorkbook(LazyBook[slice]):
    def _open(self, data: bytes) -> None:
        self._xml, allowance = as_utf8(data, self.file_name, b"Workbook"), for_settings()
        self._styles: dict[str, Style] = {}
        for element in elements(pieces(self._xml, slice(0, len(self._xml))), ("Style",), allowance):
            if element.tag == "Worksheet":
                break
            if element.tag == "Style":
                self._styles[element.get("ID", "")] = self._read_style(element)
            elif element.tag == "Date1904":
                self._epoch = EPOCH_1904
        for part in fragments(self._xml, b"Worksheet", allowance):
            title = next(elements(pieces(self._xml, part), (), Allowance())).get("Name") or "Sheet"
            self._list(title, part, visible=not re.search(rb"Visible>\s*Sheet(?:Very)?Hidden", self._xml[part]))

    def _read_style(self, element: Element) -> Style:
        style = self._styles.get(element.get("Parent", "Default"), PLAIN)
        if (code := element.find("NumberFormat")) is not None:
            style = style_of(code.get("Format", "")[:255], style.struck)
        if (font := element.find("Font")) is not None:
            style = style._replace(struck=is_on(font.get("StrikeThrough")))
        return style

    def _fill(self, source: slice, filler: Filler) -> None:
        filler.expect(self._xml.count(b"Data>", source.start, source.stop))
        row = column = described = 0
        table_style = row_style = ""
        column_styles: dict[int, str] = {}
        for element in elements(pieces(self._xml, source), ("Cell", "ConditionalFormatting"), filler.allowance):
            if element.tag == "Cell":
                column = int(element.get("Index", column + 1))
                name = element.get("StyleID") or row_style or column_styles.get(column) or table_style or "Default"
                _read_cell(element, row, column, self._styles.get(name, PLAIN), filler)
                down, across = int(element.get("MergeDown", 0)), int(element.get("MergeAcross", 0))
                filler.merge((row, column, row + down, column + across))
                column += across
            elif element.tag == "Row":
                first, row = _extent(element, row)
                column, row_style = 0, element.get("StyleID", "")
                if is_hidden(element.get("Hidden"), element.get("Height")):
                    filler.hide_rows(first, row)
            elif element.tag == "Column":
                first, described = _extent(element, described)
                columns = range(max(first, 1), min(described, limits.MAX_COLUMNS) + 1)
                filler.allowance.spend(len(columns) // 20)
                column_styles |= dict.fromkeys(columns, element.get("StyleID", ""))
                if is_hidden(element.get("Hidden"), element.get("Width")):
                    filler.hide_columns(first, described)
            elif element.tag == "Table":
                table_style = element.get("StyleID", "")
            elif element.tag == "ConditionalFormatting":
                _read_rules(element, filler)
        filler.trust_if_calculated()


def _extent(element: Element, before: int) -> tuple[int, int]:
    first = int(element.get("Index", before + 1))
    return first, first + int(element.get("Span", 0))


def _read_cell(cell: Element, row: int, column: int, style: Style, filler: Filler) -> None:
    stored: Stored = None
    if (data := cell.find("Data")) is not None:
        kind, stored = data.get("Type"), joined(_runs(data, Font()))
        if kind == "Number":
            stored = number_or_text(stored) if stored else None
        elif kind == "DateTime":
            stored = from_iso(stored)
            style = style._replace(shows="date and time") if style.shows == "number" else style
        elif kind == "Boolean":
            stored = is_on(stored)
        elif kind == "Error":
            stored = ErrorValue(stored or "#ERROR!")
    if (formula := cell.get("Formula")) is None:
        filler.put(row, column, stored, style)
    else:
        filler.put_formula(row, column, stored, style, "" if stored else _lettered(formula, row, column), stale=True)
    if (comment := cell.find("Comment")) is not None:
        filler.remark(row, column, "".join(comment.itertext()))


def _runs(element: Element, font: Font) -> Iterator[tuple[str, Font]]:
    font = Font(font.struck or element.tag == "S", font.raised or element.tag == "Sup")
    yield element.text or "", font
    for child in element:
        yield from _runs(child, font)
        yield child.tail or "", font


def _read_rules(rules: Element, filler: Filler) -> None:
    if any(re.search(r"line-through: *(?!none)\w", look.get("Style", "")) for look in rules.iter("Format")):
        for reference in (rules.findtext("Range") or "").split(","):
            filler.allowance.spend(1)
            ends = [re.findall(rf"{axis}(\d+)", reference) for axis in "RC"]
            rows, columns = ends[0] or ["1", str(2**20)], ends[1] or ["1", str(limits.MAX_COLUMNS)]
            filler.strike_by_rule((int(rows[0]), int(columns[0]), int(rows[-1]), int(columns[-1])))


def _lettered(formula: str, row: int, column: int) -> str:
    """=RC[-2]*RC[-1] as a planner knows it: =C2*D2."""

    def address(found: re.Match[str]) -> str:
        down, across = int(found[1] or row + int(found[2] or 0)), int(found[3] or column + int(found[4] or 0))
        return f"{column_letters(across)}{down}" if min(down, across) > 0 else "#REF!"

    return _REFERENCE.sub(address, formula[:1000])
