"""The columns that a table may have, and finding its header among the rows of a sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from scheduler.files.cells.sheet import Cell, Row, Sheet, as_text
from scheduler.files.sheets.words import Measure, is_unit, match_name, split_heading, squeeze

_ROWS_SEARCHED = 50


@dataclass(frozen=True)
class Column:
    title: str
    aliases: tuple[str, ...] = ()
    measure: Measure | None = None
    key: bool = False
    """Whether it says what a row is about, as a stream or a day does, and so holds no figure in a totals row."""
    named: bool = False
    """Whether its title is a name from the case, to be matched as names are."""
    remark: str = ""
    """What its heading says in brackets, where it has no measure: "per t"."""
    exact: tuple[str, ...] = ()
    """Headings that hold names from the case. As written they are this column's, however alike another's may look."""

    @cached_property
    def spellings(self) -> frozenset[str]:
        return frozenset(map(squeeze, (self.title, *self.aliases)))

    def is_titled(self, heading: str) -> bool:
        """Whether a heading is Blockout's own word, rather than an everyday one."""
        return squeeze(split_heading(heading)[0]) == squeeze(self.title)

    @property
    def heading(self) -> str:
        """As Blockout writes it for a case with no labels of its own."""
        return f"{self.title} ({self.measure or self.remark})" if self.measure or self.remark else self.title


@dataclass(frozen=True)
class Shape:
    """One layout of a table. Its header has at least one column from each group in `needs`."""

    needs: tuple[tuple[Column, ...], ...]
    optional: tuple[Column, ...] = ()
    extras: tuple[Column, ...] = ()
    """Read if they are there. They play no part in finding the table or its rows, and none is ever missed."""
    fallback: bool = False
    """Whether its headings could mean something else, so that it counts only where no other layout fits."""
    own: str = "t"
    """The case's unit of quantity."""
    sample: str = ""
    """Headings to suggest, where all of them would be too many."""

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return (*(column for group in self.needs for column in group), *self.optional)

    @cached_property
    def names(self) -> list[str]:
        return [column.title for column in self.columns if column.named]

    @cached_property
    def _by_spelling(self) -> dict[str, Column]:
        return {word: column for column in reversed(self.columns) if not column.named for word in column.spellings}

    @cached_property
    def _as_written(self) -> dict[str, Column]:
        return {heading: column for column in self.columns for heading in column.exact}

    def column(self, heading: str) -> Column | None:
        words, unit = split_heading(heading, self.own)
        name = match_name(heading, self.names) or (match_name(words, self.names) if is_unit(unit, self.own) else None)
        if name is not None:
            return next(column for column in self.columns if column.named and column.title == name)
        exact = self._as_written.get(heading) or self._as_written.get(heading.rpartition(" (")[0])
        return exact or self._by_spelling.get(squeeze(heading)) or self._by_spelling.get(squeeze(words))

    @property
    def example(self) -> str:
        firsts = (group if len(group) > 1 and not group[0].key else group[:1] for group in self.needs)
        return self.sample or ", ".join(column.title for group in firsts for column in group)


def shape(*needs: Column | Sequence[Column], **traits: Any) -> Shape:
    return Shape(tuple((need,) if isinstance(need, Column) else tuple(need) for need in needs), **traits)


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    shape: Shape
    row: int
    headings: dict[int, str]
    matches: dict[int, Column]

    def cell(self, row: int, position: int) -> Cell:
        return Cell(self.sheet, row, position, self.sheet.rows[row].get(position), self.headings.get(position, ""))

    def heading(self, position: int) -> Cell:
        return Cell(self.sheet, self.row, position, self.headings.get(position))

    @cached_property
    def missing(self) -> list[tuple[Column, ...]]:
        found = set(self.matches.values())
        return [group for group in self.shape.needs if found.isdisjoint(group)]

    @property
    def fit(self) -> int:
        """0 if it lacks a column that it needs. Otherwise 2, or 1 for a fallback."""
        return 0 if self.missing else 2 - self.shape.fallback


def find_header(sheet: Sheet, shapes: Sequence[Shape]) -> Header | None:
    """Of the rows with every column that a shape needs, the first with most headings; or else the nearest miss."""
    return max(candidates(sheet, shapes), key=_score, default=None)


def _score(header: Header) -> tuple[int, bool, int]:
    on_one_row = header.headings.keys() == header.sheet.rows[header.row].keys()
    return header.fit, on_one_row and not header.missing, len(header.matches)


def candidates(sheet: Sheet, shapes: Sequence[Shape]) -> Iterator[Header]:
    """Every row that could be a header, from the top."""
    above: Row = {}
    for number, row in islice(sheet.rows.items(), _ROWS_SEARCHED):
        # In a header of two rows, as in the paper's tables, "Day" stands a row higher than the streams' names.
        for cells in (row, above | row) if above.keys() - row.keys() else (row,):
            headings = {position: as_text(value) for position, value in sorted(cells.items())}
            for layout in shapes:
                matches = {position: column for position, text in headings.items() if (column := layout.column(text))}
                words = [position for position, column in matches.items() if not column.named]
                # Names and numbers alone make a row of data.
                if any(isinstance(cells[position], str) for position in words) and not row.keys().isdisjoint(matches):
                    yield Header(sheet, layout, number, headings, matches)
        above = row
