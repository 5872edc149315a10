"""The one way to write amounts, dates, days and tanks, for pages, charts, reports and the terminal.

All of it is plain text, never markup.
"""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import groupby
from math import floor, log10

from scheduler.model.case import Case, routes
from scheduler.model.fields import Field
from scheduler.model.plan import COST_KINDS, Cost

# Spelt out, because strftime follows the machine's locale and the rest of the text does not.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def date_text(when: date, *, year: bool = False) -> str:
    return f"{when.day} {_MONTHS[when.month - 1]}" + (f" {when.year}" if year else "")


def amount(value: float, *, cents: bool = False) -> str:
    """Tonnes or money, in whole numbers where that loses little. Something small is never shown as nothing."""
    if cents and abs(value) >= 0.01:
        return f"{value:,.2f}".removesuffix(".00")
    if abs(value) >= 10:
        return f"{value:,.0f}"
    short = f"{value + 0.0:.3g}"
    return f"{Decimal(short):f}" if abs(value) >= 1e-9 else short


def signed(change: float) -> str:
    """A change of cost, with its sign unless it is under a cent."""
    size = amount(round(abs(change), 2))
    return size if size == "0" else ("+" if change > 0 else "−") + size


def in_full(value: float) -> str:
    """An input, with all the digits that were typed."""
    return f"{value:,.15g}"


def by_kind(cost: Cost, *, cents: bool = False) -> str:
    """Such as "shortfall 500, changeover 50"."""
    return ", ".join(f"{kind} {amount(part, cents=cents)}" for kind in COST_KINDS if (part := getattr(cost, kind)))


def quantity(case: Case, value: float) -> str:
    """Such as "1,200 t", in the case's own unit."""
    return f"{amount(value)} {case.quantity_unit}"


def money(case: Case, value: float | str) -> str:
    """A cost, or one that is written already, with the case's currency if it has one: "€1,200" or "1,200 USD"."""
    text = value if isinstance(value, str) else amount(value)
    if not case.currency:
        return text
    sign = text[0] if text[0] in "+−-" else ""
    return f"{text} {case.currency}" if case.currency[-1].isalnum() else f"{sign}{case.currency}{text[len(sign) :]}"


def measure(case: Case, field: Field) -> str:
    """What a field's figures are in, with the case's labels: "t/day", or "€ per t"."""
    unit = re.sub(r"\bt\b", lambda _: case.quantity_unit, field.unit)
    return f"{case.currency} {unit}".strip() if field.kind == "price" and case.currency else unit


def quantities_apart(case: Case, first: float, second: float) -> tuple[str, str]:
    """Two quantities that a sentence contrasts, with enough digits to show their difference."""
    gap = abs(first - second)
    if gap >= min(10, max(first, second) / 10) or not gap:
        return quantity(case, first), quantity(case, second)
    places = 1 - floor(log10(gap))
    one, other = (f"{round(Decimal(repr(value)), places).normalize():,f}" for value in (first, second))
    return f"{one} {case.quantity_unit}", f"{other} {case.quantity_unit}"


def none_cheaper(case: Case) -> str:
    """What a proof says. With an agreed plan, a schedule may cost less before its changes are charged."""
    charged = case.agreed and case.agreed.change_cost and case.agreed.schedule
    return "no schedule costs less" + ", once changes to the agreed plan are charged" * bool(charged)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str], last: str = "and") -> str:
    *rest, final = items
    return f"{', '.join(rest)} {last} {final}" if rest else final


def stretches(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and the last of each stretch of consecutive numbers, such as days."""
    groups = ([n for _, n in group] for _, group in groupby(enumerate(sorted(numbers)), lambda at: at[1] - at[0]))
    return [(group[0], group[-1]) for group in groups]


def days_text(case: Case, first: int, last: int | None = None) -> str:
    """ "3 Mar" or "3 to 5 Mar". A case with no dates has "day 3" or "days 3 to 5"."""
    ends = _ends(case, first, last)
    return " to ".join(ends) if case.start_date else f"day{'s' * (len(ends) - 1)} {' to '.join(ends)}"


def window_text(case: Case, first: int, last: int | None = None) -> str:
    """The same as a table's cell: bare, and with a dash between the two."""
    return "–".join(_ends(case, first, last))


def when_text(case: Case, first: int, last: int | None = None, *, year: bool = False) -> str:
    """The same with the weekdays, for choosing among days: "Wed 3 Mar to Fri 5 Mar"."""
    dates = filter(None, map(case.date_of, dict.fromkeys([first, last or first])))
    named = " to ".join(f"{WEEKDAYS[when.weekday()][:3]} {date_text(when, year=year)}" for when in dates)
    return named or days_text(case, first, last)


def _ends(case: Case, first: int, last: int | None) -> list[str]:
    """A date has its year once its name has come round again."""
    days = list(dict.fromkeys([first, last or first]))
    dates = [when for day in days if (when := case.date_of(day))]
    texts = [date_text(when, year=day > 365) for day, when in zip(days, dates, strict=False)]
    if dates[1:] and dates[0].replace(day=1) == dates[1].replace(day=1):
        return [str(dates[0].day), texts[1]]
    return texts or [str(day) for day in days]


def tank(case: Case, stream: str, level: int) -> str:
    """A tank within a sentence. As a heading it is `tank_name`."""
    if units := routes(case).stage(stream, level).units:
        return f"the {stream} tank after {' or '.join(units)}"
    return f"the finished {stream} tank" if level else f"the {stream} feed tank"


def tank_name(case: Case, stream: str, level: int) -> str:
    """ "Feed", "After Dewaxing" or "Finished"."""
    return routes(case).stage(stream, level).name


def level_headings(case: Case) -> list[str]:
    return [stage.name for stage in routes(case).stages]
