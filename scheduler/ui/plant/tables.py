"""The Plant page's tabs of tables."""

from typing import Any

import streamlit as st

from scheduler.charts.labels import text_width
from scheduler.editing import tables
from scheduler.model.case import Case
from scheduler.ui.editor import ROW_HEIGHT, case_table
from scheduler.ui.navigation import link
from scheduler.ui.plan import inputs
from scheduler.ui.text import md

_RATES = {
    "feed_rate": ("Feed rate", "t a day"),
    "yield_percent": ("Yield", "% of feed"),
    "min_run": ("Minimum run", "days"),
}
_MOST_ROWS = 15
_GRID_FONT = 12


def streams(case: Case) -> None:
    columns = {
        "name": st.column_config.TextColumn("Stream"),
        "arrival_rate": _number("Feed arriving (t a day)", "The usual rate. Give days that differ under Calendar."),
        "spill_penalty": _number("Spill penalty (per t)", "For feed that arrives at a full tank"),
        "shortfall_penalty": _number("Shortfall penalty (per t)", "For what an upliftment cannot take"),
        "holding_cost": _number("Holding cost (per t a day)", "On finished stock above the heel"),
    }
    _show("plant_streams", "Streams", tables.streams_table(), columns, len(case.streams))


def units(case: Case) -> None:
    columns = {
        "name": st.column_config.TextColumn("Unit, in order of flow"),
        "changeover_cost": _number(
            "Changeover cost (empty: by pair)", "A number here replaces the matrix under Changeovers"
        ),
        "changeover_hours": _number("Hours lost to a changeover", "That day's feed and output shrink to match"),
        "idle_cost": _number("Idle cost a day (empty: never idles)", "Enter 0 for a unit that may idle for nothing"),
    }
    _show("plant_units", "Units", tables.units_table(), columns, len(case.units))


def rates(case: Case) -> None:
    columns = {"stream": _side("Stream")} | {str(j): _number(name) for j, name in enumerate(case.unit_names)}
    side = max(text_width(name, _GRID_FONT) for name in ("Stream", *case.stream_names)) + 20
    width = max(420, round(side + sum(max(70, text_width(name, _GRID_FONT) + 44) for name in case.unit_names)))
    with st.container(horizontal=True):  # as many side by side as the window has room for
        for field, (title, measure) in _RATES.items():
            with st.container(width=width, gap="xsmall"):
                st.markdown(f"**{title}** :gray[{measure}]")
                _show(f"plant_{field}", title, tables.rates_table(case, field), columns, len(case.streams))
    st.caption("Paste a block from a spreadsheet, or drag a cell's corner to copy it down.")


def tanks(case: Case) -> None:
    names = ["Feed", *(f"After {name}" for name in case.unit_names[:-1]), "Finished"]
    columns = {"what": _side("Tonnes")} | {str(j): _number(name, f"Level {j}") for j, name in enumerate(names)}
    _show("plant_tanks", "Tanks", tables.tanks_table(case), columns, len(tables.TANK_FIELDS) * len(case.streams))
    st.caption("The heel is the stock that cannot be drawn.")


def changeovers(case: Case) -> None:
    if len(case.streams) == 1:
        st.caption("With one stream there are no changeovers.")
        return
    name = st.segmented_control(
        "Unit",
        case.unit_names,
        default=case.unit_names[0],
        required=True,
        format_func=md,
        key="plant_changeover_unit",
        label_visibility="collapsed",
    )
    unit = case.unit_names.index(name) if name in case.unit_names else 0
    columns = {"from": _side("From")} | {str(i): _number(f"To {name}") for i, name in enumerate(case.stream_names)}
    title = f"Changeovers of {case.unit_names[unit]}"
    _show(f"plant_changeovers_{unit}", title, tables.changeovers_table(case, unit), columns, len(case.streams))
    st.caption("The cost of each changeover on this unit. For one cost for all pairs, or the hours lost, see Units.")


def calendar(case: Case) -> None:
    def day(end: str) -> Any:
        if case.start_date:
            return st.column_config.DateColumn(f"{end} date", format="ddd D MMM YYYY")
        return _number(f"{end} day")

    span = {"from": day("First"), "to": day("Last")}
    left, right = st.columns([4, 5])
    with left, st.container(gap="xsmall"):
        st.markdown("**Shutdowns** :gray[days on which a unit cannot run]")
        columns = {"unit": st.column_config.SelectboxColumn("Unit", options=case.unit_names)} | span
        _show("plant_shutdowns", "Shutdowns", tables.spans_table("shutdowns"), columns)
        link("plan", "To fix what a unit runs on some days, pin it on the Plan page")
    with right, st.container(gap="xsmall"):
        st.markdown("**Arrivals** :gray[days on which feed does not come at its usual rate]")
        columns = {"stream": inputs.stream_column(list(case.stream_names))} | span | {"rate": _number("Rate (t a day)")}
        _show("plant_arrivals", "Arrivals", tables.spans_table("arrivals"), columns)
        for notice in case.notices():
            st.caption(md(notice))


def opening(case: Case) -> None:
    """The Plan page's own tables, so that a new plant can be finished in one place."""
    left, right = st.columns(2)
    with left, st.container(gap="xsmall"):
        inputs.upliftments_table(case)
    with right, st.container(gap="xsmall"):
        inputs.last_runs_table(case)


def _show(key: str, title: str, table: tables.Table, columns: dict[str, Any], rows: int | None = None) -> None:
    """A table of so many `rows`, or with None one to which rows can be added."""
    size: dict[str, Any] = {"height": 38 + ROW_HEIGHT * min(rows, _MOST_ROWS)} if rows and rows > 10 else {}
    case_table(
        key,
        table.read,
        table.write,
        columns,
        label=f"edit {title[0].lower()}{title[1:]}",
        title=title,
        dynamic=rows is None,
        locate=table.locate,
        **size,
    )


def _number(label: str, hint: str | None = None) -> Any:
    """Headings always stand at the left, so figures at the right of a wide column would seem to belong to the next."""
    return st.column_config.NumberColumn(label, help=hint, format="%,.10g", alignment="left")


def _side(label: str) -> Any:
    return st.column_config.TextColumn(label, disabled=True, pinned=True)
