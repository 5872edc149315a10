"""Entry point for `streamlit run app.py`."""

import streamlit as st

from scheduler.ui import server

app = st.App(server.SCRIPT, lifespan=server.lifespan, middleware=server.MIDDLEWARE, on_script_error=server.apologise)
