"""The grids that hold a case. Their columns come from the descriptions of its fields."""

from collections.abc import Mapping
from typing import Any

from scheduler.editing.renaming import Renaming
from scheduler.grids.grid import Grid, GridColumn, Row, Spot, Written, field_column, row_for_row, word_for_none
from scheduler.model.case import Case, LastRun, Tank, day_fields
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.fields import Field, field_of, fields_of, plain_fields
from scheduler.model.words import level_headings

_STREAMS = GridColumn("stream", "Stream", "label")


def streams_or_units(case: Case, table: Field) -> Grid:
    """A row for each. Typing over a name renames it everywhere.

    A figure that differs by pair of streams has an empty cell, and a number typed there replaces every pair's.
    """
    records, fields = table.value(case), [f for f in plain_fields(table.record, by=("", "pair")) if f.since == 1]
    rows = [{f.key: None if isinstance(f.value(r), Mapping) else f.value(r) for f in fields} for r in records]

    def write(edited: list[Row]) -> Written:
        data = case.to_dict()
        for record, was, row in zip(data[table.key], rows, edited, strict=True):
            record |= {f.key: _filled(f, row[f.key]) for f in fields if row[f.key] != was[f.key] and f.kind != "name"}
        names: dict[Any, Any] = {was["name"]: row["name"] or "" for was, row in zip(rows, edited, strict=True)}
        return Renaming(**{table.name: names}).case(Case.from_dict(data)), None

    return Grid(case, f"{table.label}s", [field_column(case, f) for f in fields], rows, write, row_for_row(table.key))


def dated_list(case: Case, table: Field) -> Grid:
    order = {"unit": 0, "stream": 1, "day": 2} if day_fields(table)[0].key == "from" else {}  # a span: what, when, how much
    fields = sorted((f for f in fields_of(table.record) if f.since == 1), key=lambda field: order.get(field.kind, 3))
    nothing = {f.key: word_for_none(case, f.if_none) for f in fields if f.names and f.if_none}

    def stored(field: Field, cell: Any) -> Any:
        if field.key in nothing:  # an empty cell must not pass for that word, so it becomes a name that none can have
            return None if cell == nothing[field.key] else cell or ""
        return _filled(field, cell)

    def write(edited: list[Row]) -> Written:
        listed = [{field.key: stored(field, row[field.key]) for field in fields} for row in edited]
        return Case.from_dict(case.to_dict() | {table.key: listed}), None

    rows = [
        {f.key: nothing.get(f.key) if f.value(r) is None else f.value(r) for f in fields} for r in table.value(case)
    ]
    columns = [field_column(case, field) for field in fields]
    importable = table.name == "upliftments"
    return Grid(case, f"{table.label}s", columns, rows, write, row_for_row(table.key), "listed", importable)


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

    columns = [GridColumn("unit", "Unit", "label"), *(field_column(case, field) for field in fields)]
    rows = [{"unit": u.name} | {f.key: u.last_run and f.value(u.last_run) for f in fields} for u in case.units]
    return Grid(case, "Last runs", columns, rows, write, locate, importable=True)


def stocks(case: Case) -> Grid:
    rows = [(stream.name, number, field_of(Tank, "stock")) for number, stream in enumerate(case.streams)]
    return _by_level(case, "Opening stocks", _STREAMS, rows, "level ")


def tanks(case: Case) -> Grid:
    """A tank's figures limit each other, so they are one grid: a fault in one can be mended in another."""
    streams = list(enumerate(case.stream_names))
    rows = [(f"{field.label} of {name}", number, field) for field in fields_of(Tank) for number, name in streams]
    return _by_level(case, "Tanks", GridColumn("what", "Tonnes", "label"), rows, "")


def _by_level(case: Case, title: str, side: GridColumn, places: list[tuple[str, int, Field]], prefix: str) -> Grid:
    """Levels across. Each of `places` is a row: its label, a stream's number and a field of its tanks."""
    headings = level_headings(case)
    columns = [GridColumn(f"{prefix}{n}", text, measure="t", hint=f"Level {n}") for n, text in enumerate(headings)]
    positions = {(stream, field.key): row for row, (_, stream, field) in enumerate(places)}

    def write(edited: list[Row]) -> Written:
        data = case.to_dict()
        for (_, stream, field), row in zip(places, edited, strict=True):
            for column, tank in zip(columns, data["streams"][stream]["tanks"], strict=True):
                tank[field.key] = _filled(field, row[column.key])
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("streams", int(stream), "tanks", int(level), str(key)) if (stream, key) in positions:
                return positions[stream, key], columns[level].key
        return None

    rows = [
        {side.key: label} | {c.key: field.value(t) for c, t in zip(columns, case.streams[stream].tanks, strict=True)}
        for label, stream, field in places
    ]
    return Grid(case, title, [side, *columns], rows, write, locate, importable=side is _STREAMS)


def by_stream(case: Case, field: Field) -> Grid:
    """One of the units' fields, with streams down and units across."""
    names = case.stream_names

    def write(edited: list[Row]) -> Written:
        data = case.to_dict()
        for j, unit in enumerate(data["units"]):
            unit[field.key] = {name: _filled(field, row[str(j)]) for name, row in zip(names, edited, strict=True)}
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("units", int(unit), _, str(stream)) if stream in names:
                return names.index(stream), str(unit)
        return None

    columns = [field_column(case, field, key=str(j), heading=u, aliases=()) for j, u in enumerate(case.unit_names)]
    rows = [{"stream": name} | {str(j): field.value(u, name) for j, u in enumerate(case.units)} for name in names]
    return Grid(case, field.label, [_STREAMS, *columns], rows, write, locate)


def changeovers(case: Case, unit: int) -> Grid:
    """One unit's cost of changing from the row's stream to the column's. An empty cell costs nothing."""
    names, cost = case.stream_names, case.units[unit].changeover_cost_of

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
