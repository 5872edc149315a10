"""Small widgets that several pages use."""

from collections.abc import Callable, Iterable
from mimetypes import guess_type
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from scheduler.charts.labels import own_text
from scheduler.charts.scene import Scene
from scheduler.charts.with_plotly import CONFIG, for_browser
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem
from scheduler.ui.components import component
from scheduler.ui.state.desk import Desk
from scheduler.ui.state.jobs import Job
from scheduler.ui.text import md

POLL_SECONDS = 0.3
_PROBLEMS_SHOWN = 12
_ROW_HEIGHT = 28


def show_problems(problems: Iterable[Problem]) -> None:
    lines = [f"**{md(p.place)}:** {md(p.message)}" if p.place else md(p.message) for p in problems]
    if len(lines) > _PROBLEMS_SHOWN:
        lines[_PROBLEMS_SHOWN:] = [f"There are {len(lines) - _PROBLEMS_SHOWN} more. Mend these to see them."]
    st.error("\n\n".join(lines), icon=":material/error:")


def close_after(action: Callable[[], object], key: str = "") -> None:
    """Act, and close the dialog that `key` holds open in the session; or keep it open and say what is wrong."""
    try:
        action()
    except CaseError as error:
        show_problems(error.problems)
    else:
        if key:
            st.session_state.pop(key, None)
        st.rerun()


def history_buttons(desk: Desk, prefix: str = "") -> None:
    for word, steps, action in (("undo", desk.undos, desk.undo), ("redo", desk.redos, desk.redo)):
        hint = f"{word.title()}: {md(steps[-1].label)}" if steps else f"Nothing to {word}"
        st.button(word.title(), prefix + word, hint, action, icon=f":material/{word}:", disabled=not steps)


def download_button(label: str, file_name: str, data: Callable[[], Any] | bytes, **look: Any) -> None:
    st.download_button(label, data, file_name, guess_type(file_name)[0], on_click="ignore", **look)


def result_table(data: Any, key: str, **columns: Any) -> None:
    with st.container(key=key):
        st.dataframe(data, hide_index=True, row_height=_ROW_HEIGHT, column_config=columns, placeholder="")


def font_notice(case: Case, **look: Any) -> None:
    if not own_text(case).isascii():
        from scheduler.charts.fonts import missing_glyph_notice  # Matplotlib is slow to import

        if notice := missing_glyph_notice(case):
            st.caption(md(notice), **look)


def chart(figure: Scene | go.Figure, key: str, on_click: Callable[[int], None] | None = None) -> None:
    """A Plotly figure, whose zoom lasts while its days do. `on_click` is given the `customdata` of a clicked point."""
    (text, layout), name = for_browser(figure), f"chart_{key}"
    data = {
        "figure": text,
        "height": layout["height"],
        "revision": repr(layout.get("xaxis", {}).get("range")),
        "config": CONFIG | ({"displayModeBar": False} if on_click else {}),
        "clickable": on_click is not None,
    }
    with st.container(key=key):
        component("chart", name, data, on_point_change=lambda: on_click and on_click(st.session_state[name]["point"]))


def unit_choice(case: Case, key: str) -> int:
    """A row of buttons, one for each unit. Returns the place of the one that is chosen."""
    names = case.unit_names
    name = st.segmented_control(
        "Unit", names, default=names[0], required=True, format_func=md, key=key, label_visibility="collapsed"
    )
    return names.index(name) if name in names else 0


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
