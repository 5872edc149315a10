"""One server and one Chromium for the whole run, and a new browser profile for each test."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Dashboard, Server, find_chromium, launch_chromium


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def chromium():
    if find_chromium() is None:
        reason = "Chromium was not found. Put it on the PATH, or give its path in BLOCKOUT_CHROMIUM."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    """Saved scenarios are shared by all tests, as they are by a team: give yours names of their own."""
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def new_browser(chromium, server):
    """Makes tabs that have not yet opened a page. The test fails if one calls out, or the server logs a traceback."""
    tabs, logged = [], server.log.stat().st_size

    def make(url=server.url, **options):
        tabs.append(Dashboard.new_browser(chromium, url, **options))
        return tabs[-1]

    yield make
    for tab in tabs:
        tab.context.close()
    assert [address for tab in tabs for address in tab.outside] == []
    log = server.log.read_bytes()[logged:].decode(errors="replace")
    assert "Traceback" not in log, log


@pytest.fixture
def app(new_browser):
    """A new browser on the Plan page, with the base case solved."""
    return new_browser().open()
