"""One pass: find the best schedule below a ceiling, or prove that there is none."""

from scheduler.solvers import tuning
from scheduler.solvers.chain.bounds.narrowing import begin_survey, narrow_windows, undo_narrowing
from scheduler.solvers.chain.bounds.relaxation import Split
from scheduler.solvers.chain.bounds.windows import total_width
from scheduler.solvers.chain.proof.splits import Splits
from scheduler.solvers.chain.proof.workspace import BEAM, BOUND, BRANCH, SURVEY, Workspace
from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED, UNREACHABLE
from scheduler.solvers.compiled.proof import Attempt, Proof, Task
from scheduler.solvers.watch import tolerance


def beam_search(proof: Proof, space: Workspace, splits: list[Split], width: int, ceiling: float, end: int) -> Attempt:
    """Look for a better schedule. False if the effort runs out first."""
    outcome = PAUSED
    if not space.work.enabled.beam:
        return False
    space.begin_beam(splits, min(width, tuning.WIDEST), min(ceiling, proof.incumbent.cutoff))
    while outcome == PAUSED and (yield from proof.may_work(end)):
        outcome, cost = space.run(BEAM)
    if outcome == FOUND:
        proof.incumbent.offer(space.schedule(), cost)
    return outcome != PAUSED


class Pass:
    def __init__(self, proof: Proof, splits: Splits, ceiling: float) -> None:
        self._proof, self._space, self._ceiling = proof, splits.space, ceiling
        self._splits, self._total = splits.chosen(), splits.total
        self._bounds = dict(splits.bounds)  # these rise as the windows narrow, and then hold for this pass only

    @property
    def _cutoff(self) -> float:
        return min(self._ceiling, self._proof.incumbent.cutoff)

    @property
    def _over(self) -> bool:
        return self._proof.bound >= self._cutoff

    def run(self, effort: float, *, narrowing: bool) -> Attempt:
        """Branch in ever longer spells, and narrow the windows between them. False if the effort runs out first."""
        proof, space = self._proof, self._space
        end, spell, narrowed_at = proof.after(effort), space.base_effort, None
        space.begin_branching(self._splits, self._cutoff)
        while proof.steps < end and not self._over:
            yield from self._branch(min(end, proof.after(spell)))
            spell *= 2
            if narrowing and self._cutoff != narrowed_at and proof.steps < end and not self._over:
                cutoff, effort = self._cutoff, tuning.NARROWING_FACTOR * spell
                if (yield from self._narrow(cutoff, effort, end)):
                    narrowed_at = cutoff
                if not self._over:  # a cheaper schedule narrows them further
                    width = 1 + spell // tuning.STEPS_A_WIDTH
                    yield from beam_search(proof, space, self._splits, width, cutoff, proof.after(effort))
                space.begin_branching(self._splits, self._cutoff)
        undo_narrowing(space.bounder)
        return self._over

    def _branch(self, end: int) -> Task:
        proof, space = self._proof, self._space
        while (yield from proof.may_work(end)):
            space.search.cutoff = cutoff = self._cutoff
            outcome, value = space.run(BRANCH)
            if outcome == FOUND:
                proof.take_leaf(space.schedule(), value)
            elif outcome == FINISHED:
                # No schedule is left below the cutoff. Inside narrowed windows nothing is known of those above it.
                proof.bound = max(proof.bound, cutoff if space.windows.narrowed else max(cutoff, value))
                return

    def _narrow(self, cutoff: float, effort: float, end: int) -> Attempt:
        """Survey the best split's relaxations in turn while the windows shrink. False if one runs out of effort."""
        proof, space, bounds = self._proof, self._space, self._bounds
        surveyed: set[int] = set()
        width = total_width(space.plant, space.windows)
        while not self._over:
            split = max(self._splits, key=lambda split: self._total(split, bounds))
            waiting = [number for number in split if number not in surveyed]
            if not waiting:
                width, before = total_width(space.plant, space.windows), width
                if width > tuning.NARROWING_STALLED * before or width <= 0:
                    break
                surveyed.clear()
                continue
            number = max(waiting, key=lambda number: (space.relaxations[number].share, bounds[number]))
            surveyed.add(number)
            begin_survey(space.bounder, space.survey, space.relaxations[number], self._budget(split, number, cutoff))
            stop, outcome = min(end, proof.after(effort)), PAUSED
            while outcome == PAUSED and (yield from proof.may_work(stop)):
                outcome, _ = space.run(SURVEY, number)
            if outcome == PAUSED:
                return False
            narrow_windows(space.bounder, space.survey.found, space.relaxations[number])
            yield from self._bound_again(cutoff, effort)
        return True

    def _bound_again(self, cutoff: float, effort: float) -> Task:
        """Solve every relaxation inside the new windows."""
        proof, space, bounds = self._proof, self._space, self._bounds
        for split in self._splits:
            for number in split:
                end, solved = proof.after(effort), not space.relaxations[number].searched
                while not solved and not self._over and (yield from proof.may_work(end)):
                    budget = self._budget(split, number, cutoff)
                    outcome, bound = space.run(BOUND, number, budget)
                    bounds[number] = max(bounds[number], bound)
                    solved = outcome == FINISHED or bound >= budget - tolerance(budget) / 2
                    proof.bound = max(proof.bound, min(cutoff, self._total(split, bounds)))

    def _budget(self, split: Split, number: int, cutoff: float) -> float:
        """What one relaxation can cost in a schedule below the cutoff, since the others cost at least their bounds."""
        return min(cutoff, UNREACHABLE) - self._total(split, self._bounds) + self._bounds[number]
