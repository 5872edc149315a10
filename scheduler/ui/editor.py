"""A table that edits the case, and never loses what was typed.

The grid is always given the same base rows, and reports its edits against them. Those are applied to the desk at the
start of a run. Rows with a fault stay in the draft, where they survive a page switch and a refresh.
"""

import copy
import math
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem
from scheduler.ui.desk import current_desk
from scheduler.ui.draft import Rows, Typed
from scheduler.ui.text import md
from scheduler.ui.widgets import show_problems
from scheduler.ui.workbench import Desk

ROW_HEIGHT = 28
Locate = Callable[[Problem], tuple[int, str] | None]
Write = Callable[[Case, Rows], Case | tuple[Case, Any]]
_TABLES = "tables"
_DTYPES = {"number": "float64", "checkbox": "boolean", "date": "object"}


@dataclass
class _Grid:
    """One life of the browser's grid. A change that the grid did not make starts another."""

    widget: str
    shape: str
    columns: list[str]
    base: Rows
    shown: Rows
    """The base with the grid's edits."""
    source: Rows
    """The case's own rows when `shown` was last applied."""
    held: bool
    title: str
    label: str
    read: Callable[[Case], Rows]
    write: Write


def case_table(
    key: str,
    read: Callable[[Case], Rows],
    write: Write,
    columns: Mapping[str, Any],
    *,
    label: str,
    title: str | None = None,
    dynamic: bool = False,
    locate: Locate | None = None,
    redraw: bool = False,
    **options: Any,
) -> None:
    """Draw an editable table of the desk's case, with its faults beneath it.

    `read` gives the case's rows, and `write` the case that edited rows describe, or a (case, schedule) pair. It raises
    CaseError, and `locate` gives a Problem's row index and column. An empty cell is None; blank rows are left out.
    `columns` holds each column's `st.column_config`. Set no `required`, minimum or maximum there: the grid would then
    hold back or alter what was typed. `label` names an edit for Undo, and `title` the table, in messages on other
    pages. `redraw` is for a table in which one edit can change other cells. `options` go to `st.data_editor`.
    """
    desk, grids = current_desk(), st.session_state.setdefault(_TABLES, {})
    grid: _Grid | None = grids.get(key)
    if grid and _take_edits(desk, key, grid):  # in a fragment's run, which does not begin with `take_edits`
        st.rerun()
    source = _plain_rows(read(desk.case))
    typed = desk.draft.typed.get(key)
    if typed and typed.over != source:  # the case has changed under the faulty rows
        lost, typed = typed.title, None if redraw else typed.moved_to(source)
        desk.hold(key, typed)
        if typed is None:
            st.toast(f"The faulty edits to {md(lost)} were dropped, as that table has since changed.")
    title, shape = title or key.replace("_", " "), repr((columns, dynamic, options))
    if grid and (grid.shape != shape or (redraw and not typed and _filled(grid.shown) != source)):
        grid = None
    if not (grid and grid.widget in st.session_state and _in_step(grid, source, typed)):
        rows = typed.rows if typed else source
        widget = f"{key}:{secrets.token_hex(4)}"
        grid = _Grid(widget, shape, list(columns), rows, rows, source, typed is not None, title, label, read, write)
        grids[key] = grid
    grid.read, grid.write = read, write
    options = {"hide_index": True, "row_height": ROW_HEIGHT, "placeholder": ""} | options
    with st.container(key=key, gap="xsmall"):
        st.data_editor(
            _frame(grid.base, columns),
            key=grid.widget,
            column_config=dict(columns),
            num_rows="dynamic" if dynamic else "fixed",
            **options,
        )
        if typed:
            _show_faults(desk, key, grid, columns, locate)


def take_edits(desk: Desk) -> None:
    """Apply what has been typed since the last run, before anything is drawn from the desk."""
    for key, grid in list(st.session_state.get(_TABLES, {}).items()):
        _take_edits(desk, key, grid)


def _in_step(grid: _Grid, source: Rows, typed: Typed | None) -> bool:
    return grid.source == source and (typed.rows == grid.shown if typed else not grid.held)


def _take_edits(desk: Desk, key: str, grid: _Grid) -> bool:
    edits = st.session_state.get(grid.widget)
    rows = _edited(grid, edits) if edits else grid.shown
    if rows == grid.shown:
        return False
    before, grid.shown = grid.shown, rows
    if _filled(rows) == _filled(before) and not grid.held:
        return False
    try:
        _apply(desk, key, grid)
    except CaseError:
        grid.held = True
        desk.hold(key, Typed(grid.title, rows, grid.source), grid.label)
    return True


def _apply(desk: Desk, key: str, grid: _Grid) -> None:
    written = grid.write(desk.case, copy.deepcopy(_filled(grid.shown)))
    case, schedule = written if isinstance(written, tuple) else (written, None)
    desk.apply(case, grid.label, schedule, table=key)
    grid.held = False
    try:
        grid.source = _plain_rows(grid.read(desk.case))
    except (LookupError, ValueError):  # `read` was made for names that this edit has changed
        grid.shape = ""


def _show_faults(desk: Desk, key: str, grid: _Grid, columns: Mapping[str, Any], locate: Locate | None) -> None:
    try:
        _apply(desk, key, grid)
    except CaseError as error:
        numbers = [number for number, row in enumerate(grid.shown, 1) if _filled([row])]
        placed = [_placed(problem, locate, _filled(grid.shown), numbers, columns) for problem in error.problems]
        if all(empty for _, empty in placed):
            cells = "; ".join(dict.fromkeys(problem.place for problem, _ in placed))
            st.info(f"Still to fill in: {md(cells)}.", icon=":material/edit:")
        else:
            show_problems([problem for problem, _ in placed])
        st.button(
            "Discard these edits",
            key=f"{key}_discard",
            type="tertiary",
            help="This table's edits wait here until the fault is mended. Discard them to see the last good values.",
            on_click=desk.hold,
            args=(key, None, f"discard edits to {grid.title}"),
        )
    else:  # a change elsewhere has mended the fault
        st.rerun()


def _placed(
    problem: Problem, locate: Locate | None, rows: Rows, numbers: list[int], columns: Mapping[str, Any]
) -> tuple[Problem, bool]:
    """The problem named by its cell, and whether that cell is merely empty."""
    cell = locate(problem) if locate else None
    if cell is None or not 0 <= cell[0] < len(rows) or cell[1] not in columns:
        return problem, False
    (index, column), first = cell, next(iter(columns))
    named = (columns[first] or {}).get("disabled") and rows[index].get(first)
    place = f"{named or f'Row {numbers[index]}'}, {(columns[column] or {}).get('label') or column}"
    return Problem(place, problem.message), rows[index].get(column) is None


def _edited(grid: _Grid, edits: Mapping[str, Any]) -> Rows:
    changed = {int(index): cells for index, cells in edits.get("edited_rows", {}).items()}
    deleted = set(edits.get("deleted_rows", ()))
    kept = [row | dict(changed.get(index, {})) for index, row in enumerate(grid.base) if index not in deleted]
    return _plain_rows([*kept, *(dict.fromkeys(grid.columns) | dict(row) for row in edits.get("added_rows", ()))])


def _filled(rows: Rows) -> Rows:
    return [row for row in rows if any(value is not None and value is not False for value in row.values())]


def _plain_rows(rows: Rows) -> Rows:
    return [{name: _plain(value) for name, value in row.items() if name != "_index"} for row in rows]


def _plain(value: Any) -> Any:
    """A cell as JSON holds it, with None for every kind of empty."""
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        return None if math.isnan(value) else int(value) if value.is_integer() and abs(value) < 1e15 else value
    return value.isoformat() if isinstance(value, date) else None if value == "" else value


def _frame(rows: Rows, columns: Mapping[str, Any]) -> pd.DataFrame:
    series = {}
    for name, config in columns.items():
        values = [row.get(name) for row in rows]
        kind = ((config or {}).get("type_config") or {}).get("type")
        if kind == "date":
            values = [date.fromisoformat(value[:10]) if value else None for value in values]
        series[name] = pd.Series(values, dtype=_DTYPES.get(kind, "string") if kind else None)
    return pd.DataFrame(series)
