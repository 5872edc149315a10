"""A new plant: the dialog that starts it, and the notice that stands until it is first solved."""

from datetime import date
from typing import Any

import streamlit as st

from scheduler.editing import structure
from scheduler.model import limits
from scheduler.model.errors import CaseError
from scheduler.ui.navigation import page
from scheduler.ui.session import Desk
from scheduler.ui.state.draft import Draft
from scheduler.ui.widgets import show_problems

START_DATES: dict[str, Any] = {"min_value": date(1901, 1, 1), "max_value": date(2150, 12, 31), "format": "YYYY-MM-DD"}
_STREAMS, _UNITS = ("Light oil", "Heavy oil"), ("Extraction", "Dewaxing")


@st.dialog("New plant", width="medium")
def new_plant(desk: Desk) -> None:
    with st.form("plant_new", border=False, enter_to_submit=False):
        name = st.text_input("Name", "My plant")
        left, right = st.columns(2)
        streams = left.text_area("Streams, one to a line", placeholder="\n".join(_STREAMS), height=160)
        units = right.text_area("Units in order of flow, one to a line", placeholder="\n".join(_UNITS), height=160)
        with st.container(horizontal=True):
            horizon = st.number_input("Horizon (days)", 1, limits.MAX_HORIZON, 30)
            start = st.date_input("Start date (optional)", None, **START_DATES)
            capacity = st.number_input("Typical tank (t)", 0, limits.MAX_QUANTITY, 10_000, step=1_000)
            rate = st.number_input("Typical feed (t a day)", 0, limits.MAX_QUANTITY, 1_000, step=100)
        st.caption(
            "Tanks start empty, yields at 100% and penalties at 10, and units may idle for nothing. "
            "Then put in your own figures, tab by tab. Undo brings back the present plant."
        )
        if st.form_submit_button("Create", type="primary"):
            names = structure.split_names(streams), structure.split_names(units)
            sizes: dict[str, Any] = {"horizon": horizon, "start_date": start, "capacity": capacity, "feed_rate": rate}
            try:
                case = structure.new_plant(name, names[0] or _STREAMS, names[1] or _UNITS, **sizes)
            except CaseError as error:
                show_problems(error.problems)
            else:
                desk.step(f"start {case.name}", Draft(case, case, building=True))
                st.switch_page(page("plant"))


def building_notice(desk: Desk) -> None:
    if desk.draft.building:
        with st.container(key="building", horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
            st.info("**This plant is new.** Put in your figures, tab by tab. It is not solved until you say so.")
            if st.button("Plan it", type="primary", icon=":material/play_arrow:"):
                desk.solve()
                st.switch_page(page("plan"))
