import pytest
from streamlit.testing.v1 import AppTest


def page(start):
    import streamlit as st

    from scheduler.ui.days import day_input
    from tests.plants import tiny

    st.text(repr(day_input(tiny(start_date=start), "Day", 9, "day", first=2)))


@pytest.mark.parametrize("start", [None, "2027-02-27"])
def test_a_day_is_picked_by_date_if_there_is_one_and_is_always_its_number(start):
    app = AppTest.from_function(page, args=(start,), default_timeout=60).run()
    (widget,) = app.selectbox if start else app.number_input
    assert app.text[0].value == "4"
    if start:
        assert widget.options == ["Sun 28 Feb 2027", "Mon 1 Mar 2027", "Tue 2 Mar 2027"]
    widget.set_value(3).run()
    assert (app.text[0].value, app.session_state["day"]) == ("3", 3)
