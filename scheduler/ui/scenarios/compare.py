"""Scenarios side by side: costs, the inputs that differ, schedules and tank levels."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from scheduler.analysis.differences import input_differences
from scheduler.analysis.roll import on_shared_dates
from scheduler.charts.overlay import MOST_PLANS, overlay_scene
from scheduler.charts.timeline import gantt_scene
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.plan import COST_KINDS, Plan, cost_kinds
from scheduler.model.simulation import simulate
from scheduler.model.words import amount, days_text, money, signed
from scheduler.store.scenarios import ScenarioEntry
from scheduler.ui.analyses import text_table
from scheduler.ui.scenarios.saved import QUALITIES, current_schedule
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.widgets import chart, show_problems

_DRAFT = 0  # scenarios are numbered from 1
_CHOSEN = "scenarios_chosen"
_MOST_DIFFERENCES = 12
_MOST_WRAPPED = 500  # rows: a table that wraps is slow to draw
_LONG = 40  # characters, beyond which a table that does not wrap may cut a cell short
_WIDTH = 900
_COUNTS: list[tuple[str, str, Callable[[Plan], int]]] = [
    ("Upliftments kept waiting", "late", lambda plan: sum(bool(row.waiting) for row in plan.liftings)),
    ("Targets missed", "targets", lambda plan: len({miss.target for miss in plan.misses})),
    ("Number of changeovers", "changeover", lambda plan: plan.changeovers),
    ("Days turned down", "turndown", lambda plan: sum(len(run.turned_down) for run in plan.runs)),
]


@dataclass(frozen=True)
class _Side:
    case: Case
    plan: Plan | None
    proved: bool


def comparison(desk: Desk, entries: list[ScenarioEntry]) -> None:
    sides = _chosen(desk, entries)
    if len(sides) < 2:
        st.info(f"Choose two to {MOST_PLANS} to compare. The others are measured against the first.")
        return
    alike = _like_for_like(sides)
    if len({side.case.currency for side in sides.values()} - {None}) > 1:
        st.warning("These are in different currencies. Their costs are compared as plain numbers.")
    with st.container(key="scenario_costs"):
        _costs(alike)
    st.markdown("#### Inputs that differ", anchors=False)
    with st.container(key="scenario_inputs"):
        _inputs(alike)
    plans = {name: side.plan for name, side in sides.items() if side.plan}
    if plans:
        st.markdown("#### Schedules", anchors=False)
        chart(gantt_scene(plans, dark=is_dark(), width=_WIDTH), "scenario_gantt")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("#### Tank levels of", anchors=False, width="content")
            streams = list(dict.fromkeys(name for plan in plans.values() for name in plan.case.stream_names))
            stream = st.selectbox("Stream", streams, key="scenario_stream", label_visibility="collapsed", width=220)
        chart(overlay_scene(plans, stream, dark=is_dark(), width=_WIDTH), "scenario_traces")


def _like_for_like(sides: dict[str, _Side]) -> dict[str, _Side]:
    """Plans for different dates are cut down to the dates that they share."""
    if len({(side.case.start_date, side.case.horizon) for side in sides.values()}) == 1:
        return sides
    plans = [side.plan for side in sides.values() if side.plan]
    if len(plans) < len(sides) or (shared := on_shared_dates(plans)) is None:
        st.warning("These cover different days. Their costs are not like for like.")
        return sides
    span = days_text(shared[0].case, 1, shared[0].case.horizon)
    st.info(f"These cover different dates. Their costs and inputs are compared on those that they share: {span}.")
    cut = zip(sides.items(), shared, strict=True)
    return {name: _Side(plan.case, plan, side.proved and plan is side.plan) for (name, side), plan in cut}


def _chosen(desk: Desk, entries: list[ScenarioEntry]) -> dict[str, _Side]:
    """Until the planner chooses, the latest scenario is compared with the working draft."""
    names = {entry.id: entry.name for entry in entries}
    names[_DRAFT] = "Working draft"
    while list(names.values()).count(names[_DRAFT]) > 1:
        names[_DRAFT] += " (unsaved)"
    wanted = [i for i in st.session_state.get(_CHOSEN, [entries[0].id, _DRAFT]) if i in names]
    st.session_state["scenario_compare"] = wanted
    chosen = st.multiselect(
        "Compare",
        [_DRAFT, *(entry.id for entry in entries)],
        format_func=names.__getitem__,
        max_selections=MOST_PLANS,
        key="scenario_compare",
        on_change=lambda: st.session_state.update({_CHOSEN: st.session_state["scenario_compare"]}),
    )
    sides = {}
    for number in chosen:
        try:
            sides[names[number]] = _side(desk, number)
        except CaseError as error:
            show_problems(error.problems)
    return sides


def _side(desk: Desk, number: int) -> _Side:
    if number == _DRAFT:
        schedule, proved = current_schedule(desk)
        return _Side(desk.case, desk.plan if schedule else None, proved)
    found = desk.store.scenario(number)
    plan = simulate(found.case, found.schedule) if found.schedule else None
    return _Side(found.case, plan, found.entry.quality == "optimal")


def _costs(sides: dict[str, _Side]) -> None:
    plans = [side.plan for side in sides.values()]

    kinds = {kind for side in sides.values() for kind in cost_kinds(side.case)}

    def figures(of: Callable[[Plan], float], text: Callable[[Case, float], str] = money) -> list[str]:
        first = of(plans[0]) if plans[0] else None

        def cell(plan: Plan) -> str:
            value = of(plan)
            return text(plan.case, value) + ("" if first is None or value == first else f" ({signed(value - first)})")

        return [cell(plan) if plan else "–" for plan in plans]

    def state(side: _Side) -> str:
        if side.plan is None:
            return QUALITIES["unsolved"]
        return QUALITIES["broken" if not side.plan.valid else "optimal" if side.proved else "feasible"]

    def cost(kind: str) -> Callable[[Plan], float]:
        return lambda plan: getattr(plan.cost, kind)

    rows = {"Total cost": figures(cost("total"))}
    rows |= {k.capitalize(): figures(cost(k)) for k in COST_KINDS if any(plan and cost(k)(plan) for plan in plans)}
    rows["Upliftments met"] = [
        f"{sum(not row.short for row in plan.liftings)} of {len(plan.liftings)}" if plan else "–" for plan in plans
    ]
    for title, kind, count in _COUNTS:
        if kind in kinds:
            rows[title] = figures(count, lambda _, value: amount(value))
    rows["Schedule"] = [state(side) for side in sides.values()]
    text_table(_columns(sides, list(rows.items())))


def _inputs(sides: dict[str, _Side]) -> None:
    differences = input_differences(*(side.case for side in sides.values()))
    rows = [(row.place, [value or "–" for value in row.values]) for row in differences]
    if not rows:
        st.caption("None: the inputs are the same.")
    elif len(rows) <= _MOST_DIFFERENCES:
        text_table(_columns(sides, rows))
    elif len(rows) <= _MOST_WRAPPED and any(len(value) > _LONG for _, values in rows for value in values):
        with st.container(height=32 * _MOST_DIFFERENCES):
            text_table(_columns(sides, rows))
    else:
        st.dataframe(_columns(sides, rows), hide_index=True, row_height=28, height=28 * _MOST_DIFFERENCES)


def _columns(sides: dict[str, _Side], rows: list[tuple[str, list[str]]]) -> dict[str, list[str]]:
    """The first heading is blank, which no scenario's name can be."""
    return {" ": [name for name, _ in rows]} | {name: [row[i] for _, row in rows] for i, name in enumerate(sides)}
