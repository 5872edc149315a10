"""The `milp` method, against exhaustive search."""

import sys
from collections import Counter
from dataclasses import replace
from threading import Event

import pytest
from ortools.sat.python import cp_model

from scheduler import MethodError, sample_case, solve
from scheduler.solvers import api
from scheduler.solvers.milp import cpsat
from scheduler.solvers.watch import Watch
from tests.extremes import exact_fit, rescaled, under_a_kilogram
from tests.plants import Exhaustive, random_case, tiny


def milp(case, **options):
    return solve(case, method="milp", **{"time_limit": 600, "workers": 1} | options)


def assert_exact(case, **options):
    best, result = Exhaustive(case).optimum(), milp(case, **options)
    if best is None:
        assert result.status == "infeasible", case.name
    else:
        assert (result.status, result.cost.total) == ("optimal", pytest.approx(best, abs=1e-4)), case.name
        assert all(entry.lower_bound <= best + 1e-4 for entry in result.history), case.name
    return result.status


def test_it_equals_exhaustive_search():
    outcomes = {assert_exact(random_case(seed), workers=1 + seed % 2) for seed in range(100)}
    assert outcomes == {"optimal", "infeasible"}


def scaled(case, quantities=1.0, prices=1.0):
    streams = [
        replace(s, spill_penalty=s.spill_penalty * prices, shortfall_penalty=s.shortfall_penalty * prices)
        for s in case.streams
    ]
    units = [replace(u, feed_rate={s: u.feed_rate_of(s) * quantities for s in case.stream_names}) for u in case.units]
    return replace(case, streams=streams, units=units)


def test_rates_with_sixteen_digits_are_still_proved():
    for seed in range(25):
        assert_exact(scaled(random_case(seed), quantities=2 / 3))


@pytest.mark.parametrize(("seed", "optimum"), [(1080, 64250), (1125, 17832.083333)])
def test_cases_whose_optimum_cp_sats_presolve_would_cut_off(seed, optimum):
    case = random_case(seed, streams=(2, 4), units=(1, 4), days=(6, 12))
    rates = [{name: unit.feed_rate_of(name) * 2 / 3 for name in case.stream_names} for unit in case.units]
    units = [replace(unit, feed_rate=rate, changeover_hours=7.3) for unit, rate in zip(case.units, rates, strict=True)]
    result = milp(replace(case, units=units))
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("prices", [1 / 7, 10**7 / 3])
def test_where_rounding_hides_the_proof_it_says_so(prices):
    statuses = []
    for seed in range(25):
        case = scaled(random_case(seed), 2 / 3, prices)
        best, result = Exhaustive(case).optimum(), milp(case)
        statuses.append(result.status)
        if best is None:
            assert result.status == "infeasible", seed
            continue
        assert result.lower_bound <= best * (1 + 1e-12) + 1e-4, seed
        assert result.cost.total == pytest.approx(best, rel=1e-4), seed
        assert (result.status == "feasible") == any("rounded" in note for note in result.notes), seed
    assert "feasible" in statuses


def one_tank(stock, rate, capacity=1000, price=1):
    tanks = [{"capacity": capacity, "stock": stock}, {"capacity": capacity, "stock": 0}]
    return tiny(
        horizon=3,
        streams=[{"name": "A", "arrival_rate": 0, "spill_penalty": 0, "shortfall_penalty": price, "tanks": tanks}],
        units=[{"name": "U", "feed_rate": rate, "yield_percent": 50, "idle_cost": 7}],
        upliftments=[{"day": 1, "stream": "A", "quantity": capacity}],
    )


@pytest.mark.parametrize(("stock", "idle"), [(300, 0), (299.999999, 0), (299.9999989, 7)])
def test_a_tank_may_pass_its_limit_by_a_gram_and_no_more(stock, idle):
    result = milp(one_tank(stock, 100))
    assert (result.status, result.cost.idle) == ("optimal", idle)


def test_a_schedule_that_only_rounding_admits_is_never_returned():
    case = one_tank(299.99999, 100, capacity=10**9, price=10**9)
    result = milp(case)
    assert result.plan.valid
    assert result.cost.idle >= 7
    assert result.lower_bound <= Exhaustive(case).optimum()


def test_it_stops_when_asked():
    stop, case = Event(), sample_case("case_22")
    case = replace(case, units=[replace(unit, changeover_cost=1000, idle_cost=500) for unit in case.units])
    result = milp(case, workers=None, stop=stop, on_progress=lambda now: now.cost and stop.set())
    assert result.status == "feasible"
    assert result.lower_bound < result.cost.total


def test_the_time_limit_holds_while_the_model_is_written():
    case = random_case(1, streams=(12, 12), units=(8, 8), days=(366, 366))
    assert milp(case, time_limit=0.01).status == "unknown"


def test_without_or_tools_it_names_the_extra(monkeypatch):
    monkeypatch.setattr(api, "_ready", {})
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    with pytest.raises(MethodError, match=r"needs OR-Tools.*\[milp\]"):
        milp(tiny())


@pytest.mark.parametrize(("case", "optimum"), [(exact_fit(), 0), (under_a_kilogram(), 200_000)])
def test_cases_at_the_edge_of_the_number_range(case, optimum):
    result = milp(case)
    assert (result.status, result.cost.total) == ("optimal", optimum)


@pytest.mark.parametrize("long_yields", [False, True])
def test_tiny_and_huge_figures_bring_no_false_claim(long_yields):
    statuses = Counter()
    for seed in range(80):
        case = rescaled(random_case(seed, units=(1, 2), days=(3, 5)), seed, long_yields=long_yields)
        best, result = Exhaustive(case).optimum(), milp(case)
        statuses[result.status] += 1
        if best is None:
            assert result.status in ("infeasible", "unknown"), seed
            continue
        assert result.status != "infeasible", seed
        assert result.lower_bound <= best * (1 + 3e-12) + 3e-5, seed
        assert result.proved or result.notes, seed
    assert statuses["optimal"] > 30


@pytest.mark.parametrize(
    ("horizon", "workers", "cores", "threads"),
    [(4, 2, 2, 2), (200, 2, 2, 3), (200, 2, 8, 2), (200, 1, 2, 1), (4, 8, 8, 8)],
)
def test_a_share_of_the_cores_is_never_exceeded(monkeypatch, horizon, workers, cores, threads):
    monkeypatch.setattr(cpsat, "cores", lambda: cores)
    parameters = cp_model.CpSolver().parameters
    cpsat._CpSatSearch(Watch(tiny(horizon=horizon), 60, workers=workers)).configure(parameters)
    assert parameters.num_workers == threads
