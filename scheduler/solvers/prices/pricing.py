"""One site's price bound: built, climbed and settled."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scheduler.model.exact import OFF_ROUTE
from scheduler.solvers import tuning
from scheduler.solvers.compiled import STREAMS, UNREACHABLE, Ints
from scheduler.solvers.compiled.records import Singles
from scheduler.solvers.prices.joint import Joint, new_joint
from scheduler.solvers.prices.lanes import LANES
from scheduler.solvers.prices.outline import Outline
from scheduler.solvers.prices.sweeps import Climb, Pace, Terms, climb, settle
from scheduler.solvers.prices.tables import Graph, Layout, Prices, new_key
from scheduler.solvers.prices.ties import Family, Ties


class Memory(NamedTuple):
    """Prices in order of name, with the state of their climb. A case much like theirs can start from them."""

    names: Ints
    climbs: Singles  # by [price, drift or unrest, name]


class Pricing:
    """`prices` hold for the schedules that cost less than `cutoff`. Only those are inside the windows."""

    def __init__(self, outline: Outline) -> None:
        self.outline, self.pace, self.cutoff = outline, Pace.new(), math.inf
        self.pace.days, self.pace.units = outline.site.plant.horizon, outline.site.plant.units
        self.pace.stride = tuning.STRIDE
        self._names: Ints | None = None

    def memory(self, most: float = math.inf) -> Memory | None:
        if self._names is None or not 0 < len(self._names) <= most:
            return None
        order, state = self._names.argsort(kind="stable"), self.state
        return Memory(self._names[order], np.array([state.prices, state.drift, state.unrest])[:, order])

    def recall(self, memory: Memory) -> None:
        """Give the prices that a memory has their values there."""
        assert self._names is not None
        state, old = self.state, np.minimum(memory.names.searchsorted(self._names), len(memory.names) - 1)
        known = np.flatnonzero(memory.names[old] == self._names)
        state.prices[: len(old)] = 0
        state.prices[known], state.drift[known], state.unrest[known] = memory.climbs[:, old[known]]
        np.clip(state.prices, state.least, state.most, out=state.prices)

    def build(self) -> Iterator[int | None]:
        """Lay out the outline's present windows. Prices that were there before keep their values. It pauses often."""
        layout = Layout(self.outline)
        yield layout.features
        ties = Ties(self.outline, layout)
        yield from ties.make()
        tied = yield from ties.together()
        count, memory = len(tied.name), self.memory()
        yield count
        self.state = _new_climb(self.pace, tied, layout, len(ties.costs))
        self._names, self._ties, self.pace.first_cell = tied.name, ties, ties.first_cell
        yield count
        if memory:
            self.recall(memory)
        self._terms = Terms(np.append(np.uint32(0), tied.terms.cumsum(dtype=np.uint32)), tied.feature, tied.factor)
        yield count
        self._graph = Graph(layout.layers.ravel(), layout.arcs, ties.costs)
        parts, key = new_key(self.outline)
        key.losses, key.nothing = len(ties.charges), layout.layers[0, 0].buckets
        values, features = np.full(len(self.state.values), UNREACHABLE), np.zeros(len(ties.costs))
        self.prices = Prices(self._graph.layers, values, features, parts, ties.losses, key, new_joint(1, 1, 1))
        arcs = (layout.layers["last_arc"] - layout.layers["first_arc"]) * (layout.layers["lanes"] + tuning.ARC_LANES)
        self._sizes, self._size_of_terms = arcs.sum(1), tuning.TERM_LANES * (len(tied.factor) + layout.features)
        yield layout.nodes

    @property
    def size(self) -> int:
        """The work of one sweep, in lanes."""
        header = self.prices.joint.header
        small = self._sizes[header.replaced[: len(self._sizes)] == 0].sum()
        return int(small + self._size_of_terms + tuning.JOINT_NODE_LANES * header.nodes)

    def copy(self) -> Prices:
        """The settled prices, safe from later climbs. They must have no joint paths."""
        changing = ("values", "features", "losses", "key")
        return self.prices._replace(**{name: getattr(self.prices, name).copy() for name in changing})

    def can_join(self, unit: int) -> bool:
        """Whether the unit has several streams, and a path to itself for each."""
        plant, parts = self.outline.site.plant, self.prices.parts["alone"][unit * STREAMS :]
        routed = plant.draws[unit, : plant.streams] != OFF_ROUTE
        return bool(routed.sum() > 1 and parts[: plant.streams][routed].all())

    def take_joint(self, joint: Joint, cutoff: float) -> None:
        """Use these joint paths, which hold every schedule below the cutoff."""
        for unit in np.flatnonzero(joint.header.end):
            paths = self.prices.parts["path"][unit * STREAMS :][:STREAMS]
            joint.header.replaced[[unit, *paths[paths >= 0]]] = True
        self.prices, self.cutoff = self.prices._replace(joint=joint), min(self.cutoff, cutoff)

    def climb(self, steps: int) -> None:
        climb(self._graph, self.prices.joint, self._terms, self.state, steps)

    def settle(self) -> None:
        """Make `prices` ready for a search."""
        prices, key = self.prices, self.prices.key
        settle(self._graph, self._terms, self.state, prices)
        days = int(self.pace.days)
        key.credit[:] = 0
        for loss, (first, layer, cell) in zip(prices.losses, self._ties.charges, strict=False):
            widths, paid = np.diff(loss.edges[: loss.cells + 1]), self.state.prices[first:][: len(cell)]
            table = np.bincount((layer - 1) * loss.cells + cell, paid / widths[cell], (days + 1) * loss.cells)
            loss.charged[: days + 1, : loss.cells] = charged = table.reshape(days + 1, -1)[::-1].cumsum(0)[::-1]
            key.credit[: days + 1] += np.maximum(0, charged - loss.price) @ widths
        key.error = 1e-13 * days * float(np.abs(self.state.prices).sum(dtype=float))


def _new_climb(pace: Pace, tied: Family, layout: Layout, features: int) -> Climb:
    count = len(tied.name)
    prices, least, most, paces, slope, drift, unrest = np.zeros((7, -(-count // LANES) * LANES), np.float32)
    least[:count], paces[:count], prices[:count], unrest[:] = tied.least, tied.pace, tied.first, tuning.FIRST_UNREST
    most[:count] = np.minimum(tied.most * (1 - 2**-22), UNREACHABLE)  # single precision must not round it up
    np.clip(prices, least, most, out=prices)
    priced, use, flows, weights = (np.zeros(n, np.float32) for n in (features, features, layout.nodes, layout.weights))
    values = np.full(layout.nodes, UNREACHABLE, np.float32)
    return Climb(pace, prices, least, most, paces, slope, drift, unrest, priced, use, values, flows, weights)
