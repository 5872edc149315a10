"""What is wrong with an input, said so that a planner can mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """One fault: where it is, what was found and the remedy. All text is plain, never markup."""

    place: str
    message: str
    path: KeyPath = ()
    """The keys that lead to the value in the case file, such as ("streams", 0, "tanks", 1, "stock")."""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class CaseError(ValueError):
    """Bad input. `problems` holds every fault that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def show(value: object) -> str:
    """A value as an error message quotes it: short, and printable whatever it holds."""
    if value is None:
        return "an empty value"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:,.12g}" if not isinstance(value, int) or abs(value) < 10**300 else "a huge number"
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    text = str(value)
    text = text if len(text) <= 70 else text[:67] + "..."
    return '"' + "".join(c if c.isprintable() else repr(c)[1:-1] for c in text) + '"'


def suggest(word: object, choices: Iterable[str]) -> str:
    """The remedy for a word that is none of `choices`: the nearest of them, or else all of them."""
    names = list(choices)
    folded = {name.casefold(): name for name in names}
    typed = word.strip().casefold()[:100] if isinstance(word, str) else ""
    shuffled = [name for name in folded if sorted(name) == sorted(typed)]
    if close := get_close_matches(typed, shuffled, n=1, cutoff=0) or get_close_matches(typed, list(folded), n=1):
        return f"Did you mean {show(folded[close[0]])}?"
    return f"Use one of: {', '.join(names)}." if names else "Define it first."
