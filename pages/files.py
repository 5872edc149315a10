"""The Files page: spreadsheets and case files in, workbooks and reports out."""

import streamlit as st

from scheduler.ui.files import downloads, uploads
from scheduler.ui.session import current_desk

desk = current_desk()
left, right = st.columns([3, 2], gap="large")
with left:
    st.subheader("Bring in", anchor=False)
    uploads.confirmation(desk)
    uploads.upload(desk)
with right:
    st.subheader("Take out", anchor=False)
    downloads.plan_downloads(desk)
    downloads.case_downloads(desk.case)
