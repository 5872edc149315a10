"""Figures, days and tanks as sentences, charts and pages give them. All of it is plain text, never markup."""

from collections.abc import Iterable
from datetime import date

from scheduler.model.case import Case

# Spelt out, because strftime follows the machine's locale and the rest of the text does not.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def date_text(when: date, *, year: bool = False) -> str:
    return f"{when.day} {_MONTHS[when.month - 1]}" + (f" {when.year}" if year else "")


def amount(value: float) -> str:
    """Whole numbers where that loses little; something small is never shown as nothing."""
    return f"{value:,.0f}" if abs(value) >= 10 else f"{round(value, 6) + 0.0:.3g}"


def tonnes(value: float) -> str:
    return f"{amount(value)} t"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str], last: str = "and") -> str:
    *rest, final = items
    return f"{', '.join(rest)} {last} {final}" if rest else final


def days_text(case: Case, first: int, last: int | None = None) -> str:
    """ "day 3" or "days 3 to 5", with the dates in brackets if the case has them."""
    ends = [first] if last in (None, first) else [first, last or first]
    text = f"day{'s' * (len(ends) - 1)} {' to '.join(map(str, ends))}"
    dates = [date_text(when) for day in ends if (when := case.date_of(day))]
    return f"{text} ({' to '.join(dates)})" if dates else text


def tank(case: Case, stream: str, level: int) -> str:
    if level == 0:
        return f"the {stream} feed tank"
    if level == len(case.units):
        return f"the finished {stream} tank"
    return f"the {stream} tank after {case.units[level - 1].name}"
