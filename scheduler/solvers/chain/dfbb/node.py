"""A node of the search: the plant at the start of a day, and the picks, one for each unit, that make its children."""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.chain.bounds.relaxation import UnitState
from scheduler.solvers.chain.bounds.unit_bound import Bounder
from scheduler.solvers.compiled import Plant, Work, helper, routine
from scheduler.solvers.compiled.memo import Query
from scheduler.solvers.compiled.packing import SLOT_BITS, pack, pack_owed, scramble
from scheduler.solvers.compiled.records import DAYS, SLOTS, UNITS, Bytes, Floats, Grid, Ints, Record

INTERRUPTED = -1.0


class Search(Record):
    """What a search seeks, and where it stands."""

    cutoff: float  # only schedules that cost less are sought
    splits: int
    relaxation_of: Annotated[Ints, tuning.MAX_SPLITS, UNITS]  # split 0 gives the real cost
    guide: Annotated[Bytes, UNITS, DAYS]  # the starting schedule's choices, which are tried first among equals
    depth: int
    entering: bool  # the node at that depth has yet to be expanded
    schedule: Annotated[Bytes, UNITS, DAYS]  # the last one found


class Node(Record):
    cost: float  # so far
    bound: float  # on the total
    least: float  # the least bound on the total among the children dealt with
    unit: int  # whose pick is being changed; -1 once no child is left
    pick: Annotated[Ints, UNITS]  # a place in `order`
    count: Annotated[Ints, UNITS]
    order: Annotated[Ints, UNITS, SLOTS]  # the slots of the valid choices
    fits: Annotated[Ints, UNITS, SLOTS]  # bit mask of the next unit's slots that the tanks between allow
    real_cost: Annotated[Floats, UNITS, SLOTS]  # of the day
    rank: Annotated[Floats, SLOTS]  # room to sort in
    to_go: Annotated[Floats, UNITS, tuning.MAX_SPLITS]  # a bound on each relaxation's remaining cost
    total: Annotated[Floats, UNITS + 1, tuning.MAX_SPLITS]  # each split's bound, given the picks of the units before
    day_cost: Annotated[Floats, UNITS, SLOTS, tuning.MAX_SPLITS]  # a relaxation's cost for the day, without shortfall
    choice_bound: Annotated[Floats, UNITS, SLOTS, tuning.MAX_SPLITS]  # its cost for the day and all that follows


class Position(NamedTuple):
    """The plant at the start of a day: for each unit, the state that a node picks."""

    picker: Node
    states: Grid[UnitState]  # by [unit, slot]


@helper
def picked(node: Node, unit: int) -> int:
    return node.order[unit, node.pick[unit]]


@helper
def state_of(position: Position, unit: int) -> UnitState:
    return position.states[unit, picked(position.picker, unit)]


@routine
def query_position(plant: Plant, position: Position, query: Query) -> None:
    """Write the memo's query for the whole plant."""
    m, first, last = plant.streams, state_of(position, 0), state_of(position, plant.units - 1)
    key, key2, owed, tag = 0, 0, 0, first.day
    for j in range(plant.units):
        state = state_of(position, j)
        key, key2 = key + state.key, key2 + state.key2
        tag, owed = pack_owed(pack(tag, state.setup + 1, SLOT_BITS), owed, state.owed)
    tag = scramble(~tag)  # negative, unlike any relaxation's
    query.key, query.key2, query.owed, query.count = key ^ tag, key2 + tag, owed, 2 * m
    for i in range(m):
        query.losses[i], query.prices[i] = first.spilled[i], plant.spill_price[i]
        query.losses[m + i], query.prices[m + i] = last.short[i], plant.short_price[i]


@routine
def next_child(plant: Plant, work: Work, search: Search, node: Node) -> float:
    """Turn the picks on to the next valid day whose bound is below the cutoff. Returns that bound.

    It returns infinity if there is no such day, and INTERRUPTED if it must be called again after a pause: with many
    units, millions of picks can lie between two children.
    """
    j, turns = node.unit, 0
    while j >= 0:
        turns += 1
        work.steps += turns % tuning.PICKS_A_STEP == 0
        if turns > tuning.PICKS_BEFORE_PAUSE and work.steps >= work.pause_at:
            node.unit = j
            return INTERRUPTED
        node.pick[j] += 1
        if node.pick[j] == node.count[j]:
            j -= 1
            continue
        slot = picked(node, j)
        if j > 0 and not node.fits[j - 1, picked(node, j - 1)] >> slot & 1:
            continue
        bound = node.bound
        for split in range(search.splits):
            node.total[j + 1, split] = node.total[j, split] + node.choice_bound[j, slot, split] - node.to_go[j, split]
            bound = max(bound, node.total[j + 1, split])
        if bound >= search.cutoff:  # it counts each later unit at its cheapest choice, so no pick of theirs can help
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
def descend(bounder: Bounder, search: Search, before: Position, after: Position, child: Node) -> None:
    """Hand the picked day's cost to the child, with what each relaxation's bound leaves for the days that follow."""
    plant, node, shortfall = bounder.plant, after.picker, 0.0
    opening, closing = state_of(before, plant.units - 1), state_of(after, plant.units - 1)
    for i in range(plant.streams):
        shortfall += (closing.short[i] - opening.short[i]) * plant.short_price[i]
    child.cost = node.cost
    for j in range(plant.units):
        slot = picked(node, j)
        child.cost += node.real_cost[j, slot]
        for split in range(search.splits):
            share = bounder.relaxations[search.relaxation_of[split, j]].share
            spent = node.day_cost[j, slot, split] + shortfall * share
            child.to_go[j, split] = max(0.0, node.choice_bound[j, slot, split] - spent)
