"""The depth-first search on its own: what a finished tree proves, and that it pauses."""

from dataclasses import replace

import pytest

from scheduler import Arrival, Case, LastRun, Stream, Tank, Unit
from scheduler.solvers.chain.proof.workspace import BRANCH
from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED
from tests.plants import Exhaustive, random_case
from tests.solvers.helpers import SHARES, workspace


def test_a_pass_below_the_optimum_proves_a_bound_and_finds_nothing():
    case = replace(random_case(3), arrivals=[Arrival("A", 1, 3, 5000)])
    optimum, space = Exhaustive(case).optimum(), workspace(case)
    splits = [space.split(SHARES[len(case.units)][0])]
    space.begin_branching(splits, optimum - 1)
    outcome, bound = space.run(BRANCH)
    assert outcome == FINISHED
    assert optimum - 1 <= bound <= optimum + 1e-6
    space.begin_branching(splits, optimum + 1e-3)
    assert space.run(BRANCH) == (FOUND, pytest.approx(optimum))


def test_a_node_with_millions_of_dead_ends_pauses_among_them():
    """Six units tie on every stream, and the last two units' cheapest choices clash in the tank between them."""
    streams = [
        Stream(name, 0, 1, 1, [Tank(90_000, 1500 if (name, level) == ("B", 7) else 40_000) for level in range(9)])
        for name in "ABCDEFGHIJKL"
    ]
    units = [Unit(f"U{j}", 500, 100, idle_cost=0) for j in range(6)]
    units += [Unit(f"V{name}", 500, 100, changeover_cost=900, last_run=LastRun(name, 3)) for name in "AB"]
    space = workspace(Case(10, streams, units))
    space.begin_branching([space.split([0] * 7 + [1])], 1.0)
    space.work.pause_at = 50_000
    assert space.run(BRANCH)[0] == PAUSED
    assert space.work.steps < 51_000
    assert space.work.nodes < 10
