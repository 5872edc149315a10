"""The `published` method: the paper's depth-first branch and bound (sections 5.1 to 5.3), from its initial solution."""

from scheduler.solvers.dfbb.plant import compile_plant
from scheduler.solvers.paper import tree
from scheduler.solvers.paper.initial import first_schedule
from scheduler.solvers.paper.walk import Bound, Walk, note_unweighed_fields, prepare
from scheduler.solvers.replay import offer_start
from scheduler.solvers.watch import Watch

__all__ = ["prepare", "search"]


def search(watch: Watch, *, as_printed: Bound | None = None) -> bool:
    """`as_printed` names a bound to leave uncorrected, to show what it loses. The search then proves nothing."""
    note_unweighed_fields(watch)
    plant = compile_plant(watch.case, watch.exact)
    outcome, _ = first_schedule(watch, plant)
    if outcome == tree.EXHAUSTED:
        return True
    offer_start(watch)
    walk = Walk(plant, as_printed=as_printed)
    while True:
        outcome = walk.advance(watch.cost)
        watch.nodes = int(walk.path.nodes)
        if outcome == tree.EXHAUSTED:
            return not as_printed
        if outcome == tree.FOUND:
            watch.found(*walk.found())
        if not as_printed:
            bound = walk.open_bound()
            watch.bounded(bound if watch.cost is None else min(bound, watch.cost))
        if watch.expired():
            return False
