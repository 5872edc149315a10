"""The paper's methods page: each method on the present case, and the paper's 25 cases beside its Table 6."""

import streamlit as st

from scheduler.analysis.paper_table.table6 import CITATION
from scheduler.ui.methods.paper_cases import table_6
from scheduler.ui.methods.this_case import side_by_side
from scheduler.ui.session import current_desk
from scheduler.ui.text import md

desk = current_desk()
st.subheader("The paper's methods", anchor=False)
st.caption(f"Blockout grew from: {md(CITATION)}.")
this_case, paper_cases = st.tabs(["This case, method by method", "The paper's 25 cases"])
with this_case:
    side_by_side(desk)
with paper_cases:
    table_6(desk)
