"""Edits reach the desk once each, in order, and never land in a cell other than the one that was typed in."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from scheduler import Upliftment, sample_case
from scheduler.bundled import ROOT
from scheduler.ui.server import SCRIPT
from scheduler.ui.state import jobs
from scheduler.ui.state.autosave import Autosave
from scheduler.ui.state.desk import Desk
from tests.plants import tiny
from tests.ui.browser_stand_in import Browser
from tests.ui.cases import with_stock

BASE = sample_case()


@pytest.fixture
def desk(tmp_path):
    yield Desk(Autosave(tmp_path, "me"))
    jobs.stop_all(60)


def said(desk):
    return " ".join(sentence for remark in desk.remarks for sentence in remark.sentences)


def test_edits_sent_again_count_once_even_after_a_restart(desk, tmp_path):
    browser = Browser(desk).post("remove", "upliftments", row=0, block=[["15"]]).send().send()
    browser.enter("upliftments", 3, "day", 20, "HO", 10)
    restarted = Desk(Autosave(tmp_path, "me"))
    browser.send(restarted)
    assert restarted.case.upliftments == (*BASE.upliftments[1:], Upliftment(20, "HO", 10))
    assert (len(restarted.undos), restarted.remarks) == (2, [])


def test_a_burst_is_saved_and_solved_once_and_undone_cell_by_cell(desk):
    revision = desk.store.load_draft("me")
    browser = Browser(desk)
    for row in range(3):
        browser.enter("stocks", row, "level 3", 100 + row)
    browser.post("undo", "stocks").send()
    assert desk.job.tag == desk.case == with_stock(with_stock(BASE, 0, 3, 100), 1, 3, 101)
    assert (revision, desk.store.load_draft("me")[1]) == (None, 1)


@pytest.mark.parametrize("other", [tiny(), replace(sample_case("case_08"), name="Another")])
def test_a_late_edit_never_lands_in_another_case_and_is_reported(desk, other):
    browser = Browser(desk).enter("stocks", 0, "level 0", 123)
    desk.load(other)
    browser.send()
    assert desk.case == other
    assert 'Your entry of "123" in a table was not taken' in said(desk)


@pytest.mark.parametrize("by", ["the desk", "another tab"])
def test_a_late_edit_never_lands_in_another_row(desk, by):
    browser = Browser(desk).enter("upliftments", 1, "quantity", 123).enter("stocks", 0, "level 0", 456)
    if by == "the desk":
        desk.apply(replace(BASE, upliftments=BASE.upliftments[1:]), "remove")
    else:
        Browser(desk).post("remove", "upliftments", row=0, block=[["15"]]).send()
    browser.send()
    assert desk.case == replace(with_stock(BASE, 0, 0, 456), upliftments=BASE.upliftments[1:])
    assert '"123" in a table was not taken' in said(desk)


def test_a_change_that_moves_no_row_leaves_edits_in_time(desk):
    browser = Browser(desk).enter("upliftments", 1, "quantity", 123)
    desk.apply(replace(BASE, horizon=29), "shorten")
    assert browser.send().desk.case.upliftments[1].quantity == 123


def test_typing_carries_on_after_an_undo_that_moves_no_row(desk):
    browser = Browser(desk).enter("upliftments", 1, "quantity", 123).post("undo", "upliftments")
    browser.enter("upliftments", 4, "day", 20, "HO", 10).send()
    assert (desk.case.upliftments, desk.remarks) == ((*BASE.upliftments, Upliftment(20, "HO", 10)), [])


def test_an_edit_never_lands_by_the_position_of_pasted_headings(desk):
    block = [["Stream", "From", "To", "Rate"], ["IO", "1", "2", "3"], ["HO", "1", "2", "4"]]
    browser = Browser(desk).post("enter", "plant_arrivals", row=0, column="stream", block=block)
    browser.enter("plant_arrivals", 1, "rate", 9).send()
    assert [row.rate for row in desk.case.arrivals] == [3, 4]
    assert '"9" in a table was not taken' in said(desk)


def test_an_edit_never_lands_in_a_run_that_a_solve_has_put_in_its_place(desk):
    desk.load(tiny(), {"U": "BBAA"})
    browser = Browser(desk).enter("runs_0", 0, "to", 3).enter("upliftments", 0, "quantity", 250.5)
    desk.solve()
    assert desk.job.wait(600)
    desk.refresh()
    browser.send()
    assert (desk.plan.schedule["U"], desk.case.upliftments[0].quantity) == (tuple("AABB"), 250.5)
    assert '"3" in a table was not taken' in said(desk)


@pytest.mark.parametrize("row", [["5", "Diesel", "1"], ["5", "IO", "-1"]])
def test_a_paste_with_too_many_faults_to_mend_is_refused_whole(desk, row):
    Browser(desk).post("enter", "upliftments", row=0, column="day", block=[row] * 2000).send()
    assert (desk.case, desk.draft.held) == (BASE, {})
    assert said(desk).startswith("Nothing was pasted. Over 500 cells have faults, such as these. Row 1, ")


@pytest.mark.parametrize(
    ("decimal", "grouping", "queried"),
    [("point", ",", ""), ("comma", ".", "1,200"), ("comma", "\u202f", "1,200 1.200"), ("point", "’", "1,200")],
)
def test_a_mark_that_the_page_does_not_show_in_one_way_alone_is_queried(desk, decimal, grouping, queried):
    browser = Browser(desk)
    for row, text in enumerate(["1,200", "1.200"]):
        browser.post("enter", "stocks", row=row, column="level 0", block=[[text]], decimal=decimal, grouping=grouping)
    held = browser.send().desk.draft.held.get("stocks")
    assert [line.typed["level 0"].text for line in (held.lines.values() if held else ())] == queried.split()


def test_an_edit_that_meets_a_fault_is_reported_and_stops_no_other(desk):
    browser = Browser(desk).enter("stocks", 0, "no such column", 1).enter("stocks", 0, "level 0", 2)
    browser.send().send()
    assert (desk.case, len(desk.remarks)) == (with_stock(BASE, 0, 0, 2), 1)
    assert "a fault in Blockout" in said(desk)


@pytest.fixture
def app():
    app = AppTest.from_file(str(SCRIPT), default_timeout=600).run()
    Browser(app.session_state["desk"]).enter("stocks", 0, "level 0", -1).send()
    yield app
    jobs.stop_all(60)


@pytest.mark.parametrize("page", ["files", "today", "scenarios", "sweeps"])
def test_other_pages_say_that_marked_cells_are_left_out(app, page):
    app.switch_page(str(ROOT / "pages" / f"{page}.py")).run()
    assert any("leaves out the marked cells of Opening stocks" in note.value for note in app.warning)


def test_the_plant_keeps_its_shape_while_cells_are_marked(app):
    app.switch_page(str(ROOT / "pages" / "plant.py")).run()
    assert "Add a stream" not in [button.label for button in app.button]
    assert any("first mend or discard your edits to Opening stocks" in note.value for note in app.caption)
    app.session_state["desk"].discard("stocks")
    assert "Add a stream" in [button.label for button in app.run().button]
