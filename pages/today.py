"""The Today page: enter the morning's facts, and see what they do to the issued plan."""

import streamlit as st

from scheduler.ui.session import current_desk
from scheduler.ui.today import entries
from scheduler.ui.today.record import record
from scheduler.ui.today.start import next_morning

desk = current_desk()
morning = desk.draft.morning

entries.heading(desk)
with st.container(key="today_start"):  # it keeps its place when empty, so that the tables below are not rebuilt
    next_morning(desk)
if morning:
    share = entries.share_of_page(desk.case)
    left, right = st.columns([share, 1 - share], gap="medium")
    with left, st.container(gap="xsmall"):
        entries.dips(desk, morning)
    with right, st.container(gap="xsmall"):
        entries.runs_and_cargoes(morning)
        entries.conclusion(desk)
else:
    entries.conclusion(desk)
record(desk)
