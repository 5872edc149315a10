"""What a cell's style says about its value: a date, a time, a percentage, a unit, or a line through it."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from scheduler.files.cells.sheet import Hours, Percent, Value

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
Shows = Literal["number", "percent", "date", "date and time", "time", "duration"]

# The formats that a file gives by number alone. Those from 27 to 36 and from 50 are East Asian or Thai.
_BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 18), *range(27, 32), 36, *range(50, 59), *range(71, 75), 81), "d"),
    **dict.fromkeys((*range(18, 22), *range(32, 36), 45, 47, 75, 76, 78, 80), "h"),
    **dict.fromkeys((22, 77), "d h"),
    **dict.fromkeys((46, 79), "[h]"),
}
_NAMED = {
    **dict.fromkeys(("short date", "medium date", "long date"), "d"),
    **dict.fromkeys(("short time", "medium time", "long time"), "h"),
    **dict.fromkeys(("general number", "fixed", "standard", "scientific", "currency", "yes/no", "true/false"), "0"),
    **{"general date": "d h", "percent": "0%", "euro currency": '0"€"', "on/off": "0"},
}
# In turn: quoted text, an escaped character, a currency, an elapsed time, what shows nothing, and any other code.
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[(h+|m+|s+)\]|[_*].|\[[^\]]*\]|(general|e[+-]|.)', re.I)
_FIRST_YEAR = 367
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Style(NamedTuple):
    shows: Shows = "number"
    unit: str = ""
    """The text that the format adds to a figure."""
    struck: bool = False


PLAIN = Style()


class Font(NamedTuple):
    struck: bool = False
    raised: bool = False


class Struck(str):
    """Text of which some part is struck through."""


def joined(runs: Iterable[tuple[str, Font]]) -> str:
    """A text that is in several fonts. A raised digit stays raised, or a footnote's mark would join its figure."""
    runs = list(runs)
    text = "".join(piece.translate(_RAISED) if font.raised else piece for piece, font in runs).strip()
    return Struck(text) if any(font.struck and piece.strip() for piece, font in runs) else text


def in_fonts(text: str, changes: Iterable[tuple[int, Font]]) -> str:
    """The same, from the places at which the font changes."""
    starts = sorted([(0, Font()), *changes], key=lambda change: change[0])
    ends = [*(start for start, _ in starts[1:]), len(text)]
    return joined((text[start:end], font) for (start, font), end in zip(starts, ends, strict=True))


def numbered_style(number: int, codes: Mapping[int, str], struck: bool) -> Style:
    """`codes` are the formats that the file spells out."""
    return style_of((codes.get(number) or _BUILT_IN.get(number, ""))[:255], struck)


@lru_cache(maxsize=1024)
def style_of(code: str, struck: bool = False) -> Style:
    """From an Excel number format, or its name. Its first section, which is for positive numbers, decides."""
    added, bare, elapsed = "", "", False
    for quoted, escaped, currency, span, other in _TOKEN.findall(_NAMED.get(code.lower(), code)):
        if other == ";":
            break
        added += quoted + escaped + currency + other * (len(other) == 1 and other not in "0#?.,%@")
        bare += "0" if other.lower() == "general" else other.lower()
        elapsed |= bool(span)
    if elapsed:
        return Style("duration", "", struck)
    if not re.search("[0#?]", re.sub(r"s[.,]0+", "s", bare)):
        clock = bool(re.search("[hs]", bare))
        if re.search("[dy]|mmm", bare) or ("m" in bare and not clock):
            return Style("date and time" if clock else "date", "", struck)
        if clock:
            return Style("time", "", struck)
    return Style("percent" if "%" in bare else "number", unit_of(added, scaled=bare.rstrip().endswith(",")), struck)


def unit_of(added: str, *, scaled: bool) -> str:
    """A format that is `scaled` shows thousands, so its unit is not that of the figure in the cell."""
    return "" if scaled else added.strip(" \xa0\u202f()+-/:'")


def shown(number: float, style: Style, epoch: datetime) -> Value:
    """A stored number as what its style makes of it. A date loses its time of day."""
    if not abs(number) <= 1e300:
        return str(number)
    if style.shows == "percent":
        return Percent(f"{number * 100:.15g}")
    if style.shows not in ("number", "duration") and _FIRST_YEAR <= number <= (datetime.max - epoch).days:
        return (epoch + timedelta(seconds=round(number * 86_400))).date()
    if style.shows in ("time", "duration") or (style.shows == "date and time" and 0 < number < 1):
        return Hours(round(number * 24, 9))
    # In a cell that is set for dates, this is a day number that was typed there.
    return int(number) if number == int(number) and abs(number) < 1e15 else number


def from_iso(text: str, *, excel: bool = True) -> date | float | str:
    """An ISO 8601 date, time or duration. A time, and a date in a workbook's first year, are given in days."""
    if found := re.fullmatch(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?", text):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        return (days + hours / 24 + minutes / 1440 + seconds / 86_400) * (-1 if found[1] else 1)
    try:
        moment = datetime.fromisoformat(f"1899-12-30T{text.lstrip('T')}" if ":" in text[:4] else text)
    except ValueError:
        return text
    if moment.year > 1900:
        return moment.date()
    days = (moment.replace(tzinfo=None) - EPOCH_1900) / timedelta(1)
    return days - 1 if excel and 1 <= days < 61 else days  # Excel counts a 29 February in 1900
