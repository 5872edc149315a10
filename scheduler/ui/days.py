"""The one way for a planner to pick a day."""

from functools import partial

import streamlit as st

from scheduler.model.case import Case
from scheduler.model.words import when_text


def day_input(case: Case, label: str, value: int, key: str, *, first: int = 1, last: int | None = None) -> int:
    """Pick a day from `first` to `last`, by default the horizon: by its date in a dated case, and by number otherwise.

    It starts at the day nearest to `value`. Either way it returns the day's number, and keeps that under `key`.
    """
    last = max(first, case.horizon if last is None else last)
    value = min(max(value, first), last)
    if case.start_date is None:
        return st.number_input(label, first, last, value, key=key)
    # Streamlit's own date input writes the month as a number, which half of the world reads as the day.
    days, text = range(first, last + 1), partial(when_text, case, year=True)
    return st.selectbox(label, days, value - first, text, key=key, filter_mode="contains")
