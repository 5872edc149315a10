"""Entry point for `streamlit run app.py`."""

import streamlit as st

from scheduler.ui import components, server

app = st.App(
    server.SCRIPT,
    routes=components.ROUTES,
    lifespan=server.lifespan,
    middleware=server.MIDDLEWARE,
    on_script_error=server.apologise,
)
