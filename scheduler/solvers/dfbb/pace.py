"""Work in slices. Tasks are generators that yield when their slice is used up; effort is in steps, never seconds."""

from collections.abc import Generator
from dataclasses import dataclass

from scheduler.solvers.dfbb.incumbent import CheckedIncumbent
from scheduler.solvers.dfbb.tree import Tree
from scheduler.solvers.watch import tolerance

Task = Generator[None, None, None]
Attempt = Generator[None, None, bool]


@dataclass
class Pace:
    """What every task of a proof shares: the tree, the slice, the best schedule and the proved bound."""

    tree: Tree
    best: CheckedIncumbent
    bound: float = 0.0
    slice_end: int = 0

    @property
    def done(self) -> bool:
        return self.bound >= self.best.limit

    def take_schedule(self) -> None:
        """Offer the schedule that the branch and bound has found. A replay takes its time out of the slice."""
        tree, replays = self.tree, self.best.replays
        self.best.offer_leaf(tree.schedule(), float(tree.work.value))
        self.slice_end -= (self.best.replays - replays) * (2000 + 3 * tree.m * tree.n * tree.days)

    def after(self, effort: int) -> int:
        """The step count at which this much effort, from now, is spent."""
        return self.tree.steps + effort + 1

    def allows(self, end: int) -> Attempt:
        """Wait for a slice if this one is used up. False once the step count has reached `end`."""
        if self.tree.steps >= self.slice_end:
            yield
        self.tree.pause_at = min(end, self.slice_end)
        return self.tree.steps < end and not self.done


def just_above(cost: float) -> float:
    """A limit under which a schedule that costs exactly this falls, whatever the rounding."""
    return cost + 100 * tolerance(cost)
