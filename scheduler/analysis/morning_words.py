"""A morning in plain sentences, for the Today page and the report."""

from datetime import date
from itertools import groupby

from scheduler.analysis.morning import Morning, as_planned
from scheduler.model.case import Case, Upliftment
from scheduler.model.words import WEEKDAYS, date_text, days_text, quantity, tank

_DOUBTFUL_SHARE = 0.2  # of a tank's capacity, or of an upliftment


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
    said += [f"{unit} is down until {days_text(case, morning.days + day)}" for unit, day in morning.down.items() if day]
    for (row, lifting), cargo in zip(morning.due, morning.cargoes, strict=True):
        if cargo != as_planned(row, lifting, morning.days):
            text = f"{cargo_name(case, row)}: {cargo.status.lower()}"
            text += f", {quantity(case, cargo.lifted)} of {quantity(case, row.quantity)}" * bool(cargo.lifted)
            if cargo.rest:
                text += f", {'the rest ' * bool(cargo.lifted)}due on {days_text(case, morning.days + cargo.rest.day)}"
            said.append(text)
    return said


def doubts(case: Case, morning: Morning) -> list[str]:
    """Figures that may be slips, tanks that need a dip, and stocks that the morning did not give the case."""
    said = [
        f"Check {cargo_name(morning.before.case, row)}: {quantity(case, cargo.lifted)} is far more than was due."
        for (row, _), cargo in zip(morning.due, morning.cargoes, strict=True)
        if cargo.lifted > (1 + _DOUBTFUL_SHARE) * row.quantity
    ]
    for (i, level), opening in morning.opening.items():
        own, name = case.streams[i].tanks[level], tank(case, case.stream_names[i], level)
        if (i, level) not in morning.dips and morning.is_impossible((i, level)):
            over = morning.reckoned[i, level] - opening
            past = f"{quantity(case, abs(over))} {'above its capacity' if over > 0 else 'below its heel'}"
            said.append(f"Dip {name}. What ran and was lifted would leave it {past}, so it is taken at that limit.")
        elif abs(miss := opening - morning.expected[i, level]) > _DOUBTFUL_SHARE * own.capacity:
            side = f"{quantity(case, abs(miss))} {'more' if miss > 0 else 'less'}"
            said.append(f"Check the dip of {name}: it is {side} than expected.")
        if own.stock != opening:
            said.append(f"The plan opens {name} at {quantity(case, own.stock)}. That is a what-if, and not a dip.")
    return said
