"""What each row under the headings is: data, a total, a remark, a section's heading, or part of another table."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from datetime import date
from typing import get_args

from scheduler.files.cells.sheet import Cell, ErrorValue, Row, Uncalculated, Value, as_text
from scheduler.files.sheets.conventions import DecimalMark
from scheduler.files.sheets.dates import is_day, is_weekday, undated
from scheduler.files.sheets.headings import Column, Shape
from scheduler.files.sheets.numbers import is_figure, number_readings
from scheduler.files.sheets.vocabulary import PAGE
from scheduler.files.sheets.words import fold, is_total, is_unit, match_name
from scheduler.files.table.header import Header, candidates

_RULE = re.compile(r"[-=_–—+| ]{2,}")
_EVERY = re.compile(r"[-–—]+|all( (streams|products|grades|levels|days))?")
_FOOT = re.compile(r"[^\W\d].*:|average|avg|mean|count|min(imum)?|max(imum)?|rows|records")
_REPEAT = "a repeat of the headings"
_MOST_TABLES = 200


class Body:
    """The rows above and below a header, apart from those of other tables on the sheet."""

    def __init__(self, header: Header, shapes: Sequence[Shape], others: Sequence[Shape]) -> None:
        self.above: list[int] = []
        self.below: list[int] = []
        self.left_out: dict[int, str] = {}
        self.rivals: list[int] = []
        """The heading rows of other tables of the same kind."""
        rows, elsewhere, tried = header.sheet.rows, False, Counter[bool]()
        own = {p: fold(as_text(value)) for p, value in rows[header.row].items()}
        for number, row in rows.items():
            if number == header.row or (len(row) > 1 and own == {p: fold(as_text(v)) for p, v in row.items()}):
                elsewhere = False
                if number != header.row:
                    self.left_out[number] = _REPEAT
                continue
            within = header.top <= number < header.row
            elsewhere &= number > header.row or number - 1 in rows
            wordy = not _has_figures(row)
            if (
                len(row) > 1
                and not within
                and (wordy or len(rows.get(number - 1, ())) < 2)
                and tried[wordy] < _MOST_TABLES
            ):
                tried[wordy] += 1
                found = [h for h in candidates(header.sheet, [*shapes, *others], [number]) if h.fit and h.top == number]
                if found and (number > header.row or _has_figures(rows.get(number + 1, {}))):
                    elsewhere = True
                    self.rivals += [number] * (max(found, key=lambda h: (h.fit, len(h.matches))).shape in shapes)
            if elsewhere and len(row) > 1 and not within:
                self.left_out[number] = "another table"
            else:
                (self.below if number > header.row else self.above).append(number)


class Rows:
    """A row in doubt counts as data, so that it is read, refused or asked about."""

    def __init__(
        self,
        header: Header,
        body: Body,
        columns: Mapping[int, Column],
        optional: Sequence[Column],
        names: Sequence[str],
        own: str,
    ) -> None:
        self._header, self._rows, self._names, self._own = header, header.sheet.rows, names, own
        self._keys = {position: column for position, column in columns.items() if column.key and column not in optional}
        self._values = [position for position, column in columns.items() if not column.key]
        self._needed = [p for p, column in columns.items() if column not in optional]
        self._sums = _Sums(self._values, own)
        self.data: list[int] = []
        self.left_out = dict(body.left_out)
        self.labels: list[int] = []
        """Rows that only give a stream or a day for the rows under them."""
        self.units: int | None = None
        """The row under the header that gives the columns' units, if there is one."""
        self.sections: dict[int, tuple[int, ...]] = {}
        """For a row of data, the rows of text that head its part of the table."""
        self.maybe_totals: dict[int, str] = {}
        """Rows of data that could be totals, each with its label."""
        dated = any(column.holds == "day" for column in self._keys.values())
        self._last = next((n for n in reversed(body.below) if dated and self._is_known(self._rows[n])), None)
        """The last row of a list may be its total, under the last day."""
        self._sort(body)
        self._head_first_section(body)
        self.section_rows = {number for section in set(self.sections.values()) for number in section}

    def _head_first_section(self, body: Body) -> None:
        """Where later parts have a title and then the headings again, the title above the first is a section's too."""
        repeats = [number for number, reason in self.left_out.items() if reason == _REPEAT]
        ends = {section[-1] for section in self.sections.values()}
        title = self._header.top - 1
        if len(self._rows.get(title, ())) == 1 and title in body.above and any(n - 1 in ends for n in repeats):
            self.sections = dict.fromkeys(self.data, (title,)) | self.sections

    def _sort(self, body: Body) -> None:
        titles = {self._words(number) for number in body.above}
        section, pending = tuple[int, ...](), list[int]()
        for number, following in zip(body.below, [*body.below[1:], None], strict=False):
            row = self._rows[number]
            if number == body.below[0] and self._gives_units(row):
                self.units = number
            elif all(_RULE.fullmatch(as_text(value)) for value in row.values()) and not self._is_known(row):
                self.left_out[number] = "ruled lines"
            elif self._is_total(number):
                self.left_out[number] = "totals"
                self._sums.restart()
            elif self._is_remark(number):
                self.left_out[number] = "remarks"
                pending += [number] * (self._words(number) not in titles and not PAGE.search(self._words(number)))
            elif following and self._is_label(row, self._rows[following]):
                self.labels.append(number)
            else:
                section, pending = tuple(pending) or section, []
                self.data.append(number)
                self.sections |= {number: section} if section else {}
                if number in self.maybe_totals:
                    self._sums.restart()
                else:
                    self._sums.add(row, self._groups(row))

    def prose(self, body: Body) -> list[Cell]:
        """Titles, headings of sections, remarks and footers: each row as one cell. Also comments on no cell of data."""
        rows = [*body.above, *(number for number, reason in self.left_out.items() if reason == "remarks")]
        texts = {number: " ".join(map(as_text, self._rows[number].values())) for number in rows}
        sheet, data = self._header.sheet, set(self.data)
        cells = [Cell(sheet, number, min(self._rows[number]), text) for number, text in texts.items()]
        loose = (
            Cell(sheet, row, position, text)
            for (row, position), text in sheet.remarks.items()
            if not (row in data and position in self._rows[row])
            and not (row == self._header.row and position in self._values)
        )
        return [*cells, *loose]

    def _words(self, number: int) -> str:
        return re.sub(r"\d+", "", " ".join(undated(as_text(value)) for value in self._rows[number].values()))

    def _gives_units(self, row: Row) -> bool:
        if self._is_known(row) or any(not isinstance(value, str) or _is_amount(value) for value in row.values()):
            return False
        texts = {position: fold(as_text(value)).strip("()[]-–—= ") for position, value in row.items()}
        under_figures = any(re.fullmatch(r"[(\[].*[)\]]", as_text(row.get(p))) for p in self._values)
        weekdays = len(row) > 2 and all(map(is_weekday, texts.values()))
        return under_figures or weekdays or any(is_unit(text, self._own) for text in texts.values())

    def _fits(self, position: int, value: Value) -> bool:
        """Whether a key's cell holds what its column is for."""
        text, holds = as_text(value), self._keys[position].holds
        if holds == "day":
            return not isinstance(value, str) or is_day(text) or text.isdecimal()
        return match_name(text, self._names) is not None or (holds == "tank" and is_figure(value))

    def _is_known(self, row: Row) -> bool:
        return any(self._fits(position, row[position]) for position in self._keys if position in row)

    def _groups(self, row: Row) -> list[Hashable]:
        keys = tuple((position, as_text(row[position])) for position in self._keys if position in row)
        return [*keys, keys]

    def _is_total(self, number: int) -> bool:
        """Only a row that cannot be data is a total for sure. One that could be either is put in `maybe_totals`."""
        row = self._rows[number]
        keys = {position: as_text(row[position]) for position in self._keys if position in row}
        odd = [text for position, text in keys.items() if not self._fits(position, row[position])]
        if odd and len(odd) == len(keys) and all(map(is_total, odd)):
            return True
        if len(odd) == len(keys) < len(self._keys) and any(_FOOT.fullmatch(fold(text)) for text in odd):
            return True
        if any(map(_only_total, odd)) and all(_only_total(t) or is_figure(t) or _EVERY.fullmatch(fold(t)) for t in odd):
            return True
        texts = [v for p, v in row.items() if p not in keys and p not in self._values and not _is_amount(v)]
        label = next((text for text in map(as_text, [*odd, *texts]) if is_total(text) or not text.strip("*")), "")
        whole, sums = len(keys) == len(self._keys), self._sums
        if not any(position in row for position in self._values):
            return False
        if not whole and len(odd) == len(keys):  # it says nothing of a stream or a day
            if (label and (_ends_in_total(label) or sums.match(row, None, 1))) or (
                sums.match(row, None, 2) and (odd or not texts)
            ):
                return True
            doubt = sums.match(row, None, 2)
        elif label and not whole and _ends_in_total(label):
            if label.strip("*") or any(sums.match(row, group, 1) for group in self._groups(row)):
                return True
            doubt = True  # a star may also be a footnote's
        elif label:
            named = _ends_in_total(label) and fold(label) != "total"  # which is also an oil company
            doubt = named or any(sums.match(row, group, 1) for group in self._groups(row))
        elif whole and len(keys) > 1:  # loads of 20, 20 and 40 t on one day are common, and totals have a label
            numbered = any(_is_amount(row[p]) for p in row if p not in keys and p not in self._values)
            worded = any(re.fullmatch(r"\D{4,}", as_text(text)) for text in texts)
            doubt = worded and not numbered and sums.match(row, self._groups(row)[-1], 2, adjoining=True)
        else:
            doubt = bool(keys) and sums.match(row, self._groups(row)[0], 2)
        if doubt or (number == self._last and sums.match(row, None, 2 if len(row) > len(keys) + 1 else 3)):
            self.maybe_totals[number] = label or " ".join(map(as_text, texts))
        return False

    def _is_remark(self, number: int) -> bool:
        row = self._rows[number]
        if self._is_known(row) or any(_is_amount(row[position]) for position in self._values if position in row):
            return False
        filled = len(self._needed) > 1 and all(position in row for position in self._needed)
        apart = number - 1 not in self._rows or self.left_out.get(number - 1) in ("remarks", "totals", "ruled lines")
        return not filled or apart

    def _is_label(self, row: Row, following: Row) -> bool:
        return len(row) == 1 and row.keys() < self._keys.keys() and (
            row.keys().isdisjoint(following) and not following.keys().isdisjoint(self._values)
        )  # fmt: skip


class _Sums:
    """The sums so far: of all rows and by stream or day: from the top, from the last total, and just above."""

    def __init__(self, positions: Sequence[int], own: str) -> None:
        self._positions, self._own = positions, own
        self._ever: dict[Hashable, list[float]] = {}
        self._lately: dict[Hashable, list[float]] = {}
        self._run: dict[Hashable, list[float]] = {}

    def add(self, row: Row, groups: Sequence[Hashable]) -> None:
        figures = [1.0, *self._figures(row)]
        self._run = {group: sums for group, sums in self._run.items() if group in groups}
        for sums in (self._ever, self._lately, self._run):
            for group in (None, *groups):
                before = sums.get(group)
                sums[group] = [a + b for a, b in zip(before, figures, strict=True)] if before else figures

    def restart(self) -> None:
        self._lately, self._run = {}, {}

    def match(self, row: Row, group: Hashable, least: int, *, adjoining: bool = False) -> bool:
        """Whether the row's figures are the sums of at least so many rows, with either decimal mark."""
        spans = [self._run] if adjoining else [self._ever, self._lately, self._run]
        for count, *sums in (span[group] for span in spans if group in span):
            agree = defaultdict[int, list[bool]](list)
            for index, (figure, total) in enumerate(zip(self._figures(row), sums, strict=True)):
                if figure:
                    agree[index % 2].append(math.isclose(figure, total, rel_tol=1e-6))
            if count >= least and any(map(all, agree.values())):
                return True
        return False

    def _figures(self, row: Row) -> list[float]:
        figures = []
        for value in (row.get(position, 0) for position in self._positions):
            if isinstance(value, int | float):
                figures += [value, value]
            else:
                readings = number_readings(as_text(value), "t", self._own)
                figures += [readings.get(mark, math.nan if readings else 0) for mark in get_args(DecimalMark)]
        return figures


def _is_amount(value: Value) -> bool:
    """Whether a cell is meant as a figure, readable or not."""
    if not isinstance(value, str) or isinstance(value, Uncalculated | ErrorValue):
        return not isinstance(value, date)
    return is_figure(value) or (bool(re.match(r"[-+(~]?\d", value)) and not is_day(value) and ":" not in value)


def _has_figures(row: Row) -> bool:
    return any(map(_is_amount, row.values()))


def _only_total(text: str) -> bool:
    """A bare "Total" or "Grand total:", as against "Total Energies"."""
    words = fold(text).split()
    return is_total(text) and all(is_total(word) or word == "grand" or is_unit(word.strip("():")) for word in words)


def _ends_in_total(text: str) -> bool:
    return not text.strip("*") or _only_total(text) or is_total(fold(text).split()[-1])
