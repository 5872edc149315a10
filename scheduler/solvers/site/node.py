"""A node of the search: each unit's options for the day, and the picks, one for each unit, that make its children."""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.model.exact import OFF_ROUTE, SLOW
from scheduler.solvers import tuning
from scheduler.solvers.compiled import (
    NONE,
    STREAMS,
    UNITS,
    UNREACHABLE,
    Floats,
    Grid,
    Ints,
    Record,
    Work,
    allowed,
    helper,
    routine,
    unit_day,
)
from scheduler.solvers.compiled.memo import Memo
from scheduler.solvers.compiled.plant import MAY_SLOW, SLOWED
from scheduler.solvers.compiled.records import TANKS
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.prices.joint import Joint
from scheduler.solvers.prices.paths import CONTINUE, HOLD, START
from scheduler.solvers.prices.tables import Prices
from scheduler.solvers.site.state import (
    State,
    close_tank,
    cost_to_go,
    credit,
    layer_of,
    node_value,
    step_status,
    step_value,
    unit_status,
)
from scheduler.solvers.watch import TURNED_DOWN

INTERRUPTED = -1.0
OPTIONS = 2 * STREAMS + 1


class Option(Record):
    choice: int  # with TURNED_DOWN added if that is chosen
    tank: int  # that it draws from
    feed: int
    output: int
    ticks: int
    twin_ticks: int
    setup: int
    owed: int
    node: int
    cost: float
    bound: float  # its cost, and the unit's share of the bound on all that follows


class Node(Record):
    day: int
    cost: float  # so far
    least: float  # the least bound on the total among the children dealt with
    unit: int  # whose pick is being changed; -1 once no child is left
    pick: Annotated[Ints, UNITS]
    count: Annotated[Ints, UNITS]
    bound: Annotated[Floats, UNITS + 1]  # on the total, given the picks of the units before
    stock: Annotated[Ints, TANKS]  # after the day's arrivals and the picks so far


class Searcher(NamedTuple):
    """All that it takes to expand a node."""

    site: Site
    prices: Prices
    work: Work
    memo: Memo


@routine
def expand(searcher: Searcher, state: State, node: Node, options: Grid[Option], cutoff: float) -> None:
    """List each unit's options, cheapest first, and make the node ready for `next_child`."""
    site, prices, work, _ = searcher
    plant, day = site.plant, node.day
    work.nodes += 1
    bound = node.cost - credit(prices, day, state)
    for k in range(len(site.tanks)):
        tank = site.tanks[k]
        node.stock[k] = state.tanks[k].stock + (plant.arriving[day, tank.stream] if tank.level == 0 else 0)
        if prices.key.members[k] > 1:
            bound += step_value(site, prices, day, state, k)
    for j in range(plant.units):
        node.count[j] = list_options(searcher, state, day, j, options)
        bound += options[j, 0].bound if node.count[j] else np.inf
    node.bound[0], node.pick[0] = bound, -1
    node.least, node.unit = (np.inf, 0) if bound < cutoff else (bound, -1)


@routine
def list_options(searcher: Searcher, state: State, day: int, j: int, options: Grid[Option]) -> int:
    site, prices, work, _ = searcher
    plant, run, count = site.plant, state.runs[j], 0
    for stream in range(NONE, plant.streams):
        if stream != NONE and plant.draws[j, stream] == OFF_ROUTE:
            continue
        if not allowed(plant, j, day, run.setup, run.owed, stream):
            continue
        today = unit_day(plant, j, day, run.setup, run.owed, stream)
        for chosen in range(1 + (stream != NONE and plant.turndown[j, day] == MAY_SLOW)):
            option = options[j, count]
            option.choice, option.setup, option.owed = stream + chosen * TURNED_DOWN, today.setup, today.owed
            option.cost = today.cost
            option.tank = option.feed = option.output = option.ticks = option.twin_ticks = 0
            if stream != NONE:
                mode = today.reduced + SLOW * (chosen or plant.turndown[j, day] == SLOWED)
                option.cost += chosen * plant.turndown_cost[j]
                option.tank = site.queues.first_tank[stream] + plant.draws[j, stream]
                option.feed, option.output = plant.feed[j, stream, mode], plant.output[j, stream, mode]
                part = prices.parts[j * STREAMS + stream]
                option.ticks, option.twin_ticks = part.ticks[mode], part.twin_ticks[mode]
            if prices.joint.header.end[j]:
                option.bound = _joint_bound(prices.joint, run.node, option)
            else:
                option.bound = _option_bound(site, prices, state, day, j, stream, option)
            if option.bound > UNREACHABLE / 2:  # it leaves the windows
                continue
            work.steps += 1
            at = count
            while at > 0 and options[j, at - 1].bound > options[j, at].bound:
                options[j, OPTIONS], options[j, at] = options[j, at], options[j, at - 1]
                options[j, at - 1], at = options[j, OPTIONS], at - 1
            count += 1
    return count


@helper
def _joint_bound(joint: Joint, node: int, option: Option) -> float:
    for arc in range(joint.first_arc[node], joint.first_arc[node + 1]):
        if joint.choice[arc] == option.choice:
            option.node = joint.target[arc]
            return (option.cost + joint.values[option.node]) * (1 - 1e-13)
    return UNREACHABLE


@helper
def _option_bound(site: Site, prices: Prices, state: State, day: int, j: int, stream: int, option: Option) -> float:
    """The paths that are the unit's alone are at their next nodes. A shared one is counted whole at its present node,
    so what it would be charged for this option is taken off."""
    plant, status = site.plant, unit_status(prices, j, option.setup, option.owed)
    total, shared = option.cost + node_value(prices, layer_of(site, prices, j, day + 1), status, 0, True), 0.0
    for i in range(plant.streams):
        part = prices.parts[j * STREAMS + i]
        if part.alone:
            ticks = state.tanks[site.queues.first_tank[i] + plant.draws[j, i]].ticks + option.ticks * (i == stream)
            status = step_status(part, i, option.setup, option.owed)
            total += node_value(prices, layer_of(site, prices, part.path, day + 1), status, ticks, True)
        elif part.path >= 0 and i == option.setup:
            kind = HOLD if stream == NONE else CONTINUE if i == state.runs[j].setup else START
            shared += prices.features[layer_of(site, prices, part.path, day).moves + kind * part.move_factor]
            if part.twin >= 0:
                shared += prices.features[layer_of(site, prices, part.twin, day).moves + kind * part.move_factor]
            shared += plant.turndown_cost[j] * (option.choice >= TURNED_DOWN)
    return total * (1 - 1e-13) - shared


@routine
def next_child(searcher: Searcher, node: Node, options: Grid[Option], cutoff: float) -> float:
    """Turn the picks on to the next valid day whose bound is below the cutoff. Returns that bound.

    It returns infinity if there is no such day, and INTERRUPTED if it must be called again after a pause.
    """
    site, work, j, turns = searcher.site, searcher.work, node.unit, 0
    while j >= 0:
        turns += 1
        work.steps += turns % tuning.PICKS_A_STEP == 0
        if turns > tuning.PICKS_BEFORE_PAUSE and work.steps >= work.pause_at:
            node.unit = j
            return INTERRUPTED
        if node.pick[j] >= 0:
            _flow(node, options[j, node.pick[j]], -1)
        node.pick[j] += 1
        if node.pick[j] == node.count[j]:
            j -= 1
            continue
        option = options[j, node.pick[j]]
        bound = node.bound[j] + (option.bound - options[j, 0].bound)
        if bound >= cutoff:  # it counts each later unit at its cheapest, and this unit's other options are dearer
            node.least, j = min(node.least, bound), j - 1
            continue
        _flow(node, option, 1)
        if not _tanks_hold(site, node, j):
            continue
        if j == site.plant.units - 1:
            node.unit = j
            return max(bound, 0.0)
        j += 1
        node.pick[j], node.bound[j] = -1, bound
    node.unit = -1
    return np.inf


@helper
def _flow(node: Node, option: Option, sign: int) -> None:
    node.stock[option.tank] -= sign * option.feed
    node.stock[option.tank + 1] += sign * option.output


@helper
def _tanks_hold(site: Site, node: Node, j: int) -> bool:
    """Whether the tanks that no later unit touches are within their limits."""
    gram = site.plant.gram
    for at in range(site.queues.settles[j], site.queues.settles[j + 1]):
        k = site.queues.settled[at]
        if node.stock[k] < -gram or (node.stock[k] > site.tanks[k].room + gram and site.tanks[k].level > 0):
            return False
    return True


@routine
def descend(searcher: Searcher, state: State, node: Node, options: Grid[Option], child: State) -> tuple[float, float]:
    """Write the state after the picked day. Returns the cost so far, and a bound on the total."""
    site, cost = searcher.site, node.cost
    searcher.work.steps += 2
    for k in range(len(site.tanks)):
        child.tanks[k] = state.tanks[k]
        child.tanks[k].stock = node.stock[k]
        cost += close_tank(site, node.day, k, child.tanks[k])
    for j in range(site.plant.units):
        option = options[j, node.pick[j]]
        child.runs[j].setup, child.runs[j].owed, child.runs[j].node = option.setup, option.owed, option.node
        child.tanks[option.tank].ticks += option.ticks
        child.tanks[option.tank].twin_ticks += option.twin_ticks
        cost += option.cost
    return cost, cost + max(0.0, cost_to_go(site, searcher.prices, node.day + 1, child))
