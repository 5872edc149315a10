"""A grid: one part of a case as rows and columns, with the way back from edited rows to a case."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any, Literal

from scheduler.analysis.morning import Morning
from scheduler.files.sheets.columns import column_of, measure_of
from scheduler.files.sheets.words import Measure
from scheduler.model.case import Case, routes
from scheduler.model.errors import Problem
from scheduler.model.fields import Field
from scheduler.model.schedule import Schedule
from scheduler.model.words import measure

Row = dict[str, Any]
"""Values by column key. An empty cell is None, and a day is its number even where it is shown as a date."""
Spot = tuple[int, str]
"""A cell's row, from 0, and its column's key."""
Written = tuple[Case, Schedule | Morning | None]


@dataclass(frozen=True)
class GridColumn:
    key: str
    """Columns of streams, units or levels are keyed by number, so that no name can clash with a key."""
    heading: str
    kind: Literal["label", "text", "stream", "unit", "choice", "number", "day", "tick"] = "number"
    measure: Measure | None = None
    choices: Sequence[str] = ()
    hint: str = ""
    derived: bool = False
    usual: tuple[float, float] | None = None
    aliases: Sequence[str] = ()
    if_empty: str = ""
    """Shown faintly in an empty cell."""
    narrowed: tuple[str, Mapping[str, Sequence[str]]] | None = None
    """Another column's key, and by that column's value the part of `choices` to offer. With no key, "" has it."""
    optional: bool = False
    extra: bool = False
    """Whether it is hidden until it is used or asked for. Such columns come last."""

    @property
    def editable(self) -> bool:
        return self.kind != "label" and not self.derived


@dataclass(frozen=True)
class Grid:
    case: Case
    title: str
    columns: Sequence[GridColumn]
    rows: list[Row]
    write: Callable[[list[Row]], Written]
    """The case that edited rows describe, and a schedule or a morning if they change that. Raises CaseError."""
    locate: Callable[[Problem], Spot | None]
    """The cell that one of `write`'s problems is about, if it is in this grid."""
    rows_are: Literal["fixed", "listed", "planned"] = "fixed"
    """One for each stream or unit; a list that the planner adds to; or the runs of the plan."""
    importable: bool = False
    """Whether a pasted table with headings is read as the Files page reads it."""
    locked: Collection[Spot] = ()
    """Cells that do not apply, such as a stream's rate on a unit that it skips."""
    notes: Callable[[Case], list[str]] = lambda _: []
    """What else an edit has done, given the case that it led to."""
    extras_used: bool = False
    row_word: str = ""
    """What comes before a row's name in a message."""

    def column(self, key: str) -> GridColumn:
        return next(column for column in self.columns if column.key == key)

    @property
    def extras(self) -> set[str]:
        return {column.key for column in self.columns if column.extra}

    @property
    def named_rows(self) -> bool:
        """Whether the first column says what each row is about."""
        return self.columns[0].kind in ("label", "text")

    @property
    def layout(self) -> str:
        """Changes when a row and a column come to mean another cell. An edit made on another layout is too late."""
        labels = [row[self.columns[0].key] for row in self.rows] if self.columns[0].kind == "label" else []
        size = None if self.rows_are == "listed" else len(self.rows)
        facts = self.case.name, self.title, [column.heading for column in self.columns], labels, size
        return sha256(ascii(facts).encode()).hexdigest()[:12]


def row_for_row(table: str) -> Callable[[Problem], Spot | None]:
    """Locates problems in a grid that is one of the case's lists, with a column for each field."""

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case (found, int(row), str(column)) if found == table:
                return row, column
        return None

    return locate


_KINDS: dict[str, Any] = {"name": "text", "flag": "tick", "level": "choice"}
_KINDS |= {kind: kind for kind in ("text", "stream", "unit", "day")}


def field_column(case: Case, field: Field, **changes: Any) -> GridColumn:
    tanks = [stage.name for stage in routes(case).stages]
    choices = [*{"stream": case.stream_names, "unit": case.unit_names, "level": tanks}.get(field.kind, ())]
    unit = "" if field.unit in field.label.lower().split() else measure(case, field)
    heading = f"{field.label} ({unit})" if unit else field.label
    column = GridColumn(
        field.key,
        "Date" if field.label == "Day" and case.start_date else heading,
        _KINDS.get(field.kind, "number"),
        measure_of(field),
        [*choices, word_for_none(case, field.if_none)] if choices and field.if_none else choices,
        field.hint,
        usual=field.usual,
        aliases=column_of(field).aliases,
        if_empty="by pair" if field.by == "pair" else "" if choices else field.if_none,
        optional=not field.required,
        extra=field.since > 1,
    )
    return replace(column, **changes)


def own_streams(case: Case, column: GridColumn, unit: str) -> list[str]:
    """A column's choices, without the streams that skip the unit."""
    skipping = set(case.stream_names) - set(routes(case).streams_of(unit))
    return [choice for choice in column.choices if choice not in skipping]


def word_for_none(case: Case, word: str = "idle") -> str:
    """What stands for idling, say, in a list of streams, one of which may itself be called "Idle"."""
    word = word.capitalize()
    while word in case.stream_names:
        word = f"({word})"
    return word
