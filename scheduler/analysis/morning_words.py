"""A morning in plain sentences, for the Today page and the report."""

from datetime import date
from itertools import groupby

from scheduler.analysis.morning import Morning, as_planned
from scheduler.model.case import Case, Upliftment
from scheduler.model.words import WEEKDAYS, date_text, days_text, quantity, tank

_DOUBTFUL_SHARE = 0.2  # of a tank's capacity


def morning_name(when: date | None, number: int) -> str:
    """With no dates, mornings count from the first issue, whose day is 1."""
    return f"{WEEKDAYS[when.weekday()]} {date_text(when, year=True)}" if when else f"Morning {number + 1}"


def cargo_name(case: Case, row: Upliftment) -> str:
    return f"{row.name} ({row.stream})" if row.name else f"{row.stream} of {days_text(case, row.day)}"


def events(morning: Morning) -> list[str]:
    """What did not go to plan, apart from the dips."""
    case, said = morning.before.case, []
    for unit, worked in morning.ran.items():
        pairs = enumerate(zip(morning.before.schedule[unit], worked, strict=False), 1)
        for (planned, ran), group in groupby(pairs, lambda pair: pair[1]):
            days = [day for day, _ in group]
            if planned != ran:
                did = f"{f'ran {ran}' if ran else 'was stopped'} on {days_text(case, days[0], days[-1])}"
                said.append(f"{unit} {did}, in place of {planned or 'idling'}")
    for (row, lifting), cargo in zip(morning.due, morning.cargoes, strict=True):
        if cargo != as_planned(row, lifting, morning.days):
            text = f"{cargo_name(case, row)}: {cargo.status.lower()}"
            text += f", {quantity(case, cargo.lifted)} of {quantity(case, row.quantity)}" * bool(cargo.lifted)
            if cargo.rest_day:
                text += f", {'the rest ' * bool(cargo.lifted)}due on {days_text(case, morning.days + cargo.rest_day)}"
            said.append(text)
    return said


def doubtful_dips(case: Case, morning: Morning) -> list[str]:
    """Those so far from what was expected that they may be slips."""
    doubts = []
    for (i, level), dip in morning.dips(case).items():
        stream, miss = case.streams[i], dip - morning.expected[i, level]
        if abs(miss) > _DOUBTFUL_SHARE * stream.tanks[level].capacity:
            side = f"{quantity(case, abs(miss))} {'more' if miss > 0 else 'less'}"
            doubts.append(f"Check the dip of {tank(case, stream.name, level)}: it is {side} than expected.")
    return doubts
