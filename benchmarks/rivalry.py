"""The default method against CP-SAT, case by case in one run. Neither's answer may contradict the other's.

The peer is Blockout's own `milp` method. With `peer_every` above 1 it is given only every so many cases, from the
first, while the default method still solves them all.
"""

from collections.abc import Sequence
from statistics import geometric_mean, median

from benchmarks.generate import large_plant, paper_month
from benchmarks.optima import CHANGEOVER_OPTIMA, PAPER_OPTIMA, paper_case
from benchmarks.tables import duration, header, money, row
from scheduler import Case, Result, solve

PEER_SECONDS = 60
LARGE_SECONDS = 10
CENT = 0.011
NOT_RUN = "not run"


def paper(peer_every: int) -> None:
    _race([paper_case(number) for number in range(1, 26)], PAPER_OPTIMA, peer_every)


def changeover(peer_every: int) -> None:
    _race([paper_case(number, 1000) for number in range(1, 26)], CHANGEOVER_OPTIMA, peer_every)


def months(peer_every: int) -> None:
    _race([paper_month(seed) for seed in range(100, 115)], [None] * 15, peer_every)


def no_idling(peer_every: int) -> None:
    header("Plant", "Tanks (t)", "First schedule", "Cost", "Peer's cost")
    sizes = [(3, 3, 90, 5000), (4, 4, 45, 4000), (4, 4, 60, 6000), (6, 3, 60, 4000), (5, 6, 45, 5000)]
    for index, (*size, capacity) in enumerate([*sizes, (8, 5, 90, 6000), (12, 8, 120, 10_000)]):
        result = solve(large_plant(100 + index, *size, idling=False, capacity=capacity), time_limit=LARGE_SECONDS)
        theirs = NOT_RUN if index % peer_every else cost_words(run_peer(result, LARGE_SECONDS))
        row(" × ".join(map(str, size)), f"{capacity:,}", _first(result), cost_words(result), theirs)


def _race(cases: Sequence[Case], optima: Sequence[float | None], peer_every: int) -> None:
    header("Case", "Optimum", "Blockout", "Peer", "Ratio")
    ours, peers, ratios = [], [], []
    for index, (case, optimum) in enumerate(zip(cases, optima, strict=True)):
        results = [solve(case) for _ in range(3)]
        result = results[0]
        if not result.proved or (optimum is not None and abs((result.lower_bound or 0) - optimum) > CENT):
            raise SystemExit(f"{case.name}: {result.status} at {result.lower_bound}; the optimum is {optimum}")
        ours.append(median(each.seconds for each in results))
        theirs = NOT_RUN, ""
        if index % peer_every == 0:
            peers.append(peer := run_peer(result, PEER_SECONDS))
            ratios.append(peer.seconds / ours[-1])
            theirs = duration(peer.seconds) + ("" if peer.proved else ", unfinished"), f"{ratios[-1]:,.0f}"
        row(index + 1, money(result.lower_bound), duration(ours[-1]), *theirs)
    print()
    header("Proved", "Blockout", "Slowest", "Peer proved", "Peer", "Ratio", "Least ratio")
    row(
        f"{len(ours)} of {len(cases)}",
        duration(geometric_mean(ours)),
        duration(max(ours)),
        f"{sum(peer.proved for peer in peers)} of {len(peers)}",
        duration(geometric_mean(peer.seconds for peer in peers)),
        f"{geometric_mean(ratios):,.0f}",
        f"{min(ratios):,.0f}",
    )


def run_peer(ours: Result, seconds: float) -> Result:
    """The peer's result for the same case."""
    peer = solve(ours.case, method="milp", time_limit=seconds)
    check_agreement(ours, peer)
    return peer


def check_agreement(first: Result, second: Result) -> None:
    """Stop if either result rules out the other's schedule."""
    for one, other in ((first, second), (second, first)):
        if other.cost and (one.status == "infeasible" or (one.lower_bound or 0) > other.cost.total + CENT):
            claim = f"{one.method} is {one.status} with bound {one.lower_bound}"
            raise SystemExit(f"{one.case.name}: {claim}, but {other.method} found a cost of {other.cost.total}")


def _first(result: Result) -> str:
    return duration(result.improvements[0].seconds) if result.improvements else result.status


def cost_words(result: Result) -> str:
    return money(result.cost.total if result.cost else None) + (", proved" if result.proved else "")
