"""The course of a proof: bound the units alone, then search in passes under a rising ceiling on the cost.

Everything here is a generator that yields when its slice of work is used up, and is measured in steps, not seconds.
"""

import math
from collections.abc import Generator

from scheduler.solvers.dfbb.incumbent import Incumbent
from scheduler.solvers.dfbb.plant import Record
from scheduler.solvers.dfbb.search import FINISHED, FOUND, MAX_SPLITS
from scheduler.solvers.dfbb.techniques import Techniques
from scheduler.solvers.dfbb.tree import Split, Tree
from scheduler.solvers.watch import tolerance

Task = Generator[None, None, None]
Attempt = Generator[None, None, bool]

_UNLIMITED = 2**62
LOG = 0


class Prover:
    def __init__(self, plant: Record, techniques: Techniques) -> None:
        self.tree, self.techniques = Tree(plant, techniques), techniques
        self.best = Incumbent()
        self.bound = self.tree.opening_cost
        tree = self.tree
        m, n = tree.m, tree.n
        costs = plant.changeover_cost[:n, :m, :m]
        self._priced = costs.any((1, 2)) | (plant.idle_cost[:n] > 0)  # whether a unit has costs of its own
        self._priced[0] |= plant.spill_price.any()
        self._priced[-1] |= plant.hold_price.any()
        self._grain = float(costs[costs > 0].mean()) if costs.any() else 0.0
        shares = [[float(j == k) for j in range(n)] for k in dict.fromkeys([n - 1, *range(n)])]
        if n > 1 and costs.any():
            shares.insert(2, [1 / n] * n)
        shares = shares if techniques.upstream_shortfall else shares[:1]
        self._all = [tuple(tree.view(j, share) for j, share in enumerate(row)) for row in shares]
        self._splits = self._all[:1]
        self._values = dict.fromkeys((view for split in self._all for view in split), 0.0)  # bounds at the root
        self._rises = dict.fromkeys(self._values, (0.0, 0, 0))
        self.searching = False
        self._settled: set[int] = set()
        self._ceiling = math.inf
        self._until = 0
        self._course = self._prove()

    @property
    def done(self) -> bool:
        return self.bound >= self.best.limit

    def advance(self, steps: int) -> None:
        self._until = self.tree.steps + steps
        next(self._course, None)

    @property
    def _limit(self) -> float:
        return min(self._ceiling, self.best.limit)

    def _total(self, split: Split, values: dict[int, float]) -> float:
        return self.tree.opening_cost + sum(values[view] for view in split)

    def _allow(self, end: int) -> Attempt:
        """Wait for a slice if this one is used up. False once the step count has reached `end`."""
        if self.tree.steps >= self._until:
            yield
        self.tree.pause_at = min(end, self._until)
        return self.tree.steps < end and not self.done

    def _prove(self) -> Task:
        patience = self.techniques.patience
        # Most months are proved by the end units alone, at the cost that those give.
        yield from self._bound_units(self._all[:2], patience, dive=True)
        if self._settled.issuperset(self._all[0]):
            yield from self._pass(self.bound + _margin(self.bound), self.tree.steps + patience // 4 + 1)
        effort = 2 * patience
        while not self.done:
            unsettled = [view for split in self._all[:2] for view in split if view not in self._settled]
            if not unsettled or (effort > 64 * patience and any(map(self._settled.issuperset, self._all))):
                break
            yield from self._bound_units(self._all if effort > 8 * patience else self._all[:2], effort)
            if self.best.rows is None and effort > 8 * patience:
                yield from self._pass(math.inf, self.tree.steps + effort)
            effort *= 2
        yield from self._bound_units(self._all, 2 * patience)
        self.searching, rise, previous = True, max(self._grain, 0.02 * self.bound, 1.0), 0
        while not self.done:
            began = self.tree.steps
            near = not self.techniques.ceilings or self.best.limit <= self.bound + 3 * rise
            yield from self._pass(math.inf if near else self.bound + rise + _margin(self.bound), _UNLIMITED)
            # Aim at passes that each take a few times the work of the last, so that the last dominates.
            spent = self.tree.steps - began
            if LOG:
                print("pass", near, self.bound, self.best.cost, spent, self._splits)
            if spent < max(4 * previous, 40 * patience):
                rise *= 2
            previous = spent

    def _bound_units(self, splits: list[Split], effort: int, dive: bool = False) -> Task:
        """Raise the views' bounds at the root, and choose the splits to search with."""
        tree, values = self.tree, self._values
        leader = max(splits, key=lambda split: self._total(split, values))
        for view in dict.fromkeys(view for split in splits for view in split):
            unit, share, _ = tree.views[view]
            if view not in self._settled:
                useful = self.techniques.unit_alone and (share > 0 or self._priced[unit])
                tree.views["searched"][view] = useful
                favoured = effort <= 16 * self.techniques.patience or view in leader
                if (yield from self._raise(view, tree.steps + (effort if favoured else effort // 16) + 1, dive)):
                    self._settled.add(view)
                else:
                    tree.views["searched"][view] = False
        if LOG:
            print(
                "units",
                effort,
                tree.steps,
                [(round(self._total(s, values)), self._settled.issuperset(s)) for s in splits],
            )
        ready = [split for split in splits[1:] if self._settled.issuperset(split)]
        lead = max(self._total(split, values) for split in splits[:2])
        ready = [s for s in ready if s == self._all[1] or self._total(s, values) > lead + tolerance(lead)]
        self._splits = [splits[0], *sorted(ready, key=lambda split: -self._total(split, values))][:MAX_SPLITS]

    def _raise(self, view: int, end: int, dive: bool) -> Attempt:
        """Search one view under a rising limit of its own. True once its optimum is known."""
        tree, values = self.tree, self._values
        rise, spent, previous = self._rises[view]
        while (yield from self._allow(end)):
            room = self.best.limit - max(self._total(split, values) for split in self._all if view in split)
            limit = math.inf if dive else values[view] + (room if room < 3 * rise else rise) + _margin(values[view])
            began = tree.steps
            value, settled = tree.bound(view, limit)
            values[view], spent = max(value, values[view]), spent + (tree.steps - began) * (not dive)
            self.bound = max(self.bound, *(self._total(split, values) for split in self._all))
            if settled or not tree.views["searched"][view]:
                return True
            if value >= limit - tolerance(limit):
                if spent < max(3 * previous, 5000):
                    rise = max(2 * rise, 0.05 * value)
                elif spent > 8 * previous > 0:
                    rise /= 2
                spent, previous = 0, spent
            self._rises[view] = rise, spent, previous
        return False

    def _pass(self, ceiling: float, end: int) -> Task:
        self._ceiling = ceiling
        yield from self._search(end)
        self._ceiling = math.inf
        self.tree.widen()

    def _search(self, end: int) -> Attempt:
        """Search for a schedule below the limit, narrowing the windows when that drags. True if the search ends."""
        tree, effort = self.tree, self.techniques.patience
        values, narrowed_at = dict(self._values), math.inf
        tree.restart(self._splits, self._limit)
        while tree.steps < end and not self.done:
            if (yield from self._branch(min(end, tree.steps + effort + 1))):
                return True
            effort *= 2
            if self.techniques.narrowing and self.searching and self._limit < narrowed_at and tree.steps < end:
                limit = self._limit
                if (yield from self._narrow(values, limit, 8 * effort)):
                    narrowed_at = limit
                if self.bound >= limit:
                    return True
                tree.restart(self._splits, self._limit)
        return False

    def _branch(self, end: int) -> Attempt:
        tree = self.tree
        while (yield from self._allow(end)):
            tree.work.limit = limit = self._limit
            outcome = tree.branch()
            if outcome == FOUND:
                self.best.offer(tree.schedule(), float(tree.work.value))
            elif outcome == FINISHED:
                # Inside narrowed windows nothing is known of schedules at or above the limit.
                self.bound = max(self.bound, limit if tree.narrowed else max(limit, float(tree.work.value)))
                return True
        return False

    def _narrow(self, values: dict[int, float], limit: float, effort: int) -> Attempt:
        """Survey the views in turn while that narrows the windows. False if a survey ran out of effort."""
        tree, complete = self.tree, True
        surveyed: set[int] = set()
        width = tree.width()
        while True:
            split = max(self._splits, key=lambda split: self._total(split, values))
            waiting = [view for view in split if view not in surveyed]
            if not waiting:
                width, before = tree.width(), width
                if not complete or width > 0.9 * before or width <= 0:
                    return complete
                surveyed.clear()
                continue
            view = max(waiting, key=lambda view: (tree.views["share"][view], values[view]))
            surveyed.add(view)
            tree.begin_survey(view, limit - self._total(split, values) + values[view])
            end, ended = tree.steps + effort, False
            while not ended and (yield from self._allow(end)):
                ended = tree.survey(view)
            if LOG:
                print(
                    "  survey",
                    view,
                    ended,
                    round(limit - self._total(split, values)),
                    tree.steps - end + effort,
                    round(tree.width()),
                )
            if not ended:
                return False
            for each in self._splits:
                for view in each:
                    if self.techniques.unit_alone:
                        tree.views["searched"][view] = True
                    end, settled = tree.steps + effort, not tree.views["searched"][view]
                    while not settled and (yield from self._allow(end)):
                        room = limit - self._total(each, values) + values[view]
                        value, settled = tree.bound(view, room)
                        values[view] = max(values[view], value)
                        settled = settled or value >= room - tolerance(limit) / 2
                    self.bound = max(self.bound, min(limit, self._total(each, values)))
                    if self.bound >= limit:
                        return True


def _margin(cost: float) -> float:
    """Enough above a bound that a schedule which costs just that is well below."""
    return 100 * tolerance(cost)
