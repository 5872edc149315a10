"""Expanding a node: list each unit's valid choices for the day, bound them, and put them in order."""

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.chain.bounds.relaxation import UnitState, next_state
from scheduler.solvers.chain.bounds.unit_bound import TIE, Bounder, unit_bound
from scheduler.solvers.chain.dfbb.node import Node, Position, Search, query_position, state_of
from scheduler.solvers.compiled import NONE, Grid, Plant, Work, allowed, helper, routine, section
from scheduler.solvers.compiled.memo import recall


@routine
def expand(bounder: Bounder, search: Search, position: Position, node: Node, closing: Grid[UnitState]) -> bool:
    """Make a node ready for `next_child`, and write each choice's `closing` state. False if the memo cuts it off."""
    plant, work = bounder.plant, bounder.work
    query_position(plant, position, bounder.memo.query)
    node.bound = max(node.bound, node.cost + recall(bounder.memo, work)[0])
    node.least, node.unit = node.bound, -1
    work.steps += 2
    if node.bound >= search.cutoff:
        return False
    work.nodes += 1
    _list_choices(bounder, search, position, node, closing)
    if _bound_choices(bounder, search, position, node):
        for j in range(plant.units):
            _order_choices(search, node, j, state_of(position, j))
        node.least, node.unit, node.pick[0] = np.inf, 0, -1
    return True


@helper
def _list_choices(bounder: Bounder, search: Search, position: Position, node: Node, closing: Grid[UnitState]) -> None:
    """List each unit's choices, and keep those that are part of some valid day for the whole chain."""
    plant, work, n = bounder.plant, bounder.work, bounder.plant.units
    short = state_of(position, n - 1).short
    for j in range(n):
        state, relaxation, count = state_of(position, j), bounder.relaxations[search.relaxation_of[0, j]], 0
        for slot in range(plant.streams + 1):
            if not allowed(plant, j, state.day, state.setup, state.owed, slot - 1):
                continue
            work.steps += 1
            cost = next_state(plant, bounder.windows, relaxation, state, short, slot - 1, closing[j, slot])
            fed = j == 0
            if cost < np.inf and j > 0:
                for k in range(node.count[j - 1]):
                    other = node.order[j - 1, k]
                    if _tanks_hold(plant, work, j, closing[j - 1, other], closing[j, slot]):
                        node.fits[j - 1, other] |= 1 << slot
                        fed = True
            if cost < np.inf and fed:
                node.order[j, count], node.real_cost[j, slot], node.fits[j, slot] = slot, cost, 0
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
def _tanks_hold(plant: Plant, work: Work, level: int, maker: UnitState, taker: UnitState) -> bool:
    """Whether the taker's stock and the maker's ullage between them last, today and on the days that they owe."""
    for taking in (True, False):
        user, other = (taker, maker) if taking else (maker, taker)
        i = user.choice
        if i == NONE:
            continue
        stock = plant.stock[i, level] + maker.made[i] - taker.drawn[i]
        feed, output = plant.feed[level, i, 0], plant.output[level - 1, i, 0]
        spare, used, restored = (stock, feed, output) if taking else (plant.room[i, level] - stock, output, feed)
        spare += plant.gram
        if spare < 0:
            return False
        # Look-ahead: the owed days must be run. At best the other unit makes up for them at its full rate, as soon as
        # it has run the days that it owes to another stream.
        blocked = 0 if other.setup == i else min(user.owed, other.owed)
        lasts = spare >= blocked * used and spare + (user.owed - blocked) * restored >= user.owed * used
        if work.enabled.look_ahead and not lasts:
            work.used.look_ahead += 1
            return False
    return True


@section
def _bound_choices(bounder: Bounder, search: Search, position: Position, node: Node) -> bool:
    """Bound every choice under every split. False if that cuts the node off."""
    plant, n, trial = bounder.plant, bounder.plant.units, bounder.states[0, 0]
    short = state_of(position, n - 1).short
    for split in range(search.splits):
        total = node.cost
        for j in range(n):
            total += node.to_go[j, split]
        for j in range(n):
            number, state, to_go = search.relaxation_of[split, j], state_of(position, j), node.to_go[j, split]
            relaxation, least, first_use = bounder.relaxations[number], np.inf, 0
            while search.relaxation_of[first_use, j] != number:
                first_use += 1
            for k in range(node.count[j]):
                slot = node.order[j, k]
                if first_use < split:
                    cost, bound = node.day_cost[j, slot, first_use], node.choice_bound[j, slot, first_use]
                else:
                    cost = bound = next_state(plant, bounder.windows, relaxation, state, short, slot - 1, trial)
                    if relaxation.share > 0 and plant.lifts[state.day + 1]:
                        for i in range(plant.streams):
                            cost -= (trial.short[i] - short[i]) * plant.short_price[i] * relaxation.share
                    bound += unit_bound(bounder, relaxation, search.cutoff - (total - to_go) - bound)[0]
                node.day_cost[j, slot, split], node.choice_bound[j, slot, split] = cost, max(bound, to_go)
                least = min(least, max(bound, to_go))
            total += least - to_go
            node.to_go[j, split] = least
            if total >= search.cutoff:  # a split's relaxations cost no more together than any schedule from here
                node.least = node.bound = max(node.bound, total)
                return False
        node.total[0, split] = total
        node.bound = max(node.bound, total)
    return True


@helper
def _order_choices(search: Search, node: Node, j: int, state: UnitState) -> None:
    """Sort a unit's choices by bound. Among equals the guide's comes first, and then staying on the same stream."""
    for k in range(node.count[j]):
        slot, rank = node.order[j, k], 0.0
        for split in range(search.splits):
            rank = max(rank, node.total[0, split] + node.choice_bound[j, slot, split] - node.to_go[j, split])
        guided, staying = slot - 1 == search.guide[j, state.day], slot - 1 == state.setup
        rank -= 100 * TIE * (tuning.GUIDE_PREFERENCE * guided + tuning.SETUP_PREFERENCE * staying)
        at = k
        while at > 0 and node.rank[at - 1] > rank:
            node.rank[at], node.order[j, at] = node.rank[at - 1], node.order[j, at - 1]
            at -= 1
        node.rank[at], node.order[j, at] = rank, slot
