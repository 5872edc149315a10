"""The uploader that any page can use."""

from streamlit.testing.v1 import AppTest


def page():
    import streamlit as st

    from scheduler import sample_case
    from scheduler.ui.files.uploads import load_table

    load_table(sample_case(), "stocks", "dips", lambda imported: st.session_state.update(loaded=imported))


def test_a_table_is_asked_about_corrected_and_handed_over():
    app = AppTest.from_function(page, default_timeout=60).run()
    app.text_area[0].set_value("Tank\tStock\tSpare\nT1\t6000\t6100\n<b>T2</b>\t500\t400").run()
    assert not any(button.key == "dips_use" for button in app.button)

    def choose(label, answer):
        next(box for box in app.selectbox if label in box.label).set_value(answer).run()

    choose("Which column is the stock?", "stock")
    choose('"T1"', "IO: Feed")
    choose("T2", "IO: Feed")
    choose("Spare", "Stock")
    assert not any("<b>T2" in element.proto.body for element in app.get("html"))
    app.button("dips_use").click().run()
    loaded = app.session_state.loaded
    assert (loaded.case.streams[0].tanks[0].stock, loaded.case.imports is not None) == (6500, True)
    assert loaded.cells["streams", 0, "tanks", 0, "stock"].text == "6100 + 400"
    assert not (app.exception or app.text_area[0].value)
