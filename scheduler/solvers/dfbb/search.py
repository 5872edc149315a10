"""The depth-first branch and bound over whole days. A call does a set amount of work and can be resumed."""

import numpy as np

from scheduler.solvers.dfbb.memo import Table, remember
from scheduler.solvers.dfbb.node import INTERRUPTED, descend, describe_node, expand, next_child, picked
from scheduler.solvers.dfbb.plant import Record
from scheduler.solvers.jit import section

PAUSED, FOUND, FINISHED = range(3)


@section
def branch(
    plant: Record, reach: Record, work: Record, heads: Table, entries: Table, views: Record,
    frames: Record, tracks: Record, nodes: Record, kids: Record,
) -> int:  # fmt: skip
    """Search on until a schedule below `work.limit` is FOUND, the tree is FINISHED, or it is time to pause.

    `kids[day, unit, slot]` is a unit's track at the start of a day, if its choice the day before had that slot.
    """
    n, query = plant.units, work.query
    while work.steps < work.pause_at:
        day = work.depth
        node = nodes[day + 1]  # node 0 stands before the root, and picks its opening tracks
        above = nodes[day]
        searched = True
        if work.entering:
            work.entering = 0
            if day == plant.horizon:
                node.least = node.floor = node.cost
                node.unit = -1
                work.steps += 1
                if node.cost < work.limit:
                    for t in range(plant.horizon):
                        for j in range(n):
                            work.schedule[j, t] = picked(nodes[t + 1], j) - 1
                    work.value = node.cost
                    return FOUND
            else:
                now, then = kids[day], kids[day + 1]
                searched = expand(plant, reach, work, heads, entries, views, frames, tracks, above, node, now, then)

        bound = next_child(plant, work, node) if node.floor < work.limit else np.inf
        if bound == INTERRUPTED:
            break
        if bound < np.inf:
            descend(plant, work, views, above, node, nodes[day + 2], kids[day], kids[day + 1], bound)
            work.depth, work.entering = day + 1, 1
            continue
        # If children remain, the limit has fallen to the floor, which is then all that is known of them.
        least = max(node.least, node.floor) if node.unit < 0 else node.floor
        if searched and day < plant.horizon:
            describe_node(plant, above, kids[day], query)
            remember(work, heads, entries, query, least * plant.round_down - node.cost, False)
        if day == 0:
            work.value = least
            return FINISHED
        above.least = min(above.least, least)
        work.depth = day - 1
    return PAUSED
