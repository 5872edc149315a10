"""The inputs on which cases disagree. Days are matched by number."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from scheduler.model.case import DATED_LISTS, Case, Stream, Tank, Unit, day_fields
from scheduler.model.fields import Field, plain_fields
from scheduler.model.words import counted, in_full

_Inputs = Iterator[tuple[tuple[str, ...], str]]
_TITLES = {"arrivals": "Arrivals of", "pins": "Pin on"}


@dataclass(frozen=True)
class Difference:
    """An input, with its value in each case as plain text. None means that the case does not have it."""

    place: str
    values: tuple[str | None, ...]


def input_differences(*cases: Case) -> list[Difference]:
    """Every input on which the cases disagree, their names apart.

    A stream or unit that some case lacks is reported once, in the list of streams or units, and not field by field.
    """
    streams = [name for name in cases[0].stream_names if all(name in case.stream_names for case in cases)]
    namesakes = ([unit for case in cases for unit in case.units if unit.name == name] for name in cases[0].unit_names)
    units = {versions[0].name: versions for versions in namesakes if len(versions) == len(cases)}
    tables = [dict(_inputs(case, streams, units)) for case in cases]
    places = dict.fromkeys(place for table in tables for place in table)
    rows = (Difference(", ".join(place), tuple(table.get(place) for table in tables)) for place in places)
    return [row for row in rows if len(set(row.values)) > 1]


def _inputs(case: Case, streams: list[str], units: dict[str, list[Unit]]) -> _Inputs:
    for field in plain_fields(Case):
        if field.name != "name" and field.value(case) is not None:
            yield (field.label,), _text(field, field.value(case))
    yield ("Streams",), ", ".join(sorted(case.stream_names))
    yield ("Units",), " → ".join(case.unit_names)
    for stream in (stream for stream in case.streams if stream.name in streams):
        yield from _figures((f"Stream {stream.name}",), Stream, stream)
        for level, tank in enumerate(stream.tanks):
            yield from _figures((f"Stream {stream.name}", f"level {level}"), Tank, tank)
    for unit in (unit for unit in case.units if unit.name in units):
        yield from _figures((f"Unit {unit.name}",), Unit, unit, streams, units[unit.name])
        if last := unit.last_run:
            yield (f"Unit {unit.name}", "last run"), f"{last.stream} for {counted(last.days, 'day')}"
    for table in DATED_LISTS:
        yield from _dated(table, table.value(case))


def _figures(place: tuple[str, ...], kind: type, record: object, streams: Any = (), versions: Any = ()) -> _Inputs:
    """A field that every version of the record gives as one number is one row, not a row for each stream."""
    for field in (field for field in plain_fields(kind) if field.kind != "name"):
        varied = any(isinstance(field.value(version), Mapping) for version in versions)
        for names in permutations(streams, varied * (2 if field.by == "pair" else 1)):
            which = ("", " of {}", " from {} to {}")[len(names)].format(*names)
            yield (*place, field.label.lower() + which), _text(field, field.value(record, *names))


def _dated(table: Field, rows: Any) -> _Inputs:
    """A row is known by what it names first and by its days. The quantities of rows that share those add up."""
    subject, *others = (field for field in plain_fields(table.record) if field.kind != "day")
    title = _TITLES.get(table.name, f"{table.label} of")
    alike: dict[tuple[tuple[int, ...], str], list[Any]] = defaultdict(list)
    for row in rows:
        alike[tuple(dict.fromkeys(field.value(row) for field in day_fields(table))), subject.value(row)].append(row)
    for (days, name), group in sorted(alike.items()):
        place = f"{title} {name}", f"day{'s' * (len(days) > 1)} {' to '.join(map(str, days))}"
        if not others:
            yield place, "shut down" if table.name == "shutdowns" else "yes"
        for field in others:
            values = [field.value(row) for row in group]
            texts = (_text(field, value) for value in ([sum(values)] if field.kind == "quantity" else values))
            yield place if field is others[0] else (*place, field.label.lower()), ", ".join(dict.fromkeys(texts))


def _text(field: Field, value: Any) -> str:
    if not isinstance(value, int | float):
        return field.if_none if value is None else str(value)
    return counted(int(value), "day") if field.kind == "days" else in_full(value) + "%" * (field.unit == "%")
