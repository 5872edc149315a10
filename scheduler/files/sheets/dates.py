"""Dates typed as text, under each order of day, month and year."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import ClassVar

from dateutil import parser

from scheduler.files.sheets.conventions import Order
from scheduler.files.sheets.words import fold
from scheduler.model.words import date_text

ORDERS: dict[Order, str] = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
Readings = dict[Order, date]
Span = tuple[date, date]

_LONGEST = 60
_EXCEL_EPOCH = date(1899, 12, 30)
_SERIALS = range(36_601, 130_000)  # from March 2000, and so above every day number
_WEEKDAY = (
    r"((mon|tue|wed|thu|fri|sat|sun)(s|rs?)?|(mon|tues|wednes|thurs|fri|satur|sun)day|mo|di|mi|do|fr|sa|so|"
    r"(mon|diens|donners|frei|sams|sonn)tag|mittwoch|(lun|mar|mercre|jeu|vendre|same)di|dimanche|"
    r"[月火水木金土日](曜日?)?|(星期|周)[一二三四五六日天]|[월화수목금토일](요일)?)\.?"
)
_CLOCK = r"\d\d?[:h]\d\d(:\d\d([.,]\d+)?)?|\d\d?(?= ?[ap]m)|([01]\d|2[0-4])\.?[0-5]\d(?= ?(h|lt|z|utc))"
_TIME = rf"([ t,@]+| at | - )({_CLOCK}) ?([ap]m|h|hrs?\.?|hours|uhr)? ?(z|lt|utc|gmt|ces?t|[+-]\d\d:?\d\d)?"
_ANY_YEAR = (date(2004, 1, 1), date(2004, 12, 31))
_NUMERIC = re.compile(r"(\d{1,4}) ?[-/.年년] ?(\d\d?)(?: ?[-/.月월] ?(\d{1,4}))?[.日일]?", re.ASCII)


class _Months(parser.parserinfo):
    """English, German, French, Spanish, Portuguese, Italian and Dutch."""

    JUMP: ClassVar = [*parser.parserinfo.JUMP, "de", "er"]
    WEEKDAYS: ClassVar[list[tuple[str, ...]]] = []
    MONTHS: ClassVar = [
        tuple(names.split())
        for names in (
            "jan january januar janv janvier ene enero janeiro gen gennaio januari",
            "feb february februar févr février febrero fev fevereiro febbraio februari",
            "mar march mär mrz märz mars marzo março mrt maart",
            "apr april avr avril abr abril aprile",
            "may mai mayo maio mag maggio mei",
            "jun june juni juin junio junho giu giugno",
            "jul july juli juil juillet julio julho lug luglio",
            "aug august août ago agosto augustus",
            "sep sept september septembre septiembre set setembro settembre",
            "oct october okt oktober octobre octubre out outubro ott ottobre",
            "nov november novembre noviembre novembro",
            "dec december dez dezember déc décembre dic diciembre dezembro dicembre",
        )
    ]


_MONTHS = _Months()
_MONTH = "(?:{})".format("|".join(name for names in _Months.MONTHS for name in names))
_WHOLE_DATE = re.compile(
    rf"\b\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}(?!\d)|\b20\d{{6}}\b|(\d{{4}}年)?\d\d?月\d\d?日|"
    rf"\b\d\d?(st|nd|rd|th|\.)?[ -]?(de )?{_MONTH}\b\.?([ ,-]+(de )?(\d{{4}}|\d\d)\b(?!:))?|"
    rf"\b{_MONTH}\.? \d\d?(st|nd|rd|th)?\b(,? \d{{4}})?"
)
_WHOLE_MONTH = re.compile(
    rf"\b(?P<word>{_MONTH})(?![^\W\d])\.?([ '/-]*(de )?(?P<year>\d{{4}}|\d\d)\b)?|"
    r"\b(?P<number>\d\d?)[-/.](?P<after>20\d\d)\b|((?P<before>20\d\d)[-/年])(?P<second>\d\d?)(月|\b)|(?P<cjk>\d\d?)月"
)
_ALSO_WORDS = ("set", "out", "mag", "ago", "gen")
_CHANGING = re.compile(
    rf"\b(?=\w{{3}}){_WEEKDAY}(?!\w)|\b\d\d?:\d\d(:\d\d)?( ?[ap]m)?|\b(week|wk|kw|page) ?\d+( of \d+)?"
)


def from_serial(number: float) -> date | None:
    """The date that a number stands for: Excel's count of days, or 20270315."""
    if _SERIALS.start <= number < _SERIALS.stop:
        return _EXCEL_EPOCH + timedelta(days=int(number))
    with suppress(ValueError):
        if 19_000_000 < number < 23_000_000 and number == int(number):
            return date.fromisoformat(str(int(number)))
    return None


def date_readings(text: str, span: Span | None) -> Readings:
    """What the text means in each order that makes it a date. A missing year is the one nearest to `span`."""
    if len(text) > _LONGEST:
        return {}
    bare = re.sub(rf"^{_WEEKDAY},? |,? {_WEEKDAY}$| ?\({_WEEKDAY}\)$", "", re.sub(rf"{_TIME}$", "", fold(text)))
    if short := re.fullmatch(r"(\d\d?) ?[月월] ?(\d\d?)[日일]", bare):
        when = _date(None, int(short[1]), int(short[2]), span)
        return dict.fromkeys(ORDERS, when) if when else {}
    if not (found := _NUMERIC.fullmatch(bare)):
        spelt = _spelt(bare, span)
        return dict.fromkeys(ORDERS, spelt) if spelt else {}
    a, b, c = found.groups()
    if not c and re.fullmatch(r"\d+ ?[-.] ?\d+", bare):
        return {}  # 4-6 may be a range of days, and 4.5 a number
    if len(a) > 2:
        meanings = dict.fromkeys(ORDERS, (a, b, c)) if c else {}
    else:
        meanings = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c) if c else (None, a, b)}
    dates = {order: _date(year, int(month), int(day), span) for order, (year, month, day) in meanings.items()}
    readings = {order: when for order, when in dates.items() if when}
    if len(a) <= 2 and "ymd" in readings and not (c and span and _distance(readings["ymd"], span) <= 366):
        del readings["ymd"]  # 15/03/27 is not in 2015, unless the plan is
    return readings


@lru_cache(maxsize=4096)
def is_date(text: str) -> bool:
    return any(map(str.isdecimal, text[:_LONGEST])) and bool(date_readings(text, _ANY_YEAR))


def is_day(text: str) -> bool:
    """Whether text is a date, or a day number within a year."""
    number = re.fullmatch(r"(?:day ?|d)?(\d{1,3})", fold(text))
    return int(number[1]) <= 366 if number else is_date(text)


@lru_cache(maxsize=4096)
def undated(text: str) -> str:
    """Folded text without what changes from one day's file to the next: dates, months, times and page numbers."""
    bare = _CHANGING.sub("<date>", _WHOLE_MONTH.sub(_as_date, dateless(text)))
    return re.sub(rf"(\b{_WEEKDAY},? )?<date>([ ,t]*<date>)*", "<date>", bare)


@lru_cache(maxsize=4096)
def dateless(text: str) -> str:
    """Folded text without its whole dates. Codes such as DEC or SUN stay as they are."""
    return _WHOLE_DATE.sub("<date>", fold(text))


def _as_date(found: re.Match[str]) -> str:
    return found[0] if found["word"] in _ALSO_WORDS and not found["year"] else "<date>"


def months_in(text: str, near: date) -> list[date]:
    """The first day of each month that text names, apart from those within dates. A missing year is the nearest."""
    firsts = []
    spelt = re.sub(
        rf"(?<!\d[ -])\b({_MONTH})[ '-]{near.year % 100}\b(?!,? \d)", rf"\1 {near.year}", fold(text)
    )  # Apr 27
    for found in _WHOLE_MONTH.finditer(_WHOLE_DATE.sub(" ", spelt)):
        word, year = found["word"], found["year"] or found["after"] or found["before"]
        if not year and (word in _ALSO_WORDS or (word == "may" and not re.search("May|MAY", text))):
            continue
        month = _MONTHS.month(word) if word else int(found["number"] or found["second"] or found["cjk"])
        first = _date(year, month or 0, 1, (near, near))
        firsts += [first] if first else []
    return firsts


def dates_in(text: str, span: Span) -> list[Readings]:
    return [readings for found in _WHOLE_DATE.finditer(fold(text)) if (readings := date_readings(found[0], span))]


def is_weekday(text: str) -> bool:
    return bool(re.fullmatch(_WEEKDAY, fold(text)))


def settle(seen: Sequence[Readings], span: Span | None, *, dotted: bool) -> Order | None:
    """The order of a file's dates: the only one that fits them all, or else the only one that suits the horizon."""
    orders = [order for order in ORDERS if all(order in readings for readings in seen)]
    if len(orders) < 2 or span is None:
        return orders[0] if len(orders) == 1 else None
    doubtful = [readings for readings in seen if len({readings[order] for order in orders}) > 1]
    for enough in (all, any):
        suited = [order for order in orders if enough(_distance(dates[order], span) == 0 for dates in doubtful)]
        if len(suited) == 1:
            # With dots the day nearly always comes first, so the horizon alone does not show otherwise.
            return None if dotted and suited[0] == "mdy" else suited[0]
    return None


def spell(when: date) -> str:
    return date_text(when, year=True)


def _spelt(text: str, span: Span | None) -> date | None:
    """A date with its month in words."""
    numbers = re.findall(r"\d+", text)
    if not 1 <= len(numbers) <= 2 or not any(_MONTHS.month(word) for word in re.findall(r"[^\W\d]+", text)):
        return None
    if re.search(r"\d ?[-/] ?\d", text):
        return None  # a range, such as 4-6 Mar
    if span and (short := re.fullmatch(r"[^\W\d]+[-'](\d\d)", text)) and int(short[1]) == span[0].year % 100:
        return None  # Excel shows a whole month as Mar-27
    try:  # a part that the text lacks differs between the two defaults
        one, two = (
            parser.parse(text.replace(".", " "), _MONTHS, default=default, dayfirst=len(numbers[0]) <= 2)
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
        )
    except (ValueError, ArithmeticError):
        return None
    if (one.month, one.day) != (two.month, two.day) or (one.year == two.year) != (len(numbers) == 2):
        return None
    return one.date() if one.year == two.year else _date(None, one.month, one.day, span)


def _date(year: str | None, month: int, day: int, span: Span | None) -> date | None:
    if year is not None:
        return (
            next(iter(_valid([int(year) + 2000 * (len(year) == 2)], month, day)), None) if len(year) % 2 == 0 else None
        )
    if span is None:
        return None
    nearest = sorted(_valid(range(span[0].year - 1, span[1].year + 2), month, day), key=lambda d: _distance(d, span))
    return None if not nearest or (nearest[1:] and _distance(nearest[1], span) == 0) else nearest[0]


def _valid(years: Iterable[int], month: int, day: int) -> list[date]:
    dates = []
    for year in years:
        with suppress(ValueError):
            dates.append(date(year, month, day))
    return dates


def _distance(when: date, span: Span) -> int:
    return max(0, (span[0] - when).days, (when - span[1]).days)
