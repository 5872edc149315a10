"""Annealing in cycles of cooling, each longer than the last, so that it has a good answer whenever it is stopped."""

import math
from itertools import groupby

import numpy as np

from scheduler.model.exact import FREE
from scheduler.solvers.annealing.state import LINE, STATE
from scheduler.solvers.annealing.walk import walk
from scheduler.solvers.dfbb.incumbent import Incumbent, Rows
from scheduler.solvers.dfbb.plant import NONE, Record, new_record

_TIDYING_REVIEWS = 12
P = dict(
    hot=0.7,
    cold=0.1,
    sumw=0.0,
    fix=0.0,
    multi=20,
    rate=0.1,
    down=0.3,
    minloss=1,
    least=0.2,
    cut=4,
    warm=0.4,
    first=24,
    grow=1.5,
    cap=10**9,
    fresh=2,
    dry=8,
)


class Walker:
    """A schedule in the kernel's hands."""

    def __init__(self, plant: Record, seed: int, guide: Rows) -> None:
        m, n, days = self.m, self.n, self.days = int(plant.streams), int(plant.units), int(plant.horizon)
        self.plant, self.state = plant, new_record(STATE)
        state, padded = self.state, -(-days // 16) * 16  # whole vectors leave the loops no slow remainder
        self.lines, self.flows = np.zeros((n, 2), LINE), np.zeros((n, m, 2, padded))
        state.random, state.best = (seed + 1) * 0x9E3779B97F4A7C15 % 2**64, math.inf
        state.supply[:m, :padded] = plant.supply[np.minimum(np.arange(padded), days - 1), :m].T
        state.need[:m, : padded + 1] = plant.need[np.minimum(np.arange(padded + 1), days), :m].T
        state.agreement[:n, : m + 1, 1 : days + 1] = (np.array(guide)[:, None] == np.arange(-1, m)[:, None]).cumsum(2)
        state.loss_weight[:] = 1
        state.tune[:7] = P["sumw"], P["fix"], P["multi"], P["rate"], P["down"], P["minloss"], P["dry"]
        calendar = plant.calendar[:n, :days].copy()
        for j, row in enumerate(calendar):
            owed = row[: plant.owed[j]]
            owed[owed == FREE] = plant.setup[j]
            held, lengths = _runs(row.tolist())
            state.blocks[j] = len(held)
            state.block[j, : len(held)] = np.transpose([np.cumsum(lengths) - lengths, lengths, held])
        self.free = calendar == FREE

    def load(self, rows: Rows) -> None:
        """Take the rows' choices on the free days. They may break any rule but that on idling."""
        for j, row in enumerate(rows):
            streams, lengths = _runs(np.array(row)[self.free[j]].tolist())
            line = self.lines[j, 1 - self.state.line_side[j]]
            line["count"], line["stream"][: len(streams)], line["length"][: len(streams)] = (
                len(streams),
                streams,
                lengths,
            )
        walk(self.plant, self.state, self.lines, self.flows, 0, True)

    def walk(self, reviews: int) -> None:
        walk(self.plant, self.state, self.lines, self.flows, reviews, False)

    def best(self) -> tuple[Rows, float]:
        return self.state.schedule[: self.n, : self.days].tolist(), float(self.state.best_cost)


class Annealer:
    def __init__(self, plant: Record, seed: int, guide: Rows) -> None:
        self.best = Incumbent()
        self._walker = walker = Walker(plant, seed, guide)
        self._guide, self._grain = guide, _grain(plant)
        state = walker.state
        state.adapting, state.least_weight, state.cut_price = 1, P["least"] * self._grain, P["cut"] * self._grain
        self._cycle, self._left, self._length = 0, 0, float(P["first"])
        self._step_seconds = (45 + 0.4 * walker.days) * 1e-9

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        walker, state = self._walker, self._walker.state
        end = state.steps + seconds / self._step_seconds
        while state.steps < end:
            if not self._left:
                self._reheat()
            reviews = min(self._left, 4)
            walker.walk(reviews)
            self._left -= reviews
            if state.best < math.inf and state.best_cost < self.best.limit:
                self.best.offer(*walker.best())

    def _reheat(self) -> None:
        walker, state = self._walker, self._walker.state
        hot = P["hot"]
        if self._cycle == 0:
            walker.load(self._first_rows())
        elif self.best.rows and self._cycle % P["fresh"]:
            walker.load(self.best.rows)
            hot = P["warm"]
        self._cycle += 1
        self._left = int(self._length)
        self._length = min(self._length * P["grow"], P["cap"])
        state.breach_weight[:] = 3 * state.least_weight
        state.temperature, state.cooling = hot * self._grain, (P["cold"] / hot) ** (1 / self._left)

    def _first_rows(self) -> Rows:
        """The guide where there is one; else idle, which no tank can mind, or all units on the same stream in turn."""
        plant, m = self._walker.plant, self._walker.m
        length = int(plant.min_run.max()) + 1
        rows = []
        for j, row in enumerate(self._guide):
            idle = bool(plant.may_idle[j])
            rows.append([i if i > NONE else NONE if idle else t // length % m for t, i in enumerate(row)])
        return rows


def tidy(plant: Record, rows: Rows, cost: float, guide: Rows) -> tuple[Rows, float]:
    """Among schedules that cost no more, look briefly for one with few changeovers that stays close to the guide."""
    walker = Walker(plant, 0, guide)
    state, price = walker.state, 1e-5 + 1e-12 * cost
    state.tidiness_price, state.temperature, state.cooling = price, price, 0.9
    state.breach_weight[:] = state.cut_price = 1e15
    walker.load(rows)
    walker.walk(_TIDYING_REVIEWS)
    return walker.best() if state.best < math.inf else (rows, cost)


def _runs(days: list[int]) -> tuple[list[int], list[int]]:
    runs = [(choice, len(list(group))) for choice, group in groupby(days)]
    return [choice for choice, _ in runs], [length for _, length in runs]


def _grain(plant: Record) -> float:
    """The size of a typical step in cost: a changeover, or where those are cheap, part of a day's penalty."""
    m, n = plant.streams, plant.units
    changeover = plant.changeover_cost[:n, :m, :m].sum() / max(1, n * m * (m - 1))
    spill = (plant.feed[0, :m, 0] * plant.spill_price[:m]).mean()
    short = (plant.output[n - 1, :m, 0] * plant.short_price[:m]).mean()
    return float(changeover or 0.1 * max(spill, short, plant.idle_cost.max()) or 1.0)
