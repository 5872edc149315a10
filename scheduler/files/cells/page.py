"""A web page, parsed as far as its tables and the lines of text between them. End tags may be missing."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import NamedTuple

from scheduler.files.cells.allowance import Allowance
from scheduler.files.cells.styles import Font

_UNSHOWN = {"script", "style", "title", "xml", "template", "noscript", "button", "comment"}
_VOID = {"br", "col", "hr", "img", "input", "link", "meta", "wbr", "frame", "base", "area"}
_BLOCKS = {"br", "p", "div", "li", "hr", "caption", "pre", "center", *(f"h{size}" for size in range(1, 7))}
_GROUPS = ("thead", "tbody", "tfoot")
_STRUCK = re.compile(r"text-decoration(?:-line)?\s*:[^;]{0,80}line-through|text-line-through\s*:\s*(?!none)\w", re.I)
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)", re.I)
_FORMAT = re.compile(r"""mso-number-format\s*:\s*("(?:\\.|[^"\\]){0,255}"|'[^']{0,255}'|[^;]{0,255})""", re.I)
_ENCODED = re.compile(r"(?<![\w+/=])[\w+/=]{2000,}")  # a picture, or a form's state
_CHUNK, _LONGEST_TAG, _DEEPEST = 65_536, 2**19, 50


class Look(NamedTuple):
    font: Font = Font()
    hidden: bool = False
    code: str = ""
    """Excel's number format."""

    def under(self, outer: "Look") -> "Look":
        font = Font(self.font.struck or outer.font.struck, self.font.raised or outer.font.raised)
        return Look(font, self.hidden or outer.hidden, self.code or outer.code)


@dataclass(slots=True)
class Box:
    """A cell, or a line of text outside any."""

    attributes: dict[str, str]
    look: Look
    runs: list[tuple[str, Font]] = field(default_factory=list)
    tables: list["Table"] = field(default_factory=list)


@dataclass(slots=True)
class Line:
    hidden: bool
    group: int
    """Counts the table's head, bodies and foot. No cell spans two of them."""
    boxes: list[Box] = field(default_factory=list)


@dataclass(slots=True)
class Table:
    lines: list[Line] = field(default_factory=list)
    columns: list[tuple[int, bool]] = field(default_factory=list)
    """How many each <col> stands for, and whether they are hidden."""
    group: int = 0
    box: Box | None = None
    """The cell that is open."""


class Page(HTMLParser):
    """`body` is a table whose lines are the page's own lines of text and its outermost tables."""

    def __init__(self, text: str, style_sheets: Iterable[str], allowance: Allowance) -> None:
        super().__init__()
        self.body, self._allowance = Table(), allowance
        self._tables = [self.body]
        self._open: list[tuple[str, Look]] = [("", Look())]
        self._rules: dict[str, Look] = {}
        self._unshown = ""
        self._from_excel = "urn:schemas-microsoft-com:office:excel" in text[:2000]
        for rules in style_sheets:
            self._read_rules(rules)
        text = _ENCODED.sub("…", text)
        for at in range(0, len(text), _CHUNK):
            allowance.spend(2 * text.count("<", at, at + _CHUNK))
            self.feed(text[at : at + _CHUNK])
            if len(self.rawdata) > _LONGEST_TAG and self._unshown != "script":
                raise ValueError("No table has such a tag.")
        self.feed("<br>")  # brings out the last text, which `close` can take minutes over
        if len(self._tables) > 1:
            raise ValueError("The page ends before its table does.")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("body", "table", "tr", "td"):
            self._unshown = ""
        if self._unshown or tag in _UNSHOWN:
            self._unshown = self._unshown or tag
            return
        attributes = {name: value or "" for name, value in attrs}
        self._allowance.spend(len(attrs) // 2)
        if tag in ("td", "th"):
            self._close("td", "th")
        elif tag == "tr" or tag in _GROUPS:
            self._close("td", "th")
            self._close("tr")
        elif tag == "option":
            self._close(tag)
        own = self._look(tag, attributes)
        look = own.under(self._open[-1][1])
        self._start(tag, attributes, look, own)
        if tag not in _VOID and (len(self._open) < 20 * _DEEPEST or tag in ("table", "tr", "td", "th")):
            # A hidden row or cell is read and marked. What is hidden within a cell is not read.
            self._open.append((tag, look._replace(hidden=False) if tag in ("td", "th") else look))

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        if tag not in _VOID:
            self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        if self._unshown:
            self._unshown = "" if tag == self._unshown else self._unshown
        elif tag in ("body", "html"):
            while len(self._tables) > 1:
                self._close("table")
        else:
            self._close(*(("td", "th") if tag in ("td", "th") else (tag,)))
            if tag in _BLOCKS:
                self._break()
            self._tables[-1].group += tag in _GROUPS

    def handle_data(self, data: str) -> None:
        table, look = self._tables[-1], self._open[-1][1]
        if self._unshown == "style":
            self._read_rules(data)
        elif self._unshown == "comment" and table.box:  # as LibreOffice writes one
            table.box.attributes["title"] = table.box.attributes.get("title", "")[:1000] + data
        elif self._unshown or (table.box is None and not data.strip()):
            return
        elif not look.hidden or (self._from_excel and table.box):  # Excel hides what overflows a cell
            self._box().runs.append((re.sub(r"\s+", " ", data), look.font))

    def parse_marked_section(self, i: int, report: int = 1) -> int:
        """Excel's <![if ...]> and the like are read as comments."""
        end = self.rawdata.find(">", i)
        return end + 1 if end >= 0 else -1

    def _start(self, tag: str, attributes: dict[str, str], look: Look, own: Look) -> None:
        table = self._tables[-1]
        if tag == "table":
            if len(self._tables) > _DEEPEST:
                raise ValueError("No page has so many tables within each other.")
            if not self._in_cell():
                table.box = None
            self._box().tables.append(inner := Table())
            self._tables.append(inner)
        elif tag == "tr":
            table.lines.append(Line(look.hidden, table.group))
            table.box = None
        elif tag in ("td", "th") and table is not self.body:
            if not self._is_open("tr"):
                self.handle_starttag("tr", [])
            table.box = Box(attributes, look._replace(hidden=own.hidden))
            table.lines[-1].boxes.append(table.box)
        elif tag in _GROUPS:
            table.group += 1
        elif tag == "col":
            table.columns.append((count_of(attributes, "span"), own.hidden))
        elif tag == "input" and attributes.get("type") in ("checkbox", "radio"):
            self.handle_data(str("checked" in attributes).upper())
        elif tag == "input" and attributes.get("type", "text") in ("text", "number", "date"):
            self.handle_data(attributes.get("value", ""))
        elif tag in _BLOCKS:
            self._break()

    def _box(self) -> Box:
        """The open cell, or else a line of its own."""
        table = self._tables[-1]
        if table.box is None:
            table.box = Box({}, Look())
            at = len(table.lines) - (table is not self.body and self._is_open("tr"))  # stray text goes above its row
            table.lines.insert(at, Line(False, table.group, [table.box]))
        return table.box

    def _break(self) -> None:
        table = self._tables[-1]
        if table.box and self._in_cell():
            table.box.runs.append(("\n", Font()))
        else:
            table.box = None

    def _in_cell(self) -> bool:
        return self._tables[-1] is not self.body and self._is_open("td", "th")

    def _is_open(self, *tags: str) -> bool:
        return self._find(tags) is not None

    def _find(self, tags: tuple[str, ...]) -> int | None:
        """No tag reaches out of its table, and no tag of a cell's own text out of the cell."""
        fences = ("table",) if tags[0] in ("table", "tr", "td", *_GROUPS) else ("table", "td", "th")
        for at in range(len(self._open) - 1, 0, -1):
            if self._open[at][0] in tags or self._open[at][0] in fences:
                self._allowance.spend((len(self._open) - at) // 10)
                return at if self._open[at][0] in tags else None
        self._allowance.spend(len(self._open) // 10)
        return None

    def _close(self, *tags: str) -> None:
        if (at := self._find(tags)) is not None:
            del self._open[at:]
            if tags[0] == "table":
                self._tables.pop()
                if not self._in_cell():
                    self._tables[-1].box = None
            elif tags[0] in ("td", "tr", *_GROUPS):
                self._tables[-1].box = None

    def _look(self, tag: str, attributes: dict[str, str]) -> Look:
        hidden = "hidden" in attributes or (tag == "option" and "selected" not in attributes)
        look = Look(Font(tag in ("s", "strike", "del"), tag == "sup"), hidden)
        if style := attributes.get("style"):
            look = _styled(style).under(look)
        names = [f".{name}" for name in attributes.get("class", "").split()[:20]] if self._rules else []
        for name in (*names, f"#{attributes.get('id')}"):
            if rule := self._rules.get(name):
                look = look.under(rule)
        return look

    def _read_rules(self, rules: str) -> None:
        """A rule is taken to hold for the last class or id that it names."""
        self._allowance.spend(rules.count("{") + rules.count(","))
        for rule in rules.split("}"):
            selectors, _, style = rule.rpartition("{")
            if (look := _styled(style)) != Look() and "@media print" not in selectors:
                for selector in selectors.rpartition("{")[2].split(","):
                    if (names := re.findall(r"[.#][\w-]+", selector)) and ":" not in selector[-20:]:
                        # ".grid th {display: none}" does not hide the grid
                        whole = selector.rstrip().endswith(names[-1])
                        kept = look._replace(hidden=look.hidden and whole)
                        self._rules[names[-1]] = kept.under(self._rules.get(names[-1], Look()))


def count_of(attributes: dict[str, str], name: str) -> int:
    digits = re.match(r"\s*(\d{1,6})", attributes.get(name, ""))
    return int(digits[1]) if digits else 1


def _styled(style: str) -> Look:
    found = _FORMAT.search(style)
    code = found[1].strip().strip("\"'") if found else ""
    code = re.sub(r"\\(00[0-9A-Fa-f]{2})|\\(.)", lambda escape: escape[2] or chr(int(escape[1], 16)), code)
    return Look(Font(bool(_STRUCK.search(style))), bool(_HIDDEN.search(style)), code)
