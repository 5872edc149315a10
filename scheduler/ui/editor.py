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
    columns: Mapping[str, Any]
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
    locate: Locate | None = None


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
            note = f"The faulty edits to {md(lost)} no longer fit that table, which has since changed."
            st.toast(f"{note} Undoing that change brings them back.", duration="long")
    title, shape = title or key.replace("_", " "), repr((columns, dynamic, options))
    if grid and (grid.shape != shape or (redraw and not typed and _filled(grid.shown) != source)):
        grid = None
    if not (grid and grid.widget in st.session_state and _in_step(grid, source, typed)):
        rows = typed.rows if typed else source
        widget = f"{key}:{secrets.token_hex(4)}"
        grid = _Grid(widget, shape, columns, rows, rows, source, typed is not None, title, label, read, write)
        grids[key] = grid
    grid.read, grid.write, grid.locate = read, write, locate
    looks: dict[str, Any] = {"hide_index": True, "row_height": ROW_HEIGHT, "placeholder": "", **options}
    with st.container(key=key, gap="xsmall"):
        st.data_editor(
            _frame(grid.base, columns),
            key=grid.widget,
            column_config=dict(columns),
            num_rows="dynamic" if dynamic else "fixed",
            **looks,
        )
        if typed:
            _show_faults(desk, key, grid)


def take_edits(desk: Desk) -> None:
    """Apply what has been typed since the last run, before anything is drawn from the desk."""
    for key, grid in list(st.session_state.get(_TABLES, {}).items()):
        _take_edits(desk, key, grid)


def _in_step(grid: _Grid, source: Rows, typed: Typed | None) -> bool:
    return grid.source == source and (typed.rows == grid.shown if typed else not grid.held)


def _take_edits(desk: Desk, key: str, grid: _Grid) -> bool:
    edits = st.session_state.get(grid.widget)
    with desk.lock:
        rows = _edited(grid, edits) if edits else grid.shown
        if rows == grid.shown:
            return False
        if _read_again(desk, grid) != grid.source:  # such as another case, opened as the cell was left
            grid.shape = ""
            return False
        changed = grid.held or _filled(rows) != _filled(grid.shown)
        if changed:
            try:
                _apply(desk, key, grid, rows)
            except CaseError:
                grid.held = True
                desk.hold(key, Typed(grid.title, rows, grid.source), grid.label)
        grid.shown = rows  # last, so that a run which Streamlit cuts short leaves the edit to the next
        return changed


def _apply(desk: Desk, key: str, grid: _Grid, rows: Rows) -> None:
    written = grid.write(desk.case, copy.deepcopy(_filled(rows)))
    case, schedule = written if isinstance(written, tuple) else (written, None)
    desk.apply(case, grid.label, schedule, table=key)
    grid.held = False
    if (source := _read_again(desk, grid)) is None:
        grid.shape = ""
    else:
        grid.source = source


def _read_again(desk: Desk, grid: _Grid) -> Rows | None:
    try:
        return _plain_rows(grid.read(desk.case))
    except (LookupError, ValueError):  # `read` was made for names that the case no longer has
        return None


def first_fault(desk: Desk, key: str) -> Problem | None:
    """What keeps a table's typed rows out of the case, unless it is only that a row is not yet complete."""
    grid: _Grid | None = st.session_state.get(_TABLES, {}).get(key)
    if grid and grid.held and _read_again(desk, grid) == grid.source:
        try:
            grid.write(desk.case, copy.deepcopy(_filled(grid.shown)))
        except CaseError as error:
            return next((problem for problem, empty in _faults(grid, error) if not empty), None)
    return None


def _show_faults(desk: Desk, key: str, grid: _Grid) -> None:
    try:
        _apply(desk, key, grid, grid.shown)
    except CaseError as error:
        faults = _faults(grid, error)
        if all(empty for _, empty in faults):
            cells = "; ".join(dict.fromkeys(problem.place for problem, _ in faults))
            st.info(f"Still to fill in: {md(cells)}.", icon=":material/edit:")
        else:
            show_problems([problem for problem, _ in faults])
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


def _faults(grid: _Grid, error: CaseError) -> list[tuple[Problem, bool]]:
    """Each problem named by its cell, with whether that cell is merely empty."""
    rows = [(number, row) for number, row in enumerate(grid.shown, 1) if _filled([row])]
    configs = {name: config or {} for name, config in grid.columns.items()}
    first = next(iter(configs))

    def placed(problem: Problem) -> tuple[Problem, bool]:
        cell = grid.locate(problem) if grid.locate else None
        if cell is None or not 0 <= cell[0] < len(rows) or cell[1] not in configs:
            return problem, False
        (number, row), column = rows[cell[0]], cell[1]
        name = (configs[first].get("disabled") and row.get(first)) or f"Row {number}"
        return Problem(f"{name}, {configs[column].get('label') or column}", problem.message), row.get(column) is None

    return [placed(problem) for problem in error.problems]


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
