"""The paths as flat arrays for the kernels.

Everything that a price can touch is a *feature*: a bucket on a layer, a move on a day, or a cell of a loss.
"""

from collections import defaultdict
from itertools import zip_longest
from typing import Annotated, Any, NamedTuple

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.compiled import DAYS, SLOTS, STREAMS, UNITS, Floats, Ints, Record
from scheduler.solvers.compiled.plant import MODES, UNREACHABLE
from scheduler.solvers.compiled.records import TANKS, Table
from scheduler.solvers.prices.joint import Joint
from scheduler.solvers.prices.lanes import LANES
from scheduler.solvers.prices.outline import Outline
from scheduler.solvers.prices.paths import KINDS, Arc, unit_statuses


class Layer(Record):
    """A path after some days, with the arcs of the next day. A node is at `row + status * stride + lane`."""

    row: int
    stride: int  # leaves unreachable nodes between the statuses, as far as any arc can reach
    statuses: int
    low: int  # the bucket of lane 0
    count: int  # of buckets
    lanes: int  # the same, rounded up
    buckets: int  # the feature of lane 0
    moves: int  # the feature of move 0
    first_arc: int
    last_arc: int  # one past
    weights: int  # where the soft sweep keeps this layer's
    opening: int  # the status of the root, on layer 0


class PackedArc(Record):
    source: int
    target: int
    move: int
    shift: int
    cost: float


class Graph(NamedTuple):
    layers: Table[Layer]  # by path * (horizon + 1) + days done
    arcs: Table[PackedArc]
    costs: Floats  # of each feature, before any price


class Part(Record):
    """How one unit counts in the path of one stream's step."""

    path: int  # or -1
    twin: int  # or -1
    alone: bool
    status_factor: int
    move_factor: int
    most_owed: int
    never: int
    ticks: Annotated[Ints, MODES]
    twin_ticks: Annotated[Ints, MODES]


class Loss(Record):
    """A tank's total spillage or shortfall, cut into cells. Demands on the tank charge for each cell of their lack."""

    tank: int
    price: float
    cells: int
    edges: Annotated[Floats, tuning.MOST_CELLS + 1]
    charged: Annotated[Floats, DAYS, tuning.MOST_CELLS]  # for each multiple in a cell, by the layers after this one


class Key(Record):
    """What it takes to find a real state's node on each path."""

    unit_status: Annotated[Ints, UNITS, SLOTS + 1]
    path_from: Annotated[Ints, TANKS]  # of the step that draws from the tank, or -1
    twin_from: Annotated[Ints, TANKS]
    members: Annotated[Ints, TANKS]  # how many units are on that path
    member: Annotated[Ints, TANKS, UNITS]
    credit: Annotated[Floats, DAYS]  # to take off the paths' values, on each layer, with no loss so far
    error: float  # the most that rounding can add to a bound
    losses: int
    nothing: int  # a feature that costs nothing


class Prices(NamedTuple):
    """All that a search needs in order to bound a state."""

    layers: Table[Layer]
    values: Floats  # by node: the least priced cost from it, its bucket's included
    features: Floats  # the priced cost of each
    parts: Table[Part]  # by unit * STREAMS + stream
    losses: Table[Loss]
    key: Key
    joint: Joint


class Layout:
    """Where each layer's nodes and features lie."""

    def __init__(self, outline: Outline) -> None:
        paths, shape = outline.paths, outline.low.shape
        self.layers = layers = Layer.zeros(*shape)
        layers["low"], layers["count"] = outline.low, outline.high - outline.low + 1
        layers["lanes"] = -(-layers["count"] // LANES) * LANES
        gaps, arcs = np.array([[LANES + path.reach.max() if path.members else 0] for path in paths]), list[Arc]()
        layers["stride"] = layers["lanes"] + gaps
        for path, row in zip(paths, layers, strict=True):
            bounds = np.cumsum([len(arcs), *map(len, path.kinds)])
            row["first_arc"][:-1], row["last_arc"][:-1] = bounds[path.kind_of], bounds[path.kind_of + 1]
            row["statuses"], row["opening"] = path.statuses, path.opening
            arcs += [arc for kind in path.kinds for arc in _interleaved(kind)]
        self.arcs: Any = np.array(list(map(tuple, arcs)), PackedArc.zeros(0).dtype)
        layers["row"], self.nodes = _starts(layers["stride"] * layers["statuses"] + gaps)
        layers["row"] += gaps
        layers["buckets"], self.features = _starts(layers["lanes"])
        layers["moves"], moves = _starts(np.broadcast_to([[path.moves] for path in paths], shape))
        layers["moves"] += self.features
        weights = (layers["last_arc"] - layers["first_arc"]) * layers["lanes"]
        layers["weights"], self.weights, self.lanes = weights.cumsum(1) - weights, weights.sum(1).max(), weights.sum()
        self.costs = np.zeros(self.features + moves)
        starts, counts = layers["buckets"].ravel(), layers["count"].ravel()
        self.costs[spans(starts + counts, layers["lanes"].ravel() - counts)[1]] = UNREACHABLE
        for path, row in zip(paths, layers, strict=True):
            if path.move_costs is not None:
                self.costs[row["moves"][0] : row["moves"][-1]] = path.move_costs.ravel()


def new_key(outline: Outline) -> tuple[Table[Part], Key]:
    plant, parts, key = outline.site.plant, Part.zeros(UNITS * STREAMS), Key.new()
    parts["path"] = parts["twin"] = key.path_from[:] = key.twin_from[:] = -1
    for unit in range(plant.units):
        key.unit_status[unit, : plant.streams + 2] = unit_statuses(plant, unit)
    for tank, numbers in outline.steps.items():
        path, twin, factor = outline.paths[numbers[0]], outline.paths[numbers[-1]], 1
        key.path_from[tank], key.twin_from[tank] = both = numbers[0], -1 if twin is path else numbers[-1]
        key.members[tank] = len(path.members)
        for k, (unit, most_owed, never, statuses) in enumerate(path.members):
            row = (*both, len(path.members) == 1, factor, KINDS**k, most_owed, never, path.ticks[k], twin.ticks[k])
            parts[unit * STREAMS + outline.site.tanks[tank].stream], key.member[tank, k] = row, unit
            factor *= statuses
    return parts, key


def spans(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Every number in each of several ranges, and which range it is in."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - (counts.cumsum() - counts))[owner]


def _starts(sizes: Ints) -> tuple[Ints, int]:
    return sizes.cumsum().reshape(sizes.shape) - sizes, int(sizes.sum())


def _interleaved(arcs: list[Arc]) -> list[Arc]:
    """Arcs from one status wait on each other in a sweep, so they are kept apart."""
    by_source = defaultdict(list)
    for arc in arcs:
        by_source[arc.source].append(arc)
    return [arc for turn in zip_longest(*by_source.values()) for arc in turn if arc]
