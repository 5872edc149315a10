"""The columns that were not taken. Each is shown to be harmless, or to hold statuses or units, or is asked about."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from difflib import get_close_matches
from itertools import accumulate, pairwise

from scheduler.files.cells.sheet import Cell, Hours, Percent, Uncalculated, column_letters
from scheduler.files.meaning.columns import MEASURE, STATUS, UNUSED, Columns, Role
from scheduler.files.meaning.mentions import in_cell
from scheduler.files.sheets import vocabulary as words
from scheduler.files.sheets.dates import from_serial, is_date, is_weekday, months_in
from scheduler.files.sheets.headings import DATED, Column, shape
from scheduler.files.sheets.numbers import is_figure, number_readings
from scheduler.files.sheets.reader import Reader
from scheduler.files.sheets.words import (
    DASHES,
    TICKS,
    first_few,
    fold,
    is_total,
    is_unit,
    match_name,
    measures,
    split_heading,
    squeeze,
)
from scheduler.files.table.header import Header
from scheduler.model.errors import show, suggest

# Blockout's own table "Upliftments met" sets what became of each upliftment beside what was due.
_RESULTS = {"stream", "due", "lifted", "short"}
_ALL_RESULTS = _RESULTS | {
    "day", "date", "last day", "last date", "name", "of which late", "penalty", "late penalty", "shortfall penalty",
}  # fmt: skip
_SAMPLE = 100
_APART = 20  # a column whose figures are all this many times larger or smaller is no other version of the same


class Extras:
    """Settles `columns.asides`, and takes out of `columns.taken` whatever is still in doubt."""

    def __init__(self, reader: Reader, header: Header, columns: Columns, rows: Sequence[int]) -> None:
        self._reader, self._header, self._columns, self._rows = reader, header, columns, rows
        self._shape, self._taken = columns.shape, columns.taken
        self._roles = [role for role in self._shape.needs if not role[0].spread]
        self._lacking = self._shape.lacks(list(self._taken.values()))
        self._rivals: dict[Role, list[int]] = defaultdict(list)
        self._doubts: dict[int, str] = {}
        self.month: int | None = None
        """The position of a column of months."""
        self.dates: list[int] = []
        ours = _RESULTS <= {fold(text).partition(" (")[0] for text in header.headings.values()} <= _ALL_RESULTS
        for position in columns.positions:
            if position not in self._taken and position not in columns.asides:
                columns.asides[position] = UNUSED if ours else self._judge(position)
            elif position in header.sheet.hidden_columns and position in self._taken.keys() - columns.told:
                self._doubts[position] = f"{self._name(position)} is a hidden column. Is it to be read, and as what?"
        self._check_amount()
        self._ask()

    def _check_amount(self) -> None:
        """Beside a currency, a bare "Amount" is likely to be money."""
        headings = {position: fold(text) for position, text in self._header.headings.items()}
        for position in self._taken.keys() - self._columns.told:
            if headings.get(position) == "amount" and re.search(
                r"curr|\bccy\b|währung|devise", " ".join(headings.values())
            ):
                self._doubts[position] = f"{self._name(position)} stands beside a currency. What does it hold?"

    def _ask(self) -> None:
        columns = self._columns
        for position, column in sorted((self._taken | columns.asides).items()):
            if column != DATED or position in self._doubts:
                columns.pose(position, self._doubts.get(position, ""), None if position in self._doubts else column)
        for role in self._roles:
            places = [position for position, column in self._taken.items() if column in role]
            if rivals := self._rivals.get(role):
                both = first_few([self._name(position) for position in rivals])
                each = "each" if rivals[1:] else "both"
                text = f"{both} and {self._name(places[-1])} could {each} be {show(self._taken[places[-1]].title)}."
                where = self._header.heading(rivals[0])
                columns.pose_role(role, sorted([*places, *rivals]), where, f"{text} Which is meant?", None)
                for position in places:
                    del self._taken[position]
            elif places:
                columns.pose_role(role, columns.positions, self._header.heading(places[-1]), "", places[-1])
        for role in self._lacking:
            self._ask_for(role)

    def _ask_for(self, role: Role) -> None:
        header, columns = self._header, self._columns
        free = [p for p in columns.positions if p not in self._taken and not columns.is_answered(p)]
        if role[0].spread and self._doubts:
            return
        wanted = " or ".join(show(column.title) for column in role[:3])
        found = first_few([show(text) for text in header.headings.values() if text])
        text, place = f"no column is headed {wanted}; found {found}.", f"{header.sheet.place}, row {header.row}"
        if free and not role[0].spread:
            alike = [position for position in free if self._misspelt(position, role)]
            hint = f"Did you mean {show(role[0].title)} by {self._name(alike[0])}?" if alike else "Which column is it?"
            columns.pose_role(role, free, place, f"{text} {hint}", None)
        else:
            self._reader.fault(place, f"{text} Add the column, or say what each one holds.")

    def _judge(self, position: int) -> Column:
        heading = fold(self._header.headings.get(position, "")).replace("_", " ")
        cells = [cell for row in self._rows if (cell := self._header.cell(row, position)).text not in DASHES]
        texts = [fold(cell.text) for cell in cells]
        if not cells or shape(self._shape.later).column(heading):
            return UNUSED
        sample, values = cells[:: len(cells) // _SAMPLE + 1], set(texts)
        figures = 2 * sum(self._is_figure(cell) for cell in sample) > len(sample)
        varied = len(values) > 1 or len(cells) < len(self._rows)
        amounts = figures and (self._shape.spread or words.AMOUNTS.fullmatch(heading.partition(" ")[0]))
        over = words.is_over(heading) and not (amounts or heading.endswith(" by"))
        if over or words.STATUS.search(heading) or (varied and words.VARIANT.search(heading)):
            return STATUS
        weeks = heading in ("week", "wk", "kw") and varied and self._has_days_of_the_week()
        if weeks or words.MONTH.fullmatch(heading) or (not _describes(heading) and all(map(_is_month, values))):
            self.month = position
        elif all(isinstance(cell.value, Hours | Percent) or re.fullmatch(r"\d\d?:\d\d", cell.text) for cell in sample):
            pass
        elif 2 * sum(_is_dated(cell, heading) for cell in sample) > len(sample):
            self.dates.append(position)
            self._judge_dates(position, heading, cells)
        elif not figures:
            return self._judge_text(position, heading, texts)
        elif (
            values <= {"0", "1"} and varied and heading and not (self._shape.spread or words.REFERENCE.search(heading))
        ):
            return STATUS
        else:
            self._judge_figures(position, heading, cells)
        return UNUSED

    def _has_days_of_the_week(self) -> bool:
        days = (self._header.cell(row, p) for p, c in self._taken.items() if c.holds == "day" for row in self._rows)
        return all(cell.text in "1234567" for cell in days)

    def _judge_dates(self, position: int, heading: str, cells: Sequence[Cell]) -> None:
        days = [p for p, column in self._taken.items() if column.holds == "day"]
        copy = any(all(self._header.cell(cell.row, p).value == cell.value for cell in cells) for p in days)
        recorded = words.is_clerical(heading) and position not in self._columns.beaten
        if days and not (copy or recorded):
            self._contest(position, [role for role in self._roles if role[0].holds == "day"])

    def _judge_figures(self, position: int, heading: str, cells: Sequence[Cell]) -> None:
        columns, own = self._columns, self._reader.unit
        beaten = columns.beaten.get(position)
        if beaten and beaten.key:
            if beaten.holds not in ("stream", "unit"):  # a product's number beside its name says nothing new
                self._contest(position, [role for role in self._roles if beaten in role])
            return
        if words.DAYS.search(heading) and (roles := [role for role in self._roles if role[0].holds == "day"]):
            return self._contest(position, roles)
        figures = {cell.row: _figure(cell) for cell in cells}
        if self._misspelt(position, self._absent()):
            return self._contest(position, [])
        amount = bool(beaten or words.AMOUNTS.search(heading) or measures(split_heading(heading, own)[1], "t", own))
        shown = self._header.sheet.shown_in.get((cells[0].row, position), "")
        if words.CURRENCY.search(f"{heading} {fold(shown)}") and not self._absent() and not beaten:
            return
        if not amount and (_is_reference(heading, figures) or words.PROPERTY.search(heading)):
            return
        if self._shape.spread:
            if not (
                is_total(heading)
                or self._sums_across(figures)
                or words.MONEY.search(heading)
                or self._in_another_unit(position, beaten)
            ):
                self._contest(position, [])
        elif self._absent() and self._reader.format:
            self._contest(position, [])
        elif not (words.MONEY.search(heading) and not beaten):
            roles = [role for role in self._roles if not role[0].key and self._rivals_for(role[0], position, figures)]
            if roles:
                self._contest(position, roles)

    def _sums_across(self, figures: dict[int, float]) -> bool:
        spread = [position for position, column in self._taken.items() if column.spread]
        parts = {row: [_figure(self._header.cell(row, p)) for p in spread] for row in figures}
        several = any(sum(map(bool, found)) > 1 for found in parts.values())
        return several and all(math.isclose(sum(parts[row]), figure) for row, figure in figures.items())

    def _rivals_for(self, column: Column, position: int, figures: dict[int, float]) -> bool:
        """Whether these figures could be the ones that are meant, rather than those that were taken."""
        place = next((p for p, taken in self._taken.items() if taken == column), None)
        if place is None:
            return False
        own, heading = self._reader.unit, fold(self._header.headings.get(position, ""))
        pairs = [(figure, _figure(self._header.cell(row, place))) for row, figure in figures.items()]
        same, stated = all(a == b for a, b in pairs), self._states_own(place, column)
        if self._in_another_unit(position, column):
            return same and not stated
        if same or not any(a for a, _ in pairs) or not any(b for _, b in pairs):
            return not same and any(a for a, _ in pairs) and not self._is_uncalculated(place)
        if self._states_own(position, column) or words.AMOUNTS.search(heading):
            return True
        taken, unit = split_heading(self._header.headings.get(place, ""), own)
        vague = not stated and (unit or (not words.AMOUNTS.search(taken) and not column.is_titled(taken)))
        if vague or len(pairs) < len(self._rows):
            return True
        theirs, ours = zip(*pairs, strict=True)
        constant = len(pairs) > 2 and len(set(theirs)) == 1 < len(set(ours))
        running = all(map(math.isclose, theirs, accumulate(ours)))
        return not (constant or running or all(0 < a * _APART < b or 0 <= b * _APART < a for a, b in pairs))

    def _judge_text(self, position: int, heading: str, texts: Sequence[str]) -> Column:
        columns, values = self._columns, set(texts)
        for role in self._roles:
            if role[0].holds in ("stream", "unit") and columns.share_of_names(position, role[0].holds) >= 0.5:
                places = [p for p, column in self._taken.items() if column in role]
                if places and self._differs(position, places[0], role[0]):
                    self._contest(position, [role])
                return UNUSED
        beaten = columns.beaten.get(position)
        if beaten and beaten.holds not in ("stream", "unit") and not all(map(is_weekday, values)):
            self._contest(position, [role for role in self._roles if beaten in role])
        quantities = [p for p, column in self._taken.items() if column.measure in ("t", "t/day")]
        known = [name for names in self._reader.names.values() for name in names]
        if (
            beaten
            or words.REMARKS.search(heading)
            or all(match_name(v, known) or _is_weekday(v, heading) for v in values)
        ):
            return UNUSED
        if quantities and words.UNIT_OF_MEASURE.search(heading) and not re.search("business|price|process", heading):
            return MEASURE
        described = _describes(heading)
        units = sum(in_cell(text, self._reader.unit) is not None for text in values) / len(values)
        if quantities and units >= (1 if described else 0.5):
            return MEASURE
        varied, full = len(values) > 1 or len(texts) < len(self._rows), len(texts) == len(self._rows)
        judged = (
            words.LIVE.fullmatch(v) or words.UNSURE.fullmatch(v) or (v in TICKS and not described) for v in values
        )
        if heading.endswith("?") or (words.LIVE.search(heading) and not described) or (varied and any(judged)):
            return STATUS
        if described:
            return UNUSED
        short = full and not varied and len(texts[0]) < 12 and not words.LIVE.fullmatch(texts[0])
        if short and position - 1 in quantities and not self._states_own(position - 1, self._taken[position - 1]):
            self._doubts[position] = (
                f"{self._name(position)} holds {show(texts[0])}, which could be a unit. What is it?"
            )
        elif heading and varied and not self._lacking and not (full and len(values) == len(texts) > 2):
            examples = first_few(
                [show(text) for text in sorted(dict.fromkeys(texts), key=Counter(texts).__getitem__)[:4]]
            )
            doubt = f"{self._name(position)} is not a known heading, and could say which rows count: {examples}."
            self._doubts[position] = f"{doubt} What does it hold?"
        return UNUSED

    def _contest(self, position: int, roles: Sequence[Role]) -> None:
        """Ask which column is meant, if there is one part that this one could play. Otherwise ask what it is."""
        places = [[p for p, column in self._taken.items() if column in role] for role in roles]
        if roles and all(self._columns.told.intersection(found) for found in places):
            return
        if len(roles) == 1 and places[0]:
            self._rivals[roles[0]].append(position)
        elif not any(not role[0].spread for role in self._lacking):  # which is asked first
            self._doubts[position] = self._unknown(position)

    def _unknown(self, position: int) -> str:
        heading, name = self._header.headings.get(position, ""), self._name(position)
        if beaten := self._columns.beaten.get(position):
            first = next(p for p, column in self._taken.items() if column == beaten)
            return f"{name} and column {column_letters(first)} could both be {show(beaten.title)}. What is this one?"
        if not heading:
            return "these figures have no heading. What are they?"
        if self._shape.names:
            return f"{name} is not a stream of this case. {suggest(heading, self._shape.names)}"
        if level := re.fullmatch(r"(?:level|lvl|l)(\d+)", squeeze(split_heading(heading)[0])):
            return f"the plant has no level {level[1]}. Count from level 0, the feed tanks."
        close = self._misspelt(position, self._absent())
        return f"{name} is not a known heading. " + (f"Did you mean {show(close.title)}?" if close else "What is it?")

    def _absent(self) -> list[Column]:
        return [column for column in self._shape.columns if column not in self._taken.values() and not column.key]

    def _misspelt(self, position: int, among: Sequence[Column]) -> Column | None:
        spellings = {word: column for column in among for word in column.spellings}
        heading = squeeze(split_heading(self._header.headings.get(position, ""))[0])
        return next((spellings[word] for word in get_close_matches(heading, spellings, 1, 0.75)), None)

    def _unit(self, position: int) -> str:
        heading, own = self._header.headings.get(position, ""), self._reader.unit
        name, unit = split_heading(heading, own)
        return unit or (name if is_unit(name, own) else "")

    def _states_own(self, position: int, column: Column) -> bool:
        return measures(self._unit(position), column.measure or "t", self._reader.unit)

    def _in_another_unit(self, position: int, column: Column | None) -> bool:
        unit = self._unit(position)
        known = is_unit(unit, self._reader.unit) or unit in ("l", "mm", "cm", "m")
        return column is not None and known and not self._states_own(position, column)

    def _differs(self, position: int, place: int, column: Column) -> bool:
        names = self._reader.names.get(column.holds, ())
        pairs = ([match_name(self._header.cell(row, p).text, names) for p in (position, place)] for row in self._rows)
        titled = column.is_titled(self._header.headings.get(place, ""))
        return not titled and any(a and b and a != b for a, b in pairs)

    def _is_figure(self, cell: Cell) -> bool:
        with_unit = re.fullmatch(r"[\d.,' ]+(\D.*)", fold(cell.text))
        measured = with_unit and is_unit(with_unit[1], self._reader.unit)
        return is_figure(cell.value, self._reader.unit) or isinstance(cell.value, Uncalculated) or bool(measured)

    def _is_uncalculated(self, position: int) -> bool:
        return any(isinstance(self._header.cell(row, position).value, Uncalculated) for row in self._rows)

    def _name(self, position: int) -> str:
        heading = self._header.headings.get(position)
        return show(heading) if heading else f"column {column_letters(position)}"


def _describes(heading: str) -> bool:
    """Whether a heading names a party, a place or a reference. Its last word decides: an "Order type" is a type."""
    last = " ".join(re.split(r"[ ./-]+", split_heading(heading)[0].strip(" .:"))[-1:])
    return any(kind.fullmatch(last) for kind in (words.DESCRIPTION, words.REFERENCE, words.MONEY, words.PROPERTY))


def _is_weekday(text: str, heading: str) -> bool:
    """Two letters, such as DO, are more likely a code."""
    return is_weekday(text) and (len(text) != 2 or bool(re.search("day|tag", heading)))


def _is_month(text: str) -> bool:
    return len(text) < 16 and not is_date(text) and not is_figure(text) and bool(months_in(text, date(2027, 1, 1)))


def _is_dated(cell: Cell, heading: str) -> bool:
    if isinstance(cell.value, date) or is_date(cell.text):
        return True
    return bool(words.DAYS.search(heading) and from_serial(_figure(cell)))


def _figure(cell: Cell) -> float:
    """Near enough to compare columns. Text in doubt is read as a whole number."""
    if isinstance(cell.value, int | float):
        return cell.value
    digits = re.match(r"[-+\d.,' ]*", fold(cell.text))
    return max(number_readings(digits[0].strip() if digits else "").values(), key=abs, default=0)


def _is_reference(heading: str, figures: dict[int, float]) -> bool:
    """Whether figures number the rows or their documents."""
    values = list(figures.values())
    parts = re.split(r"[ ./:-]+", heading.strip(" .:"))
    if any(words.REFERENCE.fullmatch(part) for part in (parts[-1], parts[0])) or (not heading and values in ([0], [1])):
        return all(value == int(value) for value in values if abs(value) < 1e15)
    if words.DESCRIPTION.fullmatch(heading) and heading not in ("cargo", "parcel"):
        return True
    return len(values) > 1 and all(b - a == 1 for a, b in pairwise(values))
