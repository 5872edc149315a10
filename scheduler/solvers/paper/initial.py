"""The `initial` method: the first schedule that the rules of the paper's section 5.4 arrive at."""

import math

from scheduler.solvers.dfbb.incumbent import CheckedIncumbent
from scheduler.solvers.dfbb.plant import Record, compile_plant
from scheduler.solvers.paper import tree
from scheduler.solvers.paper.walk import Walk, note_unweighed_fields, prepare
from scheduler.solvers.watch import Watch

__all__ = ["first_schedule", "prepare", "search"]

_PATIENCE = 20_000_000  # steps spent backing out of dead ends; a count, not a time, so that the outcome never varies


def search(watch: Watch) -> bool:
    note_unweighed_fields(watch)
    plant = compile_plant(watch.case, watch.exact)
    best = CheckedIncumbent(watch, plant)
    outcome, walk = first_schedule(watch, plant, best)
    watch.nodes = int(walk.path.nodes)
    best.report(float(walk.path.least_spillage + walk.path.least_shortfall))
    if outcome == tree.PAUSED and walk.outlook.effort >= _PATIENCE:
        watch.note(
            f"The paper's rules ran into a dead end after day {walk.path.deepest} and could not back out of it. "
            "A schedule may still exist: try the default method, or let a unit idle (idle_cost).",
        )
    return outcome == tree.EXHAUSTED


def first_schedule(watch: Watch, plant: Record, best: CheckedIncumbent) -> tuple[int, Walk]:
    """Report the initial solution, if one is reached. Returns how the walk ended, and the walk."""
    walk = Walk(plant, greedy=True)
    while (outcome := walk.advance(math.inf)) != tree.EXHAUSTED:
        if outcome == tree.FOUND:
            best.offer(*walk.found())
            if best.rows:
                break
        if walk.outlook.effort >= _PATIENCE or watch.expired():
            return tree.PAUSED, walk
    best.report()
    return outcome, walk
