"""Variants of a case, as the analyses need them."""

from dataclasses import dataclass, replace
from math import ceil, floor, log10
from typing import Any

from scheduler.model import words
from scheduler.model.case import Case, Pin, Tank, Unit, Upliftment, routes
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


def upliftment_words(case: Case, row: Upliftment) -> str:
    """Such as "the 500 t upliftment of IO", with its name if it has one."""
    return f"the {words.quantity(case, row.quantity)} upliftment of {row.stream}" + (
        f" for {row.name}" if row.name else ""
    )


def pin_words(case: Case, pin: Pin) -> str:
    return f"{pin.unit} to {pin.stream or 'idle'} on {words.days_text(case, pin.first_day, pin.last_day)}"


def without_pin(case: Case, pin: Pin) -> Change:
    return Change(f"Drop the pin of {pin_words(case, pin)}", replace(case, pins=[p for p in case.pins if p != pin]))
