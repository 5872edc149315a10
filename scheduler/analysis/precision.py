"""When two figures count as the same. A valid case may count in micrograms or in millions of tonnes."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from math import fsum

from scheduler.solvers.watch import tolerance

KILOGRAM = 1e-3
_HALF_A_COIN = 0.5  # large sums of money are shown whole


def margin(figure: float, coarsest: float = KILOGRAM) -> float:
    """How far out a claim about `figure` may be. It is less than any digit shown, among the first eleven."""
    return max(min(coarsest, 1e-4 * figure), 1e-11 * figure)


def proof_covers(total: float, figure: float) -> bool:
    """Whether an optimum of `total`, which is proved only to the solver's tolerance, settles this sum of money."""
    return tolerance(total) <= margin(figure, _HALF_A_COIN)


def rise(before: Iterable[float], after: Iterable[float]) -> float:
    """How much one sum exceeds another, or 0 if only by rounding. Shared terms cancel first, and so hide nothing."""
    old, new = Counter(before), Counter(after)
    terms = [*(new - old).elements(), *(-term for term in (old - new).elements())]
    total = fsum(terms)
    return total if abs(total) > 1e-14 * fsum(map(abs, terms)) else 0.0


def typed(value: float) -> Fraction:
    """The number as it was typed: 0.1 is one tenth, not the nearest binary fraction."""
    return Fraction(repr(value))
