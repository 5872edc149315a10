"""Units of measure, wherever a sheet names them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from scheduler.files.sheets.dates import undated
from scheduler.files.sheets.vocabulary import CURRENCY
from scheduler.files.sheets.words import ANY_QUANTITY, MASSES, MULTIPLE, VOLUMES, fold, is_unit, unbracketed

Of = Literal["quantity", "rate", "time", "price"]

_UNIT = f"(?:{ANY_QUANTITY.pattern})"
_LETTER = "[0-9a-zà-ÿа-я]"  # scripts without spaces have no edges to their words
_START, _END = rf"(?<!{_LETTER})(?<!{_LETTER}['’])", rf"(?!{_LETTER}|-\d)"
_ROUND = r"1[,. ]?0{2,3}(?:[,. ]?000)?"
_PER = r" ?(?:/|per |pro |par |por |an? (?=hour|week|month|year))"
_TIMES = {
    "h|hrs?|hours?|std|stunde|heure|hora": 1 / 24, "d|days?|nights?|tag|jour|d[ií]a": 1, "min|mins|minutes?": 1 / 1440,
    "wk|weeks?|woche": 7,
}  # fmt: skip
_TIME = f"(?:{'|'.join(_TIMES)}|shifts?|months?|years?|yr|annum|y|a)"
_MONEY = f"(?:{CURRENCY.pattern})"
_PATTERNS: list[tuple[Of | None, str]] = [
    ("price", rf"(?:\b[km] ?|(?:{MULTIPLE}) (?:of )?){_MONEY}|\b[km](?:usd|eur|gbp)\b|{_MONEY} ?(?:[km]\b|{MULTIPLE})"),
    ("price", rf"{_MONEY}(?:{_PER} ?\w+)+"),
    (None, rf"{_START}{_UNIT} ?/ ?(?:{_UNIT}|l){_END}"),  # a density
    (
        "quantity",
        rf"(?:\b(?:x|by) ?|× ?|(?<=\bin )|(?<=[(\[])){_ROUND}(?:['’]?s)?(?: ?{_UNIT})?{_END}|"
        rf"(?<=: ){_ROUND} ?{_UNIT}{_END}",
    ),
    (None, rf"(?<!['’])\b(?!0+\b)(?!(?:19|20)\d\d )\d[\d.,]*(?<!m3) ?{_UNIT}(?:{_PER}{_TIME})?{_END}"),
    (
        "rate",
        rf"{_START}(?:{_UNIT}{_PER} ?{_TIME}|m?tp[hdamy]|k?bpd|k?b/d|kbd|"
        rf"(?:hour|week|month)ly(?= *$| rate| cost)|per (?!d|night){_TIME}){_END}",
    ),
    ("time", rf"(?<=\bin )(?:minutes|mins|hours|days|weeks|shifts|months)(?! of ){_END}"),
    (None, r"(?<!['’])\b(?!0+\b)\d[\d,.]*\b"),
    (
        "quantity",
        rf"{_START}{_UNIT}{_END}|(?:(?<=\bin )|(?<=\())(?:%|per ?cent|[mc]m\b|l\b)|"
        r"\b(?:drums|ibcs|pallets|truck ?loads|days of cover)\b|% ?full",
    ),
    (
        "quantity",
        r"(?:(?:figures|quantities|volumes|values|amounts|weights|angaben|mengen|werte|quantités|cantidades)"
        r"(?: (?:are|given|shown|stated|expressed|sind))* (?:in|en|em) |"
        r"\b(?:units?|uom|einheit|unité|単位|单位) ?[:=] ?)"
        r"(?!the |this |red|bold|italics|brackets)(?P<named>[^\W\d]+)",
    ),
]
_ANY_SIGN = re.compile("|".join(pattern for of, pattern in _PATTERNS if of))
_COMPILED = [(of, re.compile(pattern)) for of, pattern in _PATTERNS]


class Mention(NamedTuple):
    of: Of
    unit: str


def without_names(text: str, names: Sequence[str]) -> str:
    """Folded text with the case's own names taken out, since a stream may be called anything."""
    return _names(tuple(names)).sub("<name>", fold(text))


@lru_cache(maxsize=16)
def _names(names: tuple[str, ...]) -> re.Pattern[str]:
    spellings = sorted({re.escape(fold(name)) for name in names}, key=len, reverse=True)
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(filter(None, spellings)) or '(?!)'})(?![^\W_])")


@lru_cache(maxsize=1024)
def mentions(text: str) -> tuple[Mention, ...]:
    """The units that free text gives for figures at large. In "Largest ship 5 kt", the unit is that figure's alone."""
    if not _ANY_SIGN.search(text):
        return ()
    rest, found = undated(text), []
    for of, pattern in _COMPILED:
        found += [Mention(of, hit.groupdict().get("named") or hit[0].strip()) for hit in pattern.finditer(rest) if of]
        rest = pattern.sub("<>", rest)
    return tuple(found)


def in_cell(text: str, own: str) -> str | None:
    """The unit that a cell holds and nothing else. Order systems write TO for tonnes, and L for litres."""
    unit = fold(text).strip("()[] ")
    unit = {"to": "t", "l": "litre"}.get(unit, unit) if unit != fold(own) else unit
    return unit if is_unit(unit, own) else None


def known_factor(unit: str, own: str, per: str = "") -> float | None:
    """How many of `own` make one `unit`, where arithmetic alone says so. Each may be `per` a time."""
    quantity, *time = re.split(_PER, unit, maxsplit=1)
    days = _size(time[0].strip(), _TIMES) if time and per else None if time else 1
    label = fold(unbracketed(own))
    thousands = re.match(
        r"((?:['’x×]|by) ?1?[,. ]?000s?(?![,. ]?\d)|1?[,. ]?000s?(?![,. ]?\d)|"
        r"thousands?|tsd|tausend|milliers?)\.?( of| de)? ?",
        quantity,
    )
    quantity = quantity[thousands.end() :] or label if thousands else quantity
    for sizes in (MASSES, VOLUMES):
        if days and (theirs := _size(quantity, sizes)) and (ours := _size(label, sizes)):
            return float(f"{(1000 if thousands else 1) * theirs / ours / days:.9g}")
    return None


def _size(unit: str, sizes: dict[str, float]) -> float | None:
    return next((size for pattern, size in sizes.items() if re.fullmatch(pattern, unit)), None)
