"""The session's desk, as pages reach it."""

import secrets
from contextlib import suppress
from datetime import datetime, timedelta, timezone

import streamlit as st

from scheduler.model.plan import Plan
from scheduler.model.words import date_text
from scheduler.store.database import Locked
from scheduler.store.scenarios import data_dir
from scheduler.ui.navigation import page
from scheduler.ui.server import COOKIE, valid_token
from scheduler.ui.state.autosave import Autosave
from scheduler.ui.state.desk import Desk
from scheduler.ui.state.draft import first_draft
from scheduler.ui.state.stored import Saved
from scheduler.ui.text import md

__all__ = ["Desk", "clock_text", "current_desk", "is_dark", "local_time", "require_plan"]


def current_desk() -> Desk:
    """This tab's desk. On the first run it takes up the browser's draft, and any solve that is running for it."""
    if "desk" not in st.session_state:
        try:
            _take_up()
        except Locked as error:
            _wait(error)
    desk: Desk = st.session_state["desk"]
    return desk


def _take_up(saved: Saved | None = None) -> None:
    browser = valid_token(st.context.cookies.get(COOKIE))
    branch = valid_token(st.query_params.get("draft"))
    if browser is None:  # cookies are blocked: the address alone names the draft
        branch = branch or secrets.token_hex(16)
    st.session_state["desk"] = Desk(Autosave(data_dir(), browser or "", branch), saved)


def _wait(error: Locked) -> None:
    """The draft is sound, so it is waited for, and no other takes its place unless the planner asks."""
    st.warning(f"Your draft is safe, and opens here as soon as it can be read. {md(error)}", icon=":material/lock:")
    st.button("Work on the base case meanwhile", on_click=_take_up, args=(Saved(first_draft()),))

    @st.fragment(run_every=1)
    def try_again() -> None:
        with suppress(Locked):
            _take_up()
            st.rerun()

    try_again()
    st.stop()


def require_plan() -> Plan:
    """The plan for the present inputs. If there is none, say why and end the page there."""
    desk = current_desk()
    if desk.plan and not desk.stale and (desk.plan.valid or desk.by_hand or desk.best is None or desk.best.plan):
        return desk.plan
    if desk.job:
        st.info("This page fills in when the solve ends.", icon=":material/hourglass_top:")
    elif desk.best:
        st.info("This page needs a schedule, and the last solve gave none.", icon=":material/info:")
        st.page_link(page("plan"), label="See why on the Plan page")
    else:
        st.info("This page needs a plan for the present inputs.", icon=":material/info:")
        st.button("Solve", type="primary", on_click=desk.solve)
    st.stop()


def local_time(when: datetime) -> datetime:
    """In the browser's time zone."""
    return when.astimezone(timezone(-timedelta(minutes=st.context.timezone_offset or 0)))


def clock_text(when: datetime) -> str:
    return f"{date_text(local_time(when), year=True)}, {local_time(when):%H:%M}"


def is_dark() -> bool:
    return st.context.theme.type == "dark"
