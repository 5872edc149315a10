"""Time the dashboard from an edit to the redrawn chart, in real Chromium, on each of the paper's cases.

    python -m benchmarks.what_if

The clock runs in the page. It starts at the Enter key that ends an edit of a stock, and stops at the first frame
after Plotly has drawn the new plan and the new cost is shown. Each cost is checked against a solve in this process.
"""

import argparse
import statistics
import tempfile
from dataclasses import replace
from importlib import import_module
from typing import Any

from playwright.sync_api import sync_playwright

from scheduler import Case, sample_case, solve
from scheduler.files.samples import sample_keys
from scheduler.model.words import amount

_ARM = """cost => {
    const plot = () => document.querySelector('.st-key-timeline .js-plotly-plot');
    const traces = () => [...plot().querySelectorAll('.js-line')].map(line => line.getAttribute('d')).join();
    const before = traces();
    window.redrawn = new Promise(done => addEventListener('keydown', key => {
        const look = () => {
            const shown = !document.querySelector('.figures.stale')
                && document.querySelector('[data-figure=total]')?.textContent === cost;
            if (shown && plot() && traces() !== before) setTimeout(() => done(performance.now() - key.timeStamp));
            else if (performance.now() - key.timeStamp > 60000) done(null);
            else requestAnimationFrame(look);
        };
        requestAnimationFrame(look);
    }, {capture: true, once: true}));
}"""


def time_edit(app: Any, case: Case, stream: int) -> tuple[Case, float]:
    """Halve one stream's finished stock. Returns the edited case and the seconds taken."""
    streams, level = list(case.streams), len(case.units)
    *others, tank = streams[stream].tanks
    stock = tank.stock // 2 or 500
    streams[stream] = replace(streams[stream], tanks=[*others, replace(tank, stock=stock)])
    case = replace(case, streams=streams)
    cost = solve(case).cost
    if cost is None:
        raise SystemExit(f"{case.name}: the edited case has no schedule.")
    app.select_cell("stocks", stream, level + 1).keys(stock)
    app.page.evaluate(_ARM, amount(cost.total))
    app.page.keyboard.press("Enter")
    milliseconds = app.page.evaluate("window.redrawn")
    if milliseconds is None:
        raise SystemExit(f"{case.name}: the page never showed the cost {amount(cost.total)}.")
    app.settle()
    return case, milliseconds / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the dashboard from an edit to the redrawn chart.")
    parser.add_argument("samples", nargs="*", help="such as case_01; by default, the paper's 25")
    keys = parser.parse_args().samples or [key for key in sample_keys() if key.startswith("case_")]
    harness = import_module("tests.browser.harness")  # by name: the tests carry no type annotations
    times = []
    with tempfile.TemporaryDirectory() as folder, harness.Server(folder) as server, sync_playwright() as playwright:
        app = harness.Dashboard.new_browser(harness.launch_chromium(playwright), server.url).open()
        for key in keys:
            case = sample_case(key)
            app.open_sample(case.name)
            for stream in range(len(case.streams)):
                case, seconds = time_edit(app, case, stream)
                times.append(seconds)
            print(key, *(f"{seconds:.2f} s" for seconds in times[-len(case.streams) :]), sep="  ", flush=True)
    quick = sum(seconds < 1 for seconds in times)
    print(f"{len(times)} edits: median {statistics.median(times):.2f} s, slowest {max(times):.2f} s, {quick} under 1 s")


if __name__ == "__main__":
    main()
