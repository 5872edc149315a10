"""The Scenarios page: save the working draft under a name, and compare what has been saved."""

import streamlit as st

from scheduler.store.scenarios import StoreError
from scheduler.ui.scenarios import saved
from scheduler.ui.scenarios.compare import comparison
from scheduler.ui.scenarios.issued import issued_plans
from scheduler.ui.session import current_desk
from scheduler.ui.widgets import show_problems

desk = current_desk()
try:
    entries = desk.store.scenarios()
except StoreError as error:
    show_problems(error.problems)
    st.stop()

left, right = st.columns([3, 7], gap="medium")
with left:
    st.subheader("Scenarios", anchor=False)
    saved.save_form(desk)
    saved.scenario_list(desk, entries)
    issued_plans(desk)
with right:
    if entries:
        comparison(desk, entries)
    else:
        st.info(
            "A scenario is a case and its schedule, kept under a name. Save one, change something on the Plan page, "
            "then come back to compare the two.",
            icon=":material/compare_arrows:",
        )
saved.questions(desk)
