"""The Gantt chart as a control: drag the boundary between two runs, or click a run to change or pin it."""

from functools import partial
from typing import Any

import streamlit as st

from scheduler.analysis.overrule import is_pinned, move_boundary, turn_down
from scheduler.charts.gantt import UNIT_ROW
from scheduler.charts.palette import stream_colours
from scheduler.charts.timeline import TankView, tank_views, timeline_scene
from scheduler.charts.traces import stages_of
from scheduler.grids.grid import word_for_none
from scheduler.grids.runs import edit_run, editable_runs, run_at
from scheduler.model.case import Case, routes
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan, Run
from scheduler.model.words import when_text
from scheduler.ui.components import component
from scheduler.ui.days import day_input
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.text import md
from scheduler.ui.widgets import chart, show_problems

_RULES_LISTED = 100
_AROUND_TANKS = 365  # pixels: the page above the chart, its axes and keys, and the tabs
_AROUND_A_SITE = 70  # more, for its further figures and keys
_LEAST_PANEL, _LEAST_AT_A_SITE, _LEAST_ALONE, _TALLEST_PANEL = 54, 72, 84, 150


def timeline(desk: Desk, plan: Plan, baseline: Plan | None) -> None:
    case = plan.case
    width, height = st.session_state.get("gantt_room", (900, 768))
    with st.container(key="timeline", gap=None):
        view = _choose_view(case)
        scene = timeline_scene(
            plan,
            dark=is_dark(),
            baseline=baseline,
            streams=view.streams,
            overview=view.overview,
            width=width,
            tank_height=_panel_height(case, view, height),
            stream_legend=False,
        )
        chart(scene, "timeline_chart")
        runs = [] if desk.stale else editable_runs(plan)
        bars = [[case.unit_names.index(run.unit), run.first_day, run.last_day] for run in runs]
        days = [when_text(case, day) for day in range(1, case.horizon + 2)]
        data = {"runs": bars, "days": days, "row": UNIT_ROW, "room": [width, height]}
        component("gantt", "gantt_hand", data, on_gesture_change=partial(_gesture, desk, plan), on_room_change=_resized)
    if len(plan.broken_rules) > 1:
        listed = plan.broken_rules[:_RULES_LISTED]
        with st.expander(f"{'All' if listed == plan.broken_rules else 'The first'} {len(listed)} broken rules"):
            st.text("\n".join(rule.message for rule in listed))
    if (picked := st.session_state.pop("picked_run", None)) and not desk.stale:
        _run_dialog(desk, plan, picked)


def chosen_view(case: Case) -> TankView:
    """The view that the planner last chose, if this case has it, or else the case's default."""
    views = tank_views(case)
    return next((view for view in views if view.streams == st.session_state.get("tank_streams")), views[0])


def _choose_view(case: Case) -> TankView:
    """A row of small buttons. Those of the streams carry their colours, and so stand in for the legend."""
    views, colours, state = tank_views(case), stream_colours(case), st.session_state
    # A stream may be called "Overview", and the buttons need labels that differ. So each ends in unseen joiners.
    labels = {md(view.title) + "\u2060" * place: view for place, view in enumerate(views)}

    def remember() -> None:
        if chosen := labels.get(state["tank_view"]):
            state["tank_streams"] = chosen.streams

    view = chosen_view(case)
    state["tank_view"] = list(labels)[views.index(view)]
    st.pills("Tanks", list(labels), required=True, key="tank_view", on_change=remember, label_visibility="collapsed")
    rule = ".st-key-tank_view button:nth-of-type({}) {{ --swatched: block; --swatch: {}; }}"
    rules = [rule.format(n, colours[each.streams[0]]) for n, each in enumerate(views, 1) if len(each.streams) == 1]
    st.html(f"<style>{''.join(rules)}</style>")
    return view


def _panel_height(case: Case, view: TankView, window: int) -> float:
    """As tall as leaves the tabs below in view, but never too low to read: then the page scrolls."""
    alone = len(view.streams) == 1
    spare = window - _AROUND_TANKS - UNIT_ROW * len(case.units) - 17 * (2 if alone else len(case.streams))
    site = any(stream.route for stream in case.streams)
    fits = (spare - _AROUND_A_SITE * site) / len(stages_of(case, view.streams or case.stream_names)) - 16
    least = _LEAST_ALONE if alone else _LEAST_AT_A_SITE if site and view.streams else _LEAST_PANEL
    return min(_TALLEST_PANEL, max(least, fits))


def _resized() -> None:
    match st.session_state["gantt_hand"].get("room"):
        case [int(width), int(height)]:
            st.session_state["gantt_room"] = min(max(width, 300), 5000), height


def _gesture(desk: Desk, plan: Plan) -> None:
    """Act on the plan that was on screen, unless it has since given way to another."""
    gesture: Any = st.session_state["gantt_hand"].get("gesture")
    if not gesture or desk.stale or desk.plan is None or desk.plan.schedule != plan.schedule:
        return
    unit, day = plan.case.unit_names[gesture["unit"]], gesture["day"]
    if "to" in gesture:
        try:
            schedule = move_boundary(desk.case, plan.schedule, unit, day, gesture["to"])
        except CaseError as error:
            st.toast(md(error.problems[0].message), icon=":material/error:")
        else:
            desk.apply(desk.case, f"move a boundary on {unit}", schedule)
    else:
        st.session_state["picked_run"] = run_at(plan, unit, day)


def _days_turned_down(case: Case, run: Run) -> list[int]:
    share = case.units[case.unit_names.index(run.unit)].turndown_percent
    days = [day for day in range(run.first_day, run.last_day + 1) if day not in run.slowed]
    if not (share and run.stream and days):
        return []
    label, text = f"Days turned down to {share:g}%", partial(when_text, case)
    return st.container(key="run_slow").multiselect(label, days, run.turned_down, text, placeholder="None")


@st.dialog("Change or pin this run")
def _run_dialog(desk: Desk, plan: Plan, run: Run) -> None:
    case, idle = plan.case, word_for_none(plan.case)
    doing = f"runs {run.stream}" if run.stream else "stands idle"
    when = when_text(case, run.first_day, run.last_day)
    st.text(f"{run.unit} {doing} {'from' if case.start_date and run.days > 1 else 'on'} {when}.")
    form = f"run_{case.unit_names.index(run.unit)}_{run.first_day}_{run.last_day}"
    with st.form(form, border=False):
        names = [*routes(case).streams_of(run.unit), idle]
        now = names.index(run.stream) if run.stream in names else len(names) - 1  # a loaded run may be off its route
        name = st.container(key="run_stream").selectbox("Stream", names, now)
        left, right = st.columns(2)
        with left, st.container(key="run_first"):
            first = day_input(case, "First day", run.first_day, f"{form}_first")
        with right, st.container(key="run_last"):
            last = day_input(case, "Last day", run.last_day, f"{form}_last")
        slow = _days_turned_down(case, run)
        was_pinned = is_pinned(case, run.unit, run.first_day, run.last_day)
        pinned = st.checkbox("Pin it, so that the optimiser keeps it", was_pinned)
        if not st.form_submit_button("Apply", type="primary"):
            return
    if desk.case != case:
        st.error("The inputs have changed since this run was drawn. Close this, and click the run again.")
        return
    try:
        stream = None if name == idle else name
        changed, schedule = edit_run(plan, case, plan.schedule, run, stream, (first, last), pinned)
    except CaseError as error:
        show_problems(error.problems)
        return
    if set(slow) != set(run.turned_down):
        others = set(schedule.turned_down.get(run.unit, ())) - set(run.turned_down)
        schedule = turn_down(schedule, run.unit, {*others, *slow})
    moved = schedule != plan.schedule
    verb = "change" if moved else "pin" if pinned else "unpin"
    desk.apply(changed, f"{verb} a run on {run.unit}", schedule if moved else None)
    st.rerun()
