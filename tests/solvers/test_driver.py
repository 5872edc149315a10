"""The default method equals exhaustive search: with every technique on, with each one off, and with each one alone.

Each run also counts the cases in which a technique acted, so that none passes by never being reached.
"""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from scheduler.solvers.compiled import TECHNIQUES
from scheduler.solvers.tuning import Settings
from tests.plants import Exhaustive, coupled_case, random_case
from tests.solvers.helpers import solve_with

EAGER = Settings(base_effort=1)  # with so little effort for each, even a tiny case goes through every stage
SHORT_ROUNDS = replace(EAGER, round_seconds=2e-5)  # annealing starts only if the first round ends with no proof
HEURISTICS = {"beam", "annealing", "tidying"}  # these can hide a schedule that the search has lost
PROVING = set(TECHNIQUES) - HEURISTICS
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


def check_all(on, settings=EAGER):
    """Compare every known case's result with the truth. Returns in how many cases each technique acted."""
    acted = Counter()
    for case, optimum in known_cases():
        result, used = solve_with(case, replace(settings, off=set(TECHNIQUES) - set(on)))
        acted.update(name for name in TECHNIQUES if getattr(used, name))
        if optimum is None:
            assert result.status == "infeasible", case.name
        else:
            assert (result.status, result.cost.total) == ("optimal", pytest.approx(optimum, abs=1e-4)), case.name
            assert all(entry.lower_bound <= optimum + 1e-4 for entry in result.history), case.name
    assert set(acted) <= set(on), "a technique acted while switched off"
    return acted


def test_the_cases_include_both_outcomes():
    impossible = sum(optimum is None for _, optimum in known_cases())
    assert 20 < impossible < len(known_cases()) / 2


def test_with_the_usual_settings():
    assert check_all(TECHNIQUES, Settings())["unit_alone"] >= ENOUGH


@pytest.mark.parametrize(("on", "settings"), [(TECHNIQUES, SHORT_ROUNDS), (PROVING, EAGER)], ids=["all", "proving"])
def test_with_every_technique_at_work(on, settings):
    acted = check_all(on, settings)
    assert [name for name in on if acted[name] < ENOUGH] == []
    assert acted["annealing" if "annealing" in on else "narrowing"] > len(known_cases()) / 3


def test_with_a_memo_that_overflows():
    assert check_all(PROVING, replace(EAGER, memo_bytes=1000))["merging"] >= ENOUGH


def test_with_no_technique():
    assert not check_all([])


@pytest.mark.parametrize("name", sorted(PROVING))
def test_without_one_technique(name):
    others = PROVING - {name} - ({"dominance"} if name == "merging" else set())
    assert set(check_all(others)) == others


@pytest.mark.parametrize("name", TECHNIQUES)
def test_with_one_technique_alone(name):
    on = {name, "merging"} if name == "dominance" else {name}  # dominance reads what merging stores
    assert check_all(on, SHORT_ROUNDS if name == "annealing" else EAGER)[name] >= ENOUGH


def test_narrowing_agrees_with_the_plain_search_on_cases_too_large_to_exhaust():
    plain, narrowed = Settings(off=set(TECHNIQUES) - {"merging", "estimate", "unit_alone"}), 0
    for seed in range(1000, 1080):
        case = (coupled_case if seed % 2 else random_case)(seed, streams=(2, 3), units=(2, 3), days=(8, 11))
        expected, _ = solve_with(case, plain)
        result, used = solve_with(case, Settings(off=HEURISTICS, base_effort=seed % 3 * 20 + 1))
        assert (result.status, result.lower_bound) == (expected.status, pytest.approx(expected.lower_bound, abs=1e-4))
        narrowed += used.narrowing > 0
    assert narrowed >= ENOUGH
