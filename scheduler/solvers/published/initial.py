"""The `initial` method: the first schedule that the rules of the paper's section 5.4 arrive at."""

import math

from scheduler.solvers import tuning
from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED, CheckedIncumbent, Plant, compile_plant
from scheduler.solvers.published.search import TreeSearch, note_unweighed_fields, prepare
from scheduler.solvers.watch import Watch

__all__ = ["first_schedule", "prepare", "search"]


def search(watch: Watch) -> bool:
    note_unweighed_fields(watch)
    plant = compile_plant(watch.case, watch.exact)
    incumbent = CheckedIncumbent(watch, plant)
    outcome, greedy = first_schedule(watch, plant, incumbent)
    watch.nodes = int(greedy.path.nodes)
    incumbent.report(float(greedy.path.least_spillage + greedy.path.least_shortfall))
    if outcome == PAUSED and greedy.outlook.steps >= tuning.INITIAL_STEPS:
        watch.note(
            f"The paper's rules ran into a dead end after day {greedy.path.deepest} and could not back out of it. "
            "A schedule may still exist: try the default method, or let a unit idle (idle_cost).",
        )
    return outcome == FINISHED


def first_schedule(watch: Watch, plant: Plant, incumbent: CheckedIncumbent) -> tuple[int, TreeSearch]:
    """Report the initial solution, if one is reached. Returns how the search ended, and the search."""
    greedy = TreeSearch(plant, greedy=True)
    while (outcome := greedy.advance(math.inf)) != FINISHED:
        if outcome == FOUND:
            incumbent.offer(*greedy.found())
            if incumbent.rows:
                break
        if greedy.outlook.steps >= tuning.INITIAL_STEPS or watch.expired():
            return PAUSED, greedy
    incumbent.report()
    return outcome, greedy
