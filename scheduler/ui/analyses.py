"""What the pages that re-solve many times have in common."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from scheduler.ui.session import Desk
from scheduler.ui.state import jobs
from scheduler.ui.state.jobs import Job
from scheduler.ui.text import md
from scheduler.ui.widgets import watch_job

_QUICK_SECONDS = 1.0
_PATIENCE = 0.4
ASKED_SECONDS = 900.0
"""The most time that an analysis gets when the planner pressed its button."""


def proves_quickly(desk: Desk) -> bool:
    """Whether dozens of re-solves are likely to take seconds rather than minutes."""
    return desk.best is not None and desk.best.proved and desk.best.seconds <= _QUICK_SECONDS


def start(desk: Desk, name: str, tag: object, analysis: Callable[..., object], time_cap: float = ASKED_SECONDS) -> Job:
    """Run an analysis in the background. One that ends at once is drawn by this run."""
    job = jobs.start(desk.id, name, lambda job: analysis(**job.running), time_cap=time_cap, tag=tag)
    job.wait(_PATIENCE)
    return job


def outcome(job: Job, noun: str) -> Any:
    """The job's answer. Until there is one, show its progress in `noun`, or why it has none, and return None."""
    if not job.done:
        watch_job(job, lambda job: _progress(job, noun))
        return None
    if job.error:
        st.error(md(job.error), icon=":material/error:")
    elif job.value is None:
        st.caption("Stopped before it began.")
    return job.value


def ending(job: Job) -> str:
    """How a job that did not finish came to end, or "" if it finished."""
    return "" if not job.stop.is_set() else "Time ran out" if job.timed_out else "Stopped"


def text_table(columns: Mapping[str, Sequence[str]]) -> None:
    """A table of plain text that wraps."""
    frame = pd.DataFrame({md(name): [md(cell) for cell in cells] for name, cells in columns.items()})
    st.table(frame, border="horizontal", hide_index=True)


def _progress(job: Job, noun: str) -> None:
    done, total = job.progress or (0, 0)
    text = "Stopping" if job.stop.is_set() else f"{done:,} of {total:,} {noun}" if total else "Starting"
    st.progress(done / total if total else 0.0, f"{text}, {job.seconds:.0f} s")
