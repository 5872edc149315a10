"""The tabs beneath the chart: losses, costs, changes from the baseline, runs and pins, and whether it will hold."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import pandas as pd
import streamlit as st

from scheduler.analysis.compare import Comparison
from scheduler.analysis.differences import input_differences
from scheduler.analysis.overrule import freeze
from scheduler.charts.costs import cost_scene
from scheduler.charts.labels import titled
from scheduler.model.plan import COST_KINDS, Plan, cost_kinds
from scheduler.model.words import amount, counted, signed
from scheduler.ui.days import day_input
from scheduler.ui.grid import grid
from scheduler.ui.plan.headline import hand_verdict
from scheduler.ui.plan.holding import holding
from scheduler.ui.plan.outcomes import outcomes
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.text import md
from scheduler.ui.widgets import chart, result_table, unit_choice

_TABS = ["Upliftments and spills", "Costs", "Against the baseline", "Runs and pins", "Will it hold?"]


def details(desk: Desk, plan: Plan, change: Comparison | None) -> None:
    """Only the open tab is drawn, so that the others add nothing to the wait after an edit."""
    losses, costs, baseline, overrule, holds = st.tabs(_TABS, key="details", on_change="rerun")
    if losses.open:
        with losses:
            outcomes(plan)
    elif costs.open:
        with costs:
            _costs(plan)
    elif baseline.open:
        with baseline:
            _against_baseline(desk, plan, change)
    elif holds.open:
        with holds:
            holding(desk, plan)
    else:
        left, right = overrule.columns([3, 2], gap="medium")
        with left:
            _runs(desk, plan)
        with right:
            pins(desk)


def _costs(plan: Plan) -> None:
    if not plan.cost.total:
        st.caption("This plan costs nothing.")
        return
    width = st.session_state.get("gantt_room", (900,))[0] * 1.45
    ways: dict[Literal["kind", "stream", "day"], int] = {"kind": 3, "stream": 3, "day": 4}
    for column, (by, share) in zip(st.columns(list(ways.values()), gap="medium"), ways.items(), strict=True):
        with column:
            st.markdown(f"**{md(titled(f'By {by}', plan.case.currency))}**")
            chart(cost_scene(plan, by, dark=is_dark(), width=width * share / 10), f"cost_by_{by}")


def _against_baseline(desk: Desk, plan: Plan, change: Comparison | None) -> None:
    baseline = desk.baseline
    with st.container(horizontal=True, vertical_alignment="center"):
        same = baseline is not None and change is None
        st.button("Make this plan the baseline", disabled=same or desk.stale, on_click=desk.set_baseline)
        if same:
            st.caption("This plan is the baseline. Edit anything to see what changes.")
        elif baseline is None:
            st.caption("The baseline has no schedule to compare with.")
    if baseline is None or change is None:
        return
    left, middle, right = st.columns([3, 4, 4], gap="medium")
    with left:
        st.markdown(f"**{md(titled('Cost', plan.case.currency))}**")
        kinds = {*cost_kinds(baseline.case), *cost_kinds(plan.case)}
        costs = [
            (kind.capitalize(), amount(before), amount(now), signed(now - before))
            for kind in (*sorted(kinds, key=COST_KINDS.index), "total")
            for before, now in [(getattr(baseline.cost, kind), getattr(plan.cost, kind))]
        ]
        figures = {name: st.column_config.TextColumn(alignment="right") for name in ("Baseline", "Now", "Change")}
        result_table(pd.DataFrame(costs, columns=["Kind", *figures]), "cost_changes", **figures)
    with middle:
        st.markdown("**Inputs that differ**")
        if differences := [(row.place, *row.values) for row in input_differences(baseline.case, plan.case)]:
            result_table(pd.DataFrame(differences, columns=["Input", "Baseline", "Now"]), "input_changes")
        else:
            st.caption("None.")
        _listed("Upliftments won or lost", [row.describe(change.case) for row in change.liftings])
    with right:
        st.markdown("**Runs moved**")
        if moved := [row.cells(change.case) for row in change.moved_runs]:
            result_table(pd.DataFrame(moved, columns=["Unit", "Stream", "Baseline", "Now"]), "moved_runs")
        else:
            st.caption("None.")


def _listed(title: str, lines: Sequence[str]) -> None:
    st.markdown(f"**{title}**")
    if lines:
        st.container(height=300 if len(lines) > 14 else "content", border=False).text("\n".join(lines))
    else:
        st.caption("None.")


def _runs(desk: Desk, plan: Plan) -> None:
    st.markdown("**Runs** :gray[change a stream or a day, or tick to pin]")
    grid(f"runs_{unit_choice(desk.case, 'runs_unit')}")
    if desk.stale:
        st.caption("These runs were planned for earlier inputs.")
    if desk.by_hand:  # the line above the chart has scrolled out of sight
        hand_verdict(desk, plan)


def pins(desk: Desk) -> None:
    case, plan = desk.case, desk.current

    def freeze_days() -> None:
        if plan and plan.case == desk.case:
            days = min(st.session_state["freeze_days"], case.horizon)
            desk.apply(freeze(case, plan.schedule, days), f"freeze {counted(days, 'day')}")

    st.markdown("**Pins** :gray[the optimiser keeps these]")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        with st.container(width=170):
            day_input(case, "Freeze up to" if case.start_date else "First days to freeze", 3, "freeze_days")
        st.button("Freeze", disabled=plan is None, on_click=freeze_days, help="Pin every unit as it is on those days")
        st.button(
            "Unpin all", disabled=not case.pins, on_click=lambda: desk.apply(replace(desk.case, pins=()), "unpin")
        )
    grid("pins")
