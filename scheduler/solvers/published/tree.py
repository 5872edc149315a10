"""The paper's search tree, walked depth first. A node is a valid schedule up to a day, and no two are merged.

The first unit alone decides what happens at level 0, and the last alone what happens to finished stock. So a node
prices and bounds each unit's choices once, and its children are the combinations that the tanks between allow.
"""

import numpy as np

from scheduler.solvers.compiled import FINISHED, FOUND, NONE, PAUSED, Plant, UnitDay, allowed, helper, kernel, unit_day
from scheduler.solvers.published.bounds import spillage_bound, upliftment_bound
from scheduler.solvers.published.ordering import order_streams
from scheduler.solvers.published.records import Outlook, Path
from scheduler.solvers.published.requests import negotiate

UNEXPANDED = -1  # as `path.chosen`
_UNLISTED = -2


@kernel
def advance(plant: Plant, outlook: Outlook, path: Path, cutoff: float, effort: int) -> int:
    """Go on until a schedule cheaper than `cutoff` lies on the path, the tree ends, or `effort` steps are spent."""
    day, chosen, units = path.day, path.chosen, plant.units
    end, outcome = outlook.steps + effort, PAUSED
    while outlook.steps < end:
        outlook.steps += 1
        if chosen == UNEXPANDED:
            _expand(plant, outlook, path, day)
            chosen = 0
        unit = path.turn[chosen]
        path.tried[day, unit] += 1
        # The bound is the cost so far plus bounds on the rest. Once it reaches the cutoff, nothing below is cheaper.
        if path.tried[day, unit] >= path.count[day, unit] or path.bound[day, chosen] >= cutoff:
            path.tried[day, unit] = -1
            if chosen > 0:
                chosen -= 1
            elif day > 0:
                day, chosen = day - 1, units - 1
            else:
                outcome = FINISHED
                break
            continue
        bound = path.bound[day, chosen] + path.choice_bound[day, unit, path.tried[day, unit]] - path.least[day, unit]
        if bound >= cutoff or not _neighbours_agree(plant, path, day, unit):
            continue
        path.bound[day, chosen + 1] = bound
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
def _expand(plant: Plant, outlook: Outlook, path: Path, day: int) -> None:
    """List each unit's choices in their order of trial."""
    if path.greedy:
        for unit in range(plant.units):
            order_streams(plant, outlook, path, day, unit)
        negotiate(plant, path, day)
    bound = path.spent[day]
    for unit in range(plant.units):
        # In the search a unit's list depends only on its own past, so it stands if that is as in the last node here.
        before = _in_hand(path, day - 1, unit) if day else NONE
        if path.greedy or day == 0 or path.listed_after[day, unit] != before:
            path.listed_after[day, unit], path.listed_after[day + 1, unit] = before, _UNLISTED
            if not path.greedy and path.owed[day, unit] == 0:
                order_streams(plant, outlook, path, day, unit)
            _list_choices(plant, outlook, path, day, unit)
        path.tried[day, unit] = -1
        bound += path.least[day, unit]
    path.bound[day, 0] = bound


@helper
def _list_choices(plant: Plant, outlook: Outlook, path: Path, day: int, unit: int) -> None:
    path.count[day, unit], path.least[day, unit] = 0, np.inf
    for place in range(plant.streams + 1):
        stream = place if place < plant.streams else NONE
        if allowed(plant, unit, day, path.setup[day, unit], path.owed[day, unit], stream):
            _add_choice(plant, outlook, path, day, unit, stream)
    outlook.steps += path.count[day, unit]


@helper
def _add_choice(plant: Plant, outlook: Outlook, path: Path, day: int, unit: int, stream: int) -> None:
    bound, setup, owed, _, feed, output = _day_of(plant, path, day, unit, stream)
    if unit == 0:
        bound += _settle_feed(plant, path, day, stream, feed)
        if stream != NONE and path.stock[day + 1, 0, stream] < -plant.gram:
            return
        if not path.greedy:
            ahead = spillage_bound(plant, day + 1, path.stock[day + 1, 0], setup, owed)
            if path.carry_spillage and stream != NONE:
                # Read literally, the bound "remains the same" through a minimum run, so a spill in it counts twice.
                if path.owed[day, 0] and 0 < day < plant.horizon - 1:
                    ahead = path.spillage_ahead[day - 1, stream]
                path.spillage_ahead[day, stream] = ahead
            bound += ahead
    if unit == plant.units - 1:
        if stream != NONE and path.stock[day, unit + 1, stream] + output > plant.room[stream, unit + 1] + plant.gram:
            return
        bound += _settle_product(plant, path, day, stream, output)
        if not path.greedy:
            bound += upliftment_bound(plant, outlook, day + 1, path.stock[day + 1, unit + 1], setup, owed)
    path.least[day, unit] = min(path.least[day, unit], bound)
    place, priority = path.count[day, unit], _priority(plant, path, unit, stream)
    while place > 0 and _priority(plant, path, unit, path.choice[day, unit, place - 1]) > priority:
        path.choice[day, unit, place] = path.choice[day, unit, place - 1]
        path.choice_bound[day, unit, place] = path.choice_bound[day, unit, place - 1]
        place -= 1
    path.choice[day, unit, place], path.choice_bound[day, unit, place] = stream, bound
    path.count[day, unit] += 1


@helper
def _priority(plant: Plant, path: Path, unit: int, stream: int) -> float:
    return path.priority[unit, plant.streams if stream == NONE else stream]


@helper
def _in_hand(path: Path, day: int, unit: int) -> int:
    return path.choice[day, unit, path.tried[day, unit]]


@helper
def _day_of(plant: Plant, path: Path, day: int, unit: int, stream: int) -> UnitDay:
    return unit_day(plant, unit, day, path.setup[day, unit], path.owed[day, unit], stream)


@helper
def _neighbours_agree(plant: Plant, path: Path, day: int, unit: int) -> bool:
    """Whether the tanks hold between this unit and each neighbour that has already chosen."""
    last = plant.units - 1
    if unit == 0 or (unit == last and last > 1):
        return True
    return _level_holds(plant, path, day, unit) and (unit != last - 1 or _level_holds(plant, path, day, last))


@helper
def _level_holds(plant: Plant, path: Path, day: int, level: int) -> bool:
    filled, emptied = _in_hand(path, day, level - 1), _in_hand(path, day, level)
    made, drawn = _day_of(plant, path, day, level - 1, filled).output, _day_of(plant, path, day, level, emptied).feed
    if filled == emptied:
        made, drawn = made - drawn, drawn - made
    if filled != NONE and path.stock[day, level, filled] + made > plant.room[filled, level] + plant.gram:
        return False
    return emptied == NONE or path.stock[day, level, emptied] - drawn >= -plant.gram


@helper
def _settle_feed(plant: Plant, path: Path, day: int, stream: int, drawn: int) -> float:
    """Write the next day's feed stocks, and return the cost of what spills."""
    cost = 0.0
    for i in range(plant.streams):
        stock = path.stock[day, 0, i] + plant.arriving[day, i] - (drawn if i == stream else 0)
        cost += max(0, stock - plant.room[i, 0]) * plant.spill_price[i]
        path.stock[day + 1, 0, i] = min(stock, plant.room[i, 0])
    path.spillage[day + 1] = path.spillage[day] + cost
    return cost


@helper
def _settle_product(plant: Plant, path: Path, day: int, stream: int, made: int) -> float:
    """Write the next day's finished stocks, and return the cost of holding them and of its shortfalls."""
    level, holding, shortfall = plant.units, 0.0, 0.0
    for i in range(plant.streams):
        stock = path.stock[day, level, i] + (made if i == stream else 0)
        holding += stock * plant.hold_price[i]
        shortfall += max(0, plant.due[day + 1, i] - stock) * plant.short_price[i]
        path.stock[day + 1, level, i] = max(0, stock - plant.due[day + 1, i])
    path.shortfall[day + 1] = path.shortfall[day] + shortfall
    return holding + shortfall


@helper
def _play_day(plant: Plant, path: Path, day: int) -> None:
    """Write the child that the choices in hand lead to."""
    last, cost = plant.units - 1, 0.0
    for level in range(1, last + 1):
        for i in range(plant.streams):
            path.stock[day + 1, level, i] = path.stock[day, level, i]
    for unit in range(last + 1):
        stream = _in_hand(path, day, unit)
        today = _day_of(plant, path, day, unit, stream)
        path.setup[day + 1, unit], path.owed[day + 1, unit] = today.setup, today.owed
        cost += today.cost
        if unit == 0:
            cost += _settle_feed(plant, path, day, stream, today.feed)
        elif stream != NONE:
            path.stock[day + 1, unit, stream] -= today.feed
        if unit == last:
            cost += _settle_product(plant, path, day, stream, today.output)
        elif stream != NONE:
            path.stock[day + 1, unit + 1, stream] += today.output
    path.spent[day + 1] = path.spent[day] + cost
