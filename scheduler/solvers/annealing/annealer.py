"""Short cycles of cooling over a small pool of good schedules, which beat one long cycle of the same total length."""

import math
from collections.abc import Generator
from itertools import count
from random import Random

import numpy as np

from scheduler.model.exact import OFF_ROUTE
from scheduler.solvers import tuning
from scheduler.solvers.annealing.walker import Walker
from scheduler.solvers.compiled import NONE, Incumbent, Plant, Rows
from scheduler.solvers.compiled.tanks import Site


class Annealer:
    def __init__(self, site: Site, seed: int, guide: Rows) -> None:
        self.best = Incumbent()
        self.found: list[Incumbent] = []  # each new best, until the crew takes it
        self.offered: list[Incumbent] = []  # others' schedules, waiting to join the pool
        self._walker = Walker(site, seed, guide)
        self._guide, self._cost_step, self._random = guide, float(site.plant.cost_step), Random(seed)
        self._walker.state.least_weight = tuning.LEAST_WEIGHT * self._cost_step
        self._until, self._fallback = 0.0, math.inf
        self.course = self._anneal()

    @property
    def steps(self) -> int:
        return int(self._walker.state.steps)

    @property
    def used(self) -> dict[str, int]:
        return {"annealing": self.steps}

    @property
    def settled(self) -> bool:
        """Whether it has found a valid schedule that is better than standing idle."""
        return self.best.cost < self._fallback

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        step_ns = tuning.ANNEALING_STEP_NS + tuning.ANNEALING_DAY_NS * self._walker.plant.horizon
        self._until = self.steps + seconds / (step_ns * 1e-9)
        next(self.course)

    def _anneal(self) -> Generator[None, None, None]:
        walker, plant = self._walker, self._walker.plant
        units, days = int(plant.units), int(plant.horizon)
        turns, may_idle = _rotations(plant), plant.may_idle[:units].tolist()
        # No tank minds a unit that stands idle, so this is often valid. It is a poor place to anneal from.
        walker.load([[NONE] * days if idle else row for row, idle in zip(turns, may_idle, strict=True)])
        self._fallback = self._found().cost
        walker.state.best = math.inf
        walker.load(
            [
                [i if i > NONE or (i == NONE and idle) else turn for i, turn in zip(*rows, strict=True)]
                for *rows, idle in zip(self._guide, turns, may_idle, strict=True)
            ]
        )
        size = int(plant.streams) * units * days
        places = max(1, min(tuning.MOST_PLACES, tuning.POOL_SIZE // size))
        usual = max(tuning.FEWEST_REVIEWS, min(tuning.MOST_REVIEWS, size // tuning.SIZE_A_REVIEW))
        pool, heat = _Pool(places), tuning.HOT
        for cycle in count():
            reviews = min(usual, tuning.FIRST_REVIEWS << min(cycle, 10)) * (1 + cycle / tuning.LENGTHENING_CYCLES)
            found = yield from self._cool(heat, int(reviews))
            if not self.settled and not found.rows:
                continue  # still looking for a valid schedule: go on from here
            pool.add(found)
            for other in self.offered:
                pool.add(other)
            newest, self.offered = self.offered[-1:], []
            if newest and newest[0].rows:
                rows, heat = newest[0].rows, tuning.WARM[0]
            elif pool.filling or self._random.random() < tuning.FRESH_CHANCE * places:
                rows, heat = turns, tuning.HOT
            else:
                rows, heat = pool.draw(self._random), self._random.uniform(*tuning.WARM)
            walker.state.best = math.inf
            walker.load(rows)

    def _cool(self, heat: float, reviews: int) -> Generator[None, None, Incumbent]:
        state = self._walker.state
        state.breach_weight[:] = tuning.FIRST_WEIGHT_FACTOR * state.least_weight
        state.temperature, state.cooling = heat * self._cost_step, (tuning.COLD / heat) ** (1 / reviews)
        for _ in range(0, reviews, tuning.REVIEWS_A_CALL):
            if state.steps >= self._until:
                self._found()
                yield
            self._walker.walk(tuning.REVIEWS_A_CALL)
        return self._found()

    def _found(self) -> Incumbent:
        """The best valid schedule of this cycle, which is also offered as the best of all."""
        found = Incumbent(*self._walker.best()) if self._walker.state.best < math.inf else Incumbent()
        self.found += [found] * (found.cost < self.best.cutoff)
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
        if self._added - self._improved_at > tuning.STALE_CYCLES:
            self._members, self._added, self._improved_at = {}, 0, 0

    def draw(self, random: Random) -> Rows:
        """The better of two."""
        return self._members[min(random.choices(list(self._members), k=2))]


def _rotations(plant: Plant) -> Rows:
    """Each unit's streams in turn, about as often as their feed calls for. Along a chain, this moves little stock."""
    m, n, days = int(plant.streams), int(plant.units), int(plant.horizon)
    feed = plant.arriving[:days, :m].sum(0) + plant.stock[:m, 0] / 2 + 1
    share = feed / np.maximum(1, (plant.feed[:n, :m, 0] * (plant.draws[:n, :m] == 0)).sum(0))
    length, rows = min(days, int(plant.min_run.max()) + tuning.ROTATION_EXTRA_DAYS), []
    for levels in plant.draws[:n, :m]:
        given, order = np.where(levels == OFF_ROUTE, np.inf, 0), list[int]()
        while len(order) < days:
            stream = int(((given + 0.5) / share).argmin())
            given[stream] += 1
            order += [stream] * length
        rows.append(order[:days])
    return rows
