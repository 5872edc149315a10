"""Tabs that serve one test after another. A new one spends seconds compiling Streamlit's and Plotly's scripts."""

from collections import defaultdict

from tests.browser.harness import LAPTOP, Dashboard


class Tabs:
    """Only tabs on the shared server are used again. One on any other address is new, as on a first visit."""

    def __init__(self, chromium, shared_url):
        self._chromium, self._shared_url = chromium, shared_url
        self._idle, self._habits = defaultdict(list), {}

    def lend(self, url, *, size=LAPTOP, dark=False, locale="en-US"):
        idle = self._idle[url, dark, locale]
        tab = idle.pop() if idle else Dashboard.new_browser(self._chromium, url, dark=dark, locale=locale)
        tab.page.set_viewport_size({"width": size[0], "height": size[1]})
        self._habits[tab] = (url, dark, locale)
        return tab

    def take_back(self, tab):
        """Leave nothing of the test in it: no session, no draft and no waiting edit."""
        idle = self._idle[self._habits.pop(tab)]
        if tab.url != self._shared_url or idle:
            tab.context.close()
            return
        tab.page.goto(f"{tab.url}/_stcore/health")  # a page of the same origin, which stores nothing
        tab.page.evaluate("sessionStorage.clear(), localStorage.clear()")
        tab.page.mouse.move(0, 0)
        tab.context.clear_cookies()
        tab.outside.clear()
        idle.append(tab)
