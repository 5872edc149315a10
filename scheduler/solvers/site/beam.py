"""Day by day, keep the states with the lowest bounds. It finds schedules for the branch and bound to beat.

States with the same set-ups and much the same stocks tend to fail together. So each tank's stock is cut into cells, and
only the best state of each combination of cells is kept.
"""

from typing import NamedTuple

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED, Floats, Grid, Ints, Record, Row, heap, helper, section
from scheduler.solvers.compiled.packing import CHOICE_BITS, DAY_BITS, pack, scramble, unpack
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.site.node import INTERRUPTED, Searcher, descend, expand, next_child
from scheduler.solvers.site.search import Stack, state_at
from scheduler.solvers.site.state import Run, State, TankState, open_site


class BeamHeader(Record):
    day: int
    count: int  # of today's members; -1 before the first
    expanded: int
    filled: int  # tomorrow's members so far


class Beam(NamedTuple):
    """Today's members and tomorrow's, by [day % 2, number]."""

    header: BeamHeader
    tanks: Grid[Row[TankState]]
    runs: Grid[Row[Run]]
    costs: Floats
    ranks: Floats  # the bounds on the total. Tomorrow's are as the heap last saw them
    latest: Floats  # tomorrow's as they are, since a better state can take another's number
    order: Ints  # today's numbers from the best to the worst, and tomorrow's as a heap
    keys: Ints  # tomorrow's, by number
    numbers: Ints  # by a key's low bits: the member that last had such a key
    cells: Ints  # their sizes, by tank
    trail: Ints  # by [day, number]: each member's parent and choices, packed


def new_beam(site: Site, width: int, cell_days: Floats | float = 0) -> Beam:
    """A cell is so many days of the fastest flow at its tank. The beam is narrower than asked if memory is short."""
    plant, stream, level = site.plant, site.tanks["stream"], site.tanks["level"]
    draws = plant.draws[:, stream]
    flows = plant.feed[:, stream, 0] * (draws == level) + plant.output[:, stream, 0] * (draws == level - 1)
    cells = np.clip(cell_days * flows.max(0), 1, 2.0**62).astype(np.int64)
    try:
        states = TankState.zeros(2, width, len(site.tanks)), Run.zeros(2, width, site.plant.units)
        keys, numbers = np.zeros(width, np.int64), np.zeros(4 << width.bit_length(), np.int64)
        order, trail = np.zeros((2, width), np.int64), np.empty((site.plant.horizon, width), np.int64)
        figures = np.zeros((2, width)), np.zeros((2, width)), np.zeros(width)
        beam = Beam(BeamHeader.new(), *states, *figures, order, keys, numbers, cells, trail)
    except MemoryError:
        if width == 1:
            raise
        return new_beam(site, width // 2, cell_days)
    beam.header.count = -1
    return beam


@section
def continue_beam(searcher: Searcher, stack: Stack, beam: Beam) -> tuple[int, float]:
    """Go on until a schedule is FOUND, with its cost, the beam has died out (FINISHED), or it is time to pause."""
    header, plant = beam.header, searcher.site.plant
    if header.count < 0:
        header.count, beam.costs[0, 0] = (
            1,
            open_site(searcher.site, searcher.prices, State(beam.tanks[0, 0], beam.runs[0, 0])),
        )
    while header.day < plant.horizon and header.count > 0:
        if searcher.work.steps >= searcher.work.pause_at:
            return PAUSED, 0.0
        today, tomorrow = header.day % 2, 1 - header.day % 2
        if header.expanded < header.count:
            _expand_member(searcher, stack, beam, beam.order[today, header.expanded])
            header.expanded += 1
        else:
            heap.sort(beam.order[tomorrow], beam.ranks[tomorrow], header.filled)
            for number in range(header.filled):
                beam.ranks[tomorrow, number] = beam.latest[number]
            header.day, header.count, header.expanded, header.filled = header.day + 1, header.filled, 0, 0
    if header.count == 0:
        return FINISHED, 0.0
    today, number = header.day % 2, 0
    for other in range(header.count):
        number = other if beam.costs[today, other] < beam.costs[today, number] else number
    cost = beam.costs[today, number]
    for day in range(plant.horizon - 1, -1, -1):
        number = beam.trail[day, number]
        for j in range(plant.units - 1, -1, -1):
            number, code = unpack(number, CHOICE_BITS)
            stack.search.schedule[j, day] = code - 1
    return FOUND, cost


@section
def _expand_member(searcher: Searcher, stack: Stack, beam: Beam, parent: int) -> None:
    """Offer the children of one of today's members to tomorrow's beam."""
    site, header, width = searcher.site, beam.header, len(beam.keys)
    today, tomorrow, node, options = header.day % 2, 1 - header.day % 2, stack.nodes[0], stack.options[0]
    state, child = State(beam.tanks[today, parent], beam.runs[today, parent]), state_at(stack, 0)
    order, ranks = beam.order[tomorrow], beam.ranks[tomorrow]
    cutoff = min(stack.search.cutoff, ranks[order[0]] if header.filled == width else np.inf)
    if beam.ranks[today, parent] >= cutoff:
        return
    node.day, node.cost = header.day, beam.costs[today, parent]
    expand(searcher, state, node, options, cutoff)
    searcher.work.used.beam += 1
    for _ in range(tuning.CHILDREN_A_WIDTH * width + tuning.MORE_CHILDREN):
        rank = next_child(searcher, node, options, cutoff)
        if rank == np.inf or rank == INTERRUPTED:
            return
        cost, rank = descend(searcher, state, node, options, child)
        if rank >= cutoff:
            continue
        key = _key(site, child, beam.cells)
        number = beam.numbers[key & len(beam.numbers) - 1]
        known = number < header.filled and beam.keys[number] == key
        if known and beam.latest[number] <= rank:
            continue
        if not known:
            number = header.filled if header.filled < width else order[0]
            ranks[number] = rank
        beam.keys[number], beam.numbers[key & len(beam.numbers) - 1] = key, number
        beam.costs[tomorrow, number], beam.latest[number], trail = cost, rank, parent
        _copy(site, child, State(beam.tanks[tomorrow, number], beam.runs[tomorrow, number]))
        for j in range(site.plant.units):
            trail = pack(trail, options[j, node.pick[j]].choice + 1, CHOICE_BITS)
        beam.trail[header.day, number], searcher.work.steps = trail, searcher.work.steps + 3
        if not known and header.filled < width:
            heap.push(order, ranks, header.filled, number)
            header.filled += 1
        elif not known:
            heap.replace_top(order, ranks, width, number)
        while ranks[order[0]] > beam.latest[order[0]]:
            ranks[order[0]] = beam.latest[order[0]]
            heap.replace_top(order, ranks, header.filled, order[0])
        if header.filled == width:
            cutoff = min(cutoff, ranks[order[0]])


@helper
def _key(site: Site, state: State, cells: Ints) -> int:
    key = 0
    for j in range(site.plant.units):
        key = scramble(key + pack(state.runs[j].setup, state.runs[j].owed, DAY_BITS))
    for k in range(len(site.tanks)):
        key = scramble(key + state.tanks[k].stock // cells[k] + state.tanks[k].served)
    return key


@helper
def _copy(site: Site, source: State, target: State) -> None:
    for k in range(len(site.tanks)):
        target.tanks[k] = source.tanks[k]
    for j in range(site.plant.units):
        target.runs[j] = source.runs[j]
