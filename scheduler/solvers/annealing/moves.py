"""The changes that the annealer tries on a unit's list of runs. Each involves two runs, `p` and `q`."""

from typing import Any

import numpy as np

from scheduler.model.exact import OFF_ROUTE
from scheduler.solvers import tuning
from scheduler.solvers.annealing.state import RunList, Walk, WalkState
from scheduler.solvers.compiled import NONE, helper, routine
from scheduler.solvers.compiled.day import stream_of
from scheduler.solvers.watch import TURNED_DOWN

TRANSFER = 0  # some of p's days go to q, and the runs between slide
ABSORB = 1  # all of them do
INSERT = 2  # some of p's days become a new run, in or beside q
REPLACE = 3  # p changes its stream
SWAP_RUNS = 4
SWAP_STREAMS = 5
MOVE = 6  # p goes to the far side of q
EXCHANGE = 7  # the runs from p to q are cut in two, and the parts change places
_OTHERS, _SWAPS = (ABSORB, INSERT, REPLACE, MOVE, EXCHANGE), (SWAP_RUNS, SWAP_STREAMS)
_KINDS = (TRANSFER,) * tuning.TRANSFER_ODDS + _OTHERS * tuning.OTHER_MOVE_ODDS + _SWAPS * tuning.SWAP_ODDS


@helper
def randrange(state: WalkState, count: int) -> int:
    """A random whole number from 0 to `count` - 1, from a linear congruential generator's high bits."""
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    high: Any = np.int64(state.random >> np.uint64(33))
    return high * count >> 31


@routine
def propose(walk: Walk, first: int, last: int) -> bool:
    """Write a random move into the spare lists of units `first` to `last`. False if it makes no sense there."""
    plant, state, lists = walk.site.plant, walk.state, walk.lists
    lead = lists[first, state.list_side[first]]
    count = lead.count
    if count == 0:
        return False
    kind, p = _KINDS[randrange(state, len(_KINDS))], randrange(state, count)
    stream, way = randrange(state, plant.streams + 1) - 1, 2 * randrange(state, 2) - 1
    q = p + way * (1 + randrange(state, 1 + randrange(state, min(count, tuning.FURTHEST_RUN))))
    if kind == INSERT and first == last and plant.turns_down[first] and randrange(state, 2):
        q, stream = p, max(NONE, lead.stream[p] ^ TURNED_DOWN)  # change the rate on some of the run's days
    elif kind == REPLACE or (kind == INSERT and randrange(state, 2)):
        q = p
    elif kind == ABSORB and randrange(state, 2):  # join the next run of the same stream
        q = p + way
        while 0 <= q < lead.count and lead.stream[q] != lead.stream[p]:
            q += way
    if not 0 <= q < lead.count:
        q = randrange(state, count)
    for j in range(first, last + 1):
        old = lists[j, state.list_side[j]]
        here, there = (p, q) if j == first else (_counterpart(lead, p, old), _counterpart(lead, q, old))
        if here < 0 or there < 0 or not _change(walk, j, kind, here, there, stream):
            return False
    return True


@helper
def _change(walk: Walk, unit: int, kind: int, p: int, q: int, stream: int) -> bool:
    plant, state, lists = walk.site.plant, walk.state, walk.lists
    old, new = lists[unit, state.list_side[unit]], lists[unit, 1 - state.list_side[unit]]
    a, b, size = old.stream[p], old.stream[q], old.length[p]
    if INSERT <= kind <= REPLACE:
        may = plant.may_idle[unit] != 0 if stream == NONE else plant.draws[unit, stream_of(stream)] != OFF_ROUTE
        if not may or (stream == a and p == q):
            return False
    elif p == q:
        return False
    days = head = 0
    if kind == TRANSFER:
        partial = p == 0 or p == old.count - 1 or max(a, old.stream[p - 1], old.stream[p + 1]) >= TURNED_DOWN
        shortest = 1 if a == NONE or partial else plant.min_run[unit, a]
        if size <= shortest:
            return False
        days = 1 + randrange(state, 1 + randrange(state, 1 + randrange(state, size - shortest)))
    elif kind == ABSORB:
        days = size
    elif kind == INSERT:
        shortest = 1 if stream == NONE or max(a, stream) >= TURNED_DOWN else plant.min_run[unit, stream]
        days = min(size, shortest + randrange(state, 1 + randrange(state, size)))
        side, length = randrange(state, 4), old.length[q] - (days if p == q else 0)
        head = 0 if side == 0 else length if side == 1 else randrange(state, length + 1)

    low, high = min(p, q), max(p, q)
    pivot = low + 1 + randrange(state, high - low) if kind == EXCHANGE else low + 1 if p < q else high
    count = 0
    for k in range(old.count):
        source = k
        if low <= k <= high:
            if kind >= MOVE:
                source = k + pivot - low
                source -= (high - low + 1) * (source > high)
            elif kind == SWAP_RUNS:
                source = p if k == q else q if k == p else k
        what, length = old.stream[source], old.length[source]
        if k == p:
            length -= days
            what = stream if kind == REPLACE else b if kind == SWAP_STREAMS else what
        if k == q:
            if kind == INSERT:
                count = _append(new, _append(new, count, what, head), stream, days)
                length -= head
            else:
                length += days
                what = a if kind == SWAP_STREAMS else what
        count = _append(new, count, what, length)
    new.count = count
    return True


@helper
def _append(runs: RunList, count: int, stream: int, days: int) -> int:
    if days == 0:
        return count
    if count > 0 and runs.stream[count - 1] == stream:
        runs.length[count - 1] += days
        return count
    runs.stream[count], runs.length[count] = stream, days
    return count + 1


@helper
def _counterpart(runs: RunList, run: int, other: RunList) -> int:
    """The run of the same stream on another unit that lies nearest in time, or -1."""
    middle = runs.length[run] // 2
    for k in range(run):
        middle += runs.length[k]
    nearest, distance, day = -1, 1 << 30, 0
    for k in range(other.count):
        if other.stream[k] == runs.stream[run] and abs(day + other.length[k] // 2 - middle) < distance:
            nearest, distance = k, abs(day + other.length[k] // 2 - middle)
        day += other.length[k]
    return nearest
