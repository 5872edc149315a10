"""The ways of splitting the shortfall penalty among the units, and each one's bound on the whole plan."""

import math
from dataclasses import dataclass

from scheduler.solvers import tuning
from scheduler.solvers.chain.bounds.relaxation import Split
from scheduler.solvers.chain.proof.workspace import BOUND, Workspace
from scheduler.solvers.compiled import FINISHED
from scheduler.solvers.compiled.proof import Attempt, Proof, Task, just_above
from scheduler.solvers.watch import tolerance


@dataclass
class _Solving:
    """How far the search for one relaxation's optimum has come."""

    solved: bool = False
    effort: int = 0
    increment: float = 0.0  # of the cutoff, from one try to the next
    this_try: int = 0
    last_try: int = 0


class Splits:
    """`all` starts with the whole penalty on the last unit, then on the first. Those two are the `ends`."""

    def __init__(self, proof: Proof, space: Workspace) -> None:
        self._proof, self.space, plant = proof, space, space.plant
        n = int(plant.units)
        self._has_costs = (plant.changeover_cost[:n] > 0).any((1, 2)) | (plant.idle_cost[:n] + plant.change_cost > 0)
        self._has_costs[0] |= plant.spill_price.any()
        self._has_costs[-1] |= plant.hold_price.any()
        shares = [[float(j == k) for j in range(n)] for k in dict.fromkeys([n - 1, *range(n)])]
        if n > 1 and plant.changeover_cost.any():
            shares.append([1 / n] * n)  # gives every unit a reason to change over
        shares = shares if self.space.work.enabled.upstream_shortfall else shares[:1]
        self.all = [self.space.split(row) for row in shares]
        self.ends = self.all[:2]
        self.bounds = dict.fromkeys((number for split in self.all for number in split), 0.0)  # by relaxation
        self._solving = {number: _Solving() for number in self.bounds}

    def total(self, split: Split, bounds: dict[int, float] | None = None) -> float:
        return float(self.space.plant.opening_cost) + sum((bounds or self.bounds)[number] for number in split)

    def solved(self, split: Split) -> bool:
        """Whether all of its relaxations' optima are known."""
        return all(self._solving[number].solved for number in split)

    def chosen(self, most_effort: float = math.inf) -> list[Split]:
        """The splits worth their cost at every node: the ends, and any other that starts higher than both."""
        lead = max(map(self.total, self.ends))
        useful = [
            split
            for split in self.all[1:]
            if self.solved(split)
            and sum(self._solving[number].effort for number in split) <= most_effort
            and (split in self.ends or self.total(split) > lead + tolerance(lead))
        ]
        return [self.all[0], *sorted(useful, key=self.total, reverse=True)][: tuning.MAX_SPLITS]

    def raise_bounds(self, splits: list[Split], effort: float, *, dive: bool = False) -> Task:
        """Spend up to `effort` on each relaxation. A `dive` goes straight for its optimum, which suits a small one."""
        space, leading = self.space, {*self.all[0], *max(splits, key=self.total)}
        lesser = min(effort, tuning.SLOW_BOUNDING_EFFORT * space.base_effort + effort * tuning.OTHER_SPLITS_SHARE)
        for number in dict.fromkeys(number for split in splits for number in split):
            solving, relaxation = self._solving[number], space.relaxations[number]
            if not solving.solved:
                has_costs = relaxation.share > 0 or self._has_costs[relaxation.unit]
                relaxation.searched = bool(space.work.enabled.unit_alone and has_costs)
                end = self._proof.after(effort if number in leading else lesser)
                solving.solved = yield from self._solve(number, end, dive)
                relaxation.searched &= solving.solved

    def _solve(self, number: int, end: int, dive: bool) -> Attempt:
        """Search one relaxation under a rising cutoff of its own. True once its optimum is known."""
        proof, solving = self._proof, self._solving[number]
        while (yield from proof.may_work(end)):
            gap = proof.incumbent.cutoff - max(self.total(split) for split in self.all if number in split)
            increment = gap if gap < tuning.NEAR_INCREMENTS * solving.increment else solving.increment
            began, cutoff = proof.steps, math.inf if dive else just_above(self.bounds[number] + increment)
            outcome, bound = self.space.run(BOUND, number, cutoff)
            self.bounds[number] = max(bound, self.bounds[number])
            proof.bound = max(proof.bound, *map(self.total, self.all))
            solving.effort += proof.steps - began
            if outcome == FINISHED or not self.space.relaxations[number].searched:
                return True
            solving.this_try += 0 if dive else proof.steps - began
            if bound >= cutoff - tolerance(cutoff):
                # Aim at tries that each take a few times the work of the last, so that the last dominates.
                if solving.this_try < max(tuning.QUICK_BOUND_GROWTH * solving.last_try, tuning.QUICK_BOUND_STEPS):
                    solving.increment = max(2 * solving.increment, tuning.BOUND_INCREMENT * bound)
                elif solving.this_try > tuning.SLOW_BOUND_GROWTH * solving.last_try > 0:
                    solving.increment /= 2
                solving.this_try, solving.last_try = 0, solving.this_try
        return False
