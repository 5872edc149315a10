"""The unit-alone bound: a view's least remaining cost, by a branch and bound of its own that shares the memo."""

import numpy as np

from scheduler.model.limits import MAX_STREAMS, MAX_UNITS
from scheduler.solvers.dfbb.estimate import estimate
from scheduler.solvers.dfbb.memo import Table, recall, remember, scramble
from scheduler.solvers.dfbb.plant import NONE, Record
from scheduler.solvers.dfbb.track import SHORT, SPILLED, allowed, step
from scheduler.solvers.jit import helper, routine

MAX_VIEWS = 3 * MAX_UNITS
CHOICES = MAX_STREAMS + 1
TIE = 1e-7  # differences this small are rounding

VIEW = np.dtype(
    [
        ("unit", "i8"),
        ("share", "f8"),
        ("searched", "i8"),  # if not, the memo and the estimate alone give its bound
    ],
    align=True,
)
FRAME = np.dtype(
    [
        ("count", "i8"),
        ("current", "i8"),
        ("limit", "f8"),
        ("floor", "f8"),
        ("cost", "f8", (CHOICES,)),  # of reaching each child
        ("bound", "f8", (CHOICES,)),  # on that cost and all that follows
        ("status", "i8", (CHOICES,)),
    ],
    align=True,
)
_OPEN, _CUT_OFF, _EXACT = range(3)


@routine
def alone(
    plant: Record, reach: Record, work: Record, heads: Table, entries: Table, views: Record, number: int,
    frames: Record, tracks: Record, limit: float,
) -> float:  # fmt: skip
    """A lower bound on the remaining cost of `tracks[0, 0]` under a view: exact if below `limit`, time allowing.

    Every value is the least of the bounds of all the choices, so it is valid wherever the search stops.
    """
    view, query = views[number], work.query
    top = frames[0]
    top.count, top.limit, top.floor = 0, limit, 0.0
    depth, parent, fresh = 0, tracks[0, 0], True
    while True:
        frame = frames[depth]
        if fresh:
            frame.count = 0
            for k in range(plant.streams + 1 if depth else 1):
                child, cost = tracks[depth, frame.count], 0.0
                if depth:
                    choice = parent.setup if k == 0 else k - 2 if k - 2 < parent.setup else k - 1
                    cost = _run(plant, reach, view, parent, choice, child)
                if cost == np.inf:
                    continue
                bound, status = 0.0, _EXACT
                if child.day < plant.horizon:
                    describe(plant, view, number, child, query)
                    bound = recall(work, heads, entries, query)
                    if not query.exact:
                        status = _OPEN
                        if work.estimating and cost + bound < frame.limit:
                            bound = max(bound, estimate(plant, reach, view, child, work.scratch))
                at = frame.count
                frame.cost[at], frame.bound[at], frame.status[at] = cost, cost + bound, status
                frame.count += 1
                work.steps += 1
            fresh = False

        least, solved, chosen = np.inf, np.inf, -1
        for k in range(frame.count):
            least = min(least, frame.bound[k])
            if frame.status[k] == _EXACT:
                solved = min(solved, frame.bound[k])
            elif frame.status[k] == _OPEN and (chosen < 0 or frame.bound[k] < frame.bound[chosen] - TIE):
                chosen = k
        least = max(least, frame.floor)
        wanted = min(frame.limit, solved - TIE)
        may_search = view.searched != 0 and work.steps < work.halt_at
        if may_search and chosen >= 0 and max(frame.bound[chosen], frame.floor) < wanted:
            frame.current, parent, below = chosen, tracks[depth, chosen], frames[depth + 1]
            below.limit = wanted - frame.cost[chosen]
            below.floor = max(frame.bound[chosen], frame.floor) - frame.cost[chosen]
            depth, fresh = depth + 1, True
            continue
        exact = solved <= least + 2 * TIE
        if depth == 0:
            work.settled = exact
            return least
        depth -= 1
        frame = frames[depth]
        describe(plant, view, number, tracks[depth, frame.current], query)
        remember(work, heads, entries, query, least, exact)
        frame.bound[frame.current] = frame.cost[frame.current] + least
        frame.status[frame.current] = _EXACT if exact else _CUT_OFF


@helper
def _run(plant: Record, reach: Record, view: Record, track: Record, choice: int, after: Record) -> float:
    """Make a choice and go on to the end of the days that it owes."""
    cost = 0.0
    while allowed(plant, view.unit, track, choice):
        cost += step(plant, reach, view, track, track, choice, after)
        if cost == np.inf or after.owed == 0:
            return cost
        track = after
    return np.inf


@helper
def describe(plant: Record, view: Record, number: int, track: Record, query: Record) -> None:
    tag = scramble((((number + 1) * 512 + track.day) * 512 + track.owed) * 16 + track.setup - NONE)
    query.key, query.key2, query.owed = track.key[0] ^ tag, track.key[1] + tag, 0
    width = 0
    if view.unit == 0:
        for i in range(plant.streams):
            query.losses[i], query.prices[i] = track.totals[i, SPILLED], plant.spill_price[i]
        width = plant.streams
    if view.share > 0 or view.unit == plant.units - 1:
        for i in range(plant.streams):
            query.losses[width + i], query.prices[width + i] = track.totals[i, SHORT], plant.short_price[i] * view.share
        width += plant.streams
    query.width = width
