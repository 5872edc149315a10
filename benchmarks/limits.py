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

from benchmarks.generate import large_plant
from benchmarks.tables import duration, header, row
from scheduler import Case, solve
from scheduler.bundled import SAMPLES

_SIZES = [
    *[(3, 3, days) for days in (30, 45, 60, 90, 366)],
    *[(streams, 3, 30) for streams in (4, 6, 12)],
    *[(3, units, 30) for units in (5, 8)],
    (12, 8, 366),
]


def growth() -> None:
    header("Streams × units × days", "First schedule", "Outcome in 10 s", "Peak memory")
    for size in _SIZES:
        row(" × ".join(map(str, size)), *_apart(large_plant(100, *size), 10))


def memory() -> None:
    header("Streams × units × days", "First schedule", "Outcome in 30 s", "Peak memory")
    for size in [(3, 3, 180), (12, 8, 366)]:
        row(" × ".join(map(str, size)), *_apart(large_plant(100, *size), 30))


def stopping() -> None:
    header("Streams × units × days", "Longest past the time limit", "Longest after Stop")
    moments = (0.001, 0.05, 0.3, 1.0, 2.5)
    for size, idling in [((3, 3, 90), True), ((8, 5, 90), True), ((12, 8, 366), True), ((12, 8, 366), False)]:
        case = large_plant(100, *size, idling=idling)
        late = max(_late(case, moment, by_stop=False) for moment in moments)
        stopped = max(_late(case, moment, by_stop=True) for moment in moments)
        row(" × ".join(map(str, size)) + ("" if idling else ", no idling"), duration(late), duration(stopped))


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


def _apart(case: Case, seconds: float) -> tuple[str, str, str]:
    """Solve in a new process, so that its peak memory is this solve's."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
        return process.submit(_measure, case, seconds).result()


def _measure(case: Case, seconds: float) -> tuple[str, str, str]:
    result = solve(case, time_limit=seconds)
    first = duration(result.improvements[0].seconds) if result.improvements else "none"
    outcome = f"gap {result.gap:.0%}" if result.status == "feasible" else result.status
    status = Path("/proc/self/status")  # Linux only; getrusage would count the parent's peak too
    peak = int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024 if status.exists() else math.nan
    return first, f"{outcome} in {duration(result.seconds)}" if result.proved else outcome, f"{peak:.0f} MB"
