"""Names, days and axis values as charts write them, and how much room they take.

A name is never cut or abbreviated. It is shown whole, wrapped, as the case's own short name, or not at all.
"""

from collections.abc import Iterable
from functools import lru_cache
from math import floor, log10
from unicodedata import combining, east_asian_width

from scheduler.model.case import Case, Stream, Unit
from scheduler.model.routes import Stage
from scheduler.model.words import counted, date_text

FONT_SIZE = 11
"""In pixels, as are all lengths in a scene."""
LINE = 14
"""From one line of wrapped text to the next."""


def span_text(case: Case) -> str:
    """The horizon, such as "31 days, 1 Mar 2027 to 31 Mar 2027"."""
    days = counted(case.horizon, "day")
    dates = [date_text(when, year=True) for day in sorted({1, case.horizon}) if (when := case.date_of(day))]
    return f"{days}, {' to '.join(dates)}" if dates else days


def stage_label(case: Case, stage: Stage, width: float) -> str:
    """A stage's name, with the short names of its units if it does not fit."""
    if text_width(stage.name) <= width or not stage.units:
        return stage.name
    return f"After {' or '.join(unit.short_name or unit.name for unit in case.units if unit.name in stage.units)}"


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
def block_width(text: str) -> float:
    """That of the widest line."""
    return max(map(text_width, text.split("\n")))


@lru_cache(maxsize=4096)
def wrapped(text: str, width: float, size: float = FONT_SIZE) -> str:
    """The whole text, in lines that fit a width. A word is divided only if it is too wide for a line of its own."""
    if text_width(text, size) <= width:
        return text
    lines = [""]
    for word in text.split():
        if text_width(joined := f"{lines[-1]} {word}".lstrip(), size) <= width:
            lines[-1] = joined
            continue
        lines += [""] * bool(lines[-1])
        for character in word:
            if lines[-1] and text_width(lines[-1] + character, size) > width:
                lines.append("")
            lines[-1] += character
    return "\n".join(lines)


@lru_cache(maxsize=256)
def halved(text: str) -> str:
    """In the narrowest two lines that keep its words whole. One word stays one line."""
    words = text.split()
    forms = (f"{' '.join(words[:cut])}\n{' '.join(words[cut:])}" for cut in range(1, len(words)))
    return min(forms, key=block_width, default=text)


def names_of(item: Unit | Stream) -> tuple[str, ...]:
    """What may stand for a unit or a stream, best first."""
    return (item.name, item.short_name) if item.short_name else (item.name,)


def fitting(labels: Iterable[str], width: float) -> str:
    """The first that fits a width, or "" if none does."""
    return next((label for label in labels if block_width(label) <= width), "")


def stream_keys(*cases: Case) -> dict[str, str]:
    """Each stream's entry in a legend, which also says what its short name stands for."""
    streams = [stream for case in cases for stream in case.streams]
    return {s.name: s.name if (s.short_name or "") in s.name else f"{s.name} ({s.short_name})" for s in streams}
