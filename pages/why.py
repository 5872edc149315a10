"""The Why page: the reason for each loss, and what would help most."""

import streamlit as st

from scheduler.charts.timeline import timeline_scene
from scheduler.model.words import by_kind
from scheduler.ui import why
from scheduler.ui.analyses import cost_text
from scheduler.ui.navigation import page
from scheduler.ui.session import current_desk, is_dark, require_plan
from scheduler.ui.text import md
from scheduler.ui.widgets import chart

desk = current_desk()
with st.container(key="why_notice"):
    why.applied_notice(desk)
plan = require_plan()
if not plan.valid:
    st.warning(f"Only a valid plan can be explained. {md(plan.broken_rules[0].message)}", icon=":material/warning:")
    st.page_link(page("plan"), label="Mend it on the Plan page")
    st.stop()

parts = f" &ensp; :gray[:small[{by_kind(plan.cost)}]]" if plan.cost.total else ""
st.subheader(f"Why this plan costs {cost_text(plan.case, plan.cost.total)}{parts}", anchor=False)
chart(timeline_scene(plan, dark=is_dark(), streams=(), width=1250), "why_gantt")

left, right = st.columns(2, gap="medium")
with left, st.container(gap="xsmall", key="reasons"):
    why.reasons(desk, plan)
with right, st.container(gap="xsmall", key="advice"):
    st.markdown("#### What would help most", anchors=False)
    why.advice(desk, plan)
why.preview(desk)
