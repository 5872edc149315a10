"""What each unit could do at best, whatever the others do: the tables that every view of a unit relies on."""

import numpy as np

from scheduler.model.exact import FREE
from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS
from scheduler.solvers.dfbb.plant import Record, new_record
from scheduler.solvers.dfbb.track import most_made
from scheduler.solvers.jit import kernel

_M, _N, _H = MAX_STREAMS, MAX_UNITS, MAX_HORIZON + 1

REACH = np.dtype(
    [
        ("most_drawn", "i8", (_N, _H, _M)),  # [unit, day, stream]: feed taken by the day's close
        ("most_finished", "i8", (_H, _M)),  # the last unit's output by the day's close
        ("gain", "f8", (_N, _M)),  # output for each unit of feed, rounded up
        ("rounding", "i8", (_N, _M)),  # a day's output that `gain` does not cover, at a feed rounded to 0
        ("onward_gain", "f8", (_N, _M)),  # finished product for each unit of this unit's output
        ("onward_stock", "f8", (_N, _M)),  # finished product to be had from the opening stocks downstream
        ("entry_cost", "f8", (_N, _M)),  # the cheapest changeover to a stream
        ("lifts", "i8", (_H,)),  # whether the day has an upliftment
        ("next_lift", "i8", (_H,)),  # the first later day with one, or the horizon
        ("salt", "i8", (_N, _M, 2, 2)),  # what a day's run adds to the fingerprint
    ],
    align=True,
)
_SALT = np.random.default_rng(0).integers(-(2**63), 2**63, (_N, _M, 2, 2))


def build_reach(plant: Record) -> Record:
    reach = new_record(REACH)
    reach.salt[:] = _SALT
    _fill(plant, reach)
    return reach


@kernel
def _fill(plant: Record, reach: Record) -> None:
    m, n, horizon = plant.streams, plant.units, plant.horizon
    following = horizon
    for day in range(horizon - 1, -1, -1):
        reach.next_lift[day] = following
        for i in range(m):
            if plant.due[day, i] > 0:
                reach.lifts[day], following = 1, day
    for i in range(m):
        gain, stock = 1.0, 0.0
        for j in range(n - 1, -1, -1):
            for reduced in range(2):
                feed, output = plant.feed[j, i, reduced], plant.output[j, i, reduced]
                if feed > 0:
                    reach.gain[j, i] = max(reach.gain[j, i], output / feed * (1 + 1e-15))
                else:
                    reach.rounding[j, i] = max(reach.rounding[j, i], output)
            reach.onward_gain[j, i], reach.onward_stock[j, i] = gain, stock
            stock += gain * ((plant.stock[i, j] + plant.gram) * reach.gain[j, i] + reach.rounding[j, i] * horizon)
            gain *= reach.gain[j, i]
            reach.entry_cost[j, i] = np.inf if m > 1 else 0.0
            for other in range(m):
                if other != i:
                    reach.entry_cost[j, i] = min(reach.entry_cost[j, i], plant.changeover_cost[j, other, i])
        # A unit takes no more than a day's feed a day, nor more than has reached it.
        for day in range(horizon):
            reached = plant.supply[day, i]
            for j in range(n):
                fixed, feed = plant.calendar[j, day], plant.feed[j, i, 0]
                drawn = reach.most_drawn[j, day - 1, i] if day else 0
                if fixed == FREE or fixed == i:  # noqa: SIM109
                    drawn = min(drawn + feed, reached + plant.gram)
                    if feed > 0 and not plant.loses_hours[j]:
                        drawn -= drawn % feed
                reach.most_drawn[j, day, i] = drawn
                reached = most_made(plant, reach, j, i, day, drawn)
                if j < n - 1:
                    reached += plant.stock[i, j + 1]
            reach.most_finished[day, i] = reached
            # Nor does it make more than fits downstream. The finished tank empties by at most what is due.
            passed = plant.need[day, i] + plant.stock[i, n]
            for j in range(n - 1, -1, -1):
                fits = passed + plant.room[i, j + 1] - plant.stock[i, j + 1] + plant.gram
                feed, output = plant.feed[j, i, 0], plant.output[j, i, 0]
                if output > 0 and not plant.loses_hours[j]:
                    if fits // output < reach.most_drawn[j, day, i] // max(1, feed):
                        reach.most_drawn[j, day, i] = fits // output * feed
                elif plant.output[j, i, 1] > 0:
                    most = fits * max(feed / output, plant.feed[j, i, 1] / plant.output[j, i, 1]) * (1 + 1e-15)
                    if most < reach.most_drawn[j, day, i]:
                        reach.most_drawn[j, day, i] = int(most)
                passed = reach.most_drawn[j, day, i]
