"""What the web server does beside running pages: it warms up, tells browsers apart, and ends its jobs."""

import gc
import logging
import re
import secrets
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from scheduler.solvers.api import prepare
from scheduler.ui.state import jobs

SCRIPT = Path(__file__).with_name("main.py")
COOKIE = "blockout_browser"
_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow; each visit renews it
_log = logging.getLogger(__name__)


def valid_token(value: object) -> str | None:
    return value if isinstance(value, str) and re.fullmatch(r"[0-9a-f]{8,32}", value) else None


class BrowserCookie:
    """Gives each browser a random name, under which its draft is kept."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if message["status"] < 400 and "text/html" in HTTPConnection(scope).headers.get("accept", ""):
                    token = valid_token(HTTPConnection(scope).cookies.get(COOKIE)) or secrets.token_hex(16)
                    cookie = f"{COOKIE}={token}; Max-Age={_COOKIE_SECONDS}; Path=/; HttpOnly; SameSite=Lax"
                    headers.append("set-cookie", cookie)
            await send(message)

        await self.app(scope, receive, send_with_cookie if scope["type"] == "http" else send)


class OwnPagesOnly:
    """Refuses connections from other sites' pages. Streamlit would first look up this machine's public address."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            headers = HTTPConnection(scope).headers
            if "origin" in headers and headers["origin"].partition("://")[2] != headers.get("host"):
                await send({"type": "websocket.close", "code": 1008})
                return
        await self.app(scope, receive, send)


class NoErrorDialogs:
    """Streamlit's "Connection error" dialog would take the keyboard in mid-figure. outbox.js shows a banner."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_changed(message: Message) -> None:
            if "body" in message:  # the length stays the same
                message["body"] = message["body"].replace(b'"blockErrorDialogs":false', b'"blockErrorDialogs":true ')
            await send(message)

        await self.app(scope, receive, send_changed if scope.get("path", "").endswith("/host-config") else send)


MIDDLEWARE = [Middleware(OwnPagesOnly), Middleware(BrowserCookie), Middleware(NoErrorDialogs)]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    threading.Thread(target=_warm_up, name="blockout-compile", daemon=True).start()
    try:
        yield
    finally:
        jobs.stop_all(wait=2)


def _warm_up() -> None:
    try:
        prepare()
    except Exception:
        _log.exception("The solver could not be compiled")
    gc.collect()
    gc.freeze()  # the compiler's many objects live for good: later collections need not visit them


def apologise(error: Exception) -> bool:
    """Stands in for a traceback, which Streamlit has already written to the log."""
    st.error(
        "This page met a fault in Blockout and could not finish. Your draft is safe. Undo the last change on the "
        "Plan page, or reload. The server's log has the details.",
        icon=":material/error:",
    )
    return True
