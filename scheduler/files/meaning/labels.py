"""The cells that say what a row is about: labels left blank when they repeat, and codes for streams and units."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from scheduler.files import limits
from scheduler.files.cells.sheet import Cell, Uncalculated
from scheduler.files.meaning.mentions import without_names
from scheduler.files.sheets.asking import Asker
from scheduler.files.sheets.headings import Column
from scheduler.files.sheets.questions import SKIP, Choice, Topic
from scheduler.files.sheets.reader import Reader
from scheduler.files.sheets.words import DASHES, fold, match_name
from scheduler.files.table.header import Header
from scheduler.files.table.rows import Rows
from scheduler.model.errors import suggest

_ABOVE = Choice("above", "The same as above")
_DITTO = ('"', "''", "〃", "ditto", "do.", "-do-", "dto.", "idem")


class Labels:
    def __init__(
        self, reader: Reader, ask: Asker, header: Header, keys: dict[int, Column], rows: Rows, *, numbered: bool
    ) -> None:
        """In a `numbered` table, each row has a name of its own, such as a tank's number."""
        self._reader, self._ask, self._header, self._keys, self._rows = reader, ask, header, keys, rows
        self._above = {position: self._rows_above(position) for position in keys}
        self._evident: dict[int, bool] = {}
        for position in sorted(keys):
            self._evident[position] = self._is_evident(position, numbered=numbered)
        self._filled: dict[tuple[int, int], int] = {}
        self._left_out: set[tuple[int, str]] = set()
        self.in_doubt: set[tuple[int, int]] = set()
        """Blank cells that have been asked about."""
        self.names: dict[tuple[int, str], str | None] = {}
        """What each code stands for, by its column and its text. None while that is in doubt."""

    def cell(self, row: int, position: int) -> Cell:
        """A label that is merged down several rows, or left blank under itself, holds for each."""
        cell = self._header.cell(row, position)
        top = self._filled.get((row, position)) or (cell.value is None and self._merged(row, position))
        return replace(cell, value=cell.sheet.rows[top].get(position)) if top else cell

    def settle(self, row: int, *, has_figures: bool) -> str | None:
        """Fill the row's blanks and look up its codes. Gives the reason, if the planner leaves it out."""
        for position, column in self._keys.items():
            if has_figures and row in self._above[position] and not column.nothing:
                answer = self._blank(row, position)
                if answer == SKIP.word:
                    return f"having no {column.title.lower()}"
                if answer:
                    self._filled[row, position] = self._above[position][row]
                else:
                    self.in_doubt.add((row, position))
            cell = self.cell(row, position)
            if column.holds in ("stream", "unit") and self._is_code(cell, column) and not self._look_up(cell, column):
                return f"{cell.quoted}, which is not of this case"
        return None

    def _merged(self, row: int, position: int) -> int | None:
        top = self._header.sheet.merged_from(row, position)
        return top if top and top > self._header.row else None

    def _rows_above(self, position: int) -> dict[int, int]:
        """For each row whose label is blank, the row above that has one."""
        found, last = {}, None
        for row in sorted([*self._rows.data, *self._rows.labels]):
            text = self._header.cell(row, position).text
            holds = self._keys[position].holds
            if text and (fold(text) not in _DITTO or holds == "name" or self._reader.known(text, holds)):
                last = row
            elif last and not self._merged(row, position):
                found[row] = last
        return found

    def _is_evident(self, position: int, *, numbered: bool) -> bool:
        """Whether blanks are the table's habit: another label is always there, and this one never repeats."""
        blanks, rows = self._above[position], self._rows
        if set(blanks.values()) <= set(rows.labels):
            return True
        texts = [text for row in rows.data if row not in blanks and (text := self._header.cell(row, position).text)]
        if not numbered and all(self._above[other] for other in self._keys if other != position):
            return False
        if numbered and any(
            sure and blanks.keys() <= self._above[outer].keys() for outer, sure in self._evident.items()
        ):
            return True
        first, grouped = position == min(self._keys), len(set(texts)) == len(texts)
        if len(blanks) == 1:  # a lone row with no day may be one whose day is not yet known
            return first and grouped and self._keys[position].holds != "day"
        return grouped or (first and not any(a == b for a, b in pairwise(texts)))

    def _blank(self, row: int, position: int) -> str | None:
        cell, title = self._header.cell(row, position), self._keys[position].title.lower()
        above = self._header.cell(self._above[position][row], position)
        doubt = f"the cell is empty. Enter the {title}, or say whether it is the same as above, {above.quoted}."
        default = _ABOVE.word if self._evident[position] or cell.text else None
        subject = self._header.subject(position)
        answer = self._ask(
            "blank", subject, cell, f"Where the {title} is empty", doubt, [_ABOVE, SKIP], default=default
        )
        if answer == _ABOVE.word and not any(place == position for _, place in self._filled):
            self._reader.note(cell.sheet, f"Where the {title} is empty, as in row {row}, the one above was taken.")
        return answer

    def _is_code(self, cell: Cell, column: Column) -> bool:
        names = self._reader.names.get(column.holds, ())
        empty = cell.text in DASHES if column.nothing else not cell.text
        said = fold(cell.text).strip("()") in column.nothing or isinstance(cell.value, Uncalculated)
        return bool(names) and not (empty or said or match_name(cell.text, names))

    def _look_up(self, cell: Cell, column: Column) -> bool:
        """False if rows with this code are left out."""
        if (cell.column, cell.text) in self.names:
            return (cell.column, cell.text) not in self._left_out
        names, kind = self._reader.names[column.holds], column.holds
        skip = SKIP._replace(word=_unlike(SKIP.word, names), record=SKIP.word)
        choices = [*(Choice(name, record={kind: name}) for name in names), skip]
        beside = [fold(str(value)) for value in cell.sheet.rows[cell.row].values() if isinstance(value, str)]
        hints = [name for name in names if any("<name>" in without_names(text, [name]) for text in beside[:10])]
        remedy = suggest(cell.text, names) if len(self._reader.faults) < limits.MAX_PROBLEMS else ""
        label, doubt = f"Which {kind} is {cell.quoted}?", f"{cell.quoted} is not a {kind} of this case. {remedy}"
        topic: Topic = "stream" if kind == "stream" else "unit"
        answer = self._ask(
            topic, fold(cell.text), cell, label, doubt, choices, suggestion=hints[0] if len(hints) == 1 else None
        )
        self.names[cell.column, cell.text] = answer
        if answer == skip.word:
            self._left_out.add((cell.column, cell.text))
        return answer != skip.word


def _unlike(word: str, names: Sequence[str]) -> str:
    return word if match_name(word, names) is None else _unlike(f"({word})", names)
