"""The paper's search tree, walked depth first. A node is a valid schedule up to a day, and no two are merged.

The first unit alone decides what happens at level 0, and the last alone what happens to finished stock. So a node
prices and bounds each unit's choices once, and its children are the combinations that the tanks between allow.
"""

import numpy as np

from scheduler.model.exact import FREE, PINNED_IDLE, SHUT_DOWN
from scheduler.solvers.dfbb.plant import NONE, Record
from scheduler.solvers.jit import helper, kernel
from scheduler.solvers.paper.bounds import spillage_bound, upliftment_bound
from scheduler.solvers.paper.ordering import order_streams
from scheduler.solvers.paper.requests import negotiate

PAUSED, FOUND, EXHAUSTED = 0, 1, 2
UNEXPANDED = -1  # as `path.chosen`
_UNLISTED = -2


@kernel
def advance(plant: Record, outlook: Record, path: Record, cutoff: float, effort: int) -> int:
    """Go on until a schedule cheaper than `cutoff` lies on the path, the tree ends, or `effort` steps are spent."""
    day, chosen, units = path.day, path.chosen, plant.units
    limit, outcome = outlook.effort + effort, PAUSED
    while outlook.effort < limit:
        outlook.effort += 1
        if chosen == UNEXPANDED:
            _expand(plant, outlook, path, day)
            chosen = 0
        unit = path.turn[chosen]
        path.tried[day, unit] += 1
        # A floor is the cost so far plus bounds on the rest, so nothing below it can beat the cutoff.
        if path.tried[day, unit] >= path.options[day, unit] or path.floor[day, chosen] >= cutoff:
            path.tried[day, unit] = -1
            if chosen > 0:
                chosen -= 1
            elif day > 0:
                day, chosen = day - 1, units - 1
            else:
                outcome = EXHAUSTED
                break
            continue
        floor = path.floor[day, chosen] + path.estimate[day, unit, path.tried[day, unit]] - path.least[day, unit]
        if floor >= cutoff or not _neighbours_agree(plant, path, day, unit):
            continue
        path.floor[day, chosen + 1] = floor
        if chosen < units - 1:
            chosen += 1
            continue
        _play_day(plant, path, day)
        path.nodes, path.deepest = path.nodes + 1, max(path.deepest, day + 1)
        if day + 1 == plant.horizon:
            outcome = FOUND
            break
        day, chosen = day + 1, UNEXPANDED
    path.day, path.chosen = day, chosen
    return outcome


@helper
def _expand(plant: Record, outlook: Record, path: Record, day: int) -> None:
    """List each unit's choices in their order of trial."""
    if path.greedy:
        for unit in range(plant.units):
            order_streams(plant, outlook, path, day, unit)
        negotiate(plant, path, day)
    floor = path.spent[day]
    for unit in range(plant.units):
        # In the search a unit's list depends only on its own past, so it stands if that is as in the last node here.
        before = _in_hand(path, day - 1, unit) if day else NONE
        if path.greedy or day == 0 or path.listed_after[day, unit] != before:
            path.listed_after[day, unit], path.listed_after[day + 1, unit] = before, _UNLISTED
            if not path.greedy and path.owed[day, unit] == 0:
                order_streams(plant, outlook, path, day, unit)
            _list_options(plant, outlook, path, day, unit)
        path.tried[day, unit] = -1
        floor += path.least[day, unit]
    path.floor[day, 0] = floor


@helper
def _list_options(plant: Record, outlook: Record, path: Record, day: int, unit: int) -> None:
    path.options[day, unit], path.least[day, unit] = 0, np.inf
    entry, owed = plant.calendar[unit, day], path.owed[day, unit]
    for place in range(plant.streams + 1):
        stream = place if place < plant.streams else NONE
        if owed and stream != path.setup[day, unit]:
            continue
        if stream == NONE:
            allowed = entry in (SHUT_DOWN, PINNED_IDLE) or (entry == FREE and plant.may_idle[unit] != 0)
        else:
            allowed = entry in (FREE, stream)
        if allowed:
            _add_option(plant, outlook, path, day, unit, stream)
    outlook.effort += path.options[day, unit]


@helper
def _add_option(plant: Record, outlook: Record, path: Record, day: int, unit: int, stream: int) -> None:
    estimate = _operate(plant, path, day, unit, stream)
    setup, owed = path.setup[day + 1, unit], path.owed[day + 1, unit]
    if unit == 0:
        estimate += _settle_feed(plant, path, day, stream)
        if stream != NONE and path.stock[day + 1, 0, stream] < -plant.gram:
            return
        if not path.greedy:
            ahead = spillage_bound(plant, day + 1, path.stock[day + 1, 0], setup, owed)
            if path.carry_spillage and stream != NONE:
                # Read literally, the bound "remains the same" through a minimum run, so a spill in it counts twice.
                if path.owed[day, 0] and 0 < day < plant.horizon - 1:
                    ahead = path.spillage_ahead[day - 1, stream]
                path.spillage_ahead[day, stream] = ahead
            estimate += ahead
    if unit == plant.units - 1:
        if stream != NONE:
            stock = path.stock[day, unit + 1, stream] + _made(plant, path, day, unit, stream)
            if stock > plant.room[stream, unit + 1] + plant.gram:
                return
        estimate += _settle_product(plant, path, day, stream)
        if not path.greedy:
            estimate += upliftment_bound(plant, outlook, day + 1, path.stock[day + 1, unit + 1], setup, owed)
    path.least[day, unit] = min(path.least[day, unit], estimate)
    place, key = path.options[day, unit], _key(plant, path, unit, stream)
    while place > 0 and _key(plant, path, unit, path.choice[day, unit, place - 1]) > key:
        path.choice[day, unit, place] = path.choice[day, unit, place - 1]
        path.estimate[day, unit, place] = path.estimate[day, unit, place - 1]
        place -= 1
    path.choice[day, unit, place], path.estimate[day, unit, place] = stream, estimate
    path.options[day, unit] += 1


@helper
def _key(plant: Record, path: Record, unit: int, stream: int) -> float:
    return path.key[unit, plant.streams if stream == NONE else stream]


@helper
def _in_hand(path: Record, day: int, unit: int) -> int:
    return path.choice[day, unit, path.tried[day, unit]]


@helper
def _is_changeover(path: Record, day: int, unit: int, stream: int) -> int:
    setup = path.setup[day, unit]
    return 0 if setup in (NONE, stream) else 1


@helper
def _drawn(plant: Record, path: Record, day: int, unit: int, stream: int) -> int:
    return plant.feed[unit, stream, _is_changeover(path, day, unit, stream)]


@helper
def _made(plant: Record, path: Record, day: int, unit: int, stream: int) -> int:
    return plant.output[unit, stream, _is_changeover(path, day, unit, stream)]


@helper
def _neighbours_agree(plant: Record, path: Record, day: int, unit: int) -> bool:
    """Whether the tanks hold between this unit and each neighbour that has already chosen."""
    last = plant.units - 1
    if unit == 0 or (unit == last and last > 1):
        return True
    return _level_holds(plant, path, day, unit) and (unit != last - 1 or _level_holds(plant, path, day, last))


@helper
def _level_holds(plant: Record, path: Record, day: int, level: int) -> bool:
    filled, emptied = _in_hand(path, day, level - 1), _in_hand(path, day, level)
    made = 0 if filled == NONE else _made(plant, path, day, level - 1, filled)
    drawn = 0 if emptied == NONE else _drawn(plant, path, day, level, emptied)
    if filled == emptied:
        made = drawn = made - drawn
    else:
        drawn = -drawn
    if filled != NONE and path.stock[day, level, filled] + made > plant.room[filled, level] + plant.gram:
        return False
    return emptied == NONE or path.stock[day, level, emptied] + drawn >= -plant.gram


@helper
def _operate(plant: Record, path: Record, day: int, unit: int, stream: int) -> float:
    """Write the unit's next set-up and owed days, and return the cost of its changeover or idle day."""
    setup, owed, cost = path.setup[day, unit], path.owed[day, unit], 0.0
    if stream == NONE:
        if plant.calendar[unit, day] != SHUT_DOWN:
            cost = plant.idle_cost[unit]
    elif stream != setup:
        if setup != NONE:
            cost = plant.changeover_cost[unit, setup, stream]
        setup, owed = stream, min(plant.min_run[unit, stream], plant.unbroken[unit, day])
    path.setup[day + 1, unit], path.owed[day + 1, unit] = setup, max(0, owed - 1)
    return cost


@helper
def _settle_feed(plant: Record, path: Record, day: int, stream: int) -> float:
    """Write the next day's feed stocks, and return the cost of what spills."""
    cost = 0.0
    for i in range(plant.streams):
        stock = path.stock[day, 0, i] + plant.arriving[day, i]
        if i == stream:
            stock -= _drawn(plant, path, day, 0, i)
        cost += max(0, stock - plant.room[i, 0]) * plant.spill_price[i]
        path.stock[day + 1, 0, i] = min(stock, plant.room[i, 0])
    path.spillage[day + 1] = path.spillage[day] + cost
    return cost


@helper
def _settle_product(plant: Record, path: Record, day: int, stream: int) -> float:
    """Write the next day's finished stocks, and return the cost of holding them and of its shortfalls."""
    level, holding, shortfall = plant.units, 0.0, 0.0
    for i in range(plant.streams):
        stock = path.stock[day, level, i]
        if i == stream:
            stock += _made(plant, path, day, level - 1, i)
        holding += stock * plant.hold_price[i]
        shortfall += max(0, plant.due[day + 1, i] - stock) * plant.short_price[i]
        path.stock[day + 1, level, i] = max(0, stock - plant.due[day + 1, i])
    path.shortfall[day + 1] = path.shortfall[day] + shortfall
    return holding + shortfall


@helper
def _play_day(plant: Record, path: Record, day: int) -> None:
    """Write the child that the choices in hand lead to."""
    last = plant.units - 1
    cost = _settle_feed(plant, path, day, _in_hand(path, day, 0))
    cost += _settle_product(plant, path, day, _in_hand(path, day, last))
    for level in range(1, last + 1):
        for i in range(plant.streams):
            path.stock[day + 1, level, i] = path.stock[day, level, i]
    for unit in range(last + 1):
        stream = _in_hand(path, day, unit)
        cost += _operate(plant, path, day, unit, stream)
        if stream != NONE and unit > 0:
            path.stock[day + 1, unit, stream] -= _drawn(plant, path, day, unit, stream)
        if stream != NONE and unit < last:
            path.stock[day + 1, unit + 1, stream] += _made(plant, path, day, unit, stream)
    path.spent[day + 1] = path.spent[day] + cost
