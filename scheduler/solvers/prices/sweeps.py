"""The kernels that price the paths: soft sweeps that climb to better prices, and an exact one that gives the bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.solvers import tuning
from scheduler.solvers.compiled import UNREACHABLE, Floats, Record, helper, kernel
from scheduler.solvers.compiled.records import Singles
from scheduler.solvers.prices.joint import Joint, flow_joint, value_joint
from scheduler.solvers.prices.lanes import LANES, higher, load, lower, root, spread, store, total
from scheduler.solvers.prices.tables import Graph, Layer, PackedArc, Prices


class Terms(NamedTuple):
    """A price's terms start at `starts[price]`, and end where the next start."""

    starts: NDArray[np.uint32]
    feature: NDArray[np.uint32]
    factor: Floats


class Pace(Record):
    days: int
    units: int
    first_cell: int  # the feature
    temperature: float  # ways within this of the cheapest share in the flow
    cooling: float  # factor on it, at each step
    stride: float  # a price's usual step, as a share of the temperature


class Climb(NamedTuple):
    """The prices as they move, by Adam's rule, and the soft sweeps' tables."""

    pace: Pace
    prices: Singles
    least: Singles
    most: Singles
    paces: Singles
    slope: Singles
    drift: Singles  # the recent mean of the slope
    unrest: Singles  # and of its square
    features: Singles
    use: Singles  # of each feature, by the flow
    values: Singles
    flows: Singles
    weights: Singles  # for one path at a time: how far each arc beats those before it


@kernel
def climb(graph: Graph, joint: Joint, terms: Terms, state: Climb, steps: int) -> None:
    """Each step sends one unit of flow down the nearly cheapest ways of every path. What it breaks gets dearer."""
    pace, layers = state.pace, graph.layers
    for _ in range(steps):
        _apply(terms, state.prices, state.features)
        for k in range(len(state.use)):
            state.use[k] = 0
        for at in range(len(layers)):
            _price_buckets(graph, layers[at], state.features)
        for first in range(0, len(layers), pace.days + 1):
            if joint.header.replaced[first // (pace.days + 1)]:
                continue
            for at in range(first + pace.days, first - 1, -1):
                _soft_back(graph, state, layers[at], layers[min(at + 1, first + pace.days)])
            state.flows[layers[first].row + layers[first].opening * layers[first].stride] = 1
            for at in range(first, first + pace.days + 1):
                _flow(graph, state, layers[at], layers[min(at + 1, first + pace.days)])
        for unit in range(pace.units):
            if joint.header.end[unit]:
                value_joint(joint, state.features, unit)
                flow_joint(joint, state.use, unit, pace.temperature)
        for at in range(len(layers)):
            above = np.float32(0)  # a term on a bucket is used by the flow through every higher one
            for k in range(layers[at].buckets + layers[at].count - 1, layers[at].buckets - 1, -1):
                above += state.use[np.uint64(k)]
                state.use[np.uint64(k)] = above
        for cell in range(pace.first_cell, len(state.features)):
            gain = (graph.costs[cell] + state.features[cell]) / (tuning.CELL_SOFTNESS * pace.temperature)
            state.use[cell] = min(1.0, max(0.0, 0.5 - gain))
        for price in range(len(terms.starts) - 1):
            slope = 0.0
            for k in range(terms.starts[price], terms.starts[price + 1]):
                slope += terms.factor[k] * state.use[terms.feature[k]]
            state.slope[price] = slope
        _move(state)
        pace.temperature *= pace.cooling


@helper
def _apply(terms: Terms, prices: Singles, features: Singles | Floats) -> None:
    for k in range(len(features)):
        features[k] = 0
    for price in range(len(terms.starts) - 1):
        if prices[price] != 0:
            for k in range(terms.starts[price], terms.starts[price + 1]):
                features[terms.feature[k]] += terms.factor[k] * prices[price]


@helper
def _price_buckets(graph: Graph, layer: Layer, features: Singles | Floats) -> None:
    """A term on a bucket counts for every higher one too."""
    so_far = 0.0
    for k in range(np.uint64(layer.buckets), np.uint64(layer.buckets + layer.lanes)):
        so_far += features[k]
        features[k] = so_far + graph.costs[k]


@helper
def _soft_back(graph: Graph, state: Climb, layer: Layer, after: Layer) -> None:
    """A layer's values from the next one's. The minimum of two is rounded off, by a parabola, where they are near."""
    values, weight, lanes = state.values, layer.weights, layer.lanes
    zero, half, one = spread(0.0), spread(0.5), spread(1.0)
    softness, steepness = spread(state.pace.temperature), spread(0.5 / state.pace.temperature)
    start = zero if layer.row == after.row else spread(UNREACHABLE)
    for status in range(layer.statuses):
        for lane in range(0, lanes, LANES):
            store(values, layer.row + status * layer.stride + lane, start)
            store(state.flows, layer.row + status * layer.stride + lane, zero)
    for k in range(layer.first_arc, layer.last_arc):
        arc = graph.arcs[np.uint64(k)]
        move = np.uint64(layer.moves + arc.move)
        cost = spread(arc.cost + graph.costs[move] + state.features[move])
        source, target = _ends(layer, after, arc)
        for lane in range(0, lanes, LANES):
            old, new = load(values, source + lane), load(values, target + lane) + cost
            share = lower(one, higher(zero, half + (old - new) * steepness))
            lesser = lower(share, one - share)
            store(values, source + lane, lower(old, new) - softness * lesser * lesser)
            store(state.weights, weight + lane, share)
        weight += lanes
    for status in range(layer.statuses):
        for lane in range(0, lanes, LANES):
            at = layer.row + status * layer.stride + lane
            store(values, at, load(values, at) + load(state.features, layer.buckets + lane))


@helper
def _flow(graph: Graph, state: Climb, layer: Layer, after: Layer) -> None:
    """Pass a layer's flow on to the next, in the shares that its values were made of."""
    flows, lanes, first, last = state.flows, layer.lanes, layer.lanes, 0
    for lane in range(0, lanes, LANES):
        passing = spread(0.0)
        for status in range(layer.statuses):
            passing = passing + load(flows, layer.row + status * layer.stride + lane)
        store(state.use, layer.buckets + lane, passing)
        if total(passing) > 0:  # most of a window has no flow
            first, last = min(first, lane), lane + LANES
    weight = layer.weights + (layer.last_arc - layer.first_arc) * lanes
    for k in range(layer.last_arc - 1, layer.first_arc - 1, -1):
        arc, carried, weight = graph.arcs[np.uint64(k)], spread(0.0), weight - lanes
        source, target = _ends(layer, after, arc)
        for lane in range(first, last, LANES):
            left = load(flows, source + lane)
            flow = left * load(state.weights, weight + lane)
            store(flows, source + lane, left - flow)
            store(flows, target + lane, load(flows, target + lane) + flow)
            carried = carried + flow
        state.use[np.uint64(layer.moves + arc.move)] += total(carried)


@helper
def _ends(layer: Layer, after: Layer, arc: PackedArc) -> tuple[int, int]:
    """The nodes that an arc joins in lane 0."""
    return (
        layer.row + arc.source * layer.stride,
        after.row + arc.target * after.stride + arc.shift + layer.low - after.low,
    )


@helper
def _move(state: Climb) -> None:
    step = spread(state.pace.stride * state.pace.temperature)
    for at in range(0, len(state.prices), LANES):
        slope, drift, unrest = load(state.slope, at), load(state.drift, at), load(state.unrest, at)
        drift = drift + (slope + spread(1e-20) - drift) * spread(tuning.DRIFT_SHARE)  # never so small as to be slow
        unrest = unrest + (slope * slope + spread(1e-20) - unrest) * spread(tuning.UNREST_SHARE)
        moved = load(state.prices, at) + step * load(state.paces, at) * drift / (root(unrest) + spread(tuning.CALM))
        store(state.prices, at, higher(load(state.least, at), lower(load(state.most, at), moved)))
        store(state.drift, at, drift)
        store(state.unrest, at, unrest)


@kernel
def settle(graph: Graph, terms: Terms, state: Climb, prices: Prices) -> None:
    """Write the priced features and the exact values."""
    layers, days, features, values = graph.layers, state.pace.days, prices.features, prices.values
    _apply(terms, state.prices, features)
    for at in range(len(layers)):
        _price_buckets(graph, layers[at], features)
    for unit in range(state.pace.units):
        value_joint(prices.joint, features, unit)
    for first in range(0, len(layers), days + 1):
        if prices.joint.header.replaced[first // (days + 1)]:
            continue
        for at in range(first + days, first - 1, -1):
            layer, after = layers[at], layers[min(at + 1, first + days)]
            for k in range(layer.row, layer.row + layer.statuses * layer.stride):
                values[np.uint64(k)] = UNREACHABLE
            _exact_day(graph, features, layer, after, values)
            for status in range(layer.statuses):
                for lane in range(layer.count):
                    node = np.uint64(layer.row + status * layer.stride + lane)
                    values[node] = features[np.uint64(layer.buckets + lane)] + values[node] * (at < first + days)


@helper
def _exact_day(graph: Graph, features: Floats, layer: Layer, after: Layer, values: Floats) -> None:
    for k in range(layer.first_arc, layer.last_arc):
        arc = graph.arcs[np.uint64(k)]
        cost = arc.cost + graph.costs[np.uint64(layer.moves + arc.move)] + features[np.uint64(layer.moves + arc.move)]
        source, target = _ends(layer, after, arc)
        for lane in range(layer.count):
            node = np.uint64(source + lane)
            values[node] = min(values[node], values[np.uint64(target + lane)] + cost)
