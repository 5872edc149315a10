"""Beam search: day by day, keep the states with the lowest bounds. It finds good schedules, and proves nothing."""

import numpy as np

from scheduler.model.limits import MAX_UNITS
from scheduler.solvers.dfbb.alone import TIE
from scheduler.solvers.dfbb.memo import Table, recall, remember, scramble
from scheduler.solvers.dfbb.node import INTERRUPTED, MAX_SPLITS, descend, describe_node, expand, next_child, picked
from scheduler.solvers.dfbb.plant import UNREACHABLE, Record
from scheduler.solvers.dfbb.search import FINISHED, FOUND, PAUSED
from scheduler.solvers.jit import helper, section

_BLEND = 0.9  # a state's rank is this share of the splits' mean bound, and the rest of their highest

BEAM = np.dtype(
    [
        ("day", "i8"),
        ("next", "i8"),  # the member of today's beam to expand
        ("count", "i8"),
        ("filled", "i8"),  # members of tomorrow's
        ("limit", "f8"),
        ("depth", "f8"),  # how far above the best member's bound children are sought
        ("stretch", "f8"),  # factor on that, for a day that has to be tried again
        ("margin", "f8"),  # how far above the worst member's bound a child may still rank below it
        ("budget", "f8"),  # any figure above every cost: the memo holds it less the lowest cost seen at a state
    ],
    align=True,
)
MEMBER = np.dtype(
    [
        ("cost", "f8"),
        ("floor", "f8"),
        ("rank", "f8"),
        ("rest", "f8", (MAX_UNITS, MAX_SPLITS)),
        ("heap", "i8"),  # this column holds members' numbers: a heap with the worst on top, sorted once it is complete
    ],
    align=True,
)


@section
def beam(
    plant: Record, reach: Record, work: Record, heads: Table, entries: Table, views: Record, frames: Record,
    tracks: Record, nodes: Record, kids: Record, pool: Record, members: Record, trail: Table,
) -> int:  # fmt: skip
    """Go on until a schedule is FOUND, the beam has died out (FINISHED), or it is time to pause.

    `pool` and `members` hold today's beam and tomorrow's. `trail` holds each member's parent and choices.
    """
    state, n, width = work.beam, plant.units, members.shape[1]
    above, node, child, then = nodes[0], nodes[1], nodes[2], kids[1]
    while state.day < plant.horizon and state.count > 0:
        if work.steps >= work.pause_at:
            return PAUSED
        side = state.day & 1
        today, tomorrow = members[side], members[1 - side]
        # Bounds are costly to work out far above the best, where they hardly matter: look there only if need be.
        limit = min(state.limit, today[today[0].heap].floor + state.depth * state.stretch)
        if state.next == state.count and state.filled == 0 and limit < min(state.limit, UNREACHABLE):
            state.next, state.stretch = 0, 4 * state.stretch
            continue
        if state.next == state.count:
            state.stretch = 1
            for last in range(state.filled - 1, 0, -1):
                worst = tomorrow[0].heap
                _sift(tomorrow, tomorrow[last].heap, last)
                tomorrow[last].heap = worst
            state.day, state.next, state.count, state.filled = state.day + 1, 0, state.filled, 0
            continue
        parent = today[state.next].heap
        state.next += 1
        now, member = pool[side, parent], today[parent]
        node.cost, node.floor = member.cost, member.floor
        for j in range(n):
            for split in range(work.splits):
                node.rest[j, split] = member.rest[j, split]
        work.limit = limit if state.filled < width else min(limit, tomorrow[tomorrow[0].heap].floor + state.margin)
        if _cheapest_visit(plant, work, heads, entries, above, now) < node.cost - 1e-3:
            continue
        expand(plant, reach, work, heads, entries, views, frames, tracks, above, node, now, then)
        for _ in range(4 * width + 16):
            bound = next_child(plant, work, node)
            if bound == np.inf or bound == INTERRUPTED:
                break
            work.steps += 2
            descend(plant, work, views, above, node, child, now, then, bound)
            rank = 0.0
            for split in range(work.splits):
                rank += node.total[n, split] * _BLEND / work.splits
            rank += bound * (1 - _BLEND)
            if state.filled == width and rank >= tomorrow[tomorrow[0].heap].rank - TIE:
                continue
            if _cheapest_visit(plant, work, heads, entries, node, then) <= child.cost + 1e-3:
                continue
            remember(work, heads, entries, work.query, state.budget - child.cost, False)
            at = state.filled if state.filled < width else tomorrow[0].heap
            member, choices = tomorrow[at], parent
            member.cost, member.floor, member.rank = child.cost, bound, rank
            for j in range(n):
                pool[1 - side, at, j, 0] = then[j, picked(node, j)]
                choices = choices << 4 | picked(node, j)
                for split in range(work.splits):
                    member.rest[j, split] = child.rest[j, split]
            trail[state.day, at] = choices
            if state.filled < width:
                state.filled += 1
                while at > 0 and tomorrow[tomorrow[(at - 1) // 2].heap].rank < rank:
                    tomorrow[at].heap, at = tomorrow[(at - 1) // 2].heap, (at - 1) // 2
                tomorrow[at].heap = state.filled - 1
            else:
                _sift(tomorrow, at, width)
    if state.count == 0:
        return FINISHED
    final = members[state.day & 1]
    at = final[0].heap
    work.value = final[at].cost
    for day in range(plant.horizon - 1, -1, -1):
        at = trail[day, at]
        for j in range(n - 1, -1, -1):
            work.schedule[j, day] = (at & 15) - 1
            at >>= 4
    return FOUND


@helper
def _cheapest_visit(plant: Record, work: Record, heads: Table, entries: Table, above: Record, now: Record) -> float:
    """The lowest cost at which this search has met the state, or one that dominates it."""
    describe_node(plant, above, now, work.query)
    work.query.key ^= scramble(work.visit)
    left = recall(work, heads, entries, work.query)
    return work.beam.budget - left if left > 0 else np.inf


@helper
def _sift(members: Record, number: int, size: int) -> None:
    """Put a member at the top of the heap, and let it sink to its place."""
    at = 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        if below + 1 < size and members[members[below + 1].heap].rank > members[members[below].heap].rank:
            below += 1
        if members[members[below].heap].rank <= members[number].rank:
            break
        members[at].heap, at = members[below].heap, below
    members[at].heap = number
