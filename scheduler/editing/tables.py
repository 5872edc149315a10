"""The plant as tables: each reads a case into rows, and writes edited rows back into a case.

A row is a dict by column, and an empty cell is None. Columns of streams, units or levels are keyed by number, so that
no name can clash with a key.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from scheduler.editing.renaming import Renaming
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show

Rows = list[dict[str, Any]]
Cell = tuple[int, str] | None
TANK_FIELDS = {"capacity": "Capacity", "stock": "Opening stock", "heel": "Heel"}
_STREAM_FIELDS = ("arrival_rate", "spill_penalty", "shortfall_penalty", "holding_cost")


@dataclass(frozen=True)
class Table:
    """`write` raises CaseError, and `locate` gives the row and column of each of its problems, if it has one."""

    read: Callable[[Case], Rows]
    write: Callable[[Case, Rows], Case]
    locate: Callable[[Problem], Cell]


def streams_table() -> Table:
    """A row for each stream. Typing over a name renames the stream everywhere."""

    def read(case: Case) -> Rows:
        return [{key: getattr(stream, key) for key in ("name", *_STREAM_FIELDS)} for stream in case.streams]

    def write(case: Case, rows: Rows) -> Case:
        data = case.to_dict()
        for stream, row in zip(data["streams"], rows, strict=True):
            stream.update({key: row[key] for key in _STREAM_FIELDS}, holding_cost=row["holding_cost"] or 0)
        return _renamed(case, data, Renaming(streams=_new_names(case.stream_names, rows)))

    return Table(read, write, _row_for_row("streams"))


def units_table() -> Table:
    """A row for each unit. The changeover cost is empty where it differs by pair, and a number replaces all pairs."""

    def read(case: Case) -> Rows:
        return [
            {
                "name": unit.name,
                "changeover_cost": None if isinstance(unit.changeover_cost, Mapping) else unit.changeover_cost,
                "changeover_hours": unit.changeover_hours,
                "idle_cost": unit.idle_cost,
            }
            for unit in case.units
        ]

    def write(case: Case, rows: Rows) -> Case:
        data = case.to_dict()
        for unit, row in zip(data["units"], rows, strict=True):
            unit.update(changeover_hours=row["changeover_hours"] or 0, idle_cost=row["idle_cost"])
            if row["changeover_cost"] is not None or not isinstance(unit.get("changeover_cost"), dict):
                unit["changeover_cost"] = row["changeover_cost"] or 0
        return _renamed(case, data, Renaming(units=_new_names(case.unit_names, rows)))

    return Table(read, write, _row_for_row("units"))


def rates_table(case: Case, field: str) -> Table:
    """Streams down and units across, for "feed_rate", "yield_percent" or "min_run"."""

    def read(case: Case) -> Rows:
        return [
            {"stream": name} | {str(j): getattr(unit, f"{field}_of")(name) for j, unit in enumerate(case.units)}
            for name in case.stream_names
        ]

    def write(case: Case, rows: Rows) -> Case:
        data = case.to_dict()
        for j, unit in enumerate(data["units"]):
            unit[field] = {name: row[str(j)] for name, row in zip(case.stream_names, rows, strict=True)}
        return Case.from_dict(data)

    def locate(problem: Problem) -> Cell:
        match problem.path:
            case ("units", int(unit), _, str(stream)) if stream in case.stream_names:
                return case.stream_names.index(stream), str(unit)
        return None

    return Table(read, write, locate)


def tanks_table(case: Case) -> Table:
    """Levels across, and down the side every stream's capacity, then stock, then heel.

    The three limit each other, so they are one table: a fault in one can be mended in another before either is taken.
    """

    def read(case: Case) -> Rows:
        return [
            {"what": f"{word} of {stream.name}"}
            | {str(level): getattr(tank, field) for level, tank in enumerate(stream.tanks)}
            for field, word in TANK_FIELDS.items()
            for stream in case.streams
        ]

    def write(case: Case, rows: Rows) -> Case:
        data = case.to_dict()
        places = [(field, stream) for field in TANK_FIELDS for stream in data["streams"]]
        for (field, stream), row in zip(places, rows, strict=True):
            for level, tank in enumerate(stream["tanks"]):
                tank[field] = row[str(level)] or 0 if field == "heel" else row[str(level)]
        return Case.from_dict(data)

    def locate(problem: Problem) -> Cell:
        match problem.path:
            case ("streams", int(stream), "tanks", int(level), str(field)) if field in TANK_FIELDS:
                return list(TANK_FIELDS).index(field) * len(case.streams) + stream, str(level)
        return None

    return Table(read, write, locate)


def changeovers_table(case: Case, unit: int) -> Table:
    """One unit's cost of changing from the row's stream to the column's. An empty cell costs nothing."""

    def read(case: Case) -> Rows:
        names, cost = case.stream_names, case.units[unit].changeover_cost_of
        return [{"from": a} | {str(i): None if a == b else cost(a, b) for i, b in enumerate(names)} for a in names]

    def write(case: Case, rows: Rows) -> Case:
        data, names = case.to_dict(), case.stream_names
        matrix = {a: {b: row[str(i)] or 0 for i, b in enumerate(names)} for a, row in zip(names, rows, strict=True)}
        data["units"][unit]["changeover_cost"] = matrix
        message = "{} is the cost of staying on one stream, which is no changeover. Empty the cell."
        staying = [
            Problem(f"{a} to {a}", message.format(show(matrix[a][a])), ("units", unit, "changeover_cost", a, a))
            for a in names
            if matrix[a][a]
        ]
        return _checked(data, staying)

    def locate(problem: Problem) -> Cell:
        match problem.path:
            case ("units", _, "changeover_cost", str(a), str(b)) if {a, b} <= set(case.stream_names):
                return case.stream_names.index(a), str(case.stream_names.index(b))
        return None

    return Table(read, write, locate)


def spans_table(table: str) -> Table:
    """The "arrivals" or the "shutdowns". In a case with a start date, "from" and "to" hold dates, or their ISO text."""

    def read(case: Case) -> Rows:
        rows = case.to_dict().get(table, [])
        return [row | {end: case.date_of(row[end]) or row[end] for end in ("from", "to")} for row in rows]

    def write(case: Case, rows: Rows) -> Case:
        return with_dated_rows(case, table, rows, ("from", "to"), "Row")

    return Table(read, write, _row_for_row(table))


def with_dated_rows(case: Case, table: str, rows: Rows, columns: tuple[str, ...], row_word: str) -> Case:
    """The case with one of its lists replaced. If it has a start date, `columns` may hold dates in place of days."""
    rows, problems = [dict(row) for row in rows], []
    for index, row in enumerate(rows):
        for column in columns:
            if case.start_date and isinstance(row[column], date | str):
                try:
                    row[column] = _day_number(row[column], case.start_date)
                except ValueError as error:
                    problems.append(Problem(f"{row_word} {index + 1}, {column}", str(error), (table, index, column)))
    return _checked(case.to_dict() | {table: rows}, problems)


def _day_number(value: date | str, start: date) -> int:
    try:
        when = date.fromisoformat(str(value)[:10])
    except ValueError:
        raise ValueError(f"{show(value)} is not a date. Pick one from the calendar.") from None
    if when < start:
        raise ValueError(f"{when} is before the plan starts. Enter {start} or a later date.")
    return (when - start).days + 1


def _checked(data: dict[str, Any], found: list[Problem]) -> Case:
    """The case, unless it has faults or some were `found` already. A cell gets one message."""
    try:
        case = Case.from_dict(data)
    except CaseError as error:
        paths = {problem.path for problem in found}
        raise CaseError([*found, *(problem for problem in error.problems if problem.path not in paths)]) from None
    if found:
        raise CaseError(found)
    return case


def _new_names(names: tuple[str, ...], rows: Rows) -> dict[str, str]:
    return {old: (row["name"] or "").strip() for old, row in zip(names, rows, strict=True)}


def _renamed(case: Case, data: dict[str, Any], renaming: Renaming) -> Case:
    """`data`, which has the old names, under the new ones. Faults in names and in figures come together."""
    try:
        renaming.case(case)
    except CaseError as error:
        return _checked(data, list(error.problems))
    return renaming.case(Case.from_dict(data))


def _row_for_row(table: str) -> Callable[[Problem], Cell]:
    def locate(problem: Problem) -> Cell:
        match problem.path:
            case (found, int(row), str(column)) if found == table:
                return row, column
        return None

    return locate
