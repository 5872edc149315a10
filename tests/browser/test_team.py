"""Drafts and solves across refreshes, restarts, tabs and browsers."""

import re
from base64 import b64encode
from contextlib import closing
from dataclasses import replace
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from scheduler import Result, sample_case, solve
from tests.browser.harness import Dashboard, Server
from tests.ui.cases import endless, with_stock


@pytest.mark.thorough
def test_a_draft_survives_a_killed_server_and_two_tabs_never_overwrite_it(new_browser, tmp_path):
    low, high = (solve(with_stock(sample_case(), 0, 3, stock)).cost.total for stock in (200, 2000))
    with Server(tmp_path, streamlit_run=True) as own:
        first = new_browser(own.url).open()
        second = Dashboard(first.context, own.url).open()
        first.page.bring_to_front()
        first.edit_cell("stocks", 0, 4, 200).expect_cost(low)
        second.page.bring_to_front()
        second.edit_cell("stocks", 0, 4, 2000).expect_cost(high)
        second.expect_text("Another tab changed this draft too")
        second.click("Keep both")
        address = second.page.url.removeprefix(own.url).lstrip("/")
        for tab in (first, second):
            tab.page.goto("about:blank")
        own.kill()
        own.start()
        second.open(address).expect_cost(high)
        second.open().expect_cost(low)
        assert second.cell("stocks", 0, 4) == "200"
        assert "Traceback" not in own.log.read_text()


@pytest.mark.parametrize("headers", [{"Origin": "http://elsewhere.test"}, {"Host": "elsewhere.test"}])
def test_pages_of_other_sites_cannot_connect(server, headers):
    def status(extra):
        upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
        with closing(HTTPConnection("127.0.0.1", server.port)) as connection:
            key = {"Sec-WebSocket-Key": b64encode(bytes(16)).decode()}
            connection.request("GET", "/_stcore/stream", headers=upgrade | key | extra)
            return connection.getresponse().status

    assert (status({"Origin": server.url}), status(headers)) == (101, 403)


@pytest.mark.thorough
def test_five_browsers_solve_at_once_each_with_its_own_draft(new_browser, server):
    tabs = []
    for number in range(5):
        case = replace(endless(f"Planner {number}", number), upliftments=endless().upliftments[:6])
        unsolved = Result(case, "dfbb", "unknown", None, 0.0, 0.0, 0)
        tabs.append(new_browser().give(server, case, result=unsolved, time_limit=600.0).open())
    try:
        for tab in tabs:
            tab.button("Solve").click()
            tab.button("Stop").wait_for()
        tabs[3].expect_text("The server is busy")
        for number, tab in enumerate(tabs):
            assert re.findall(r"Planner \d", tab.text()) == [f"Planner {number}"]

        tabs[4].open_sample("Paper 3:").expect_cost(solve(sample_case("case_03")).cost.total)

        tabs[0].reload(jobs=False)
        tabs[0].expect_text(re.compile(r"Best cost [\d,]+\s+Bound [\d,]+\s+Gap [\d.]+%\s+Elapsed [\d.]+ s"))
        for tab in tabs[:4]:
            expect(tab.button("Stop")).to_be_visible()
    finally:
        for tab in reversed(tabs):
            if tab.button("Stop").count():
                tab.button("Stop").click()
    tabs[0].expect_text("not proved optimal")
    assert tabs[0].cost() > 0
