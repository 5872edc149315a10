"""The Plan page: edit, solve and read."""

import streamlit as st

from scheduler.analysis.compare import compare_plans
from scheduler.ui.plan import headline, inputs
from scheduler.ui.plan.details import details, pins
from scheduler.ui.plan.no_schedule import no_schedule
from scheduler.ui.plan.timeline import timeline
from scheduler.ui.plan.toolbar import toolbar
from scheduler.ui.session import current_desk

desk = current_desk()
plan, baseline = desk.plan, desk.baseline if desk.changed else None
change = compare_plans(baseline, plan) if plan and baseline else None

toolbar(desk)
share = inputs.share_of_page(desk.case)
left, right = st.columns([share, 1 - share], gap="medium")
with right, st.container(gap="xsmall"):
    with st.container(key="headline", gap="xsmall"):
        if plan:
            headline.figures(desk, plan, change)
        headline.status(desk)
        if desk.best and not desk.best.plan and not desk.job:
            no_schedule(desk, desk.best)
    if plan:
        timeline(desk, plan, baseline)
    elif desk.case.pins and not desk.job:
        pins(desk)
with left, st.container(gap="xsmall"):
    inputs.stocks_table()
    inputs.last_runs_table()
    inputs.upliftments_table(desk.case)
if plan:
    details(desk, plan, change)
