"""The one compiled entry to the searches. With a kernel for each, their shared code would be compiled three times."""

from scheduler.solvers.dfbb.alone import alone
from scheduler.solvers.dfbb.memo import Table
from scheduler.solvers.dfbb.plant import Record
from scheduler.solvers.dfbb.search import FINISHED, PAUSED, branch
from scheduler.solvers.dfbb.survey import survey
from scheduler.solvers.jit import kernel

BRANCH, BOUND, SURVEY = range(3)


@kernel
def run(
    task: int, plant: Record, reach: Record, work: Record, heads: Table, entries: Table, views: Record, number: int,
    frames: Record, tracks: Record, nodes: Record, kids: Record, path: Record, limit: float,
) -> int:  # fmt: skip
    if task == BRANCH:
        return branch(plant, reach, work, heads, entries, views, frames, tracks, nodes, kids)
    if task == BOUND:
        work.value = alone(plant, reach, work, heads, entries, views, number, frames, tracks, limit)
        return FINISHED if work.settled else PAUSED
    return FINISHED if survey(plant, reach, work, heads, entries, views, number, frames, tracks, path) else PAUSED
