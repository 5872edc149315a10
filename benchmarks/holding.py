"""How often an optimal plan breaks when the dips are wrong, and what a working margin does about it."""

from dataclasses import replace
from math import sqrt
from statistics import fmean, stdev

from benchmarks.generate import paper_month
from benchmarks.tables import header, money, row
from scheduler import Case, Plan, solve
from scheduler.analysis.margins import thinnest_margin
from scheduler.analysis.safeguards import cost_apart_from_margin, with_margin
from scheduler.analysis.stress import Errors, stress_test

MONTHS = 60
TRIALS = 200
MARGINS = (0, 100, 200, 300)
TIME_LIMIT = 3
ERRORS = {"Dips 0.5%": Errors(0.5, 0, 0), "Dips 1%": Errors(1, 0, 0), "All errors": Errors()}
TARGET = 0.03


def margins() -> None:
    """Every other month has changeover and idle costs. Each margin meets the same errors."""
    cases = [paper_month(seed, 1000, 1500) if seed % 2 else paper_month(seed) for seed in range(MONTHS)]
    optimal = [_optimum(case) for case in cases]
    base = fmean(plan.cost.total for plan in optimal)
    header("Margin", "Kept in", *ERRORS, "Mean cost", "Price", "Free in", "Proved", "As with hard limits")
    for margin in MARGINS:
        results = [
            solve(with_margin(plan.case, margin), start=plan.schedule, time_limit=TIME_LIMIT, workers=1)
            for plan in optimal
        ]
        plans = [result.plan or plan for result, plan in zip(results, optimal, strict=True)]
        prices = [cost_apart_from_margin(plan) - best.cost.total for plan, best in zip(plans, optimal, strict=True)]
        if min(prices) < -0.01:
            raise SystemExit(f"A margin of {margin} t beat a proved optimum.")
        kept = sum(thinnest.quantity >= margin for thinnest in map(thinnest_margin, plans) if thinnest)
        free, proved = sum(price < 0.01 for price in prices), sum(result.proved for result in results)
        breaks = {name: _breaks(plans, errors) for name, errors in ERRORS.items()}
        row(
            f"{margin} t", kept, *(_share(*each) for each in breaks.values()), money(base + fmean(prices)),
            f"{fmean(prices) / base:+.1%}", free, proved, _against_hard_limits(plans, cases, margin),
        )  # fmt: skip
    if sum(breaks["Dips 1%"]) >= TARGET:
        raise SystemExit(f"With {MARGINS[-1]} t, it is not shown that under {TARGET:.0%} of plans break.")


def _against_hard_limits(plans: list[Plan], cases: list[Case], margin: float) -> str:
    """Of the months that are proved with the margin as a rule, those in which the targets gave that same cost."""
    hard = [solve(_shrunk(case, margin), time_limit=TIME_LIMIT, workers=1) for case in cases]
    gaps = [
        cost_apart_from_margin(plan) - each.cost.total
        for plan, each in zip(plans, hard, strict=True)
        if each.proved and each.cost
    ]
    return f"{sum(abs(gap) < 0.01 for gap in gaps)} of {len(gaps)}"


def _optimum(case: Case) -> Plan:
    result = solve(case, time_limit=600, workers=1)
    if result.plan is None or not result.proved:
        raise SystemExit(f"{case.name} has no proved optimum.")
    return result.plan


def _shrunk(case: Case, margin: float) -> Case:
    """No targets, but higher heels and lower capacities."""
    streams = [
        replace(
            stream,
            tanks=[
                replace(
                    tank,
                    heel=tank.heel + margin * (level < len(stream.tanks) - 1),
                    capacity=tank.capacity - margin * (level > 0),
                )
                for level, tank in enumerate(stream.tanks)
            ],
        )
        for stream in case.streams
    ]
    return replace(case, streams=streams)


def _breaks(plans: list[Plan], errors: Errors) -> tuple[float, float]:
    """The share of trials that break, and its 95% error. Months differ much more than trials, so they set the error."""
    tests = (stress_test(plan, errors, seed=seed, trials=TRIALS) for seed, plan in enumerate(plans))
    shares = [1 - test.holds().share for test in tests if test]
    return fmean(shares), 1.96 * stdev(shares) / sqrt(len(shares))


def _share(share: float, error: float) -> str:
    return f"{share * 100:.1f} ± {error * 100:.1f}%"
