"""Cells become the values of a case, and every fault is traced to its cell.

How a file writes numbers and dates shows only when all of it has been seen. So it is read once to gather the
evidence, and again if that settles a doubt.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from scheduler.files import limits
from scheduler.files.cells.sheet import Cell, Hours, Percent, Sheet, Uncalculated
from scheduler.files.sheets import dates
from scheduler.files.sheets.asking import Answers, Asker
from scheduler.files.sheets.conventions import Conventions, DecimalMark
from scheduler.files.sheets.dates import ORDERS, spell
from scheduler.files.sheets.numbers import number_readings
from scheduler.files.sheets.questions import Account, Choice, ReadingError, Topic
from scheduler.files.sheets.words import DASHES, TICKS, Measure, fold, is_foreign, match_name, unit_words
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, KeyPath, Problem, show, suggest
from scheduler.model.fields import Field

UNREAD: Any = object()
"""Stands for a value whose fault has been reported, so that the rest can still be validated."""
_HABITS: dict[Topic, tuple[str, list[Choice]]] = {
    "decimal": (
        "Which is the decimal mark?",
        [Choice("point", "Point: 1,500 is 1500"), Choice("comma", "Comma: 1.500 is 1500")],
    ),
    "dates": (
        "What comes first in a date?",
        [Choice("dmy", "Day: 03/04 is 3 April"), Choice("mdy", "Month: 03/04 is 4 March"), Choice("ymd", "Year")],
    ),
}


class Early(int):
    """The day of a date before the start. It is a fault, unless the table has a use for it."""


@dataclass(frozen=True, slots=True)
class Entry:
    """A value in the case file's shape, with the cell that it came from."""

    value: Any
    cell: Cell

    @property
    def read(self) -> bool:
        return self.value is not UNREAD


class Reader:
    """One pass over one file."""

    def __init__(self, file_name: str, conventions: Conventions, answers: Answers | None = None) -> None:
        self.file_name, self.conventions = file_name, conventions
        self.answers: Answers = answers or {}
        self.account = Account()
        self.names: dict[str, Sequence[str]] = {}
        """Those of each "stream", "unit" and "tank", as far as they are known."""
        self.currency = ""
        self.written_here = False
        """Whether the file is of a kind that Blockout writes: a case workbook, or CSV with its quotation marks."""
        self.general: list[Cell] = []
        """Remarks that speak for a whole workbook, such as "All quantities in kt"."""
        self.forgotten: set[tuple[str, str, str]] = set()
        """Kept answers that the planner has withdrawn."""
        self.start: date | None = None
        """Day 1. UNREAD if the file's own start date is at fault."""
        self.horizon = 1
        self.unit = "t"
        """The case's unit of quantity."""
        self.format: int | None = None
        """That of a workbook that holds a whole case. None for a single table."""
        self.notes: list[str] = []
        self.cells: dict[KeyPath, Cell] = {}
        self.faults: list[tuple[tuple[str, int, int], Problem]] = []
        self._questions: set[Topic] = set()
        self._ask: Asker | None = None
        self._marks: set[DecimalMark] = set()
        self._dates: list[dates.Readings] = []
        self._dotted = self._dateless = False

    def take_habits(self, ask: Asker) -> None:
        """Take the planner's answers on numbers and dates, where the caller has given no convention."""
        self._ask = ask
        told: dict[Any, Any] = {topic: ask.peek(topic, "", choices) for topic, (_, choices) in _HABITS.items()}
        self.conventions = Conventions(**{topic: getattr(self.conventions, topic) or told[topic] for topic in told})

    def fault(self, where: Cell | str, message: str, path: KeyPath = ()) -> None:
        if isinstance(where, Cell):
            self.faults.append(((where.sheet.place, where.row, where.column), Problem(where.place, message, path)))
        else:
            self.faults.append(((where, 0, 0), Problem(where, message, path)))

    def note(self, sheet: Sheet, text: str) -> None:
        self.notes.append(text if sheet.title is None or self.format is None else f"Sheet {show(sheet.title)}: {text}")

    def refuse(self, cell: Cell, message: str) -> Entry:
        self.fault(cell, message)
        return Entry(UNREAD, cell)

    @contextmanager
    def sparing(self) -> Iterator[list[Problem]]:
        """Faults found within do not count against the file. The list holds them afterwards."""
        before, spared = len(self.faults), list[Problem]()
        yield spared
        spared += [problem for _, problem in self.faults[before:]]
        del self.faults[before:]

    @property
    def own_names(self) -> list[str]:
        """Those of the streams and the units."""
        return [*self.names.get("stream", ()), *self.names.get("unit", ())]

    def known(self, text: str, kind: str) -> str | None:
        """The stream or the unit that text names."""
        return match_name(text, self.names.get(kind, ()))

    def field(self, field: Field, cell: Cell) -> Entry:
        """A name, a date, a text or a flag as the case file would hold it."""
        if field.kind in ("stream", "unit"):
            known = self.names.get(field.kind, ())
            nothing = fold(cell.text).strip("()") == (field.if_none or None) and not match_name(cell.text, known)
            return Entry(None, cell) if nothing else self.name(cell, known, field.kind)
        if field.kind == "date":
            found = self.calendar_date(cell, needs_year=True)
            return Entry(found.value.isoformat(), cell) if found.read else found
        if field.kind in ("text", "name"):
            return self._unusable(cell, "a name") or Entry(cell.text, cell)
        tick = False if cell.text in DASHES else TICKS.get(fold(cell.text))
        if tick is None:
            return self.refuse(cell, f"{cell.quoted} is neither yes nor no. Enter one, or leave the cell empty.")
        return self._unusable(cell, "yes or no") or Entry(tick, cell)

    def number(self, cell: Cell, measure: Measure | None = None) -> Entry:
        value = cell.value
        if unusable := self._unusable(cell, "a number, or 0 for none"):
            return unusable
        if isinstance(value, Percent) and measure != "%":
            return self.refuse(cell, f"{cell.quoted} is a percentage. Format the cell as a number, and enter it again.")
        if isinstance(value, Hours) and measure != "hours":
            return self.refuse(
                cell, f"{cell.quoted} is a time, in hours. Format the cell as a number, and enter it again."
            )
        if isinstance(value, int | float):
            return Entry(value if isinstance(value, int) else float(value), cell)
        if isinstance(value, date):
            return self.refuse(cell, f"{cell.quoted} is a date. Format the cell as a number, and enter it again.")
        readings, mark = number_readings(cell.text, measure, self.unit), self.conventions.decimal
        if not readings and measure == "t" and is_foreign(fold(cell.text).lstrip("0123456789.,' "), self.unit):
            return self.refuse(cell, f"{cell.quoted} is not a number of {unit_words(self.unit)}. Convert it.")
        if not readings:
            return self.refuse(cell, f"{cell.quoted} is not a number. Enter digits alone, such as 1500 or 12.5.")
        if len(readings) == 1:
            self._marks.update(readings)
        if mark and mark not in readings:
            return self.refuse(
                cell, f"{cell.quoted} is not a number with a decimal {mark}. Write it as the others are."
            )
        if mark or len(set(readings.values())) == 1:
            return Entry(readings[mark or next(iter(readings))], cell)
        if cell.sheet.separator == "," and "," in cell.text:
            self._marks.add("point")  # where commas part the columns, they do not mark decimals
        self._questions.add("decimal")
        small, large = sorted(readings.values(), key=abs)
        return self.refuse(
            cell,
            f"{cell.quoted} could be {large:.0f} or {small:.12g}. Write it as {large:.0f} or {small:.4f}, "
            "or say whether the decimal mark is a point or a comma (--decimal).",
        )

    def name(self, cell: Cell, names: Sequence[str], kind: str) -> Entry:
        if unusable := self._unusable(cell, f"the {kind}"):
            return unusable
        if (name := match_name(cell.text, names)) is not None:
            return Entry(name, cell)
        remedy = suggest(cell.text, names) if len(self.faults) < limits.MAX_PROBLEMS else ""
        return self.refuse(cell, f"{cell.quoted} is not a {kind} of this case. {remedy}")

    def day(self, cell: Cell) -> Entry:
        """A day number, from a number or a date."""
        number = plain_number(cell)
        if number is not None and not dates.from_serial(number):
            if number != int(number):
                return self.refuse(cell, f"{cell.quoted} is not a day. Enter a whole number, or a date with its year.")
            return Entry(int(number), cell)
        return self._unusable(cell, "a day number or a date") or self.dated_day(cell)

    def dated_day(self, cell: Cell) -> Entry:
        """A day number, from a date alone."""
        when = self.calendar_date(cell)
        if not when.read or self.start is UNREAD:
            return Entry(UNREAD, cell)
        if self.start is None:
            if not self._dateless:
                self._dateless = True
                self.fault(cell, f"{cell.quoted} is a date, but the case has no start date. "
                           "Give the case a start date, or use day numbers throughout.")  # fmt: skip
            return Entry(UNREAD, cell)
        day = (when.value - self.start).days + 1
        return Entry(day if day > 0 else Early(day), cell)

    def too_early(self, day: Entry) -> str:
        start = self.start or date.min
        return f"{day.cell.quoted} is {spell(start + timedelta(day.value - 1))}, before the start on {spell(start)}."

    def in_time(self, day: Entry) -> Entry:
        early = isinstance(day.value, Early)
        return self.refuse(day.cell, f"{self.too_early(day)} Enter a later date, or delete the row.") if early else day

    def calendar_date(self, cell: Cell, *, needs_year: bool = False) -> Entry:
        if unusable := self._unusable(cell, "a date"):
            return unusable
        if isinstance(cell.value, date):
            return Entry(cell.value, cell)
        if (number := plain_number(cell)) is not None:
            if serial := dates.from_serial(number):
                return Entry(serial, cell)
            return self.refuse(cell, f"{cell.quoted} is not a date. Write one in full, such as 2027-03-15. "
                               'A column of day numbers is headed "Day".')  # fmt: skip
        # A date without a year is still a date where the case has none, and gets the message that says so.
        span = self.span or (None if needs_year else (date(2004, 1, 1), date(2004, 12, 31)))
        readings, order = dates.date_readings(cell.text, span), self.conventions.dates
        if not readings:
            return self.refuse(cell, f"{cell.quoted} is not a date. Write one in full, such as 2027-03-15.")
        if self.span is None and not needs_year and self.start is None:
            return Entry(next(iter(readings.values())), cell)
        self._dates.append(readings)
        self._dotted |= "." in cell.text
        if order and order not in readings:
            return self.refuse(
                cell, f"{cell.quoted} is not a date with the {ORDERS[order]}. Write it as 2027-03-15 is."
            )
        if order or len(set(readings.values())) == 1:
            return Entry(readings[order or next(iter(readings))], cell)
        self._questions.add("dates")
        meanings = list(dict.fromkeys(readings.values()))
        return self.refuse(
            cell,
            f"{cell.quoted} could be {' or '.join(map(spell, meanings))}. Write it as "
            f"{' or '.join(map(str, meanings))}, or say whether the day or the month comes first (--date-order).",
        )

    @property
    def span(self) -> dates.Span | None:
        return (self.start, self.start + timedelta(self.horizon - 1)) if isinstance(self.start, date) else None

    def settled(self) -> Conventions:
        """The conventions, with whatever this pass doubted and the rest of the file shows."""
        found = self.conventions
        if "decimal" in self._questions and len(self._marks) == 1:
            found = replace(found, decimal=next(iter(self._marks)))
        if "dates" in self._questions:
            found = replace(found, dates=dates.settle(self._dates, self.span, dotted=self._dotted))
        return found

    def finish(self, tree: dict[str, Any] | None) -> Case:
        """The case in a tree of entries. Raises CaseError with the faults of reading and of validation together."""
        for topic, (label, choices) in _HABITS.items():  # their faults stand at each cell in doubt
            habit = getattr(self.conventions, topic)
            if self._ask and (habit or topic in self._questions or self._ask.turn(topic, "")):
                self._ask(topic, "", self.file_name, label, "", choices, default=habit)
        case, data = None, self._unwrap(tree, ())
        try:
            case = None if tree is None else Case.from_dict(data)
        except CaseError as error:
            for problem in error.problems:
                self._trace(problem, data)
        if case is not None and not self.faults:
            return case
        problems = list(dict.fromkeys(problem for _, problem in sorted(self.faults, key=lambda fault: fault[0])))
        if problems[limits.MAX_PROBLEMS :]:
            problems[limits.MAX_PROBLEMS :] = [Problem(self.file_name, "there are more faults. Mend these first.")]
        raise ReadingError(problems, self.account)

    def _unusable(self, cell: Cell, wanted: str) -> Entry | None:
        if cell.value is None:
            return self.refuse(cell, f"the cell is empty. Enter {wanted}.")
        if isinstance(cell.value, Uncalculated):
            return self.refuse(
                cell, f"the formula {cell.quoted} has no saved result. Open the file in Excel and save it."
            )
        return None

    def _unwrap(self, node: Any, path: KeyPath) -> Any:
        if isinstance(node, Entry):
            self.cells[path] = node.cell
            return self.in_time(node).value
        if isinstance(node, dict):
            return {key: self._unwrap(item, (*path, key)) for key, item in node.items()}
        return [self._unwrap(item, (*path, i)) for i, item in enumerate(node)] if isinstance(node, list) else node

    def _trace(self, problem: Problem, data: Any) -> None:
        """Report a fault of validation at its cell, unless it only echoes one found in reading."""
        for key in problem.path:
            data = data.get(key) if isinstance(data, dict) else data[int(key)] if isinstance(data, list) else data
        if data is UNREAD or (not problem.path and len(self.faults) >= limits.MAX_PROBLEMS):
            return
        if (cell := self.cells.get(problem.path)) is None:
            self.fault(f"{self.file_name}, {problem.place}".removesuffix(", "), problem.message, problem.path)
            return
        message = re.sub(r"(?<=also in )(arrival) (\d+)|(?:(?<=with )|(?<=during ))(pin|shutdown) (\d+)",
                         self._row_of, problem.message)  # fmt: skip
        if isinstance(data, int | float) and cell.text != show(data):
            shown = f"{show(data)} "
            plain = cell.text == show(data).replace(",", "") and message.startswith(shown)
            message = f"{cell.quoted} {message.removeprefix(shown)}" if plain else (
                f"{cell.quoted} is read as {show(data)}, and {message}")  # fmt: skip
        self.fault(cell, message, problem.path)

    def _row_of(self, found: re.Match[str]) -> str:
        """Validation counts a list's entries, and a planner counts the sheet's rows."""
        word, number = filter(None, found.groups())
        cell = self.cells.get((f"{word}s", int(number) - 1, "from"))
        return f"the {word} in row {cell.row}" if cell else found[0]


def read_settled(
    file_name: str, conventions: Conventions, answers: Answers | None, build: Callable[[Reader], dict[str, Any] | None]
) -> tuple[Case, Reader]:
    """Run `build`, which returns a case file of entries, or None after a fault that leaves nothing to validate."""
    reader = Reader(file_name, conventions, answers)
    tree = build(reader)
    if (found := reader.settled()) != (conventions := reader.conventions):
        reader = Reader(file_name, found, answers)
        if found.decimal != conventions.decimal:
            example = "1,500 is 1500" if found.decimal == "point" else "1.500 is 1500"
            reader.notes.append(f"Numbers were read with a decimal {found.decimal}, so {example}.")
        if found.dates and found.dates != conventions.dates:
            reader.notes.append(f"Dates were read with the {ORDERS[found.dates]}.")
        tree = build(reader)
    return reader.finish(tree), reader


def plain_number(cell: Cell) -> float | None:
    if isinstance(cell.value, int | float) and not isinstance(cell.value, Percent | Hours):
        return cell.value if abs(cell.value) < 1e15 else None
    found = isinstance(cell.value, str) and re.fullmatch(
        r"(?:day ?|d)?(-?\d{1,9}(?:[.,]0{1,2})?|\d{5}[.,]\d+|\d\.\d+e\+?0?\d)", cell.text, re.IGNORECASE
    )
    return float(found[1].replace(",", ".")) if found else None
