"""How a file writes numbers and dates."""

from dataclasses import dataclass
from typing import Literal

DecimalMark = Literal["point", "comma"]
Order = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True)
class Conventions:
    """None leaves it to the file to show."""

    decimal: DecimalMark | None = None
    dates: Order | None = None
