"""The morning's three tables, and the verdict on them."""

from html import escape

import streamlit as st

from scheduler.analysis.morning import Morning
from scheduler.analysis.morning_words import doubts, morning_name
from scheduler.charts.labels import text_width
from scheduler.files.imports import Imported
from scheduler.grids.morning import tank_label
from scheduler.model.case import Case, dip_notices
from scheduler.ui.files.downloads import report_button
from scheduler.ui.files.uploads import load_table
from scheduler.ui.grid import grid
from scheduler.ui.navigation import link
from scheduler.ui.plan import verdict
from scheduler.ui.plan.inputs import notices
from scheduler.ui.session import Desk
from scheduler.ui.state import daily
from scheduler.ui.text import md
from scheduler.ui.widgets import history_buttons

_LOADED = "dips_loaded"


def heading(desk: Desk) -> None:
    morning = desk.draft.routine.morning
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        title = morning_name(desk.case.start_date, morning.number) if morning else "Today"
        st.html(f'<h1 class="case-name">{title} <small>{escape(desk.case.name)}</small></h1>', width="stretch")
        history_buttons(desk, "today_")
        report_button(desk)


def share_of_page(case: Case) -> float:
    """The width at which a laptop's screen shows the names of the tanks, as far as the other tables can spare it."""
    names = [tank_label(case, stream, level) for stream in case.streams for level in range(len(stream.tanks))]
    return min(0.52, max(0.34, (max(map(text_width, names)) + 290) / 1320))


def dips(desk: Desk, morning: Morning) -> None:
    case = desk.case
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**Dips** :gray[in {'tonnes' if case.quantity_unit == 't' else md(case.quantity_unit)}]")
        if st.button("Load a file", type="tertiary", icon=":material/upload:"):
            _load_dips(desk)
    grid("today_dips", rows_in_view=15)
    for doubt in doubts(case, morning):
        st.markdown(f":orange[:material/warning:] {md(doubt)}")
    notices(dip_notices(case))
    st.caption("A tank with no dip keeps to the plan, allowing for what ran and what was lifted.")


@st.dialog("Load the dips", width="large")
def _load_dips(desk: Desk) -> None:
    def take(table: Imported) -> None:
        daily.take_table(desk, table)
        st.session_state[_LOADED] = True

    if st.session_state.pop(_LOADED, False):
        st.rerun()  # which closes the dialog
    load_table(desk.case, "stocks", "dips", take)


def runs_and_cargoes(morning: Morning) -> None:
    st.markdown("**What ran** :gray[correct any day that went otherwise]")
    grid("today_ran")
    if morning.due:
        st.markdown("**Upliftments that were due** :gray[marked as planned]")
        grid("today_cargoes", rows_in_view=6)


def conclusion(desk: Desk) -> None:
    morning = desk.draft.routine.morning
    if morning and not desk.draft.morning:
        st.caption("The plant's streams, units or routes have changed, so this morning can no longer be corrected.")
    with st.container(key="status", gap="xsmall"):
        verdict.standing(desk)
        offered = verdict.offer(desk)
        if desk.best and not desk.best.plan and not desk.job:
            link("plan", "No repair was found. The Plan page says what is in the way.")
        elif desk.best is None and desk.draft.issued and not desk.job:
            st.button("Look for a repair", on_click=desk.solve)
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            if morning and not morning.filed and not offered:
                refusal = daily.MEND_FIRST if desk.draft.waiting else None
                finish = daily.finish_morning
                st.button(
                    "Finish the morning", "finish", refusal, finish, (desk,), type="primary", disabled=bool(refusal)
                )
            verdict.margin(desk)
