"""What each column means: by the planner's answer, or else by its heading, or else by the names that it holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from scheduler.files.cells.sheet import Cell, column_letters
from scheduler.files.sheets.asking import Asker
from scheduler.files.sheets.columns import DATE, DAY
from scheduler.files.sheets.dates import is_date
from scheduler.files.sheets.headings import DATED, Column, Shape, shape
from scheduler.files.sheets.numbers import is_figure
from scheduler.files.sheets.questions import Choice
from scheduler.files.sheets.reader import Reader
from scheduler.files.sheets.vocabulary import REMARKS, is_clerical, is_over
from scheduler.files.sheets.words import fold, match_name, measures, split_heading
from scheduler.files.table.header import Header
from scheduler.model.errors import show

STATUS = Column("Status", holds="text")
MEASURE = Column("Unit of measure", holds="text")
UNUSED = Column("Not used", holds="text")
_ASIDES = (STATUS, MEASURE, UNUSED)
_SAMPLE = 200

Role = tuple[Column, ...]
"""Columns of which a table needs one, such as a day or a date."""


@dataclass(frozen=True)
class _Assignment:
    shape: Shape
    taken: dict[int, Column]
    told: frozenset[int]
    """The positions that the planner chose."""
    beaten: dict[int, Column]
    """Columns whose heading means the same as that of one which was taken."""


class Columns:
    def __init__(
        self, reader: Reader, ask: Asker, header: Header, shapes: Sequence[Shape], rows: Sequence[int]
    ) -> None:
        self._reader, self._ask, self._header, self._shapes = reader, ask, header, shapes
        cells = header.sheet.rows
        self._sample = [number for number in rows if len(cells[number]) > 1][:_SAMPLE]
        self.positions = sorted({*header.headings, *(p for n in rows if len(cells[n]) > 1 for p in cells[n])})
        self._shares: dict[tuple[int, str], float] = {}
        self._answers = self._read_answers()
        best = max(map(self._assign, shapes), key=self._score)
        self.shape, self.taken, self.told, self.beaten = best.shape, best.taken, best.told, best.beaten
        asides = {column.title: column for column in _ASIDES}
        self.asides = {p: asides.get(word, UNUSED) for p, word in self._answers.items() if p not in self.taken}
        """Statuses, units of measure and unused columns. It starts with those that the planner named."""

    @cached_property
    def choices(self) -> list[Choice]:
        every = (column for layout in self._shapes for column in (*layout.columns, *layout.extras))
        ordered = sorted(every, key=lambda column: bool(column.spread))
        return list({(found := self.choice(c)).word: found for c in (*_ASIDES[::-1], *ordered) if c != DATED}.values())

    @cached_property
    def remarks(self) -> list[int]:
        """The unused columns of free text about each row. Ask only once `asides` is complete."""
        unused = (position for position, column in self.asides.items() if column == UNUSED)
        return [p for p in unused if REMARKS.search(fold(self._header.headings.get(p, "note")))]

    def choice(self, column: Column) -> Choice:
        if column.named:
            return Choice(f"Quantity of {column.title}", record={"stream": column.title})
        return tank_choice(column, self._reader.names.get("unit", ())) if column.spread else Choice(column.title)

    def pose(self, position: int, text: str = "", meaning: Column | None = None) -> None:
        """Ask what a column holds. With a `meaning`, that is the answer unless the planner gives another."""
        cell, (subject, stream) = self._header.heading(position), self._subject(position)
        default = self.choice(meaning).word if meaning else None
        label = f"Column {self.label(position)}"
        self._ask("column", subject, cell, label, text, self.choices, stream=stream, default=default)
        word = self._answers.get(position)
        if word and meaning == UNUSED and word != UNUSED.title:
            rival = next((p for p, column in self.taken.items() if self.choice(column).word == word), None)
            if rival is not None and self._ask.turn("column", *self._subject(rival)):
                self._ask.overrule("column", subject, stream, UNUSED.title)
            else:
                self._reader.fault(cell, f"{show(word)} does not go with the other columns. Say again what each holds.")

    def pose_role(self, role: Role, among: Sequence[int], where: Cell | str, text: str, default: int | None) -> None:
        """Ask which column plays a part."""
        label = f"Which column is the {' or '.join(column.title.lower() for column in role)}?"
        choices = [self._place_choice(p) for p in among if p == default or not self.is_answered(p)]
        answer = None if default is None else self._place_choice(default).word
        self._ask("take", role[0].title.lower(), where, label, text, choices, default=answer)

    def is_answered(self, position: int) -> bool:
        return position in self._answers

    def label(self, position: int) -> str:
        return f"{column_letters(position)}: {self._header.headings.get(position) or '(no heading)'}"

    def share_of_names(self, position: int, holds: str) -> float:
        """How many of a column's cells name a stream, a unit or a tank."""
        if (position, holds) not in self._shares:
            texts, names = self._texts(position), self._reader.names.get(holds, ())
            found = sum(match_name(text, names) is not None for text in texts)
            self._shares[position, holds] = found / len(texts) if texts else 0
        return self._shares[position, holds]

    def _texts(self, position: int) -> list[str]:
        return [text for row in self._sample if (text := self._header.cell(row, position).text)]

    def _could_be_the_date(self, position: int) -> bool:
        """Whether a column is full of dates, under a heading that means nothing else."""
        heading, texts = self._header.headings.get(position, ""), self._texts(position)
        known = any(shape([*layout.columns, *layout.extras, *layout.later]).column(heading) for layout in self._shapes)
        full = 2 * sum(map(is_date, texts)) > len(self._sample)
        return full and not known and not is_clerical(fold(heading)) and not is_over(fold(heading))

    def _place_choice(self, position: int) -> Choice:
        return Choice(self._header.subject(position), self.label(position))

    def _subject(self, position: int) -> tuple[str, str]:
        """An answer about a heading lapses if that heading comes to be a stream's name."""
        heading = self._header.headings.get(position, "")
        named = (column.title for layout in self._shapes if (column := layout.column(heading)) and column.named)
        return self._header.subject(position), next(named, "")

    def _read_answers(self) -> dict[int, str]:
        """Those given for this file come last, and so displace those that were kept."""
        subjects = {position: self._subject(position) for position in self.positions}
        order = sorted(subjects, key=lambda position: self._ask.turn("column", *subjects[position]))
        answers = {p: self._ask.peek("column", subjects[p][0], self.choices, subjects[p][1]) for p in order}
        return {position: word for position, word in answers.items() if word}

    def _assign(self, layout: Shape) -> _Assignment:
        header, by_word = self._header, {self.choice(c).word: c for c in (*layout.columns, *layout.extras)}
        taken: dict[int, Column] = {}
        for position, word in self._answers.items():
            if column := by_word.get(word):
                taken = {p: c for p, c in taken.items() if c != column or c.spread} | {position: column}
        free = [position for position in self.positions if position not in self._answers]
        roles = [role for role in layout.needs if not role[0].spread]
        for role in (role for role in roles if not any(column in taken.values() for column in role)):
            picked = self._ask.peek("take", role[0].title.lower(), [self._place_choice(p) for p in free])
            for position in [p for p in free if header.subject(p) == picked]:
                taken[position] = role[-1] if all(map(is_date, self._texts(position))) else role[0]
                free.remove(position)
        told = frozenset(taken)
        settled = {column for role in roles if any(c in taken.values() for c in role) for column in role}
        settled |= {column for column in taken.values() if not column.spread}
        wanted = {p: column for p in free if (column := layout.column(header.headings.get(p, "")))}
        beaten: dict[int, Column] = {}
        for column in (column for column in layout.columns if column not in settled):
            found = [position for position in wanted if wanted[position] == column]
            if column.holds in ("stream", "unit", "tank") and column not in layout.optional:
                unclaimed = (p for p in free if p not in taken and (p not in wanted or p in beaten))
                found += [p for p in unclaimed if self.share_of_names(p, column.holds) >= 0.5]
            if column == DATE and not (found or DAY in taken.values()):
                found = [p for p in free if p not in taken and self._could_be_the_date(p)]
            if column == DATED:
                taken |= dict.fromkeys(found, column)
            elif found:
                best = max(found, key=partial(self._rank, column=column))
                taken[best] = column
                beaten |= {position: column for position in found if position != best}
        extras = shape([column for column in layout.extras if column not in taken.values()])
        rest = [(extras.column(header.headings.get(p, "")), p) for p in free if p not in taken]
        for column in extras.columns:
            if found := [position for extra, position in rest if extra == column]:
                taken[max(found, key=partial(self._rank, column=column))] = column
        beaten = {position: column for position, column in beaten.items() if position not in taken}
        return _Assignment(layout, dict(sorted(taken.items())), told, beaten)

    def _rank(self, position: int, column: Column) -> tuple[bool, ...]:
        """Among columns that could mean the same: the one with names in it, in the right unit, in Blockout's words.

        An "Amount" comes last, since beside another quantity it is nearly always money.
        """
        heading, own = self._header.headings.get(position, ""), self._reader.unit
        words, unit = split_heading(heading, own)
        right = bool(column.measure) and measures(unit or words, column.measure or "t", own)
        named = column.key and self.share_of_names(position, column.holds) >= 0.5
        return named, right, not (unit and column.measure), column.is_titled(heading), words != "amount"

    def _score(self, found: _Assignment) -> tuple[int, int, int, bool]:
        """Where no layout fits, one that lacks a column of names is unlikely if there is no column of text."""
        columns = [column for column in found.taken.values() if column in found.shape.columns]
        lacks_names = any(role[0].holds == "stream" for role in found.shape.lacks(columns))
        free = (position for position in self.positions if position not in found.taken)
        plausible = not lacks_names or any(not all(map(is_figure, self._texts(position))) for position in free)
        return len(found.told), found.shape.fit(columns), len(columns), plausible


def tank_choice(column: Column, units: Sequence[str]) -> Choice:
    """A column of tanks is kept by its place in the plant, which outlasts a new unit or a new name."""
    ends = [name for name in column.exact if name in ("Feed", "Finished")]
    after = [unit for unit in units if f"After {unit}" in column.exact]
    place = ends[0] if ends else f"After {after[0]}" if after else column.title
    record = {"tank": place} if ends else {"tank": "After", "unit": after[0]} if after else None
    return Choice(place, "" if place == column.title else f"{place} ({column.title.lower()})", record)
