"""The three tables that a planner edits every day."""

from collections.abc import Iterable

import streamlit as st

from scheduler.charts.labels import block_width, halved, text_width
from scheduler.grids.lines import shows_extras
from scheduler.model.case import Case, dip_notices, late_notices, routes
from scheduler.ui.grid import grid, is_revealed, reveal_button
from scheduler.ui.session import current_desk
from scheduler.ui.text import md

TABLES = ("stocks", "upliftments", "last_runs")
_WIDEST = 0.44


def share_of_page(case: Case) -> float:
    """The width at which a laptop's screen shows every column, as far as the chart can spare it."""
    if is_revealed("upliftments", needed=_waits_or_names()):
        return _WIDEST
    names = min(130, 24 + max(map(text_width, ["Stream", *case.stream_names])))
    names = max(names, *(min(230, 24 + block_width(halved(name))) for name in case.stream_names))  # as grid_names.js
    figures = max(84 * len(routes(case).stages), 250)  # the stocks, or an upliftment's date and quantity
    return min(_WIDEST, max(0.32, (names + figures + 20) / 1320))


def stocks_table() -> None:
    case = current_desk().case
    st.markdown(f"**Opening stocks** :gray[in {'tonnes' if case.quantity_unit == 't' else md(case.quantity_unit)}]")
    grid("stocks")
    notices(dip_notices(case))


def upliftments_table(case: Case) -> None:
    needed = _waits_or_names()
    wide = is_revealed("upliftments", needed=needed)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="upliftments_heading"):
        st.markdown("**Upliftments**")
        if not needed:
            reveal_button("upliftments", "More columns", "Fewer columns", "The last day that each waits, and its name")
    grid("upliftments", rows_in_view=8, wide=wide)
    notices(late_notices(case))


def last_runs_table() -> None:
    st.markdown("**Last runs** :gray[what each unit is on now]")
    grid("last_runs")


def notices(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        st.caption(md(sentence))


def _waits_or_names() -> bool:
    draft = current_desk().draft
    table = draft.grid("upliftments")
    return table is not None and shows_extras(table, draft.held.get("upliftments"))
