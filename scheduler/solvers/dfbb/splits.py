"""The ways of splitting the shortfall penalty among the units, and each one's bound on the whole plan."""

import math
from dataclasses import dataclass

from scheduler.solvers.dfbb.node import MAX_SPLITS
from scheduler.solvers.dfbb.pace import Attempt, Pace, Task, just_above
from scheduler.solvers.dfbb.tree import Split
from scheduler.solvers.watch import tolerance


@dataclass
class _Progress:
    """How far the search for one view's optimum has come."""

    settled: bool = False
    effort: int = 0
    rise: float = 0.0  # of the limit, from one pass to the next
    this_pass: int = 0
    last_pass: int = 0


class Splits:
    """`all` starts with the whole penalty on the last unit, then on the first. Those two are the `ends`."""

    def __init__(self, pace: Pace) -> None:
        self._pace, tree = pace, pace.tree
        plant, n = tree.plant, tree.n
        self._priced = plant.changeover_cost[:n].any((1, 2)) | (plant.idle_cost[:n] > 0)  # has costs of its own
        self._priced[0] |= plant.spill_price.any()
        self._priced[-1] |= plant.hold_price.any()
        shares = [[float(j == k) for j in range(n)] for k in dict.fromkeys([n - 1, *range(n)])]
        if n > 1 and plant.changeover_cost.any():
            shares.append([1 / n] * n)  # gives every unit a reason to change over
        shares = shares if tree.techniques.upstream_shortfall else shares[:1]
        self.all = [tuple(tree.view(j, share) for j, share in enumerate(row)) for row in shares]
        self.ends = self.all[:2]
        self.values = dict.fromkeys((view for split in self.all for view in split), 0.0)
        self._progress = {view: _Progress() for view in self.values}

    def total(self, split: Split, values: dict[int, float] | None = None) -> float:
        return self._pace.tree.opening_cost + sum((values or self.values)[view] for view in split)

    def settled(self, split: Split) -> bool:
        """Whether all of its views' optima are known."""
        return all(self._progress[view].settled for view in split)

    def chosen(self, most_effort: float = math.inf) -> list[Split]:
        """The splits worth their cost at every node: the ends, and any other that starts higher than both."""
        lead = max(map(self.total, self.ends))
        useful = [
            split
            for split in self.all[1:]
            if self.settled(split)
            and sum(self._progress[view].effort for view in split) <= most_effort
            and (split in self.ends or self.total(split) > lead + tolerance(lead))
        ]
        return [self.all[0], *sorted(useful, key=self.total, reverse=True)][:MAX_SPLITS]

    def raise_bounds(self, splits: list[Split], effort: int, *, dive: bool = False) -> Task:
        """Spend up to `effort` on each view. With `dive`, go straight for its optimum, which suits a small one."""
        tree = self._pace.tree
        favoured = {*self.all[0], *max(splits, key=self.total)}
        for view in dict.fromkeys(view for split in splits for view in split):
            progress, (unit, share, _) = self._progress[view], tree.views[view]
            if not progress.settled:
                tree.views["searched"][view] = tree.techniques.unit_alone and (share > 0 or self._priced[unit])
                allowed = effort if view in favoured else min(effort, 16 * tree.techniques.patience + effort // 16)
                progress.settled = yield from self._raise(view, self._pace.after(allowed), dive)
                tree.views["searched"][view] &= progress.settled

    def _raise(self, view: int, end: int, dive: bool) -> Attempt:
        """Search one view under a rising limit of its own. True once its optimum is known."""
        pace, tree, progress = self._pace, self._pace.tree, self._progress[view]
        while (yield from pace.allows(end)):
            room = pace.best.limit - max(self.total(split) for split in self.all if view in split)
            rise = room if room < 3 * progress.rise else progress.rise
            began, limit = tree.steps, math.inf if dive else just_above(self.values[view] + rise)
            value, settled = tree.bound(view, limit)
            self.values[view] = max(value, self.values[view])
            pace.bound = max(pace.bound, *map(self.total, self.all))
            progress.effort += tree.steps - began
            if settled or not tree.views["searched"][view]:
                return True
            progress.this_pass += 0 if dive else tree.steps - began
            if value >= limit - tolerance(limit):
                # Aim at passes that each take a few times the work of the last, so that the last dominates.
                if progress.this_pass < max(3 * progress.last_pass, 5000):
                    progress.rise = max(2 * progress.rise, 0.05 * value)
                elif progress.this_pass > 8 * progress.last_pass > 0:
                    progress.rise /= 2
                progress.this_pass, progress.last_pass = 0, progress.this_pass
        return False
