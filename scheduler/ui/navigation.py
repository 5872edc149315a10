"""The dashboard's pages."""

from typing import Any

import streamlit as st

from scheduler.bundled import ROOT

_SECTIONS = {"": ("plan", "today", "why", "scenarios", "plant", "files", "roll"), "More": ("sweeps", "methods")}
_TITLES = {
    "plan": ("Plan", "view_timeline"),
    "today": ("Today", "today"),
    "why": ("Why", "help"),
    "scenarios": ("Scenarios", "compare_arrows"),
    "plant": ("Plant", "factory"),
    "files": ("Files", "folder_open"),
    "sweeps": ("Sweeps", "show_chart"),
    "roll": ("Roll forward", "fast_forward"),
    "methods": ("Paper's methods", "science"),
}


def page(name: str) -> st.Page:
    """A page by its file's stem, for `st.page_link` and `st.switch_page`."""
    title, icon = _TITLES[name]
    path, shown = ROOT / "pages" / f"{name}.py", name != "roll"  # that address only leads on to Today
    look: dict[str, Any] = {"icon": f":material/{icon}:", "visibility": "visible" if shown else "hidden"}
    return st.Page(path, title=title, default=name == "plan", **look)


def link(name: str, label: str) -> None:
    st.page_link(page(name), label=label)


def chosen_page() -> st.Page:
    """Draw the navigation bar, and return the page that the user is on."""
    sections = {section: [page(name) for name in names] for section, names in _SECTIONS.items()}
    return st.navigation(sections, position="top")
