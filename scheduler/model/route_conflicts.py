"""The rules that routes impose on a case. Like those in conflicts.py, they are given only its sound values."""

from collections.abc import Iterator
from typing import Any

from scheduler.model.errors import KeyPath, show, suggest
from scheduler.model.fields import plain_fields
from scheduler.model.records import Unit
from scheduler.model.routes import Steps, steps_of

_Row = dict[str, Any]
_Faults = Iterator[tuple[KeyPath, str]]


def route_conflicts(case: _Row) -> _Faults:
    streams, units = case.get("streams", []), case.get("units", [])
    names = [unit.get("name") for unit in units]
    routes: dict[str, Steps] = {}
    for index, stream in enumerate(streams):
        if "route" not in stream or not units or (stream["route"] and None in names):
            continue
        steps = steps_of(stream["route"], [name or "" for name in names])
        if stream["route"] and (fault := next(_route(steps, names, ("streams", index, "route")), None)):
            yield fault
            continue
        if (count := len(stream.get("tanks", ()))) not in (0, len(steps) + 1):
            each = "step of its route" if stream["route"] else "unit"
            remedy = f"Give {len(steps) + 1}: one tank before the first unit and one after each {each}."
            yield ("streams", index, "tanks"), f"found {count}. {remedy}"
        if "name" in stream:
            routes[stream["name"]] = steps
    # Each unit's streams, and those that are known to pass it by.
    runs = {name: [s for s, steps in routes.items() if any((name or "") in step for step in steps)] for name in names}
    passing = {name: routes.keys() - runs[name] for name in names if name}
    for index, unit in enumerate(units):
        if streams and len(passing.get(unit.get("name"), ())) == len(streams):
            yield ("units", index, "name"), "no route passes through this unit. Add it to a route, or delete it."
        else:
            yield from _unit(unit, ("units", index), runs[unit.get("name")], passing.get(unit.get("name"), set()))
    for index, pin in enumerate(case.get("pins", ())):
        if pin.get("stream") in passing.get(pin.get("unit"), ()):
            yield ("pins", index, "stream"), _off_route(pin["stream"], pin["unit"], "Pin another stream")


def _route(steps: Steps, units: list[str], path: KeyPath) -> _Faults:
    seen: list[str] = []
    for index, step in enumerate(steps):
        latest = max(seen, key=units.index, default=None)
        for name in step:
            if name not in units:
                yield (*path, index), f"{show(name)} is not a unit of this case. {suggest(name, units)}"
            elif name in seen:
                yield (*path, index), f"{name} is on the route twice. Delete one of the two."
            elif latest and units.index(name) < units.index(latest):
                remedy = "Put the route in the order of the units, or change their order."
                yield (*path, index), f"{name} follows {latest} here, but is listed before it in the units. {remedy}"
            seen.append(name)


def _unit(unit: _Row, path: KeyPath, runs: list[str], passing: set[str]) -> _Faults:
    for field in plain_fields(Unit, by=("stream", "pair")):
        if not isinstance(mapping := unit.get(field.key), dict):
            continue
        named: list[tuple[str, ...]] = [(name,) for name in mapping]
        named += [(name, after) for name, row in mapping.items() if isinstance(row, dict) for after in row]
        for keys in named:
            if keys[-1] in passing:
                yield (*path, field.key, *keys), _off_route(keys[-1], unit["name"], "Delete this value")
        for name in runs if field.by == "stream" else ():
            if name not in mapping:
                yield (*path, field.key, name), "no value for this stream. Give one for each, or one number for all."
    if (last := (unit.get("last_run") or {}).get("stream")) in passing:
        yield (*path, "last_run", "stream"), _off_route(last, unit["name"], "Give a stream that it runs")


def _off_route(stream: str, unit: str, remedy: str) -> str:
    return f"the route of {stream} does not pass through {unit}. {remedy}, or add the unit to the route."
