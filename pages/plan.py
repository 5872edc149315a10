"""The Plan page: edit, solve and read."""

import streamlit as st

from scheduler.ui.desk import current_desk
from scheduler.ui.progress import solve_progress

desk = current_desk()
st.text(desk.case.name)
solve_progress(desk)
