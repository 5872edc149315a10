"""Growth with the plant's size, the delay in stopping, memory, and start-up."""

import math
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from threading import Event, Timer
from time import perf_counter

from benchmarks.beyond import cost_after, outcome
from benchmarks.generate import large_plant
from benchmarks.optima import stored_case
from benchmarks.sites import large_site, site_month
from benchmarks.tables import duration, header, money, row
from scheduler import Case, solve
from scheduler.bundled import SAMPLES

_SIZES = [
    *[(3, 3, days) for days in (30, 45, 60, 90, 366)],
    *[(streams, 3, 30) for streams in (4, 6, 12)],
    *[(3, units, 30) for units in (5, 8)],
    (12, 8, 366),
]


def growth() -> None:
    header("Streams × units × days", "Cost after 2 s", "Cost after 10 s", "Outcome", "Peak memory")
    for size in _SIZES:
        row(" × ".join(map(str, size)), *_apart(large_plant(100, *size), 10))
    row("12 × 8 × 366, with routes and laycans", *_apart(large_site(100, 12, 8, 366), 10))


def memory() -> None:
    header("Case", "Cost after 2 s", "Cost after 40 s", "Outcome", "Peak memory")
    for case in [stored_case("quarter_05"), large_site(100, 5, 4, 45), large_plant(100, 12, 8, 366)]:
        row(case.name, *_apart(case, 40))


def stopping() -> None:
    header("Case", "Longest past the time limit", "Longest after Stop")
    moments = (0.001, 0.05, 0.3, 1.0, 2.5, 3.5, 4.5)
    chains = [large_plant(100, 3, 3, 90), large_plant(100, 8, 5, 90), large_plant(100, 12, 8, 366)]
    for case in [*chains, large_plant(100, 12, 8, 366, idling=False), site_month(101), large_site(100, 12, 8, 366)]:
        row(case.name, *(duration(max(_late(case, at, by_stop=way) for at in moments)) for way in (False, True)))


def start_up() -> None:
    def run(cache: str) -> float:
        words = [sys.executable, "-m", "scheduler.cli", "solve", str(SAMPLES / "case_01.json"), "--json"]
        began = perf_counter()
        subprocess.run(words, check=True, capture_output=True, env=os.environ | {"BLOCKOUT_CACHE_DIR": cache})
        return perf_counter() - began

    header("First run, compiling", "Later runs, median of 5")
    with tempfile.TemporaryDirectory() as cache:
        row(duration(run(cache)), duration(median(run(cache) for _ in range(5))))


def _late(case: Case, moment: float, *, by_stop: bool) -> float:
    stop, began = Event(), perf_counter()
    if by_stop:
        Timer(moment, stop.set).start()
    solve(case, stop=stop, time_limit=60 if by_stop else moment)
    return perf_counter() - began - moment


def _apart(case: Case, seconds: float) -> tuple[str, ...]:
    """Solve in a new process, so that its peak memory is this solve's."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
        return process.submit(_measure, case, seconds).result()


def _measure(case: Case, seconds: float) -> tuple[str, ...]:
    result = solve(case, time_limit=seconds)
    status = Path("/proc/self/status")  # Linux only; getrusage would count the parent's peak too
    peak = int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024 if status.exists() else math.nan
    return money(cost_after(result, 2)), money(cost_after(result, math.inf)), outcome(result), f"{peak:.0f} MB"
