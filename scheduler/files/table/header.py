"""Finding a table's headings among the rows of a sheet."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, islice, pairwise

from scheduler.files.cells.sheet import Cell, Sheet, as_text
from scheduler.files.sheets.dates import is_day, undated
from scheduler.files.sheets.headings import DATED, Column, Shape
from scheduler.files.sheets.numbers import is_figure
from scheduler.files.sheets.words import match_name
from scheduler.model.words import stretches

_FIRST_ROWS, _LATER_ROWS = 50, 50


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    shape: Shape
    """The layout that its words suggest."""
    top: int
    row: int
    """Its first and last rows."""
    headings: dict[int, str]
    matches: dict[int, Column]

    def cell(self, row: int, position: int) -> Cell:
        return Cell(self.sheet, row, position, self.sheet.rows[row].get(position), self.headings.get(position, ""))

    def heading(self, position: int) -> Cell:
        return Cell(self.sheet, self.row, position, self.headings.get(position))

    @cached_property
    def fit(self) -> int:
        return self.shape.fit(list(self.matches.values()))

    @cached_property
    def captions(self) -> dict[int, Cell]:
        """The cell just above each heading. One that is merged, or has empty cells after it, stands over those too."""
        row, found = self.row - 1, dict[int, Cell]()
        cells = self.sheet.rows.get(row, {})
        for first, after in pairwise([*sorted(cells), max(self.headings) + 1]):
            last = self.sheet.across.get((row, first), after - 1)
            found |= dict.fromkeys(range(first, last + 1), Cell(self.sheet, row, first, cells[first]))
        return found

    @cached_property
    def signature(self) -> tuple[str, ...]:
        """The headings in order, without what changes from day to day. Headings that repeat go by their captions."""
        places = range(min(self.headings), max(self.headings) + 1)
        words = ["<day>" if self.matches.get(place) == DATED else self._words[place] for place in places]
        return tuple(word for word, same in groupby(words) for _ in islice(same, 1 if word == "<day>" else None))

    def subject(self, position: int) -> str:
        """What an answer calls a column."""
        word = self._words.get(position) or f"column {position - min(self.headings) + 1}"
        before = sum(other == word for place, other in self._words.items() if place < position)
        return f"{word} #{before + 1}" if before else word

    @cached_property
    def _words(self) -> dict[int, str]:
        words = {p: undated(self.headings.get(p, "")) for p in range(min(self.headings), max(self.headings) + 1)}
        counts = Counter(words.values())
        grouped = len({cell.column for cell in self.captions.values()}) > 1
        repeated = (p for p, word in words.items() if word and counts[word] > 1 and grouped and p in self.captions)
        return words | {p: f"{undated(self.captions[p].text)} {words[p]}" for p in repeated}


def find_header(
    sheet: Sheet,
    shapes: Sequence[Shape],
    names: Sequence[str] = (),
    *,
    known: Collection[tuple[str, ...]] = (),
    row: int | None = None,
) -> Header | None:
    """The one in `row`; or one with a `known` signature; or else the first with most headings; or the nearest miss."""
    best, top_score = None, ()
    for header in _readings(sheet, shapes, [row] if row else _searched(sheet)):
        remembered = bool(known) and header.signature in known
        worded, wordy = _is_worded(header), _is_wordy(header, names)
        if remembered or row or worded or wordy:
            fit, single = header.fit * worded, header.top == header.row
            width = 0 if fit else wordy * len(sheet.rows[header.row])
            score = (remembered, fit, single and fit > 0, width > 1, len(header.matches) * worded, width, single)
            if score > top_score:
                best, top_score = header, score  # type: ignore[assignment]
    return best


def candidates(sheet: Sheet, shapes: Sequence[Shape], rows: Sequence[int] | None = None) -> Iterator[Header]:
    """Every row that has some known heading, from the top."""
    return filter(_is_worded, _readings(sheet, shapes, _searched(sheet) if rows is None else rows))


def without_neighbours(sheet: Sheet, shapes: Sequence[Shape], others: Sequence[Shape]) -> Sheet:
    """The sheet without any table of another kind that stands beside this one, with an empty column between them."""
    filled = {position for row in sheet.rows.values() for position in row}
    blocks = [range(first, last + 1) for first, last in stretches(filled)]
    if not (others and 1 < len(blocks) <= 6):
        return sheet

    def only(columns: Collection[int]) -> Sheet:
        rows = ((number, {p: row[p] for p in row if p in columns}) for number, row in sheet.rows.items())
        return replace(sheet, rows={number: row for number, row in rows if row})

    def holds(part: Sheet, layouts: Sequence[Shape]) -> bool:
        return any(header.fit for header in candidates(part, layouts))

    parts = [(block, only(block)) for block in blocks]
    foreign = {p for block, part in parts if holds(part, others) and not holds(part, shapes) for p in block}
    rest = only(filled - foreign)
    return rest if foreign and holds(rest, shapes) else sheet


def _searched(sheet: Sheet) -> list[int]:
    """The first rows, and those that follow a gap further down."""
    later = (n for n in islice(sheet.rows, _FIRST_ROWS, None) if n - 1 not in sheet.rows or n - 2 not in sheet.rows)
    return [*islice(sheet.rows, _FIRST_ROWS), *islice(later, _LATER_ROWS)]


def _readings(sheet: Sheet, shapes: Sequence[Shape], rows: Sequence[int]) -> Iterator[Header]:
    """Each row as headings: alone, with its gaps filled from the row above, and with that row's words in front."""
    for number in (number for number in rows if number in sheet.rows):
        own = {position: as_text(value) for position, value in sheet.rows[number].items()}
        top = next((n for n in (number - 1, number - 2) if n in sheet.rows), number)
        above = {position: as_text(value) for position, value in sheet.rows[top].items()}
        ways = [(number, own)]
        if above.keys() - own.keys():
            ways.append((top, above | own))
        if top < number and len(above) > 1 and not any(map(is_figure, [*above.values(), *own.values()])):
            ways.append((top, above | {p: f"{above.get(p, '')} {text}".strip() for p, text in own.items()}))
        for first, texts in ways:
            headings = dict(sorted(texts.items()))
            for layout in shapes:
                matches = {position: column for position, text in headings.items() if (column := layout.column(text))}
                yield Header(sheet, layout, first, number, headings, matches)


def _is_worded(header: Header) -> bool:
    """Whether it has a known heading. Names and numbers alone make a row of data, unless they run like a calendar."""
    cells, matches = header.sheet.rows[header.row], header.matches
    if cells.keys().isdisjoint(matches):
        return False
    days = [header.headings[position] for position, column in matches.items() if column == DATED]
    if header.shape.spread == "day" and 2 * len(days) < len(header.headings):
        return False
    source = header.sheet.rows[header.top] | cells
    words = [p for p, column in matches.items() if column.spread in ("", "tank") and isinstance(source[p], str)]
    if words:
        return True
    numbers = [int(day) for day in days if day.isdecimal()]
    return len(days) > 2 and all(later == earlier + 1 for earlier, later in pairwise(numbers))


def _is_wordy(header: Header, names: Sequence[str]) -> bool:
    """Whether it looks like headings in any language: several words side by side, with a row under them."""
    cells = header.sheet.rows[header.row]
    if len(cells) < 2 or header.row == next(reversed(header.sheet.rows)):
        return False
    unknown = [header.headings[position] for position in cells if position not in header.matches]
    return (header.top == header.row or bool(header.matches)) and not any(
        is_figure(text) or is_day(text) or match_name(text, names) or not re.search(r"\w|#", text) for text in unknown
    ) and sum(column == DATED for column in header.matches.values()) != 1  # fmt: skip
