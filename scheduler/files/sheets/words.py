"""How names and headings are compared, and the units of measure that a planner may write beside them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, get_args

Measure = Literal["t", "t/day", "days", "hours", "%"]
"""Here "t" stands for the case's own unit of quantity, which the functions below take as `own`."""
TICKS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
DASHES = ("", "-", "–", "—")  # accounting formats show 0 as a dash

_TONNES = r"(t|te|mt|tes|mts|tonnes?|tonnen|tons?|metric ton(ne)?s?)"
_OTHER_MEASURES = {"days": r"d|days?", "hours": r"h|hrs?|hours?", "%": r"(wt ?)?%( ?wt)?|per ?cent|pct"}
# The spellings of each unit of quantity. Figures in one would be misread as another.
_QUANTITIES = (
    _TONNES, r"k ?t|kte|kmt|tmt|ktons?|kilo ?ton(ne)?s?", r"kgs?|kilo(gram)?s?", r"bbls?|barrels?", r"kb|kbbls?",
    r"m3|cbm|cubic met\w+|kl", r"lit(re|er)s?", r"gal(lon)?s?", r"lbs?", r"short tons?", r"long tons?",
)  # fmt: skip
_MULTIPLES = (
    r"mmt|[km]{1,2}bbls?|km3"
    rf"|(['’x] ?1?,?00+s?|1?,?000s?|thousands?( of)?|hundreds?( of)?)( ?{_TONNES})?"
)
_ANY_QUANTITY = re.compile("|".join([*_QUANTITIES, _MULTIPLES]))
# After a figure, as in "Largest ship 5 kt", a unit belongs to that figure alone. A year is no such figure.
_QUANTITY_IN_TEXT = re.compile(
    rf"\bin (?P<stated>{_ANY_QUANTITY.pattern})(?![\w/-])|(?:[^\W\d]|\b20\d\d) (?P<bare>kt|kg|bbls?|m3|tonnes)\.?$"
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


def unguarded(text: str) -> str:
    """Text without the apostrophe by which a spreadsheet keeps =1+1 from being a formula."""
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def split_heading(text: str, own: str = "t") -> tuple[str, str]:
    """A heading's words and its unit: ("quantity", "t") for "Quantity (t)" or "Quantity in t"."""
    folded = fold(text)
    if bracketed := [*_BRACKETED.finditer(folded)]:
        last = bracketed[-1]
        return (folded[: last.start()] + folded[last.end() :]).strip(), last[1].strip().removeprefix("in ")
    for gap in re.finditer(r"[ _,/]+(in[ _])?", folded):
        if is_unit(unit := folded[gap.end() :].replace("_", " "), own):
            return folded[: gap.start()], unit
    return folded, ""


def unbracketed(label: str) -> str:
    """A unit or a currency as it stands within a heading's brackets."""
    return re.sub(r"[][()]", "", label).strip()


@lru_cache(maxsize=64)
def spelling_of(measure: Measure, own: str) -> str:
    """A pattern for the folded ways to write a measure."""
    if measure in _OTHER_MEASURES:
        return _OTHER_MEASURES[measure]
    label = fold(unbracketed(own)).removeprefix("in ").rstrip(".")
    quantity = next((words for words in _QUANTITIES if re.fullmatch(words, label)), re.escape(label))
    per_day = "|m?tpd" if quantity == _TONNES else "|bpd|b/d" if re.fullmatch(quantity, "bbl") else ""
    return quantity if measure == "t" else rf"({quantity})(\.? ?(/|per|a) ?(d|day))?{per_day}"


def unit_words(own: str) -> str:
    """The case's unit within a sentence."""
    return "tonnes" if own == "t" else own


def is_unit(text: str, own: str = "t") -> bool:
    return any(measures(text, m, unit) for m in get_args(Measure) for unit in {"t", own}) or is_foreign(text, own)


def measures(text: str, measure: Measure, own: str = "t") -> bool:
    return bool(re.fullmatch(spelling_of(measure, own), text.rstrip(".")))


def is_foreign(text: str, own: str = "t") -> bool:
    """Whether this is a unit of quantity, and not the case's."""
    return bool(_ANY_QUANTITY.fullmatch(text.rstrip("."))) and not measures(text, "t", own)


def foreign_unit(title: str, own: str) -> str | None:
    """The unit that a title gives, as in "Stocks (kt)" or "Figures in barrels for March", unless it is the case's."""
    folded = fold(title)
    parts = [folded, *(part.removeprefix("in ") for part in _BRACKETED.findall(folded))]
    parts += [folded[gap.end() :] for gap in re.finditer(r"[:,-] ", folded)]
    parts += [found["stated"] or found["bare"] for found in _QUANTITY_IN_TEXT.finditer(folded)]
    return next((part for part in parts if is_foreign(part, own)), None)


def is_total(text: str) -> bool:
    """Whether a label such as "Total", "TOTAL (t):" or "IO total" marks a sum."""
    words = fold(text).strip(" :*=").split()
    return bool(words) and any(_TOTAL.fullmatch(word.strip(":")) for word in (words[0], words[-1]))


def first_few(items: Sequence[str]) -> str:
    return ", ".join(items[:_LISTED]) + (f" and {len(items) - _LISTED:,} more" if items[_LISTED:] else "")
