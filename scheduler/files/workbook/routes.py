"""The Routes sheet: a row for each unit on a stream's route, with the number of its step."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from scheduler.files.meaning.table import SheetTable
from scheduler.files.sheets.columns import STREAM, UNIT
from scheduler.files.sheets.reader import Entry
from scheduler.files.workbook.layout import STEP
from scheduler.model.route_conflicts import route_conflicts


def read_routes(
    table: SheetTable | None, streams: Sequence[str], units: Sequence[str]
) -> dict[str, list[list[str]]] | None:
    """The steps of each stream that has rows. None after a fault, since rates and tanks then cannot be judged."""
    if table is None:
        return {}
    reader, before = table.reader, table.faults_before
    seen: dict[Any, int] = {}
    found: dict[str, list[tuple[float, Entry]]] = {}
    for row in table.rows:
        stream, unit = table.name(row, STREAM), table.name(row, UNIT)
        if (step := table.number(row, STEP)).read and table.is_first(seen, "unit and stream", unit, stream):
            found.setdefault(stream.value, []).append((step.value, unit))
    if reader.faults[before:] or table.missing:
        return None
    steps = {
        name: [[unit for _, unit in step] for _, step in groupby(sorted(rows, key=_number), _number)]
        for name, rows in found.items()
    }
    routes = {name: [[unit.value for unit in step] for step in route] for name, route in steps.items()}
    plant = {"streams": [{"name": s, "route": routes.get(s)} for s in streams], "units": [{"name": u} for u in units]}
    for path, message in route_conflicts(plant):
        match path:
            case ("streams", int(index), "route", int(number)):
                reader.fault(steps[streams[index]][number][0].cell, message)
            case (_, int(index), *_):
                reader.fault(f"{table.sheet.place}, {units[index]}", message)
    return None if reader.faults[before:] else routes


def _number(row: tuple[float, Entry]) -> float:
    return row[0]
