"""The columns that a table may have, and finding its header among the rows of a sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from scheduler.files.sheets.sheet import Cell, Row, Sheet, as_text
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

    @cached_property
    def spellings(self) -> frozenset[str]:
        return frozenset(map(squeeze, (self.title, *self.aliases)))

    @property
    def heading(self) -> str:
        """As Blockout writes it."""
        return f"{self.title} ({self.measure or self.remark})" if self.measure or self.remark else self.title


@dataclass(frozen=True)
class Shape:
    """One layout of a table. Its header has at least one column from each group in `needs`."""

    needs: tuple[tuple[Column, ...], ...]
    optional: tuple[Column, ...] = ()

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return (*(column for group in self.needs for column in group), *self.optional)

    @cached_property
    def names(self) -> list[str]:
        return [column.title for column in self.columns if column.named]

    @cached_property
    def _by_spelling(self) -> dict[str, Column]:
        return {word: column for column in reversed(self.columns) if not column.named for word in column.spellings}

    def column(self, heading: str) -> Column | None:
        words, unit = split_heading(heading)
        name = match_name(heading, self.names) or (match_name(words, self.names) if is_unit(unit) else None)
        if name is not None:
            return next(column for column in self.columns if column.named and column.title == name)
        return self._by_spelling.get(squeeze(heading)) or self._by_spelling.get(squeeze(words))

    @property
    def example(self) -> str:
        firsts = (group if len(group) > 1 and not group[0].key else group[:1] for group in self.needs)
        return ", ".join(column.title for group in firsts for column in group)


def shape(*needs: Column | Sequence[Column], optional: Sequence[Column] = ()) -> Shape:
    return Shape(tuple((need,) if isinstance(need, Column) else tuple(need) for need in needs), tuple(optional))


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


def find_header(sheet: Sheet, shapes: Sequence[Shape]) -> Header | None:
    """Of the rows with every column that a shape needs, the first with most headings; or else the nearest miss."""
    return max(candidates(sheet, shapes), key=_score, default=None)


def _score(header: Header) -> tuple[bool, bool, int]:
    complete, on_one_row = not header.missing, header.headings.keys() == header.sheet.rows[header.row].keys()
    return complete, complete and on_one_row, len(header.matches)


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
