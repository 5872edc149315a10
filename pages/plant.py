"""The Plant page: create and edit the plant, and see its tanks on any day."""

import streamlit as st

from scheduler.ui.new_plant import building_notice
from scheduler.ui.plant import forms, site, tables
from scheduler.ui.plant.flow import flow
from scheduler.ui.session import current_desk

TABS = {
    "Streams": tables.streams,
    "Units": tables.units,
    "Routes": site.routes,
    "Rates and yields": tables.rates,
    "Tanks": tables.tanks,
    "Changeovers": tables.changeovers,
    "Calendar": tables.calendar,
    "Upliftments and last runs": tables.opening,
    "Targets": site.targets,
    "Agreed plan": site.agreed,
}
SITE_TABS = ("Routes", "Targets", "Agreed plan")
BUTTONS = {"Streams": forms.stream_buttons, "Units": forms.unit_buttons}

desk = current_desk()
forms.settings(desk)
with st.container(key="plant_notice"):
    building_notice(desk)
titles = [title for title in TABS if title not in SITE_TABS or site.shows_site()]
# Only the open tab is drawn, so that the others add nothing to the wait after an edit.
for tab, title in zip(st.tabs(titles, key="plant_tabs", on_change="rerun"), titles, strict=True):
    if tab.open:
        with tab, st.container(gap="xsmall"):
            TABS[title](desk.case)
            if title in BUTTONS:
                BUTTONS[title](desk)
with st.container(border=True, gap=None):
    flow(desk)
