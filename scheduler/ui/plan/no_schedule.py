"""When a solve gives no schedule: the obstacle, and remedies that take one click."""

from functools import partial

import streamlit as st

from scheduler.analysis.obstacle import Obstacle, find_obstacle
from scheduler.analysis.remedies import Remedy
from scheduler.model.case import Case
from scheduler.model.words import amount
from scheduler.solvers.result import Result
from scheduler.ui.session import Desk
from scheduler.ui.state import jobs
from scheduler.ui.text import md
from scheduler.ui.widgets import watch_job

_NAME = "obstacle"
_TIME_CAP = 120
_PATIENCE = 0.5


def no_schedule(desk: Desk, result: Result) -> None:
    case, job = desk.case, jobs.find(desk.id, _NAME)
    if job is None or job.tag != case:
        if result.proved:
            _start(desk, case)
        job = jobs.find(desk.id, _NAME) if result.proved else None
    if job:
        job.wait(max(0.0, _PATIENCE - job.seconds))
    running = job is not None and not job.done
    obstacle: Obstacle | None = job.value if job and not running else None
    detail = md(obstacle.message) if obstacle else ""
    with st.container(key="no_schedule", gap="xsmall"):
        if result.proved or (obstacle and obstacle.proved):
            st.error(f"**No schedule exists.** {detail}", icon=":material/block:")
        else:
            detail = detail or "That does not prove that none exists. Solve again, with a longer limit in Settings."
            st.warning(f"**No schedule found** in {result.seconds:.1f} s. {detail}", icon=":material/search_off:")
        if job and running:
            watch_job(job, lambda job: st.caption(f"Looking for the obstacle and a remedy ({job.seconds:.0f} s)"))
        elif obstacle and obstacle.remedies:
            _offer(desk, obstacle.remedies)
        elif job and job.error:
            st.error(md(job.error))
        elif job is None or job.stop.is_set():
            st.button("Look for the obstacle", on_click=_start, args=(desk, case))
        elif obstacle:
            st.caption("No small change was found that mends it. Undo the last edit, or check the Plant page.")
        else:
            st.caption("A schedule does exist: one was found when costs were ignored. Solve with a longer limit.")


def _start(desk: Desk, case: Case) -> None:
    jobs.start(desk.id, _NAME, lambda job: find_obstacle(case, **job.running), time_cap=_TIME_CAP, tag=case)


def _offer(desk: Desk, remedies: tuple[Remedy, ...]) -> None:
    st.markdown("**Each of these gives a schedule.** The smallest change is first." if remedies[1:] else "**A remedy**")
    for index, remedy in enumerate(remedies):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Apply",
                key=f"remedy_{index}",
                type="secondary" if index else "primary",
                on_click=partial(_apply, desk, remedy),
            )
            cost = f"{'' if remedy.proved else 'at most '}{amount(remedy.plan.cost.total)}"
            st.markdown(f"{md(remedy.label.rstrip('.'))}. :gray[The plan then costs {cost}.]", width="stretch")


def _apply(desk: Desk, remedy: Remedy) -> None:
    desk.apply(remedy.plan.case, remedy.label, start=remedy.plan.schedule)
