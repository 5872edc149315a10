"""The rules that tie one field of a case to another.

They are given the case file's shape with every faulty value taken out, so that one fault is never reported twice.
"""

from collections.abc import Iterator
from typing import Any

from scheduler.model.errors import KeyPath, show

_Row = dict[str, Any]
_Faults = Iterator[tuple[KeyPath, str]]


def find_conflicts(case: _Row) -> _Faults:
    units = case.get("units", [])
    for index, stream in enumerate(case.get("streams", [])):
        yield from _tanks(stream.get("tanks", []), ("streams", index, "tanks"), len(units))
    for index, unit in enumerate(units):
        if unit.get("changeover_hours") == 24:
            yield ("units", index, "changeover_hours"), "24 would take the whole day. Enter fewer than 24 hours."
    for table, rows in case.items():
        for index, row in enumerate(rows if isinstance(rows, list) else ()):
            if {"from", "to"} <= row.keys() and row["to"] < row["from"]:
                days = f"day {show(row['to'])} is before the first day, {show(row['from'])}"
                yield (table, index, "to"), f"{days}. Swap the two, or enter a later day."
    yield from _arrivals(case)
    yield from _pins_and_shutdowns(case)


def _tanks(tanks: list[_Row], path: KeyPath, units: int) -> _Faults:
    if tanks and units and len(tanks) != units + 1:
        yield path, f"found {len(tanks)}. Give {units + 1}: one tank before the first unit and one after each unit."
    for level, tank in enumerate(tanks):
        if not {"capacity", "heel"} <= tank.keys():
            continue
        heel, capacity = tank["heel"], tank["capacity"]
        if heel > capacity:
            fault = f"{show(heel)} is above the capacity of {show(capacity)}. Lower it, or raise the capacity."
            yield (*path, level, "heel"), fault
        elif not heel <= (stock := tank.get("stock", heel)) <= capacity:
            side = "below the tank's heel" if stock < heel else "above the tank's capacity"
            remedy = f"Enter a stock from {show(heel)} to {show(capacity)}."
            yield (*path, level, "stock"), f"{show(stock)} is {side}. {remedy}"


def _spans(case: _Row, table: str, *keys: str) -> list[tuple[float, str, int, _Row]]:
    """The rows whose days are sound and that have these keys, with their first day, table and place."""
    rows = (pair for pair in enumerate(case.get(table, [])) if {"from", "to", *keys} <= pair[1].keys())
    return [(row["from"], table, index, row) for index, row in rows if row["from"] <= row["to"]]


def _arrivals(case: _Row) -> _Faults:
    latest: dict[str, tuple[float, int]] = {}
    for first, _, index, row in sorted(_spans(case, "arrivals", "stream")):
        end, other = latest.get(row["stream"], (0, 0))
        if first <= end:
            fault = f"day {show(first)} of {row['stream']} is also in arrival {other + 1}"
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
            where = f"{row['unit']} on day {show(first)}"
            if table == other_table:
                fault = f"{stream or 'idle'} disagrees with pin {other + 1}, which has {other_stream or 'idle'}"
                yield ("pins", index, "stream"), f"{fault} for {where}. Shorten or delete one."
            else:
                pin, shutdown = (index, other) if table == "pins" else (other, index)
                fault = f"{stream or other_stream} is pinned for {where}, during shutdown {shutdown + 1}"
                yield ("pins", pin, "stream"), f"{fault}. Move the pin or the shutdown."
        seen[table, stream] = max(seen.get((table, stream), (0, 0)), (row["to"], index))
