"""Saving, opening, renaming, duplicating and deleting scenarios."""

from functools import partial

import streamlit as st

from scheduler.model.errors import CaseError, show
from scheduler.model.schedule import Schedule
from scheduler.model.words import amount
from scheduler.store.database import decoding
from scheduler.store.scenarios import NameTaken, Quality, ScenarioEntry
from scheduler.ui.navigation import page
from scheduler.ui.session import Desk, clock_text
from scheduler.ui.state.draft import Draft
from scheduler.ui.state.stored import decode_draft, encode_draft
from scheduler.ui.text import md
from scheduler.ui.widgets import close_after, show_problems

QUALITIES: dict[Quality, str] = {
    "optimal": "proved optimal",
    "feasible": "not proved optimal",
    "broken": "breaks rules",
    "unsolved": "no schedule",
}
_PER_PAGE = 6
_FAULT, _CLASH, _QUESTION = "scenario_fault", "scenario_clash", "scenario_question"


def current_schedule(desk: Desk) -> tuple[Schedule | None, bool]:
    """The schedule for the present inputs, if there is one, and whether it is proved optimal."""
    plan, best = desk.current, desk.best
    if plan is None:
        return None, False
    return plan.schedule, bool(plan.valid and best and best.cost and best.proved and best.cost.total >= plan.cost.total)


def save_form(desk: Desk) -> None:
    with st.form("scenario_save", border=False), st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.text_input("Save the working draft as", key="scenario_name", placeholder=desk.case.name)
        st.form_submit_button("Save", type="primary", on_click=_save, args=(desk,))
    if current_schedule(desk)[0] is None:
        st.caption("The present inputs have no schedule yet, so they would be saved alone.")
    if problems := st.session_state.pop(_FAULT, None):
        show_problems(problems)
    if clash := st.session_state.get(_CLASH):
        st.warning(f"A scenario is already called “{md(clash.name)}”. Replace it, or choose another name.")
        with st.container(horizontal=True):
            st.button("Replace it", on_click=_replace, args=(desk, clash))
            st.button("Cancel", type="tertiary", on_click=st.session_state.pop, args=(_CLASH, None))


def scenario_list(desk: Desk, entries: list[ScenarioEntry]) -> None:
    if len(entries) > _PER_PAGE:
        wanted = st.text_input("Find", placeholder="Find a scenario", label_visibility="collapsed", key="scenario_find")
        entries = [entry for entry in entries if wanted.strip().casefold() in entry.name.casefold()]
        if not entries:
            st.caption("No scenario has that in its name.")
    rows, pages = st.container(gap="xsmall"), -(-len(entries) // _PER_PAGE)
    first = (st.pagination(pages, max_visible_pages=5) - 1) * _PER_PAGE if pages > 1 else 0
    with rows:
        for entry in entries[first : first + _PER_PAGE]:
            _row(desk, entry)


def _row(desk: Desk, entry: ScenarioEntry) -> None:
    cost = "" if entry.cost is None else f"{amount(entry.cost)}, "
    facts = f"{cost}{QUALITIES[entry.quality]} · {clock_text(entry.saved_at)}"
    with st.container(border=True, gap="xxsmall", key=f"scenario_{entry.id}"):
        st.markdown(f"**{md(entry.name)}**  \n:small[:gray[{md(facts)}]]")
        with st.container(horizontal=True, gap="small"):
            if st.button("Open", key=f"open_{entry.id}", type="tertiary", icon=":material/folder_open:"):
                _open(desk, entry)
            # Each action carries the entry as this page showed it, so that a change in another tab is noticed.
            for label, icon, action in (
                ("Rename", "edit", partial(_ask, "rename", entry)),
                ("Duplicate", "content_copy", partial(_duplicate, desk, entry)),
                ("Delete", "delete", partial(_ask, "delete", entry)),
            ):
                st.button(label, key=f"{label}_{entry.id}", type="tertiary", icon=f":material/{icon}:", on_click=action)


def _ask(question: str, entry: ScenarioEntry) -> None:
    st.session_state[_QUESTION] = (question, entry)


def _drop_question() -> None:
    st.session_state.pop(_QUESTION, None)


def questions(desk: Desk) -> None:
    """Open the dialog that a row's button asked for."""
    if asked := st.session_state.get(_QUESTION):
        (_rename if asked[0] == "rename" else _delete)(desk, asked[1])


@st.dialog("Rename scenario", on_dismiss=_drop_question)
def _rename(desk: Desk, entry: ScenarioEntry) -> None:
    with st.form("scenario_rename", border=False):
        name = st.text_input("New name", entry.name)
        if st.form_submit_button("Rename it", type="primary"):
            close_after(lambda: desk.store.rename_scenario(entry, name), _QUESTION)


@st.dialog("Delete scenario", on_dismiss=_drop_question)
def _delete(desk: Desk, entry: ScenarioEntry) -> None:
    st.markdown(f"Delete “{md(entry.name)}” for everyone who uses this server? This cannot be undone.")
    if st.button("Delete it", type="primary"):
        close_after(lambda: desk.store.delete_scenario(entry), _QUESTION)


def _open(desk: Desk, entry: ScenarioEntry) -> None:
    try:
        found = desk.store.scenario(entry.id)
        with decoding(f"Scenario {show(entry.name)}"):
            routine = decode_draft(found.routine).routine if found.routine else None
    except CaseError as error:
        st.session_state[_FAULT] = error.problems
        st.rerun()
    desk.load(found.case, found.schedule, routine)
    st.switch_page(page("plan"))


def _routine(desk: Desk) -> object:
    """The issued plan and the mornings go with a scenario, as a bare draft."""
    routine = desk.draft.routine
    return encode_draft(Draft(desk.case, desk.case, routine=routine)) if routine.journal else None


def _save(desk: Desk) -> None:
    name = st.session_state["scenario_name"].strip() or desk.case.name
    schedule, proved = current_schedule(desk)
    st.session_state.pop(_CLASH, None)
    try:
        try:
            _saved(desk.store.add_scenario(name, desk.case, schedule, proved=proved, routine=_routine(desk)))
        except NameTaken:
            same = (entry for entry in desk.store.scenarios() if entry.name.casefold() == name.casefold())
            if (clash := next(same, None)) is None:
                raise
            st.session_state[_CLASH] = clash
    except CaseError as error:
        st.session_state[_FAULT] = error.problems


def _replace(desk: Desk, entry: ScenarioEntry) -> None:
    schedule, proved = current_schedule(desk)
    st.session_state.pop(_CLASH, None)
    try:
        _saved(desk.store.replace_scenario(entry, desk.case, schedule, proved=proved, routine=_routine(desk)))
    except CaseError as error:
        st.session_state[_FAULT] = error.problems


def _duplicate(desk: Desk, entry: ScenarioEntry) -> None:
    try:
        desk.store.duplicate_scenario(entry.id)
    except CaseError as error:
        st.session_state[_FAULT] = error.problems


def _saved(entry: ScenarioEntry) -> None:
    st.session_state["scenario_name"] = ""
    st.toast(f"Saved “{md(entry.name)}”.", icon=":material/check:")
