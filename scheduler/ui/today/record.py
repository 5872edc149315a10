"""The tabs under the morning's tables: the runs ahead, plan against actual, and the journal."""

from datetime import date

import streamlit as st

from scheduler.analysis.drift import by_tank, drifts
from scheduler.analysis.morning_words import morning_name
from scheduler.charts.actuals import actuals_scene
from scheduler.charts.timeline import timeline_scene
from scheduler.model.words import quantity, signed, tank_name
from scheduler.store.database import StoreError
from scheduler.store.journal import JournalEntry
from scheduler.ui.analyses import text_table
from scheduler.ui.plan.inputs import upliftments_table
from scheduler.ui.session import Desk, clock_text, is_dark
from scheduler.ui.state import daily
from scheduler.ui.widgets import chart, show_problems

_TABS = ["Runs ahead", "Upliftments to come", "Plan against actual", "Journal"]
_DRIFTS_SHOWN, _ENTRIES_SHOWN = 10, 60


def record(desk: Desk) -> None:
    runs, upliftments, actuals, journal = st.tabs(_TABS, key="today_tabs", on_change="rerun")
    try:
        if runs.open and (plan := desk.current or desk.draft.issued_plan):
            with runs:
                chart(timeline_scene(plan, dark=is_dark(), streams=(), width=1300), "today_runs")
        elif upliftments.open:
            with upliftments, st.container(gap="xsmall"):
                upliftments_table(desk.case)
        elif actuals.open:
            with actuals:
                _actuals(desk)
        elif journal.open:
            with journal:
                _journal(daily.history(desk))
    except StoreError as error:
        show_problems(error.problems)


def _actuals(desk: Desk) -> None:
    case, morning = desk.case, desk.draft.routine.morning
    surveys = daily.surveys(desk, daily.history(desk))
    found = drifts(case, surveys)[:_DRIFTS_SHOWN]
    if not (found and morning):
        st.caption("Each morning's dips are kept, and are drawn here against the issued plan.")
        return
    left, right = st.columns([2, 3], gap="medium")
    with left, st.container(key="drifts", gap="xsmall"):
        names = [(case.stream_names[drift.place[0]], drift.place[1]) for drift in found]
        text_table(
            {
                "Tank": [f"{name}, {tank_name(case, name, level)}" for name, level in names],
                "Dips": [str(drift.dips) for drift in found],
                f"Unexplained ({case.quantity_unit})": [signed(drift.total) for drift in found],
                "Drift": [
                    f"{'gains' if d.total > 0 else 'loses'} {quantity(case, abs(d.daily))} a day" * d.steady
                    for d in found
                ],
            }
        )
        st.caption(
            "Unexplained is the sum of each dip's difference from what was expected, after stops and late ships. "
            "A tank that drifts one way usually has a wrong rate or yield on the Plant page."
        )
    with right, st.container(gap="xsmall"):
        worst = found[0].place[0]
        stream = st.selectbox("Stream", case.stream_names, worst, key="actual_stream", label_visibility="collapsed")
        scene = actuals_scene(case, stream, by_tank(case, surveys), morning.number, dark=is_dark(), width=760)
        chart(scene, "actuals")


def _journal(entries: list[JournalEntry]) -> None:
    if not entries:
        st.caption("Each issue and each finished morning is filed here.")
        return
    latest = entries[::-1][:_ENTRIES_SHOWN]
    with st.container(key="journal"):
        text_table(
            {
                "For": [entry_day(entry) for entry in latest],
                "What": [entry_kind(entry) for entry in latest],
                "Changes and events": [". ".join(map(str, entry.summary.get("notes", ()))) for entry in latest],
                "Filed": [clock_text(entry.saved_at) for entry in latest],
            }
        )


def entry_day(entry: JournalEntry) -> str:
    return morning_name(entry.summary["date"] and date.fromisoformat(entry.summary["date"]), entry.summary["number"])


def entry_kind(entry: JournalEntry) -> str:
    return "Plan issued" if entry.kind == "issue" else "Morning finished"
