"""A node of the search: the plant at the start of a day, its valid choices for that day, and their bounds."""

import numpy as np

from scheduler.model.limits import MAX_UNITS
from scheduler.solvers.dfbb.alone import CHOICES, TIE, alone
from scheduler.solvers.dfbb.memo import Table, recall, scramble
from scheduler.solvers.dfbb.plant import NONE, Record
from scheduler.solvers.dfbb.track import DRAWN, MADE, SHORT, SPILLED, allowed, step
from scheduler.solvers.jit import helper, routine, section

MAX_SPLITS = 3
INTERRUPTED = -1.0
_N = MAX_UNITS

NODE = np.dtype(
    [
        ("cost", "f8"),  # so far
        ("floor", "f8"),  # known bound on the total
        ("least", "f8"),  # least bound on the total among the children dealt with
        ("unit", "i8"),  # whose choice is being changed
        ("pick", "i8", (_N,)),  # place in `order`
        ("count", "i8", (_N,)),
        ("order", "i8", (_N, CHOICES)),  # slots: a choice's slot is the choice + 1
        ("fits", "i8", (_N, CHOICES)),  # bit mask of the next unit's slots that the tanks between allow
        ("price", "f8", (_N, CHOICES)),  # the real cost of the day
        ("rank", "f8", (CHOICES,)),
        ("rest", "f8", (_N, MAX_SPLITS)),  # bound on each view's remaining cost
        ("total", "f8", (_N + 1, MAX_SPLITS)),  # each split's bound, given the choices of the units before
        ("day_cost", "f8", (_N, CHOICES, MAX_SPLITS)),  # a view's cost for the day, without shortfall
        ("bound", "f8", (_N, CHOICES, MAX_SPLITS)),  # a view's cost for the day and the rest
    ],
    align=True,
)


@helper
def picked(node: Record, unit: int) -> int:
    return node.order[unit, node.pick[unit]]


@routine
def describe_node(plant: Record, above: Record, now: Record, query: Record) -> None:
    m, n = plant.streams, plant.units
    first, last = now[0, picked(above, 0)], now[n - 1, picked(above, n - 1)]
    key = key2 = owed = 0
    tag = first.day
    for j in range(n):
        track = now[j, picked(above, j)]
        key, key2 = key + track.key[0], key2 + track.key[1]
        tag = tag * 64 + (track.setup - NONE) * 4 + (track.owed >> 7)
        owed = owed << 8 | track.owed & 127
    tag = scramble(~tag)
    query.key, query.key2, query.owed, query.width = key ^ tag, key2 + tag, owed, 2 * m
    for i in range(m):
        query.losses[i], query.prices[i] = first.totals[i, SPILLED], plant.spill_price[i]
        query.losses[m + i], query.prices[m + i] = last.totals[i, SHORT], plant.short_price[i]


@routine
def expand(
    plant: Record, reach: Record, work: Record, heads: Table, entries: Table, views: Record,
    frames: Record, tracks: Record, above: Record, node: Record, now: Record, then: Record,
) -> bool:  # fmt: skip
    """Make a node ready for `next_child`. False if the memo alone cuts it off.

    `now` and `then` hold the units' tracks at the day's start and close, by [unit, slot]; `above` picks from `now`.
    """
    describe_node(plant, above, now, work.query)
    node.floor = max(node.floor, node.cost + recall(work, heads, entries, work.query))
    node.least, node.unit = node.floor, -1
    work.steps += 2
    if node.floor >= work.limit:
        return False
    work.nodes += 1
    _list_choices(plant, reach, work, views, above, node, now, then)
    _bound_choices(plant, reach, work, heads, entries, views, frames, tracks, above, node, now)
    return True


@helper
def _list_choices(
    plant: Record, reach: Record, work: Record, views: Record, above: Record, node: Record, now: Record, then: Record
) -> None:
    """List each unit's choices, and keep those that are part of some valid day for the whole chain."""
    n = plant.units
    paid = now[n - 1, picked(above, n - 1)]
    for j in range(n):
        track, view, count = now[j, picked(above, j)], views[work.view_of[0, j]], 0
        for slot in range(plant.streams + 1):
            if not allowed(plant, j, track, slot - 1):
                continue
            work.steps += 1
            price = step(plant, reach, view, track, paid, slot - 1, then[j, slot])
            fed = j == 0
            if price < np.inf and j > 0:
                for k in range(node.count[j - 1]):
                    other = node.order[j - 1, k]
                    if _tanks_hold(plant, work, j, then[j - 1, other], then[j, slot]):
                        node.fits[j - 1, other] |= 1 << slot
                        fed = True
            if price < np.inf and fed:
                node.order[j, count], node.price[j, slot], node.fits[j, slot] = slot, price, 0
                count += 1
        node.count[j] = count
    for j in range(n - 2, -1, -1):
        alive = count = 0
        for k in range(node.count[j + 1]):
            alive |= 1 << node.order[j + 1, k]
        for k in range(node.count[j]):
            if node.fits[j, node.order[j, k]] & alive:
                node.order[j, count] = node.order[j, k]
                count += 1
        node.count[j] = count


@helper
def _tanks_hold(plant: Record, work: Record, level: int, maker: Record, taker: Record) -> bool:
    """Whether the tanks between two units close within limits, today and on the days that the units owe.

    A unit that owes days on another stream can neither fill nor empty this one's tank until those are over.
    """
    i = taker.choice
    if i != NONE:
        spare = plant.stock[i, level] + maker.totals[i, MADE] - taker.totals[i, DRAWN] + plant.gram
        owed = taker.owed * work.looking_ahead
        blocked = 0 if maker.setup == i else min(owed, maker.owed)
        feed, output = plant.feed[level, i, 0], plant.output[level - 1, i, 0]
        if spare < blocked * feed or spare + (owed - blocked) * output < owed * feed:
            return False
    i = maker.choice
    if i != NONE:
        spare = (
            plant.room[i, level] - plant.stock[i, level] - maker.totals[i, MADE] + taker.totals[i, DRAWN] + plant.gram
        )
        owed = maker.owed * work.looking_ahead
        blocked = 0 if taker.setup == i else min(owed, taker.owed)
        feed, output = plant.feed[level, i, 0], plant.output[level - 1, i, 0]
        if spare < blocked * output or spare + (owed - blocked) * feed < owed * output:
            return False
    return True


@section
def _bound_choices(
    plant: Record, reach: Record, work: Record, heads: Table, entries: Table, views: Record,
    frames: Record, tracks: Record, above: Record, node: Record, now: Record,
) -> None:  # fmt: skip
    """Bound every choice under every split and put the choices in order, unless the node is cut off first."""
    n, trial = plant.units, tracks[0, 0]
    paid = now[n - 1, picked(above, n - 1)]
    day = paid.day
    for split in range(work.splits):
        total = node.cost
        for j in range(n):
            total += node.rest[j, split]
        for j in range(n):
            number, track, rest = work.view_of[split, j], now[j, picked(above, j)], node.rest[j, split]
            view, least, twin = views[number], np.inf, 0
            while work.view_of[twin, j] != number:
                twin += 1
            for k in range(node.count[j]):
                slot = node.order[j, k]
                if twin < split:
                    cost, bound = node.day_cost[j, slot, twin], node.bound[j, slot, twin]
                else:
                    cost = bound = step(plant, reach, view, track, paid, slot - 1, trial)
                    if view.share > 0 and reach.lifts[day + 1]:
                        for i in range(plant.streams):
                            cost -= (trial.totals[i, SHORT] - paid.totals[i, SHORT]) * plant.short_price[i] * view.share
                    limit = work.limit - (total - rest) - bound
                    bound += alone(plant, reach, work, heads, entries, views, number, frames, tracks, limit)
                node.day_cost[j, slot, split], node.bound[j, slot, split] = cost, max(bound, rest)
                least = min(least, max(bound, rest))
            total += least - rest
            node.rest[j, split] = least
            if total >= work.limit:
                node.least = node.floor = max(node.floor, total)
                return
        node.total[0, split] = total
        node.floor = max(node.floor, total)

    for j in range(n):
        setup = now[j, picked(above, j)].setup
        for k in range(node.count[j]):
            slot, rank = node.order[j, k], 0.0
            for split in range(work.splits):
                rank = max(rank, node.total[0, split] + node.bound[j, slot, split] - node.rest[j, split])
            rank -= 100 * TIE * (2 * (slot - 1 == work.guide[j, day]) + (slot - 1 == setup))
            at = k
            while at > 0 and node.rank[at - 1] > rank:
                node.rank[at], node.order[j, at] = node.rank[at - 1], node.order[j, at - 1]
                at -= 1
            node.rank[at], node.order[j, at] = rank, slot
    node.least, node.unit, node.pick[0] = np.inf, 0, -1


@routine
def next_child(plant: Record, work: Record, node: Record) -> float:
    """Turn the picks on to the next valid day whose bound is below the limit. Returns that bound.

    It returns infinity if there is no such day, and INTERRUPTED if it must be called again after a pause: with many
    units, millions of picks can lie between two children.
    """
    j, turns = node.unit, 0
    while j >= 0:
        turns += 1
        work.steps += turns & 15 == 0
        if turns > 256 and work.steps >= work.pause_at:
            node.unit = j
            return INTERRUPTED
        node.pick[j] += 1
        if node.pick[j] == node.count[j]:
            j -= 1
            continue
        slot = picked(node, j)
        if j > 0 and not node.fits[j - 1, picked(node, j - 1)] >> slot & 1:
            continue
        bound = node.floor
        for split in range(work.splits):
            node.total[j + 1, split] = node.total[j, split] + node.bound[j, slot, split] - node.rest[j, split]
            bound = max(bound, node.total[j + 1, split])
        if bound >= work.limit:
            node.least = min(node.least, bound)
        elif j == plant.units - 1:
            node.unit = j
            return bound
        else:
            j += 1
            node.pick[j] = -1
    node.unit = -1
    return np.inf


@routine
def descend(
    plant: Record, work: Record, views: Record, above: Record, node: Record, child: Record, now: Record, then: Record,
    bound: float,
) -> None:  # fmt: skip
    """Hand the picked day's cost to the child, with what each view's bound leaves for the rest."""
    last = plant.units - 1
    before, after = now[last, picked(above, last)], then[last, picked(node, last)]
    shortfall = 0.0
    for i in range(plant.streams):
        shortfall += (after.totals[i, SHORT] - before.totals[i, SHORT]) * plant.short_price[i]
    child.cost, child.floor = node.cost, bound
    for j in range(plant.units):
        slot = picked(node, j)
        child.cost += node.price[j, slot]
        for split in range(work.splits):
            spent = node.day_cost[j, slot, split] + shortfall * views[work.view_of[split, j]].share
            child.rest[j, split] = max(0.0, node.bound[j, slot, split] - spent)
