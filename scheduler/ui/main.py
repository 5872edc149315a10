"""The script that Streamlit runs for every page: it brings the desk up to date, then draws the page."""

from scheduler.ui.frame import run_page

run_page()
