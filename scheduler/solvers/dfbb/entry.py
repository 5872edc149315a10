"""The one compiled entry to the searches. With a kernel for each, their shared code would be compiled once for each."""

import numpy as np

from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS
from scheduler.solvers.dfbb.alone import alone
from scheduler.solvers.dfbb.beam import BEAM, beam
from scheduler.solvers.dfbb.estimate import SCRATCH_COLUMNS
from scheduler.solvers.dfbb.memo import MEMO_FIELDS, QUERY, Table
from scheduler.solvers.dfbb.node import MAX_SPLITS
from scheduler.solvers.dfbb.plant import Record
from scheduler.solvers.dfbb.search import FINISHED, PAUSED, branch
from scheduler.solvers.dfbb.survey import SURVEY, survey
from scheduler.solvers.jit import kernel

BRANCH, BOUND, NARROW, SKIM = range(4)

# What the searches keep between calls, and what they hand back.
WORK = np.dtype(
    [
        *MEMO_FIELDS,
        ("query", QUERY),
        ("scratch", "f8", (MAX_STREAMS, SCRATCH_COLUMNS)),
        ("survey", SURVEY),
        ("beam", BEAM),
        ("estimating", "i8"),
        ("looking_ahead", "i8"),
        ("splits", "i8"),
        ("view_of", "i8", (MAX_SPLITS, MAX_UNITS)),  # [split, unit]; split 0 holds the views that give the real cost
        ("steps", "i8"),  # the measure of work, in place of a clock, so that every run takes the same course
        ("pause_at", "i8"),
        ("halt_at", "i8"),  # when even a bound under way must stop
        ("nodes", "i8"),
        ("settled", "i8"),
        ("limit", "f8"),  # only schedules that cost less are sought
        ("depth", "i8"),
        ("entering", "i8"),
        ("value", "f8"),  # the cost of the schedule FOUND, or the bound proved when FINISHED
        ("schedule", "i1", (MAX_UNITS, MAX_HORIZON)),
        ("guide", "i1", (MAX_UNITS, MAX_HORIZON)),  # choices to try first among equals
    ],
    align=True,
)


@kernel
def run(
    task: int, plant: Record, reach: Record, work: Record, heads: Table, entries: Table, views: Record, number: int,
    frames: Record, tracks: Record, nodes: Record, kids: Record, path: Record, pool: Record, members: Record,
    trail: Table, limit: float,
) -> int:  # fmt: skip
    if task == BRANCH:
        return branch(plant, reach, work, heads, entries, views, frames, tracks, nodes, kids)
    if task == SKIM:
        return beam(plant, reach, work, heads, entries, views, frames, tracks, nodes, kids, pool, members, trail)
    if task == BOUND:
        work.value = alone(plant, reach, work, heads, entries, views, number, frames, tracks, limit)
        return FINISHED if work.settled else PAUSED
    return FINISHED if survey(plant, reach, work, heads, entries, views, number, frames, tracks, path) else PAUSED
