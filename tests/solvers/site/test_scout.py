"""The site's beam gives valid schedules at their true cost, and its cells keep it from filling with near twins."""

import math
from functools import cache

import pytest

from benchmarks.generate import large_plant
from scheduler.solvers.compiled import FOUND, CheckedIncumbent
from scheduler.solvers.site.prover import SiteProver
from scheduler.solvers.site.scout import Scout
from scheduler.solvers.tuning import Settings
from scheduler.solvers.watch import Watch
from tests.solvers.helpers import site_of


@cache
def climbed(seed):
    case = large_plant(seed, 5, 4, 60)
    watch, site = Watch(case, math.inf), site_of(case)
    prover = SiteProver(site, Settings(), CheckedIncumbent(watch, site.plant), None)
    while not prover.bounding.climbed:
        prover.advance(0.01)
    return watch, site, prover.bounding


def test_the_scout_finds_valid_schedules_at_their_true_cost():
    watch, site, bounding = climbed(100)
    scout = Scout(site, bounding.climbed)
    while scout.used["scouting"] < 4:
        scout.advance(0.01)
    assert len(scout.found) >= 3
    for found in scout.found:
        plan = watch.replay(found.rows)
        assert (plan.valid, plan.cost.total) == (True, pytest.approx(found.cost))


def test_cells_give_cheaper_schedules_at_the_same_width():
    totals = {0: 0.0, 3: 0.0}
    for seed in range(100, 104):
        bounding = climbed(seed)[2]
        bounding.space.work.pause_at = 2**62
        for days in totals:
            bounding.space.begin_beam(bounding.climbed[0], 1e20, 300, days)
            outcome, cost = bounding.space.run()
            assert outcome == FOUND
            totals[days] += cost
    assert totals[3] < 0.98 * totals[0]
