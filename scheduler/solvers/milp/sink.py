"""What the linear model is written to: CP-SAT's integers, or the text of an export."""

from typing import Protocol

Terms = dict[int, int]
"""A coefficient by variable."""


class Sink(Protocol):
    """Receives the model. Variables run from 0 to `most`, and the objective is the sum of price times value.

    Quantities are whole numbers in the exact case's units. No price is negative.
    """

    def count(self, name: str, most: int, price: float = 0) -> int:
        """Add an integer variable, and return its index."""

    def amount(self, name: str, most: int, price: float = 0) -> int:
        """Add a variable quantity, priced by the tonne, and return its index."""

    def rule(self, name: str, counts: Terms, low: int | None, high: int | None) -> None:
        """Bound a sum of integer variables."""

    def balance(self, name: str, counts: Terms, amounts: Terms, low: int | None, high: int | None) -> None:
        """Bound a quantity: integer variables times the quantity that each moves, plus or minus amounts."""
