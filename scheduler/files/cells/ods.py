"""An OpenDocument spreadsheet, zipped (.ods) or flat (.fods)."""

import re
from collections.abc import Iterator
from itertools import chain, takewhile
from xml.etree.ElementTree import Element

from scheduler.files import limits
from scheduler.files.cells.allowance import Allowance, for_settings
from scheduler.files.cells.archive import Archive
from scheduler.files.cells.arithmetic import span_of
from scheduler.files.cells.book import LazyBook
from scheduler.files.cells.filling import Filler, Stored
from scheduler.files.cells.markup import as_utf8, elements, fragments, is_on, number_or_text, pieces
from scheduler.files.cells.ods_styles import WHOLE, Styles
from scheduler.files.cells.sheet import ErrorValue
from scheduler.files.cells.styles import Font, Shows, from_iso, joined

_CELLS = ("table-cell", "covered-table-cell")
_BLANK = {"style-name", "number-columns-repeated"}
_SHOWS: dict[str, Shows] = {"percentage": "percent", "date": "date and time", "time": "time"}
_ERROR = re.compile(r"#[A-Z][A-Z/0]+[!?]?|Err:\d+")
_CALCULATING = re.compile(rb"generator>[^<]{0,40}(?:Office|Gnumeric|Calligra)")
_RANGE = re.compile(r"\.(\$?[A-Z]+\$?\d+)(?::[^:]{0,200}?\.(\$?[A-Z]+\$?\d+))?(?!\S)")


class OpenDocument(LazyBook[slice]):
    def _open(self, data: bytes) -> None:
        allowance, shared, about = for_settings(), iter(list[Element]()), b""
        if data.startswith(b"PK"):
            archive = Archive(data)
            self._xml = archive.read("content.xml")
            shared = archive.elements("styles.xml", WHOLE, allowance) if "styles.xml" in archive else shared
            about = next(archive.chunks("meta.xml"), b"") if "meta.xml" in archive else b""
        else:
            self._xml = as_utf8(data, self.file_name, b"document")
        self._stale = not _CALCULATING.search(about or self._xml[:20_000])
        own = elements(pieces(self._xml, slice(0, len(self._xml))), WHOLE, allowance)
        self._styles = Styles(chain(shared, takewhile(lambda element: element.tag != "body", own)))
        for part in fragments(self._xml, b"table", allowance):
            table = next(elements(pieces(self._xml, part), (), Allowance()))
            if table.get("name") != "local-table":  # a chart's copy of its figures
                visible = not self._styles.hides_sheet(table.get("style-name", ""))
                self._list(table.get("name") or "Sheet", part, visible=visible)

    def _fill(self, source: slice, filler: Filler) -> None:
        filler.expect(self._xml.count(b"office:value-type=", source.start, source.stop))
        _Reading(self._styles, filler, self._stale).read(pieces(self._xml, source))
        filler.trust_if_calculated()


class _Reading:
    """Of one sheet. A row, a column or a cell may stand for any number of the same."""

    def __init__(self, styles: Styles, filler: Filler, stale: bool) -> None:
        self._styles, self._filler, self._stale = styles, filler, stale
        self._row = self._column = 1
        self._column_styles: dict[int, str] = {}
        self._folded: list[bool] = []
        """For each group of rows or columns that is open, whether it is folded away."""

    def read(self, chunks: Iterator[bytes]) -> None:
        line, column, cells = Element("table-row"), 1, list[tuple[int, Element]]()
        for element in elements(chunks, (*_CELLS, "conditional-format", "shapes"), self._filler.allowance):
            if element.tag in _CELLS:
                if len(element) or not element.attrib.keys() <= _BLANK:
                    if column <= limits.MAX_COLUMNS:
                        cells.append((column, element))
                    else:
                        self._filler.put(self._row, column, self._stored(element))
                column += _count(element, "number-columns-repeated")
            elif element.tag == "table-row":
                line, column, cells = element, 1, []
            elif element.tag == "/table-row":
                self._read_rows(line, cells)
            elif element.tag == "table-column":
                self._read_columns(element)
            elif element.tag in ("table-row-group", "table-column-group"):
                self._folded.append(element.get("display") == "false")
            elif element.tag in ("/table-row-group", "/table-column-group"):
                self._folded.pop()
            elif element.tag == "shapes":
                self._read_remarks(1, 1, element)
            elif element.tag == "conditional-format":
                self._read_rules(element)

    def _is_hidden(self, element: Element) -> bool:
        return element.get("visibility", "visible") != "visible" or any(self._folded)

    def _read_columns(self, element: Element) -> None:
        first, self._column = self._column, self._column + _count(element, "number-columns-repeated")
        if self._is_hidden(element):
            self._filler.hide_columns(first, self._column - 1)
        columns = range(first, min(self._column, limits.MAX_COLUMNS + 1))
        self._column_styles |= dict.fromkeys(columns, element.get("default-cell-style-name", ""))

    def _read_rows(self, line: Element, cells: list[tuple[int, Element]]) -> None:
        first, self._row = self._row, self._row + _count(line, "number-rows-repeated")
        if self._is_hidden(line):
            self._filler.hide_rows(first, self._row - 1)
        filled = []
        for column, cell in cells:
            down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            self._filler.merge((first, column, first + down - 1, column + across - 1))
            self._read_remarks(first, column, cell)
            if (stored := self._stored(cell)) not in (None, "") or "formula" in cell.attrib:
                last = min(column + _count(cell, "number-columns-repeated"), limits.MAX_COLUMNS + 2)
                self._filler.allowance.spend(last - column - 1)
                filled += [(each, cell, stored) for each in range(column, last)]
        for row in range(first, self._row) if filled else ():
            self._filler.allowance.spend(len(filled) * (row > first))
            for column, cell, stored in filled:
                inherited = line.get("default-cell-style-name") or self._column_styles.get(column, "")
                self._put(row, column, cell, stored, cell.get("style-name", inherited))

    def _put(self, row: int, column: int, cell: Element, stored: Stored, style_name: str) -> None:
        style = self._styles.style(style_name)
        if shows := _SHOWS.get(cell.get("value-type", "")):
            style = style._replace(shows=shows)
        if self._styles.may_strike(style_name):
            self._filler.strike_by_rule((row, column, row, column))
        if (formula := cell.get("formula")) is None:
            self._filler.put(row, column, stored, style)
        else:
            plain = "" if stored else _as_in_excel(formula[:1000])
            self._filler.put_formula(row, column, stored, style, plain, stale=self._stale)

    def _stored(self, cell: Element) -> Stored:
        kind, lines = cell.get("value-type"), cell.findall("p")
        text = self._text(lines)
        if kind == "error" or ("formula" in cell.attrib and _ERROR.fullmatch(text)):
            return ErrorValue(text or "#ERROR!")
        if kind in ("float", "percentage", "currency") and cell.get("value"):
            return number_or_text(cell.attrib["value"])
        if kind in ("date", "time") and (moment := cell.get(f"{kind}-value")):
            return from_iso(moment, excel=False)
        if kind == "boolean":
            return is_on(cell.get("boolean-value"))
        return text or cell.get("string-value", "" if lines else None)

    def _text(self, lines: list[Element]) -> str:
        if len(lines) == 1 and not len(lines[0]):
            return (lines[0].text or "").strip()
        return joined(run for line in lines for run in (*self._runs(line, Font()), ("\n", Font())))

    def _runs(self, element: Element, font: Font) -> Iterator[tuple[str, Font]]:
        font = max(font, self._styles.font(element.get("style-name", "")))
        gaps = {"s": " " * min(_count(element, "c"), 20), "tab": "\t", "line-break": "\n"}
        yield gaps.get(element.tag, element.text or ""), font
        for child in element:
            yield from self._runs(child, font)
            yield child.tail or "", font

    def _read_remarks(self, row: int, column: int, holder: Element) -> None:
        for child in holder:
            if child.tag in ("annotation", "custom-shape", "frame"):
                self._filler.remark(row, column, self._text(child.findall("p") or child.findall("text-box/p")))

    def _read_rules(self, rules: Element) -> None:
        if any(self._styles.font(rule.get("apply-style-name") or rule.get("style", "")).struck for rule in rules):
            for first, last in _RANGE.findall(rules.get("target-range-address", "")):
                self._filler.allowance.spend(1)
                self._filler.strike_by_rule(span_of(f"{first}:{last or first}"))


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(name, 1)))


def _as_in_excel(formula: str) -> str:
    """of:=SUM([.A1:.A3];2) becomes SUM(A1:A3,2)."""
    plain = re.sub(r"\[\.([^\]]*)\]", lambda found: found[1].replace(":.", ":"), formula.partition("=")[2])
    return plain.replace(";", ",")
