"""What the pages that re-solve many times have in common."""

from collections.abc import Callable, Mapping, Sequence
from time import monotonic
from typing import Any

import pandas as pd
import streamlit as st

from scheduler.model.case import Case
from scheduler.model.words import money
from scheduler.ui.session import Desk
from scheduler.ui.state import jobs
from scheduler.ui.state.jobs import Job
from scheduler.ui.text import md
from scheduler.ui.widgets import watch_job

_QUICK_SECONDS = 1.0
_PATIENCE = 0.4
_REDRAW_SECONDS = 2.0
ASKED_SECONDS = 900.0
"""The most time that an analysis gets when the planner pressed its button."""


def proves_quickly(desk: Desk) -> bool:
    """Whether dozens of re-solves are likely to take seconds rather than minutes."""
    return desk.best is not None and desk.best.proved and desk.best.seconds <= _QUICK_SECONDS


def start(desk: Desk, name: str, tag: object, analysis: Callable[..., object], time_cap: float = ASKED_SECONDS) -> Job:
    """Run an analysis in the background, with its answer so far in `job.value`. One that ends at once is drawn now."""

    def work(job: Job) -> object:
        return analysis(**job.running, on_partial=lambda answer: setattr(job, "value", answer))

    job = jobs.start(desk.id, name, work, time_cap=time_cap, tag=tag)
    job.wait(_PATIENCE)
    return job


def follow(job: Job, draw: Callable[[Job], object]) -> Any:
    """A running job's answer so far. It shows `draw` beside Stop, and redraws the page as the answer grows."""
    shown, drawn = job.value, monotonic()

    def poll(job: Job) -> None:
        if job.value is not shown and monotonic() - drawn > _REDRAW_SECONDS:
            st.rerun()
        draw(job)

    watch_job(job, poll)
    return shown


def outcome(job: Job, noun: str) -> Any:
    """The job's answer, or its answer so far under its progress in `noun`. If it has none, say why and return None."""
    if not job.done:
        return follow(job, lambda job: _progress(job, noun))
    if job.error:
        st.error(md(job.error), icon=":material/error:")
        return None
    if job.value is None:
        st.caption("Stopped before it began.")
    return job.value


def ending(job: Job) -> str:
    """How a job that did not finish came to end, or "" if it finished."""
    return "" if not job.stop.is_set() else "Time ran out" if job.timed_out else "Stopped"


def cost_text(case: Case, value: float | str) -> str:
    """A sum of money as Markdown."""
    return md(money(case, value)) if case.currency else money(case, value)


def text_table(columns: Mapping[str, Sequence[str]]) -> None:
    """A table of plain text that wraps."""
    frame = pd.DataFrame({md(name): [md(cell) for cell in cells] for name, cells in columns.items()})
    st.table(frame, border="horizontal", hide_index=True)


def _progress(job: Job, noun: str) -> None:
    done, total = job.progress or (0, 0)
    text = "Stopping" if job.stop.is_set() else f"{done:,} of {total:,} {noun}" if total else "Starting"
    st.progress(done / total if total else 0.0, f"{text}, {job.seconds:.0f} s")
