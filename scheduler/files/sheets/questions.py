"""The account of a reading: each thing that was decided or is still in doubt, and what was taken from where."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from scheduler.files.cells.sheet import Sheet
from scheduler.model.errors import CaseError, Problem

Topic = Literal[
    "table", "sheet", "headings", "memory", "decimal", "dates", "column", "take", "status", "section", "hidden",
    "struck", "total", "remark", "blank", "undated", "past", "month", "stream", "unit", "tank", "repeat", "absent",
    "factor", "fraction",
]  # fmt: skip


class Key(NamedTuple):
    """What a question is about. It holds nothing that changes from day to day, such as a row's number."""

    table: str
    topic: Topic
    subject: str = ""
    stream: str = ""

    def __str__(self) -> str:
        return "/".join(filter(None, self))


class Choice(NamedTuple):
    word: str
    """As it is given on the command line."""
    label: str = ""
    """As the page shows it, if that differs."""
    record: Any = None
    """As the case keeps it, if that differs. A name stands under the key "stream" or "unit", and follows a renaming."""

    @property
    def kept(self) -> Any:
        return self.record or self.word


COUNT, SKIP = Choice("count", "Count"), Choice("skip", "Leave out")


@dataclass(frozen=True)
class Question:
    key: Key
    place: str
    label: str
    """A few words, for a form."""
    text: str
    """What was found and what is wanted, in sentences."""
    choices: tuple[Choice, ...]
    """With none, the answer is a number above 0."""
    answer: str | None = None
    source: Literal["read", "given", "kept"] = "read"
    """Whether the answer was read from the sheet, given for this file, or kept with the case."""
    suggestion: str | None = None
    lasting: bool = True
    """Whether its answer holds for the next file of this layout."""


@dataclass
class SheetView:
    """A sheet, and what was made of it."""

    sheet: Sheet
    heading_rows: range = range(0)
    columns: dict[int, str] = field(default_factory=dict)
    """The meaning of each column that is used."""
    rows: list[int] = field(default_factory=list)
    """Those that count, unless they are also left out."""
    left_out: dict[int, str] = field(default_factory=dict)
    """The reason, for each row that has one."""


@dataclass
class Account:
    questions: dict[Key, Question] = field(default_factory=dict)
    views: list[SheetView] = field(default_factory=list)

    @property
    def open(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]


class ReadingError(CaseError):
    """Faults and open questions, with the account of how far the reading got."""

    def __init__(self, problems: Iterable[Problem], account: Account | None = None) -> None:
        super().__init__(problems)
        self.account = account or Account()
