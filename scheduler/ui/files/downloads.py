"""The Files page's downloads. Each file is built only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import streamlit as st

from scheduler.analysis.routine import Routine
from scheduler.files.cases import case_bytes
from scheduler.files.csv_out import csv_archive, csv_bytes, csv_name
from scheduler.files.imports import KINDS
from scheduler.files.names import safe_stem
from scheduler.files.tables import ExportTable, input_table, result_tables
from scheduler.files.workbook.template import site_template_case, template_case
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.words import money
from scheduler.solvers.result import Result
from scheduler.ui.session import Desk
from scheduler.ui.text import md
from scheduler.ui.widgets import download_button, font_notice

_REPORTS = {
    "workbook": ("Results workbook", "xlsx", "Every table and the inputs. It opens again as this plan."),
    "pdf": ("PDF report", "pdf", "For the morning meeting, on A4."),
    "html": ("Web page report", "html", "The same, in one file that needs no network."),
}
_BUTTON_WIDTH = 170
_button = partial(download_button, icon=":material/download:", width=_BUTTON_WIDTH)


def plan_downloads(desk: Desk) -> None:
    plan, result, stem = desk.current, desk.result, safe_stem(desk.case.name)
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**The plan:** {md(desk.case.name)}")
        if plan is None:
            _no_plan(desk)
            return
        verdict = "proved optimal" if result and result.proved else "not proved optimal"
        st.caption(f"Cost {md(money(plan.case, plan.cost.total))}, {verdict if plan.valid else 'and it breaks rules'}.")
        for module, (label, extension, hint) in _REPORTS.items():
            _row(label, hint, f"{stem}-plan.{extension}", partial(_report, module, plan, result, desk.draft.routine))
        tables = result_tables(plan, result)
        with _line("One file for each table."), st.popover("Tables as CSV", width=_BUTTON_WIDTH):
            _button("All, in a ZIP file", f"{stem}-tables.zip", partial(csv_archive, stem, tables))
            _csv_buttons(stem, tables)
        font_notice(desk.case)


def report_button(desk: Desk) -> None:
    """While the inputs have no solve, it is the issued plan that holds."""
    plan = desk.current or desk.draft.issued_plan
    build = partial(_report, "pdf", plan, desk.result, desk.draft.routine) if plan else b""
    name = "-".join([safe_stem(desk.case.name), str(desk.case.start_date or "plan")])
    _button("Morning report", f"{name}.pdf", build, disabled=plan is None)


def case_downloads(case: Case) -> None:
    stem = safe_stem(case.name)
    with st.container(border=True, gap="xsmall"):
        st.markdown("**The inputs alone**")
        for label, name, hint in (
            ("Case workbook", f"{stem}.xlsx", "To edit in Excel, and bring in again."),
            ("Case file (JSON)", f"{stem}.json", "For scripts and version control."),
        ):
            _row(label, hint, name, partial(case_bytes, case, name))
        with _line("Stocks, upliftments or last runs."), st.popover("Inputs as CSV", width=_BUTTON_WIDTH):
            _csv_buttons(stem, [input_table(case, kind) for kind in KINDS])


def template_download() -> None:
    for label, stem, build, hint in (
        ("Template", "template", template_case, "A small plant, to overwrite with your own."),
        ("Site template", "site-template", site_template_case, "The same, with routes, laycans, turndown and targets."),
    ):
        name = f"blockout-{stem}.xlsx"
        _row(label, hint, name, partial(_template, build, name))


def _template(build: Callable[[], Case], name: str) -> bytes:
    return case_bytes(build(), name)


def _no_plan(desk: Desk) -> None:
    if desk.job:
        st.caption("The workbook and the reports appear when the solve ends.")
    elif desk.best:
        st.caption("The last solve gave no schedule, so there is nothing to report. The Plan page says why.")
    else:
        st.caption("The workbook and the reports need a plan for the present inputs.")
        st.button("Solve", type="primary", on_click=desk.solve)


def _report(module: str, plan: Plan, result: Result | None, routine: Routine) -> bytes:
    """Imported on demand, since Matplotlib would hold up the page."""
    report = getattr(import_module(f"scheduler.reports.{module}"), f"{module}_report")
    return bytes(report(plan, result) if module == "workbook" else report(plan, result, routine))


def _csv_buttons(stem: str, tables: list[ExportTable]) -> None:
    for table in tables:
        _button(table.title, csv_name(stem, table), partial(csv_bytes, table))


def _line(hint: str) -> Any:
    """A place for a button, with a hint beside it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        place = st.container(width=_BUTTON_WIDTH)
        st.caption(hint, width="stretch")
    return place


def _row(label: str, hint: str, file_name: str, build: Callable[[], bytes]) -> None:
    with _line(hint):
        _button(label, file_name, build)
