"""A relaxation of the plant to one unit, its states, and the day that leads from one to the next.

A relaxation keeps its unit's rules and costs, and a share of the shortfall penalty. It assumes the best of every other
unit. So one for each unit, with shares that add up to 1, cost no more together than the real plant: they are a *split*.
With the whole penalty on the last unit, their days' costs add up to the real cost.
"""

from typing import Annotated

import numpy as np

from scheduler.solvers.chain.bounds.windows import Windows, most_made
from scheduler.solvers.compiled import NONE, STREAMS, UNITS, Ints, Plant, Record, helper, unit_day
from scheduler.solvers.compiled.memo import Query
from scheduler.solvers.compiled.packing import DAY_BITS, SLOT_BITS, pack, scramble

MAX_RELAXATIONS = 3 * UNITS  # a unit's share is 0, 1, or the same as every other's
Split = tuple[int, ...]  # the number of a relaxation for each unit

# Zobrist hashing: what a day's run adds to each half of a state's key, by [unit, stream, reduced].
_ZOBRIST = np.random.default_rng(0).integers(-(2**63), 2**63, (UNITS, STREAMS, 2, 2))


class UnitState(Record):
    day: int  # days done
    choice: int  # what the unit did on the last of them
    setup: int
    owed: int
    key: int  # with key2, a 128-bit hash of the days run on each stream
    key2: int
    drawn: Annotated[Ints, STREAMS]  # totals since the first day
    made: Annotated[Ints, STREAMS]
    spilled: Annotated[Ints, STREAMS]
    short: Annotated[Ints, STREAMS]


class Relaxation(Record):
    number: int
    unit: int
    share: float
    searched: bool  # if not, the memo and the estimate alone give its bound
    root: UnitState
    zobrist: Annotated[Ints, STREAMS, 2, 2]


def define(plant: Plant, relaxation: Relaxation, number: int, unit: int, share: float) -> None:
    relaxation.number, relaxation.unit, relaxation.share, relaxation.zobrist = number, unit, share, _ZOBRIST[unit]
    relaxation.root.setup, relaxation.root.owed = plant.setup[unit], plant.owed[unit]
    if share > 0 or unit == plant.units - 1:
        relaxation.root.short = np.maximum(0, plant.need[0])


@helper
def next_state(
    plant: Plant, windows: Windows, relaxation: Relaxation, state: UnitState, short: Ints, choice: int, after: UnitState
) -> float:
    """Write the state after an allowed choice, and return the day's cost: infinite if a tank or a window refuses it.

    `short` is the shortfall so far. The next morning's upliftments are settled as part of the day.
    """
    unit, day, last = relaxation.unit, state.day, relaxation.unit == plant.units - 1
    today = unit_day(plant, unit, day, state.setup, state.owed, choice)
    cost, drawn, made = today.cost, 0, 0
    after.key, after.key2 = state.key, state.key2
    if choice != NONE:
        drawn, made = state.drawn[choice] + today.feed, state.made[choice] + today.output
        if drawn > windows.most_drawn[unit, day, choice]:  # no schedule that is sought leaves the windows
            return np.inf
        if unit == 0 and drawn + state.spilled[choice] > plant.supply[day, choice] + plant.gram:
            return np.inf
        if last and made + short[choice] - plant.need[day, choice] > plant.room[choice, unit + 1] + plant.gram:
            return np.inf
        after.key += relaxation.zobrist[choice, today.reduced, 0]
        after.key2 += relaxation.zobrist[choice, today.reduced, 1]
    after.day, after.choice, after.setup, after.owed = day + 1, choice, today.setup, today.owed

    counts_shortfall = last or relaxation.share > 0
    lifts = counts_shortfall and plant.lifts[day + 1] != 0
    for i in range(plant.streams):
        total_drawn = drawn if i == choice else state.drawn[i]
        total_made = made if i == choice else state.made[i]
        spilled, total_short = state.spilled[i], short[i] if counts_shortfall else 0
        if total_drawn < windows.least_drawn[unit, day, i]:
            return np.inf
        if unit == 0:
            spill = max(0, plant.supply[day, i] - plant.room[i, 0] - total_drawn - spilled)
            cost += spill * plant.spill_price[i]
            spilled += spill
        if last:
            cost += (total_made + total_short - plant.need[day, i]) * plant.hold_price[i]
        if lifts and plant.due[day + 1, i] > 0:
            missing = max(0, plant.need[day + 1, i] - total_short - _finished(plant, windows, unit, i, day, total_made))
            cost += missing * plant.short_price[i] * relaxation.share
            total_short += missing
        after.drawn[i], after.made[i], after.spilled[i], after.short[i] = total_drawn, total_made, spilled, total_short
    return cost


@helper
def _finished(plant: Plant, windows: Windows, unit: int, stream: int, day: int, made: int) -> int:
    """The most that the last unit can have made by a day's close, if this unit has made `made`."""
    for later in range(unit + 1, plant.units):
        drawn = min(plant.stock[stream, later] + made + plant.gram, windows.most_drawn[later, day, stream])
        made = most_made(plant, windows, later, stream, drawn)
    return made


@helper
def query_state(plant: Plant, relaxation: Relaxation, owner: int, state: UnitState, query: Query) -> None:
    """Write the memo's query for a state. Each `owner`, such as a relaxation's number, has entries of its own."""
    tag = scramble(pack(pack(pack(owner + 1, state.day, DAY_BITS), state.owed, DAY_BITS), state.setup + 1, SLOT_BITS))
    query.key, query.key2, query.owed, count = state.key ^ tag, state.key2 + tag, 0, 0
    if relaxation.unit == 0:
        for i in range(plant.streams):
            query.losses[i], query.prices[i] = state.spilled[i], plant.spill_price[i]
        count = plant.streams
    if relaxation.share > 0 or relaxation.unit == plant.units - 1:
        for i in range(plant.streams):
            query.losses[count + i], query.prices[count + i] = state.short[i], plant.short_price[i] * relaxation.share
        count += plant.streams
    query.count = count
