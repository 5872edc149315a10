"""The tab "Will it hold?": the thinnest margin, the controls that widen it, and the stress test."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from scheduler.analysis import safeguards
from scheduler.analysis.margins import thinnest_margin
from scheduler.analysis.safeguards import Closing
from scheduler.analysis.stress import MOST_DAYS, MOST_PERCENT, Errors, Stress, stress_test
from scheduler.charts.stress import stress_figure
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.limits import MAX_QUANTITY
from scheduler.model.plan import Plan
from scheduler.model.words import counted, days_text
from scheduler.ui import analyses
from scheduler.ui.analyses import cost_text
from scheduler.ui.navigation import page
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.state import jobs
from scheduler.ui.text import md
from scheduler.ui.widgets import chart, show_problems

_JOB, _MARGIN, _CLOSING, _PROBLEMS = "stress", "working_margin", "closing_stocks", "holding_problems"
_CLOSINGS: dict[Closing, str] = {
    "free": "Whatever is cheapest",
    "priced": "As good as the opening ones, where it pays",
    "firm": "As good as the opening ones, at any cost",
}
_WEEK = 7
_SPOTS_SHOWN = 4


def holding(desk: Desk, plan: Plan) -> None:
    left, right = st.columns([1, 2], gap="large")
    with left, st.container(gap="xsmall", key="safeguards"):
        _safeguards(desk, plan)
    with right, st.container(gap="xsmall", key="stress"):
        _stress_controls(desk, plan)
        _stress_result(desk, plan)


def _safeguards(desk: Desk, plan: Plan) -> None:
    case, margin = desk.case, safeguards.margin_of(desk.case)
    thinnest = thinnest_margin(plan)
    st.markdown(f"**Thinnest margin:** {md(thinnest.describe(plan.case)) if thinnest else 'no unit moves any stock'}.")
    _show(_MARGIN, float(margin))
    st.number_input(
        f"Working margin in every tank, {md(case.quantity_unit)}",
        min_value=0.0,
        max_value=float(MAX_QUANTITY),
        step=float(safeguards.usual_margin(case)),
        format="%.10g",
        key=_MARGIN,
        on_change=_change,
        args=(desk, "set the working margin", lambda now: safeguards.with_margin(now, st.session_state[_MARGIN])),
        help="Keeps units this far from drawing a tank to its heel, or filling it to its capacity. 0 switches it off.",
    )
    if margin and not desk.stale:
        st.caption(md(" ".join(safeguards.margin_notes(plan))))
    _show(_CLOSING, safeguards.closing_of(case))
    st.selectbox(
        "Closing stocks",
        list(_CLOSINGS),
        format_func=_CLOSINGS.__getitem__,
        key=_CLOSING,
        on_change=_change,
        args=(desk, "set the closing stocks", lambda now: safeguards.with_closing(now, st.session_state[_CLOSING])),
        help="As good means feed tanks no fuller, and other tanks no emptier. At any cost, upliftments may fall short.",
    )
    if safeguards.closing_rows(case) and not desk.stale:
        st.caption(md(safeguards.closing_note(plan)))
    if problems := st.session_state.pop(_PROBLEMS, None):
        show_problems(problems)
    if not safeguards.fits(case):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption("These were set for earlier tanks or opening stocks.")
            st.button(
                "Update", on_click=_change, args=(desk, "update the margin and closing stocks", safeguards.refitted)
            )
    if st.button("See what a margin costs", type="tertiary", icon=":material/show_chart:"):
        st.session_state["sweep_mode"] = "margin"
        st.switch_page(page("sweeps"))


def _show(key: str, value: object) -> None:
    """A control follows the case. It is left alone when it agrees, so that typing in it is not lost."""
    if st.session_state.get(key) != value:
        st.session_state[key] = value


def _change(desk: Desk, label: str, edit: Callable[[Case], Case]) -> None:
    """These controls are there to change the schedule, so they solve even where other edits wait."""
    try:
        case = edit(desk.case)
    except CaseError as error:
        st.session_state[_PROBLEMS] = error.problems
        return
    if case != desk.case:
        desk.apply(case, label, start=desk.plan.schedule if desk.plan and not desk.by_hand else None)


def _stress_controls(desk: Desk, plan: Plan) -> None:
    st.markdown("**Stress test** :gray[replays this schedule, unchanged, with figures that are a little wrong]")
    usual, most = Errors(), float(MOST_PERCENT)
    kept: dict[str, Any] = {"persist_state": "session", "width": 150}
    shares: dict[str, Any] = kept | {"step": 0.5, "format": "%g"}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        hint = "The typical error of each opening stock, as a share of its tank's capacity"
        dips = st.number_input("Dips off by, %", 0.0, most, usual.dips_percent, key="stress_dips", help=hint, **shares)
        hint = "The typical error of each feed rate and arrival rate. It lasts for the whole plan"
        rates = st.number_input(
            "Rates off by, %", 0.0, most, usual.rates_percent, key="stress_rates", help=hint, **shares
        )
        hint = "Each upliftment comes early or late by up to this many days"
        days = st.number_input("Upliftments ± days", 0, MOST_DAYS, usual.days, key="stress_days", help=hint, **kept)
        hint = "The same seed gives the same answer"
        seed = st.number_input("Seed", 1, 10**9, 1, key="stress_seed", help=hint, persist_state="session", width=90)
        if st.button("Run the test", icon=":material/play_arrow:", disabled=desk.stale or not plan.valid):
            analyses.start(desk, _JOB, None, partial(stress_test, plan, Errors(dips, rates, days), seed=seed))
    if not plan.valid:
        st.caption("This schedule breaks a rule already. Mend it, or solve again.")


def _stress_result(desk: Desk, plan: Plan) -> None:
    job = jobs.find(desk.id, _JOB)
    found: Stress | None = analyses.outcome(job, "trials") if job else None
    if job is None or found is None:
        return
    case, held = found.plan.case, found.holds()
    if (case, found.plan.schedule) != (desk.case, plan.schedule):
        st.warning(f"**Out of date.** An earlier plan held in {held.text} of the trials.", icon=":material/history:")
        return
    week = f" It gets through {md(days_text(case, _WEEK))} in {found.holds(_WEEK).text}."
    low, middle, high = (cost_text(case, found.cost_at(share)) for share in (0.05, 0.5, 0.95))
    spread = low if low == high else f"{low} to {high}"
    st.markdown(
        f"**The plan holds in {held.text} of {counted(held.trials, 'trial')}** :gray[({held.interval_text}, allowing "
        f"for chance)].{week * (case.horizon > _WEEK and held.count < held.trials)}  \n"
        f"Nine trials in ten cost **{spread}**. The middle one costs {middle}, against "
        f"{cost_text(case, safeguards.cost_apart_from_margin(plan))} as planned."
    )
    if spots := found.weak_spots():
        left, right = st.columns([2, 3], gap="medium")
        with left:
            st.caption("The chance that it still holds")
            chart(stress_figure(found, dark=is_dark()), "stress_chart")
        with right:
            analyses.text_table(
                {
                    "What breaks first": [spot.describe(case) for spot in spots[:_SPOTS_SHOWN]],
                    "Trials": [spot.chance.text for spot in spots[:_SPOTS_SHOWN]],
                    "Typically": [_day(case, spot.usual_day) for spot in spots[:_SPOTS_SHOWN]],
                    "Earliest": [_day(case, spot.earliest_day) for spot in spots[:_SPOTS_SHOWN]],
                }
            )
    errors, ended = found.errors, analyses.ending(job)
    notes = [f"{ended} early."] if ended else []
    if others := spots[_SPOTS_SHOWN:]:
        notes.append(f"Other limits break first in {counted(sum(spot.chance.count for spot in others), 'trial')}.")
    notes.append(
        f"Tested with dips off by {errors.dips_percent:g}%, rates off by {errors.rates_percent:g}%, upliftments "
        f"± {counted(errors.days, 'day')} and seed {found.seed}."
    )
    st.caption(" ".join(notes + ["Costs leave out the mending of a broken plan."] * bool(spots)))


def _day(case: Case, day: int) -> str:
    return days_text(case, day).replace(" ", "\N{NO-BREAK SPACE}")
