"""A bound on a view's remaining cost that takes no search: the days a unit has against the days its streams need."""

import numpy as np

from scheduler.solvers.dfbb.plant import NONE, Record
from scheduler.solvers.dfbb.track import DRAWN, MADE, SHORT, SPILLED
from scheduler.solvers.jit import helper

_DEADLINES = 6  # upliftment days looked at, nearest first, before the horizon's end

# Columns of the scratch table, one row for each stream.
_SPILL, _SPILL_SAVED, _SHORT, _SHORT_SAVED, _DAYS, _MUST, _LAST_WORTH = range(7)
SCRATCH_COLUMNS = 7


@helper
def estimate(plant: Record, reach: Record, view: Record, track: Record, table: Record) -> float:
    """The largest of the bounds for the coming upliftment days and for the horizon's end."""
    best, deadline = 0.0, track.day
    for count in range(_DEADLINES + 1):
        if deadline >= plant.horizon:
            break
        deadline = (
            reach.next_lift[deadline] if (view.share > 0 or reach.narrowed) and count < _DEADLINES else plant.horizon
        )
        best = max(best, _by_deadline(plant, reach, view, track, deadline, table))
    return best


@helper
def _by_deadline(plant: Record, reach: Record, view: Record, track: Record, deadline: int, table: Record) -> float:
    """Share out the unit's days before `deadline` in the best way, ignoring their order and minimum runs.

    A stream's loss is convex in its days, so taking away the least valuable day, again and again, is best. The last
    day taken away sets a price for a day. At that price each stream either keeps its days and pays its cheapest
    changeover, or gives them all up: a Lagrangian bound, valid at any price.
    """
    unit, m = view.unit, plant.streams
    spare = plant.workdays[unit, deadline] - plant.workdays[unit, track.day]
    total, available = 0.0, spare
    for i in range(m):
        feed = float(plant.feed[unit, i, 0])
        spill = spill_saved = short = short_saved = days = 0.0
        if unit == 0:
            over = plant.supply[deadline - 1, i] - plant.room[i, 0] - track.totals[i, DRAWN] - track.totals[i, SPILLED]
            if over > 0:
                spill, spill_saved = over * plant.spill_price[i], feed * plant.spill_price[i]
                if spill_saved > 0:
                    days = over / feed
        unmet = plant.need[deadline, i] - track.totals[i, SHORT]
        if view.share > 0 and unmet > 0:
            price = plant.short_price[i] * view.share
            beyond = max(0, unmet - reach.most_finished[deadline - 1, i])
            total += beyond * price
            gain = reach.onward_gain[unit, i]
            in_hand = reach.onward_stock[unit, i] + track.totals[i, MADE] * gain
            short = max(0.0, (unmet - beyond) * plant.round_down - in_hand) * price
            short_saved = plant.output[unit, i, 0] * gain * price
            if short_saved > 0:
                days = max(days, short / short_saved)
        if days > 0:
            days = min(np.ceil(days), available)
            left = reach.most_drawn[unit, deadline - 1, i] - track.totals[i, DRAWN]
            # Rounding can give a changeover day a better yield, and then the feed left does not cap the output.
            if feed > 0 and left < days * feed and not (plant.rounded and plant.loses_hours[unit]):
                days = np.ceil(left / feed)
        must, owing = 0.0, reach.least_drawn[unit, deadline - 1, i] - track.totals[i, DRAWN]
        if owing > 0:
            must = np.ceil(owing / feed * (1 - 1e-15))
            if must > available:
                return np.inf
            days = max(days, must)
        table[i, _MUST] = must
        table[i, _SPILL], table[i, _SPILL_SAVED], table[i, _DAYS] = spill, spill_saved, days
        table[i, _SHORT], table[i, _SHORT_SAVED] = short, short_saved
        spare -= int(days)

    day_price = 0.0
    if spare < 0:
        for i in range(m):
            table[i, _LAST_WORTH] = _last_worth(plant, table, i)
        for _ in range(-spare):
            least = 0
            for i in range(1, m):
                if table[i, _LAST_WORTH] < table[least, _LAST_WORTH]:
                    least = i
            day_price = table[least, _LAST_WORTH]
            if day_price == np.inf:
                return np.inf
            table[least, _DAYS] -= 1
            table[least, _LAST_WORTH] = _last_worth(plant, table, least)

    dearest = 0.0
    for i in range(m):
        days = table[i, _DAYS]
        loss = _loss(plant, table, i, days)
        total += loss
        if days > 0 and i != track.setup:
            entry = reach.entry_cost[unit, i]
            if table[i, _MUST] == 0:
                entry = min(entry, _loss(plant, table, i, 0.0) - loss - day_price * days)
            total += entry
            dearest = max(dearest, entry)
    return total - dearest if track.setup == NONE else total  # the first start is free


@helper
def _loss(plant: Record, table: Record, i: int, days: float) -> float:
    spill = max(0.0, table[i, _SPILL] * plant.round_down - days * table[i, _SPILL_SAVED])
    return spill + max(0.0, table[i, _SHORT] * plant.round_down - days * table[i, _SHORT_SAVED])


@helper
def _last_worth(plant: Record, table: Record, i: int) -> float:
    days = table[i, _DAYS]
    return _loss(plant, table, i, days - 1) - _loss(plant, table, i, days) if days > table[i, _MUST] else np.inf
