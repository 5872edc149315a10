"""The table editor, fed edits as the browser's grid reports them: all so far, against the rows it was first given."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from scheduler import Upliftment, sample_case
from scheduler.bundled import ROOT
from scheduler.editing.renaming import Renaming
from scheduler.ui import jobs
from scheduler.ui.server import SCRIPT
from tests.plants import tiny


@pytest.fixture
def app():
    yield AppTest.from_file(str(SCRIPT), default_timeout=600).run()
    jobs.stop_all(60)


def report(app, table, edited=None, added=(), deleted=()):
    edits = {"edited_rows": edited or {}, "added_rows": list(added), "deleted_rows": list(deleted)}
    app.session_state[app.session_state["tables"][table].widget] = edits
    assert not app.run().exception
    return app.session_state["desk"]


def test_a_new_row_waits_until_it_is_complete(app):
    assert report(app, "upliftments", added=[{}]).undos == []
    desk = report(app, "upliftments", added=[{"day": 20}])
    assert desk.case == sample_case()
    assert any("Row 5" in note.value and "Quantity" in note.value for note in app.info)
    desk = report(app, "upliftments", added=[{"day": 20, "stream": "HO", "quantity": 10}], deleted=[0])
    assert desk.case.upliftments == (*sample_case().upliftments[1:], Upliftment(20, "HO", 10))
    assert desk.draft.typed == {}


def test_a_faulty_cell_counts_once_a_change_elsewhere_mends_it(app):
    desk = report(app, "stocks", {0: {"level 0": 12000}})
    assert desk.case == sample_case()
    assert all("IO\\, Feed" in alerts[0].value for alerts in (app.error, app.warning))
    data = desk.case.to_dict()
    data["streams"][0]["tanks"][0]["capacity"] = 15000
    desk.apply(type(desk.case).from_dict(data), "enlarge a tank")
    report(app, "stocks", {0: {"level 0": 12000}})
    assert (desk.case.streams[0].tanks[0].stock, desk.draft.typed) == (12000, {})


@pytest.mark.parametrize("other", [tiny(), replace(sample_case("case_08"), name="Another")])
def test_a_late_edit_never_lands_in_another_case(app, other):
    app.session_state["desk"].load(other)
    assert report(app, "stocks", {0: {"level 0": 123}}).case == other


def test_a_rename_reaches_rows_that_wait_to_be_mended(app):
    report(app, "upliftments", added=[{"day": 20, "stream": "IO", "quantity": -5}], deleted=[0, 1])
    desk = report(app, "last_runs", {0: {"stream": "IO", "days": -1}})
    desk.apply(Renaming({"IO": "Light"}, {"FEU": "Extraction"}).case(desk.case), "rename")
    assert not app.run().exception
    assert desk.draft.typed["upliftments"].rows[2:] == [{"day": 20, "stream": "Light", "quantity": -5}]
    assert desk.draft.typed["last_runs"].rows[0] == {"unit": "Extraction", "stream": "Light", "days": -1}
    report(app, "upliftments", {2: {"quantity": 5}})
    assert desk.case.upliftments[2:] == (Upliftment(20, "Light", 5),)


@pytest.mark.parametrize("page", ["files", "roll", "scenarios", "sweeps"])
def test_other_pages_say_that_faulty_edits_are_left_out(app, page):
    report(app, "stocks", {0: {"level 0": -1}})
    app.switch_page(str(ROOT / "pages" / f"{page}.py")).run()
    assert any("Opening stocks" in note.value and "leaves them out" in note.value for note in app.warning)


def test_the_plant_keeps_its_shape_while_rows_wait_to_be_mended(app):
    desk = report(app, "stocks", {0: {"level 0": -1}})
    app.switch_page(str(ROOT / "pages" / "plant.py")).run()
    assert "Add a stream" not in [button.label for button in app.button]
    assert any("first mend or discard your edits to Opening stocks" in note.value for note in app.caption)
    desk.hold("stocks", None)
    assert "Add a stream" in [button.label for button in app.run().button]
