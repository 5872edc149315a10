"""The three tables that a planner edits every day."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from scheduler.charts.labels import level_text, text_width
from scheduler.model.case import Case
from scheduler.ui.editor import case_table
from scheduler.ui.plan import rows
from scheduler.ui.text import md

TABLES = ("stocks", "upliftments", "last_runs")


def tonnes_column(label: str, **options: Any) -> Any:
    return st.column_config.NumberColumn(label, format="localized", **options)


def stream_column(names: list[str], label: str = "Stream") -> Any:
    return st.column_config.SelectboxColumn(label, options=names, width=_width(names))


def _width(names: Sequence[str]) -> int | None:
    """A long name must not push the figures out of sight."""
    return 120 if any(text_width(name) > 100 for name in names) else None


def _level_headings(case: Case) -> list[str]:
    between = [f"After {name}" for name in case.unit_names[:-1]]
    if len(between) > 2 or any(text_width(heading) > 60 for heading in between):
        between = [f"Level {level}" for level in range(1, len(case.units))]
    return ["Feed", *between, "Finished"]


def share_of_page(case: Case) -> float:
    """The width at which a laptop's screen shows every level's stock, as far as the chart can spare it."""
    names = min(120, 24 + max(map(text_width, ["Stream", *case.stream_names])))
    return min(0.44, max(0.32, (names + 84 * (len(case.units) + 1) + 20) / 1320))


def stocks_table(case: Case) -> None:
    st.markdown("**Opening stocks** :gray[in tonnes]")
    names = _level_headings(case)
    columns = {
        "stream": st.column_config.TextColumn("Stream", disabled=True, pinned=True, width=_width(case.stream_names))
    } | {f"level {level}": tonnes_column(name, help=md(level_text(case, level))) for level, name in enumerate(names)}
    case_table(
        "stocks",
        rows.stock_rows,
        rows.with_stocks,
        columns,
        label="edit a stock",
        title="Opening stocks",
        locate=rows.stock_cell,
        height="content",
    )


def upliftments_table(case: Case) -> None:
    st.markdown("**Upliftments** :gray[click the last row to add one]")
    day = st.column_config.NumberColumn("Day", alignment="left")
    columns = {
        "day": st.column_config.DateColumn("Date", format="ddd D MMM YYYY") if case.start_date else day,
        "stream": stream_column(list(case.stream_names)),
        "quantity": tonnes_column("Quantity (t)"),
    }
    case_table(
        "upliftments",
        rows.upliftment_rows,
        rows.with_upliftments,
        columns,
        label="edit an upliftment",
        title="Upliftments",
        dynamic=True,
        locate=rows.listed_cell,
    )
    for notice in case.notices():
        st.caption(md(notice))


def last_runs_table(case: Case) -> None:
    st.markdown("**Last runs** :gray[what each unit is on now]")
    columns = {
        "unit": st.column_config.TextColumn("Unit", disabled=True, width=_width(case.unit_names)),
        "stream": stream_column(list(case.stream_names)),
        "days": st.column_config.NumberColumn("Days run"),
    }
    case_table(
        "last_runs",
        rows.last_run_rows,
        rows.with_last_runs,
        columns,
        label="edit a last run",
        title="Last runs",
        locate=rows.last_run_cell,
        redraw=True,
    )
