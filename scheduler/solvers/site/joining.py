"""Growing a unit's joint path, day by day, from the options that the search would list for it."""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED, STREAMS, Grid, Ints, Record, helper, section
from scheduler.solvers.compiled.packing import DAY_BITS, pack, scramble
from scheduler.solvers.prices.joint import Joint, night_price
from scheduler.solvers.prices.paths import TICK_BITS
from scheduler.solvers.site.node import Option, Searcher, list_options
from scheduler.solvers.site.search import Stack, state_at
from scheduler.solvers.site.state import layer_of, open_site


class Tip(Record):
    """A node of today's layer or tomorrow's."""

    setup: int
    owed: int
    old: int  # its node in the joint path that the unit had before, if any
    way: float  # the least priced cost of reaching it
    ticks: Annotated[Ints, STREAMS]


class GrowthHeader(Record):
    unit: int
    widest: int  # the most nodes in a layer
    spare: float  # by which a way may pass the cheapest
    cheapest: float
    day: int  # -1 before the root
    first: int  # today's first node
    next_first: int
    node: int  # the next to be expanded


class Growth(NamedTuple):
    header: GrowthHeader
    joint: Joint  # the new one
    tips: Grid[Tip]  # by [day % 2, place in the layer]
    table: Ints  # tomorrow's nodes, by hash. Lower numbers than theirs are left from earlier days


@section
def grow(searcher: Searcher, stack: Stack, growth: Growth) -> int:
    """Go on until the path is whole (FOUND), there is no room for it (FINISHED), or it is time to pause."""
    site, work, (header, joint, tips, _) = searcher.site, searcher.work, growth
    plant, j, state, options, counts = site.plant, header.unit, state_at(stack, 0), stack.options[0], joint.header
    if header.day < 0:
        open_site(site, searcher.prices, state)
        tip, header.day, header.first, header.node = tips[0, 0], 0, counts.nodes, counts.nodes
        tip.setup, tip.owed, tip.old, tip.way = state.runs[j].setup, state.runs[j].owed, state.runs[j].node, 0.0
        for i in range(plant.streams):
            tip.ticks[i] = 0
        _add_node(searcher, joint, j, 0, tip)
        header.next_first = counts.nodes
    root = header.first if header.day == 0 else counts.root[j]
    counts.root[j] = root
    while header.day < plant.horizon:
        if header.node == header.next_first:
            header.day, header.first, header.next_first = header.day + 1, header.node, counts.nodes
            continue
        if work.steps >= work.pause_at:
            return PAUSED
        tip = tips[header.day % 2, header.node - header.first]
        state.runs[j].setup, state.runs[j].owed, state.runs[j].node = tip.setup, tip.owed, tip.old
        for i in range(plant.streams):
            state.tanks[site.queues.first_tank[i] + max(0, plant.draws[j, i])].ticks = tip.ticks[i]
        count = list_options(searcher, state, header.day, j, options)
        if header.day == 0:
            header.cheapest = options[j, 0].bound
        room = min(
            len(joint.values) - counts.nodes,
            len(joint.cost) - counts.arcs,
            header.widest - counts.nodes + header.next_first,
        )
        if room <= count + 1:
            return FINISHED
        for k in range(count):
            # Every other path costs at least its own cheapest way, so a way that passes this is above the cutoff.
            if tip.way + options[j, k].bound - header.cheapest <= header.spare:
                _add_arc(searcher, growth, tip, options[j, k])
        header.node += 1
        joint.first_arc[header.node] = counts.arcs
    for node in range(header.first, counts.nodes):
        joint.first_arc[node + 1] = counts.arcs
    counts.last_day[j], counts.end[j] = header.first, counts.nodes
    return FOUND


@helper
def _add_arc(searcher: Searcher, growth: Growth, tip: Tip, option: Option) -> None:
    site, (header, joint, tips, table), counts = searcher.site, growth, growth.joint.header
    new = tips[1 - header.day % 2, counts.nodes - header.next_first]
    new.setup, new.owed, new.old, new.way = option.setup, option.owed, option.node, np.inf
    key = pack(option.setup, option.owed, DAY_BITS)
    for i in range(site.plant.streams):
        new.ticks[i] = tip.ticks[i] + option.ticks * (i == option.setup)
        key = key * 0x5851F42D4C957F2D + new.ticks[i]
    at = scramble(key) & len(table) - 1
    while table[at] >= header.next_first:
        old = tips[1 - header.day % 2, table[at] - header.next_first]
        differs = (old.setup ^ new.setup) | (old.owed ^ new.owed)
        for i in range(site.plant.streams):
            differs |= old.ticks[i] ^ new.ticks[i]
        if differs == 0:
            new = old
            break
        at = at + 1 & len(table) - 1
    if table[at] < header.next_first:
        table[at] = counts.nodes
        _add_node(searcher, joint, header.unit, header.day + 1, new)
    new.way = min(new.way, tip.way + option.cost + night_price(joint, searcher.prices.features, table[at]))
    joint.target[counts.arcs], joint.choice[counts.arcs], joint.cost[counts.arcs] = (
        table[at],
        option.choice,
        option.cost,
    )
    counts.arcs, searcher.work.steps = counts.arcs + 1, searcher.work.steps + 1


@helper
def _add_node(searcher: Searcher, joint: Joint, unit: int, day: int, tip: Tip) -> None:
    prices = searcher.prices
    for i in range(searcher.site.plant.streams):
        path, feature = prices.parts[unit * STREAMS + i].path, prices.key.nothing
        if path >= 0:
            layer = layer_of(searcher.site, prices, path, day)
            feature = layer.buckets + (tip.ticks[i] >> TICK_BITS) - layer.low
        joint.buckets[joint.header.nodes, i] = feature
    joint.header.nodes += 1
