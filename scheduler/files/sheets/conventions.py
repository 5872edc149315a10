"""What a file can leave in doubt, and how the user settles it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from scheduler.model.errors import CaseError, Problem

DecimalMark = Literal["point", "comma"]
Order = Literal["dmy", "mdy", "ymd"]
Question = Literal["decimal", "dates", "sheet"]


@dataclass(frozen=True)
class Conventions:
    """How a file writes numbers and dates. None leaves it to the file to show."""

    decimal: DecimalMark | None = None
    dates: Order | None = None


class AmbiguityError(CaseError):
    """Some of the faults would go if the user answered `questions`. `sheets` are those to choose from."""

    def __init__(
        self, problems: Iterable[Problem], questions: Iterable[Question] = (), sheets: Iterable[str] = ()
    ) -> None:
        super().__init__(problems)
        self.questions, self.sheets = frozenset(questions), tuple(sheets)
