"""Between a method's rows of stream indices and the simulation."""

from collections.abc import Sequence

from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate_exact
from scheduler.solvers.watch import Watch


def replay(watch: Watch, rows: Sequence[Sequence[int]]) -> Plan:
    names = (*watch.case.stream_names, None)
    days = {unit: [names[i] for i in row] for unit, row in zip(watch.case.unit_names, rows, strict=True)}
    return simulate_exact(watch.case, watch.exact, Schedule(days))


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
