"""The Files page's uploads. Each shows what it understood, and changes nothing until the planner agrees."""

from collections.abc import Callable, Iterable

import pandas as pd
import streamlit as st

from scheduler.files.cases import Opened, holds_case, open_case
from scheduler.files.cells.kinds import is_workbook
from scheduler.files.imports import KINDS, Imported, Kind, import_table
from scheduler.files.preview import describe, preview
from scheduler.model.case import Case, format_of, routes
from scheduler.ui.files.downloads import template_download
from scheduler.ui.files.questions import read_asking
from scheduler.ui.navigation import link
from scheduler.ui.session import Desk
from scheduler.ui.text import md

_HEADER_HEIGHT, _ROW_HEIGHT, _ROWS_IN_VIEW = 33, 28, 14.5  # half a row shows that there are more
_PARTS: dict[str, Kind | None] = {"The whole case": None} | {f"Only its {kind}": kind for kind in KINDS}
_LAYOUTS = """
**One table** is loaded over the present case. Its headings say which it is, in any order. Everyday words such as
product, grade and qty work too.

| Table | Headings | Or |
|---|---|---|
| Stocks | {stocks} |
| Upliftments | Day or Date, Stream, Quantity{laycans} | Day or Date, then a column for each stream |
| Last runs | Unit, Stream, Days run | |
"""


def confirmation(desk: Desk) -> None:
    """What was last brought in, until something else is changed."""
    with st.container(horizontal=True, vertical_alignment="center"):
        step, message, changed = st.session_state.get("files_done", (False, "", False))
        if step is _last_step(desk):
            st.success(md(message), icon=":material/check:")
            link("plan", "See the plan")
            if changed:
                st.button("Undo", icon=":material/undo:", on_click=desk.undo)


def upload(desk: Desk) -> None:
    left, right = st.columns(2)
    file = left.file_uploader("A workbook, a CSV file or a JSON case file", key=_key("file"))
    pasted = right.text_area(
        "Or cells pasted from Excel, with their headings",
        key=_key("paste"),
        height=96,
        placeholder="Paste, then click outside this box",
        disabled=file is not None,
        persist_state="session",
    )
    if file is None and not pasted.strip():
        st.markdown(_layouts(desk.case))
        st.markdown("**A whole case** is a case workbook, a results workbook or a JSON case file.")
        template_download()
        return
    data, name = (file.getvalue(), file.name) if file else (pasted.encode(errors="replace"), "Pasted cells")
    source, kind = file.file_id if file else pasted, None
    if holds_case(data, name):
        if is_workbook(data, name):
            kind = _PARTS[st.radio("What to take from it", _PARTS, horizontal=True, key=_key("part"))]
        if kind is None:
            _offer_case(desk, source, data, name)
            return
    _offer_table(desk, source, data, name, kind)


def _layouts(case: Case) -> str:
    if format_of(case) == 1:
        return _LAYOUTS.format(stocks="Stream, Level 0, Level 1, … | Stream, Level, Stock", laycans="")
    stocks = f"Stream, Feed, {md(routes(case).stages[1].name)}, … | Stream, Tank, Stock"
    return _LAYOUTS.format(stocks=stocks, laycans="; Until and Name if wanted")


def _offer_table(desk: Desk, source: str, data: bytes, name: str, kind: Kind | None) -> None:
    case = desk.case
    imported = read_asking(
        "files_read",
        (source, kind, case),
        lambda sheet, conventions: import_table(case, kind, data, name, sheet=sheet, conventions=conventions),
    )
    if imported is None:
        return
    shown = preview(case, imported)
    _offer(shown.summary, f"Use these {imported.kind}", lambda: _apply(desk, imported))
    _notes([*imported.notes, *imported.case.notices()])
    if shown.rows:
        st.container(key="files_preview").dataframe(
            pd.DataFrame(shown.rows),
            hide_index=True,
            row_height=_ROW_HEIGHT,
            height=_HEADER_HEIGHT + round(_ROW_HEIGHT * min(len(shown.rows), _ROWS_IN_VIEW)),
            column_config={"Date": st.column_config.DateColumn(format="ddd D MMM YYYY")},
        )


def _offer_case(desk: Desk, source: str, data: bytes, name: str) -> None:
    opened = read_asking("files_read", source, lambda _, conventions: open_case(data, name, conventions))
    if opened is not None:
        _offer(opened.case.name, "Open this case", lambda: _open(desk, opened))
        st.text("\n".join(describe(opened)))
        _notes([*opened.notes, *opened.case.notices()])


def _offer(summary: str, label: str, accept: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{md(summary)}**", width="stretch")
        st.button("Discard", on_click=_clear)
        st.button(label, type="primary", on_click=accept)


def _notes(notes: Iterable[str]) -> None:
    if text := "  \n".join(map(md, notes)):
        st.info(text, icon=":material/info:")


def _apply(desk: Desk, imported: Imported) -> None:
    before = _last_step(desk)
    desk.apply(imported.case, f"load {imported.kind}", replaces=imported.kind.replace(" ", "_"))
    changed = _last_step(desk) is not before
    _done(desk, f"The {imported.kind} are {'loaded' if changed else 'as they were'}.", changed)


def _open(desk: Desk, opened: Opened) -> None:
    desk.load(opened.case, opened.schedule)
    _done(desk, f"Opened {opened.case.name}{', with its schedule' if opened.schedule else ''}.", True)


def _done(desk: Desk, message: str, changed: bool) -> None:
    _clear()
    st.session_state["files_done"] = _last_step(desk), message, changed


def _last_step(desk: Desk) -> object:
    return desk.undos[-1] if desk.undos else None


def _key(name: str) -> str:
    return f"files_{name}_{st.session_state.get('files_round', 0)}"


def _clear() -> None:
    """An uploader can only be emptied by giving it a new key."""
    for key in (_key("paste"), "files_read"):
        st.session_state.pop(key, None)
    st.session_state["files_round"] = st.session_state.get("files_round", 0) + 1
