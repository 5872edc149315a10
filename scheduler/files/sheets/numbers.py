"""Numbers typed as text, under each of the two conventions for the decimal mark."""

import re
import unicodedata
from functools import lru_cache

from scheduler.files.sheets.conventions import DecimalMark
from scheduler.files.sheets.words import Measure, fold, spelling_of

_LONGEST = 60


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<gap>[{group} '’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    whole = rf"(?P<whole>[+-]?(?:{thousands}{lakhs}|\d*))"
    return re.compile(rf"{whole}(?:[{decimal}](?P<fraction>\d*))?(?P<power>e[+-]?\d+)?", re.ASCII)


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def is_figure(value: object, own: str = "t") -> bool:
    return isinstance(value, int | float) or (isinstance(value, str) and bool(number_readings(value, "t", own)))


@lru_cache(maxsize=4096)
def number_readings(text: str, measure: Measure | None = None, own: str = "t") -> dict[DecimalMark, float]:
    """What the text means under each convention that allows it. It may end in its own unit, and money has none."""
    if len(text) <= _LONGEST and text.isascii() and text.isdecimal():
        return dict.fromkeys(_PATTERNS, float(text))
    if len(text) > _LONGEST or any(unicodedata.category(c) == "No" for c in re.sub("[mMt]³", "", text)):
        return {}  # folding would make 5² into 52
    figure = fold(text).replace("−", "-")
    if figure == "nil":
        figure = "0"
    elif measure == "hours" and (clock := re.fullmatch(r"(\d\d?):([0-5]\d)(:00)?", figure)):
        return dict.fromkeys(_PATTERNS, int(clock[1]) + int(clock[2]) / 60)
    elif measure is None:
        figure = figure.strip("$€£¥₹ ")
    elif parts := re.fullmatch(rf"(.*\d) ?(?![\d.,])({spelling_of(measure, own)})\.*", figure):
        figure = parts[1]
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if found := pattern.fullmatch(figure):
            whole, fraction = re.sub(r"[^\d+-]", "", found["whole"]), found["fraction"] or ""
            if whole.lstrip("+-") or fraction:
                power = found["power"] or ""
                if not (power and found["gap"]):  # 1.500E+03 has no thousands separator
                    readings[mark] = float(f"{whole}.{fraction}0{power}")
    return readings
