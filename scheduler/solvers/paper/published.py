"""The `published` method: the paper's depth-first branch and bound (sections 5.1 to 5.3), from its initial solution."""

from scheduler.solvers.dfbb.incumbent import CheckedIncumbent
from scheduler.solvers.dfbb.plant import compile_plant
from scheduler.solvers.paper import tree
from scheduler.solvers.paper.initial import first_schedule
from scheduler.solvers.paper.walk import Bound, Walk, note_unweighed_fields, prepare
from scheduler.solvers.replay import offer_start
from scheduler.solvers.watch import Watch, tolerance

__all__ = ["prepare", "search"]


def search(watch: Watch, *, as_printed: Bound | None = None) -> bool:
    """`as_printed` names a bound to leave uncorrected, to show what it loses. The search then proves nothing."""
    note_unweighed_fields(watch)
    plant = compile_plant(watch.case, watch.exact)
    best = CheckedIncumbent(watch, plant)
    outcome, _ = first_schedule(watch, plant, best)
    if outcome == tree.EXHAUSTED:
        return True
    if (start := offer_start(watch)) and start[1] + plant.overcharge <= best.cost + tolerance(start[1]):
        best.rows, best.cost = start[0], start[1] + float(plant.overcharge)  # it wins a tie
    walk = Walk(plant, as_printed=as_printed)
    while True:
        outcome = walk.advance(best.limit)
        watch.nodes = int(walk.path.nodes)
        if outcome == tree.EXHAUSTED:
            return not as_printed and best.conclude(True)
        if outcome == tree.FOUND:
            best.offer_leaf(*walk.found())
        best.report(0.0 if as_printed else walk.open_bound())
        if watch.expired():
            return best.conclude(False)
