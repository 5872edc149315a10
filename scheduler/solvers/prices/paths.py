"""The shortest-path problems: one for each unit, and one for each step of each stream's route.

A path goes through one layer for each number of days done. A node is a *status*, which tells set-ups and owed days, and
a *bucket*, which tells the feed taken so far. Every real schedule follows some way through every path.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from scheduler.model.exact import FREE, OFF_ROUTE, REDUCED, SHUT_DOWN, SLOW
from scheduler.solvers import tuning
from scheduler.solvers.compiled import NONE, Floats, Ints, Plant
from scheduler.solvers.compiled.plant import FULL_RATE, MAY_SLOW, SLOWED

TICK_BITS = 20  # a search counts feed in ticks, and this many of their bits lie below the bucket
ELSEWHERE, START, CONTINUE, HOLD = range(KINDS := 4)  # what a unit's day is to a stream. HOLD is a stop, set up for it
OFF, ON = (
    0,
    1,
)  # a unit's status on a step's path: set up for another stream, or for this one plus the days that it owes


class Arc(NamedTuple):
    source: int
    target: int
    move: int  # what the day is, to the prices that tie paths together
    shift: int  # in buckets
    cost: float


class Member(NamedTuple):
    """One unit's part in a step's status."""

    unit: int
    most_owed: int  # more days are counted as this many, which only relaxes the rule
    never: int  # its status before its first start
    statuses: int


class Tonnage(NamedTuple):
    """What a bucket stands for, in feed or in output: from `least` to `most`, each a slope and an offset."""

    least: tuple[float, float]
    most: tuple[float, float]


_NO_TONNAGE = Tonnage((0, 0), (0, 0))


@dataclass
class Path:
    statuses: int
    opening: int  # the status before the first day
    moves: int
    kinds: list[list[Arc]]  # the arcs for each kind of day
    kind_of: Ints  # by day
    move_costs: Floats | None = None  # by [day, move]
    # The rest is for a step alone.
    members: list[Member] = field(default_factory=list)
    ticks: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # by [member, mode]
    feed: Tonnage = _NO_TONNAGE
    output: Tonnage = _NO_TONNAGE
    buckets_a_day: float = 1.0
    exact: bool = True  # whether a bucket is one figure, not a range

    @property
    def reach(self) -> Ints:
        """The most buckets that each day can add."""
        return np.array([max((arc.shift for arc in arcs), default=0) for arcs in self.kinds])[self.kind_of]


def unit_statuses(plant: Plant, unit: int) -> Ints:
    """Where the statuses of each set-up's slot start, and where the last end. One follows for each day owed."""
    m = plant.streams
    counts = np.minimum(plant.min_run[unit, :m] + 1, tuning.MOST_OWED + 1) * (plant.draws[unit, :m] != OFF_ROUTE)
    counts -= (counts > 1) & (counts > plant.min_run[unit, :m]) & (np.arange(m) != plant.setup[unit])
    return np.cumsum([0, int(plant.setup[unit] == NONE), *counts])


def unit_path(plant: Plant, unit: int) -> Path:
    """It pays for changeovers, idling and leaving the agreed plan. Its moves are slot x KINDS + kind."""
    m, days, starts = int(plant.streams), int(plant.horizon), unit_statuses(plant, unit).tolist()
    streams, min_run = np.flatnonzero(plant.draws[unit, :m] != OFF_ROUTE).tolist(), plant.min_run[unit].tolist()
    prices = plant.changeover_cost[unit].tolist()

    def status(setup: int, owed: int) -> int:
        return min(starts[setup + 1] + owed, starts[setup + 2] - 1)

    def arcs(fixed: int) -> list[Arc]:
        found = []
        for setup in range(NONE, m):
            for owed, source in enumerate(range(starts[setup + 1], starts[setup + 2])):
                if _may_stop(plant, unit, fixed, owed):
                    found.append(Arc(source, status(setup, 0), (setup + 1) * KINDS + HOLD, 0, 0.0))
                for i in streams if fixed == FREE else [fixed] * (fixed >= 0):
                    if i == setup:
                        found.append(Arc(source, status(i, max(0, owed - 1)), (i + 1) * KINDS + CONTINUE, 0, 0.0))
                    elif not owed:
                        price = 0.0 if setup == NONE else prices[setup][i]
                        found.append(Arc(source, status(i, min_run[i] - 1), (i + 1) * KINDS + START, 0, price))
        return found

    calendar, agreed = plant.calendar[unit, :days, None], plant.agreed[unit, :days, None]
    fixed, kind_of = np.unique(calendar[:, 0], return_inverse=True)
    slot, kind = np.divmod(np.arange((m + 1) * KINDS), KINDS)
    costs = ((kind == HOLD) & (calendar != SHUT_DOWN)) * plant.idle_cost[unit]
    costs += ((agreed != FREE) & (agreed != np.where(kind == HOLD, NONE, slot - 1))) * plant.change_cost
    opening = status(plant.setup[unit], plant.owed[unit])
    return Path(starts[-1], opening, len(slot), [arcs(day) for day in fixed.tolist()], kind_of, costs)


def step_paths(plant: Plant, stream: int, level: int, finest: int) -> list[Path]:
    """The path of the units that draw a stream from one level, with at most `finest` buckets for a day's feed.

    Where their yields differ, feed says little of output, and a twin follows that. Too many units have no path.
    """
    units = np.flatnonzero(plant.draws[: plant.units, stream] == level)
    if len(units) >= len(tuning.MOST_OWED_SIDE_BY_SIDE):
        return []
    feed, output = plant.feed[units, stream], plant.output[units, stream]
    yields = output[feed > 0] / feed[feed > 0] if feed.any() else np.zeros(1)
    path = _step_path(plant, stream, units, feed, finest, pays=True)
    path.output = Tonnage(_times(path.feed.least, yields.min()), _times(path.feed.most, yields.max()))
    if len(units) == 1 or yields.max() <= yields.min() * tuning.LIKE_YIELDS:
        return [path]
    twin = _step_path(plant, stream, units, output, finest, pays=False)
    return [path, replace(twin, feed=_NO_TONNAGE, output=twin.feed)]


def _step_path(plant: Plant, stream: int, units: Ints, flows: Ints, finest: int, *, pays: bool) -> Path:
    """It counts `flows`, by [member, mode], and `pays` for turndown. Its moves have a digit for each unit."""
    members = [_member(plant, unit, stream, tuning.MOST_OWED_SIDE_BY_SIDE[len(units)]) for unit in units.tolist()]
    grain, fastest, days = math.gcd(*flows.ravel().tolist()) or 1, int(flows.max()), int(plant.horizon)
    # Where every day's flow is a whole number of buckets, a bucket is an exact figure. Otherwise it is a range, and a
    # day that ends between two buckets may go to either.
    exact = fastest <= grain * finest
    width = grain if exact else fastest / finest
    ticks = flows // grain << TICK_BITS if exact else np.rint(flows / width * 2**TICK_BITS).astype(np.int64)
    error = 0 if exact else width * len(units) * days / 2**TICK_BITS
    taken = Tonnage((width, -error), (width, error + width * (not exact)))

    def arcs(day: list[int]) -> list[Arc]:
        found = []
        options = [_member_arcs(plant, member, stream, *day[k :: len(units)]) for k, member in enumerate(members)]
        for parts in product(*options):
            source = target = move = tick = 0
            for k, (before, after, kind, mode, _) in reversed(list(enumerate(parts))):
                source, target = source * members[k].statuses + before, target * members[k].statuses + after
                move, tick = move * KINDS + kind, tick + (0 if mode is None else by_mode[k][mode])
            shifts, cost = {tick >> TICK_BITS, -(-tick >> TICK_BITS)}, pays * sum(part[4] for part in parts)
            found += [Arc(source, target, move, shift, cost) for shift in sorted(shifts)]
        return found

    by_mode, opening = ticks.tolist(), 0
    for member in reversed(members):
        setup, owed = plant.setup[member.unit], min(plant.owed[member.unit], member.most_owed)
        opening = opening * member.statuses + (ON + owed if setup == stream else member.never if setup == NONE else OFF)
    numbers: dict[tuple[int, ...], int] = {}
    calendars = np.vstack([plant.calendar[units, :days], plant.turndown[units, :days]]).T.tolist()
    kind_of = np.array([numbers.setdefault(tuple(day), len(numbers)) for day in calendars])
    statuses, kinds = math.prod(member.statuses for member in members), [arcs(list(day)) for day in numbers]
    moves, a_day = KINDS ** len(units), max(1.0, fastest / width)
    return Path(statuses, opening, moves, kinds, kind_of, None, members, ticks, taken, _NO_TONNAGE, a_day, exact)


def _times(line: tuple[float, float], factor: float) -> tuple[float, float]:
    return line[0] * factor, line[1] * factor


def _member(plant: Plant, unit: int, stream: int, limit: int) -> Member:
    most_owed = int(min(limit, max(plant.min_run[unit, stream] - 1, plant.owed[unit] * (plant.setup[unit] == stream))))
    fresh = bool(plant.setup[unit] == NONE and plant.loses_hours[unit])  # its first start loses no hours
    return Member(unit, most_owed, ON + most_owed + 1 if fresh else OFF, ON + most_owed + 1 + fresh)


def _member_arcs(
    plant: Plant, member: Member, stream: int, fixed: int, turndown: int
) -> list[tuple[int, int, int, int | None, float]]:
    """One unit's days, as (status before, status after, kind, mode if it runs the stream, cost)."""
    unit, found = member.unit, list[tuple[int, int, int, int | None, float]]()
    rates = {FULL_RATE: [(0, 0.0)], SLOWED: [(SLOW, 0.0)], MAY_SLOW: [(0, 0.0), (SLOW, plant.turndown_cost[unit])]}
    others = (plant.draws[unit, : plant.streams] != OFF_ROUTE).sum() > 1 if fixed == FREE else stream != fixed >= 0
    for status in range(member.statuses):
        set_up = ON <= status <= ON + member.most_owed
        owed = status - ON if set_up else 0
        ends = {ON if set_up else status} if _may_stop(plant, unit, fixed, owed) else set()
        ends |= {OFF} if others and not owed else set()
        found += [(status, end, HOLD if end == ON else ELSEWHERE, None, 0.0) for end in sorted(ends)]
        for mode, cost in rates[turndown] if fixed in (FREE, stream) else ():
            if set_up:
                found.append((status, ON + max(0, owed - 1), CONTINUE, mode, cost))
            else:
                reduced = REDUCED * bool(status == OFF and plant.loses_hours[unit])
                after = ON + min(member.most_owed, plant.min_run[unit, stream] - 1)
                found.append((status, after, START, mode + reduced, cost))
    return found


def _may_stop(plant: Plant, unit: int, fixed: int, owed: int) -> bool:
    return fixed == SHUT_DOWN or (not owed and (fixed == NONE or (fixed == FREE and bool(plant.may_idle[unit]))))
