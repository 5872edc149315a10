"""A running solve: its best cost, bound, gap and time, and the Stop button."""

import streamlit as st

from scheduler.model.words import amount
from scheduler.solvers.api import is_prepared
from scheduler.solvers.result import Progress
from scheduler.ui.session import Desk
from scheduler.ui.state.jobs import Job
from scheduler.ui.text import md
from scheduler.ui.widgets import watch_job


def solve_progress(desk: Desk) -> None:
    """Show the desk's solve while it runs, or why it failed."""
    if desk.job:
        watch_job(desk.job, lambda job: _draw(job, desk.settings.method))
    elif desk.solve_error:
        st.error(md(desk.solve_error), icon=":material/error:")


def _draw(job: Job, method: str) -> None:
    if not is_prepared(method):
        st.info(
            f"Preparing the solver ({job.seconds:.0f} s). The first time, it is compiled for this computer, which "
            "takes about half a minute. Later starts take a moment. You can edit meanwhile.",
            icon=":material/hourglass_top:",
        )
        return
    progress: Progress | None = job.progress
    found = progress is not None and progress.cost is not None
    figures = {
        "Best cost": amount(progress.cost or 0) if progress and found else "none yet",
        "Bound": amount(progress.lower_bound) if progress else "0",
        "Gap": f"{progress.gap:.1%}" if progress and found else "–",
        "Elapsed": f"{job.seconds:.1f} s",
    }
    doing = "Stopping" if job.stop.is_set() else "Solving"
    parts = " &ensp; ".join(f"{name} **{value}**" for name, value in figures.items())
    st.info(f"**{doing}** &ensp; {parts}", icon=":material/hourglass_top:")
