"""The depth-first branch and bound over whole days. A call does a set amount of work and can be resumed."""

from typing import NamedTuple

import numpy as np

from scheduler.solvers.chain.bounds.relaxation import Split, UnitState
from scheduler.solvers.chain.bounds.unit_bound import Bounder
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
from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED, Grid, Row, section
from scheduler.solvers.compiled.memo import remember


class Stack(NamedTuple):
    """The path from the root to the node in hand."""

    search: Search
    nodes: Row[Node]  # a day's node is at day + 1; node 0 stands before the root, and picks the opening states
    states: Row[Grid[UnitState]]  # by [day][unit, slot]: at the day's start, after that choice the day before


def restart(bounder: Bounder, stack: Stack, splits: list[Split], cutoff: float) -> None:
    """Go back to the root. The first split must put the whole shortfall penalty on the last unit."""
    search, root = stack.search, stack.nodes[1]
    search.depth, search.entering, search.cutoff = 0, True, cutoff
    search.splits, search.relaxation_of[: len(splits), : bounder.plant.units] = len(splits), splits
    root.cost = root.bound = bounder.plant.opening_cost
    root.to_go[:] = 0
    for unit, number in enumerate(splits[0]):
        stack.states[0][unit, 0] = bounder.relaxations[number].root


@section
def branch(bounder: Bounder, stack: Stack) -> tuple[int, float]:
    """Go on until a schedule is FOUND, with its cost, the tree is FINISHED, with its bound, or it is time to pause."""
    plant, work = bounder.plant, bounder.work
    search, nodes, states = stack
    while work.steps < work.pause_at:
        day = search.depth
        position, node, closing, expanded = Position(nodes[day], states[day]), nodes[day + 1], states[day + 1], True
        if search.entering:
            search.entering = False
            if day < plant.horizon:
                expanded = expand(bounder, search, position, node, closing)
            else:
                node.least, node.bound, node.unit = node.cost, node.cost, -1
                work.steps += 1
                if node.cost < search.cutoff:
                    for t in range(plant.horizon):
                        for j in range(plant.units):
                            search.schedule[j, t] = picked(nodes[t + 1], j) - 1
                    return FOUND, node.cost

        bound = next_child(plant, work, search, node) if node.bound < search.cutoff else np.inf
        if bound == INTERRUPTED:
            break
        if bound < np.inf:
            descend(bounder, search, position, Position(node, closing), nodes[day + 2])
            nodes[day + 2].bound, search.depth, search.entering = bound, day + 1, True
            continue
        # If children remain, the cutoff has fallen to the node's bound, which is then all that is known of them.
        least = max(node.least, node.bound) if node.unit < 0 else node.bound
        if expanded and day < plant.horizon:
            query_position(plant, position, bounder.memo.query)
            remember(bounder.memo, work, least * plant.round_down - node.cost, False)
        if day == 0:
            return FINISHED, least
        nodes[day].least, search.depth = min(nodes[day].least, least), day - 1
    return PAUSED, 0.0
