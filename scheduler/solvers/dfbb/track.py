"""One unit's side of a search state, and the step that takes it through a day.

A track is followed under a *view*: a unit and its share of the shortfall penalty. The view keeps the unit's own rules
and costs, and assumes the best of every other unit. Views whose shares add up to 1, one for each unit, therefore cost
no more together than the real plant. With the whole share on the last unit their steps add up to the real cost.
"""

import numpy as np

from scheduler.model.exact import FREE
from scheduler.model.limits import MAX_STREAMS
from scheduler.solvers.dfbb.plant import NONE, Record
from scheduler.solvers.jit import helper

# Columns of `totals`: tonnage since the first day, for each stream.
DRAWN, MADE, SPILLED, SHORT = range(4)

TRACK = np.dtype(
    [
        ("day", "i8"),  # days done
        ("choice", "i8"),  # what the unit did on the last of them
        ("setup", "i8"),
        ("owed", "i8"),
        ("key", "i8", (2,)),  # 128-bit fingerprint of the days run on each stream
        ("totals", "i8", (MAX_STREAMS, 4)),
    ],
    align=True,
)


@helper
def allowed(plant: Record, unit: int, track: Record, choice: int) -> bool:
    """Whether the calendar and the minimum run let the unit make this choice on its next day."""
    if track.owed > 0 and choice != track.setup:
        return False
    fixed = plant.calendar[unit, track.day]
    if fixed == FREE:
        return choice != NONE or plant.may_idle[unit] != 0
    return choice == max(fixed, NONE)


@helper
def step(plant: Record, reach: Record, view: Record, before: Record, paid: Record, choice: int, after: Record) -> float:
    """Write the track after an allowed choice, and return the day's cost: infinite if a tank cannot take it.

    The shortfall so far is read from `paid`. The next morning's upliftments are settled as part of the day.
    """
    unit, day, setup, owed = view.unit, before.day, before.setup, before.owed
    last = unit == plant.units - 1
    cost, drawn, made = 0.0, 0, 0
    after.key[0], after.key[1] = before.key[0], before.key[1]
    if choice == NONE:
        if plant.calendar[unit, day] >= FREE:
            cost = plant.idle_cost[unit]
    else:
        reduced = 0
        if choice != setup:
            if setup != NONE:
                cost = plant.changeover_cost[unit, setup, choice]
                reduced = plant.loses_hours[unit]
            setup, owed = choice, min(plant.min_run[unit, choice], plant.unbroken[unit, day])
        owed = max(0, owed - 1)
        drawn = before.totals[choice, DRAWN] + plant.feed[unit, choice, reduced]
        made = before.totals[choice, MADE] + plant.output[unit, choice, reduced]
        if drawn > reach.most_drawn[unit, day, choice]:
            return np.inf
        if unit == 0 and drawn + before.totals[choice, SPILLED] > plant.supply[day, choice] + plant.gram:
            return np.inf
        if (
            last
            and made + paid.totals[choice, SHORT] - plant.need[day, choice] > plant.room[choice, unit + 1] + plant.gram
        ):
            return np.inf
        after.key[0] += reach.salt[unit, choice, reduced, 0]
        after.key[1] += reach.salt[unit, choice, reduced, 1]
    after.day, after.choice, after.setup, after.owed = day + 1, choice, setup, owed

    lifts = (last or view.share > 0) and reach.lifts[day + 1] != 0
    for i in range(plant.streams):
        total_drawn = drawn if i == choice else before.totals[i, DRAWN]
        total_made = made if i == choice else before.totals[i, MADE]
        spilled = before.totals[i, SPILLED]
        short = paid.totals[i, SHORT] if last or view.share > 0 else 0
        if total_drawn < reach.least_drawn[unit, day, i]:
            return np.inf
        if unit == 0:
            spill = max(0, plant.supply[day, i] - plant.room[i, 0] - total_drawn - spilled)
            cost += spill * plant.spill_price[i]
            spilled += spill
        if last:
            cost += (total_made + short - plant.need[day, i]) * plant.hold_price[i]
        if lifts and plant.due[day + 1, i] > 0:
            missing = max(0, plant.need[day + 1, i] - short - _finished(plant, reach, unit, i, day, total_made))
            cost += missing * plant.short_price[i] * view.share
            short += missing
        after.totals[i, DRAWN], after.totals[i, MADE] = total_drawn, total_made
        after.totals[i, SPILLED], after.totals[i, SHORT] = spilled, short
    return cost


@helper
def _finished(plant: Record, reach: Record, unit: int, stream: int, day: int, made: int) -> int:
    """The most that the last unit can have made by a day's close, if this unit has made `made`."""
    for later in range(unit + 1, plant.units):
        drawn = min(plant.stock[stream, later] + made + plant.gram, reach.most_drawn[later, day, stream])
        made = most_made(plant, reach, later, stream, drawn)
    return made


@helper
def most_made(plant: Record, reach: Record, unit: int, stream: int, drawn: int) -> int:
    """The most output that a unit can have had from at most `drawn` of feed."""
    feed = plant.feed[unit, stream, 0]
    if plant.loses_hours[unit] or feed == 0:
        return int(drawn * reach.gain[unit, stream])
    return drawn // feed * plant.output[unit, stream, 0]
