"""How long proofs take on month-long cases, and what each technique contributes."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import geometric_mean
from threading import Event

from benchmarks.generate import paper_month
from benchmarks.optima import CHANGEOVER_OPTIMA, PAPER_OPTIMA, paper_case
from benchmarks.rivalry import CENT, check_agreement
from benchmarks.sites import site_month
from benchmarks.tables import duration, header, row
from scheduler import Case, Result, solve
from scheduler.solvers.compiled import TECHNIQUES
from scheduler.solvers.driver import Driver
from scheduler.solvers.machine import cores
from scheduler.solvers.tuning import Settings
from scheduler.solvers.watch import Watch

_MOST_STEPS = 20_000_000  # of the proof, for each case: about three seconds


def proofs() -> None:
    header("Cases", "Proved in 10 s", "Geometric mean", "Slowest")
    idling = [solve(paper_case(number, 1000, 500), time_limit=10) for number in range(1, 26)]
    for result, without in zip(idling, CHANGEOVER_OPTIMA, strict=True):
        if (result.lower_bound or 0) > without + CENT:
            raise SystemExit(f"{result.case.name}: leave to idle cannot raise the optimum of {without}")
    row("The paper's, changeover 1,000, idle 500", *_summary(idling))
    for words, prices in [("", (0, None)), (", changeover 1,000", (1000, None)), (", and idle 500", (1000, 500))]:
        results = [solve(paper_month(seed, *prices), time_limit=10) for seed in range(100, 200)]
        row(f"Generated months{words}", *_summary(results))


def on_chains() -> None:
    cases = [paper_case(number, price) for price in (0, 1000) for number in range(1, 26)]
    _contributions(cases, "chain", PAPER_OPTIMA + CHANGEOVER_OPTIMA)


def on_sites() -> None:
    _contributions([site_month(seed) for seed in range(100, 116, 2)], "site")


def _contributions(cases: Sequence[Case], search: str, optima: Sequence[float] = ()) -> None:
    """Work is counted in the proofs' steps, which are the same on every run. Annealing's are on the other core."""
    header("Switched off", "Acts in", "Proved", "Steps: geometric mean", "Most", "Total", "Nodes", "Changeovers")
    usual = [_solve(case, Settings()) for case in cases]
    acts = Counter(name for _, driver in usual for name in +driver.used())
    for name in [None, *(name for name in TECHNIQUES if acts[name] and name != search)]:
        runs = [_solve(case, Settings(off=[name])) for case in cases] if name else usual
        results, steps = [result for result, _ in runs], [driver.steps for _, driver in runs]
        for result, (other, _) in zip(results, usual, strict=True):
            check_agreement(result, other)
        for result, optimum in zip(results, optima, strict=bool(optima)):
            if result.proved and abs((result.lower_bound or 0) - optimum) > CENT:
                raise SystemExit(f"{result.case.name} without {name}: {result.lower_bound}, not {optimum}")
        counts = (geometric_mean(steps), max(steps), sum(steps), sum(result.nodes for result in results))
        changeovers = sum(result.plan.changeovers for result in results if result.plan)
        proved = f"{sum(result.proved for result in results)} of {len(results)}"
        row(name or "nothing", acts[name] if name else "-", proved, *(f"{count:,.0f}" for count in counts), changeovers)


def _solve(case: Case, settings: Settings) -> tuple[Result, Driver]:
    class OutOfSteps(Event):
        def is_set(self) -> bool:
            return driver.steps >= _MOST_STEPS

    watch = Watch(case, math.inf, workers=cores(), stop=OutOfSteps())
    driver = Driver(watch, settings)
    return watch.result("dfbb", driver.search()), driver


def _summary(results: Sequence[Result]) -> tuple[str, str, str]:
    times = [result.seconds for result in results]
    proved = sum(result.proved for result in results)
    return f"{proved} of {len(results)}", duration(geometric_mean(times)), duration(max(times))
