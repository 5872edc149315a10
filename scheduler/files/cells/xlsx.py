"""An .xlsx workbook, ordinary or strict, from any writer. All that does not bear on the figures is passed over."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from scheduler.files import limits
from scheduler.files.cells.allowance import Allowance
from scheduler.files.cells.arithmetic import span_of
from scheduler.files.cells.filling import Filler, Stored
from scheduler.files.cells.markup import is_hidden, is_on, number_or_text
from scheduler.files.cells.package import Package
from scheduler.files.cells.sheet import ErrorValue
from scheduler.files.cells.styles import EPOCH_1904, Font, from_iso, joined, numbered_style

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_SHORTEST_CELL = len("<c><v>1</v></c>")


class Workbook(Package):
    def _read_book(self, part: str, allowance: Allowance) -> Iterator[tuple[str, str, bool]]:
        self._stale = self._silent = True  # a program that calculates nearly always says so
        for element in self._archive.elements(part, (), allowance):
            if element.tag == "sheet":
                visible = element.get("state", "visible") == "visible"
                yield _unescaped(element.attrib["name"]), element.get("id", ""), visible
            elif element.tag == "workbookPr" and is_on(element.get("date1904")):
                self._epoch = EPOCH_1904
            elif element.tag == "calcPr":
                self._silent = False
                self._stale = is_on(element.get("fullCalcOnLoad")) or element.get("calcId") == "0"

    def _read_styles(self, part: str, allowance: Allowance) -> None:
        codes: dict[int, str] = {}
        fonts: list[Font] = []
        used: list[tuple[int, int]] = []
        within = ""
        for element in self._archive.elements(part, ("font", "dxf"), allowance):
            if element.tag in ("cellXfs", "/cellXfs", "dxfs", "/dxfs"):
                within = element.tag
            elif element.tag == "numFmt":
                codes[_index(element, "numFmtId")] = element.get("formatCode", "")
            elif element.tag == "font":
                fonts.append(_font(element))
            elif element.tag == "xf" and within == "cellXfs":
                used.append((_index(element, "numFmtId"), _index(element, "fontId")))
            elif element.tag == "dxf" and within == "dxfs":
                self._striking.append(_font(element.find("font")).struck)
        self._styles = [numbered_style(code, codes, font < len(fonts) and fonts[font].struck) for code, font in used]

    def _read_texts(self, part: str, allowance: Allowance) -> Iterator[str]:
        return (_text(item) for item in self._archive.elements(part, ("si",), allowance) if item.tag == "si")

    def _read_comments(self, part: str, allowance: Allowance) -> Iterator[tuple[int, int, str]]:
        for element in self._archive.elements(part, ("comment",), allowance):
            if element.tag == "comment":
                yield *span_of(element.attrib["ref"])[:2], _text(element.find("text"))

    def _read_sheet(self, part: str, filler: Filler) -> None:
        if _SHORTEST_CELL * limits.MAX_CELLS < self._archive.size(part) <= limits.MAX_UNPACKED_BYTES:
            self._count_cells(part, filler)
        row = column = 0
        for element in self._archive.elements(part, ("c", "conditionalFormatting"), filler.allowance):
            if element.tag == "c":
                row, column = span_of(address)[:2] if (address := element.get("r")) else (row, column + 1)
                if len(element):
                    self._read_cell(element, row, column, filler)
            elif element.tag == "row":
                row, column = _index(element, "r") or row + 1, 0
                if is_hidden(element.get("hidden"), element.get("ht")):
                    filler.hide_rows(row, row)
            elif element.tag == "col" and is_hidden(element.get("hidden"), element.get("width")):
                filler.hide_columns(_index(element, "min"), _index(element, "max"))
            elif element.tag == "mergeCell":
                filler.merge(span_of(element.attrib["ref"]))
            elif element.tag == "conditionalFormatting" and any(map(self._rule_strikes, element.iter("cfRule"))):
                for reference in (element.get("sqref") or element.findtext("sqref") or "").split():
                    filler.strike_by_rule(span_of(reference))
        if self._silent:
            filler.trust_if_calculated()

    def _count_cells(self, part: str, filler: Filler) -> None:
        cells = 0
        for chunk in self._archive.chunks(part):
            filler.allowance.spend(len(chunk) // 1000)
            cells += chunk.count(b"</v>") + chunk.count(b"</is>")
            if cells > limits.MAX_CELLS:
                break
        filler.expect(cells)

    def _read_cell(self, cell: Element, row: int, column: int, filler: Filler) -> None:
        kind, text, style = cell.get("t"), cell.findtext("v"), self._style(_index(cell, "s"))
        stored: Stored
        if (inline := cell.find("is")) is not None:
            stored = _text(inline)
        elif kind in ("str", "inlineStr"):
            stored = text and _unescaped(text)
        elif not (text := (text or "").strip()):
            stored = None
        elif kind == "s":
            stored = self._text(int(text))
        elif kind == "b":
            stored = is_on(text)
        elif kind == "e":
            stored = ErrorValue(text)
        elif kind == "d":
            stored = from_iso(text)
            style = style._replace(shows="time") if style.shows == "number" else style
        else:
            stored = number_or_text(text)
        if (formula := cell.findtext("f")) is None:
            filler.put(row, column, stored, style)
        else:
            filler.put_formula(row, column, stored, style, formula, stale=self._stale)

    def _rule_strikes(self, rule: Element) -> bool:
        """A rule of Excel 2010's own carries its format with it."""
        listed = "dxfId" in rule.attrib and self._strikes(_index(rule, "dxfId"))
        return listed or _font(rule.find("dxf/font")).struck


def _index(element: Element, name: str) -> int:
    text = element.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def _font(element: Element | None) -> Font:
    if element is None:
        return Font()
    strike, place = element.find("strike"), element.find("vertAlign")
    return Font(
        strike is not None and is_on(strike.get("val", "1")), place is not None and place.get("val") == "superscript"
    )


def _text(item: Element | None) -> str:
    """Without its phonetic hints."""
    if item is None:
        return ""
    plain = _unescaped(item.findtext("t") or "")
    runs = [(_unescaped(run.findtext("t") or ""), _font(run.find("rPr"))) for run in item.findall("r")]
    return joined([(plain, Font()), *runs]) if runs else plain.strip()


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
