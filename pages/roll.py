"""The address /roll leads to Today."""

import streamlit as st

from scheduler.ui.navigation import page

st.switch_page(page("today"))
