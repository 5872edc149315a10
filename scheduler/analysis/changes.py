"""Variants of a case, as the analyses need them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from math import ceil, floor, log10
from typing import Any

from scheduler.analysis.precision import typed
from scheduler.model import words
from scheduler.model.case import Arrival, Case, Pin, Shutdown, Slowdown, Tank, Unit, Upliftment, routes
from scheduler.model.fields import walk


@dataclass(frozen=True)
class Change:
    """Something that the planner could do, and the case with it done. The label is plain text."""

    label: str
    case: Case


def with_stream(case: Case, name: str, **fields: Any) -> Case:
    return replace(case, streams=[replace(row, **fields) if row.name == name else row for row in case.streams])


def with_unit(case: Case, name: str, **fields: Any) -> Case:
    return replace(case, units=[replace(row, **fields) if row.name == name else row for row in case.units])


def with_upliftment(case: Case, index: int, **fields: Any) -> Case:
    rows = [replace(row, **fields) if place == index else row for place, row in enumerate(case.upliftments)]
    return replace(case, upliftments=rows)


def tank_of(case: Case, stream: str, level: int) -> Tank:
    return case.streams[case.stream_names.index(stream)].tanks[level]


def units_at(case: Case, stream: str, step: int) -> list[Unit]:
    """The units that draw a stream from the level of that number."""
    return [unit for unit in case.units if unit.name in routes(case).steps[stream][step]]


def longest_run(case: Case, unit: Unit) -> int:
    return max(map(unit.min_run_of, routes(case).streams_of(unit.name)))


def with_tank(case: Case, stream: str, level: int, **fields: Any) -> Case:
    tanks = list(case.streams[case.stream_names.index(stream)].tanks)
    tanks[level] = replace(tanks[level], **fields)
    return with_stream(case, stream, tanks=tanks)


def unpriced(case: Case, horizon: int | None = None) -> Case:
    """The same rules with nothing to pay, so that any schedule is optimal; over fewer days if `horizon` is given.

    The first days of a valid schedule are valid for the shorter case, as the horizon may cut a run short. Their stocks
    are the same too. So what no schedule of the shorter case can do, none of the whole case can do in those days.
    """
    data = case.to_dict() | {"horizon": horizon or case.horizon}
    for row, field in walk(Case, data):
        if field.kind == "price":
            row[field.key] = 0
    return Case.from_dict(data)


def most_moved(case: Case, stream: str, level: int) -> int:
    """More tonnes than the units on either side could put into a tank, or take from it, in the whole horizon."""
    steps = [units_at(case, stream, step) for step in (level - 1, level) if 0 <= step < len(routes(case).steps[stream])]
    daily = (sum(u.feed_rate_of(stream) * max(1, u.yield_percent_of(stream) / 100) for u in step) for step in steps)
    return ceil(case.horizon * max(daily))


def round_figure(value: float) -> float:
    """The value to two significant figures."""
    return round(value, 1 - floor(log10(value))) if value > 0 else 0


def more_stock(case: Case, stream: str, level: int, extra: float) -> Change:
    tank = tank_of(case, stream, level)
    label = f"Open with {words.quantity(case, extra)} more in {words.tank(case, stream, level)}"
    return Change(label, with_tank(case, stream, level, stock=min(round(tank.stock + extra, 6), tank.capacity)))


def more_room(case: Case, stream: str, level: int, extra: float) -> Change:
    tank = tank_of(case, stream, level)
    label = f"Add {words.quantity(case, extra)} of room to {words.tank(case, stream, level)}"
    return Change(label, with_tank(case, stream, level, capacity=round(tank.capacity + extra, 6)))


def shorter_runs(case: Case, name: str, by: int) -> Change:
    unit = case.units[case.unit_names.index(name)]
    shorter = {stream: max(1, unit.min_run_of(stream) - by) for stream in routes(case).streams_of(name)}
    label = f"Shorten the minimum run of {name} by {words.counted(by, 'day')}"
    return Change(label, with_unit(case, name, min_run=shorter))


def idling(case: Case, name: str) -> Change:
    return Change(f"Let {name} stand idle, at no cost", with_unit(case, name, idle_cost=0))


def turndown(case: Case, name: str, percent: float) -> Change:
    label = f"Let {name} turn down to {percent:g}% of its rate, at no cost"
    return Change(label, with_unit(case, name, turndown_percent=percent, turndown_cost=0))


def faster(case: Case, name: str, percent: int) -> Change:
    unit, factor = case.units[case.unit_names.index(name)], Fraction(100 + percent, 100)
    rates = {stream: float(typed(unit.feed_rate_of(stream)) * factor) for stream in routes(case).streams_of(name)}
    return Change(f"Run {name} {percent}% faster", with_unit(case, name, feed_rate=rates))


def arrival_rates(case: Case, name: str) -> list[float]:
    """A stream's rate on each day, day 1 first."""
    rates = [case.streams[case.stream_names.index(name)].arrival_rate] * case.horizon
    for row in case.arrivals:
        for day in range(row.first_day, min(row.last_day, case.horizon) + 1) if row.stream == name else ():
            rates[day - 1] = row.rate
    return rates


def feed_cut(case: Case, name: str, first: int, last: int, percent: int) -> Change:
    """Arrival rows may not overlap, so those that reach into these days are cut back."""
    rows, day = [], first
    for row in case.arrivals:
        if row.stream != name or row.last_day < first or row.first_day > last:
            rows.append(row)
            continue
        rows += [replace(row, last_day=first - 1)] if row.first_day < first else []
        rows += [replace(row, first_day=last + 1)] if row.last_day > last else []
    for rate, days in groupby(arrival_rates(case, name)[first - 1 : last]):
        count = len(list(days))
        rows.append(Arrival(name, day, day + count - 1, float(typed(rate) * Fraction(100 - percent, 100))))
        day += count
    label = f"Cut the {name} feed by {percent}% on {words.days_text(case, first, last)}"
    return Change(label, replace(case, arrivals=rows))


def outage_moved(case: Case, row: Shutdown | Slowdown, shift: int) -> Change:
    noun = type(row).__name__.lower()
    moved = replace(row, first_day=row.first_day + shift, last_day=row.last_day + shift)
    rows: dict[str, Any] = {f"{noun}s": [moved if other == row else other for other in getattr(case, f"{noun}s")]}
    way = f"{words.counted(abs(shift), 'day')} {'later' if shift > 0 else 'earlier'}"
    days = words.days_text(case, moved.first_day, moved.last_day)
    label = f"Move the {noun} of {row.unit} {way}, so that it falls on {days}"
    return Change(label, replace(case, **rows))


def upliftment_moved(case: Case, index: int, shift: int) -> Change:
    row = case.upliftments[index]
    days = f"from {words.days_text(case, row.day)} to {words.days_text(case, row.day + shift)}"
    changed = with_upliftment(case, index, day=row.day + shift, until=row.until and row.until + shift)
    return Change(f"Move {upliftment_words(case, row)} {days}", changed)


def upliftment_split(case: Case, index: int, part: float, day: int) -> Change:
    """`part` of it is lifted on `day` instead, and may wait as long as the rest may."""
    rows, row = list(case.upliftments), case.upliftments[index]
    rest = replace(row, quantity=float(typed(row.quantity) - typed(part)))
    rows[index : index + 1] = [
        rest,
        replace(row, quantity=part, day=day, until=row.until and row.until + day - row.day),
    ]
    days = f"on {words.days_text(case, day)} instead of {words.days_text(case, row.day)}"
    label = f"Split {upliftment_words(case, row)}, and lift {words.quantity(case, part)} of it {days}"
    return Change(label, replace(case, upliftments=rows))


def waiting_longer(case: Case, index: int, until: int) -> Change:
    label = f"Let {upliftment_words(case, case.upliftments[index])} wait until {words.days_text(case, until)}"
    return Change(label, with_upliftment(case, index, until=until))


def upliftment_words(case: Case, row: Upliftment) -> str:
    """Such as "the 500 t upliftment of IO", with its name if it has one."""
    return f"the {words.quantity(case, row.quantity)} upliftment of {row.stream}" + (
        f" for {row.name}" if row.name else ""
    )


def pin_words(case: Case, pin: Pin) -> str:
    return f"{pin.unit} to {pin.stream or 'idle'} on {words.days_text(case, pin.first_day, pin.last_day)}"


def without_pin(case: Case, pin: Pin) -> Change:
    return Change(f"Drop the pin of {pin_words(case, pin)}", replace(case, pins=[p for p in case.pins if p != pin]))
