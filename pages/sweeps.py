"""The Sweeps page: cost against one input or two, or against a working margin, and the changeover trade-off."""

import streamlit as st

from scheduler.ui import sweeps
from scheduler.ui.session import current_desk

desk = current_desk()
left, right = st.columns([3, 8], gap="medium")
with left:
    st.subheader("Sweeps", anchor=False)
    st.session_state.setdefault("sweep_mode", sweeps.latest_mode(desk))
    mode = st.segmented_control(
        "Kind of sweep",
        list(sweeps.MODES),
        format_func=sweeps.MODES.__getitem__,
        required=True,
        key="sweep_mode",
        label_visibility="collapsed",
        persist_state="session",
    )
    mode = mode or "curve"
    sweeps.controls(desk, mode)
with right, st.container(gap="xsmall"):
    sweeps.results(desk, mode)
