"""Short cycles of cooling over a small pool of good schedules, which beat one long cycle of the same total length."""

import math
from collections.abc import Generator, Iterator
from itertools import count
from random import Random

import numpy as np

from scheduler.solvers.annealing.walker import Walker
from scheduler.solvers.dfbb.incumbent import Incumbent, Rows
from scheduler.solvers.dfbb.plant import NONE, Record, cost_grain

# Temperatures and the lowest weight of a breach, as shares of a typical step in cost.
_HOT, _WARM, _COLD, _LEAST_WEIGHT = 1.0, (0.3, 0.8), 0.12, 0.5
_FIRST_REVIEWS = 24
_STALE_CYCLES = 60
_FRESH_CHANCE = 0.01  # of starting afresh, for each place in the pool


class Annealer:
    def __init__(self, plant: Record, seed: int, guide: Rows) -> None:
        self.best = Incumbent()
        self.gift: Incumbent | None = None
        """A good schedule from elsewhere, to join the pool."""
        self._walker = Walker(plant, seed, guide)
        self._guide, self._grain, self._random = guide, cost_grain(plant), Random(seed)
        self._walker.state.least_weight = _LEAST_WEIGHT * self._grain
        self._until = 0.0
        self._course = self._anneal()

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        self._until = self._walker.state.steps + seconds / ((100 + 0.5 * self._walker.days) * 1e-9)
        next(self._course)

    def _anneal(self) -> Iterator[None]:
        walker, plant = self._walker, self._walker.plant
        turns, may_idle = _rotation(plant), plant.may_idle[: walker.n].tolist()
        # No tank minds a unit that stands idle, so this is often valid. It is a poor place to anneal from.
        walker.load([[NONE] * walker.days if idle else turns for idle in may_idle])
        fallback = self._found().cost
        walker.state.best = math.inf
        walker.load(
            [
                [i if i > NONE or (i == NONE and idle) else turn for i, turn in zip(row, turns, strict=True)]
                for row, idle in zip(self._guide, may_idle, strict=True)
            ]
        )
        size = walker.m * walker.n * walker.days
        places, usual = max(1, min(16, 16_000 // size)), max(100, min(1500, size // 8))
        pool, heat = _Pool(places), _HOT
        for cycle in count():
            reviews = min(usual, _FIRST_REVIEWS << min(cycle, 10)) * (1 + cycle / 200)
            found = yield from self._cool(heat, int(reviews))
            if self.best.cost >= fallback and not found.rows:
                continue  # still looking for a valid schedule: go on from here
            pool.add(found)
            if self.gift:
                pool.add(self.gift)
                self.gift = None
            if pool.filling or self._random.random() < _FRESH_CHANCE * places:
                rows, heat = [turns] * walker.n, _HOT
            else:
                rows, heat = pool.draw(self._random), self._random.uniform(*_WARM)
            walker.state.best = math.inf
            walker.load(rows)

    def _cool(self, heat: float, reviews: int) -> Generator[None, None, Incumbent]:
        state = self._walker.state
        state.breach_weight[:] = 3 * state.least_weight
        state.temperature, state.cooling = heat * self._grain, (_COLD / heat) ** (1 / reviews)
        for _ in range(0, reviews, 4):
            if state.steps >= self._until:
                self._found()
                yield
            self._walker.walk(4)
        return self._found()

    def _found(self) -> Incumbent:
        """The best valid schedule of this cycle, which is also offered as the best of all."""
        found = Incumbent(*self._walker.best()) if self._walker.state.best < math.inf else Incumbent()
        self.best.offer(found.rows, found.cost)
        return found


class _Pool:
    """The best schedules of recent cycles. When they stop improving they have grown alike: it then starts again."""

    def __init__(self, places: int) -> None:
        self._places = places
        self._members: dict[float, Rows] = {}
        self._added = self._improved_at = 0

    @property
    def filling(self) -> bool:
        return not self._members or self._added < self._places

    def add(self, found: Incumbent) -> None:
        self._added += 1
        if found.rows:
            if found.cost < min(self._members, default=math.inf) - 1e-3:
                self._improved_at = self._added
            self._members[round(found.cost, 3)] = found.rows
            self._members = {cost: self._members[cost] for cost in sorted(self._members)[: self._places]}
        if self._added - self._improved_at > _STALE_CYCLES:
            self._members, self._added, self._improved_at = {}, 0, 0

    def draw(self, random: Random) -> Rows:
        """The better of two."""
        return self._members[min(random.choices(list(self._members), k=2))]


def _rotation(plant: Record) -> list[int]:
    """The streams in turn, about as often as their feed calls for. Run on all units at once, it moves little stock."""
    m, days = int(plant.streams), int(plant.horizon)
    feed = plant.arriving[:days, :m].sum(0) + plant.stock[:m, 0] / 2 + 1
    share = feed / np.maximum(1, plant.feed[0, :m, 0])
    length, given = min(days, int(plant.min_run.max()) + 2), np.zeros(m)
    order: list[int] = []
    while len(order) < days:
        stream = int(((given + 0.5) / share).argmin())
        given[stream] += 1
        order += [stream] * length
    return order[:days]
