"""A proof under the price bound. Each cycle raises the bound, sends a wider beam, and branches further."""

import math
from itertools import count

from scheduler.solvers import tuning
from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED, CheckedIncumbent
from scheduler.solvers.compiled.proof import Attempt, Proof, Task, just_above
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.compiled.work import new_work
from scheduler.solvers.prices.pricing import Memory
from scheduler.solvers.site.bounding import Bounding, step_nanoseconds


class SiteProver:
    def __init__(
        self, site: Site, settings: tuning.Settings, incumbent: CheckedIncumbent, memory: Memory | None
    ) -> None:
        self.proof = Proof(new_work(settings), site.plant, incumbent, 0.0)
        self.bounding = Bounding(self.proof, site, settings, memory)
        self._space, self._base, self._step_ns = self.bounding.space, settings.base_effort, step_nanoseconds(site)
        self._increment = self.bounding.cost_step
        self._width, self._steps_a_width = tuning.FIRST_WIDTH // tuning.WIDTH_GROWTH, 1e-9
        self.course = self._prove()

    @property
    def least_seconds(self) -> float:
        """The nominal time of the longest piece of its work that cannot pause."""
        return self.bounding.sweep_lanes * tuning.LANE_NS * 1e-9

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        self.proof.round_end = self.proof.steps + max(1, int(seconds / (self._step_ns * 1e-9)))
        self.proof.work.used.site += 1
        try:
            next(self.course, None)
        except MemoryError:  # that ends this proof. A chain has another, which needs less
            if not self.proof.plant.chain:
                raise

    def _prove(self) -> Task:
        proof, bounding, effort = self.proof, self.bounding, float(self._base)
        yield from bounding.begin()
        for cycle in count():
            if proof.done:
                return
            began = proof.steps
            yield from bounding.improve(cycle)
            effort = max(effort, (proof.steps - began) * (tuning.WIDE_GAP_SHARE if proof.wide else tuning.SEARCH_SHARE))
            if cycle == 0 or proof.steps > began:
                yield from self._beam(effort)
            yield from self._raise_ceiling(proof.after(effort), hopeless=cycle % 2 == 1)
            effort *= tuning.CYCLE_GROWTH

    def _beam(self, effort: float) -> Task:
        """New prices may lead to a better schedule. Look with the widest beam that the effort allows."""
        proof, space = self.proof, self._space
        if proof.done or not proof.work.enabled.beam:
            return
        affordable = int(effort / self._steps_a_width), tuning.MOST_BEAM_TANKS // len(space.site.tanks)
        width = max(1, min(tuning.WIDTH_GROWTH * self._width, *affordable))
        space.begin_beam(self.bounding.pricing.prices, self.bounding.cutoff, width, tuning.USUAL_CELL_DAYS)
        began, end, outcome = proof.steps, proof.after(2 * effort + tuning.LEAST_BEAM_STEPS), PAUSED
        while outcome == PAUSED and (yield from proof.may_work(end)):
            outcome, cost = space.run()
        if outcome == FOUND:
            proof.incumbent.offer(space.schedule(), cost)
        self._width, self._steps_a_width = width, (proof.steps - began + 1) / width * (1 + (outcome == PAUSED))

    def _raise_ceiling(self, end: int, *, hopeless: bool) -> Task:
        """Go pass by pass until the effort runs out. Only a pass with no ceiling proves that there is no schedule."""
        proof, last = self.proof, 0
        while not proof.done:
            near = self.bounding.cutoff <= proof.bound + tuning.NEAR_INCREMENTS * self._increment
            unlimited = near or not proof.work.enabled.ceilings or (hopeless and proof.incumbent.rows is None)
            began = proof.steps
            if not (yield from self._pass(math.inf if unlimited else just_above(proof.bound + self._increment), end)):
                self._increment /= 2
                return
            # Aim at passes that each take a few times the work of the last, so that the last dominates.
            self._increment *= 2 if proof.steps - began < max(tuning.QUICK_BOUND_GROWTH * last, self._base) else 1
            last = proof.steps - began

    def _pass(self, ceiling: float, end: int) -> Attempt:
        """Find the best schedule below a ceiling, or prove that there is none. False if the effort runs out first."""
        proof, space, bounding = self.proof, self._space, self.bounding
        proof.work.used.ceilings += ceiling < math.inf
        space.begin_branching(bounding.pricing.prices, bounding.pricing.cutoff)
        while (yield from proof.may_work(end)):
            space.search.cutoff = cutoff = min(ceiling, bounding.cutoff)
            outcome, value = space.run()
            if outcome == FOUND:
                proof.take_leaf(space.schedule(), value)
            elif outcome == FINISHED:
                bounding.take(max(cutoff, value))
                return True
        return False
