"""The Plant page's tabs of tables."""

import streamlit as st

from scheduler.charts.labels import text_width
from scheduler.grids.catalogue import BY_STREAM, CALENDAR
from scheduler.model.case import Case, dip_notices, late_notices, routes
from scheduler.model.words import measure, when_text
from scheduler.ui.grid import grid
from scheduler.ui.navigation import link
from scheduler.ui.plan import inputs
from scheduler.ui.plant.site import shows_site
from scheduler.ui.text import md
from scheduler.ui.widgets import unit_choice


def streams(_: Case) -> None:
    grid("plant_streams", wide=shows_site())


def units(_: Case) -> None:
    grid("plant_units", wide=shows_site())


def rates(case: Case) -> None:
    side = min(200, max(text_width(name) for name in ("Stream", *case.stream_names)) + 30)
    width = max(420, round(side + sum(min(max(70, text_width(name) + 30), 110) for name in case.unit_names)))
    with st.container(horizontal=True):  # as many side by side as the window has room for
        for key, field in BY_STREAM.items():
            with st.container(width=width, gap="xsmall"):
                st.markdown(f"**{field.label}** :gray[{md(measure(case, field))}]")
                grid(key)
    st.caption("Paste a block from a spreadsheet, or select cells and press Ctrl+D to copy the first row down.")


def tanks(case: Case) -> None:
    grid("plant_tanks", rows_in_view=15)
    st.caption(f"The stock is that at the start of {when_text(case, 1)}. The heel is the part that cannot be drawn.")
    inputs.notices(dip_notices(case))


def changeovers(case: Case) -> None:
    if len(case.streams) == 1:
        st.caption("With one stream there are no changeovers.")
        return
    unit = unit_choice(case, "plant_changeover_unit")
    if len(runs := routes(case).streams_of(case.unit_names[unit])) == 1:
        st.caption(f"This unit runs only {md(runs[0])}, so it has no changeovers.")
        return
    grid(f"plant_changeovers_{unit}")
    cost = f"The cost, in {md(case.currency)}," if case.currency else "The cost"
    st.caption(f"{cost} of each changeover on this unit. For one cost for all pairs, or the hours lost, see Units.")


def calendar(case: Case) -> None:
    with st.container(horizontal=True):
        for key, table in CALENDAR.items():
            if table.since == 1 or shows_site():
                with st.container(width=620, gap="xsmall"):
                    st.markdown(f"**{table.label}s** :gray[days on which {table.hint}]")
                    grid(key)
    if shows_site():
        st.caption("A unit with a slowdown needs a turndown, which you give under Units.")
    link("plan", "To fix what a unit runs on some days, pin it on the Plan page")
    inputs.notices(late_notices(case))


def opening(case: Case) -> None:
    """The Plan page's own tables, so that a new plant can be finished in one place."""
    left, right = st.columns(2)
    with left, st.container(gap="xsmall"):
        inputs.upliftments_table(case)
    with right, st.container(gap="xsmall"):
        inputs.last_runs_table()
