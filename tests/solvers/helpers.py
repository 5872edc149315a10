"""Ways into the default method below `solve`."""

import math

from scheduler.model.exact import exact_case
from scheduler.solvers.compiled import compile_plant
from scheduler.solvers.driver import Driver
from scheduler.solvers.proof.workspace import BOUND, Workspace
from scheduler.solvers.tuning import Settings
from scheduler.solvers.watch import Watch

# Splits of the shortfall penalty, by the number of units. The first of each gives the real cost.
SHARES = {1: [[1]], 2: [[0, 1], [1, 0], [0.5, 0.5]], 3: [[0, 0, 1], [1, 0, 0], [0, 1, 0], [0.5, 0.25, 0.25]]}


def plant_of(case):
    return compile_plant(case, exact_case(case))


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
    return watch.result("dfbb", driver.search()), driver.work.used
