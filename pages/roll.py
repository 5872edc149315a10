"""The Roll forward page: start a later plan from where this one leaves the plant."""

import streamlit as st

from scheduler.ui import roll
from scheduler.ui.session import current_desk, require_plan

desk = current_desk()
st.subheader("Roll forward", anchor=False)
if roll.just_rolled(desk):
    roll.enter_dips(desk)
else:
    roll.choose_days(desk, require_plan())
