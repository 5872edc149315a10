"""The first tab beneath the chart: what became of the upliftments, what spills, and which targets are missed."""

from typing import Any

import pandas as pd
import streamlit as st

from scheduler.charts.targets import missed_spells
from scheduler.files.sheets.columns import headed
from scheduler.model.case import Case
from scheduler.model.plan import Plan, cost_kinds
from scheduler.model.words import window_text
from scheduler.ui.navigation import link
from scheduler.ui.widgets import result_table


def outcomes(plan: Plan) -> None:
    waits = "late" in cost_kinds(plan.case)
    first, spills = [st.container()] * 2 if waits else st.columns([3, 2], gap="medium")  # waits need the whole width
    with first:
        st.markdown("**Upliftments**")
        _upliftments(plan, waits)
        if plan.cost.shortfall or plan.cost.spillage or plan.cost.late or plan.cost.targets:
            link("why", "Why these losses, and what would help most")
    with spills:
        st.markdown("**Spills**")
        if plan.spills:
            figures = _quantities(plan.case, quantity="Spilt") | _costs(plan.case, penalty="Penalty")
            _table(plan.case, plan.frame("spills"), "spills", figures)
        else:
            st.caption("Nothing spills.")
    if plan.case.targets:
        st.markdown("**Missed targets**")
        _missed(plan)


def _upliftments(plan: Plan, waits: bool) -> None:
    case, frame = plan.case, plan.frame("upliftments")
    if waits:
        frame = frame.drop(columns=["day", "date"], errors="ignore")
        frame["window"] = [window_text(case, row.day, row.last_day) for row in plan.liftings]
        figures = _quantities(case, due="Due", lifted="Lifted", late="Of which late", short="Short")
        figures |= _costs(case, late_penalty="Late penalty", penalty="Shortfall penalty")
    else:
        figures = _quantities(case, due="Due", lifted="Lifted", short="Short") | _costs(case, penalty="Penalty")
    named = any(row.name for row in plan.liftings)
    _table(case, frame if named else frame.drop(columns="name", errors="ignore"), "upliftments", figures)


def _missed(plan: Plan) -> None:
    if spells := missed_spells(plan):
        frame = pd.DataFrame(spells).assign(nights=[window_text(plan.case, s.first_day, s.last_day) for s in spells])
        figures = _quantities(plan.case, worst="Worst miss") | _costs(plan.case, penalty="Penalty")
        _table(plan.case, frame, "targets", figures)
    else:
        st.caption("Every target is met.")


def _quantities(case: Case, **titles: str) -> dict[str, str]:
    return {column: headed(title, case.quantity_unit) for column, title in titles.items()}


def _costs(case: Case, **titles: str) -> dict[str, str]:
    return {column: headed(title, case.currency) for column, title in titles.items()}


def _table(case: Case, frame: pd.DataFrame, name: str, figures: dict[str, str]) -> None:
    """The frame's columns that say when and what, followed by `figures` under their headings."""
    columns: dict[str, Any] = {
        "day": st.column_config.NumberColumn("Day", alignment="left"),
        "date": st.column_config.DateColumn("Date", format="ddd D MMM"),
        **{column: column.capitalize() for column in ("window", "nights", "stream", "name", "tank", "target")},
        **{column: st.column_config.NumberColumn(title, format="localized") for column, title in figures.items()},
    }
    if "date" in frame:
        del columns["day"]
    places = 1 if max(tank.capacity for stream in case.streams for tank in stream.tanks) >= 100 else 3  # such as kt
    result_table(frame[[column for column in columns if column in frame]].round(places), f"plan_{name}", **columns)
