"""Where each issued plan on the server has got to, so that a colleague or another browser can carry on with it."""

import streamlit as st

from scheduler.model.errors import CaseError
from scheduler.ui.navigation import page
from scheduler.ui.session import Desk, clock_text
from scheduler.ui.state import daily
from scheduler.ui.text import md
from scheduler.ui.today.record import entry_day, entry_kind
from scheduler.ui.widgets import show_problems

_SHOWN = 8


def issued_plans(desk: Desk) -> None:
    try:
        entries = [entry for entry in desk.store.journal.ends(_SHOWN) if entry.id != desk.draft.routine.journal]
        if not entries:
            return
        with st.expander("Carry on from another issued plan"):
            for entry in entries:
                facts = f"{entry_kind(entry)} for {entry_day(entry)} · filed {clock_text(entry.saved_at)}"
                with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                    st.markdown(f"**{md(entry.name)}**  \n:small[:gray[{md(facts)}]]", width="stretch")
                    if st.button("Carry on", f"carry_on_{entry.id}", type="tertiary"):
                        daily.take_up(desk, entry)
                        st.switch_page(page("today"))
    except CaseError as error:
        show_problems(error.problems)
