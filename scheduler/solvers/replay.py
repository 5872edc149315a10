"""Replays the schedule that a solve starts from."""

from scheduler.model.errors import CaseError
from scheduler.model.simulation import simulate_exact
from scheduler.solvers.watch import Watch


def offer_start(watch: Watch) -> tuple[list[list[int]], float] | None:
    """Report the schedule that the solve was started from, if it is valid. Returns its rows and cost."""
    if watch.start is None:
        return None
    try:
        plan = simulate_exact(watch.case, watch.exact, watch.start)
    except CaseError:
        return None
    if not plan.valid:
        return None
    index = {name: i for i, name in enumerate(watch.case.stream_names)}
    rows = [[-1 if name is None else index[name] for name in watch.start[unit]] for unit in watch.case.unit_names]
    watch.found(rows, plan.cost.total)
    return rows, plan.cost.total
