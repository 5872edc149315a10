"""The branch and bound's memory, and the calls that drive its kernels."""

from collections.abc import Sequence

import numpy as np

from scheduler.solvers.dfbb.alone import FRAME, VIEW
from scheduler.solvers.dfbb.memo import new_entries, rehash
from scheduler.solvers.dfbb.plant import Record, new_record
from scheduler.solvers.dfbb.reach import build_reach
from scheduler.solvers.dfbb.search import MAX_SPLITS, NODE, WORK, branch
from scheduler.solvers.dfbb.track import SHORT, TRACK


class Tree:
    def __init__(self, plant: Record) -> None:
        self.plant, self.reach, self.work = plant, build_reach(plant), new_record(WORK)
        m, n, days = int(plant.streams), int(plant.units), int(plant.horizon)
        self.work.merging = self.work.dominance = self.work.estimating = self.work.looking_ahead = 1
        self.work.guide[:] = -2
        self.entries, self.heads = new_entries(m, 600 << 20), np.zeros(1 << 14, np.int64)
        self.views = np.zeros(MAX_SPLITS * n, VIEW)
        self.numbers: dict[tuple[int, float], int] = {}
        self.frames, self.tracks = np.zeros(days + 2, FRAME), np.zeros((days + 2, m + 1), TRACK)
        self.nodes, self.kids = np.zeros(days + 3, NODE), np.zeros((days + 2, n, m + 1), TRACK)
        opening, short = self.kids[0, :, 0], np.maximum(0, plant.need[0, :m])
        opening["setup"], opening["owed"] = plant.setup[:n], plant.owed[:n]
        opening["totals"][n - 1, :m, SHORT] = short
        self.opening_cost = float(short @ plant.short_price[:m])

    def add_split(self, shares: Sequence[float]) -> None:
        for unit, share in enumerate(shares):
            number = self.numbers.setdefault((unit, share), len(self.numbers))
            self.views[number] = (unit, share, 10**9, 0, 0)
            self.work.view_of[self.work.splits, unit] = number
        self.work.splits += 1

    def restart(self, limit: float) -> None:
        self.work.depth, self.work.entering, self.work.limit = 0, 1, limit
        self.nodes["cost"][1] = self.nodes["floor"][1] = self.opening_cost
        self.nodes["rest"][1] = 0

    def advance(self, steps: int) -> int:
        work = self.work
        if len(self.heads) < min(work.stored, len(self.entries)):
            self.heads = np.zeros(min(len(self.entries), len(self.heads) * 8), np.int64)
            rehash(work.stored, self.heads, self.entries)
        work.pause_at = work.steps + steps
        memory = (self.heads, self.entries, self.views, self.frames, self.tracks, self.nodes, self.kids)
        return branch(self.plant, self.reach, work, *memory)
