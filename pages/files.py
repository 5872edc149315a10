"""The Files page: spreadsheets and case files in, workbooks and reports out."""

import streamlit as st

from scheduler.ui.files import downloads, uploads
from scheduler.ui.session import current_desk

desk = current_desk()
left, right = st.columns([1, 1] if uploads.in_hand() else [3, 2], gap="large")
beside = right.container(key="files_beside")
with left:
    st.subheader("Bring in", anchor=False)
    uploads.confirmation(desk)
    uploads.upload(desk, beside)
with right:
    st.subheader("Take out", anchor=False)
    downloads.plan_downloads(desk)
    downloads.case_downloads(desk.case)
