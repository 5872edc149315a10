"""The rules that tie one field of a case to another.

They are given the case file's shape with every faulty value taken out, so that one fault is never reported twice.
"""

import math
from collections.abc import Iterator
from datetime import date, timedelta
from fractions import Fraction
from typing import Any

from scheduler.model.errors import KeyPath, show
from scheduler.model.limits import MAX_DIP_PERCENT
from scheduler.model.route_conflicts import route_conflicts

_Row = dict[str, Any]
_Faults = Iterator[tuple[KeyPath, str]]


def find_conflicts(case: _Row) -> _Faults:
    yield from route_conflicts(case)
    for index, stream in enumerate(case.get("streams", [])):
        for level, tank in enumerate(stream.get("tanks", [])):
            yield from _tank(tank, ("streams", index, "tanks", level))
    for index, unit in enumerate(case.get("units", [])):
        if unit.get("changeover_hours") == 24:
            yield ("units", index, "changeover_hours"), "24 would take the whole day. Enter fewer than 24 hours."
        if (percent := unit.get("turndown_percent")) in (0, 100):
            remedy = "Enter a share above 0 and below 100, or leave it empty."
            yield ("units", index, "turndown_percent"), f"{show(percent)}% of the feed rate is no turndown. {remedy}"
    for table, rows in case.items():
        first, last = ("day", "until") if table == "upliftments" else ("from", "to")
        for index, row in enumerate(rows if isinstance(rows, list) else ()):
            if row.get(first) and row.get(last) and row[last] < row[first]:
                days = f"{_day(case, row[last])} is before the first day, {_day(case, row[first]).removeprefix('day ')}"
                yield (table, index, last), f"{days}. Swap the two, or enter a later day."
    yield from _arrivals(case)
    yield from _pins_and_shutdowns(case)
    yield from _slowdowns(case)
    tanks = {stream.get("name"): len(stream.get("tanks", ())) for stream in case.get("streams", [])}
    for index, target in enumerate(case.get("targets", ())):
        yield from _target(target, ("targets", index), tanks)


def _day(case: _Row, day: float) -> str:
    """A file gives a day by its number, and a table shows its date."""
    try:
        return f"day {show(day)} ({date.fromisoformat(case['start_date']) + timedelta(day - 1)})"
    except (KeyError, TypeError, ValueError, OverflowError):
        return f"day {show(day)}"


def _tank(tank: _Row, path: KeyPath) -> _Faults:
    if not {"capacity", "heel"} <= tank.keys():
        return
    heel, capacity, stock = tank["heel"], tank["capacity"], tank.get("stock", tank["heel"])
    if heel > capacity:
        yield (
            (*path, "heel"),
            f"{show(heel)} is above the capacity of {show(capacity)}. Lower it, or raise the capacity.",
        )
    elif not heel <= stock <= capacity:
        low, high, opening = (Fraction(repr(value)) for value in (heel, capacity, stock))
        if max(low - opening, opening - high) * 100 > high * MAX_DIP_PERCENT:
            side = "below the tank's heel" if stock < heel else "above the tank's capacity"
            remedy = f"Enter a stock from {show(heel)} to {show(capacity)}."
            dips = f"A dip may lie outside that by up to {MAX_DIP_PERCENT}% of the capacity."
            yield (*path, "stock"), f"{show(stock)} is {side}. {remedy} {dips}"


def _slowdowns(case: _Row) -> _Faults:
    fixed = {
        unit["name"] for unit in case.get("units", []) if "name" in unit and unit.get("turndown_percent", 1) is None
    }
    for index, row in enumerate(case.get("slowdowns", ())):
        if row.get("unit") in fixed:
            remedy = "Give the unit a turndown_percent, or delete the slowdown."
            yield ("slowdowns", index, "unit"), f"{row['unit']} has no turndown rate to slow to. {remedy}"


def _target(target: _Row, path: KeyPath, tanks: dict[str, int]) -> _Faults:
    if "stream" in target and target.get("level", 0) >= (count := tanks[target["stream"]]) > 0:
        fault = f"{target['stream']} has no tank at level {show(target['level'])}"
        yield (*path, "level"), f"{fault}. Enter a level from 0, its feed, to {count - 1}, its finished product."
    low, high = target.get("min", 0), target.get("max", math.inf)
    if low is None and high is None:
        yield (*path, "min"), "the target has no limit. Give the least stock, the most, or both."
    elif low is not None and high is not None and low > high:
        yield (*path, "max"), f"{show(high)} is below the least stock, {show(low)}. Swap the two, or change one."
    if target.get("closing") and (target.get("from") or target.get("to")):
        remedy = "Clear its first and last days, or do not mark it as closing."
        yield (*path, "closing"), f"a closing target covers the last night, whatever the horizon. {remedy}"


def _spans(case: _Row, table: str, *keys: str) -> list[tuple[float, str, int, _Row]]:
    """The rows whose days are sound and that have these keys, with their first day, table and place."""
    rows = (pair for pair in enumerate(case.get(table, [])) if {"from", "to", *keys} <= pair[1].keys())
    return [(row["from"], table, index, row) for index, row in rows if row["from"] <= row["to"]]


def _arrivals(case: _Row) -> _Faults:
    latest: dict[str, tuple[float, int]] = {}
    for first, _, index, row in sorted(_spans(case, "arrivals", "stream")):
        end, other = latest.get(row["stream"], (0, 0))
        if first <= end:
            fault = f"{_day(case, first)} of {row['stream']} is also in arrival {other + 1}"
            yield ("arrivals", index, "from"), f"{fault}. Change the days so that the two do not overlap."
        latest[row["stream"]] = max((end, other), (row["to"], index))


def _pins_and_shutdowns(case: _Row) -> _Faults:
    # For each unit and each thing asked of it, the row seen so far that ends last.
    latest: dict[str, dict[tuple[str, str | None], tuple[float, int]]] = {}
    for first, table, index, row in sorted(_spans(case, "shutdowns", "unit") + _spans(case, "pins", "unit", "stream")):
        seen, stream = latest.setdefault(row["unit"], {}), row.get("stream")
        for (other_table, other_stream), (end, other) in seen.items():
            if first > end or other_stream == stream:
                continue
            where = f"{row['unit']} on {_day(case, first)}"
            if table == other_table:
                fault = f"{stream or 'idle'} disagrees with pin {other + 1}, which has {other_stream or 'idle'}"
                yield ("pins", index, "stream"), f"{fault} for {where}. Shorten or delete one."
            else:
                pin, shutdown = (index, other) if table == "pins" else (other, index)
                fault = f"{stream or other_stream} is pinned for {where}, during shutdown {shutdown + 1}"
                yield ("pins", pin, "stream"), f"{fault}. Move the pin or the shutdown."
        seen[table, stream] = max(seen.get((table, stream), (0, 0)), (row["to"], index))
