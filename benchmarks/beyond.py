"""Cases beyond a plain month: what is proved in a short time, and how wide the gap is otherwise."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial
from statistics import median

from benchmarks.generate import lot_sizing, paper_quarter, tight_month
from benchmarks.optima import BEST_KNOWN, stored_case
from benchmarks.rivalry import CENT, LARGE_SECONDS, NOT_RUN, cost_words, run_peer
from benchmarks.sites import next_morning, site_month
from benchmarks.tables import duration, header, money, row
from scheduler import Case, Result, solve

_GENERATED: dict[str, tuple[Callable[[int], Case], int]] = {
    "Tight months": (tight_month, 20),
    "Sites": (site_month, 20),
    "Quarters": (paper_quarter, 6),
    "Lot sizing, 5 items and 200 days": (partial(lot_sizing, items=5, days=200), 3),
    "Lot sizing, 10 items and 100 days": (partial(lot_sizing, items=10, days=100), 3),
}


def stored(kind: str, peer_every: int) -> None:
    header("Case", "Cost after 1 s", "Cost", "Against best known", "Outcome", "Peer's cost", "Peer's bound")
    for index, (name, known) in enumerate(BEST_KNOWN[kind].items()):
        result = solve(stored_case(name), time_limit=LARGE_SECONDS)
        if result.cost is None or (result.lower_bound or 0) > known + CENT:
            raise SystemExit(f"{name}: {result.status} with bound {result.lower_bound}, but {known} is attainable")
        peer = None if index % peer_every else run_peer(result, LARGE_SECONDS)
        theirs = (cost_words(peer), money(peer.lower_bound)) if peer else (NOT_RUN, NOT_RUN)
        costs = money(cost_after(result, 1)), money(result.cost.total), f"{result.cost.total / known - 1:+.1%}"
        row(name, *costs, outcome(result), *theirs)


def generated() -> None:
    header("Cases", "Proved in 2 s", "Proved in 10 s", "Median time", "Median gap", "Widest gap")
    for words, (make, count) in _GENERATED.items():
        results = [solve(make(seed), time_limit=LARGE_SECONDS) for seed in range(100, 100 + count)]
        proved = [sum(each.proved and each.seconds <= seconds for each in results) for seconds in (2, float("inf"))]
        gaps = [0 if each.proved else 1 if each.gap is None else each.gap for each in results]
        times = duration(median(each.seconds for each in results))
        row(words, *(f"{number} of {count}" for number in proved), times, f"{median(gaps):.1%}", f"{max(gaps):.1%}")


def re_solving() -> None:
    """Each site is solved, and solved again from that plan after new dips. A copy of a schedule has no prices."""
    header("Re-solve", "Proved in 10 s", "Median", "Slowest")
    sites = [*map(stored_case, BEST_KNOWN["sites"]), *map(site_month, range(100, 108))]
    plans = [plan for case in sites if (plan := solve(case, time_limit=LARGE_SECONDS).plan)]
    agreed = [(next_morning(plan.case, plan.schedule, seed), plan.schedule) for seed in range(3) for plan in plans]
    free = [(replace(case, agreed=None), start) for case, start in agreed[: len(plans)]]
    for words, solves in [
        ("With the plan agreed", agreed),
        ("With no agreed plan", free),
        ("The same, without the last solve's prices", [(case, copy(start)) for case, start in free]),
    ]:
        results = [solve(case, time_limit=LARGE_SECONDS, start=start) for case, start in solves]
        times, proved = [result.seconds for result in results], sum(result.proved for result in results)
        row(words, f"{proved} of {len(results)}", duration(median(times)), duration(max(times)))


def cost_after(result: Result, seconds: float) -> float | None:
    """The best cost by then."""
    return next((each.cost for each in reversed(result.improvements) if each.seconds <= seconds), None)


def outcome(result: Result) -> str:
    if result.proved:
        return f"{result.status} in {duration(result.seconds)}"
    return result.status if result.gap is None else f"gap {result.gap:.1%}"
