"""A real server and a real Chromium, driven as a planner would. The benchmarks use this too."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from scheduler.model.words import amount
from scheduler.ui.server import COOKIE
from scheduler.ui.state.autosave import Autosave
from scheduler.ui.state.draft import Draft, Settings
from scheduler.ui.state.stored import Saved

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT_MS = 60_000
COMPILE_MS = 400_000
KEY_MS = 30
LAPTOP = (1366, 768)
_MORE = ("Sweeps", "Paper's methods")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
]
# True once the page has been at rest for `quiet` ms: no run under way, nothing loading and, if asked, no job running.
# A long gap between two looks counts for little: the browser was working, and may have a click yet to send.
_AT_REST = """([quiet, jobs]) => {
    const app = document.querySelector('[data-testid=stApp]');
    const busy = !app || app.dataset.testScriptState !== 'notRunning' || app.dataset.testConnectionState !== 'CONNECTED'
        || document.querySelector('[data-testid=stSkeleton], [data-testid=stAppSkeleton], .chart:empty')
        || [...document.querySelectorAll('[data-testid=stBidiComponentRegular]:not(:has(.grid, .chart))')]
            .some(part => !part.closest('.st-key-outbox, .st-key-theme_watch, .st-key-gantt_hand')) // these stay empty
        || document.querySelector('.connection:not(:empty)')
        || +document.body.dataset.waiting
        || (jobs && document.querySelector('[class*=st-key-running_]'));
    const [last, now] = [window.rest, performance.now()];
    window.rest = busy ? null : {at: now, length: last ? last.length + Math.min(now - last.at, 50) : 0};
    return window.rest?.length >= quiet;
}"""


def find_chromium():
    """The browser named by BLOCKOUT_CHROMIUM, or else one on the PATH, or None."""
    names = [os.environ.get("BLOCKOUT_CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "chrome"]
    return next((path for name in names if name and (path := shutil.which(name))), None)


def launch_chromium(playwright):
    expect.set_options(timeout=TIMEOUT_MS)
    return playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


class Server:
    """`blockout` on a free loopback port, with its data and its log in `folder`."""

    def __init__(self, folder, *, streamlit_run=False):
        self.data_dir, self.log = Path(folder) / "data", Path(folder) / "server.log"
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        if streamlit_run:
            self.command = ["streamlit", "run", "app.py", f"--server.port={self.port}"]
        else:
            self.command = ["scheduler.cli", "--no-browser", f"--port={self.port}"]
        self.process = None

    def start(self):
        with self.log.open("ab") as log:
            environment = os.environ | {"BLOCKOUT_DATA_DIR": str(self.data_dir)}
            command = [sys.executable, "-m", *self.command]
            self.process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=log, stderr=log)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + TIMEOUT_MS / 1000
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=5).close()
                return self
            except OSError:
                time.sleep(0.1)
        self.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self):
        """End it with no chance to tidy up, as a power cut would."""
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class Dashboard:
    """One tab. `outside` lists any request that it aimed at another origin."""

    def __init__(self, context, url):
        self.context, self.url, self.outside = context, url, []
        self.page = context.new_page()
        self.page.set_default_timeout(TIMEOUT_MS)
        self._bars = self.page.locator(".st-key-timeline .barlayer .point path")
        self.page.on("request", lambda request: self._note(request.url))
        self.page.on("websocket", lambda connection: self._note(connection.url))

    @classmethod
    def new_browser(cls, chromium, url, *, size=LAPTOP, dark=False, locale="en-US"):
        """A tab with cookies of its own, and so with its own draft."""
        viewport = {"width": size[0], "height": size[1]}
        options = {"viewport": viewport, "color_scheme": "dark" if dark else "light", "locale": locale}
        return cls(chromium.new_context(**options, permissions=["clipboard-read", "clipboard-write"]), url)

    def _note(self, address):
        parts = urlsplit(address)
        if parts.scheme not in ("data", "blob") and parts.netloc != urlsplit(self.url).netloc:
            self.outside.append(address)

    def open(self, path="", *, jobs=True):
        """Load a page by its address, such as "why"."""
        self.page.goto(f"{self.url}/{path}")
        self.page.locator("[data-testid=stHeaderLogo]").wait_for()
        return self.settle(jobs=jobs, timeout=COMPILE_MS)

    def reload(self, *, jobs=True):
        return self.open(self.page.url.removeprefix(self.url).lstrip("/"), jobs=jobs)

    def go(self, title):
        """Switch page through the navigation bar."""
        if title in _MORE:
            self.page.locator("[data-testid=stTopNavSection]").filter(has_text="More").last.click()
        name = re.compile(re.escape(title) + "$")
        self.page.locator("a[data-testid^=stTopNav]:visible").filter(has_text=name).first.click()
        return self.settle()

    def settle(self, *, jobs=True, quiet=350, timeout=TIMEOUT_MS):
        """Wait until the page is at rest. With jobs=False, background work may still be running."""
        self.page.evaluate("window.rest = null")
        self.page.wait_for_function(_AT_REST, arg=[quiet if jobs else 50, jobs], polling=25, timeout=timeout)
        return self

    def button(self, label):
        """The visible button with this label, whatever its icon."""
        name = re.compile(rf"^([a-z_0-9]+ )?{re.escape(label)}( [a-z_]+)?$")
        return self.page.get_by_role("button", name=name).locator("visible=true").first

    def click(self, label, *, jobs=True):
        self.button(label).click()
        return self.settle(jobs=jobs)

    def tab(self, label):
        self.page.get_by_role("tab", name=label).click()
        return self.settle()

    def choose(self, key, option, *, jobs=True):
        """Pick from the select box with this key."""
        box = self.page.locator(f".st-key-{key} input")
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        return self.settle(jobs=jobs)

    def download(self, label):
        """Press a download button, and return the file's name and bytes."""
        with self.page.expect_download() as event:
            self.button(label).click()
        return event.value.suggested_filename, Path(event.value.path()).read_bytes()

    def text(self):
        return self.page.locator("[data-testid=stMain]").inner_text()

    def expect_text(self, text):
        expect(self.page.locator("[data-testid=stMain]")).to_contain_text(text)

    def cost(self):
        """The total on the Plan page."""
        return float(self.page.locator("[data-figure=total]").inner_text().replace(",", ""))

    def expect_cost(self, total):
        expect(self.page.locator("[data-figure=total]")).to_have_text(amount(total))

    def grid(self, key):
        return self.page.locator(f".st-key-{key} [role=grid]")

    def hidden(self, key):
        """How many pixels of a grid lie out of view, across and down."""
        beyond = "e => [e.scrollWidth - e.clientWidth, e.scrollHeight - e.clientHeight].map(n => n > 2 ? n : 0)"
        return self.grid(key).evaluate(beyond)

    def field(self, key, row, column):
        """A cell's input. Rows and columns count from 0, and the column of names is one of them."""
        return self.grid(key).locator(f"input[data-row='{row}'][data-column='{column}']")

    def cell(self, key, row, column):
        return self.field(key, row, column).input_value()

    def marks(self, key):
        """The reasons listed under a grid."""
        return self.page.locator(f".st-key-{key} .grid-faults")

    def select_cell(self, key, row, column):
        self.field(key, row, column).click(position={"x": 8, "y": 8})
        return self

    def keys(self, text):
        """Type at a quick typist's pace, waiting for nothing. A key's name stands in braces: "12{Tab}"."""
        for name, character in re.findall(r"\{(.+?)\}|(.)", str(text)):
            if name:
                self.page.keyboard.press(name, delay=KEY_MS)
            else:
                self.page.keyboard.type(character, delay=KEY_MS)
        return self

    def paste(self, block):
        """Rows of cells, or text, through the real clipboard."""
        text = block if isinstance(block, str) else "".join("\t".join(map(str, row)) + "\r\n" for row in block)
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        return self.keys("{ControlOrMeta+v}")

    def edit_cell(self, key, row, column, text, *, jobs=True):
        return self.select_cell(key, row, column).keys(f"{text}{{Enter}}").settle(jobs=jobs)

    def add_row(self, key, *values):
        """Fill a list's blank last row from the left."""
        self.grid(key).get_by_placeholder("Add a row").click(position={"x": 8, "y": 8})
        return self.keys("{Tab}".join(map(str, values)) + "{Enter}").settle()

    def delete_row(self, key, row):
        self.grid(key).get_by_role("button", name=f"Delete row {row + 1}", exact=True).click()
        return self.settle()

    def runs(self):
        """The Gantt chart's bars as drawn: [unit index, first day, last day]."""
        self._bars.first.wait_for(state="attached")
        bars = "plot => plot.data.filter(t => t.type === 'bar').flatMap(t => t.customdata ?? [])"
        return sorted(self.page.locator(".st-key-timeline .js-plotly-plot").evaluate(bars))

    def _bar(self, unit, first_day):
        """A bar's place on the screen, and the width of a day."""
        self._bars.first.wait_for(state="attached")
        self.page.locator("[data-figure=total]").scroll_into_view_if_needed()
        find = """(bars, [unit, first]) => bars.flatMap(bar => {
            const run = bar.closest('.trace').__data__[0].trace.customdata?.[bar.__data__.i];
            const box = {...bar.getBoundingClientRect().toJSON(), days: run?.[2] - first + 1};
            return run?.[0] === unit && run[1] === first ? [box] : [];
        })[0]"""
        box = self._bars.evaluate_all(find, [unit, first_day])
        return box["x"], box["y"] + box["height"] / 2, box["width"] / box["days"]

    def drag_start(self, unit, first_day, days, *, release=True):
        """Drag the left end of a run by a number of days."""
        x, y, day_width = self._bar(unit, first_day)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + days * day_width, y, steps=3)
        if release:
            self.page.mouse.up()
            self.settle()
        return self

    def click_run(self, unit, first_day):
        x, y, day_width = self._bar(unit, first_day)
        self.page.mouse.click(x + day_width / 2, y)
        self.page.get_by_role("dialog").wait_for()
        return self.settle()

    def open_sample(self, title, *, jobs=True):
        self.button("Open").click()
        self.page.get_by_role("menuitem", name=title).click()
        self.expect_text(title)
        return self.settle(jobs=jobs)

    def give(self, server, case, *, result=None, **settings):
        """Make a case this browser's draft, before any page is opened. With a result, it opens without a solve."""
        token = secrets.token_hex(16)
        draft = Draft(case, case, result and result.plan, result)
        Autosave(server.data_dir, token).write(Saved(draft, Settings(**settings)))
        self.context.add_cookies([{"name": COOKIE, "value": token, "url": self.url}])
        return self

    def stored(self, server):
        """This browser's draft as the database has it."""
        token = next(cookie["value"] for cookie in self.context.cookies() if cookie["name"] == COOKIE)
        return Autosave(server.data_dir, token).read().draft

    def screenshot(self, path):
        self.page.mouse.move(0, 0)
        self.page.screenshot(path=str(path))
