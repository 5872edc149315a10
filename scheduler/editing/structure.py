"""Making a plant, and adding, moving and removing its streams and units."""

import copy
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from scheduler.model.case import DATED_LISTS, Case
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.fields import Field, fields_of, walk
from scheduler.model.words import counted, tonnes

_Data = dict[str, Any]


def split_names(text: str) -> list[str]:
    """Names typed one to a line, or pasted from a row or column of cells. On a single line, commas part them too."""
    parts = re.split(r"[\n\t]" if re.search(r"[\n\t]", text.strip()) else r"[,;，、]", text)
    return [part.strip() for part in parts if part.strip()]


def new_plant(
    name: str,
    streams: Sequence[str],
    units: Sequence[str],
    *,
    horizon: int = 30,
    start_date: date | None = None,
    capacity: float = 10_000,
    feed_rate: float = 1_000,
) -> Case:
    """A plant to fill in: tanks empty, feed arriving as fast as the units can take it, and no upliftments.

    Its units may idle at no cost, so it has a schedule whatever rates and tanks are typed in next; and with no
    stock, any capacity can be entered.
    """
    tanks = [{"capacity": capacity, "stock": 0}] * (len(units) + 1)
    usual = {"arrival_rate": feed_rate // max(1, len(streams)), "spill_penalty": 10, "shortfall_penalty": 10}
    return Case.from_dict(
        {
            "format": 1,
            "name": name.strip(),
            "horizon": horizon,
            "start_date": start_date.isoformat() if start_date else None,
            "streams": [{"name": stream, **usual, "tanks": tanks} for stream in streams],
            "units": [{"name": unit, "feed_rate": feed_rate, "yield_percent": 100, "idle_cost": 0} for unit in units],
        }
    )


def add_stream(case: Case, name: str, like: str) -> Case:
    """A last stream with the rates, tanks, penalties and changeover costs of another, and no dated rows."""
    data, name = case.to_dict(), name.strip()
    data["streams"].append(copy.deepcopy(data["streams"][_place(case.stream_names, like, "stream")]) | {"name": name})
    for row, field in walk(Case, data):
        if not (field.by and isinstance(mapping := row[field.key], dict)) or name in mapping:
            continue
        mapping[name] = mapping[like]
        if field.by == "pair":
            # Between the two there is no cost to copy. The dearest out of the model errs on the safe side.
            between = max(mapping[like].values())
            mapping[name] = mapping[like] | {like: between}
            for before in case.stream_names:
                mapping[before][name] = between if before == like else mapping[before][like]
    return _named(data)


def remove_stream(case: Case, name: str) -> Case:
    """Its tanks, rates, upliftments, arrivals and pins go too, and a unit that last ran it has no last run."""
    data = _without(case, "stream", case.stream_names, name)
    for row, field in walk(Case, data):
        if field.by and isinstance(mapping := row[field.key], dict):
            for table in (mapping, *(mapping.values() if field.by == "pair" else ())):
                table.pop(name, None)
    return Case.from_dict(data)


def add_unit(case: Case, name: str, place: int, like: str) -> Case:
    """A unit with `place` units before it, working like another, and a new level of tanks that open at their heel.

    The new level lies between units, so the feed and finished tanks stay what they were.
    """
    data = case.to_dict()
    unit = copy.deepcopy(data["units"][_place(case.unit_names, like, "unit")]) | {"name": name.strip()}
    unit.pop("last_run", None)
    data["units"].insert(place, unit)
    level = min(place + 1, len(case.units))
    for stream in data["streams"]:
        model = stream["tanks"][level - 1]
        stream["tanks"].insert(level, model | {"stock": model.get("heel", 0)})
    return _named(data)


def remove_unit(case: Case, name: str) -> Case:
    """Its shutdowns and pins go too, and the level of tanks that `level_lost_with` gives."""
    data = _without(case, "unit", case.unit_names, name)
    for stream in data["streams"]:
        del stream["tanks"][level_lost_with(case, name)]
    return Case.from_dict(data)


def level_lost_with(case: Case, unit: str) -> int:
    """The level after a unit, or for the last unit the one before it: the finished tanks always stay."""
    return min(_place(case.unit_names, unit, "unit") + 1, len(case.units) - 1)


def move_unit(case: Case, name: str, place: int) -> Case:
    """Put a unit where it has `place` units before it. The tanks stay at their levels."""
    data = case.to_dict()
    data["units"].insert(place, data["units"].pop(_place(case.unit_names, name, "unit")))
    return Case.from_dict(data)


def removal_losses(case: Case, kind: str, name: str) -> list[str]:
    """What goes with a "stream" or a "unit" besides its own figures, in phrases such as "2 upliftments"."""
    data = case.to_dict()
    counts = {t: sum(_mentions(t, row, kind, name) for row in data.get(t.key, ())) for t in DATED_LISTS}
    losses = [counted(count, table.label.lower()) for table, count in counts.items() if count]
    if kind == "unit":
        level = level_lost_with(case, name)
        stock = sum(stream.tanks[level].stock for stream in case.streams)
        return [f"the level {level} tanks, which hold {tonnes(stock)}", *losses]
    runs = [f"the last run of {unit.name}" for unit in case.units if unit.last_run and unit.last_run.stream == name]
    return [f"its {len(case.units) + 1} tanks", *losses, *runs]


def _place(names: Sequence[str], name: str, kind: str) -> int:
    if name not in names:
        raise CaseError([Problem(kind.capitalize(), f"{show(name)} is not a {kind} here. {suggest(name, names)}")])
    return names.index(name)


def _mentions(holder: Field, row: _Data, kind: str, name: str) -> bool:
    return any(field.names == kind and row.get(field.key) == name for field in fields_of(holder.record))


def _without(case: Case, kind: str, names: Sequence[str], name: str) -> _Data:
    """The case file without any record that names this stream or unit."""
    _place(names, name, kind)
    if len(names) == 1:
        raise CaseError([Problem(f"{kind.capitalize()} {name}", f"a plant needs a {kind}. Add another first.")])
    data = case.to_dict()
    for parent, field in walk(Case, data):
        if field.kind == "rows":
            parent[field.key] = [row for row in parent[field.key] if not _mentions(field, row, kind, name)]
        elif field.record and _mentions(field, parent[field.key], kind, name):
            del parent[field.key]
    return data


def _named(data: _Data) -> Case:
    """The case, or else the fault in the name just added, without the faults that follow from that one."""
    try:
        return Case.from_dict(data)
    except CaseError as error:
        raise CaseError([min(error.problems, key=lambda problem: len(problem.path))]) from None
