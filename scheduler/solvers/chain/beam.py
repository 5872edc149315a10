"""Day by day, keep the states with the lowest bounds. Nodes are expanded as in the branch and bound, on its stack."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.chain.bounds.relaxation import UnitState
from scheduler.solvers.chain.bounds.unit_bound import TIE, Bounder
from scheduler.solvers.chain.dfbb.expansion import expand
from scheduler.solvers.chain.dfbb.node import (
    INTERRUPTED,
    Node,
    Position,
    Search,
    descend,
    next_child,
    picked,
    query_position,
)
from scheduler.solvers.chain.dfbb.search import Stack
from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED, UNITS, Floats, Grid, Ints, Record, heap, helper, section
from scheduler.solvers.compiled.memo import recall, remember
from scheduler.solvers.compiled.packing import SLOT_BITS, pack, scramble, unpack
from scheduler.solvers.compiled.plant import UNREACHABLE, Plant

_SAME_COST = 1e-3  # wider than the rounding of a cost that is taken from `BeamHeader.above_all`


class BeamHeader(Record):
    day: int
    count: int  # of today's members
    expanded: int
    filled: int  # tomorrow's members so far
    cutoff: float
    spread: float  # how far above the best member's bound children are sought
    stretch: float  # factor on that, for a day that has to be tried again
    margin: float  # how far above the worst member's bound a child may still rank below it
    above_all: float  # any figure above every cost: the memo holds it less the lowest cost seen at a state


class Member(Record):
    cost: float
    bound: float
    to_go: Annotated[Floats, UNITS, tuning.MAX_SPLITS]


class Beam(NamedTuple):
    """Today's members and tomorrow's, by [day % 2, number]."""

    header: BeamHeader
    members: Grid[Member]
    states: Grid[Grid[UnitState]]  # a member's, by [unit, 0]
    ranks: Floats
    order: Ints  # today's numbers from the best to the worst, and tomorrow's as a heap
    trail: Ints  # by [day, number]: each member's parent and choices, packed


def new_beam(plant: Plant, stack: Stack, width: int) -> Beam:
    """A beam that holds the root of a restarted stack. It is narrower than asked if memory is short."""
    try:
        members, states = Member.zeros(2, width), UnitState.zeros(2, width, plant.units, 1)
        order, trail = np.zeros((2, width), np.int64), np.empty((plant.horizon, width), np.int64)
        beam = Beam(BeamHeader.new(), members, states, np.zeros((2, width)), order, trail)
    except MemoryError:
        if width == 1:
            raise
        return new_beam(plant, stack, width // 2)
    header, step, cutoff = beam.header, plant.cost_step, stack.search.cutoff
    header.count, header.stretch, header.cutoff, header.above_all = 1, 1, cutoff, min(cutoff, 1e12)
    header.spread, header.margin = step * (1 + math.log2(width) * tuning.SPREAD_A_DOUBLING), step * tuning.RANK_MARGIN
    members[0, 0].cost = members[0, 0].bound = plant.opening_cost
    for unit in range(plant.units):
        states[0, 0, unit, 0] = stack.states[0][unit, 0]
    return beam


@section
def continue_beam(bounder: Bounder, stack: Stack, beam: Beam) -> tuple[int, float]:
    """Go on until a schedule is FOUND, with its cost, the beam has died out (FINISHED), or it is time to pause."""
    header, members, _, ranks, order, _ = beam
    while header.day < bounder.plant.horizon and header.count > 0:
        if bounder.work.steps >= bounder.work.pause_at:
            return PAUSED, 0.0
        today, tomorrow = header.day % 2, 1 - header.day % 2
        # Bounds are costly to work out far above the best, where they hardly matter: look there only if need be.
        cutoff = min(header.cutoff, members[today, order[today, 0]].bound + header.spread * header.stretch)
        if header.expanded < header.count:
            if header.filled == order.shape[1]:
                cutoff = min(cutoff, members[tomorrow, order[tomorrow, 0]].bound + header.margin)
            stack.search.cutoff = cutoff
            _expand_member(bounder, stack, beam, order[today, header.expanded])
            header.expanded += 1
        elif header.filled == 0 and cutoff < min(header.cutoff, UNREACHABLE):
            header.expanded, header.stretch = 0, tuning.SPREAD_GROWTH * header.stretch
        else:
            heap.sort(order[tomorrow], ranks[tomorrow], header.filled)
            header.day, header.count = header.day + 1, header.filled
            header.expanded, header.filled, header.stretch = 0, 0, 1
    if header.count == 0:
        return FINISHED, 0.0
    best = order[header.day % 2, 0]
    _trace_back(bounder.plant, beam.trail, best, stack.search)
    return FOUND, members[header.day % 2, best].cost


@section
def _expand_member(bounder: Bounder, stack: Stack, beam: Beam, parent: int) -> None:
    """Offer the children of one of today's members to tomorrow's beam."""
    plant, work, search, header, width = bounder.plant, bounder.work, stack.search, beam.header, beam.order.shape[1]
    today, tomorrow = header.day % 2, 1 - header.day % 2
    member, node, child = beam.members[today, parent], stack.nodes[1], stack.nodes[2]
    before, after = Position(stack.nodes[0], beam.states[today, parent]), Position(node, stack.states[1])
    node.cost, node.bound = member.cost, member.bound
    _copy_to_go(plant, search, member.to_go, node.to_go)
    if _cheapest_visit(bounder, header, before) < node.cost - _SAME_COST:
        return
    work.used.beam += expand(bounder, search, before, node, after.states)
    for _ in range(tuning.CHILDREN_A_WIDTH * width + tuning.MORE_CHILDREN):
        child.bound = next_child(plant, work, search, node)
        if child.bound == np.inf or child.bound == INTERRUPTED:
            return
        work.steps += 2
        descend(bounder, search, before, after, child)
        rank = 0.0
        for split in range(search.splits):
            rank += node.total[plant.units, split] * tuning.MEAN_BOUND_WEIGHT / search.splits
        rank += child.bound * (1 - tuning.MEAN_BOUND_WEIGHT)
        if header.filled == width and rank >= beam.ranks[tomorrow, beam.order[tomorrow, 0]] - TIE:
            continue
        if _cheapest_visit(bounder, header, after) > child.cost + _SAME_COST:
            remember(bounder.memo, work, header.above_all - child.cost, False)
            _admit(plant, search, beam, parent, after, child, rank)


@helper
def _admit(plant: Plant, search: Search, beam: Beam, parent: int, position: Position, child: Node, rank: float) -> None:
    """Make a child one of tomorrow's members, in place of the worst if the beam is full."""
    header, tomorrow, trail = beam.header, 1 - beam.header.day % 2, parent
    order, ranks = beam.order[tomorrow], beam.ranks[tomorrow]
    number = header.filled if header.filled < len(order) else order[0]
    member = beam.members[tomorrow, number]
    member.cost, member.bound, ranks[number] = child.cost, child.bound, rank
    _copy_to_go(plant, search, child.to_go, member.to_go)
    for j in range(plant.units):
        slot = picked(position.picker, j)
        beam.states[tomorrow, number][j, 0], trail = position.states[j, slot], pack(trail, slot, SLOT_BITS)
    beam.trail[header.day, number] = trail
    if header.filled < len(order):
        heap.push(order, ranks, header.filled, number)
        header.filled += 1
    else:
        heap.replace_top(order, ranks, len(order), number)


@helper
def _copy_to_go(plant: Plant, search: Search, source: Floats, target: Floats) -> None:
    for j in range(plant.units):
        for split in range(search.splits):
            target[j, split] = source[j, split]


@helper
def _cheapest_visit(bounder: Bounder, header: BeamHeader, position: Position) -> float:
    """The lowest cost at which this search has met the position, or one that dominates it. It is left as the query."""
    memo = bounder.memo
    query_position(bounder.plant, position, memo.query)
    memo.query.key ^= scramble(memo.header.marker)
    left = recall(memo, bounder.work)[0]
    return header.above_all - left if left > 0 else np.inf


@helper
def _trace_back(plant: Plant, trail: Ints, number: int, search: Search) -> None:
    """Write the schedule that leads to a member of the last day's beam."""
    for day in range(plant.horizon - 1, -1, -1):
        number = trail[day, number]
        for j in range(plant.units - 1, -1, -1):
            number, slot = unpack(number, SLOT_BITS)
            search.schedule[j, day] = slot - 1
