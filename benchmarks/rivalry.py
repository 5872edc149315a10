"""The scheduler against the peer, case by case in one run. Neither's answer may contradict the other's."""

from collections.abc import Sequence
from statistics import geometric_mean, median

from benchmarks.generate import large_plant, paper_month
from benchmarks.optima import BEST_KNOWN, CHANGEOVER_OPTIMA, PAPER_OPTIMA, paper_case, scale_case
from benchmarks.peer import Answer, Peer
from benchmarks.tables import duration, header, money, row
from scheduler import Case, Result, solve

PEER_SECONDS = 60
LARGE_SECONDS = 10
CENT = 0.011


def paper(peer: Peer) -> None:
    _race(peer, [paper_case(number) for number in range(1, 26)], PAPER_OPTIMA)


def changeover(peer: Peer) -> None:
    _race(peer, [paper_case(number, 1000) for number in range(1, 26)], CHANGEOVER_OPTIMA)


def months(peer: Peer) -> None:
    _race(peer, [paper_month(seed) for seed in range(100, 115)], [None] * 15)


def scale(peer: Peer) -> None:
    header("Case", "First schedule", "Cost", "Against best known", "Lower bound", "Peer's cost", "Peer's bound")
    for name, known in BEST_KNOWN.items():
        result, theirs = _both(peer, scale_case(name))
        if result.cost is None or (result.lower_bound or 0) > known + CENT:
            raise SystemExit(f"{name}: {result.status} with bound {result.lower_bound}, but {known} is attainable")
        excess = f"{result.cost.total / known - 1:+.1%}"
        bounds = money(result.lower_bound), money(theirs.cost), money(theirs.lower_bound)
        row(name, _first(result), _cost(result), excess, *bounds)


def no_idling(peer: Peer) -> None:
    header("Plant", "Tanks (t)", "First schedule", "Cost", "Peer's cost")
    sizes = [(3, 3, 90, 5000), (4, 4, 45, 4000), (4, 4, 60, 6000), (6, 3, 60, 4000), (5, 6, 45, 5000)]
    for seed, (*size, capacity) in enumerate([*sizes, (8, 5, 90, 6000), (12, 8, 120, 10_000)], 100):
        case = large_plant(seed, *size, idling=False, capacity=capacity)
        result, theirs = _both(peer, case)
        row(" × ".join(map(str, size)), f"{capacity:,}", _first(result), _cost(result), money(theirs.cost))


def _race(peer: Peer, cases: Sequence[Case], optima: Sequence[float | None]) -> None:
    header("Case", "Optimum", "Blockout", "Peer", "Ratio")
    ours, theirs, unfinished = [], [], 0
    for number, (case, optimum) in enumerate(zip(cases, optima, strict=True), 1):
        results, answer = [solve(case) for _ in range(3)], peer.solve(case, PEER_SECONDS)
        result = results[0]
        _check(result, answer)
        if not result.proved or (optimum is not None and abs((result.lower_bound or 0) - optimum) > CENT):
            raise SystemExit(f"{case.name}: {result.status} at {result.lower_bound}; the optimum is {optimum}")
        finished = answer.status in ("optimal", "infeasible")
        unfinished += not finished
        ours.append(median(each.seconds for each in results))
        theirs.append(answer.seconds if finished else PEER_SECONDS)
        their_time = duration(theirs[-1]) + ("" if finished else ", unfinished")
        row(number, money(result.lower_bound), duration(ours[-1]), their_time, f"{theirs[-1] / ours[-1]:,.0f}")
    ratios = [b / a for a, b in zip(ours, theirs, strict=True)]
    print(f"\nGeometric means: Blockout {duration(geometric_mean(ours))}, peer {duration(geometric_mean(theirs))}.")
    print(f"Ratio {geometric_mean(ratios):,.0f}, least {min(ratios):,.0f}. Slowest {duration(max(ours))}.")
    print(f"The peer left {unfinished} unfinished.")


def _both(peer: Peer, case: Case) -> tuple[Result, Answer]:
    result, answer = solve(case, time_limit=LARGE_SECONDS), peer.solve(case, LARGE_SECONDS)
    _check(result, answer)
    return result, answer


def _check(result: Result, answer: Answer) -> None:
    ours = Answer(result.status, result.seconds, result.cost.total if result.cost else None, result.lower_bound)
    for a, b in ((ours, answer), (answer, ours)):
        if b.cost is not None and (a.status == "infeasible" or (a.lower_bound or 0) > b.cost + CENT):
            raise SystemExit(f"{result.case.name}: Blockout says {ours}, but the peer says {answer}")


def _first(result: Result) -> str:
    return duration(result.improvements[0].seconds) if result.improvements else result.status


def _cost(result: Result) -> str:
    return money(result.cost.total if result.cost else None) + (", proved" if result.proved else "")
