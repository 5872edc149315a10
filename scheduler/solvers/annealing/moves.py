"""The changes that the annealer tries on a unit's list of runs."""

import numpy as np

from scheduler.solvers.dfbb.plant import NONE, Record
from scheduler.solvers.jit import helper, routine

TRANSFER, ABSORB, REPLACE, INSERT, SWAP_RUNS, SWAP_STREAMS, MOVE, EXCHANGE = range(8)


@helper
def below(state: Record, count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64((state.random >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))


@routine
def change(
    plant: Record, state: Record, unit: int, old: Record, new: Record, kind: int, p: int, q: int, stream: int
) -> bool:
    """Write into `new` the runs of `old` after a move on runs `p` and `q`. False if the move makes no sense there."""
    if p == q and kind != REPLACE and kind != INSERT:
        return False
    low, high = min(p, q), max(p, q)
    a, b, size = old.stream[p], old.stream[q], old.length[p]
    shortest = 1 if a == NONE or p == 0 or p == old.count - 1 else plant.min_run[unit, a]
    days = head = 0
    if kind == TRANSFER:
        if size <= shortest:
            return False
        days = 1 + below(state, 1 + below(state, 1 + below(state, size - shortest)))
    elif kind == ABSORB:
        days = size
    elif kind == INSERT:
        if stream == NONE and not plant.may_idle[unit]:
            return False
        days = min(size, (1 if stream == NONE else plant.min_run[unit, stream]) + below(state, 1 + below(state, size)))
        side = below(state, 4)
        length = old.length[q] - (days if p == q else 0)
        head = 0 if side == 0 else length if side == 1 else below(state, length + 1)
    elif kind == REPLACE and (stream == a or (stream == NONE and not plant.may_idle[unit])):
        return False

    # MOVE and EXCHANGE turn runs low..high round a pivot, so that a run or a block of them goes to the other end.
    pivot = low + 1 + below(state, high - low) if kind == EXCHANGE else low + 1 if p < q else high
    count = 0
    for k in range(old.count):
        source = k
        if low <= k <= high:
            if kind == MOVE or kind == EXCHANGE:
                source = k + pivot - low
                source -= (high - low + 1) * (source > high)
            elif kind == SWAP_RUNS:
                source = p if k == q else q if k == p else k
        what, length = np.int64(old.stream[source]), np.int64(old.length[source])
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
def _append(line: Record, count: int, stream: int, days: int) -> int:
    if days == 0:
        return count
    if count > 0 and line.stream[count - 1] == stream:
        line.length[count - 1] += days
        return count
    line.stream[count], line.length[count] = stream, days
    return count + 1


@helper
def counterpart(line: Record, run: int, other: Record) -> int:
    """The run of the same stream on another unit that lies nearest in time, or -1."""
    middle = line.length[run] // 2
    for k in range(run):
        middle += line.length[k]
    nearest, distance, day = -1, 1 << 30, 0
    for k in range(other.count):
        if other.stream[k] == line.stream[run] and abs(day + other.length[k] // 2 - middle) < distance:
            nearest, distance = k, abs(day + other.length[k] // 2 - middle)
        day += other.length[k]
    return nearest
