"""The annealer alone: its schedules are valid, cost what it says, and are good."""

import pytest

from benchmarks.generate import large_plant
from scheduler import simulate
from scheduler.model.exact import FREE
from scheduler.solvers.annealing.annealer import Annealer
from scheduler.solvers.watch import Watch
from tests.plants import Exhaustive, random_case
from tests.solvers.helpers import known_sites, site_of


def chains():
    truths = (Exhaustive(random_case(seed, units=(1, 2), days=(3, 5))) for seed in range(60))
    return [(truth, truth.optimum()) for truth in truths]


@pytest.mark.parametrize("cases", [chains, known_sites])
def test_small_cases_get_valid_schedules_at_their_true_cost_and_mostly_the_optimum(cases):
    possible = optimal = 0
    for seed, (truth, optimum) in enumerate(cases()):
        case = truth.case
        annealer = Annealer(site_of(case), seed, [[FREE] * case.horizon] * len(case.units))
        annealer.advance(0.012)
        possible += optimum is not None
        if annealer.best.rows:
            plan = Watch(case, 1).replay(annealer.best.rows)
            assert (plan.valid, plan.cost.total) == (True, pytest.approx(annealer.best.cost, abs=1e-5)), seed
            optimal += plan.cost.total == pytest.approx(optimum)
    assert optimal > (0.9 if cases is chains else 0.8) * possible > 30


def test_a_long_plan_of_units_that_may_idle_does_not_stay_near_idleness():
    case = large_plant(100, 3, 3, 366)
    idle = simulate(case, dict.fromkeys(case.unit_names, [None] * 366)).cost.total
    annealer = Annealer(site_of(case), 0, [[FREE] * 366] * 3)
    annealer.advance(1.5)  # a count of steps, not a time
    assert annealer.best.cost < idle / 20
