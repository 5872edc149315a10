"""One unit's day: what it may choose, and what that costs and commits it to. The tanks are the caller's concern."""

from typing import NamedTuple

from scheduler.model.exact import FREE, SHUT_DOWN
from scheduler.solvers.compiled.jit import helper
from scheduler.solvers.compiled.plant import NONE, Plant
from scheduler.solvers.watch import TURNED_DOWN


class UnitDay(NamedTuple):
    cost: float  # of the changeover or the idle day, and of leaving the agreed plan
    setup: int  # at the day's close
    owed: int  # days of the minimum run still to come
    reduced: int  # 1 if a changeover takes hours out of the day
    feed: int
    output: int


@helper
def stream_of(choice: int) -> int:
    """A choice without its turndown."""
    return choice - TURNED_DOWN * (choice >= TURNED_DOWN)


@helper
def allowed(plant: Plant, unit: int, day: int, setup: int, owed: int, choice: int) -> bool:
    """Whether the calendar and the minimum run let the unit make this choice."""
    if owed > 0 and choice != setup:
        return False
    fixed = plant.calendar[unit, day]
    if fixed == FREE:
        return choice != NONE or plant.may_idle[unit] != 0
    return choice == max(fixed, NONE)


@helper
def unit_day(plant: Plant, unit: int, day: int, setup: int, owed: int, choice: int) -> UnitDay:
    """The outcome of an allowed choice, at the full rate."""
    cost, reduced, feed, output = 0.0, 0, 0, 0
    if choice != NONE:
        if choice != setup:
            cost, reduced = changeover(plant, unit, setup, choice)
            setup, owed = choice, min(plant.min_run[unit, choice], plant.unbroken[unit, day])
        feed, output = plant.feed[unit, choice, reduced], plant.output[unit, choice, reduced]
    elif plant.calendar[unit, day] != SHUT_DOWN:
        cost = plant.idle_cost[unit]
    if plant.agreed[unit, day] != FREE and plant.agreed[unit, day] != choice:
        cost += plant.change_cost
    return UnitDay(cost, setup, max(0, owed - 1), reduced, feed, output)


@helper
def changeover(plant: Plant, unit: int, setup: int, stream: int) -> tuple[float, int]:
    """The cost of starting another stream, and 1 if its first day is reduced. A unit's first start is free."""
    return (0.0, 0) if setup == NONE else (plant.changeover_cost[unit, setup, stream], plant.loses_hours[unit])
