"""The Plan page's top row: the case, its history, Solve, downloads and settings."""

from functools import partial
from html import escape
from typing import Any

import streamlit as st

from scheduler.charts.timeline import TankView
from scheduler.files.case_json import write_json
from scheduler.files.names import safe_file_name
from scheduler.files.samples import sample_case, sample_keys
from scheduler.model.plan import Plan
from scheduler.ui.navigation import link, page
from scheduler.ui.new_plant import new_plant
from scheduler.ui.plan.timeline import chosen_view
from scheduler.ui.session import Desk
from scheduler.ui.state import daily
from scheduler.ui.text import md
from scheduler.ui.widgets import download_button, font_notice, history_buttons

MAX_TIME_LIMIT = 600
_CHARTS = {"png": "PNG image", "svg": "SVG image", "pdf": "PDF", "html": "Offline web page"}
_ELSEWHERE = {"files": ":material/upload: A file of your own", "plant": ":material/add: A new plant"}
METHOD_NAMES = {
    "dfbb": "Branch and bound (recommended)",
    "published": "The paper's branch and bound",
    "initial": "The paper's first schedule",
    "milp": "Integer programme (CP-SAT)",
}


def toolbar(desk: Desk) -> None:
    with st.container(key="toolbar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        name = escape(desk.case.name)
        st.html(f'<h1 class="case-name" title="{name}">{name}</h1>', width="stretch")
        _samples(desk)
        history_buttons(desk)
        st.button(
            "Reset",
            key="reset",
            icon=":material/restart_alt:",
            help="Go back to the baseline: the case as it was opened, unless you have set another",
            disabled=desk.at_baseline,
            on_click=desk.reset,
        )
        with st.popover("Download", icon=":material/download:"), st.container(gap="xsmall"):
            _downloads(desk)
        with st.popover("Settings", icon=":material/tune:"):
            _settings(desk)
        st.button("Solve", key="solve", icon=":material/play_arrow:", on_click=desk.solve)
        refusal = daily.why_not_issue(desk)
        hint = refusal or "Make this the plan that the shifts work to, and file it with its date"
        look: dict[str, Any] = {"type": "primary", "icon": ":material/send:", "disabled": bool(refusal)}
        st.button("Issue", "issue", hint, daily.issue, (desk, desk.current), **look)


def _samples(desk: Desk) -> None:
    def open_sample() -> None:
        if (key := st.session_state["sample"]) in keys:
            desk.load(sample_case(key))

    keys = sorted(sample_keys(), key=lambda key: key.startswith("case_"))
    chosen = st.menu_button(
        "Open",
        [*_ELSEWHERE, *keys],
        key="sample",
        icon=":material/folder_open:",
        format_func=lambda key: _ELSEWHERE.get(key) or md(sample_case(key).name),
        on_click=open_sample,
    )
    if chosen == "plant":
        new_plant(desk)
    elif chosen in _ELSEWHERE:
        st.switch_page(page(chosen))


def _downloads(desk: Desk) -> None:
    case, plan = desk.case, desk.current
    st.caption("Gantt chart and tank levels" if plan else "Solve first to download the chart.")
    for kind, label in _CHARTS.items():
        data = partial(_chart, plan, kind, chosen_view(case)) if plan else b""
        download_button(label, safe_file_name(case.name, kind), data, key=f"chart_{kind}", disabled=not plan, width=220)
    if plan:
        font_notice(case, width=220)
    st.caption("The inputs")
    name, data = safe_file_name(case.name, "json"), partial(write_json, case)
    download_button("Case file (JSON)", name, data, key="case_json", width=220)
    link("files", "Workbooks, reports, uploads")


def _chart(plan: Plan, kind: str, view: TankView) -> bytes:
    from scheduler.charts.export import chart_bytes  # Matplotlib is slow to import, and the first screen can do without

    return chart_bytes(plan, kind, view)


def _settings(desk: Desk) -> None:
    def bound(name: str) -> dict[str, Any]:
        key = f"setting_{name}"
        st.session_state[key] = getattr(desk.settings, name)
        return {"key": key, "on_change": lambda: desk.configure(**{name: st.session_state[key]})}

    st.toggle("Solve after each edit", help="As long as solves take no more than a few seconds", **bound("live"))
    st.number_input("Time limit (seconds)", 1.0, float(MAX_TIME_LIMIT), step=10.0, format="%g", **bound("time_limit"))
    st.selectbox("Method", list(METHOD_NAMES), format_func=lambda method: METHOD_NAMES[method], **bound("method"))
