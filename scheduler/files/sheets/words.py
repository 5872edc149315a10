"""How names and headings are compared, and the units of measure that a planner may write beside them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

Measure = Literal["t", "t/day", "days", "hours", "%"]

_TONNES = r"(t|te|mt|tes|mts|tonnes?|tonnen|tons?|metric ton(ne)?s?)"
_MEASURES: dict[Measure, re.Pattern[str]] = {
    "t": re.compile(_TONNES),
    "t/day": re.compile(rf"{_TONNES} ?(/|per|a) ?(d|day)|m?tpd|{_TONNES}"),
    "days": re.compile(r"d|days?"),
    "hours": re.compile(r"h|hrs?|hours?"),
    "%": re.compile(r"(wt ?)?%( ?wt)?|per ?cent|pct"),
}
# Figures in these would be misread as tonnes.
_FOREIGN = re.compile(
    r"k ?t|kte|kmt|tmt|mmt|ktons?|kilo ?ton(ne)?s?|kgs?|kilo(gram)?s?|[km]{0,2}bbls?|kb|barrels?|k?m3|cbm|cubic met\w+"
    r"|kl|lit(re|er)s?|gal(lon)?s?|lbs?|(short|long) tons?"
    rf"|(['’x] ?1?,?00+s?|1?,?000s?|thousands?( of)?|hundreds?( of)?)( ?{_TONNES})?"
)
# After a figure, as in "Largest ship 5 kt", a unit belongs to that figure alone. A year is no such figure.
_FOREIGN_IN_TEXT = re.compile(
    rf"\bin (?P<stated>{_FOREIGN.pattern})(?![\w/-])|(?:[^\W\d]|\b20\d\d) (?P<bare>kt|kg|bbls?|m3)\.?$"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TOTAL = re.compile(r"(grand |sub[- ]?)?(totals?|sum|summe|gesamt|totale?|totaal|somme|suma|итого|合计|总计|合計)")
_LISTED = 8
_LONGEST = 300  # no name or heading is longer, and normalising a very long text is slow


def fold(text: str) -> str:
    """Text without the differences that a reader does not see: case, width, spacing and invisible marks."""
    return _fold(text[:_LONGEST])


@lru_cache(maxsize=4096)
def _fold(text: str) -> str:
    visible = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf" and c != "\0")
    return " ".join(visible.casefold().split())


def squeeze(text: str) -> str:
    """A heading's letters and digits alone, so that "Min. run", "min_run" and "MinRun" agree."""
    return re.sub(r"[\W_]+", "", fold(text))


def match_name(text: str, names: Sequence[str]) -> str | None:
    """The one name that `text` spells. A leading apostrophe is how a CSV file keeps =1+1 from being a formula."""
    for typed in (text, text.removeprefix("'")):
        if typed in names:
            return typed
        alike = [name for name in names if fold(name) == fold(typed)]
        if len(alike) == 1:
            return alike[0]
    return None


def split_heading(text: str) -> tuple[str, str]:
    """A heading's words and its unit: ("quantity", "t") for "Quantity (t)" or "Quantity in t"."""
    folded = fold(text)
    if bracketed := [*_BRACKETED.finditer(folded)]:
        last = bracketed[-1]
        return (folded[: last.start()] + folded[last.end() :]).strip(), last[1].strip().removeprefix("in ")
    for gap in re.finditer(r"[ _,/]+(in[ _])?", folded):
        if is_unit(unit := folded[gap.end() :].replace("_", " ")):
            return folded[: gap.start()], unit
    return folded, ""


def is_unit(text: str) -> bool:
    return is_foreign(text) or any(measures(text, measure) for measure in _MEASURES)


def measures(text: str, measure: Measure) -> bool:
    return bool(_MEASURES[measure].fullmatch(text.rstrip(".")))


def is_foreign(text: str) -> bool:
    return bool(_FOREIGN.fullmatch(text.rstrip(".")))


def foreign_unit(title: str) -> str | None:
    """The unit that a title gives, as in "Stocks (kt)" or "Figures in barrels for March", unless it is tonnes."""
    folded = fold(title)
    parts = [folded, *(part.removeprefix("in ") for part in _BRACKETED.findall(folded))]
    parts += [folded[gap.end() :] for gap in re.finditer(r"[:,-] ", folded)]
    parts += [found["stated"] or found["bare"] for found in _FOREIGN_IN_TEXT.finditer(folded)]
    return next(filter(is_foreign, parts), None)


def is_total(text: str) -> bool:
    """Whether a label such as "Total", "TOTAL (t):" or "IO total" marks a sum."""
    words = fold(text).strip(" :*=").split()
    return bool(words) and any(_TOTAL.fullmatch(word.strip(":")) for word in (words[0], words[-1]))


def first_few(items: Sequence[str]) -> str:
    return ", ".join(items[:_LISTED]) + (f" and {len(items) - _LISTED:,} more" if items[_LISTED:] else "")
