"""The grid of routes: whether each stream passes through each unit, skips it, or has it beside another."""

from functools import partial

from scheduler.editing.routing import reroute, rerouting_notes
from scheduler.grids.grid import Grid, GridColumn, Row, Written, row_for_row
from scheduler.grids.inputs import STREAMS
from scheduler.model.case import Case, routes
from scheduler.model.errors import CaseError, Problem
from scheduler.model.routes import Steps

_YES, _NO, _BESIDE = "Yes", "No", "Beside "


def route_grid(case: Case) -> Grid:
    """No cell's meaning depends on a count of steps, so a row can be changed one cell at a time, in any order."""
    units, steps = case.unit_names, routes(case).steps
    rows: list[Row] = [{"stream": name} | dict.fromkeys(map(str, range(len(units)))) for name in steps]
    for row, route in zip(rows, steps.values(), strict=True):
        row |= {str(units.index(u)): _YES if u == step[0] else _BESIDE + step[0] for step in route for u in step}

    def write(edited: list[Row]) -> Written:
        changed = {row["stream"]: _steps(units, index, rows[index], row) for index, row in enumerate(edited)}
        if unused := [unit for j, unit in enumerate(units) if all(row[str(j)] in (None, _NO) for row in edited)]:
            remedy = "Send another stream through it, or remove it under Units."
            raise CaseError(Problem(unit, f"no stream would pass through it. {remedy}") for unit in unused)
        return reroute(case, changed), None

    def offered(route: Steps, j: int) -> list[str]:
        earlier = [_BESIDE + step[0] for step in route if units.index(step[0]) < j]
        return [_YES, _NO, *earlier[-1:]]

    columns = [
        GridColumn(
            str(j),
            unit,
            "choice",
            choices=[_YES, _NO, *(_BESIDE + other for other in units[:j])],
            if_empty="skips",
            narrowed=("stream", {name: offered(route, j) for name, route in steps.items()}),
        )
        for j, unit in enumerate(units)
    ]
    notes = partial(rerouting_notes, case)
    return Grid(case, "Routes", [STREAMS, *columns], rows, write, row_for_row("routes"), notes=notes)


def _steps(units: tuple[str, ...], index: int, was: Row, row: Row) -> Steps:
    """Units that were beside one that is now skipped stay beside each other."""
    steps: dict[str, list[str]] = {}  # by the unit that the others are beside
    first: dict[str, str] = {}
    for j, unit in enumerate(units):
        if (cell := row[str(j)]) in (None, _NO):
            continue
        other = unit if cell == _YES else cell.removeprefix(_BESIDE)
        fault = ""
        if other != unit and other not in first and cell != was[str(j)]:
            fault = f"{row['stream']} skips {other}. Choose Yes for {other}, or Yes here."
        first[unit] = first.get(other, other)
        if first[unit] in steps and (between := list(steps.values())[-1]) is not steps[first[unit]]:
            remedy = f"Put it beside {other} too, or move it under Units."
            fault = f"{between[0]} comes between {other} and {unit}, so they cannot stand side by side. {remedy}"
        if fault:
            raise CaseError([Problem(unit, fault, ("routes", index, str(j)))])
        steps.setdefault(first[unit], []).append(unit)
    if not steps:
        raise CaseError([Problem(row["stream"], "it would skip every unit. Choose Yes for at least one.")])
    return tuple(map(tuple, steps.values()))
