"""Rounding, of quantities or in doubles, never gives a false schedule, cost, bound or proof."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from scheduler import Case, CaseError, LastRun, Stream, Tank, Unit, Upliftment, load_case, sample_case, solve
from scheduler.solvers.tuning import Settings
from scheduler.solvers.watch import tolerance
from tests.plants import Exhaustive, edge_case, site_case
from tests.solvers.helpers import plant_of, solve_with

METHODS = ("dfbb", "published", "initial")
THIRD = 1000 / 3  # 333.3333333333333, of which three fall short of 1,000 by 1e-13


@cache
def edge_cases():
    return [(case, Exhaustive(case).optimum()) for case in map(edge_case, range(400))]


def assert_honest(result, optimum):
    name = result.case.name
    if optimum is None:
        assert result.status == "infeasible", name
        return
    assert result.plan.valid, name
    for bound in (result.lower_bound, *(entry.lower_bound for entry in result.history)):
        assert bound <= optimum + 2 * tolerance(optimum), name


def test_the_edge_cases_include_every_kind():
    plants = [plant_of(case) for case, _ in edge_cases()]
    assert sum(plant.rounded for plant in plants) > 100
    assert sum(plant.needs_replay and not plant.rounded for plant in plants) > 20
    assert 40 < sum(optimum is None for _, optimum in edge_cases()) < 200


@pytest.mark.parametrize("method", METHODS)
def test_edge_cases_equal_exhaustive_search(method):
    for case, optimum in edge_cases():
        result = solve(case, method=method)
        assert_honest(result, optimum)
        assert result.proved or method == "initial", case.name


def test_edge_cases_equal_exhaustive_search_through_every_stage():
    for case, optimum in edge_cases():
        result, _ = solve_with(case, Settings(base_effort=1, round_seconds=2e-5))
        assert_honest(result, optimum)
        assert result.proved, case.name


@pytest.mark.parametrize("sites", [False, True])
def test_edge_cases_equal_exhaustive_search_under_the_price_bound(sites):
    cases, unproved = edge_cases()[:150], 0
    if sites:
        cases = [(case, Exhaustive(case).optimum()) for case in map(edge_site, range(200)) if case]
        assert sum(plant_of(case).rounded and not plant_of(case).chain for case, _ in cases) > 30
    for case, optimum in cases:
        result, _ = solve_with(case, Settings(off=["chain"], base_effort=1, climbs=[(5, 1.5, 0.05)]))
        assert_honest(result, optimum)
        unproved += not result.proved
    assert unproved < len(cases) / 20


def edge_site(seed):
    with suppress(CaseError):  # its dips and targets are sized for ordinary tanks
        return site_case(seed, base=edge_case, streams=(1, 2), days=(3, 4))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("name", "optimum"), [("exact_fit", 0), ("under_a_kilogram", 200_000)])
def test_the_cases_at_the_edge_of_the_number_range(name, optimum, method):
    result = solve(load_case(Path(__file__).parent / "cases" / f"{name}.json"), method=method)
    assert_honest(result, optimum)
    assert (result.status, result.cost.total) == ("optimal", optimum) or method == "initial"


def flood():
    """A stream whose size leaves the other quantities only a few decimals. It costs nothing, and cannot be run."""
    return Stream("Flood", 1e9, 0, 0, [Tank(0, 0), Tank(0, 0)])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("capacity", "status"), [(999.999999, "optimal"), (999.9999989999998, "infeasible")])
def test_a_tank_may_pass_its_limit_by_a_gram_and_no_more(method, capacity, status):
    case = Case(3, [Stream("A", 400, 0, 0, [Tank(1e9, 0), Tank(capacity, 0)]), flood()], [Unit("U", THIRD, 100)])
    assert plant_of(case).rounded
    assert (Exhaustive(case).optimum() is None) == (status == "infeasible")
    assert solve(case, method=method).status == status


@pytest.mark.parametrize("method", ["dfbb", "published"])
def test_where_rounding_hides_a_cost_of_countless_schedules_the_result_is_a_bound_and_a_note(method):
    """Any three days of A leave it 1e-13 t short, which costs 0.0001, and its tank has no room for a fourth."""
    streams = [Stream("A", 0, 0, 1e9, [Tank(2000, 2000), Tank(1100, 0)]), flood()]
    case = Case(30, streams, [Unit("U", THIRD, 100, idle_cost=0)], [Upliftment(30, "A", 1000)])
    result = solve(case, method=method, time_limit=600)
    assert (result.status, result.cost.total, result.lower_bound) == ("feasible", 0.0001, 0)
    assert any("rounding" in note for note in result.notes)


@pytest.mark.parametrize("method", METHODS)
def test_a_huge_cost_that_can_be_avoided_leaves_no_trace_in_the_bound(method):
    for days in range(2, 12):
        rate = 1e8 / 7 // 1
        streams = [
            Stream("A", 0, 0, 0, [Tank(1e9, 1e9), Tank(1e9, 0)]),
            Stream("B", rate, 1e9 / 7, 1e9 / 3, [Tank(0, 0), Tank(1e9, 0)]),
            Stream("C", 1, 0.37, 0, [Tank(0, 0), Tank(0, 0)]),
        ]
        unit = Unit("U", rate, 70, last_run=LastRun("A", 1))
        case = Case(days, streams, [unit], [Upliftment(days, "B", (days - 1) * int(rate) * 7 // 10)])
        assert_honest(solve(case, method=method), 0.37 * days)


def test_a_month_with_16_digit_yields_huge_tanks_and_prohibitive_penalties_is_still_proved():
    base = sample_case("case_08")
    units = [
        replace(u, yield_percent={s: u.yield_percent_of(s) + 1 / 3 for s in base.stream_names}) for u in base.units
    ]
    streams = [
        replace(s, shortfall_penalty=1e9, tanks=[*s.tanks[:-1], replace(s.tanks[-1], capacity=1e9)])
        for s in base.streams
    ]
    case = replace(base, streams=streams, units=[replace(unit, changeover_cost=1000) for unit in units])
    assert plant_of(case).rounded
    assert solve(case, time_limit=600).status == "optimal"
