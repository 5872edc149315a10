"""When a solve gives no schedule: the obstacle, and remedies that take one click."""

from functools import partial

import streamlit as st

from scheduler.analysis.obstacle import Obstacle, find_obstacle
from scheduler.analysis.remedies import Remedy
from scheduler.model.case import Case
from scheduler.solvers.result import Result
from scheduler.ui import analyses
from scheduler.ui.session import Desk
from scheduler.ui.state import jobs
from scheduler.ui.text import md

_NAME = "obstacle"
_TIME_CAP = 120


def no_schedule(desk: Desk, result: Result) -> None:
    case, job = desk.case, jobs.find(desk.id, _NAME)
    if job is None or job.tag != case:
        if result.proved:
            _start(desk, case)
        job = jobs.find(desk.id, _NAME) if result.proved else None
    running = job is not None and not job.done
    with st.container(key="no_schedule", gap="xsmall"):
        verdict = st.container()
        obstacle: Obstacle | None = (analyses.follow(job, _looking) if running else job.value) if job else None
        detail = md(obstacle.message) if obstacle else ""
        if result.proved or (obstacle and obstacle.proved):
            verdict.error(f"**No schedule exists.** {detail}", icon=":material/block:")
        else:
            detail = detail or "That does not prove that none exists. Solve again, with a longer limit in Settings."
            verdict.warning(f"**No schedule found** in {result.seconds:.1f} s. {detail}", icon=":material/search_off:")
        if obstacle and obstacle.remedies:
            _offer(desk, obstacle.remedies)
        elif running:
            return
        elif job and job.error:
            st.error(md(job.error))
        elif job is None or job.stop.is_set():
            st.button("Look for the obstacle", on_click=_start, args=(desk, case))
        elif obstacle:
            st.caption("No small change was found that mends it. Undo the last edit, or check the Plant page.")
        else:
            st.caption("A schedule does exist: one was found when costs were ignored. Solve with a longer limit.")


def _start(desk: Desk, case: Case) -> None:
    known = desk.plan or desk.baseline
    analyses.start(desk, _NAME, case, partial(find_obstacle, case, start=known.schedule if known else None), _TIME_CAP)


def _looking(job: jobs.Job) -> None:
    st.caption(f"Looking for {'' if job.value else 'the obstacle and '}a remedy ({job.seconds:.0f} s)")


def _offer(desk: Desk, remedies: tuple[Remedy, ...]) -> None:
    st.markdown("**Each of these gives a schedule.** The smallest change is first." if remedies[1:] else "**A remedy**")
    for index, remedy in enumerate(remedies):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Apply",
                key=f"remedy_{hash(remedy.label)}_{index}",
                type="secondary" if index else "primary",
                on_click=partial(_apply, desk, remedy),
            )
            cost = f"{'' if remedy.proved else 'at most '}{analyses.cost_text(desk.case, remedy.plan.cost.total)}"
            st.markdown(f"{md(remedy.label.rstrip('.'))}. :gray[The plan then costs {cost}.]", width="stretch")


def _apply(desk: Desk, remedy: Remedy) -> None:
    desk.apply(remedy.plan.case, remedy.label, start=remedy.plan.schedule)
