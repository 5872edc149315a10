"""The morning's three tables, the verdict on them, and the way on to the next morning."""

from datetime import UTC, date, datetime
from html import escape

import streamlit as st

from scheduler.analysis.issued import covered_days
from scheduler.analysis.morning import Morning
from scheduler.analysis.morning_words import doubtful_dips, morning_name
from scheduler.charts.labels import text_width
from scheduler.files.imports import Imported
from scheduler.grids.morning import tank_label
from scheduler.model.case import Case, dip_notices
from scheduler.model.errors import CaseError
from scheduler.model.words import counted, days_text
from scheduler.ui.files.downloads import report_button
from scheduler.ui.files.uploads import load_table
from scheduler.ui.grid import grid
from scheduler.ui.navigation import link
from scheduler.ui.plan import verdict
from scheduler.ui.plan.inputs import notices
from scheduler.ui.session import Desk, local_time
from scheduler.ui.state import daily
from scheduler.ui.text import md
from scheduler.ui.widgets import history_buttons, show_problems

_FAULT, _LOADED = "morning_fault", "dips_loaded"


def heading(desk: Desk) -> None:
    morning = desk.draft.routine.morning
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        title = morning_name(desk.case.start_date, morning.number) if morning else "Today"
        st.html(f'<h1 class="case-name">{title} <small>{escape(desk.case.name)}</small></h1>', width="stretch")
        history_buttons(desk, "today_")
        report_button(desk)


def next_morning(desk: Desk) -> None:
    """Drawn at the top of the page, unless a morning is open."""
    case, morning = desk.case, desk.draft.routine.morning
    if morning and not morning.filed:
        return
    with st.container(key="next_morning", border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            days = _days_worked(case, "Next morning" if morning else "This morning")
            ends = {True: f"Still end on {days_text(case, case.horizon)}"} if days < case.horizon else {}
            ends[False] = f"Plan {counted(case.horizon, 'day')} ahead"
            keep_end = st.selectbox(
                "Horizon",
                list(ends),
                format_func=ends.__getitem__,
                key="morning_end",
                width=200,
                persist_state="session",
            )
            label, refusal = "Start the morning" if covered_days(case) else "Issue the plan and start", _refusal(desk)
            st.button(
                label, "start", None, _start, (desk, case, days, keep_end), type="primary", disabled=bool(refusal)
            )
            st.caption(refusal or _explanation(desk, days, keep_end), width="stretch")
        if problems := st.session_state.pop(_FAULT, None):
            show_problems(problems)


def _days_worked(case: Case, label: str) -> int:
    """Today's date is offered if the plan covers it. The key follows the case, so that the offer does too."""
    key = f"morning_date_{case.start_date}_{case.horizon}"
    first, last = case.date_of(2), case.date_of(case.horizon + 1)
    with st.container(key="morning_date", width=150):
        if not (case.start_date and first and last):
            return int(st.number_input("Days worked", 1, case.horizon, 1, key=key))
        today = local_time(datetime.now(UTC)).date()
        chosen: date = st.date_input(
            label, today if first <= today <= last else first, first, last, key, format="YYYY-MM-DD"
        )
    return (chosen - case.start_date).days


def _refusal(desk: Desk) -> str:
    if desk.draft.waiting:
        return "First mend or discard the marked cells."
    if covered_days(desk.case):
        return "" if desk.draft.issued else "The agreed plan must first be solved on the Plan page."
    return daily.why_not_issue(desk)


def _explanation(desk: Desk, days: int, keep_end: bool) -> str:
    case, plan, kept = desk.case, desk.current, desk.draft.issued_plan
    said = [f"The plan is taken as worked for {days_text(case, 1, days)}. You correct that next."]
    if plan and kept and any(plan.schedule[unit][:days] != row[:days] for unit, row in kept.schedule.items()):
        said.append("That is the issued plan, without the changes that you have not accepted.")
    if not keep_end and not any(0 < row.day - case.horizon <= days for row in case.upliftments):
        said.append(f"No upliftment is entered for the {counted(days, 'new day')} at the end.")
    return " ".join(said)


def _start(desk: Desk, case: Case, days: int, keep_end: bool) -> None:
    try:
        daily.start_morning(desk, case, days, keep_end=keep_end)
    except CaseError as error:
        st.session_state[_FAULT] = error.problems


def share_of_page(case: Case) -> float:
    """The width at which a laptop's screen shows the names of the tanks, as far as the other tables can spare it."""
    names = [tank_label(case, stream, level) for stream in case.streams for level in range(len(stream.tanks))]
    return min(0.52, max(0.34, (max(map(text_width, names)) + 290) / 1320))


def dips(desk: Desk, morning: Morning) -> None:
    case = desk.case
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f"**Dips** :gray[in {'tonnes' if case.quantity_unit == 't' else md(case.quantity_unit)}]")
        if st.button("Load a file", type="tertiary", icon=":material/upload:"):
            _load_dips(desk)
    grid("today_dips", rows_in_view=15)
    for doubt in doubtful_dips(case, morning):
        st.markdown(f":orange[:material/warning:] {md(doubt)}")
    notices(dip_notices(case))
    st.caption("A tank with no dip keeps to the plan, allowing for what ran and what was lifted.")


@st.dialog("Load the dips", width="large")
def _load_dips(desk: Desk) -> None:
    def take(table: Imported) -> None:
        daily.take_dips(desk, table)
        st.session_state[_LOADED] = True

    if st.session_state.pop(_LOADED, False):
        st.rerun()  # which closes the dialog
    load_table(desk.case, "stocks", "dips", take)


def runs_and_cargoes(morning: Morning) -> None:
    st.markdown("**What ran** :gray[correct any day that went otherwise]")
    grid("today_ran")
    if morning.due:
        st.markdown("**Upliftments that were due** :gray[marked as planned]")
        grid("today_cargoes", rows_in_view=6)


def conclusion(desk: Desk) -> None:
    morning = desk.draft.routine.morning
    if morning and not desk.draft.morning:
        st.caption("The plant's streams, units or routes have changed, so this morning can no longer be corrected.")
    with st.container(key="status", gap="xsmall"):
        verdict.standing(desk)
        offered = verdict.offer(desk)
        if desk.best and not desk.best.plan and not desk.job:
            link("plan", "No repair was found. The Plan page says what is in the way.")
        elif desk.best is None and not desk.job:
            st.button("Look for a repair", on_click=desk.solve)
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            if morning and not morning.filed and not offered:
                refusal = "First mend or discard the marked cells." if desk.draft.waiting else None
                finish = daily.finish_morning
                st.button(
                    "Finish the morning", "finish", refusal, finish, (desk,), type="primary", disabled=bool(refusal)
                )
            verdict.margin(desk)
