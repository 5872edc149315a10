"""The flow diagram with its choice of day."""

import streamlit as st

from scheduler.charts.flow import flow_scene
from scheduler.model.words import money, when_text
from scheduler.ui.navigation import link
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.text import md
from scheduler.ui.widgets import chart


@st.fragment
def flow(desk: Desk) -> None:
    case, plan = desk.case, desk.current
    state = st.session_state
    # A slider starts afresh when its range changes or its page is left, so the day is kept beside it.
    chosen = state["plant_last_day"] = min(state.get("plant_day", state.get("plant_last_day", 0)), case.horizon)
    day = chosen if plan else 0
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.markdown(f"**Tanks at the {f'close of {when_text(case, day)}' if day else 'opening'}**", width=290)
        st.select_slider(
            "Day",
            range(case.horizon + 1),
            chosen,
            lambda day: when_text(case, day, year=case.horizon > 300) if day else "Opening",
            key="plant_day",
            label_visibility="collapsed",
            disabled=not plan,
        )
        if plan:
            link("plan", f"See the plan, which costs {md(money(case, plan.cost.total))}")
        elif desk.job:
            st.caption("Later days come with the plan.", width="content")
        elif desk.best:
            link("plan", "No schedule was found: see why")
        elif st.button("Solve to see later days"):
            desk.solve()
            st.rerun()
    if waiting := desk.draft.waiting:
        st.markdown(f":orange[:material/warning:] The marked cells of {md(waiting)} count once mended.")
    chart(flow_scene(case, plan, day, dark=is_dark()), "plant_flow")
