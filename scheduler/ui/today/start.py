"""The way on to the next morning: its date, the horizon, and what the planner should know before starting."""

from datetime import UTC, datetime

import streamlit as st

from scheduler.analysis.differences import input_differences
from scheduler.analysis.issued import covered_days
from scheduler.analysis.morning import longest_horizon
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.words import counted, days_text
from scheduler.ui.days import day_input
from scheduler.ui.session import Desk, local_time
from scheduler.ui.state import daily
from scheduler.ui.text import md
from scheduler.ui.widgets import show_problems

_FAULT, _KEEP_END = "morning_fault", "morning_end"
_LAST_WEEK = 7


def next_morning(desk: Desk) -> None:
    """Drawn at the top of the page, unless a morning is open."""
    case, morning = desk.case, desk.draft.routine.morning
    if morning and not morning.filed:
        return
    key, span = f"morning_day_{case.start_date}_{case.horizon}", longest_horizon(case, morning)
    with st.container(key="next_morning", border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            with st.container(key="morning_date", width=190):
                label = f"{'Next' if morning else 'This'} morning{'' if case.start_date else ' is day'}"
                days = day_input(case, label, _today(case), key, first=2, last=case.horizon + 1) - 1
            ends = {True: f"Still end on {days_text(case, case.horizon)}"} if days < case.horizon else {}
            ends[False] = f"Plan {counted(span, 'day')} ahead"
            keep_end = st.selectbox("Horizon", ends, 0, ends.__getitem__, _KEEP_END, width=200, persist_state="session")
            label, refusal = "Start the morning" if covered_days(case) else "Issue the plan and start", _refusal(desk)
            st.button(label, "start", None, _start, (desk, case, key), type="primary", disabled=bool(refusal))
            new_days = 0 if keep_end else span + days - case.horizon
            st.caption(md(refusal or _explanation(desk, days, new_days)), width="stretch")
        for warning in _warnings(desk, days):
            st.markdown(f":orange[:material/warning:] {md(warning)}")
        if problems := st.session_state.pop(_FAULT, None):
            show_problems(problems)


def _today(case: Case) -> int:
    """The day that it is, if the plan reaches it. Otherwise the plan's second."""
    day = (local_time(datetime.now(UTC)).date() - case.start_date).days + 1 if case.start_date else 0
    return day if 1 < day <= case.horizon + 1 else 2


def _refusal(desk: Desk) -> str:
    if desk.draft.waiting:
        return daily.MEND_FIRST
    if covered_days(desk.case):
        return "" if desk.draft.issued else "The agreed plan must first be solved on the Plan page."
    return daily.why_not_issue(desk)


def _explanation(desk: Desk, days: int, new_days: int) -> str:
    case = desk.case
    said = [f"The plan is taken as worked for {days_text(case, 1, days)}. You correct that next."]
    if new_days and not any(0 < row.day - case.horizon <= new_days for row in case.upliftments):
        said.append(f"No upliftment is entered for the {counted(new_days, 'new day')} at the end.")
    elif not new_days and case.horizon - days < _LAST_WEEK:
        said.append("The plan is nearly over. To carry on, enter the next upliftments and lengthen the horizon.")
    return " ".join(said)


def _warnings(desk: Desk, days: int) -> list[str]:
    plan, kept = desk.current, desk.draft.issued_plan
    said: list[str] = []
    if kept is None:
        return said
    if plan and any(plan.schedule[unit][:days] != row[:days] for unit, row in kept.schedule.items()):
        said.append("Those days are taken as they were issued, without the changes that you have not accepted.")
    if broken := [rule.message for rule in kept.broken_rules if rule.day <= days]:
        said.append(f"They cannot have gone as issued. {broken[0]} Correct what ran, and dip the tanks.")
    if edits := [row.place for row in input_differences(desk.draft.origin, desk.case)]:
        more = f" and {counted(len(edits) - 1, 'other')}" * (len(edits) > 1)
        said.append(f"Your edits will be taken as fact: {edits[0]}{more}. To drop a what-if, first Reset on Plan.")
    return said


def _start(desk: Desk, case: Case, key: str) -> None:
    """The date is read here, since it may have been chosen after the button was drawn."""
    days = st.session_state[key] - 1
    try:
        daily.start_morning(desk, case, days, keep_end=st.session_state[_KEEP_END] and days < case.horizon)
    except CaseError as error:
        st.session_state[_FAULT] = error.problems
