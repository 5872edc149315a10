"""The grids of the agreed plan: its days, and the cost of a change."""

from dataclasses import replace

from scheduler.grids.grid import Grid, GridColumn, Row, Spot, Written, field_column, own_streams, word_for_none
from scheduler.model.case import Agreed, Case
from scheduler.model.errors import CaseError, Problem
from scheduler.model.fields import field_of
from scheduler.model.schedule import Schedule


def agree(case: Case, schedule: Schedule) -> Case:
    """The case with this schedule as its agreed plan, at the same cost for a change."""
    cost = case.agreed.change_cost if case.agreed else 0
    return replace(case, agreed=Agreed(cost, schedule.to_dict()) if cost or any(schedule.values()) else None)


def agreed_days(case: Case) -> Grid:
    """Days down and units across. Nothing is agreed for the empty cells, which must end their column."""
    idle, told = word_for_none(case), case.agreed.schedule if case.agreed else {}
    units = {str(j): unit for j, unit in enumerate(case.unit_names)}
    dates = [GridColumn("date", "Date", "day", derived=True)] if case.start_date else []
    rows: list[Row] = [
        {"day": str(day)} | {column.key: day for column in dates} | dict.fromkeys(units)
        for day in range(1, max([case.horizon, *map(len, told.values())]) + 1)
    ]
    for key, unit in units.items():
        for row, stream in zip(rows, told.get(unit, ()), strict=False):
            row[key] = stream or idle

    def write(edited: list[Row]) -> Written:
        days = {}
        for key, unit in units.items():
            cells = [row[key] for row in edited]
            filled = cells[: [*cells, None].index(None)]
            if any(cells[len(filled) :]):
                fault = f"this day is empty, and a later one is not. Choose a stream or {idle} for it."
                raise CaseError([Problem(unit, fault, (len(filled), key))])
            days[unit] = [None if cell == idle else cell for cell in filled]
        return agree(case, Schedule(days)), None

    def locate(problem: Problem) -> Spot | None:
        match problem.path:
            case (int(row), str(key)):
                return row, key
        return None

    columns = [GridColumn("day", "Day", "label"), *dates]
    for key, unit in units.items():  # an agreed plan need not be valid, so it may have a stream that skips the unit
        column = GridColumn(key, unit, "stream", choices=[*case.stream_names, idle])
        columns.append(replace(column, narrowed=("", {"": own_streams(case, column, unit)})))
    return Grid(case, "Agreed plan", columns, rows, write, locate, row_word="Day ")


def change_cost(case: Case) -> Grid:
    field, told = field_of(Agreed, "change_cost"), case.agreed.schedule if case.agreed else {}

    def write(edited: list[Row]) -> Written:
        cost = edited[0][field.key]
        return replace(case, agreed=Agreed(cost or 0, told) if told or cost is not None else None), None

    rows = [{field.key: case.agreed and case.agreed.change_cost}]
    return Grid(case, field.label, [field_column(case, field)], rows, write, lambda _: (0, field.key))
