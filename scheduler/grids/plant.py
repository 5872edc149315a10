"""The grids that describe the plant."""

from collections.abc import Mapping
from typing import Any

from scheduler.editing.renaming import Renaming
from scheduler.files.sheets.words import Measure
from scheduler.grids.grid import Grid, GridColumn, Row, Spot, Written, level_columns, row_for_row
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show

RATES: dict[str, tuple[str, Measure]] = {
    "feed_rate": ("Feed rate", "t/day"),
    "yield_percent": ("Yield", "%"),
    "min_run": ("Minimum run", "days"),
}
_TANK_FIELDS = {"capacity": "Capacity", "stock": "Opening stock", "heel": "Heel"}
_STREAM_COLUMNS = [
    GridColumn("name", "Stream", "text"),
    GridColumn("arrival_rate", "Feed arriving (t a day)", measure="t/day", hint="Give days that differ under Calendar"),
    GridColumn("spill_penalty", "Spill penalty (per t)", hint="For feed that arrives at a full tank"),
    GridColumn("shortfall_penalty", "Shortfall penalty (per t)", hint="For what an upliftment cannot take"),
    GridColumn("holding_cost", "Holding cost (per t a day)", hint="On finished stock above the heel"),
]
_UNIT_COLUMNS = [
    GridColumn("name", "Unit (in order of flow)", "text"),
    GridColumn("changeover_cost", "Changeover cost (empty: by pair)", hint="A number replaces those under Changeovers"),
    GridColumn("changeover_hours", "Changeover time (hours)", measure="hours", hint="That day's feed shrinks to match"),
    GridColumn("idle_cost", "Idle cost (per day; empty: never idles)", hint="Enter 0 if it may idle for nothing"),
]


def streams(case: Case) -> Grid:
    """A row for each stream. Typing over a name renames the stream everywhere."""

    def write(rows: list[Row]) -> Written:
        data = case.to_dict()
        for stream, row in zip(data["streams"], rows, strict=True):
            stream.update(row, name=stream["name"], holding_cost=row["holding_cost"] or 0)
        return _renamed(data, Renaming(streams=_new_names(case.stream_names, rows)))

    rows = [{column.key: getattr(stream, column.key) for column in _STREAM_COLUMNS} for stream in case.streams]
    return Grid(case, "Streams", _STREAM_COLUMNS, rows, write, row_for_row("streams"))


def units(case: Case) -> Grid:
    """A row for each unit. The changeover cost is empty where it differs by pair, and a number replaces all pairs."""

    def write(rows: list[Row]) -> Written:
        data = case.to_dict()
        for unit, row in zip(data["units"], rows, strict=True):
            unit.update(changeover_hours=row["changeover_hours"] or 0, idle_cost=row["idle_cost"])
            if row["changeover_cost"] is not None or not isinstance(unit.get("changeover_cost"), dict):
                unit["changeover_cost"] = row["changeover_cost"] or 0
        return _renamed(data, Renaming(units=_new_names(case.unit_names, rows)))

    rows = [
        {c.key: None if isinstance(value := getattr(unit, c.key), Mapping) else value for c in _UNIT_COLUMNS}
        for unit in case.units
    ]
    return Grid(case, "Units", _UNIT_COLUMNS, rows, write, row_for_row("units"))


def rates(case: Case, field: str) -> Grid:
    """Streams down and units across, for one of RATES."""

    def write(rows: list[Row]) -> Written:
        data = case.to_dict()
        for j, unit in enumerate(data["units"]):
            unit[field] = {name: row[str(j)] for name, row in zip(case.stream_names, rows, strict=True)}
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("units", int(unit), _, str(stream)) if stream in case.stream_names:
                return case.stream_names.index(stream), str(unit)
        return None

    title, measure = RATES[field]
    usual = (1, 100) if measure == "%" else None
    columns = [GridColumn(str(j), name, measure=measure, usual=usual) for j, name in enumerate(case.unit_names)]
    rows = [
        {"stream": name} | {str(j): getattr(unit, f"{field}_of")(name) for j, unit in enumerate(case.units)}
        for name in case.stream_names
    ]
    return Grid(case, title, [GridColumn("stream", "Stream", "label"), *columns], rows, write, locate)


def tanks(case: Case) -> Grid:
    """Levels across, and down the side every stream's capacity, then stock, then heel.

    The three limit each other, so they are one grid: a fault in one can be mended in another before either is taken.
    """

    def write(rows: list[Row]) -> Written:
        data = case.to_dict()
        places = [(field, stream) for field in _TANK_FIELDS for stream in data["streams"]]
        for (field, stream), row in zip(places, rows, strict=True):
            for level, tank in enumerate(stream["tanks"]):
                tank[field] = row[str(level)] or 0 if field == "heel" else row[str(level)]
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("streams", int(stream), "tanks", int(level), str(field)) if field in _TANK_FIELDS:
                return list(_TANK_FIELDS).index(field) * len(case.streams) + stream, str(level)
        return None

    rows = [
        {"what": f"{word} of {stream.name}"}
        | {str(level): getattr(tank, field) for level, tank in enumerate(stream.tanks)}
        for field, word in _TANK_FIELDS.items()
        for stream in case.streams
    ]
    return Grid(case, "Tanks", [GridColumn("what", "Tonnes", "label"), *level_columns(case)], rows, write, locate)


def changeovers(case: Case, unit: int) -> Grid:
    """One unit's cost of changing from the row's stream to the column's. An empty cell costs nothing."""
    names, cost = case.stream_names, case.units[unit].changeover_cost_of

    def write(rows: list[Row]) -> Written:
        matrix = {a: {b: row[str(i)] or 0 for i, b in enumerate(names)} for a, row in zip(names, rows, strict=True)}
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


def _new_names(names: tuple[str, ...], rows: list[Row]) -> dict[str, str]:
    return {old: row["name"] or "" for old, row in zip(names, rows, strict=True)}


def _renamed(data: dict[str, Any], renaming: Renaming) -> Written:
    return renaming.case(Case.from_dict(data)), None
