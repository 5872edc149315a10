"""The course of a proof: bound the units alone, then search in passes under a rising ceiling on the cost."""

import math
from itertools import count

from scheduler.solvers.dfbb.incumbent import CheckedIncumbent
from scheduler.solvers.dfbb.pace import Attempt, Pace, Task, just_above
from scheduler.solvers.dfbb.passes import WIDEST_BEAM, Pass, skim
from scheduler.solvers.dfbb.plant import Record, cost_grain
from scheduler.solvers.dfbb.splits import Splits
from scheduler.solvers.dfbb.techniques import Techniques
from scheduler.solvers.dfbb.tree import Tree

_FIRST_BEAM = 16


class Prover:
    """Efforts are multiples of `Techniques.patience`, which is about a millisecond's work."""

    def __init__(self, plant: Record, techniques: Techniques, best: CheckedIncumbent) -> None:
        self.tree = Tree(plant, techniques)
        self.pace = Pace(self.tree, best, bound=self.tree.opening_cost)
        self._climbing = False
        self._splits = Splits(self.pace)
        self._course = self._prove()

    @property
    def promising(self) -> bool:
        """Whether the bounds are cheap enough to guide a search. With many streams they never are."""
        return self._climbing and self.tree.steps < 3_000_000 + 5_000 * self.tree.work.nodes

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        step_seconds = (20 + 30 * self.tree.m + 1.5 * min(self.tree.days, 120)) * 1e-9
        self.pace.slice_end = self.tree.steps + int(seconds / step_seconds)
        next(self._course, None)

    def _prove(self) -> Task:
        pace, splits, patience = self.pace, self._splits, self.tree.techniques.patience
        # Most months are proved by the end units alone, at the cost that those give.
        yield from splits.raise_bounds(splits.ends, patience, dive=True)
        if splits.settled(splits.all[0]):
            yield from Pass(pace, splits, just_above(pace.bound)).run(patience // 4, narrowing=False)
        yield from self._settle()
        self._climbing = True
        yield from self._climb()

    def _settle(self) -> Task:
        """Bound the units alone until enough is known to search with."""
        pace, splits, patience = self.pace, self._splits, self.tree.techniques.patience
        effort = 2 * patience
        while not pace.done and not all(map(splits.settled, splits.ends)):
            dragging = effort > 16 * patience
            if dragging and splits.settled(splits.all[0]):
                break
            yield from splits.raise_bounds(splits.all if dragging else splits.ends, effort)
            if dragging and pace.best.rows is None:  # any schedule at all, or proof that there is none
                yield from Pass(pace, splits, math.inf).run(effort, narrowing=False)
            effort *= 2
        if not pace.done:
            yield from splits.raise_bounds(splits.all, 2 * patience)

    def _climb(self) -> Task:
        """Raise the ceiling pass by pass. When one drags, give the beam and the other splits a turn, and try again."""
        pace, splits, tree, techniques = self.pace, self._splits, self.tree, self.tree.techniques
        rise, last_pass = max(cost_grain(tree.plant), 0.02 * pace.bound), 0
        effort, width = 300 * techniques.patience, _FIRST_BEAM
        began = tree.steps
        yield from self._skim(width, pace.after(2 * effort))
        if tree.steps - began > effort // 4:  # no proof is near, so come to the wider beams sooner
            effort //= 4
        for turn in count():
            if pace.done:
                return
            near = not techniques.ceilings or pace.best.limit <= pace.bound + 3 * rise
            doubtful = pace.best.rows is None and turn % 3 == 2  # only a pass with no ceiling can prove there is none
            began, ceiling = tree.steps, math.inf if near or doubtful else just_above(pace.bound + rise)
            if (yield from Pass(pace, splits, ceiling).run(effort, narrowing=techniques.narrowing)):
                # Aim at passes that each take a few times the work of the last, so that the last dominates.
                if tree.steps - began < max(4 * last_pass, 40 * techniques.patience):
                    rise *= 2
                last_pass = tree.steps - began
                continue
            end = pace.after(effort * (30 if self.promising else 1))
            while width < WIDEST_BEAM and (yield from self._skim(4 * width, end)):
                width *= 4
            yield from splits.raise_bounds(splits.all, effort // 8)
            effort, rise = 3 * effort, rise if doubtful else rise / 2

    def _skim(self, width: int, end: int) -> Attempt:
        cheap = self._splits.chosen(most_effort=20 * self.tree.techniques.patience)
        return skim(self.pace, cheap, width, math.inf, end)
