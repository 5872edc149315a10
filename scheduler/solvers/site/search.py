"""The depth-first branch and bound over whole days. A call does a set amount of work and can be resumed."""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers.compiled import DAYS, FINISHED, FOUND, PAUSED, UNITS, Bytes, Grid, Record, Row, helper, section
from scheduler.solvers.compiled.memo import recall, remember
from scheduler.solvers.site.node import INTERRUPTED, Node, Option, Searcher, descend, expand, next_child
from scheduler.solvers.site.state import Run, State, TankState, open_site, query_state


class Search(Record):
    """What a search seeks, and where it stands."""

    cutoff: float  # only schedules that cost less are sought
    trusted: float  # no bound above this holds: the windows leave out the schedules that cost more
    depth: int  # -1 before the root
    schedule: Annotated[Bytes, UNITS, DAYS]  # the last one found


class Stack(NamedTuple):
    """The path from the root to the node in hand, by day."""

    search: Search
    nodes: Row[Node]
    options: Row[Grid[Option]]
    tanks: Row[Row[TankState]]
    runs: Row[Row[Run]]


@helper
def state_at(stack: Stack, day: int) -> State:
    return State(stack.tanks[day], stack.runs[day])


@section
def branch(searcher: Searcher, stack: Stack) -> tuple[int, float]:
    """Go on until a schedule is FOUND, with its cost, the tree is FINISHED, with its bound, or it is time to pause."""
    site, _, work, memo = searcher
    search, nodes, options, _, _ = stack
    if search.depth < 0:
        search.depth, nodes[0].day, nodes[0].cost = 0, 0, open_site(site, searcher.prices, state_at(stack, 0))
        expand(searcher, state_at(stack, 0), nodes[0], options[0], search.cutoff)
    while work.steps < work.pause_at:
        day = search.depth
        node, state, child = nodes[day], state_at(stack, day), state_at(stack, day + 1)
        bound = next_child(searcher, node, options[day], search.cutoff)
        if bound == INTERRUPTED:
            break
        if bound == np.inf:
            least = min(node.least, search.trusted)
            if day == 0:
                return FINISHED, least
            query_state(site, day, state, memo.query)
            remember(memo, work, least * site.plant.round_down - node.cost, False)
            nodes[day - 1].least, search.depth = min(nodes[day - 1].least, least), day - 1
            continue
        cost, bound = descend(searcher, state, node, options[day], child)
        if day + 1 == site.plant.horizon:
            node.least = min(node.least, cost)
            if cost < search.cutoff:
                for t in range(day + 1):
                    for j in range(site.plant.units):
                        search.schedule[j, t] = options[t][j, nodes[t].pick[j]].choice
                return FOUND, cost
            continue
        if bound < search.cutoff:
            query_state(site, day + 1, child, memo.query)
            bound, work.steps = max(bound, cost + recall(memo, work)[0]), work.steps + 2
        if bound >= search.cutoff:  # no schedule below a node costs less than its bound
            node.least = min(node.least, bound)
            continue
        search.depth, nodes[day + 1].day, nodes[day + 1].cost = day + 1, day + 1, cost
        expand(searcher, child, nodes[day + 1], options[day + 1], search.cutoff)
    return PAUSED, 0.0
