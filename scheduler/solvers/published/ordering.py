"""The order in which each unit tries the streams (section 5.3), written to `path.priority`: lowest first."""

import numpy as np

from scheduler.solvers.compiled import Plant, helper
from scheduler.solvers.published.records import Outlook, Path

# Priorities lie from 0 to below LAST. For the last unit, streams with upliftments to meet are below NOT_WANTED.
_CLASS = 1000.0
NOT_WANTED = 3 * _CLASS
LAST = 5 * _CLASS


@helper
def order_streams(plant: Plant, outlook: Outlook, path: Path, day: int, unit: int) -> None:
    path.priority[unit, plant.streams] = LAST
    if unit == plant.units - 1:
        _serve_upliftments(plant, outlook, path, day)
    if unit == 0:
        _guard_against_spillage(plant, path, day)
    if 0 < unit < plant.units - 1:
        for i in range(plant.streams):
            path.priority[unit, i] = 0 if i == path.setup[day, unit] else 1 + outlook.rank[i]


@helper
def _days_to_spill(plant: Plant, path: Path, day: int, stream: int) -> float:
    """How long the feed tank takes to fill at today's rate, if it is not drawn."""
    ullage, rate = plant.room[stream, 0] - path.stock[day, 0, stream], plant.arriving[day, stream]
    return min(ullage / rate, _CLASS - 2) if rate else _CLASS - 2


@helper
def _guard_against_spillage(plant: Plant, path: Path, day: int) -> None:
    """Streams in the order they would spill, after the running one unless two of them are in a close spill."""
    setup = path.setup[day, 0]
    soonest, second, run = np.inf, np.inf, 0
    for i in range(plant.streams):
        if i != setup:
            days = _days_to_spill(plant, path, day, i)
            if days < soonest:
                soonest, second, run = days, soonest, plant.min_run[0, i]
            else:
                second = min(second, days)
    urgent = second < 2 * run and second - soonest <= run
    if path.greedy and soonest < 1:
        urgent = True  # a search will try the alternative; the initial solution has only the one chance
    for i in range(plant.streams):
        priority = (_CLASS if urgent else 0.0) if i == setup else 1 + _days_to_spill(plant, path, day, i)
        if plant.units > 1:
            path.priority[0, i] = priority
        elif path.priority[0, i] >= NOT_WANTED:  # a lone unit serves the upliftments first
            path.priority[0, i] = NOT_WANTED + priority


@helper
def _serve_upliftments(plant: Plant, outlook: Outlook, path: Path, day: int) -> None:
    """Streams short for the next upliftment, then for later ones, then the rest; the more vulnerable first."""
    unit = plant.units - 1
    _share_days(plant, outlook, path, day)
    for i in range(plant.streams):
        unmet = plant.due[plant.next_lift[day], i] > path.stock[day, unit + 1, i]
        group = (0 if unmet else 2) + (0 if outlook.days_wanted[i] >= 1 else 1)
        path.priority[unit, i] = group * _CLASS + outlook.rank[i]


@helper
def _share_days(plant: Plant, outlook: Outlook, path: Path, day: int) -> None:
    """Fit the days that each stream needs for all its upliftments into the days there are, in whole numbers."""
    unit, wanted = plant.units - 1, outlook.days_wanted
    spare = max(0, plant.workdays[unit, outlook.last_day] - plant.workdays[unit, day])
    left = float(spare)
    for place in range(plant.streams):
        i = outlook.ranked[place]
        missing = plant.need[plant.horizon, i] - plant.need[day, i] - path.stock[day, unit + 1, i]
        rate = plant.output[unit, i, 0]
        wanted[i] = min(left, missing / rate) if missing > 0 and rate > 0 else 0.0
        left -= wanted[i]
        spare -= int(wanted[i])
    # Of all ways to round, the cheapest gives each spare day to the part day that is worth most.
    for _ in range(min(spare, plant.streams)):
        best, worth = -1, 0.0
        for i in range(plant.streams):
            part = (wanted[i] - int(wanted[i])) * outlook.vulnerability[i]
            if part > worth:
                best, worth = i, part
        if best < 0:
            break
        wanted[best] = int(wanted[best]) + 1
