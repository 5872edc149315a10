"""The prices that tie the paths together. Each adds to some features and takes from others.

On a real schedule a price's terms add up to no more than a cost that the paths leave out, which for most is nothing. So
with any prices in their ranges, the paths' least values add up to a lower bound. A term on a bucket counts for that
bucket and for every higher one of its layer.
"""

from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.solvers import tuning
from scheduler.solvers.compiled import Floats, Ints
from scheduler.solvers.prices.demands import End, Middle, Rows
from scheduler.solvers.prices.outline import Line, Outline, first_reaching, last_within, value
from scheduler.solvers.prices.paths import KINDS, START, Tonnage
from scheduler.solvers.prices.tables import Layout, Loss, spans


class Family(NamedTuple):
    """Some prices, and their terms. A price's `name` is the same for any windows and buckets."""

    name: Ints
    least: Floats
    most: Floats
    first: Floats
    pace: Floats  # how fast it moves
    terms: Ints  # how many each has
    feature: NDArray[Any]  # by term
    factor: Floats


class Charge(NamedTuple):
    """Which layer and cell of a loss each price of a family charges for."""

    first: int  # the number of its first price
    layer: Ints
    cell: Ints


class Ties:
    def __init__(self, outline: Outline, layout: Layout) -> None:
        self._outline, self._layers, self.costs = outline, layout.layers, layout.costs
        self.families: list[Family] = []
        self.charges: list[Charge] = []
        self.losses = Loss.zeros(2 * outline.site.plant.streams)
        self.first_cell = len(self.costs)
        self.costs = np.append(self.costs, np.zeros(len(self.losses) * tuning.MOST_CELLS))

    def make(self) -> Iterator[None]:
        """Add every price, and the costs that need none. It pauses after each tank."""
        outline = self._outline
        for k, demand in enumerate(outline.demands):
            stream, (maker, taker) = outline.site.tanks[k].stream, outline.sides(k)
            for twin, number in enumerate(outline.steps.get(k, ())):
                self._agreement(_name(k, 3 + twin), number, stream)
            if isinstance(demand, Middle):
                if maker is not None and taker is not None:
                    taken, made = (taker, outline.paths[taker].feed), (maker, outline.paths[maker].output)
                    self._limit(_name(k, 1), *taken, *made, demand.overdrawn, outline.slack[stream])
                    self._limit(_name(k, 2), *made, *taken, demand.overfilled, outline.slack[stream])
            elif maker is not None:
                self._end(k, maker, outline.paths[maker].output, demand, outline.slack[stream])
            elif taker is not None:
                self._end(k, taker, outline.paths[taker].feed, demand, outline.slack[stream])
            yield

    def together(self) -> Generator[int, None, Family]:
        """All the prices, as one family. It pauses after each field, and lets go of the separate families."""
        families, self.families, columns = self.families, [], []
        for k, kind in enumerate([np.int64, *[float] * 4, np.uint32, np.uint32, float]):
            columns.append(np.concatenate([np.zeros(0), *(f[k] for f in families)], dtype=kind, casting="unsafe"))
            yield len(columns[-1])
        return Family(*columns)

    def _agreement(self, name: int, number: int, stream: int) -> None:
        """A unit's path and a step's must agree on each day's start, continued run and stop."""
        members, moves = self._outline.paths[number].members, self._layers["moves"][:, :-1]
        digits = np.arange(KINDS ** len(members))
        for k, member in enumerate(members):
            kinds = np.arange(START, KINDS)
            on_step = np.array([digits[digits // KINDS**k % KINDS == kind] for kind in kinds])
            on_unit = moves[member.unit, :, None, None] + (stream + 1) * KINDS + kinds[:, None]
            features = np.dstack([on_unit, moves[number, :, None, None] + on_step]).reshape(-1, 1 + on_step.shape[1])
            count, factors = len(features), np.broadcast_to([-1.0] + [1.0] * on_step.shape[1], features.shape)
            limits = np.full(count, -np.inf), np.full(count, np.inf), np.zeros(count), np.ones(count)
            terms = np.full(count, features.shape[1]), features.ravel(), factors.ravel()
            self.families.append(Family(name + (k << 24) + np.arange(count), *limits, *terms))

    def _limit(self, name: int, ahead: int, lead: Tonnage, behind: int, lag: Tonnage, rows: Rows, slack: float) -> None:
        """If one step has reached a bucket, the other must have reached another, or pay a target's penalty.

        The figures between the two steps' buckets are cut into stretches. A stretch is owed if the leader is past it
        and the other is short of it, and its price is at most the penalty for its length.
        """
        high, low = self._outline.high, self._outline.low
        limit = rows.limit + slack
        first = np.maximum(low[behind, rows.layer], 0)
        top = np.minimum(
            high[behind, rows.layer], first_reaching(lag.most, value(lead.least, high[ahead, rows.layer]) - limit) - 1
        )
        hard = np.isinf(rows.price)
        row, short = spans(first, np.maximum(0, top - first + 1))  # the other is at most at this bucket
        start = value(lag.most, short) + limit[row]
        past = np.maximum(last_within(lead.least, start) + 1, low[ahead, rows.layer[row]])
        end = np.where(short < high[behind, rows.layer[row]], value(lag.most, short + 1) + limit[row], np.inf)
        # A hard limit needs, for each bucket of the leader, only the last of the other's that falls short.
        repeated = np.append((row[1:] == row[:-1]) & (past[1:] == past[:-1]), False)[: len(row)]
        last = np.where(hard[row], past - repeated, first_reaching(lead.least, np.minimum(end, 1e300)))
        stretch, past = spans(past, np.maximum(0, np.minimum(last, high[ahead, rows.layer[row]]) - past + 1))
        row, short, layer = row[stretch], short[stretch], rows.layer[row[stretch]]
        floor = np.where(past > low[ahead, layer], value(lead.least, past - 1), -np.inf)
        length = np.minimum(value(lead.least, past), end[stretch]) - np.maximum(floor, start[stretch])
        most = np.where(hard[row], np.inf, np.where(hard[row], 0, rows.price[row]) * np.maximum(0, length))
        features = np.column_stack([self._bucket(ahead, layer, past), self._bucket(behind, layer, short + 1)])
        factors = np.column_stack([np.ones(len(row)), -1.0 * (short < high[behind, layer])])
        features[factors == 0] = 0
        fineness = min(self._outline.paths[number].buckets_a_day for number in (ahead, behind))
        pace = np.full(len(row), tuning.LIMIT_PACE / fineness**tuning.FINENESS_POWER)
        names = name + (row << 26) + (self._finest(ahead, past) << 10)
        names += np.where(hard[row], 0, self._finest(behind, short)) % 1024
        terms = np.full(len(row), 2), features.ravel(), factors.ravel()
        self.families.append(Family(names, np.zeros(len(row)), most, np.zeros(len(row)), pace, *terms))

    def _end(self, tank: int, number: int, tonnage: Tonnage, demand: End, slack: float) -> None:
        layers, path, outline = self._layers[number], self._outline.paths[number], self._outline
        layer, feature = spans(layers["buckets"], layers["count"])
        self.costs[feature] += demand.fixed[layer]
        # The loss so far is at least what the highest window would have left, and what the present bucket would.
        row, layer, bucket = self._nights(number, demand.excess)
        surely = np.maximum.accumulate(demand.least_loss - value(tonnage.most, outline.high[number]))
        lacked = np.maximum.accumulate(demand.least_loss)[layer - demand.morning] - value(tonnage.most, bucket)
        lost = np.maximum(0, np.maximum(surely[layer - demand.morning], lacked) - slack)
        excess = value(tonnage.least, bucket) + lost - demand.excess.limit[row] - slack
        np.add.at(self.costs, self._bucket(number, layer, bucket), np.maximum(0, excess) * demand.excess.price[row])
        # It is at most what the lowest window would have left. A lack beyond that is paid for as it stands.
        lack = demand.lack._replace(limit=demand.lack.limit - slack)
        at_most = np.maximum.accumulate(demand.most_loss - value(tonnage.least, outline.low[number])).clip(0) + slack
        priced = np.isfinite(lack.price)
        soft = Rows(lack.layer[priced], lack.limit[priced], lack.price[priced])
        row, layer, bucket = self._nights(number, soft)
        beyond = soft.limit[row] - value(tonnage.most, bucket) - at_most[layer]
        np.add.at(self.costs, self._bucket(number, layer, bucket), np.maximum(0, beyond) * soft.price[row])
        most_lack = np.minimum(lack.limit - value(tonnage.most, layers["low"][lack.layer]), at_most[lack.layer])
        most_lack = np.minimum(most_lack, demand.lack_caps)
        if demand.loss_price and most_lack.max(initial=0) > 2 * slack:
            a_day = tonnage.most[0] * path.buckets_a_day or most_lack.max()
            edges = a_day * np.array(tuning.CELL_EDGES)
            edges = np.append(edges[edges < most_lack.max()], most_lack.max())
            loss = self.losses[len(self.charges)]
            loss.tank, loss.price, loss.cells, loss.edges[: len(edges)] = tank, demand.loss_price, len(edges) - 1, edges
            self._lack(number, tonnage.most, lack, loss, a_day, most_lack)

    def _nights(self, number: int, rows: Rows) -> tuple[Ints, Ints, Ints]:
        """Each row with each bucket of its layer."""
        row, bucket = spans(self._layers[number]["low"][rows.layer], self._layers[number]["count"][rows.layer])
        return row, rows.layer[row], bucket

    def _lack(self, number: int, line: Line, rows: Rows, loss: Loss, a_day: float, most_lack: Floats) -> None:
        """Each night's lack pays for the cells that it fills, and the loss is paid the same for those that it fills.

        The loss is at least the lack, or the night's real price is paid on the difference. The loss itself is one more
        choice: to fill each cell or not, at its real cost less all that it is paid.
        """
        edges, layers = loss.edges[: loss.cells + 1], self._layers[number]
        row, cell = spans(np.zeros(len(most_lack), np.int64), np.minimum(edges.searchsorted(most_lack), loss.cells))
        layer, width, low = rows.layer[row], np.diff(edges)[cell], layers["low"][rows.layer[row]]
        high, lack = low + layers["count"][layer] - 1, rows.limit[row] - edges[cell]
        first, last = (
            np.clip(bucket, low, high) for bucket in (last_within(line, lack - width), first_reaching(line, lack))
        )
        price, bucket = spans(first, np.maximum(last, first) - first + 1)
        reached = np.minimum(lack[price] - value(line, bucket), (most_lack[row] - edges[cell])[price])
        filled = np.clip(reached / width[price], 0, 1)
        opens = bucket == first[price]  # it and every lower bucket fill the cell alike
        factor = np.where(opens, filled, filled - np.roll(filled, 1))
        feature = self._bucket(number, layer[price], np.where(opens, low[price], bucket))
        cells = self.first_cell + len(self.charges) * tuning.MOST_CELLS
        self.costs[cells : cells + loss.cells] = loss.price * np.diff(edges)
        owner = np.append(price, np.arange(len(row)))
        order = owner.argsort(kind="stable")
        terms = (
            np.bincount(owner),
            np.append(feature, cells + cell)[order],
            np.append(factor, np.full(len(row), -1.0))[order],
        )
        most = np.minimum(rows.price[row], loss.price) * width
        share = np.minimum(1, loss.price * width / np.bincount(cell, most)[cell])
        pace = tuning.LACK_PACE * np.minimum(width / a_day, tuning.MOST_CELL_PACE)
        self.charges.append(Charge(sum(len(family.name) for family in self.families), layer, cell))
        names = _name(loss.tank, 0) + (row << 24) + cell
        self.families.append(Family(names, np.zeros(len(row)), most, most * share, pace, *terms))

    def _finest(self, number: int, bucket: Ints) -> NDArray[np.int64]:
        """Where a bucket would start if buckets were at their finest."""
        return np.rint(bucket * (tuning.FINEST_BUCKETS / self._outline.paths[number].buckets_a_day)).astype(np.int64)

    def _bucket(self, number: int, layer: Ints, bucket: Ints) -> NDArray[np.int64]:
        layers = self._layers[number]
        return layers["buckets"][layer] + bucket - layers["low"][layer]


def _name(tank: int, family: int) -> int:
    return (int(tank) * 16 + family) << 50
