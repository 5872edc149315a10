"""The three tables that a planner edits every day."""

import streamlit as st

from scheduler.charts.labels import text_width
from scheduler.model.case import Case
from scheduler.ui.grid import grid
from scheduler.ui.text import md

TABLES = ("stocks", "upliftments", "last_runs")


def share_of_page(case: Case) -> float:
    """The width at which a laptop's screen shows every level's stock, as far as the chart can spare it."""
    names = min(130, 24 + max(map(text_width, ["Stream", *case.stream_names])))
    return min(0.44, max(0.32, (names + 84 * (len(case.units) + 1) + 20) / 1320))


def stocks_table() -> None:
    st.markdown("**Opening stocks** :gray[in tonnes]")
    grid("stocks")


def upliftments_table(case: Case) -> None:
    st.markdown("**Upliftments**")
    grid("upliftments", rows_in_view=8)
    for notice in case.notices():
        st.caption(md(notice))


def last_runs_table() -> None:
    st.markdown("**Last runs** :gray[what each unit is on now]")
    grid("last_runs")
