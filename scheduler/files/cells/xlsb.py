"""An .xlsb workbook. The records are those of Microsoft's specification, [MS-XLSB]."""

from collections.abc import Iterator
from enum import IntEnum
from struct import iter_unpack, pack, unpack, unpack_from

from scheduler.files.cells.allowance import Allowance
from scheduler.files.cells.arithmetic import Span
from scheduler.files.cells.filling import Filler, Stored
from scheduler.files.cells.package import Package
from scheduler.files.cells.sheet import error_numbered
from scheduler.files.cells.styles import EPOCH_1904, Font, in_fonts, numbered_style


class Record(IntEnum):
    ROW = 0
    PACKED_NUMBER = 2
    ERROR = 3
    BOOLEAN = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    TEXT_ITEM = 19
    FONT = 43
    FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT = 62
    BEGIN_CELLS = 145
    END_CELLS = 146
    BOOK = 153
    SHEET = 156
    CALCULATION = 157
    MERGE = 176
    RULED_CELLS = 461
    RULE = 463
    RULE_FORMAT = 507
    BEGIN_CELL_STYLES = 617
    COMMENT = 635
    COMMENT_TEXT = 637
    NEWER_RULE = 1048


_FORMULAS = {8: Record.TEXT, 9: Record.NUMBER, 10: Record.BOOLEAN, 11: Record.ERROR}
_SHORT_CELLS, _SHORT_OFFSET = range(12, 19), 11  # the same as records 1 to 7, but in the next column
_CELLS = {*range(1, 19), Record.RICH_TEXT}
_STRIKE_PROPERTY = 29
_LONGEST_RECORD, _LONGEST_HEAD = 2**20, 6


class BinaryWorkbook(Package):
    def _read_book(self, part: str, allowance: Allowance) -> Iterator[tuple[str, str, bool]]:
        self._fonts: list[Font] = []
        for kind, body in self._records(part, allowance):
            if kind == Record.SHEET:
                link, end = _string(body, 8)
                yield _string(body, end)[0], link, body[0] == 0
            elif kind == Record.BOOK and body[0] & 1:
                self._epoch = EPOCH_1904
            elif kind == Record.CALCULATION:
                self._stale = len(body) > 24 and bool(body[24] & 1)

    def _read_styles(self, part: str, allowance: Allowance) -> None:
        codes, for_cells = {}, False
        for kind, body in self._records(part, allowance):
            if kind == Record.FORMAT:
                codes[unpack_from("<H", body)[0]] = _string(body, 2)[0]
            elif kind == Record.FONT:
                self._fonts.append(Font(struck=bool(body[2] & 8), raised=body[6] == 1))
            elif kind == Record.BEGIN_CELL_STYLES:
                for_cells = True
            elif kind == Record.STYLE and for_cells:
                code, font = unpack_from("<HH", body, 2)
                self._styles.append(numbered_style(code, codes, self._font(font).struck))
            elif kind == Record.RULE_FORMAT:
                self._striking.append(_has_strike(body))

    def _read_texts(self, part: str, allowance: Allowance) -> Iterator[str]:
        return (self._rich(body, 0) for kind, body in self._records(part, allowance) if kind == Record.TEXT_ITEM)

    def _read_comments(self, part: str, allowance: Allowance) -> Iterator[tuple[int, int, str]]:
        row = column = 1
        for kind, body in self._records(part, allowance):
            if kind == Record.COMMENT:
                row, column, _, _ = _spans(body[4:20])[0]
            elif kind == Record.COMMENT_TEXT:
                yield row, column, self._rich(body, 0)

    def _read_sheet(self, part: str, filler: Filler) -> None:
        row, column, unfinished, ruled = 0, 0, True, list[Span]()
        for kind, body in self._records(part, filler.allowance):
            if kind in _CELLS:
                if kind in _SHORT_CELLS:
                    kind, column = kind - _SHORT_OFFSET, column + 1
                else:
                    column, body = unpack_from("<I", body)[0] + 1, body[4:]
                style = self._style(int.from_bytes(body[:3], "little"))
                stored = self._stored(_FORMULAS.get(kind, kind), body)
                if kind in _FORMULAS:
                    filler.put_formula(row, column, stored, style, "", stale=self._stale)
                else:
                    filler.put(row, column, stored, style)
            elif kind == Record.ROW:
                row, column = unpack_from("<I", body)[0] + 1, 0
                if body[11] & 0x10:
                    filler.hide_rows(row, row)
            elif kind == Record.COLUMNS:
                first, last, width, _, flags = unpack_from("<IIIIH", body)
                if flags & 1 or not width:
                    filler.hide_columns(first + 1, last + 1)
            elif kind == Record.MERGE:
                filler.merge(_spans(body[:16])[0])
            elif kind == Record.RULED_CELLS:
                ruled = _spans(body[12:])
            elif kind == Record.RULE and self._strikes(unpack_from("<i", body, 8)[0]):
                while ruled:
                    filler.strike_by_rule(ruled.pop())
            elif kind == Record.NEWER_RULE:
                filler.cannot_see("cells that a newer kind of conditional format strikes through")
            elif kind in (Record.BEGIN_CELLS, Record.END_CELLS):
                unfinished = kind == Record.BEGIN_CELLS
        if unfinished:
            raise ValueError("The sheet ends too soon.")

    def _stored(self, kind: int, body: bytes) -> Stored:
        """`body` starts at the cell's style."""
        match kind:
            case Record.NUMBER:
                return float(unpack_from("<d", body, 4)[0])
            case Record.PACKED_NUMBER:
                return _unpacked(unpack_from("<i", body, 4)[0])
            case Record.SHARED_TEXT:
                return self._text(unpack_from("<I", body, 4)[0])
            case Record.TEXT:
                return _string(body, 4)[0]
            case Record.RICH_TEXT:
                return self._rich(body, 4)
            case Record.BOOLEAN:
                return bool(body[4])
            case Record.ERROR:
                return error_numbered(body[4])
        return None

    def _font(self, index: int) -> Font:
        return self._fonts[index] if index < len(self._fonts) else Font()

    def _rich(self, body: bytes, at: int) -> str:
        text, end = _string(body, at + 1)
        if not body[at] & 1:
            return text.strip()
        runs = iter_unpack("<HH", body[end + 4 : end + 4 + 4 * unpack_from("<I", body, end)[0]])
        return in_fonts(text, ((start, self._font(font)) for start, font in runs))

    def _records(self, part: str, allowance: Allowance) -> Iterator[tuple[int, bytes]]:
        chunks, data, at = self._archive.chunks(part), b"", 0
        while True:
            if len(data) - at < _LONGEST_HEAD:
                data, at = data[at:] + next(chunks, b""), 0
                if not data:
                    return
            kind, at = _varying(data, at, 2)
            size, at = _varying(data, at, 4)
            if size > _LONGEST_RECORD:
                raise ValueError("No workbook has such a record.")
            allowance.spend(2 + size // 16)
            while len(data) - at < size:
                data, at = data[at:] + next(chunks), 0
            yield kind, data[at : at + size]
            at += size


def _varying(data: bytes, at: int, longest: int) -> tuple[int, int]:
    """A number written seven bits to the byte, and where it ends."""
    number = 0
    for place in range(longest):
        byte = data[at + place]
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            break
    return number, at + place + 1


def _unpacked(packed: int) -> float:
    """Thirty bits of an integer or of a double, in ones or in hundredths."""
    number = packed >> 2 if packed & 2 else unpack("<d", pack("<q", packed >> 2 << 34))[0]
    return float(number / 100 if packed & 1 else number)


def _string(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(0, unpack_from("<i", body, at)[0])
    if end > len(body):
        raise ValueError("The text is longer than its record.")
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _spans(body: bytes) -> list[Span]:
    return [(top + 1, left + 1, bottom + 1, right + 1) for top, bottom, left, right in iter_unpack("<4I", body)]


def _has_strike(body: bytes) -> bool:
    at = 6
    while at + 4 < len(body):
        kind, size = unpack_from("<HH", body, at)
        if kind == _STRIKE_PROPERTY:
            return bool(body[at + 4])
        at += max(size, 4)
    return False
