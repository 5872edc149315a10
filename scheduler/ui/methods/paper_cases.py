"""The paper's 25 cases, run again beside its Table 6."""

from dataclasses import dataclass, replace

import streamlit as st

from scheduler.analysis.paper_table import report
from scheduler.analysis.paper_table.rerun import SEARCHES, Rerun, rerun_cases
from scheduler.analysis.paper_table.table6 import TABLE_6
from scheduler.solvers.result import Progress
from scheduler.ui.methods.widgets import NAMES, figures_table, search_progress, time_limit_box
from scheduler.ui.session import Desk
from scheduler.ui.state import jobs
from scheduler.ui.text import md
from scheduler.ui.widgets import watch_job

_JOB = "table6"
_STOP_AT_TOP = f"<style>.st-key-running_{_JOB} {{ align-items: flex-start; }}</style>"  # the table fills in beside it
_OUR_COST = 2 + 2 * report.MEASURES.index("Cost")


@dataclass(frozen=True)
class _Reproduction:
    method: str = "published"
    time_limit: float = 60
    reruns: tuple[Rerun, ...] = ()
    latest: Progress | None = None


def table_6(desk: Desk) -> None:
    job = jobs.find(desk.id, _JOB)
    running = job is not None and not job.done
    state: _Reproduction = (job.progress or job.tag) if job else _Reproduction()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        method = st.selectbox(
            "Method", SEARCHES, SEARCHES.index(state.method), NAMES.__getitem__, key="table6_method", width=200
        )
        time_limit = time_limit_box("Seconds a case", state.time_limit, "table6_limit")
        if st.button("Run the 25 cases", type="primary", icon=":material/play_arrow:", disabled=running):
            jobs.start(desk.id, _JOB, _work, time_cap=jobs.MAX_SECONDS, tag=_Reproduction(method, time_limit))
            st.rerun()
        if state.reruns and not running:
            text, name = report.markdown(state.reruns), f"table-6-{state.method}.md"
            st.download_button("Table as Markdown", text, name, on_click="ignore", icon=":material/download:")
    if job and running:
        st.html(_STOP_AT_TOP)
        watch_job(job, _draw_progress)
        return
    if job and job.error:
        st.error(md(job.error), icon=":material/error:")
    elif job and len(state.reruns) < len(TABLE_6):
        st.info(f"Stopped after {len(state.reruns)} of {len(TABLE_6)} cases.", icon=":material/stop_circle:")
    if state.reruns:
        heading = f"**{NAMES[state.method]}, with up to {state.time_limit:g} s a case**"
        st.markdown("\n".join([heading, *(f"- {md(line)}" for line in report.differences(state.reruns))]))
    _table(state)


def _work(job: jobs.Job) -> None:
    asked = job.progress = job.tag

    def note(progress: Progress) -> None:
        job.progress = replace(job.progress, latest=progress)

    for rerun in rerun_cases(
        method=asked.method, time_limit=asked.time_limit, workers=job.workers, stop=job.stop, on_progress=note
    ):
        job.progress = replace(asked, reruns=(*job.progress.reruns, rerun))


def _draw_progress(job: jobs.Job) -> None:
    state: _Reproduction = job.progress or job.tag
    done = min(len(state.reruns), len(TABLE_6) - 1)
    search_progress(NAMES[state.method], state.method, state.latest, done, len(TABLE_6))
    _table(state)


def _table(state: _Reproduction) -> None:
    reruns = {rerun.number: rerun for rerun in state.reruns}
    differ = [row for row, number in enumerate(TABLE_6) if number in reruns and report.saving(reruns[number])]
    figures_table(
        ["Case", *["Paper", "Here"] * len(report.MEASURES)],
        [report.cells(number, reruns.get(number)) for number in TABLE_6],
        pairs=report.MEASURES,
        marked={(row, _OUR_COST) for row in differ},
    )
    st.caption(md(f"{report.KEY} Shaded costs differ from the paper's. Its times are on a 2.4 GHz Pentium 4."))
    st.caption(
        "The paper calls cases 3, 4, 12 and 21 optimal, but cheaper schedules exist. Its upliftment bound overlooks a "
        "run that starts just before an upliftment and ends after it, which accounts for the first three; case 21 is "
        "lost if its spillage bound is carried unchanged through a minimum run. Both are corrected here."
    )
