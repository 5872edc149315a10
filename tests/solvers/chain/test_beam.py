"""Beam search alone: its schedules are valid and cost what it says."""

import math

import pytest

from scheduler.solvers.chain.proof.workspace import BEAM
from scheduler.solvers.compiled import FOUND
from scheduler.solvers.watch import Watch
from tests.plants import Exhaustive, random_case
from tests.solvers.helpers import SHARES, workspace


@pytest.mark.parametrize("width", [1, 3, 256])
def test_schedules_replay_at_their_cost_and_most_are_optimal(width):
    possible = optimal = 0
    for seed in range(60):
        case = random_case(seed, units=(1, 2), days=(3, 5))
        optimum, space = Exhaustive(case).optimum(), workspace(case, searched=True)
        space.begin_beam([space.split(shares) for shares in SHARES[len(case.units)]], width, math.inf)
        outcome, cost = space.run(BEAM)
        possible += optimum is not None
        if outcome == FOUND:
            plan = Watch(case, 1).replay(space.schedule())
            assert (plan.valid, plan.cost.total) == (True, pytest.approx(cost, abs=1e-5)), seed
            optimal += cost == pytest.approx(optimum)
    assert optimal > 0.8 * possible > 30
