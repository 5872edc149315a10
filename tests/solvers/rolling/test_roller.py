"""A window is the rest of the plan exactly, and rolling windows gives valid schedules at their true cost."""

import math

import pytest

from benchmarks.generate import large_plant, paper_month
from scheduler import solve
from scheduler.model.exact import FREE
from scheduler.solvers.chain.proof.prover import Prover
from scheduler.solvers.compiled import CheckedIncumbent, Incumbent
from scheduler.solvers.rolling.roller import Roller
from scheduler.solvers.rolling.window import window
from scheduler.solvers.tuning import Settings
from scheduler.solvers.watch import Watch
from tests.plants import random_case
from tests.solvers.helpers import plant_of, site_of


def test_the_best_window_after_the_first_days_of_an_optimum_completes_an_optimum():
    checked = 0
    for seed in range(150):
        case = random_case(seed, days=(5, 8))
        if (plan := solve(case).plan) is None:
            continue
        watch, first = Watch(case, math.inf, start=plan.schedule), 1 + seed % 4
        rows, days = watch.offer_start()[0], case.horizon - first
        plant = window(plant_of(case), rows, first, days)
        prover = Prover(plant, Settings(), CheckedIncumbent(watch, plant), [[FREE] * days] * len(rows))
        while not prover.proof.done:
            prover.advance(1)
        whole = watch.replay([row[:first] + rest for row, rest in zip(rows, prover.proof.incumbent.rows, strict=True)])
        assert (whole.valid, whole.cost.total) == (True, pytest.approx(plan.cost.total)), seed
        later = sum(charge.cost for charge in plan.charges if charge.day > first)
        assert prover.proof.incumbent.cost == pytest.approx(later, abs=1e-4), seed
        checked += 1
    assert checked > 80


def test_rolling_a_month_in_short_windows_comes_near_its_optimum():
    case = paper_month(100, 1000, 1500)
    watch = Watch(case, math.inf)
    roller, best = Roller(site_of(case), watch, Settings(window_days=20)), Incumbent()
    for _ in range(25):
        roller.advance(0.012)
        for found in roller.found:
            plan = watch.replay(found.rows)
            assert (plan.valid, plan.cost.total) == (True, pytest.approx(found.cost))
            best.offer(found.rows, found.cost)
        roller.found, roller.incumbent = [], best
    assert best.cost <= 1.05 * solve(case).cost.total


def test_many_streams_get_one_roll_of_annealed_windows_which_beats_standing_idle():
    case = large_plant(100, 6, 2, 60)
    watch = Watch(case, math.inf)
    roller = Roller(site_of(case), watch, Settings(window_days=20))
    while roller.useful:
        roller.advance(0.012)
    (found,) = roller.found
    plan, idle = watch.replay(found.rows), watch.replay([[-1] * 60] * 2)
    assert (plan.valid, plan.cost.total) == (True, pytest.approx(found.cost))
    assert roller.windows >= 3
    assert found.cost < idle.cost.total / 5
