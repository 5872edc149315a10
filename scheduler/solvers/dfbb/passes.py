"""One pass: find the best schedule below a ceiling, or prove that there is none."""

from scheduler.solvers.dfbb.pace import Attempt, Pace, Task
from scheduler.solvers.dfbb.plant import UNREACHABLE
from scheduler.solvers.dfbb.search import FINISHED, FOUND, PAUSED
from scheduler.solvers.dfbb.splits import Splits
from scheduler.solvers.dfbb.tree import Split
from scheduler.solvers.watch import tolerance

WIDEST_BEAM = 4096
_STALLED = 0.9  # narrowing ends when a round leaves more than this share of the windows' width


def skim(pace: Pace, splits: list[Split], width: int, ceiling: float, end: int) -> Attempt:
    """Look for a better schedule by beam search. False if the effort runs out first."""
    tree, outcome = pace.tree, PAUSED
    if not tree.techniques.beam:
        return False
    tree.begin_beam(splits, min(width, WIDEST_BEAM), min(ceiling, pace.best.limit))
    while outcome == PAUSED and (yield from pace.allows(end)):
        outcome = tree.beam()
    if outcome == FOUND:
        pace.best.offer(tree.schedule(), float(tree.work.value))
    return outcome != PAUSED


class Pass:
    def __init__(self, pace: Pace, splits: Splits, ceiling: float) -> None:
        self._pace, self._tree, self._ceiling = pace, pace.tree, ceiling
        self._splits, self._total = splits.chosen(), splits.total
        self._values = dict(splits.values)  # these rise as the windows narrow, and then hold for this pass only

    @property
    def _limit(self) -> float:
        return min(self._ceiling, self._pace.best.limit)

    @property
    def _over(self) -> bool:
        return self._pace.bound >= self._limit

    def run(self, effort: int, *, narrowing: bool) -> Attempt:
        """Search, narrowing the windows whenever that drags. False if the effort runs out first."""
        pace, tree = self._pace, self._tree
        end, spell, narrowed_at = pace.after(effort), tree.techniques.patience, None
        tree.restart(self._splits, self._limit)
        while tree.steps < end and not self._over:
            yield from self._branch(min(end, pace.after(spell)))
            spell *= 2
            if narrowing and self._limit != narrowed_at and tree.steps < end and not self._over:
                limit = self._limit
                if (yield from self._narrow(limit, 8 * spell, end)):
                    narrowed_at = limit
                if not self._over:  # a cheaper schedule narrows them further
                    yield from skim(pace, self._splits, 1 + spell // 750, limit, pace.after(8 * spell))
                tree.restart(self._splits, self._limit)
        tree.widen()
        return self._over

    def _branch(self, end: int) -> Task:
        pace, tree = self._pace, self._tree
        while (yield from pace.allows(end)):
            tree.work.limit = limit = self._limit
            outcome = tree.branch()
            if outcome == FOUND:
                pace.take_schedule()
            elif outcome == FINISHED:
                # Inside narrowed windows nothing is known of schedules at or above the limit.
                pace.bound = max(pace.bound, limit if tree.narrowed else max(limit, float(tree.work.value)))
                return

    def _narrow(self, limit: float, effort: int, end: int) -> Attempt:
        """Survey the best split's views in turn while the windows shrink. False if a survey runs out of effort."""
        pace, tree, values = self._pace, self._tree, self._values
        surveyed: set[int] = set()
        width = tree.width()
        while not self._over:
            split = max(self._splits, key=lambda split: self._total(split, values))
            waiting = [view for view in split if view not in surveyed]
            if not waiting:
                width, before = tree.width(), width
                if width > _STALLED * before or width <= 0:
                    break
                surveyed.clear()
                continue
            view = max(waiting, key=lambda view: (tree.views["share"][view], values[view]))
            surveyed.add(view)
            tree.begin_survey(view, min(limit, UNREACHABLE) - self._total(split, values) + values[view])
            stop, complete = min(end, pace.after(effort)), False
            while not complete and (yield from pace.allows(stop)):
                complete = tree.survey(view)
            if not complete:
                return False
            yield from self._bound_again(limit, effort)
        return True

    def _bound_again(self, limit: float, effort: int) -> Task:
        """Solve every view inside the new windows."""
        pace, tree, values = self._pace, self._tree, self._values
        for split in self._splits:
            for view in split:
                end, settled = pace.after(effort), not tree.views["searched"][view]
                while not settled and not self._over and (yield from pace.allows(end)):
                    room = min(limit, UNREACHABLE) - self._total(split, values) + values[view]
                    value, settled = tree.bound(view, room)
                    values[view] = max(values[view], value)
                    settled = settled or value >= room - tolerance(room) / 2
                    pace.bound = max(pace.bound, min(limit, self._total(split, values)))
