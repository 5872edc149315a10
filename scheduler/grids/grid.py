"""A grid: one part of a case as rows and columns, with the way back from edited rows to a case."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Literal

from scheduler.files.imports import Kind
from scheduler.files.sheets.words import Measure
from scheduler.model.case import Case
from scheduler.model.errors import Problem
from scheduler.model.schedule import Schedule

Row = dict[str, Any]
"""Values by column key. An empty cell is None, and a day is its number even where it is shown as a date."""
Spot = tuple[int, str]
"""A cell's row, from 0, and its column's key."""
Written = tuple[Case, Schedule | None]


@dataclass(frozen=True)
class GridColumn:
    key: str
    """Columns of streams, units or levels are keyed by number, so that no name can clash with a key."""
    heading: str
    kind: Literal["label", "text", "stream", "unit", "number", "day", "tick"] = "number"
    measure: Measure | None = None
    choices: Sequence[str] = ()
    hint: str = ""
    derived: bool = False
    usual: tuple[float, float] | None = None
    """A figure that is not above the first and at most the second is queried, unless it is 0."""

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
    """The case that edited rows describe, and a schedule if they change that. Raises CaseError."""
    locate: Callable[[Problem], Spot | None]
    """The cell that one of `write`'s problems is about, if it is in this grid."""
    rows_are: Literal["fixed", "listed", "planned"] = "fixed"
    """One for each stream or unit; a list that the planner adds to; or the runs of the plan."""
    imports: Kind | None = None
    """Set for the tables that can also be loaded from a file."""

    def column(self, key: str) -> GridColumn:
        return next(column for column in self.columns if column.key == key)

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


def day_column(case: Case, key: str, which: str = "") -> GridColumn:
    """Such as "First date", or in a case with no start date "First day"."""
    return GridColumn(key, f"{which} {'date' if case.start_date else 'day'}".strip().capitalize(), "day")


def level_columns(case: Case, prefix: str = "") -> list[GridColumn]:
    headings = ["Feed", *(f"After {name}" for name in case.unit_names[:-1]), "Finished"]
    return [GridColumn(f"{prefix}{n}", text, measure="t", hint=f"Level {n}") for n, text in enumerate(headings)]


def idle_word(case: Case) -> str:
    """What stands for idling in a list of streams, one of which may itself be called "Idle"."""
    word = "Idle"
    while word in case.stream_names:
        word = f"({word})"
    return word
