"""The grids that hold a case. Their columns come from the descriptions of its fields."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from scheduler.editing.data import rebuilt
from scheduler.editing.renaming import Renaming
from scheduler.grids.grid import (
    Grid,
    GridColumn,
    Row,
    Spot,
    Written,
    field_column,
    own_streams,
    row_for_row,
    word_for_none,
)
from scheduler.model.case import Case, LastRun, Tank, day_fields, format_of, routes
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.fields import Field, field_of, fields_of, plain_fields
from scheduler.model.words import listed, tank_name

STREAMS = GridColumn("stream", "Stream", "label")


def streams_or_units(case: Case, table: Field) -> Grid:
    """A row for each. Typing over a name renames it everywhere.

    A figure that differs by pair of streams has an empty cell, and a number typed there replaces every pair's.
    """
    records, fields = table.value(case), [f for f in plain_fields(table.record, by=("", "pair")) if f.kind != "route"]
    rows = [{f.key: None if isinstance(f.value(r), Mapping) else f.value(r) for f in fields} for r in records]

    def write(edited: list[Row]) -> Written:
        data = case.to_dict()
        for record, was, row in zip(data[table.key], rows, edited, strict=True):
            record |= {f.key: _filled(f, row[f.key]) for f in fields if row[f.key] != was[f.key] and f.kind != "name"}
        names: dict[Any, Any] = {was["name"]: row["name"] or "" for was, row in zip(rows, edited, strict=True)}
        return Renaming(**{table.name: names}).case(rebuilt(data)), None

    columns, used = [field_column(case, field) for field in fields], _extras_used(fields, records)
    return Grid(case, f"{table.label}s", columns, rows, write, row_for_row(table.key), extras_used=used)


def dated_list(case: Case, table: Field) -> Grid:
    """A tank is shown and chosen by its name."""
    records, fields = table.value(case), list(fields_of(table.record))
    if day_fields(table)[0].key == "from":  # a span: what, when and how much, then the days that may be left out
        order = ("unit", "stream", "level", "day", "quantity", "price")
        fields.sort(key=lambda f: order.index(f.kind) if f.kind in order and (f.required or f.kind != "day") else 9)
    nothing = {f.key: word_for_none(case, f.if_none) for f in fields if f.names and f.if_none}

    def shown(field: Field, record: Any) -> Any:
        if (value := field.value(record)) is None:
            return nothing.get(field.key)
        return tank_name(case, record.stream, value) if field.kind == "level" else value

    def stored(field: Field, row: Row, index: int) -> Any:
        cell = row[field.key]
        if field.key in nothing:  # an empty cell must not pass for that word, so it becomes a name that none can have
            return None if cell == nothing[field.key] else cell or ""
        if field.kind == "level" and cell:
            return _level(case, row["stream"], cell, (table.key, index, field.key)) if row["stream"] else 0
        return _filled(field, cell)

    def write(edited: list[Row]) -> Written:
        written = [{field.key: stored(field, row, index) for field in fields} for index, row in enumerate(edited)]
        return rebuilt(case.to_dict() | {table.key: written}), None

    rows = [{field.key: shown(field, record) for field in fields} for record in records]
    grid = Grid(case, f"{table.label}s", _row_columns(case, fields), rows, write, row_for_row(table.key), "listed")
    return replace(grid, importable=table.name == "upliftments", extras_used=_extras_used(fields, records))


def _extras_used(fields: Sequence[Field], records: Sequence[Any]) -> bool:
    return any(field.value(record) != field.default for field in fields if field.since > 1 for record in records)


def _row_columns(case: Case, fields: Sequence[Field], *, of_unit: bool = False) -> list[GridColumn]:
    """A row about a unit is offered that unit's streams, and a row about a stream is offered that stream's tanks."""
    columns = []
    for field in fields:
        column = field_column(case, field)
        if field.kind == "stream" and (of_unit or any(other.kind == "unit" for other in fields)):
            column = replace(column, narrowed=("unit", {u: own_streams(case, column, u) for u in case.unit_names}))
        elif field.kind == "level":
            column = replace(column, narrowed=("stream", {name: _tank_names(case, name) for name in case.stream_names}))
        columns.append(column)
    return columns


def _tank_names(case: Case, stream: str) -> list[str]:
    return [tank_name(case, stream, level) for level in range(len(routes(case).steps[stream]) + 1)]


def _level(case: Case, stream: str, name: str, path: tuple[str, int, str]) -> int:
    if name not in (names := _tank_names(case, stream)):
        raise CaseError([Problem("Tank", f"{stream} has no tank {show(name)}. Choose {listed(names, 'or')}.", path)])
    return names.index(name)


def last_runs(case: Case) -> Grid:
    """A unit whose stream is emptied has no last run."""
    fields = fields_of(LastRun)

    def write(edited: list[Row]) -> Written:
        data = case.to_dict()
        for unit, row in zip(data["units"], edited, strict=True):
            cleared = row["stream"] is None and (row["days"] is None or "last_run" in unit)
            unit["last_run"] = None if cleared else {field.key: _filled(field, row[field.key]) for field in fields}
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("units", int(row), "last_run", str(column)):
                return row, column
        return None

    columns = [GridColumn("unit", "Unit", "label"), *_row_columns(case, fields, of_unit=True)]
    rows = [{"unit": u.name} | {f.key: u.last_run and f.value(u.last_run) for f in fields} for u in case.units]
    return Grid(case, "Last runs", columns, rows, write, locate, importable=True)


def stocks(case: Case) -> Grid:
    rows = [(stream.name, number, field_of(Tank, "stock")) for number, stream in enumerate(case.streams)]
    return _by_stage(case, "Opening stocks", STREAMS, rows, "level ")


def tanks(case: Case) -> Grid:
    """A tank's figures limit each other, so they are one grid: a fault in one can be mended in another."""
    streams = list(enumerate(case.stream_names))
    rows = [(f"{field.label} of {name}", number, field) for field in fields_of(Tank) for number, name in streams]
    return _by_stage(case, "Tanks", GridColumn("what", quantities_in(case), "label"), rows, "")


def quantities_in(case: Case) -> str:
    """The case's unit of quantity, as a heading."""
    return "Tonnes" if case.quantity_unit == "t" else case.quantity_unit


def _by_stage(case: Case, title: str, side: GridColumn, places: list[tuple[str, int, Field]], prefix: str) -> Grid:
    """Stages across. Each of `places` is a row: its label, a stream's number and a field of its tanks."""
    stages = {f"{prefix}{n}": stage for n, stage in enumerate(routes(case).stages)}
    columns = [
        GridColumn(key, stage.name, measure="t", hint=f"Level {n}" if format_of(case) == 1 else "")
        for n, (key, stage) in enumerate(stages.items())
    ]
    cells = {  # by the path of the value in the case file
        ("streams", stream, "tanks", stage.levels[name], field.key): (row, key)
        for row, (_, stream, field) in enumerate(places)
        for key, stage in stages.items()
        if (name := case.stream_names[stream]) in stage.levels
    }

    def write(edited: list[Row]) -> Written:
        data = case.to_dict()
        for (_, stream, _, level, name), (row, key) in cells.items():
            data["streams"][stream]["tanks"][level][name] = _filled(places[row][2], edited[row][key])
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        return next((spot for path, spot in cells.items() if path == problem.path), None)

    rows: list[Row] = [{side.key: label} | dict.fromkeys(stages) for label, _, _ in places]
    for (_, stream, _, level, _), (row, key) in cells.items():
        rows[row][key] = places[row][2].value(case.streams[stream].tanks[level])
    return Grid(case, title, [side, *columns], rows, write, locate, importable=side is STREAMS, locked=_empty(rows))


def _empty(rows: list[Row]) -> list[Spot]:
    return [(index, key) for index, row in enumerate(rows) for key, cell in row.items() if cell is None]


def by_stream(case: Case, field: Field) -> Grid:
    """One of the units' fields, with streams down and units across."""
    names, runs = case.stream_names, [routes(case).streams_of(unit) for unit in case.unit_names]

    def write(edited: list[Row]) -> Written:
        data = case.to_dict()
        for j, unit in enumerate(data["units"]):
            unit[field.key] = {name: _filled(field, edited[names.index(name)][str(j)]) for name in runs[j]}
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("units", int(unit), _, str(stream)) if stream in names:
                return names.index(stream), str(unit)
        return None

    columns = [field_column(case, field, key=str(j), heading=u, aliases=()) for j, u in enumerate(case.unit_names)]
    rows = [
        {"stream": name} | {str(j): field.value(u, name) if name in runs[j] else None for j, u in enumerate(case.units)}
        for name in names
    ]
    return Grid(case, field.label, [STREAMS, *columns], rows, write, locate, locked=_empty(rows))


def changeovers(case: Case, unit: int) -> Grid:
    """One unit's cost of changing from the row's stream to the column's. An empty cell costs nothing."""
    names, cost = routes(case).streams_of(case.unit_names[unit]), case.units[unit].changeover_cost_of

    def write(edited: list[Row]) -> Written:
        matrix = {a: {b: row[str(i)] or 0 for i, b in enumerate(names)} for a, row in zip(names, edited, strict=True)}
        message = "{} is the cost of staying on one stream, which is no changeover. Empty the cell."
        if staying := [
            Problem(f"{a} to {a}", message.format(show(matrix[a][a])), ("units", unit, "changeover_cost", a, a))
            for a in names
            if matrix[a][a]
        ]:
            raise CaseError(staying)
        data = case.to_dict()
        data["units"][unit]["changeover_cost"] = matrix
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("units", _, "changeover_cost", str(a), str(b)) if {a, b} <= set(names):
                return names.index(a), str(names.index(b))
        return None

    columns = [GridColumn("from", "From", "label"), *(GridColumn(str(i), f"To {b}") for i, b in enumerate(names))]
    rows = [{"from": a} | {str(i): None if a == b else cost(a, b) for i, b in enumerate(names)} for a in names]
    return Grid(case, f"Changeovers of {case.unit_names[unit]}", columns, rows, write, locate)


def _filled(field: Field, cell: Any) -> Any:
    """An optional field's empty cell stands for its default."""
    return field.default if cell is None and not field.required else cell
