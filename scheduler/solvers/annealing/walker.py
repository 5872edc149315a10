"""A schedule in the annealing kernel's hands, and its use for tidying."""

import math
from itertools import groupby
from typing import TypeVar

import numpy as np

from scheduler.model.exact import FREE
from scheduler.solvers import tuning
from scheduler.solvers.annealing.state import VECTOR_DAYS, RunList, Walk, WalkState
from scheduler.solvers.annealing.walk import try_moves
from scheduler.solvers.compiled import Rows
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.watch import tolerance

T = TypeVar("T")


class Walker:
    def __init__(self, site: Site, seed: int, guide: Rows) -> None:
        plant = site.plant
        m, n, days, state = plant.streams, plant.units, plant.horizon, WalkState.new()
        padded = -(-days // VECTOR_DAYS) * VECTOR_DAYS
        self.plant, self.state = plant, state
        self._walk = Walk(site, state, RunList.zeros(n, 2), np.zeros((n, m, 2, padded)), np.zeros((2, padded)))
        state.random, state.best = np.uint64((seed + 1) * 0x9E3779B97F4A7C15 % 2**64), math.inf
        state.supply[:m, :padded] = plant.supply[np.minimum(np.arange(padded), days - 1), :m].T
        state.need[:m, : padded + 1] = plant.need[np.minimum(np.arange(padded + 1), days), :m].T
        state.agreement[:n, : m + 1, 1 : days + 1] = (np.array(guide)[:, None] == np.arange(-1, m)[:, None]).cumsum(2)
        agreed = plant.agreed[:n, None, :days]
        state.departures[:n, : m + 1, 1 : days + 1] = ((agreed != FREE) & (agreed != np.arange(-1, m)[:, None])).cumsum(
            2
        )
        takes = plant.draws[:n, :m] == np.arange(n)[:, None, None]
        state.takers[:n, :m], state.first_taker[:n, :m] = (takes << np.arange(n)[:, None]).sum(1), takes.argmax(1)
        state.plain[site.tanks["level"], site.tanks["stream"]] = site.tanks["plain"]
        state.loss_weight[:] = 1
        calendar = plant.calendar[:n, :days].copy()
        for j, row in enumerate(calendar):
            owed = row[: plant.owed[j]]
            owed[owed == FREE] = plant.setup[j]
            kinds, lengths = _runs(list(zip(row.tolist(), plant.turndown[j, :days].tolist(), strict=True)))
            state.blocks[j] = len(kinds)
            state.block[j, : len(kinds)] = np.column_stack([np.cumsum(lengths) - lengths, lengths, kinds])
        self.free = calendar == FREE

    def load(self, rows: Rows) -> None:
        """Take the rows' choices on the free days. They may break any rule but those on idling and routes."""
        for j, row in enumerate(rows):
            streams, lengths = _runs(np.array(row)[self.free[j]].tolist())
            runs, count = self._walk.lists[j, 1 - self.state.list_side[j]], len(streams)
            runs.count, runs.stream[:count], runs.length[:count] = count, streams, lengths
        try_moves(self._walk, 0, True)

    def walk(self, reviews: int) -> None:
        try_moves(self._walk, reviews, False)

    def best(self) -> tuple[Rows, float]:
        return self.state.schedule[: self.plant.units, : self.plant.horizon].tolist(), float(self.state.best_cost)

    def tidy(self, rows: Rows, cost: float, *, short_early: bool) -> tuple[Rows, float]:
        """Among schedules that cost no more, look briefly for one that falls short later.

        After that it prefers few changeovers, and staying near the guide. The caller checks the cost that is returned.
        """
        state, price, effort = self.state, tolerance(cost), tuning.EARLINESS_EFFORT if short_early else 1
        state.tidiness_price, state.temperature, state.cooling = price, price, tuning.TIDYING_COOLING ** (1 / effort)
        state.earliness_price = short_early * price * tuning.EARLINESS_UNTIDINESS / max(1, self.plant.output.max())
        state.breach_weight[:] = 1e15
        self.load(rows)
        self.walk(tuning.TIDYING_REVIEWS * effort)
        if state.best == math.inf:
            return rows, cost
        state.earliness_price, state.best = 0.0, math.inf  # it is no part of the true cost
        self.load(self.best()[0])
        return self.best()


def _runs(days: list[T]) -> tuple[list[T], list[int]]:
    runs = [(choice, len(list(group))) for choice, group in groupby(days)]
    return [choice for choice, _ in runs], [length for _, length in runs]
