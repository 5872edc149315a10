"""Which rows count. A status, a section, a hidden or struck row and a likely total are understood, or asked about."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scheduler.files.cells.sheet import Cell, as_text
from scheduler.files.meaning.columns import STATUS, Columns
from scheduler.files.meaning.mentions import without_names
from scheduler.files.sheets import vocabulary as words
from scheduler.files.sheets.asking import Asker
from scheduler.files.sheets.dates import dateless, undated
from scheduler.files.sheets.numbers import is_figure
from scheduler.files.sheets.questions import COUNT, SKIP, Choice
from scheduler.files.sheets.words import DASHES, TICKS, first_few, fold, is_unit
from scheduler.files.table.header import Header
from scheduler.files.table.rows import Rows
from scheduler.model.errors import show

HARMLESS = Choice("ignore", "It changes nothing here")
_LONGEST = 80
_EITHER = (COUNT, SKIP)


class _Verdict(NamedTuple):
    answer: str | None
    reason: str


class Counting:
    def __init__(
        self, ask: Asker, header: Header, columns: Columns, rows: Rows, names: Sequence[str], *, ours: bool
    ) -> None:
        """If the table is `ours`, as Blockout writes it, its names may say anything and its rows may add up."""
        self._ask, self._header, self._sheet, self._rows, self._names = ask, header, header.sheet, rows, names
        self._statuses = [position for position, column in columns.asides.items() if column == STATUS]
        texts = [position for position, column in columns.taken.items() if column.holds == "text" and not ours]
        self._free = [*texts, *(position for position in columns.asides if position not in self._statuses)]
        self._remarks = columns.remarks
        self._used = {position: column for position, column in columns.taken.items() if column.holds != "text"}
        self._ours = ours
        self._bare_stocks = ask.table == "stocks" and bool(columns.shape.spread)  # no heading says what the figures are
        self._affirmed = {p: any(self._is_live(p, self._value(row, p)) for row in rows.data) for p in self._statuses}
        self._hidden = [row for row in rows.data if row in self._sheet.hidden_rows]
        self._sections: dict[tuple[int, ...], _Verdict] = {}
        self._judged: dict[tuple[int, str], _Verdict] = {}
        self.void: set[tuple[int, int]] = set()
        """Cells that are struck through and left out, in rows that count."""

    def verdict(self, row: int) -> _Verdict:
        """One reason to leave a row out is enough, and spares the questions after it."""
        return next((found for found in self._verdicts(row) if found.answer != COUNT.word), _Verdict(COUNT.word, ""))

    def check_prose(self, prose: Sequence[Cell]) -> None:
        """A title or a remark may withdraw a row, or give another figure for a stream."""
        headed = self._rows.section_rows
        title = self._sheet.title or ""
        texts: list[tuple[Cell | str, str]] = [(cell, cell.text) for cell in prose if cell.row not in headed]
        for where, text in [(self._sheet.place, title), *texts]:
            bare = without_names(text, self._names)
            about_one = "<name>" in bare
            figures = about_one and re.search(r"(?<![\w.])(?!20\d\d\b)\d[\d,. ]+\d\b", undated(bare))
            other = self._bare_stocks and words.ROOM.search(bare) and not words.AMOUNTS.search(bare)
            if words.withdrawn(bare) or other or (figures and (text == title or self._is_one_cell(where))):
                doubt = f"{show(text)} could change the figures. Mend the rows if it does. Does it change nothing?"
                self._ask("remark", fold(text) if about_one else undated(text), where, show(text), doubt, [HARMLESS])

    def _is_one_cell(self, where: Cell | str) -> bool:
        return isinstance(where, Cell) and (
            where.row > self._header.row or len(self._sheet.rows.get(where.row, ())) < 2
        )

    def _verdicts(self, row: int) -> Iterator[_Verdict]:
        if section := self._rows.sections.get(row):
            if section not in self._sections:
                self._sections[section] = self._section(section)
            yield self._sections[section]
        if row in self._rows.maybe_totals:
            yield self._total(row)
        yield from (self._status(row, position) for position in self._statuses)
        for cell in (self._header.cell(row, position) for position in self._free):
            doubts = words.casts_doubt if cell.column in self._remarks else words.withdrawn
            if isinstance(cell.value, str) and doubts(without_names(cell.text, self._names)):
                yield self._status(row, cell.column)
        for position in self._sheet.rows[row] if self._sheet.remarks else ():
            if text := self._sheet.remarks.get((row, position)):
                yield self._comment(self._header.cell(row, position), text)
        if row in self._sheet.hidden_rows:
            which = f"row{'s' * (len(self._hidden) > 1)} {first_few([str(number) for number in self._hidden])}"
            doubt = f"the table has hidden or filtered {which}. Do hidden rows count?"
            answer = self._ask("hidden", "", self._sheet.place, f"Hidden {which}", doubt, _EITHER)
            yield _Verdict(answer, "hidden")
        yield from self._struck(row)

    def _section(self, section: tuple[int, ...]) -> _Verdict:
        text = " ".join(as_text(value) for number in section for value in self._sheet.rows[number].values())
        bare = undated(without_names(text, self._names))
        rest = re.findall(r"[^\W\d]+", words.SECTION_FILLER.sub("", re.sub("<name>|<date>", "", bare)))
        labelled = ":" in bare and words.DESCRIPTION.fullmatch(bare.partition(":")[0].strip())
        understood = (labelled or all(map(is_unit, rest))) and not words.withdrawn(bare)
        cell = Cell(self._sheet, section[0], min(self._sheet.rows[section[0]]), text)
        doubt = f"{cell.quoted} heads the rows below it. Do they count?"
        default, subject = (COUNT.word, fold(text)) if understood else (None, undated(text))  # April is not May
        answer = self._ask("section", subject, cell, f"Rows under {cell.quoted}", doubt, _EITHER, default=default)
        return _Verdict(answer, f"under {cell.quoted}")

    def _total(self, row: int) -> _Verdict:
        """With no label, a row that happens to be a sum says nothing of tomorrow's."""
        label = self._rows.maybe_totals[row]
        marked = f"is marked {show(label)}, and " if label else ""
        doubt = f"this row {marked}may be a total of those above it. Does it count?"
        subject, place = undated(label) or f"row {row}", f"{self._sheet.place}, row {row}"
        title = f"Rows marked {show(label)}, which may be totals" if label else f"Row {row}, which may be a total"
        written = COUNT.word if self._ours else None
        answer = self._ask("total", subject, place, title, doubt, _EITHER, default=written, lasting=bool(label))
        return _Verdict(answer, "totals")

    def _value(self, row: int, position: int) -> str:
        text = self._header.cell(row, position).text
        return "" if text in DASHES else dateless(text).rstrip(".!") or text

    def _is_live(self, position: int, value: str) -> bool:
        """Under "Cancelled?" it is a no that counts, and under "Confirmed?" a yes."""
        heading, tick = fold(self._header.headings.get(position, "")), TICKS.get(value)
        if words.is_over(heading):
            return tick is False
        return bool(words.LIVE.fullmatch(value) or (tick and words.LIVE.fullmatch(heading.strip("? "))))

    def _status(self, row: int, position: int) -> _Verdict:
        key = position, self._header.cell(row, position).text
        if key not in self._judged:
            self._judged[key] = self._judge(row, position)
        return self._judged[key]

    def _judge(self, row: int, position: int) -> _Verdict:
        cell, value = self._header.cell(row, position), self._value(row, position)
        negative = words.is_over(fold(cell.heading))
        live = self._is_live(position, value) if value else negative or not self._affirmed[position]
        shown = cell.quoted if value else "nothing"
        subject = f"{self._header.subject(position)}: {value or '(empty)'}"
        label = f"{cell.heading or 'Rows marked'}: {cell.text[:_LONGEST] or '(empty)'}"
        doubt = f"the row is marked {shown}. Do such rows count?" if value else "the cell is empty. Do such rows count?"
        hint = SKIP.word if words.is_over(value) or (negative and not live) else None
        default = COUNT.word if live else None
        answer = self._ask("status", subject, cell, label, doubt, _EITHER, default=default, suggestion=hint)
        return _Verdict(answer, f"marked {shown}")

    def _comment(self, cell: Cell, text: str) -> _Verdict:
        bare = without_names(text, self._names)
        if not (words.casts_doubt(bare) or (cell.column in self._used and any(map(is_figure, bare.split())))):
            return _Verdict(COUNT.word, "")
        doubt = f"the cell has the comment {show(text)}. Does the row count as it stands?"
        answer = self._ask(
            "status", f"comment: {fold(text)}", cell, f"Rows with the comment {show(text)}", doubt, _EITHER
        )
        return _Verdict(answer, f"noted {show(text)}")

    def _struck(self, row: int) -> Iterator[_Verdict]:
        filled = [position for position in self._used if position in self._sheet.rows[row]]
        if struck := [position for position in filled if (row, position) in self._sheet.struck]:
            cell = self._header.cell(row, struck[0])
            doubt = f"{cell.quoted} is struck through. Does what is struck through count?"
            answer = self._ask("struck", "", cell, "What is struck through", doubt, _EITHER, suggestion=SKIP.word)
            alone = all(self._used[position].spread for position in struck)
            if answer == SKIP.word and alone:
                self.void.update((row, position) for position in struck)
            else:
                yield _Verdict(answer, "struck through")
        ruled = [position for position in filled if (row, position) in self._sheet.maybe_struck]
        if ruled and not self._has_status_answers():
            cell = self._header.cell(row, ruled[0])
            doubt = "a rule of this sheet may show some rows as struck through, and Blockout cannot tell which."
            doubt += " Say which column is their status, and which statuses count. Or do all rows count?"
            self._ask("struck", "by a rule", cell, "Rows that a rule may strike through", doubt, [COUNT], lasting=False)

    def _has_status_answers(self) -> bool:
        """The rule most likely follows a status. Once the planner has left one out, it has nothing to add."""
        kept = any(key[0] == "status" and answer == SKIP.word for key, answer in self._ask.kept.items())
        given = any(key.startswith(f"{self._ask.table}/status/") for key in self._ask.listener.answers)
        return bool(self._statuses) and (kept or given)
