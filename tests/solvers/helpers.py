"""Ways into the default method below `solve`."""

import math
from functools import cache

from scheduler.model.exact import exact_case
from scheduler.solvers.chain.proof.workspace import BOUND, Workspace
from scheduler.solvers.compiled import compile_plant
from scheduler.solvers.compiled.tanks import compile_site
from scheduler.solvers.driver import Driver
from scheduler.solvers.tuning import Settings
from scheduler.solvers.watch import Watch
from tests.plants import Exhaustive, coupled_case, site_case

# Splits of the shortfall penalty, by the number of units. The first of each gives the real cost.
SHARES = {1: [[1]], 2: [[0, 1], [1, 0], [0.5, 0.5]], 3: [[0, 0, 1], [1, 0, 0], [0, 1, 0], [0.5, 0.25, 0.25]]}


def plant_of(case):
    return compile_plant(case, exact_case(case))


def site_of(case):
    return compile_site(case, exact_case(case))


@cache
def known_sites():
    """Small sites that use every rule of format 2, each with its exhaustive search and its optimum."""
    cases = [site_case(seed, streams=(1, 2), units=(1, 2), days=(3, 4)) for seed in range(90)]
    cases += [site_case(seed, streams=(1, 2), units=(3, 4), days=(2, 3)) for seed in range(90, 130)]
    cases += [site_case(seed, streams=(2, 3), units=(1, 1), days=(5, 5)) for seed in range(130, 170)]
    cases += [site_case(seed, base=coupled_case, streams=(2, 2), units=(2, 2), days=(4, 4)) for seed in range(170, 210)]
    return [(truth, truth.optimum()) for truth in map(Exhaustive, cases)]


def workspace(case, *, searched=False, **settings):
    """A workspace that never pauses."""
    space = Workspace(plant_of(case), Settings(**settings))
    space.work.pause_at, space.relaxations["searched"] = 10**12, searched
    return space


def bound_of(space, number):
    return space.run(BOUND, number, math.inf)[1]


def solve_with(case, settings):
    """The result, and how often each technique was used."""
    watch = Watch(case, math.inf)
    driver = Driver(watch, settings)
    return watch.result("dfbb", driver.search()), driver.used()
