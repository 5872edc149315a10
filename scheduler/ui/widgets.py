"""Small widgets that several pages use."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from scheduler.charts.screen import CONFIG
from scheduler.model.errors import Problem
from scheduler.ui.jobs import Job
from scheduler.ui.text import md

POLL_SECONDS = 0.3
_PROBLEMS_SHOWN = 12


def show_problems(problems: Iterable[Problem]) -> None:
    lines = [f"**{md(p.place)}:** {md(p.message)}" if p.place else md(p.message) for p in problems]
    if len(lines) > _PROBLEMS_SHOWN:
        lines[_PROBLEMS_SHOWN:] = [f"There are {len(lines) - _PROBLEMS_SHOWN} more. Mend these to see them."]
    st.error("\n\n".join(lines), icon=":material/error:")


def chart(figure: Any, key: str, **options: Any) -> Any:
    """A Plotly figure in its own colours, with nothing that uploads it. `options` go to `st.plotly_chart`."""
    options = {"theme": None, "config": CONFIG} | options
    return st.plotly_chart(figure, key=key, **options)


def watch_job(job: Job, draw: Callable[[Job], object], key: str | None = None) -> None:
    """While a job runs, redraw `draw(job)` beside a Stop button. When it ends, rerun the page.

    Call it only for a job that was not done when the page looked, and never inside another fragment that polls.
    """

    def poll() -> None:
        if job.done:
            st.rerun()
        name = key or job.name
        with st.container(key=f"running_{name}", horizontal=True, vertical_alignment="center"):
            with st.container(gap="xxsmall"):
                if job.waiting:
                    st.caption("The server is busy with other work. This starts as soon as its turn comes.")
                draw(job)
            st.button("Stop", key=f"stop_{name}", icon=":material/stop:", on_click=job.stop.set)

    st.fragment(poll, run_every=POLL_SECONDS)()
