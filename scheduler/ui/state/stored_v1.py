"""Opens the typed rows of a version 1 draft, which held back a whole table for one faulty cell."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

from scheduler.grids.catalogue import grid_keys
from scheduler.grids.grid import Grid, Row
from scheduler.grids.lines import GridLine, as_typed
from scheduler.ui.state.draft import Draft


def with_typed_rows(draft: Draft, tables: dict[str, Any]) -> Draft:
    """Each table has its `rows` as typed, and the case's rows that they were typed `over`."""
    for key, table in tables.items():
        if key == "runs":  # one key served every unit
            grids = {name: draft.grid(name) for name in grid_keys(draft.case) if name.startswith("runs")}
            key = next((name for name, grid in grids.items() if grid and grid.rows == table["over"]), key)
        if grid := draft.grid(key):
            draft = draft.with_lines(key, grid, list(_lines(grid, table["rows"], table["over"])))
    return draft.retried()


def _lines(grid: Grid, rows: list[Row], over: list[Row]) -> Iterator[GridLine]:
    def edited(stored: Row | None, was: Row, row: Row) -> GridLine:
        cells = {c.key: row.get(c.key) for c in grid.columns if c.editable and row.get(c.key) != was.get(c.key)}
        return GridLine(stored, {key: as_typed(grid, key, value) for key, value in cells.items()})

    if grid.rows_are != "listed":
        edits = zip(over, rows, strict=False)
        yield from (edited(stored, *next(edits, ({}, {}))) for stored in grid.rows)
        return
    before, after = ([tuple(row.get(column.key) for column in grid.columns) for row in side] for side in (over, rows))
    if len(over) != len(grid.rows):  # the list has changed since: it stays, and the typed rows are added to it
        yield from map(GridLine, grid.rows)
        yield from (edited(None, {}, row) for row, cells in zip(rows, after, strict=True) if cells not in before)
        return
    for _, first, end, start, stop in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        for old, row in enumerate(rows[start:stop], first):
            yield edited(grid.rows[old], over[old], row) if old < end else edited(None, {}, row)
