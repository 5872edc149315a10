"""How the units agree on a day of the initial solution (section 5.4).

It starts from the order of section 5.3 and rearranges `path.priority`. Each unit first tries what was agreed, then
whatever else it can keep up unaided, then idling. The rest are reached only in backing out of a dead end.
"""

import numpy as np

from scheduler.solvers.compiled import NONE, Plant, allowed, helper, kernel, unit_day
from scheduler.solvers.published.bounds import arrivals
from scheduler.solvers.published.ordering import LAST, NOT_WANTED
from scheduler.solvers.published.records import Path

_AGREED = -1.0


@kernel
def negotiate(plant: Plant, path: Path, day: int) -> None:
    last = plant.units - 1
    _make_requests(plant, path, day)
    for unit in range(plant.units):
        for i in range(plant.streams):
            if not (_has_feed(plant, path, day, unit, i) and _has_ullage(plant, path, day, unit, i)):
                path.priority[unit, i] += LAST + 1

    # The side that has lost more than it had to is served first.
    spillage_first = path.spillage[day] - path.least_spillage > path.shortfall[day] - path.least_shortfall
    for unit in range(1, last):
        for turn in range(2):
            stream = path.to_draw[unit] if spillage_first == (turn == 0) else path.to_make[unit]
            if stream != NONE and _is_free_for(plant, path, day, unit, stream) and path.priority[unit, stream] < LAST:
                path.priority[unit, stream] = _AGREED
                if unit == 1 and stream == path.to_draw[unit]:
                    path.priority[0, stream] = _AGREED
                if unit == last - 1 and stream == path.to_make[unit]:
                    path.priority[last, stream] = _AGREED
                break


@helper
def _make_requests(plant: Plant, path: Path, day: int) -> None:
    """Each end unit asks its neighbour for what it lacks. A neighbour that lacks the same passes the request on."""
    last = plant.units - 1
    for unit in range(plant.units):
        path.to_draw[unit] = path.to_make[unit] = NONE
    draw = make = NONE
    draw_priority, make_priority = np.inf, NOT_WANTED
    for i in range(plant.streams):
        if (
            path.priority[0, i] < draw_priority
            and _is_free_for(plant, path, day, 0, i)
            and _has_feed(plant, path, day, 0, i)
        ):
            draw, draw_priority = i, path.priority[0, i]
        wanted = path.priority[last, i] < make_priority and _is_free_for(plant, path, day, last, i)
        if wanted and _has_ullage(plant, path, day, last, i):
            make, make_priority = i, path.priority[last, i]
    for unit in range(last - 1):
        if draw == NONE or _has_ullage(plant, path, day, unit, draw):
            break
        path.to_draw[unit + 1] = draw
    for unit in range(last, 1, -1):
        if make == NONE or _has_feed(plant, path, day, unit, make):
            break
        path.to_make[unit - 1] = make


@helper
def _is_free_for(plant: Plant, path: Path, day: int, unit: int, stream: int) -> bool:
    return allowed(plant, unit, day, path.setup[day, unit], path.owed[day, unit], stream)


@helper
def _commitment(plant: Plant, path: Path, day: int, unit: int, stream: int) -> int:
    """The days that running the stream today binds the unit to."""
    return 1 + unit_day(plant, unit, day, path.setup[day, unit], path.owed[day, unit], stream).owed


@helper
def _owed_to(path: Path, day: int, unit: int, stream: int, days: int) -> int:
    """How many of the next `days` a unit is sure to run the stream."""
    return min(days, path.owed[day, unit]) if path.setup[day, unit] == stream else 0


@helper
def _has_feed(plant: Plant, path: Path, day: int, unit: int, stream: int) -> bool:
    days = _commitment(plant, path, day, unit, stream)
    if unit == 0:
        coming = arrivals(plant, day, stream, days)
    else:
        coming = _owed_to(path, day, unit - 1, stream, days) * plant.output[unit - 1, stream, 0]
    return path.stock[day, unit, stream] + coming >= days * plant.feed[unit, stream, 0]


@helper
def _has_ullage(plant: Plant, path: Path, day: int, unit: int, stream: int) -> bool:
    days, going = _commitment(plant, path, day, unit, stream), 0
    if unit < plant.units - 1:
        going = _owed_to(path, day, unit + 1, stream, days) * plant.feed[unit + 1, stream, 0]
    made = days * plant.output[unit, stream, 0]
    return path.stock[day, unit + 1, stream] + made - going <= plant.room[stream, unit + 1]
