"""The grids that change from day to day: stocks, last runs, and the case's dated lists."""

from scheduler.files.imports import Kind
from scheduler.grids.grid import Grid, GridColumn, Row, Spot, Written, day_column, idle_word, level_columns, row_for_row
from scheduler.model.case import Case
from scheduler.model.errors import Problem


def stocks(case: Case) -> Grid:
    def write(rows: list[Row]) -> Written:
        data = case.to_dict()
        for stream, row in zip(data["streams"], rows, strict=True):
            for level, tank in enumerate(stream["tanks"]):
                tank["stock"] = row[f"level {level}"]
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("streams", int(row), "tanks", level, "stock"):
                return row, f"level {level}"
        return None

    columns = [GridColumn("stream", "Stream", "label"), *level_columns(case, "level ")]
    rows = [
        {"stream": stream.name} | {f"level {level}": tank.stock for level, tank in enumerate(stream.tanks)}
        for stream in case.streams
    ]
    return Grid(case, "Opening stocks", columns, rows, write, locate, imports="stocks")


def last_runs(case: Case) -> Grid:
    """A unit whose stream is emptied has no last run."""

    def write(rows: list[Row]) -> Written:
        data = case.to_dict()
        for unit, row in zip(data["units"], rows, strict=True):
            cleared = row["stream"] is None and (row["days"] is None or "last_run" in unit)
            unit["last_run"] = None if cleared else {"stream": row["stream"], "days": row["days"]}
        return Case.from_dict(data), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case ("units", int(row), "last_run", str(column)):
                return row, column
        return None

    columns = [GridColumn("unit", "Unit", "label"), _stream(case), GridColumn("days", "Days run", measure="days")]
    rows = [
        {"unit": unit.name, "stream": last.stream if last else None, "days": last.days if last else None}
        for unit in case.units
        for last in [unit.last_run]
    ]
    return Grid(case, "Last runs", columns, rows, write, locate, imports="last runs")


def upliftments(case: Case) -> Grid:
    columns = [day_column(case, "day"), _stream(case), GridColumn("quantity", "Quantity (t)", measure="t")]
    return _listed(case, "upliftments", columns, imports="upliftments")


def arrivals(case: Case) -> Grid:
    rate = GridColumn("rate", "Rate (t a day)", measure="t/day")
    return _listed(case, "arrivals", [_stream(case), *_span(case), rate])


def shutdowns(case: Case) -> Grid:
    return _listed(case, "shutdowns", [_unit(case), *_span(case)])


def pins(case: Case) -> Grid:
    idle = idle_word(case)

    def write(rows: list[Row]) -> Written:
        # An empty cell must not pass for idle, so it becomes a name that no stream can have.
        named = [row | {"stream": None if row["stream"] == idle else row["stream"] or ""} for row in rows]
        return Case.from_dict(case.to_dict() | {"pins": named}), None

    columns = [_unit(case), GridColumn("stream", "Stream", "stream", choices=[*case.stream_names, idle]), *_span(case)]
    rows = [row | {"stream": row["stream"] or idle} for row in case.to_dict().get("pins", [])]
    return Grid(case, "Pins", columns, rows, write, row_for_row("pins"), "listed")


def _listed(case: Case, table: str, columns: list[GridColumn], imports: Kind | None = None) -> Grid:
    def write(rows: list[Row]) -> Written:
        return Case.from_dict(case.to_dict() | {table: rows}), None

    rows = case.to_dict().get(table, [])
    return Grid(case, table.capitalize(), columns, rows, write, row_for_row(table), "listed", imports)


def _stream(case: Case) -> GridColumn:
    return GridColumn("stream", "Stream", "stream", choices=case.stream_names)


def _unit(case: Case) -> GridColumn:
    return GridColumn("unit", "Unit", "unit", choices=case.unit_names)


def _span(case: Case) -> list[GridColumn]:
    return [day_column(case, "from", "First"), day_column(case, "to", "Last")]
