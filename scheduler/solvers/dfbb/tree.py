"""The branch and bound's memory, and the calls that drive its kernels. Each call stops at `work.pause_at` steps."""

import math

import numpy as np

from scheduler.solvers.dfbb import entry
from scheduler.solvers.dfbb.alone import FRAME, MAX_VIEWS, VIEW
from scheduler.solvers.dfbb.beam import MEMBER
from scheduler.solvers.dfbb.memo import new_entries, rehash
from scheduler.solvers.dfbb.node import NODE
from scheduler.solvers.dfbb.plant import Record, cost_grain, new_record
from scheduler.solvers.dfbb.reach import build_reach, propagate
from scheduler.solvers.dfbb.search import FINISHED
from scheduler.solvers.dfbb.techniques import Techniques
from scheduler.solvers.dfbb.track import SHORT, TRACK

Split = tuple[int, ...]  # a view's number for each unit; their shares add up to 1

_FIRST_HEADS = 1 << 14
_MOST_KEPT = 1 << 20  # entries that can be linked again without holding up a Stop
_OVERRUN = 60_000  # steps past a pause in which a bound under way may finish


class Tree:
    def __init__(self, plant: Record, techniques: Techniques) -> None:
        self.plant, self.techniques = plant, techniques
        m, n, days = self.m, self.n, self.days = int(plant.streams), int(plant.units), int(plant.horizon)
        self.reach = build_reach(plant, techniques.windows)
        self.narrowed = False
        work = self.work = new_record(entry.WORK)
        work.epoch, work.merging, work.dominance = 1, techniques.merging, techniques.dominance
        work.estimating, work.looking_ahead = techniques.estimate, techniques.look_ahead
        self.steps = self.pause_at = 0
        self.views = np.zeros(MAX_VIEWS, VIEW)
        self._numbers: dict[tuple[int, float], int] = {}
        self._entries, self._heads = new_entries(m, techniques.memo_bytes), np.zeros(_FIRST_HEADS, np.int64)
        self._most_heads = len(self._entries)
        self._frames, self._tracks = np.zeros(days + 2, FRAME), np.zeros((days + 2, m + 1), TRACK)
        self._nodes, self._kids = np.zeros(days + 3, NODE), np.zeros((days + 2, n, m + 1), TRACK)
        self._path = np.zeros(days + 1, TRACK)
        self._beam = self._beam_memory(1)
        self._opening = self._kids[0, :, 0]
        self._opening["setup"], self._opening["owed"] = plant.setup[:n], plant.owed[:n]
        self._opening["totals"][n - 1, :m, SHORT] = short = np.maximum(0, plant.need[0, :m])
        self.opening_cost = float(short @ plant.short_price[:m])  # of the first morning's upliftments

    def view(self, unit: int, share: float) -> int:
        """The number of the view of a unit with this share of the shortfall penalty."""
        if (unit, share) not in self._numbers:
            self.views[len(self._numbers)] = (unit, share, 0)
            self._numbers[unit, share] = len(self._numbers)
        return self._numbers[unit, share]

    def bound(self, view: int, limit: float) -> tuple[float, bool]:
        """A lower bound on a view's whole cost, and whether it is the optimum."""
        self._tracks[0, :1] = self._root(view)
        settled = self._run(entry.BOUND, view, limit) == FINISHED
        return float(self.work.value), settled

    def restart(self, splits: list[Split], limit: float) -> None:
        """Go back to the root. The first split must put the whole shortfall on the last unit."""
        work = self.work
        work.depth, work.entering, work.limit = 0, 1, limit
        work.splits, work.view_of[: len(splits), : self.n] = len(splits), splits
        self._nodes["cost"][1] = self._nodes["floor"][1] = self.opening_cost
        self._nodes["rest"][1] = 0

    def branch(self) -> int:
        return self._run(entry.BRANCH)

    def begin_beam(self, splits: list[Split], width: int, limit: float) -> None:
        """Set a beam search up. It uses the branch and bound's memory, which must be restarted afterwards."""
        self.restart(splits, limit)
        pool, members, _ = self._beam = self._beam_memory(width)
        pool[0, 0, :, 0] = self._opening
        members["cost"][0, 0] = members["floor"][0, 0] = self.opening_cost
        grain = cost_grain(self.plant)
        self.work["beam"] = (0, 0, 1, 0, limit, grain * (1 + math.log2(width) / 4), 1, grain / 2, min(limit, 1e12))
        self.work.visit += 1

    def beam(self) -> int:
        return self._run(entry.SKIM)

    def _beam_memory(self, width: int) -> tuple[Record, Record, Record]:
        try:
            pool = np.empty((2, width, self.n, 1), TRACK)
            return pool, np.zeros((2, width), MEMBER), np.empty((self.days, width), np.int64)
        except MemoryError:
            if width == 1:
                raise
        return self._beam_memory(width // 2)

    def schedule(self) -> list[list[int]]:
        return self.work.schedule[: self.n, : self.days].tolist()

    def begin_survey(self, view: int, budget: float) -> None:
        found = self.work["survey"]
        found["depth"], found["slot"][0], found["budget"][0] = 0, 0, budget
        found["least_drawn"][: self.days], found["most_drawn"][: self.days] = 2**61, -1
        found["most_penalty"][:] = 0
        self._path[:1] = self._root(view)
        self.work.visit += 1

    def survey(self, view: int) -> bool:
        """Go on with a survey. When it is done, narrow the windows to what it found and return True."""
        if self._run(entry.NARROW, view) != FINISHED:
            return False
        plant, reach, found = self.plant, self.reach, self.work["survey"]
        unit, share, _ = self.views[view]
        span = np.s_[: self.days, : self.m]
        least, most = reach.least_drawn[unit][span], reach.most_drawn[unit][span]
        np.maximum(least, found["least_drawn"][span], out=least)
        np.minimum(most, found["most_drawn"][span], out=most)
        if share == 1:
            # The real shortfall passes this view's by less than the budget that the view leaves unspent.
            for i in np.flatnonzero(plant.short_price):
                short = (
                    int(min(float(found["most_penalty"][i]) * (1 + 1e-12) / float(plant.short_price[i]), 2.0**61)) + 1
                )
                finished = reach.least_finished[: self.days, i]
                np.maximum(finished, plant.need[1 : self.days + 1, i] - short, out=finished)
        propagate(plant, reach)
        if not self.narrowed:
            self.work.frozen = self.work.stored
        self.narrowed = reach.narrowed = True
        self.work.epoch = self.work.visit + 1
        return True

    def width(self) -> float:
        """The windows' total width, in days of feed."""
        span = np.s_[: self.n, : self.days, : self.m]
        feed = np.maximum(1, self.plant.feed[: self.n, None, : self.m, 0])
        return float(((self.reach.most_drawn[span] - self.reach.least_drawn[span]) / feed).sum())

    def widen(self) -> None:
        """Undo all narrowing. What the memo learnt inside the windows goes with them."""
        if self.narrowed:
            self.reach, self.narrowed = build_reach(self.plant, self.techniques.windows), False
            work = self.work
            intact = work.stored < len(self._entries) and work.frozen <= _MOST_KEPT
            work.stored, work.frozen, work.epoch = work.frozen if intact else 0, 0, 1
            self._rehash()

    def _root(self, view: int) -> Record:
        unit, share, _ = self.views[view]
        root = self._opening[unit : unit + 1].copy()
        if share > 0:
            root["totals"][0, :, SHORT] = self._opening["totals"][-1, :, SHORT]
        return root

    def _rehash(self) -> None:
        stored = int(self.work.stored)
        try:
            self._heads = np.zeros(max(_FIRST_HEADS, min(self._most_heads, 4 << stored.bit_length())), np.int64)
        except MemoryError:  # longer chains only lose some look-ups
            self._heads[:], self._most_heads = 0, len(self._heads)
        rehash(stored, self._heads, self._entries)

    def _run(self, task: int, view: int = 0, limit: float = 0.0) -> int:
        work = self.work
        if len(self._heads) < min(work["stored"], self._most_heads):
            self._rehash()
        work["pause_at"], work["halt_at"] = self.pause_at, self.pause_at + (0 if task == entry.BOUND else _OVERRUN)
        outcome = entry.run(
            task, self.plant, self.reach, work, self._heads, self._entries, self.views, view,
            self._frames, self._tracks, self._nodes, self._kids, self._path, *self._beam, float(limit),
        )  # fmt: skip
        self.steps = int(work["steps"])
        return outcome
