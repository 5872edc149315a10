"""Narrowing: visit every state of a view that a cheap enough schedule could pass through, and note their extremes.

The other views of a split cost at least their optima, so this view has the limit less those as its budget. No
schedule below the limit leaves the windows that result, and through them each unit learns what the others need of it.
"""

import numpy as np

from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS
from scheduler.solvers.dfbb.alone import MAX_VIEWS, TIE, alone, describe
from scheduler.solvers.dfbb.memo import Table, recall, remember
from scheduler.solvers.dfbb.plant import Record
from scheduler.solvers.dfbb.track import DRAWN, SHORT, allowed, step
from scheduler.solvers.jit import section

_M, _H = MAX_STREAMS, MAX_HORIZON + 1

SURVEY = np.dtype(
    [
        ("depth", "i8"),
        ("slot", "i8", (_H,)),  # the next to try
        ("budget", "f8", (_H,)),
        ("least_drawn", "i8", (_H, _M)),
        ("most_drawn", "i8", (_H, _M)),
        ("most_penalty", "f8", (_M,)),  # a stream's shortfall penalty, with all that is left of the budget added
    ],
    align=True,
)


@section
def survey(
    plant: Record, reach: Record, work: Record, heads: Table, entries: Table, views: Record, number: int,
    frames: Record, tracks: Record, path: Record,
) -> bool:  # fmt: skip
    """Go on from `path[work.survey.depth]`. True when done, False when it is time to pause."""
    view, query, trial, found = views[number], work.query, tracks[0, 0], work.survey
    while found.depth >= 0:
        if work.steps >= work.pause_at:
            return False
        day = found.depth
        choice, track = found.slot[day] - 1, path[day]
        found.slot[day] += 1
        if choice == plant.streams:
            found.depth -= 1
        if choice == plant.streams or not allowed(plant, view.unit, track, choice):
            continue
        work.steps += 1
        left = found.budget[day] - step(plant, reach, view, track, track, choice, trial)
        # The memo holds the largest budget with which a state was visited. With no more, nothing new is in reach.
        tag = number + MAX_VIEWS * work.visit
        if left <= 0:
            continue
        describe(plant, view, tag, trial, query)
        visited = recall(work, heads, entries, query)
        if visited > 0 and visited >= left - TIE:
            continue
        if alone(plant, reach, work, heads, entries, views, number, frames, tracks, left) >= left:
            continue
        describe(plant, view, tag, trial, query)
        remember(work, heads, entries, query, left, False)
        for i in range(plant.streams):
            found.least_drawn[day, i] = min(found.least_drawn[day, i], trial.totals[i, DRAWN])
            found.most_drawn[day, i] = max(found.most_drawn[day, i], trial.totals[i, DRAWN])
            if day + 1 == plant.horizon:
                found.most_penalty[i] = max(found.most_penalty[i], trial.totals[i, SHORT] * plant.short_price[i] + left)
        if day + 1 < plant.horizon:
            found.depth, found.slot[day + 1], found.budget[day + 1] = day + 1, 0, left
            path[day + 1] = trial
    return True
