"""The search equals exhaustive search, with every technique on and with each one off."""

import math
from dataclasses import fields, replace
from functools import cache

import pytest

from scheduler.solvers.dfbb import driver
from scheduler.solvers.dfbb.techniques import Techniques
from scheduler.solvers.watch import Watch
from tests.plants import Exhaustive, random_case

SWITCHES = [field.name for field in fields(Techniques) if field.default is True]
# With no patience even a tiny case goes through every stage, narrowing included.
EAGER = Techniques(patience=1, annealing=False, tidying=False)
NOTHING = Techniques(**dict.fromkeys(SWITCHES, False))
VARIANTS = {
    "default": Techniques(),
    "eager": EAGER,
    "eager with annealing": replace(EAGER, annealing=True),
    "tiny memo": replace(EAGER, memo_bytes=1000),
    "nothing": NOTHING,
    **{f"without {name}": replace(EAGER, **{name: False}) for name in SWITCHES if getattr(EAGER, name)},
    **{f"only {name}": replace(NOTHING, **{name: True}, patience=1) for name in SWITCHES},
}


@cache
def known_cases():
    cases = [random_case(seed, units=(1, 2), days=(3, 5)) for seed in range(90)]
    cases += [random_case(seed, streams=(2, 3), units=(3, 3), days=(3, 3)) for seed in range(90, 150)]
    cases += [random_case(seed, streams=(2, 2), units=(2, 2), days=(6, 7)) for seed in range(150, 180)]
    cases += [random_case(seed, streams=(2, 4), units=(1, 1), days=(6, 7)) for seed in range(180, 210)]
    cases += [random_case(seed, streams=(2, 3), units=(2, 2), days=(6, 7), plain=True) for seed in range(210, 240)]
    return [(case, Exhaustive(case).optimum()) for case in cases]


def solve_with(case, techniques):
    watch = Watch(case, math.inf)
    return watch.result("dfbb", driver.search(watch, techniques))


def test_the_cases_include_both_outcomes():
    impossible = sum(optimum is None for _, optimum in known_cases())
    assert 20 < impossible < len(known_cases()) - 120


@pytest.mark.parametrize("variant", VARIANTS)
def test_equals_exhaustive_search(variant):
    for case, optimum in known_cases():
        result = solve_with(case, VARIANTS[variant])
        if optimum is None:
            assert result.status == "infeasible", case.name
        else:
            assert (result.status, result.cost.total) == ("optimal", pytest.approx(optimum, abs=1e-4)), case.name
            assert all(entry.lower_bound <= optimum + 1e-4 for entry in result.history), case.name


@pytest.mark.parametrize("seed", range(60))
def test_narrowing_agrees_with_the_plain_search_on_cases_too_large_to_exhaust(seed):
    case = random_case(1000 + seed, streams=(2, 3), units=(2, 3), days=(8, 11))
    plain = solve_with(case, replace(NOTHING, merging=True, estimate=True, unit_alone=True))
    eager = solve_with(case, replace(EAGER, patience=seed % 3 * 20 + 1))
    assert eager.status == plain.status
    assert eager.lower_bound == pytest.approx(plain.lower_bound, abs=1e-4)
