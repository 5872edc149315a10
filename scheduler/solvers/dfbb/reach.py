"""Windows on how much of each stream each unit can have taken by each day, whatever the other units do.

Every view of a unit must stay inside its windows. They start as what rates, supply and tank room allow, and
`survey` narrows them to what a schedule below a given cost allows.
"""

import numpy as np

from scheduler.model.exact import FREE
from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS
from scheduler.solvers.dfbb.plant import Record, new_record
from scheduler.solvers.dfbb.track import most_made
from scheduler.solvers.jit import helper, kernel

_M, _N, _H = MAX_STREAMS, MAX_UNITS, MAX_HORIZON + 1
_UP, _DOWN = 1 + 1e-15, 1 - 1e-15  # outward rounding, so that no window loses a valid amount

REACH = np.dtype(
    [
        ("most_drawn", "i8", (_N, _H, _M)),  # [unit, day, stream]: feed taken by the day's close
        ("least_drawn", "i8", (_N, _H, _M)),
        ("most_finished", "i8", (_H, _M)),  # the last unit's output by the day's close
        ("least_finished", "i8", (_H, _M)),
        ("narrowed", "i8"),
        ("gain", "f8", (_N, _M)),  # the most output for each unit of feed
        ("low_gain", "f8", (_N, _M)),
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


def build_reach(plant: Record, windows: bool) -> Record:
    """The tables for a plant. Without `windows` a unit is limited by its own rate alone."""
    m, n, days = int(plant.streams), int(plant.units), int(plant.horizon)
    reach = new_record(REACH)
    reach.salt[:] = _SALT
    feed, output = plant.feed[:n, :m], plant.output[:n, :m]
    ratio = output / np.maximum(feed, 1)
    reach.gain[:n, :m], reach.low_gain[:n, :m] = ratio.max(2) * _UP, ratio.min(2) * _DOWN
    gain, stock = np.ones(m), np.zeros(m)
    for j in reversed(range(n)):
        reach.onward_gain[j, :m], reach.onward_stock[j, :m] = gain, stock
        gain = gain * reach.gain[j, :m]
        stock = stock + gain * (plant.stock[:m, j] + plant.gram)
    if m > 1:
        reach.entry_cost[:n, :m] = (plant.changeover_cost[:n, :m, :m] + np.diag([np.inf] * m)).min(1)
    reach.lifts[:days] = lifts = plant.due[:days, :m].any(1)
    stops = np.append(np.flatnonzero(lifts), days)
    reach.next_lift[:days] = stops[np.searchsorted(stops, np.arange(days), side="right")]
    elapsed = np.arange(1, days + 1)[:, None]
    reach.most_drawn[:n, :days, :m] = feed[:, None, :, 0] * elapsed
    reach.most_finished[:days, :m] = output[-1, :, 0] * elapsed
    if windows:
        propagate(plant, reach)
    return reach


@kernel
def propagate(plant: Record, reach: Record) -> None:
    """Narrow each window by those of the neighbouring days and units. Every schedule keeps these limits."""
    n = plant.units
    for i in range(plant.streams):
        for sweep in range(2 * n):
            _narrow(plant, reach, sweep if sweep < n else 2 * n - 1 - sweep, i)


@helper
def _narrow(plant: Record, reach: Record, j: int, i: int) -> None:
    last, gram, feed = j == plant.units - 1, plant.gram, plant.feed[j, i, 0]
    most = least = 0
    for day in range(plant.horizon):
        most = min(most + _rate(plant, j, i, day), reach.most_drawn[j, day, i])
        least = max(least, reach.least_drawn[j, day, i])
        # The tank before the unit must neither run dry nor, unless it may spill, overflow.
        if j == 0:
            most = min(most, plant.supply[day, i] + gram)
        else:
            most = min(
                most, plant.stock[i, j] + gram + most_made(plant, reach, j - 1, i, reach.most_drawn[j - 1, day, i])
            )
            pushed = int(reach.least_drawn[j - 1, day, i] * reach.low_gain[j - 1, i])
            least = max(least, plant.stock[i, j] + pushed - plant.room[i, j] - gram)
        # Likewise the tank after it. The finished tank empties by at most what is due.
        stock = plant.stock[i, j + 1]
        fits = plant.room[i, j + 1] + gram + (plant.need[day, i] if last else reach.most_drawn[j + 1, day, i] - stock)
        wanted = reach.least_finished[day, i] if last else reach.least_drawn[j + 1, day, i] - stock - gram
        if fits < most * reach.low_gain[j, i] and reach.low_gain[j, i] > 0:
            most = min(most, int(max(-1.0, fits / reach.low_gain[j, i])))
        if wanted > 0:
            least = max(least, int(min(wanted / reach.gain[j, i], 2.0**61)))
        if feed > 0 and not plant.loses_hours[j]:  # it takes whole days' feed
            most, least = most - most % feed, least + -least % feed
        most = max(most, -1)
        reach.most_drawn[j, day, i], reach.least_drawn[j, day, i] = most, min(least, most + 1)
    for day in range(plant.horizon - 1, -1, -1):
        most, least = min(most, reach.most_drawn[j, day, i]), max(least, reach.least_drawn[j, day, i])
        reach.most_drawn[j, day, i], reach.least_drawn[j, day, i] = most, min(least, most + 1)
        least -= _rate(plant, j, i, day)
        if last:
            reach.most_finished[day, i] = most_made(plant, reach, j, i, most)


@helper
def _rate(plant: Record, unit: int, stream: int, day: int) -> int:
    fixed = plant.calendar[unit, day]
    return plant.feed[unit, stream, 0] * ((fixed == FREE) | (fixed == stream))
