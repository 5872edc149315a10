"""The unit of each figure. Any that is not the case's own needs a factor from the planner.

A unit may stand in the cell, its number format or its comment, in a column of units, in or around the heading, in a
title or a remark, or in the sheet's name.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from scheduler.files.cells.sheet import Cell, Percent
from scheduler.files.meaning.columns import MEASURE, Columns
from scheduler.files.meaning.mentions import Mention, in_cell, known_factor, mentions, without_names
from scheduler.files.sheets import vocabulary
from scheduler.files.sheets.asking import Asker
from scheduler.files.sheets.dates import undated
from scheduler.files.sheets.headings import DATED, Column
from scheduler.files.sheets.questions import Choice
from scheduler.files.sheets.reader import UNREAD, Entry, Reader
from scheduler.files.sheets.words import (
    DASHES,
    MULTIPLE,
    fold,
    is_foreign,
    is_unit,
    match_name,
    measures,
    split_heading,
    squeeze,
    unbracketed,
    unit_words,
)
from scheduler.files.table.header import Header
from scheduler.files.table.rows import Rows
from scheduler.model.errors import show

_APPLIES = [Choice("yes", "Yes, convert them"), Choice("no", "No, take them as they are")]
_OTHER = [Choice("own", "The case's own unit"), Choice("other", "Another unit, with a factor for each stream")]
_FRACTIONS = [Choice("fraction", "Fractions: 0.6 is 60%"), Choice("percent", "Per cent: 0.6 is 0.6%")]
_NO_UNIT = re.compile(
    r"(<date>|name|code|no|s|[dmy/-]{5,10}|net|planned|actual|open|opening|total|"
    r"approx|est|measured|firm|required|[ .,*])*"
)
_SAME_MONEY = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "gbp": "£", "jpy": "¥", "inr": "₹"}


class _Said(NamedTuple):
    """A unit, where it was found, and the text that gave it."""

    unit: str
    where: Cell | str
    text: str


class Units:
    def __init__(
        self, reader: Reader, ask: Asker, header: Header, columns: Columns, rows: Rows, prose: Sequence[Cell]
    ) -> None:
        self._reader, self._ask, self._header, self._columns, self._rows = reader, ask, header, columns, rows
        self._own, self._names = reader.unit, reader.own_names
        self._sections = {number for number in rows.section_rows if number > header.row}
        captions = {cell.column: cell for cell in header.captions.values() if self._mentions(cell.text)}
        self._captioned = len(captions) > 1
        corners = [header.heading(p) for p, column in columns.taken.items() if column.key]
        texts: list[tuple[Cell | str, str]] = [(header.sheet.place, header.sheet.title or "")]
        texts += [(cell, cell.text) for cell in prose if not (self._captioned and cell.row == header.row - 1)]
        texts += [(cell, cell.text) for cell in corners]
        texts += [(cell, cell.text) for cell in reader.general if cell.sheet is not header.sheet]
        self._prose = [(where, text, found) for where, text in texts for found in self._mentions(text)]
        for cell in corners if columns.shape.spread else ():  # a corner's brackets speak for the figures
            unit = split_heading(cell.text, self._own)[1]
            if unit and not (self._mentions(cell.text) or is_unit(unit) or _NO_UNIT.fullmatch(undated(unit))):
                self._prose.append((cell, cell.text, Mention("quantity", unit)))
        self._mixed = {
            position
            for position, column in columns.asides.items()
            for text in ({header.cell(row, position).text for row in rows.data} if column == MEASURE else ())
            if text not in DASHES and not measures(in_cell(text, self._own) or "", "t", self._own)
        }
        """Columns of units in which an empty cell cannot be taken for the case's own."""
        self._converted: dict[tuple[str, str], str] = {}
        self._general: dict[tuple[Cell, Column, tuple[int, ...]], list[_Said] | None] = {}

    def figure(self, cell: Cell, column: Column, stream: str | None, heading: Cell | None = None) -> Entry:
        """A cell's figure in the case's unit. `stream` is None while the row's stream is in doubt."""
        reader = self._reader
        if not (column.measure or column.priced):
            return reader.number(cell)
        typed = re.fullmatch(r"([\d.,' ]*\d) ?([^\W\d].*)", fold(cell.text)) if isinstance(cell.value, str) else None
        suffix = typed[2] if typed and column.measure == "t" and is_foreign(typed[2], self._own) else ""
        entry = reader.number(replace(cell, value=typed[1]) if typed and suffix else cell, column.measure)
        near = [_Said(suffix, cell, cell.text)] if suffix else self._in_row(cell, column)
        heading = heading or self._header.heading(cell.column)
        key = heading, column, self._rows.sections.get(cell.row, ())
        if key not in self._general:
            self._general[key] = self._for_column(heading, column, key[2])
        if (general := self._general[key]) is None:
            return Entry(UNREAD, cell)
        foreign = [said for said in (*near, *general) if not self._is_own(said.unit, column)]
        if not foreign or not entry.read or entry.value == 0:
            return Entry(entry.value, cell)
        factor = self._factor(foreign, column, stream)
        return Entry(UNREAD if factor is None else float(f"{entry.value * factor:.12g}"), cell)

    def per_cent(self, entry: Entry, column: Column) -> Entry:
        """A percentage of 1 or less may be a fraction. Under a heading that says %, it is only pointed out."""
        cell = entry.cell
        told = self._ask.peek("fraction", fold(column.title), _FRACTIONS)
        if (
            not (entry.read and entry.value and entry.value <= (10 if told else 1))
            or isinstance(cell.value, Percent)
            or "%" in cell.text
        ):
            return entry
        low = f"{cell.quoted} is very low for a {column.title.lower()} in per cent"
        if "%" in cell.heading and told is None:
            if not any(f"a {column.title.lower()} in per cent" in note for note in self._reader.notes):
                self._reader.notes.append(f"{cell.place}: {low}. It was read as {cell.text}%.")
            return entry
        label = f"Are the figures under {show(cell.heading)} fractions?"
        answer = self._ask("fraction", fold(column.title), cell, label, f"{low}. Is it a fraction?", _FRACTIONS)
        if answer is None:
            return Entry(UNREAD, cell)
        return Entry(float(f"{entry.value * 100:.12g}"), cell) if answer == "fraction" else entry

    def _mentions(self, text: str) -> tuple[Mention, ...]:
        return mentions(without_names(text, self._names))

    def _in_row(self, cell: Cell, column: Column) -> list[_Said]:
        sheet, spot, found = cell.sheet, (cell.row, cell.column), []
        if shown := sheet.shown_in.get(spot):
            unit = in_cell(shown, self._own) or (
                fold(shown) if column.measure and re.search(r"[\w$€£¥₹]", shown) else ""
            )
            found += [_Said(unit, cell, f"{cell.text} {shown}")] if unit else []
        if column.measure not in ("t", "t/day"):
            return found
        if (position := self._unit_column(cell.column)) is not None:
            given = self._header.cell(cell.row, position)
            if given.text not in DASHES:
                found.append(_Said(in_cell(given.text, self._own) or fold(given.text), given, given.text))
            elif position in self._mixed:
                found.append(_Said("of a blank unit", given, given.text))
        for remark in (self._header.cell(cell.row, position) for position in self._columns.remarks):
            text = (
                remark.text.replace(cell.text, " ", 1) if len(cell.text) > 2 else remark.text
            )  # "2800 m3" beside 2800
            found += [_Said(said.unit, remark, remark.text) for said in self._mentions(text) if _bears_on(said, column)]
        comment = sheet.remarks.get(spot, "")
        return found + [_Said(said.unit, cell, comment) for said in self._mentions(comment) if _bears_on(said, column)]

    def _unit_column(self, position: int) -> int | None:
        """The nearest column of units. One beside other figures is theirs, if this heading has a unit of its own."""
        places = [place for place, column in self._columns.asides.items() if column == MEASURE]
        nearest = min(places, key=lambda place: (abs(place - position), place < position), default=None)
        if nearest is None or nearest - 1 in self._columns.taken or abs(nearest - position) == 1:
            return nearest
        beside = vocabulary.AMOUNTS.search(fold(self._header.headings.get(nearest - 1, "")))
        return None if beside and split_heading(self._header.headings.get(position, ""), self._own)[1] else nearest

    def _for_column(self, heading: Cell, column: Column, section: tuple[int, ...]) -> list[_Said] | None:
        """The units that hold for a whole column, within one section. None while a question is open."""
        stated, found = self._in_heading(heading, column), list[_Said]()
        bearing = [
            (where, text, said.unit)
            for where, text, said in self._prose
            if _bears_on(said, column) and not self._is_of_another_section(where, section)
        ]
        foreign = [item for item in bearing if not self._is_own(item[2], column)]
        if stated:  # a title may speak of another column, or repeat the heading
            others = {fold(text) for text in self._header.headings.values()}
            foreign = [item for item in foreign if not any(item[2] in re.split(r"[ ()\[\]]", text) for text in others)]
        plain = not stated and len(foreign) == len(bearing) and len({unit for *_, unit in foreign}) == 1
        plain = plain and MEASURE not in self._columns.asides.values()
        for where, text, unit in foreign:
            label = f"{show(text)}: are the figures in {unit}?"
            doubt = f"{show(text)} does not say {self._wanted(column)}. Are the figures in {unit}?"
            subject = f"{unit} in {undated(text)}"
            answer = self._ask("remark", subject, where, label, doubt, _APPLIES, default="yes" if plain else None)
            if answer is None:
                return None
            found += [_Said(unit, where, text)] * (answer == "yes")
        if not (stated or bearing) and column.measure == "t" and MEASURE not in self._columns.asides.values():
            return self._unstated(heading)
        return [*found, *stated]

    def _is_of_another_section(self, where: Cell | str, section: tuple[int, ...]) -> bool:
        if isinstance(where, str) or where.sheet is not self._header.sheet:
            return False
        return where.row in self._sections and where.row not in section

    def _unstated(self, heading: Cell) -> list[_Said] | None:
        """Figures with no unit are in the case's own, unless they are a "volume" with a density beside them."""
        headings = " ".join(map(fold, self._header.headings.values()))
        volume = re.search(r"\bvol", fold(heading.text)) and re.search(r"\bdens|dichte|gravity", headings)
        wary = volume and known_factor("t", self._own)
        doubt = f"{heading.quoted} has a density beside it, and does not say {unit_words(self._own)}. What unit is it?"
        label = "The figures, for which the sheet gives no unit, are in"
        answer = self._ask("remark", "no unit", heading, label, doubt, _OTHER, default=None if wary else "own")
        return None if answer is None else [_Said("unit", heading, heading.text)] * (answer == "other")

    def _in_heading(self, heading: Cell, column: Column) -> list[_Said]:
        header, own = self._header, self._own
        name, unit = split_heading(heading.text, own)
        if column == DATED or match_name(heading.text, [*self._names, *column.exact]):
            unit = ""
        elif not unit and is_unit(name, own) and column.measure in ("t", "t/day"):
            unit = name  # "Tonnes"
        elif not unit:
            unit = next((said.unit for said in self._mentions(heading.text) if _bears_on(said, column)), "")
        elif not is_unit(unit, own) and (squeeze(unit) in column.spellings or _NO_UNIT.fullmatch(undated(unit))):
            unit = ""  # "Level 0 (feed)"
        found = [_Said(in_cell(unit, own) or unit, heading, heading.text)] if unit else []
        if self._rows.units and column != DATED:
            under = header.cell(self._rows.units, heading.column)
            if text := fold(under.text).strip("()[]-–—= "):
                found.append(_Said(in_cell(text, own) or text, under, under.text))
        caption = header.captions.get(heading.column) if self._captioned else None
        comment = header.sheet.remarks.get((heading.row, heading.column), "")
        for cell, text in ((caption or heading, caption.text if caption else ""), (heading, comment)):
            found += [_Said(said.unit, cell, text) for said in self._mentions(text) if _bears_on(said, column)]
        return found

    def _is_own(self, unit: str, column: Column) -> bool:
        if column.measure:
            return measures(unit, column.measure, self._own)
        currency, own = (fold(unbracketed(label)) for label in (self._reader.currency, self._own))
        money, *pers = re.split(r" ?(?:/|\bper\b) ?", unit.removeprefix(currency).replace(f"per {own}", "per t", 1))
        allowed = {"changeover", "change", *column.remark.replace("night", "day").split()}
        pers = ["t" if measures(p, "t", self._own) else "day" if p in ("d", "night") else p for p in pers]
        other = (
            currency
            and vocabulary.CURRENCY.search(money)
            and len({_SAME_MONEY.get(m, m) for m in (money, currency)}) > 1
        )
        scaled = re.search(MULTIPLE, money) or any(said.of == "price" for said in mentions(money))
        return allowed.issuperset(pers) and not (other or scaled or unit.endswith("ly"))

    def _wanted(self, column: Column) -> str:
        words = {"t": unit_words(self._own), "t/day": f"{unit_words(self._own)} a day", "%": "per cent"}
        price = f"{self._reader.currency or 'money'} {column.remark.replace('per t', f'per {self._own}', 1)}".strip()
        return words.get(column.measure, column.measure) if column.measure else price

    def _conversions(self) -> str:
        return f"Converted: {'; '.join(f'{one} is {n} {wanted}' for (one, wanted), n in self._converted.items())}."

    def _factor(self, foreign: Sequence[_Said], column: Column, stream: str | None) -> float | None:
        """One factor serves every stream only where arithmetic gives it. A density differs by stream."""
        (_, where, text), units = foreign[0], list(dict.fromkeys(said.unit for said in foreign))
        unit, wanted, quantity = " ".join(units), self._wanted(column), column.measure in ("t", "t/day")
        known = known_factor(unit, self._own, "day" * (column.measure == "t/day")) if quantity else None
        by_stream = quantity and (known is None or "<name>" in without_names(text, self._names))
        if by_stream and stream is None:
            return None
        of = stream if by_stream and stream else ""
        one = f"1 {unit} of {of}" if of else f"1 {unit}"
        label = f"How many {wanted} is {one}?" if quantity else f"What turns {unit} into {wanted}?"
        subject = unit if column.measure == "t" else f"{unit} as {fold(column.title)}"
        doubt, hint = f"{show(text)} does not say {wanted}. {label}", f"{known:.9g}" if known else None
        answer = self._ask("factor", subject, where, label, doubt, stream=of, suggestion=hint)
        if answer and (one, wanted) not in self._converted:
            notes, before = self._reader.notes, self._conversions()
            self._converted[one, wanted] = answer
            notes[:] = [*(note for note in notes if note != before), self._conversions()]
        return float(answer) if answer else None


def _bears_on(said: Mention, column: Column) -> bool:
    if column.priced:
        return (
            said.of == "price"
            or said.unit.startswith(("per ", "hourly", "weekly", "monthly"))
            or bool(re.fullmatch(MULTIPLE, said.unit))
        )
    if said.of == "quantity":
        return column.measure in ("t", "t/day") or (column.measure == "%" and is_unit(said.unit) and "%" in said.unit)
    return (said.of, column.measure) in (("rate", "t/day"), ("time", "days"), ("time", "hours"))
