"""What surrounds every page: navigation, and the notices that concern the whole draft."""

import streamlit as st

from scheduler.ui.components import ASSETS, component
from scheduler.ui.grid import remarks, take_edits
from scheduler.ui.navigation import chosen_page
from scheduler.ui.progress import solve_progress
from scheduler.ui.session import Desk, current_desk, is_dark
from scheduler.ui.text import md

_STYLES = "".join(path.read_text(encoding="utf-8") for path in sorted(ASSETS.glob("*.css")))
_RETRY_SECONDS = 3
_ABOUT = "**Blockout** plans blocked-out process units. It is free software, under the MIT licence."
_PATIENCE = 0.6  # a solve that ends within this many seconds is drawn by the run that started it


def run_page() -> None:
    st.set_page_config(
        page_title="Blockout", page_icon=str(ASSETS / "icon.svg"), layout="wide", menu_items={"About": _ABOUT}
    )
    st.logo(str(ASSETS / "icon.svg"))
    page = chosen_page()
    st.html(f"<style>{_STYLES}</style>")
    desk = current_desk()
    component("theme", "theme_watch", {"dark": is_dark()}, on_theme_change=lambda: None)
    take_edits(desk)
    arrived = st.session_state.get("page", page.title) != page.title
    st.session_state["page"] = page.title
    if arrived and desk.follow():
        st.toast("Brought up to date with your changes in another tab.", icon=":material/sync:")
    desk.refresh(_PATIENCE)
    _keep_address(desk)
    with st.container(key="notices"):
        _storage_notices(desk)
        remarks(desk, None)
        if desk.draft.waiting and page.url_path not in ("", "plant"):  # those two say so beside the tables
            note = f"This page leaves out the marked cells of {md(desk.draft.waiting)}, until they are mended."
            st.warning(note, icon=":material/edit_note:")
        if page.url_path and (desk.job or desk.solve_error):  # the Plan page shows these above its chart
            with st.container(key="floating" if desk.job else None):
                solve_progress(desk)
    page.run()


def _keep_address(desk: Desk) -> None:
    """A tab with a draft of its own names it in the address, so that a refresh finds it."""
    if st.query_params.get("draft") != desk.autosave.branch:
        if desk.autosave.branch:
            st.query_params["draft"] = desk.autosave.branch
        else:
            del st.query_params["draft"]


def _storage_notices(desk: Desk) -> None:
    autosave = desk.autosave
    if autosave.trouble or autosave.notice:
        st.warning(md(autosave.trouble or autosave.notice), icon=":material/save:")
        autosave.notice = None
    if autosave.trouble:
        st.fragment(_save_again, run_every=_RETRY_SECONDS)(desk)
    if autosave.split:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                "Another tab changed this draft too. Nothing was overwritten: this tab now has a draft of its own.",
                icon=":material/call_split:",
            )
            st.button("Use this tab's", on_click=lambda: desk.rejoin(keep_mine=True))
            st.button("Use the other tab's", on_click=lambda: desk.rejoin(keep_mine=False))
            st.button("Keep both", on_click=autosave.stay_apart)


def _save_again(desk: Desk) -> None:
    desk.save()
    if not desk.autosave.trouble:
        st.rerun()
