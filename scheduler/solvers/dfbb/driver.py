"""Runs the search in passes, each with a higher ceiling on the cost, until one finds the optimum."""

import math

from scheduler.files.samples import sample_case
from scheduler.solvers.dfbb.plant import compile_plant
from scheduler.solvers.dfbb.search import FINISHED, FOUND
from scheduler.solvers.dfbb.tree import Tree
from scheduler.solvers.watch import Watch, tolerance


def prepare() -> None:
    search(Watch(sample_case("case_03"), 60))


def search(watch: Watch) -> bool:
    tree = Tree(compile_plant(watch.case, watch.exact))
    work, n = tree.work, len(watch.case.units)
    tree.add_split([0] * (n - 1) + [1])
    tree.add_split([1] + [0] * (n - 1))
    limit, bound, rise = math.inf, 0.0, 0.0
    while True:
        tree.restart(min(bound + rise + 1e-3, limit))
        while (outcome := tree.advance(100_000)) != FINISHED:
            watch.nodes = int(work.nodes)
            if outcome == FOUND:
                watch.found(work.schedule[:n, : watch.case.horizon].tolist(), float(work.value))
                work.limit = limit = work.value - tolerance(work.value)
            if watch.expired():
                return False
        bound = float(work.value)
        if bound >= limit:
            return True
        watch.bounded(bound)
        rise = max(2 * rise, 0.01 * bound)
