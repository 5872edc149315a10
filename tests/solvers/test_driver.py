"""The default method equals exhaustive search: with every technique on, with each one off, and with each one alone.

Each run also counts the cases in which a technique acted, so that none passes by never being reached.
"""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from scheduler import solve
from scheduler.model.case import Case
from scheduler.model.fields import walk
from scheduler.solvers import coverage
from scheduler.solvers.compiled import TECHNIQUES
from scheduler.solvers.tuning import Settings
from tests.plants import Exhaustive, coupled_case, random_case, site_case
from tests.solvers.helpers import known_sites, solve_with

# With so little effort for each, even a tiny case goes through every stage.
EAGER = Settings(
    base_effort=1, usual_lanes=1000, climbs=[(2, 1.5, 0.05)], long_climb=(2, 3, 0.05), chain_rounds=1, window_days=3
)
SHORT_ROUNDS = replace(EAGER, round_seconds=2e-5)  # the others start only if the first round ends with no proof
HEURISTICS = {
    "beam",
    "scouting",
    "annealing",
    "rolling",
    "tidying",
}  # these can hide a schedule that the search has lost
OF_PRICES = {"prices", "refining", "joining"}
IN_SITE = {"site", "merging", "dominance", "ceilings", *OF_PRICES}
LATE = {"dominance", "joining"}  # among the others, these act only on sites too large to exhaust
IN_CHAIN = set(TECHNIQUES) - HEURISTICS - OF_PRICES - {"site"}
ENOUGH = 30  # cases in which a technique must act


@cache
def known_cases():
    cases = [random_case(seed, units=(1, 2), days=(3, 5)) for seed in range(90)]
    cases += [random_case(seed, streams=(2, 3), units=(3, 3), days=(3, 3)) for seed in range(90, 150)]
    cases += [random_case(seed, streams=(2, 2), units=(2, 2), days=(6, 7)) for seed in range(150, 180)]
    cases += [random_case(seed, streams=(2, 4), units=(1, 1), days=(6, 7)) for seed in range(180, 210)]
    cases += [random_case(seed, streams=(2, 3), units=(2, 2), days=(6, 7), plain=True) for seed in range(210, 240)]
    cases += [coupled_case(seed, streams=(2, 2), units=(2, 2), days=(5, 5)) for seed in range(240, 360)]
    return [(case, Exhaustive(case).optimum()) for case in cases]


def sites():
    return [(truth.case, optimum) for truth, optimum in known_sites()]


def thorough(names):
    return [pytest.param(name, marks=pytest.mark.thorough) for name in sorted(names)]


def check_all(on, settings=EAGER, cases=known_cases):
    """Compare every known case's result with the truth. Returns in how many cases each technique acted."""
    acted = Counter()
    for case, optimum in cases():
        result, used = solve_with(case, replace(settings, off=set(TECHNIQUES) - set(on)))
        acted.update(name for name in TECHNIQUES if used[name])
        if optimum is None:
            assert result.status == "infeasible", case.name
        else:
            assert (result.status, result.cost.total) == ("optimal", pytest.approx(optimum, abs=1e-4)), case.name
            assert all(entry.lower_bound <= optimum + 1e-4 for entry in result.history), case.name
    assert set(acted) <= set(on), "a technique acted while switched off"
    return acted


@pytest.mark.parametrize("cases", [known_cases, sites])
def test_the_cases_include_both_outcomes(cases):
    impossible = sum(optimum is None for _, optimum in cases())
    assert 20 < impossible < len(cases()) / 2


def test_the_sites_use_every_rule():
    used = Counter(name for case, _ in sites() for name in {field.id for _, field in walk(Case, case.to_dict())})
    assert [name for name in coverage.HONOURED["dfbb"] - coverage.HONOURED["published"] if used[name] < 20] == []


@pytest.mark.parametrize(("cases", "technique"), [(known_cases, "unit_alone"), (sites, "site")])
def test_with_the_usual_settings(cases, technique):
    assert check_all(TECHNIQUES, Settings(), cases)[technique] >= ENOUGH


def test_with_every_worker_at_work():
    acted = check_all(TECHNIQUES, SHORT_ROUNDS)
    assert [name for name in {*IN_CHAIN, *HEURISTICS, "site"} - {"scouting"} if acted[name] < ENOUGH] == []
    assert acted["annealing"] > len(known_cases()) / 3
    acted = check_all(TECHNIQUES, SHORT_ROUNDS, sites)
    assert acted["annealing"] > len(sites()) / 2
    assert acted["scouting"] >= ENOUGH / 3


def test_with_a_memo_that_overflows():
    assert check_all(IN_CHAIN, replace(EAGER, memo_bytes=1000))["merging"] >= ENOUGH
    assert check_all(IN_SITE, replace(EAGER, memo_bytes=500), sites)["merging"] >= ENOUGH


def test_with_no_technique():
    assert set(check_all(["chain"])) == {"chain"}
    assert set(check_all(["site"], cases=sites)) == {"site"}


@pytest.mark.parametrize("name", [None, *thorough(IN_CHAIN - {"chain"})])
def test_a_chain_without_one_technique(name):
    others = IN_CHAIN - {name} - ({"dominance"} if name == "merging" else set())
    acted = check_all(others)
    assert set(acted) == others
    assert name or (min(acted.values()) >= ENOUGH and acted["narrowing"] > len(known_cases()) / 3)


@pytest.mark.parametrize("name", [None, *thorough(IN_SITE - {"site"})])
def test_a_site_without_one_technique(name):
    others = IN_SITE - {name} - ({"dominance"} if name == "merging" else set())
    acted = check_all(others, cases=sites)
    assert set(acted) >= others - LATE
    assert name or min(acted[name] for name in others - LATE) >= ENOUGH, acted


@pytest.mark.parametrize("name", [*sorted(IN_CHAIN - {"chain"}), *thorough(HEURISTICS - {"scouting"})])
def test_a_chain_with_one_technique_alone(name):
    on = {"chain", name, *["merging"][: name == "dominance"]}  # dominance reads what merging stores
    assert check_all(on, SHORT_ROUNDS if name in ("annealing", "rolling") else EAGER)[name] >= ENOUGH


@pytest.mark.parametrize("name", ["merging", *sorted(OF_PRICES), *thorough(["beam"])])
def test_a_site_with_one_technique_alone(name):
    assert check_all({"site", name}, cases=sites)[name] >= ENOUGH


def test_the_two_searches_agree_on_chains_too_large_to_exhaust():
    for seed in range(2000, 2040):
        case = (coupled_case if seed % 2 else random_case)(seed, streams=(2, 3), units=(2, 3), days=(7, 9))
        chain, site = (solve_with(case, replace(EAGER, off={off, *HEURISTICS}))[0] for off in ("site", "chain"))
        assert (site.status, site.lower_bound) == (chain.status, pytest.approx(chain.lower_bound, abs=1e-4)), seed


def test_sites_too_large_to_exhaust_agree_with_the_linear_model():
    acted = Counter()
    for seed in range(3000, 3030):
        case = site_case(seed, streams=(2, 2), units=(3, 4), days=(6, 7))
        peer = solve(case, method="milp", time_limit=600, workers=1)
        for settings in (Settings(), replace(EAGER, off=HEURISTICS)):
            ours, used = solve_with(case, settings)
            assert (ours.status, ours.lower_bound) == (peer.status, pytest.approx(peer.lower_bound, abs=1e-3)), seed
            acted.update(name for name in used if used[name])
    assert min(acted[name] for name in IN_SITE) >= 3, acted


def test_narrowing_agrees_with_the_plain_search_on_cases_too_large_to_exhaust():
    plain, narrowed = Settings(off=set(TECHNIQUES) - {"chain", "merging", "estimate", "unit_alone"}), 0
    for seed in range(1000, 1080):
        case = (coupled_case if seed % 2 else random_case)(seed, streams=(2, 3), units=(2, 3), days=(8, 11))
        expected, _ = solve_with(case, plain)
        result, used = solve_with(case, Settings(off={*HEURISTICS, "site"}, base_effort=seed % 3 * 20 + 1))
        assert (result.status, result.lower_bound) == (expected.status, pytest.approx(expected.lower_bound, abs=1e-4))
        narrowed += used["narrowing"] > 0
    assert narrowed >= ENOUGH
