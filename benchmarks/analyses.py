"""Time a 50-point sweep of every input of a sample, then the other analyses.

python -m benchmarks.analyses [SAMPLE]
"""

import argparse
import platform
from collections.abc import Callable
from statistics import median
from time import perf_counter
from typing import TypeVar

from scheduler import sample_case, solve
from scheduler.analysis.improve import what_would_help
from scheduler.analysis.sweeps import inputs_of, spaced, sweep
from scheduler.analysis.tradeoff import trade_off
from scheduler.analysis.why import explain
from scheduler.solvers.machine import cores

POINTS = 50
TARGET_SECONDS = 5.0
T = TypeVar("T")


def timed(work: Callable[..., T], *args: object, **options: object) -> tuple[T, float]:
    began = perf_counter()
    return work(*args, **options), perf_counter() - began


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sample", nargs="?", default="case_01")
    case = sample_case(parser.parse_args().sample)
    plan = solve(case).plan  # also compiles, which is not timed
    if plan is None:
        raise SystemExit("This sample has no schedule.")
    print(f"{case.name}; {cores()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Input | Seconds | Proved |\n|---|---:|---:|")
    times, unproved = [], 0
    for varied in inputs_of(case):
        found, seconds = timed(sweep, case, [spaced(varied, *varied.usual_range(case), POINTS)], start=plan.schedule)
        proved = [point for point in found.points if point.status in ("optimal", "infeasible")]
        for point in proved[::12]:  # a start from the neighbour's schedule must not change the answer
            afresh = solve(found.case_at(point.values))
            costs = [cost.total if cost else 0 for cost in (afresh.cost, point.cost)]
            if afresh.proved and (afresh.status != point.status or abs(costs[0] - costs[1]) > 0.01):
                raise SystemExit(f"{found.describe(point)} differs from a fresh solve.")
        times.append(seconds)
        unproved += found.size - len(proved)
        print(f"| {varied.label(case)} | {seconds:.2f} | {len(proved)} of {found.size} |", flush=True)
    print(
        f"\n{POINTS} points: median {median(times):.2f} s, slowest {max(times):.2f} s (target {TARGET_SECONDS:.0f} s)"
    )
    print(f"Why: {timed(explain, plan)[1]:.2f} s")
    advice, seconds = timed(what_would_help, plan)
    print(f"What would help most: {seconds:.2f} s, {advice.solved} changes")
    print(f"Changeover trade-off: {timed(trade_off, case, start=plan.schedule)[1]:.2f} s")
    return int(max(times) > TARGET_SECONDS or unproved > 0)


if __name__ == "__main__":
    raise SystemExit(main())
