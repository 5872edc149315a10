"""Which of the rows under a header are data. Whatever is left out is noted, and a row in doubt counts as data."""

import math
import re
from collections.abc import Sequence
from itertools import takewhile

from scheduler.files.cells.sheet import Row, Value, as_text
from scheduler.files.sheets.conventions import DecimalMark
from scheduler.files.sheets.headings import Column, Header
from scheduler.files.sheets.numbers import is_figure, number_readings
from scheduler.files.sheets.reader import Reader
from scheduler.files.sheets.words import first_few, fold, is_total, is_unit, match_name, squeeze
from scheduler.model.errors import show

_REMARKS = re.compile(r"(note|comment|remark)s?")
_RULE = re.compile(r"[-=_–—]{2,}")
_EVERY = re.compile(r"[-–—]+|all( (streams|products|grades|levels|days))?")
_MARKS: tuple[DecimalMark, ...] = ("point", "comma")


class Rows:
    def __init__(self, reader: Reader, header: Header, positions: dict[Column, int], names: Sequence[str]) -> None:
        self._reader, self._header, self._sheet, self._names = reader, header, header.sheet, names
        self._own = reader.unit
        self._used = list(positions.values())
        self._keys = [position for column, position in positions.items() if column.key]
        self.data: list[int] = []
        self.units: int | None = None
        """The row under the header that gives the columns' units, if there is one."""
        self._check_above()
        below = [number for number in self._sheet.rows if number > header.row]
        skipped: dict[str, list[int]] = {}
        for number in below:
            row = self._sheet.rows[number]
            if number == below[0] and self._gives_units(row):
                self.units = number
            elif reason := self._not_data(row, last=number == below[-1]):
                skipped.setdefault(reason, []).append(number)
            elif not self._is_split(number):
                self.data.append(number)
        self.remarks = skipped.get("remarks", [])
        for reason, numbers in skipped.items():
            which = first_few([str(number) for number in numbers])
            reader.note(self._sheet, f"Left out as {reason}: row{'s' * (len(numbers) > 1)} {which}.")

    def _check_above(self) -> None:
        """What stands above the header is taken for a title. A sort can put data there."""
        figures = set(self._used) - set(self._keys)
        for number, row in takewhile(lambda item: item[0] < self._header.row, self._sheet.rows.items()):
            if row.keys() >= set(self._used) and figures and all(is_figure(row[p], self._own) for p in figures):
                cell = self._header.cell(number, min(figures))
                self._reader.fault(cell, f"{cell.quoted} stands above the headings. Move this row under them.")

    def _gives_units(self, row: Row) -> bool:
        if self._holds_name(row) or any(
            not isinstance(value, str) or is_figure(value, self._own) for value in row.values()
        ):
            return False
        texts = [fold(as_text(value)).strip("()[]-–—= ") for value in row.values()]
        return any(is_unit(text, self._own) for text in texts) or not any(texts)

    def _holds_name(self, row: Row) -> bool:
        return any(match_name(as_text(row[position]), self._names) for position in self._keys if position in row)

    def _not_data(self, row: Row, *, last: bool) -> str | None:
        keys = [as_text(row[position]) for position in self._keys if position in row]
        if all(fold(as_text(row.get(p))) == fold(self._header.headings[p]) for p in self._used):
            return "a repeat of the headings"
        labels = [key for key in keys if not match_name(key, self._names)]
        if labels and labels == keys and all(map(is_total, labels)):
            return "totals"
        if all(_RULE.fullmatch(as_text(value)) for value in row.values()):
            return "ruled lines"
        if any(map(_only_total, labels)) and all(
            _only_total(label) or is_figure(label) or _EVERY.fullmatch(fold(label)) for label in labels
        ):
            return "totals"  # of one stream or one day, or with even the days summed
        if not keys and self._keys:  # only now does a "Total" elsewhere count: beside a day, it is a customer
            if any(_only_total(as_text(value)) for value in row.values()) or (last and self._sums(row)):
                return "totals"
            if row.keys().isdisjoint(self._used) and not any(map(is_figure, row.values())):
                return "remarks"
        text, *others = row.values()
        if others or labels != keys or not isinstance(text, str) or not re.search(r"[^\W\d]{3}.* ", text[:200]):
            return None
        words = _words(text)
        named = any(f" {' '.join(_words(name))} " in f" {' '.join(words)} " for name in self._names)
        squashed_row = named and any(map(is_figure, words))
        return None if squashed_row else "remarks"

    def _sums(self, row: Row) -> bool:
        """Whether an unlabelled row holds the sum of each column."""
        above = [self._sheet.rows[number] for number in self.data]

        def adds_up(position: int, mark: DecimalMark) -> bool:
            total = sum(_figure(cells.get(position, 0), mark, self._own) for cells in above)
            return math.isclose(_figure(row[position], mark, self._own), total)

        filled = [position for position in self._used if position in row]
        return len(above) > 1 and bool(filled) and any(all(adds_up(p, mark) for p in filled) for mark in _MARKS)

    def _is_split(self, number: int) -> bool:
        """Report a row in which an unquoted 5,000 has become two cells, shifting the rest."""
        sheet, header = self._sheet, self._header
        if sheet.separator != ",":
            return False
        row = sheet.rows[number]
        overflows = max(row) > max(header.headings)
        for position, value in row.items():
            after, column = as_text(row.get(position + 1)), header.matches.get(position)
            if column is None or column.key or not re.fullmatch(r"\d[\d.]*,\d[\d.]*( ?t)?", f"{value},{after}"):
                continue
            thousands = len(as_text(value)) <= 3 and re.fullmatch(r"\d{3}(\.\d+)?", after)
            if (
                overflows
                or _REMARKS.fullmatch(squeeze(header.headings.get(position + 1, "")))
                or (thousands and (after[0] == "0" or sheet.widths[number] > sheet.widths[header.row]))
            ):
                message = "seems to be one number, split at its comma. Write this row's numbers without commas."
                self._reader.fault(header.cell(number, position), f"{show(f'{value},{after}')} {message}")
                return True
        return False


def _words(text: str) -> list[str]:
    return re.split(r"[\s,;|]+", fold(text))


def _only_total(text: str) -> bool:
    """A bare "Total" or "Grand total:", as against "Total Energies"."""
    words = fold(text).split()
    return is_total(text) and all(is_total(word) or word == "grand" or is_unit(word.strip("():")) for word in words)


def _figure(value: Value, mark: DecimalMark, own: str) -> float:
    return number_readings(as_text(value), "t", own).get(mark, math.nan)
