"""Edits and clicks while the network, the server or the database is away."""

import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect

from scheduler import sample_case, solve
from scheduler.store.scenarios import FILE_NAME, Store
from tests.browser.harness import Server
from tests.browser.relay import Relay
from tests.ui.cases import with_stock

BASE = sample_case()


def banner(app):
    return expect(app.page.locator(".connection"))


def save(app, name):
    app.page.locator(".st-key-scenario_name input").fill(name)
    app.button("Save").click()


@pytest.mark.thorough
def test_edits_and_saves_outlast_a_lost_network_an_expired_session_and_a_restart(new_browser, tmp_path, monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", "1")  # in place of two minutes
    with Server(tmp_path) as own, Relay(own) as network:
        app = new_browser(network.url).open()
        network.silence()
        app.select_cell("stocks", 0, 4).keys("1150{Enter}")
        banner(app).to_contain_text("1 edit is not saved yet")
        expect(app.page.get_by_text("Optimal.")).to_be_hidden()
        network.cut()
        app.keys("22")
        banner(app).to_contain_text("Not connected")
        app.page.wait_for_timeout(8000)  # long enough for Streamlit to want to say so too, in the middle of a figure
        app.keys("50{Enter}")
        banner(app).to_contain_text("2 edits are not saved yet")
        network.mend()
        case = with_stock(with_stock(BASE, 0, 3, 1150), 1, 3, 2250)
        app.settle().expect_cost(solve(case).cost.total)
        assert app.stored(own).case == case

        app.go("Scenarios")
        network.silence()
        save(app, "Sent into the void")
        network.cut()
        banner(app).to_contain_text("Your click on “Save” may not have reached the server")
        app.page.wait_for_timeout(2000)
        network.mend()
        save(app, "After the outage")  # as soon as the button can be clicked
        app.expect_text("After the outage")
        assert [entry.name for entry in Store(own.data_dir).scenarios()] == ["After the outage"]


def test_a_restart_loses_no_edit_no_save_and_no_undo(new_browser, tmp_path):
    with Server(tmp_path) as own:
        app = new_browser(own.url).open().edit_cell("stocks", 0, 4, 200)
        own.kill()
        app.keys("300{Enter}")
        banner(app).to_contain_text("1 edit is not saved yet")
        own.start()
        app.settle().keys("400{Enter}").settle()
        assert [stream.tanks[3].stock for stream in app.stored(own).case.streams] == [200, 300, 400]

        app.go("Scenarios")
        own.kill()
        banner(app).to_contain_text("Not connected")
        own.start()
        save(app, "After the restart")
        app.expect_text("After the restart")
        app.go("Plan").click("Undo").click("Undo").expect_cost(solve(with_stock(BASE, 0, 3, 200)).cost.total)
        assert "Traceback" not in own.log.read_text()


def test_an_unsaved_edit_survives_a_refresh(new_browser, server):
    with Relay(server) as network:
        app = new_browser(network.url).open()
        asked = []
        app.page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
        network.silence()
        app.select_cell("stocks", 0, 4).keys("1150{Enter}")
        network.cut()
        app.page.goto("about:blank")
        network.mend()
        assert app.open().stored(server).case == with_stock(BASE, 0, 3, 1150)
        assert asked == ["beforeunload"]


@pytest.mark.thorough
def test_a_locked_database_is_waited_for(new_browser, tmp_path):
    with Server(tmp_path) as own:
        app = new_browser(own.url).open().edit_cell("stocks", 0, 4, 200)
        with closing(sqlite3.connect(own.data_dir / FILE_NAME, isolation_level=None)) as other_program:
            other_program.execute("BEGIN EXCLUSIVE")
            app.page.reload()
            app.expect_text("Your draft is safe")
            other_program.execute("COMMIT")
            expect(app.field("stocks", 0, 4)).to_have_value("200")

            other_program.execute("BEGIN EXCLUSIVE")
            app.select_cell("stocks", 1, 4).keys("300{Enter}").expect_text("another program has locked the database")
            app.keys("400{Enter}")
        expect(app.page.get_by_text("not being saved")).to_have_count(0)
        assert [stream.tanks[3].stock for stream in app.settle().stored(own).case.streams] == [200, 300, 400]
        assert "draft=" not in app.page.url


def test_a_slow_draw_offers_no_stop_that_would_leave_the_page_half_drawn(app, server):
    sign = app.page.get_by_test_id("stStatusWidget")
    with closing(sqlite3.connect(server.data_dir / FILE_NAME, isolation_level=None)) as other_program:
        other_program.execute("BEGIN EXCLUSIVE")
        app.page.get_by_role("link", name="Scenarios").click()
        stop = "sign => [...sign.querySelectorAll('button')].map(button => [button.textContent, !!button.offsetParent])"
        assert sign.evaluate(stop) == [["Stop", False]]
