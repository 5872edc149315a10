"""An editable table on a page, and the outbox through which its edits come back. assets/grid.js draws it."""

from dataclasses import asdict
from typing import Any

import streamlit as st

from scheduler.grids.grid import Grid
from scheduler.grids.lines import Held, lines_of, shows_extras
from scheduler.grids.names import short_forms
from scheduler.ui.components import component
from scheduler.ui.session import current_desk
from scheduler.ui.state.desk import Desk
from scheduler.ui.state.edits import receive
from scheduler.ui.text import md

_OUTBOX = "outbox"
_SENTENCES_SHOWN = 12


def grid(key: str, *, rows_in_view: int = 12, wide: bool = False) -> None:
    """Draw one of the grids of `scheduler.grids.catalogue`, if the desk's draft has it. `wide` shows all columns."""
    desk = current_desk()
    with desk.lock:  # the rows and the clock must be of one moment
        draft, clock = desk.draft, desk.clock.counts
    if found := draft.grid(key):
        with st.container(key=key, gap="xsmall"):
            data = grid_data(found, draft.held.get(key), wide=wide)
            component("grid", f"grid_{key}", data | {"key": key, "clock": clock, "inView": rows_in_view})
            remarks(desk, key)


def grid_data(grid: Grid, held: Held | None, *, wide: bool = False) -> dict[str, Any]:
    wide = wide or shows_extras(grid, held)
    columns = [column for column in grid.columns if wide or not column.extra]
    lines, keys = lines_of(grid, held), [column.key for column in columns]
    return {
        "title": grid.title,
        "layout": grid.layout,
        "listed": grid.rows_are == "listed",
        "named": grid.named_rows,
        "start": grid.case.start_date and grid.case.start_date.isoformat(),
        "columns": [vars(column) | {"editable": column.editable} for column in columns],
        "short": short_forms(grid.case),
        "wide": wide,
        "locked": list(grid.locked),
        "rows": [[(line.stored or {}).get(key) for key in keys] for line in lines],
        "held": {
            row: {key: typed.text for key, typed in line.typed.items()} for row, line in enumerate(lines) if line.typed
        },
        "faults": [asdict(fault) for fault in held.faults] if held else [],
    }


def is_revealed(topic: str, *, needed: bool = False) -> bool:
    """Whether to show what most cases have no use for.

    Once a case has needed it, it stays for that case, so that a cell does not vanish as it is emptied.
    """
    state = st.session_state
    if needed:
        state[f"needed_{topic}"] = current_desk().case.name
    return f"asked_{topic}" in state or state.get(f"needed_{topic}") == current_desk().case.name


def reveal_button(topic: str, more: str, fewer: str, hint: str) -> None:
    def flip() -> None:
        if is_revealed(topic):
            for reason in ("asked", "needed"):
                st.session_state.pop(f"{reason}_{topic}", None)
        else:
            st.session_state[f"asked_{topic}"] = True

    label, icon = (fewer, "remove") if is_revealed(topic) else (more, "add")
    st.button(label, f"reveal_{topic}", hint, flip, type="tertiary", icon=f":material/{icon}:")


def take_edits(desk: Desk) -> None:
    """Apply what has been typed since the last run, before anything is drawn from the desk."""

    def take(state: Any) -> None:
        receive(desk, (state.get("post") or {}).get("edits", ()))

    clock = desk.clock.counts
    # A new session has no callbacks yet. It finds the edits in the result, and must run again to acknowledge them.
    take(component("outbox", _OUTBOX, {"clock": clock}, on_post_change=lambda: take(st.session_state[_OUTBOX])))
    if desk.clock.counts != clock:
        st.rerun()


def remarks(desk: Desk, key: str | None) -> None:
    """What the desk has to say about one grid's edits, or with None about the rest."""
    if found := [remark for remark in desk.remarks if remark.grid == key]:
        lines = [md(sentence) for remark in found for sentence in remark.sentences]
        if more := lines[_SENTENCES_SHOWN:]:
            lines[_SENTENCES_SHOWN:] = [f"There are {len(more)} more."]
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall", key=f"remarks_{key}"):
            (st.warning if any(remark.warning for remark in found) else st.info)("  \n".join(lines))
            st.button("OK", key=f"dismiss_{key}", on_click=desk.dismiss, args=(key,))
