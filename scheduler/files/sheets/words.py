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

_TONNES = (
    r"(t|te|m[./]?t|tes|mts|tonnes?|tonnen|tons?|tn|toneladas?|tonnellate|metric ton(ne)?s?|т|тонны?|トン|吨|톤)"
    r"(,? ?\(?(in )?(air|vac|vacuo|vacuum|net)\)?)?"
)
_OTHER_MEASURES = {"days": r"d|days?", "hours": r"h|hrs?|hours?|h+:mm", "%": r"(wt ?)?%( ?wt)?|per ?cent|pct"}
# The spellings of each unit, and its size in tonnes or in cubic metres. Figures in one would be misread as another.
MASSES = {
    _TONNES: 1, r"k ?t|kte|kmt|tmt|ktons?|kilo ?ton+(e|es|en|s)?|千トン|千吨": 1000, r"kgs?|kilo(gram+e?)?s?|кг": 0.001,
    r"lbs?|pounds": 0.00045359237, r"short tons?": 0.90718474, r"long tons?": 1.0160469088,
}  # fmt: skip
VOLUMES = {
    r"bbls?|barrels?|baril+es|barils|barris|баррел\w+": 0.158987294928, r"kb|kbbls?": 158.987294928,
    r"[sn]?m\^?3|cbm|cu\.? ?m|cubic met\w+|kubikmeter\w?|m[eè]tres? cubes?|metros? c[uú]bicos?|metri cubi|м3|立方米|"
    r"куб\.? ?м|кубометр\w*|kl|kilo ?lit(re|er)s?|キロリットル": 1,
    r"lit(re|er|ro)[sn]?|ltrs?": 0.001, r"(us ?)?gal(lon)?s?": 0.003785411784,
}  # fmt: skip
_QUANTITIES = (*MASSES, *VOLUMES)
MULTIPLE = (
    r"['’x×] ?1?[,. ]?00+s?|1?,?000s?|thousands?|hundreds?|millions?|lakhs?|tsd|mio|tausend|milliers?|miles|тыс|万|千"
)
ANY_QUANTITY = re.compile(
    "|".join(
        [
            rf"({MULTIPLE})\.?( of| de)?( ?({'|'.join(_QUANTITIES)}))?|mmt|[km]{{1,2}}bbls?|mm?b|[a-z]{{1,3}}m3|hl",
            *_QUANTITIES,
        ]
    )
    + r"|(mega|he[ck]to|milli)(lit(re|er|ro)[sn]?|ton+e?[sn]?)"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TOTAL = re.compile(
    r"(grand |sub[- ]?|sous-)?(totals?|sum|\w*summe|gesamt\w*|\w*ergebnis|"
    r"totale?|totaal|somme|suma|итого|всего|[合总小][计計])"
)
_JOINERS = re.compile(r"(?<=[^\W\d])[ ._-]+(?=\w)|(?<=\d)[ ._-]+(?=[^\W\d])")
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
        for spelt in (fold, _joined):
            wanted = spelt(typed)
            if len(alike := [name for name in names if spelt(name) == wanted]) == 1:
                return alike[0]
    return None


@lru_cache(maxsize=4096)
def _joined(name: str) -> str:
    """So that "SN-150", "SN 150" and "SN150" agree, while "1-50" and "150" do not."""
    return _JOINERS.sub("", fold(name))


def stem(title: str) -> str:
    """A sheet's title, such that "Last run" and "Last runs" agree."""
    return squeeze(title).rstrip("s")


def unguarded(text: str) -> str:
    """Text without the apostrophe by which a spreadsheet keeps =1+1 from being a formula."""
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


@lru_cache(maxsize=4096)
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


@lru_cache(maxsize=4096)
def is_unit(text: str, own: str = "t") -> bool:
    return any(measures(text, m, unit) for m in get_args(Measure) for unit in {"t", own}) or is_foreign(text, own)


def measures(text: str, measure: Measure, own: str = "t") -> bool:
    return bool(re.fullmatch(spelling_of(measure, own), text.rstrip(".")))


def is_foreign(text: str, own: str = "t") -> bool:
    """Whether this is a unit of quantity, and not the case's."""
    return bool(ANY_QUANTITY.fullmatch(text.rstrip("."))) and not measures(text, "t", own)


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    """Whether a label such as "Total", "TOTAL (t):" or "IO total" marks a sum."""
    words = fold(text).strip(" :*=").split()
    return bool(words) and any(_TOTAL.fullmatch(word.strip(":")) for word in (words[0], words[-1]))


def first_few(items: Sequence[str]) -> str:
    return ", ".join(items[:_LISTED]) + (f" and {len(items) - _LISTED:,} more" if items[_LISTED:] else "")
