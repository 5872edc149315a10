"""The columns that a table may have, and which of them a heading names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from scheduler.files.sheets.dates import is_day
from scheduler.files.sheets.vocabulary import CURRENCY, PIVOT_CORNER
from scheduler.files.sheets.words import Measure, is_unit, match_name, measures, split_heading, squeeze

Holds = Literal["stream", "unit", "tank", "name", "day", "figure", "text"]
"""A "name" is a stream's or a unit's own, where "stream" and "unit" refer to one."""
_LONGEST_PHRASE = 50


@dataclass(frozen=True)
class Column:
    title: str
    aliases: tuple[str, ...] = ()
    measure: Measure | None = None
    holds: Holds = "figure"
    spread: Literal["", "stream", "tank", "day"] = ""
    """What its heading names, if it is one of several columns of quantities side by side."""
    remark: str = ""
    """What its heading says in brackets, where it has no measure: "per t"."""
    exact: tuple[str, ...] = ()
    """Headings that hold names from the case. As written they are this column's, however alike another's may look."""
    phrase: str = ""
    """A pattern for further headings."""
    priced: bool = False
    nothing: tuple[str, ...] = ()
    """What a cell may say in place of a name."""

    @property
    def key(self) -> bool:
        """Whether it says what a row is about, as a stream or a day does, and so holds no figure in a totals row."""
        return self.holds not in ("figure", "text")

    @property
    def named(self) -> bool:
        """Whether its title is a name from the case, to be matched as names are."""
        return self.spread == "stream"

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


DATED = Column("Quantity on this day", measure="t", spread="day")


@dataclass(frozen=True)
class Shape:
    """One layout of a table. Its header has at least one column from each group in `needs`."""

    needs: tuple[tuple[Column, ...], ...]
    optional: tuple[Column, ...] = ()
    extras: tuple[Column, ...] = ()
    """Read if they are there. They play no part in finding the table or its rows, and none is ever missed."""
    later: tuple[Column, ...] = ()
    """Those of a later format of the workbook, which are passed over."""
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
    def spread(self) -> str:
        return next((column.spread for column in self.columns if column.spread), "")

    @cached_property
    def _by_spelling(self) -> dict[str, Column]:
        return {word: column for column in reversed(self.columns) if not column.named for word in column.spellings}

    @cached_property
    def _as_written(self) -> dict[str, Column]:
        return {heading: column for column in self.columns for heading in column.exact}

    @cached_property
    def _found(self) -> dict[str, Column | None]:
        return {}

    def column(self, heading: str) -> Column | None:
        if heading not in self._found:
            self._found[heading] = self._column(heading)
        return self._found[heading]

    def _column(self, heading: str) -> Column | None:
        words, unit = split_heading(heading, self.own)
        name = match_name(heading, self.names) or (match_name(words, self.names) if is_unit(unit, self.own) else None)
        if name is not None:
            return next(column for column in self.columns if column.named and column.title == name)
        exact = self._as_written.get(heading) or self._as_written.get(heading.rpartition(" (")[0])
        if exact:
            return exact
        if self.spread == "day" and is_day(heading):
            return DATED
        if self.spread and PIVOT_CORNER.fullmatch(words):
            return self.columns[0]
        phrased = (
            c for c in self.columns if c.phrase and len(words) < _LONGEST_PHRASE and re.fullmatch(c.phrase, words)
        )
        found = self._by_spelling.get(squeeze(heading)) or self._by_spelling.get(squeeze(words)) or next(phrased, None)
        money = CURRENCY.search(f"{words} {unit}") and not measures(unit, "t", self.own)
        gauge = found and found.holds == "tank" and re.fullmatch("[mc]?m|ft|in|%", unit)
        return None if gauge or (found and found.measure == "t" and money) else found

    def lacks(self, found: Sequence[Column]) -> list[tuple[Column, ...]]:
        return [group for group in self.needs if not any(column in found for column in group)]

    def fit(self, found: Sequence[Column]) -> int:
        """0 if a column that it needs is not among these. Otherwise 2, or 1 for a fallback."""
        return 0 if self.lacks(found) else 2 - self.fallback

    @property
    def example(self) -> str:
        firsts = (group if len(group) > 1 and not group[0].key else group[:1] for group in self.needs)
        return self.sample or ", ".join(column.title for group in firsts for column in group)


def shape(*needs: Column | Sequence[Column], **traits: Any) -> Shape:
    return Shape(tuple((need,) if isinstance(need, Column) else tuple(need) for need in needs), **traits)
