"""A schedule in the annealing kernel's hands, and its use for tidying."""

import math
from itertools import groupby

import numpy as np

from scheduler.model.exact import FREE
from scheduler.solvers.annealing.state import LINE, STATE
from scheduler.solvers.annealing.walk import walk
from scheduler.solvers.dfbb.incumbent import Rows
from scheduler.solvers.dfbb.plant import Record, new_record
from scheduler.solvers.watch import tolerance

_TIDYING_REVIEWS = 6


class Walker:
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


def tidy(plant: Record, rows: Rows, cost: float, guide: Rows) -> tuple[Rows, float]:
    """Among schedules that cost no more, look briefly for one with few changeovers that stays close to the guide."""
    walker = Walker(plant, 0, guide)
    state, price = walker.state, tolerance(cost)
    state.tidiness_price, state.temperature, state.cooling = price, price, 0.8
    state.breach_weight[:] = 1e15
    walker.load(rows)
    walker.walk(_TIDYING_REVIEWS)
    return walker.best() if state.best < math.inf else (rows, cost)


def _runs(days: list[int]) -> tuple[list[int], list[int]]:
    runs = [(choice, len(list(group))) for choice, group in groupby(days)]
    return [choice for choice, _ in runs], [length for _, length in runs]
