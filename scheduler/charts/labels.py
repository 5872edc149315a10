"""Names and axis values as charts write them, and how much room they take."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from itertools import groupby
from math import floor, log10
from unicodedata import combining, east_asian_width

from scheduler.model.case import Case, Stream, Unit
from scheduler.model.routes import Stage
from scheduler.model.words import counted, date_text, days_text

FONT_SIZE = 11
"""In pixels, as are all lengths in a scene."""


def span_text(case: Case) -> str:
    """The horizon, such as "31 days, 1 Mar 2027 to 31 Mar 2027"."""
    days = counted(case.horizon, "day")
    dates = [date_text(when, year=True) for day in sorted({1, case.horizon}) if (when := case.date_of(day))]
    return f"{days}, {' to '.join(dates)}" if dates else days


def stage_label(case: Case, stage: Stage, width: float) -> str:
    """A stage's name, with the short names of its units if it does not fit."""
    if text_width(stage.name) <= width or not stage.units:
        return stage.name
    names = (unit.short_name or unit.name for unit in case.units if unit.name in stage.units)
    return shorten(f"After {' or '.join(names)}", width)


def units_and_streams(case: Case) -> list[Unit | Stream]:
    return [*case.units, *case.streams]


def own_text(case: Case) -> str:
    """All the user's text that a chart or a report may show."""
    names = [name for item in units_and_streams(case) for name in (item.name, item.short_name)]
    texts = [case.name, case.quantity_unit, case.currency, *names, *(row.name for row in case.upliftments)]
    return "".join(filter(None, texts))


def titled(title: str, label: str | None) -> str:
    """A heading with what its figures are in, if that is known: "Cost, €"."""
    return f"{title}, {label}" if label else title


def window_text(case: Case, first: int, last: int | None = None) -> str:
    """Days as a table's cell, with a dash between the first and the last."""
    return days_text(case, first, last).split(" ", 1)[1].replace(" to ", "–")


def stretches(days: Iterable[int]) -> list[tuple[int, int]]:
    """The first and the last of each stretch of consecutive days."""
    groups = ([day for _, day in group] for _, group in groupby(enumerate(sorted(days)), lambda at: at[1] - at[0]))
    return [(group[0], group[-1]) for group in groups]


def compact(value: float) -> str:
    """An axis value in few characters, such as 7.5k."""
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{value:.4g}"


def round_steps(top: float, most: int) -> list[float]:
    """Round values from 0 up to `top`, at most `most` steps apart from end to end."""
    if top <= 1e-9:
        return [0.0]
    power = 10.0 ** floor(log10(top / most))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10, 20) if top / (power * factor) < most + 0.999)
    return [step * count for count in range(int(top / step + 1e-9) + 1)]


@lru_cache(maxsize=4096)
def text_width(text: str, size: float = FONT_SIZE) -> float:
    """A slightly generous estimate, since the font is the browser's or the machine's."""
    return size * sum(map(_ems, text))


def _ems(character: str) -> float:
    if combining(character):
        return 0
    if character in "MWmw@%…" or east_asian_width(character) in "WF":
        return 1
    if character in " .,:;'!|()[]/-Iijlftr":
        return 0.36
    return 0.74 if character.isupper() or character in "=+<>#&" else 0.64


@lru_cache(maxsize=4096)
def shorten(text: str, width: float, size: float = FONT_SIZE) -> str:
    """Text cut to a width, or "" if too little would be left. The middle goes, as grades often differ at the end."""
    if text_width(text, size) <= width:
        return text
    for kept in range(min(len(text) - 1, int(width / size / 0.36)), 1, -1):
        tail = min((kept + 1) // 2, max(4, kept // 3))
        short = f"{text[: kept - tail].rstrip()}…{text[-tail:].lstrip()}"
        if text_width(short, size) <= width:
            return short
    return ""


def _initials(name: str) -> str:
    """Such as "BS150" for "Bright stock 150"."""
    return "".join(word if word.isdigit() else word[0].upper() for word in re.findall(r"\d+|[^\W\d_]+", name))


@lru_cache(maxsize=4096)
def abbreviate(name: str, names: tuple[str, ...], width: float) -> str:
    """The fullest form of a name that fits a width and could be none of the other `names`, or "" if there is none."""
    forms: list[Callable[[str], str]] = [
        lambda text: text,
        lambda text: short if len(short := shorten(text, width)) > 12 else "",
        lambda text: text.split()[0] + "…" if " " in text and not text[-1].isdigit() else "",
        lambda text: _initials(text) if len(_initials(text)) > 1 else "",
        lambda text: "".join(re.findall(r"\d+$", text)),
        *(partial(_start, length=length) for length in (8, 6, 4, 3, 2, 1)),
        lambda text: shorten(text, width),
    ]
    for form in forms:
        short = form(name)
        if short and text_width(short) <= width and all(short not in (form(n), n) for n in names if n != name):
            return short
    return ""


def stream_label(case: Case, name: str, width: float) -> str:
    """A stream's name if it fits, or else its short name, or else an abbreviation that is no other stream's."""
    if text_width(name) <= width:
        return name
    shorts = {stream.name: stream.short_name for stream in case.streams}
    if (short := shorts.pop(name)) and text_width(short) <= width:
        return short
    return abbreviate(name, (*case.stream_names, *filter(None, shorts.values())), width)


def stream_keys(*cases: Case) -> dict[str, str]:
    """Each stream's entry in a legend, which also says what its short name stands for."""
    streams = [stream for case in cases for stream in case.streams]
    return {s.name: s.name if (s.short_name or "") in s.name else f"{s.name} ({s.short_name})" for s in streams}


def _start(text: str, length: int) -> str:
    return text[:length].rstrip() + ("…" if 3 < length < len(text) else "")
