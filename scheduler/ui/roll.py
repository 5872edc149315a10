"""The Roll forward page's two steps: move the start on, then enter what the tanks really hold."""

import streamlit as st

from scheduler.analysis.roll import cost_of_first, rest_of, roll_forward, still_waiting
from scheduler.charts.timeline import timeline_scene, worked_figure
from scheduler.model.case import Case, routes
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.words import amount, counted, date_text, days_text, listed, money, quantity, signed
from scheduler.ui.analyses import cost_text, text_table
from scheduler.ui.navigation import page
from scheduler.ui.plan.inputs import last_runs_table, stocks_table
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.text import md
from scheduler.ui.widgets import chart, show_problems

_ROLLED = "rolled"


def just_rolled(desk: Desk) -> bool:
    """Whether the desk holds the case that this page last made, with or without edits since."""
    return _ROLLED in st.session_state and st.session_state[_ROLLED][0] == desk.draft.origin


def choose_days(desk: Desk, plan: Plan) -> None:
    case = plan.case
    left, right = st.columns([3, 7], gap="medium")
    with left:
        days = st.number_input("Days worked", value=1, step=1, key="roll_days", persist_state="session")
        ends = {
            False: f"Keep planning {counted(case.horizon, 'day')} ahead",
            True: f"Still end on {days_text(case, case.horizon)}",
        }
        keep_end = st.radio(
            "Horizon", list(ends), format_func=ends.__getitem__, key="roll_end", persist_state="session"
        )
        try:
            rolled = roll_forward(plan, days, keep_end=bool(keep_end))
        except CaseError as error:
            show_problems(error.problems)
            return
        st.button(
            "Roll forward",
            type="primary",
            icon=":material/fast_forward:",
            on_click=_roll,
            args=(desk, plan, rolled, days),
        )
        st.markdown("\n".join(f"- {md(line)}" for line in _effects(plan, rolled, days)))
        st.caption("Next you can overwrite the stocks with actual dips. Undo brings this plan back.")
    with right, st.container(gap="xsmall"):
        chart(worked_figure(plan, days, dark=is_dark(), width=900), "roll_gantt")
        unit = "tonnes" if case.quantity_unit == "t" else md(case.quantity_unit)
        st.markdown(f"**Stocks at the close of {days_text(case, days)}** :gray[in {unit}, as planned]")
        stocks = {
            stage.name: [
                amount(s.tanks[stage.levels[s.name]].stock) if s.name in stage.levels else "–" for s in rolled.streams
            ]
            for stage in routes(case).stages
        }
        text_table({"Stream": case.stream_names, **stocks})


def enter_dips(desk: Desk) -> None:
    _, summary = st.session_state[_ROLLED]
    st.success(f"{md(summary)} Overwrite any stock or last run that turned out otherwise.", icon=":material/check:")
    left, right = st.columns([2, 3], gap="medium")
    with left, st.container(gap="xsmall"):
        stocks_table()
        last_runs_table()
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Go to the new plan", type="primary"):
                del st.session_state[_ROLLED]
                st.switch_page(page("plan"))
            st.button("Roll again", on_click=st.session_state.pop, args=(_ROLLED, None))
            if desk.undos:
                st.button("Undo", icon=":material/undo:", help=md(f"Undo: {desk.undos[-1].label}"), on_click=desk.undo)
    with right, st.container(gap="xsmall"):
        plan, baseline = desk.plan, desk.baseline
        if plan and not desk.stale:
            change = (
                f" ({cost_text(plan.case, signed(plan.cost.total - baseline.cost.total))} against the planned stocks)"
                if baseline and baseline.case != plan.case
                else ""
            )
            doubt = "" if desk.result and desk.result.proved else ", not proved optimal"
            st.markdown(f"The new plan costs **{cost_text(plan.case, plan.cost.total)}**{change}{doubt}.")
            chart(timeline_scene(plan, dark=is_dark(), baseline=baseline, width=780), "rolled_timeline")
        elif desk.best:
            st.warning("No schedule was found for the new days.", icon=":material/warning:")
            st.page_link(page("plan"), label="See why on the Plan page")
        elif not desk.job:
            st.button("Solve", on_click=desk.solve)


def _effects(plan: Plan, rolled: Case, days: int) -> list[str]:
    case = plan.case
    gone = [row for row in plan.liftings if row.day <= days and days not in dict(row.waiting)]
    spent = money(case, cost_of_first(plan, days))
    lines = [
        f"What is now {days_text(case, days + 1)} becomes day 1, and every dated row moves with it.",
        f"The plan's cost for {days_text(case, 1, days)} is {spent}. That is left behind.",
    ]
    if gone:
        short = sum(row.short for row in gone)
        lines.append(
            f"{counted(len(gone), 'upliftment')} will have left"
            + (f"; the {quantity(case, short)} short is not made up." if short else ".")
        )
    for row in still_waiting(plan, days):
        subject = f"{quantity(case, row.quantity)} of {row.stream}" + (f" for {row.name}" if row.name else "")
        lines.append(f"{subject} is still waiting. It is due on the new day 1, ahead of the others.")
    if rolled.agreed:
        left = max(map(len, rolled.agreed.schedule.values()), default=0)
        lines.append(f"The agreed plan moves too, and has {counted(left, 'day')} left.")
    owing = [
        f"{unit.name} owes {counted(owed, 'more day')} of {unit.last_run.stream}"
        for unit in rolled.units
        if unit.last_run and (owed := unit.min_run_of(unit.last_run.stream) - unit.last_run.days) > 0
    ]
    if owing:
        lines.append(f"{listed(owing)}.")
    if rolled.horizon == case.horizon and not any(0 < row.day - case.horizon <= days for row in case.upliftments):
        lines.append(f"No upliftment is entered for the {counted(days, 'new day')} at the end.")
    return lines


def _roll(desk: Desk, plan: Plan, rolled: Case, days: int) -> None:
    desk.load(rolled, start=rest_of(plan, days))
    start = f", to {date_text(rolled.start_date, year=True)}" if rolled.start_date else ""
    st.session_state[_ROLLED] = (rolled, f"Rolled forward by {counted(days, 'day')}{start}.")
