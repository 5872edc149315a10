"""A site at the start of a day, after that morning's upliftments, and the price bound on what is left to pay."""

from typing import NamedTuple

from scheduler.solvers.compiled import NONE, STREAMS, UNREACHABLE, Record, Row, helper, routine
from scheduler.solvers.compiled.memo import Query
from scheduler.solvers.compiled.packing import SLOT_BITS, pack, pack_owed, scramble
from scheduler.solvers.compiled.tanks import Site, morning, night_cost
from scheduler.solvers.prices.joint import night_price
from scheduler.solvers.prices.paths import OFF, ON, TICK_BITS
from scheduler.solvers.prices.tables import Layer, Part, Prices


class TankState(Record):
    stock: int
    served: int  # at a finished tank, the point reached in its queue
    # The future depends on those two alone. The bound also reads these.
    ticks: int  # the feed taken from the tank so far
    twin_ticks: int  # the output made from it, where a twin path counts that
    lost: int  # the spillage or shortfall so far


class Run(Record):
    setup: int
    owed: int
    node: int  # on the unit's joint path, if it has one


class State(NamedTuple):
    tanks: Row[TankState]
    runs: Row[Run]  # by unit


@routine
def open_site(site: Site, prices: Prices, state: State) -> float:
    """Write the state after the first morning, and return what that costs."""
    cost = 0.0
    for k in range(len(site.tanks)):
        tank = state.tanks[k]
        tank.stock, tank.served, tank.ticks, tank.twin_ticks, tank.lost = site.tanks[k].stock, 0, 0, 0, 0
        if site.tanks[k].finished:
            tank.stock, tank.served, tank.lost, price = morning(site, 0, site.tanks[k].stream, tank.stock, 0)
            cost += price
    for j in range(site.plant.units):
        state.runs[j].setup, state.runs[j].owed = site.plant.setup[j], site.plant.owed[j]
        state.runs[j].node = prices.joint.header.root[j]
    return cost


@helper
def close_tank(site: Site, day: int, k: int, tank: TankState) -> float:
    """Take a tank from the end of a day's flows to the next morning, and return what that costs."""
    cost, stream, room = 0.0, site.tanks[k].stream, site.tanks[k].room
    if site.tanks[k].level == 0 and tank.stock > room:
        cost += (tank.stock - room) * site.plant.spill_price[stream]
        tank.stock, tank.lost = room, tank.lost + tank.stock - room
    cost += night_cost(site, day, k, tank.stock)
    if site.tanks[k].finished:
        tank.stock, tank.served, short, price = morning(site, day + 1, stream, tank.stock, tank.served)
        cost, tank.lost = cost + price, tank.lost + short
    return cost


@routine
def query_state(site: Site, day: int, state: State, query: Query) -> None:
    """Write the memo's query. Only a state with the very same stocks can dominate: under targets, more may be worse."""
    tag, owed = day, 0
    for j in range(site.plant.units):
        tag, owed = pack_owed(pack(tag, state.runs[j].setup + 1, SLOT_BITS), owed, state.runs[j].owed)
    key, key2 = scramble(tag), tag
    for k in range(len(site.tanks)):
        word = scramble(state.tanks[k].stock + k * _ODD)
        if site.tanks[k].finished:
            word = scramble(word + state.tanks[k].served)
        key, key2 = key + word, key2 * _ODD + (word ^ word >> 29)
    query.key, query.key2, query.owed, query.count = key, key2, owed, 0


_ODD = 0x5851F42D4C957F2D


@helper
def layer_of(site: Site, prices: Prices, path: int, day: int) -> Layer:
    return prices.layers[path * (site.plant.horizon + 1) + day]


@helper
def unit_status(prices: Prices, unit: int, setup: int, owed: int) -> int:
    return min(prices.key.unit_status[unit, setup + 1] + owed, prices.key.unit_status[unit, setup + 2] - 1)


@helper
def step_status(part: Part, stream: int, setup: int, owed: int) -> int:
    status = ON + min(owed, part.most_owed) if setup == stream else part.never if setup == NONE else OFF
    return status * part.status_factor


@helper
def node_value(prices: Prices, layer: Layer, status: int, ticks: int, with_bucket: bool) -> float:
    """A path's least priced cost from a node, with or without what the node's own night is charged."""
    lane = (ticks >> TICK_BITS) - layer.low
    if not 0 <= lane < layer.count:
        return UNREACHABLE
    value = prices.values[layer.row + status * layer.stride + lane]
    return value if with_bucket else value - prices.features[layer.buckets + lane]


@helper
def credit(prices: Prices, day: int, state: State) -> float:
    """What the paths overcharge from this day on: for losses that are paid already, or dearer than they can be."""
    total = prices.key.credit[day] + prices.key.error
    for k in range(prices.key.losses):
        loss = prices.losses[k]
        for cell in range(loss.cells):
            filled = min(state.tanks[loss.tank].lost, loss.edges[cell + 1]) - loss.edges[cell]
            if filled <= 0:
                break
            total += filled * min(loss.charged[day, cell], loss.price)
    return total


@routine
def cost_to_go(site: Site, prices: Prices, day: int, state: State) -> float:
    """A bound on the rest of the cost: the sum of the paths' values at the state's nodes. It may be below 0."""
    total, joint = 0.0, prices.joint
    for j in range(site.plant.units):
        if joint.header.end[j]:
            total += joint.values[state.runs[j].node] - night_price(joint, prices.features, state.runs[j].node)
            continue
        status = unit_status(prices, j, state.runs[j].setup, state.runs[j].owed)
        total += node_value(prices, layer_of(site, prices, j, day), status, 0, False)
    for k in range(len(site.tanks)):
        if prices.key.path_from[k] >= 0 and not joint.header.replaced[prices.key.path_from[k]]:
            total += step_value(site, prices, day, state, k)
    return total * (1 - 1e-13) - credit(prices, day, state)


@helper
def step_value(site: Site, prices: Prices, day: int, state: State, tank: int) -> float:
    status, stream, key = 0, site.tanks[tank].stream, prices.key
    for k in range(key.members[tank]):
        run = state.runs[key.member[tank, k]]
        status += step_status(prices.parts[key.member[tank, k] * STREAMS + stream], stream, run.setup, run.owed)
    path, twin, counts = key.path_from[tank], key.twin_from[tank], state.tanks[tank]
    total = node_value(prices, layer_of(site, prices, path, day), status, counts.ticks, False)
    if twin >= 0:
        total += node_value(prices, layer_of(site, prices, twin, day), status, counts.twin_ticks, False)
    return total
