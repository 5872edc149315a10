"""A site's paths, and the window of buckets that each step can be in after each day."""

from collections.abc import Iterator
from itertools import pairwise, permutations

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.compiled import Floats, Ints
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.prices.demands import End, Middle, demands
from scheduler.solvers.prices.paths import Path, Tonnage, step_paths, unit_path

Line = tuple[float, float]
_FAR = 2.0**40  # buckets: beyond any window


def value(line: Line, bucket: Ints) -> Floats:
    return line[0] * bucket + line[1]


def last_within(line: Line, limit: Floats) -> Ints:
    """The last bucket whose figure is at most the limit."""
    room = limit - line[1]
    buckets = room / line[0] if line[0] else np.where(room >= 0, _FAR, -1.0)
    return np.floor(buckets.clip(-1, _FAR)).astype(np.int64)


def first_reaching(line: Line, limit: Floats) -> Ints:
    """The first bucket whose figure is at least the limit."""
    room = limit - line[1]
    buckets = room / line[0] if line[0] else np.where(room > 0, _FAR, 0.0)
    return np.ceil(buckets.clip(0, _FAR)).astype(np.int64)


class Outline:
    """Paths are numbered with the units' first. `steps[tank]` has those of the step that draws from a tank."""

    def __init__(self, site: Site) -> None:
        self.site, self.demands = site, demands(site)
        self.paths: list[Path] = []
        self.steps: dict[int, range] = {}
        self.low = self.high = np.zeros((0, 0), np.int64)  # by [path, layer]
        totals = np.maximum(site.plant.supply.max(0), np.abs(site.plant.need).max(0))
        flows = np.maximum(site.plant.feed, site.plant.output).sum(0).max(1) * float(site.plant.horizon)
        self.slack = 1e-14 * (totals + flows + site.plant.room.max(1))  # by stream: more than a double's error

    def draw(self, cutoff: float, most_lanes: float) -> Iterator[None]:
        """Make the paths, with the finest buckets that keep them small enough. It pauses after each."""
        plant, units = self.site.plant, []
        for unit in range(plant.units):
            units.append(unit_path(plant, unit))
            yield
        finest = tuning.FINEST_BUCKETS
        while True:
            self.paths, self.steps = list(units), {}
            for k, tank in enumerate(self.site.tanks if finest else ()):
                if not tank.finished and (paths := step_paths(plant, tank.stream, tank.level, finest)):
                    self.steps[k] = range(len(self.paths), len(self.paths) + len(paths))
                    self.paths += paths
                yield
            self._reach = np.array([np.append(0, path.reach).cumsum() for path in self.paths])
            self.low, self.high = np.zeros_like(self._reach), self._reach.copy()
            self._tighten(cutoff)
            widths = np.maximum(0, self.high - self.low + 1).sum(1)
            self._lanes = lanes = sum(
                width * max(map(len, path.kinds)) for width, path in zip(widths, self.paths, strict=True)
            )
            if lanes <= (most_lanes if finest > tuning.COARSEST_BUCKETS else tuning.MOST_LANES) or not finest:
                return
            coarser = max(tuning.COARSEST_BUCKETS, int(finest * min(tuning.COARSENING, most_lanes / lanes)))
            finest = coarser if finest > tuning.COARSEST_BUCKETS else 0

    def can_refine(self, most_lanes: float) -> bool:
        """Whether some buckets are ranges, and could be made much finer."""
        ranges = [path.buckets_a_day for path in self.paths if not path.exact]
        return bool(ranges) and 2 * min(ranges) <= tuning.FINEST_BUCKETS and 2 * self._lanes <= most_lanes

    @property
    def empty(self) -> bool:
        """Whether no schedule stays inside the windows."""
        return bool((self.low > self.high).any())

    def sides(self, tank: int) -> tuple[int | None, int | None]:
        """The paths that fill a tank and draw from it, where it has them."""
        before, after = self.steps.get(tank - 1), self.steps.get(tank)
        return before[-1] if before else None, after[0] if after else None

    def _tighten(self, budget: float) -> None:
        """Cut the buckets that would break a tank's limit, or that would alone lose more than the budget."""
        count = len(self.demands)
        for k in [*range(count), *reversed(range(count))] * 2:
            demand, (maker, taker), slack = self.demands[k], self.sides(k), self.slack[self.site.tanks[k].stream]
            for path, twin in pairwise(self.steps.get(k, ())):  # the two count the same output
                self._link((path, self.paths[path].output, slack), (twin, self.paths[twin].output, slack))
            if isinstance(demand, Middle):
                if maker is not None and taker is not None:
                    # The tank's own limits come first, and are the same every night.
                    stock, ullage = demand.overdrawn.limit[0] + slack, demand.overfilled.limit[0] + slack
                    self._link((taker, self.paths[taker].feed, stock), (maker, self.paths[maker].output, ullage))
            elif (number := taker if maker is None else maker) is not None:
                self._end(number, maker is not None, demand, slack, budget)

    def _end(self, number: int, finished: bool, demand: End, slack: float, budget: float) -> None:
        path, (layer, limit, price) = self.paths[number], demand.lack
        tonnage = path.output if finished else path.feed
        self._at_most(number, last_within(tonnage.least, demand.most + slack))
        with np.errstate(divide="ignore", invalid="ignore"):  # a lack costs its own price, or else that of the loss
            affordable = np.nan_to_num(budget * (1 + 1e-12) / np.minimum(price, demand.loss_price), nan=np.inf)
        affordable[affordable >= demand.lack_caps] = np.inf
        least = np.zeros_like(self.low[number])
        np.maximum.at(least, layer, first_reaching(tonnage.most, limit - np.minimum(affordable, 1e30) - slack))
        self._at_least(number, least)

    def _link(self, *sides: tuple[int, Tonnage, float]) -> None:
        """Two paths, each with what it counts, and by how much that may be ahead of the other's."""
        for (ahead, lead, limit), (behind, lag, _) in permutations(sides):
            self._at_most(ahead, last_within(lead.least, value(lag.most, self.high[behind]) + limit))
            self._at_least(behind, first_reaching(lag.most, value(lead.least, self.low[ahead]) - limit))

    def _at_most(self, number: int, buckets: Ints) -> None:
        high = np.minimum(self.high[number], buckets) - self._reach[number]
        high = np.minimum.accumulate(high) + self._reach[number]
        self.high[number] = np.minimum.accumulate(high[::-1])[::-1]

    def _at_least(self, number: int, buckets: Ints) -> None:
        low = np.maximum.accumulate(np.maximum(self.low[number], buckets)) - self._reach[number]
        self.low[number] = np.maximum.accumulate(low[::-1])[::-1] + self._reach[number]
