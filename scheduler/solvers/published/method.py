"""The `published` method: the paper's depth-first branch and bound (sections 5.1 to 5.3), from its initial solution."""

from scheduler.solvers.compiled import FINISHED, FOUND, CheckedIncumbent, compile_plant
from scheduler.solvers.published.initial import first_schedule
from scheduler.solvers.published.search import Bound, TreeSearch, note_unweighed_fields, prepare
from scheduler.solvers.watch import Watch

__all__ = ["prepare", "search"]


def search(watch: Watch, *, as_printed: Bound | None = None) -> bool:
    """`as_printed` names a bound to leave uncorrected, to show what it loses. The search then proves nothing."""
    note_unweighed_fields(watch)
    plant = compile_plant(watch.case, watch.exact)
    incumbent = CheckedIncumbent(watch, plant)
    outcome, _ = first_schedule(watch, plant, incumbent)
    if outcome == FINISHED:
        return True
    if start := watch.offer_start():
        incumbent.offer_equal(*start)
    tree_search = TreeSearch(plant, as_printed=as_printed)
    while True:
        outcome = tree_search.advance(incumbent.cutoff)
        watch.nodes = int(tree_search.path.nodes)
        if outcome == FINISHED:
            return not as_printed and incumbent.conclude(True)
        if outcome == FOUND:
            incumbent.offer_leaf(*tree_search.found())
        incumbent.report(0.0 if as_printed else tree_search.open_bound())
        if watch.expired():
            return incumbent.conclude(False)
