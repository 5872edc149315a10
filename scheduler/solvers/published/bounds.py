"""The paper's two bounds on the cost still to come (sections 5.1 and 5.2).

Each looks at one end unit and its own tanks alone. They bound different costs, so they add up. Both take the plant as
it stands once the upliftments of `day` have left: the stocks at one level, the unit's set-up and the days it owes.
"""

from fractions import Fraction

import numpy as np

from scheduler.solvers.compiled import Ints, Plant, helper, kernel
from scheduler.solvers.published.records import Outlook


@helper
def spillage_bound(plant: Plant, day: int, stock: Ints, setup: int, owed: int) -> float:
    """What the waiting streams spill while the first unit is tied up, and in the close spill that follows.

    In one minimum run from the day it is free, the unit can turn to only one of them: at best the one that would
    spill most. A shutdown cuts a run short, so the reckoning ends there, as it does at the horizon.
    """
    shortest = plant.horizon
    for i in range(plant.streams):
        if i != setup:
            shortest = min(shortest, plant.min_run[0, i])
    window = min(owed + shortest, plant.unbroken[0, day])
    served, most_saved = setup, 0.0
    for i in range(plant.streams):
        saved = _overflow(plant, day, i, stock[i], window) - _overflow(plant, day, i, stock[i], owed)
        if i != setup and saved * plant.spill_price[i] > most_saved:
            served, most_saved = i, saved * plant.spill_price[i]
    total = 0.0  # summed without the saving, since taking a large cost off again would leave its rounding behind
    for i in range(plant.streams):
        if i != setup:
            total += _overflow(plant, day, i, stock[i], owed if i == served else window) * plant.spill_price[i]
    return total


@helper
def arrivals(plant: Plant, day: int, stream: int, days: int) -> int:
    if days == 0:
        return 0
    return plant.supply[day + days - 1, stream] - plant.supply[day, stream] + plant.arriving[day, stream]


@helper
def _overflow(plant: Plant, day: int, stream: int, stock: int, days: int) -> int:
    return max(0, stock + arrivals(plant, day, stream, days) - plant.room[stream, 0])


@kernel
def upliftment_bound(plant: Plant, outlook: Outlook, day: int, stock: Ints, setup: int, owed: int) -> float:
    """The least shortfall penalty if the last unit never lacks feed and may split its free days at will.

    Upliftments take their days in order of vulnerability, each rounding its need up in one scenario and down in
    another. No other share can do better: a whole day taken from one upliftment loses at least what any later in
    the order can gain from it, and a day beyond its need is as useful after the upliftment as before.
    """
    count, unit = outlook.count[day], plant.units - 1
    if count == 0:
        return 0.0
    for k in range(count):
        due_day = outlook.day[day, k]
        outlook.free_days[0, k] = plant.workdays[unit, due_day] - plant.workdays[unit, min(due_day, day + owed)]
    outlook.penalty[0], best = 0.0, np.inf
    k, opened = 0, False
    while k >= 0:
        stream, due_day = outlook.stream[day, k], outlook.day[day, k]
        rate, due = plant.output[unit, stream, 0], plant.due[due_day, stream]
        if not opened:
            outlook.steps += 1
            first = k == 0 or outlook.stream[day, k - 1] != stream
            if first:
                outlook.on_hand[k] = stock[stream]
            if stream == setup:
                counted = 0 if first else min(owed, outlook.day[day, k - 1] - day)
                outlook.on_hand[k] += rate * (min(owed, due_day - day) - counted)
            free = plant.horizon
            for other in range(count):
                if outlook.day[day, other] >= due_day:
                    free = min(free, outlook.free_days[k, other])
            _round_both_ways(outlook, k, due - outlook.on_hand[k], rate, free)
            if outlook.whole_runs_only and first and stream != setup:
                _impose_minimum_run(plant, outlook, day, k, free)
            opened = True
        if outlook.untried[k] == 0:
            k -= 1
            continue
        outlook.untried[k] -= 1
        days = outlook.scenarios[k, outlook.untried[k]]
        left = outlook.on_hand[k] + days * rate - due
        penalty = outlook.penalty[k] + max(0, -left) * plant.short_price[stream]
        if penalty >= best:
            continue
        if k == count - 1:
            best = penalty
            continue
        for other in range(count):
            taken = days if outlook.day[day, other] >= due_day else 0
            outlook.free_days[k + 1, other] = outlook.free_days[k, other] - taken
        outlook.penalty[k + 1], outlook.on_hand[k + 1] = penalty, max(0, left)
        k, opened = k + 1, False
    return best


@helper
def _round_both_ways(outlook: Outlook, k: int, missing: int, rate: int, free: int) -> None:
    """List the days that an upliftment may be given. The last listed is tried first."""
    down = up = 0
    if missing > 0 and rate > 0:
        down = missing // rate
        up = down + (down * rate < missing)
    down, up = min(down, free), min(up, free)
    outlook.scenarios[k, 0], outlook.scenarios[k, 1] = down, up
    outlook.untried[k] = 1 if down == up else 2


@helper
def _impose_minimum_run(plant: Plant, outlook: Outlook, day: int, k: int, free: int) -> None:
    """The rule that overestimates: a stream that is not running gets no days before its upliftment, or a whole run.

    It overlooks a run that starts just before the upliftment and serves the rest of its minimum after it.
    """
    unit, stream = plant.units - 1, outlook.stream[day, k]
    rate, run = plant.output[unit, stream, 0], plant.min_run[unit, stream]
    missing = plant.due[outlook.day[day, k], stream] - outlook.on_hand[k]
    if missing <= 0 or rate == 0 or missing / rate >= run or free < run:
        return
    in_all = plant.need[plant.horizon, stream] - plant.need[day, stream] - outlook.on_hand[k]
    outlook.untried[k] = 0
    if run < in_all / rate <= 2 * run:
        _round_both_ways(outlook, k, in_all, rate, free)
    listed = outlook.untried[k]
    outlook.scenarios[k, listed], outlook.scenarios[k, listed + 1] = 0, run
    outlook.untried[k] += 2


def unavoidable_spillage(plant: Plant) -> float:
    """What spills over the whole horizon even if the first unit splits its days at will (section 5.4)."""
    m, days = plant.streams, Fraction(int(plant.workdays[0, plant.horizon]))
    excess = np.maximum(0, plant.supply[plant.horizon - 1, :m] - plant.room[:m, 0])
    rates, prices, cost = plant.feed[0, :m, 0], plant.spill_price[:m], 0.0
    for i in np.argsort(-rates * prices, kind="stable"):
        drawn = min(Fraction(int(excess[i])), days * int(rates[i]))
        days -= drawn / int(rates[i]) if drawn > 0 else 0
        cost += float(int(excess[i]) - drawn) * prices[i]
    return float(cost)
