"""One server and one Chromium for the whole run, and a tab with no cookies or storage for each test."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Server, find_chromium, launch_chromium
from tests.browser.tabs import Tabs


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


@pytest.fixture(scope="session")
def tabs(chromium, server):
    return Tabs(chromium, server.url)


@pytest.fixture
def new_browser(tabs, server):
    """Makes tabs that have not yet opened a page. The test fails if one calls out, or the server logs a traceback."""
    lent, logged = [], server.log.stat().st_size

    def make(url=server.url, **options):
        lent.append(tabs.lend(url, **options))
        return lent[-1]

    yield make
    outside = [address for tab in lent for address in tab.outside]
    for tab in lent:
        tabs.take_back(tab)
    assert outside == []
    log = server.log.read_bytes()[logged:].decode(errors="replace")
    assert "Traceback" not in log, log


@pytest.fixture
def app(new_browser):
    """A new browser on the Plan page, with the base case solved."""
    return new_browser().open()
