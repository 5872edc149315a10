"""How long proofs take on month-long cases, and what each technique contributes."""

from collections.abc import Sequence
from dataclasses import fields, replace
from statistics import geometric_mean

from benchmarks.generate import paper_month
from benchmarks.optima import CHANGEOVER_OPTIMA, PAPER_OPTIMA, paper_case
from benchmarks.rivalry import CENT
from benchmarks.tables import duration, header, row
from scheduler import Case, Result, solve
from scheduler.solvers.api import cores
from scheduler.solvers.dfbb.driver import search
from scheduler.solvers.dfbb.techniques import Techniques
from scheduler.solvers.watch import Watch

_SWITCHED_OFF_SECONDS = 2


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


def contributions() -> None:
    cases = [paper_case(number, price) for price in (0, 1000) for number in range(1, 26)]
    header("Switched off", f"Proved in {_SWITCHED_OFF_SECONDS} s", "Geometric mean", "Slowest", "Total", "Changeovers")
    for name in [None, *(field.name for field in fields(Techniques) if field.default is True)]:
        off: dict = {name: False} if name else {}
        results = [_solve(case, replace(Techniques(), **off)) for case in cases]
        for result, optimum in zip(results, PAPER_OPTIMA + CHANGEOVER_OPTIMA, strict=True):
            if result.proved and abs((result.lower_bound or 0) - optimum) > CENT:
                raise SystemExit(f"{result.case.name} without {name}: {result.lower_bound}, not {optimum}")
        changeovers = sum(result.plan.changeovers for result in results[:25] if result.plan)
        row(name or "nothing", *_summary(results), duration(sum(result.seconds for result in results)), changeovers)


def _solve(case: Case, techniques: Techniques) -> Result:
    watch = Watch(case, _SWITCHED_OFF_SECONDS, workers=cores())
    return watch.result("dfbb", search(watch, techniques))


def _summary(results: Sequence[Result]) -> tuple[str, str, str]:
    times = [result.seconds for result in results]
    proved = sum(result.proved for result in results)
    return f"{proved} of {len(results)}", duration(geometric_mean(times)), duration(max(times))
