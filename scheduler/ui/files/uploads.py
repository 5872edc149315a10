"""The Files page's uploads. Each shows what it understood, and changes nothing until the planner agrees."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scheduler.files.cases import Opened, holds_case, open_case
from scheduler.files.cells.kinds import is_workbook
from scheduler.files.imports import KINDS, Imported, Kind, import_table
from scheduler.files.preview import describe, jumps, preview
from scheduler.model.case import Case, format_of, routes
from scheduler.ui.files.downloads import template_download
from scheduler.ui.files.questions import Interview
from scheduler.ui.navigation import link
from scheduler.ui.session import Desk
from scheduler.ui.state import daily
from scheduler.ui.text import md

_HEADER_HEIGHT, _ROW_HEIGHT, _ROWS_IN_VIEW = 33, 28, 14.5  # half a row shows that there are more
_PARTS: dict[str, Kind | None] = {"The whole case": None} | {f"Only its {kind}": kind for kind in KINDS}
_LAYOUTS = """
**One table** is loaded over the present case. Its headings say which it is, in any order. Everyday words such as
product, grade and qty work too. For an export with its own headings, codes and units, Blockout asks once and remembers.

| Table | Headings | Or |
|---|---|---|
| Stocks | {stocks} |
| Upliftments | Day or Date, Stream, Quantity{laycans} | Day or Date, then a column for each stream |
| Last runs | Unit, Stream, Days run | |
"""


class _Upload(NamedTuple):
    data: bytes
    name: str
    source: str
    """Changes with the upload."""


def confirmation(desk: Desk) -> None:
    """What was last brought in, until something else is changed or brought in."""
    with st.container(horizontal=True, vertical_alignment="center"):
        step, message, changed = st.session_state.get("files_done", (False, "", False))
        if step is _last_step(desk) and not in_hand():
            st.success(md(message), icon=":material/check:")
            link("plan", "See the plan")
            if changed:
                st.button("Undo", icon=":material/undo:", on_click=desk.undo)


def in_hand() -> bool:
    """Whether a file or pasted cells wait on the Files page."""
    return any(st.session_state.get(_key("files", name)) for name in ("file", "paste"))


def upload(desk: Desk, beside: DeltaGenerator) -> None:
    """The sheet itself is shown `beside` its questions."""
    if (given := _choose("files", "A workbook, a CSV file or a JSON case file")) is None:
        st.markdown(_layouts(desk.case))
        st.markdown("**A whole case** is a case workbook, a results workbook or a JSON case file.")
        template_download()
        return
    kind = None
    if holds_case(given.data, given.name):
        if is_workbook(given.data, given.name):
            kind = _PARTS[st.radio("What to take from it", _PARTS, horizontal=True, key=_key("files", "part"))]
        if kind is None:
            _offer_case(desk, given, beside)
            return
    _offer_table(desk.case, kind, "files", given, partial(_apply, desk), beside)


def load_table(case: Case, kind: Kind, key: str, on_load: Callable[[Imported], None]) -> None:
    """The uploader, the questions, the preview and the button, for one kind of table over any case.

    `on_load` is called as a widget's callback, before the next run, and the uploader is then emptied.
    """
    if given := _choose(key, f"A workbook or a CSV file of {kind}"):
        _offer_table(case, kind, key, given, on_load, None)


def _choose(key: str, label: str) -> _Upload | None:
    left, right = st.columns(2)
    file = left.file_uploader(label, key=_key(key, "file"))
    pasted = right.text_area(
        "Or cells pasted from Excel, with their headings",
        key=_key(key, "paste"),
        height=96,
        placeholder="Paste, then click outside this box",
        disabled=file is not None,
        persist_state="session",
    )
    if file:
        return _Upload(file.getvalue(), file.name, file.file_id)
    return _Upload(pasted.encode(errors="replace"), "Pasted cells", pasted) if pasted.strip() else None


def _layouts(case: Case) -> str:
    if format_of(case) == 1:
        return _LAYOUTS.format(stocks="Stream, Level 0, Level 1, … | Stream, Level, Stock", laycans="")
    stocks = f"Stream, Feed, {md(routes(case).stages[1].name)}, … | Stream, Tank, Stock"
    return _LAYOUTS.format(stocks=stocks, laycans="; Until and Name if wanted")


def _offer_table(
    case: Case,
    kind: Kind | None,
    key: str,
    given: _Upload,
    on_load: Callable[[Imported], None],
    beside: DeltaGenerator | None,
) -> None:
    interview = Interview(
        f"{key}_read",
        (given.source, kind),
        case,
        lambda answers: import_table(case, kind, given.data, given.name, answers=answers),
    )
    interview.questions()
    with st.container():
        if imported := interview.result:
            shown = preview(case, imported)
            _offer(key, shown.summary, f"Use these {imported.kind}", partial(on_load, imported), jumps(case, imported))
            _notes([*imported.notes, *imported.case.notices()])
            if shown.rows:
                st.container(key=f"{key}_preview").dataframe(
                    pd.DataFrame(shown.rows),
                    hide_index=True,
                    row_height=_ROW_HEIGHT,
                    height=_HEADER_HEIGHT + round(_ROW_HEIGHT * min(len(shown.rows), _ROWS_IN_VIEW)),
                    column_config={"Date": st.column_config.DateColumn(format="ddd D MMM YYYY")},
                )
    with beside or st.container():
        interview.account()


def _offer_case(desk: Desk, given: _Upload, beside: DeltaGenerator) -> None:
    interview = Interview(
        "files_read", given.source, None, lambda answers: open_case(given.data, given.name, answers=answers)
    )
    interview.questions()
    with st.container():
        if opened := interview.result:
            _offer("files", opened.case.name, "Open this case", partial(_open, desk, opened))
            st.text("\n".join(describe(opened)))
            _notes([*opened.notes, *opened.case.notices()])
    with beside:
        interview.account()


def _offer(key: str, summary: str, label: str, accept: Callable[[], None], doubts: Sequence[str] = ()) -> None:
    """With `doubts`, the button waits until the planner has vouched for just those figures."""

    def take() -> None:
        accept()
        _clear(key)

    sure = True
    if doubts:
        st.warning("  \n".join(map(md, doubts)), icon=":material/warning:")
        sure = st.checkbox("These figures are right", key=_key(key, f"sure_{abs(hash(tuple(doubts)))}"))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{md(summary)}**", width="stretch")
        st.button("Discard", on_click=_clear, args=[key], key=f"{key}_discard")
        st.button(label, type="primary", on_click=take, disabled=not sure, key=f"{key}_use")


def _notes(notes: Iterable[str]) -> None:
    if text := "  \n".join(map(md, notes)):
        st.info(text, icon=":material/info:")


def _apply(desk: Desk, imported: Imported) -> None:
    before = _last_step(desk)
    daily.take_table(desk, imported)
    changed = _last_step(desk) is not before
    _done(desk, f"The {imported.kind} are {'loaded' if changed else 'as they were'}.", changed)


def _open(desk: Desk, opened: Opened) -> None:
    desk.load(opened.case, opened.schedule)
    _done(desk, f"Opened {opened.case.name}{', with its schedule' if opened.schedule else ''}.", True)


def _done(desk: Desk, message: str, changed: bool) -> None:
    st.session_state["files_done"] = _last_step(desk), message, changed


def _last_step(desk: Desk) -> object:
    return desk.undos[-1] if desk.undos else None


def _key(key: str, name: str) -> str:
    return f"{key}_{name}_{st.session_state.get(f'{key}_round', 0)}"


def _clear(key: str) -> None:
    """An uploader can only be emptied by giving it a new key."""
    for name in (_key(key, "paste"), f"{key}_read"):
        st.session_state.pop(name, None)
    st.session_state[f"{key}_round"] = st.session_state.get(f"{key}_round", 0) + 1
