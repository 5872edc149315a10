"""The stages of a proof: bound the units alone, then search in passes under a rising ceiling on the cost."""

import math
from itertools import count

from scheduler.solvers import tuning
from scheduler.solvers.chain.proof.passes import Pass, beam_search
from scheduler.solvers.chain.proof.splits import Splits
from scheduler.solvers.chain.proof.workspace import Workspace
from scheduler.solvers.compiled import CheckedIncumbent, Plant, Rows
from scheduler.solvers.compiled.proof import Attempt, Proof, Task, just_above


class Prover:
    def __init__(self, plant: Plant, settings: tuning.Settings, incumbent: CheckedIncumbent, guide: Rows) -> None:
        self._space = Workspace(plant, settings)
        self._plant, self._work, self._base = plant, self._space.work, settings.base_effort
        self._space.search.guide[: plant.units, : plant.horizon] = guide
        self.proof = Proof(self._work, plant, incumbent, float(plant.opening_cost))
        self._splits, self._in_passes = Splits(self.proof, self._space), False
        days = min(plant.horizon, tuning.PROOF_DAYS_COUNTED)
        step_ns = tuning.PROOF_STEP_NS + tuning.PROOF_STREAM_NS * plant.streams + tuning.PROOF_DAY_NS * days
        self.step_seconds = float(step_ns) * 1e-9
        self.course = self._prove()

    @property
    def promising(self) -> bool:
        """Whether the bounds are cheap enough to guide a search. With many streams they never are."""
        steps, nodes = self._work.steps, self._work.nodes
        return self._in_passes and steps < tuning.PROMISING_STEPS + tuning.PROMISING_STEPS_A_NODE * nodes

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        self.proof.round_end = self.proof.steps + max(1, int(seconds / self.step_seconds))
        self._work.used.chain += 1
        next(self.course, None)

    def _prove(self) -> Task:
        proof, splits = self.proof, self._splits
        # Most months are proved by the end units alone, at the cost that those give.
        yield from splits.raise_bounds(splits.ends, self._base, dive=True)
        if splits.solved(splits.all[0]):
            effort = tuning.FIRST_PASS_EFFORT * self._base
            yield from Pass(proof, splits, just_above(proof.bound)).run(effort, narrowing=False)
        yield from self._bound_units()
        self._in_passes = True
        yield from self._raise_ceiling()

    def _bound_units(self) -> Task:
        """Bound the units alone until enough is known to search with."""
        proof, splits, effort = self.proof, self._splits, tuning.BOUNDING_EFFORT * self._base
        while not proof.done and not all(map(splits.solved, splits.ends)):
            slow = effort > tuning.SLOW_BOUNDING_EFFORT * self._base
            if slow and splits.solved(splits.all[0]):
                break
            yield from splits.raise_bounds(splits.all if slow else splits.ends, effort)
            if slow and proof.incumbent.rows is None:  # any schedule at all, or proof that there is none
                yield from Pass(proof, splits, math.inf).run(effort, narrowing=False)
            effort *= 2
        if not proof.done:
            yield from splits.raise_bounds(splits.all, tuning.BOUNDING_EFFORT * self._base)

    def _raise_ceiling(self) -> Task:
        """Go pass by pass. When one runs out of effort, give the beam and the other splits a turn, and try again."""
        proof, splits, enabled, incumbent = self.proof, self._splits, self._work.enabled, self.proof.incumbent
        increment, last_pass = max(float(self._plant.cost_step), tuning.CEILING_INCREMENT * proof.bound), 0
        effort, width, began = tuning.PASS_EFFORT * self._base, tuning.FIRST_WIDTH, proof.steps
        yield from self._beam(width, proof.after(tuning.FIRST_BEAM_FACTOR * effort))
        if proof.steps - began > effort * tuning.SLOW_BEAM_SHARE:  # no proof is near: come to the wider beams sooner
            effort = int(effort * tuning.SLOW_BEAM_SHARE)
        for number in count(1):
            if proof.done:
                return
            near = not enabled.ceilings or incumbent.cutoff <= proof.bound + tuning.NEAR_INCREMENTS * increment
            # Only a pass with no ceiling can prove that there is no schedule.
            doubtful = incumbent.rows is None and number % tuning.OPEN_PASS_PERIOD == 0
            began, ceiling = proof.steps, math.inf if near or doubtful else just_above(proof.bound + increment)
            self._work.used.ceilings += ceiling < math.inf
            if (yield from Pass(proof, splits, ceiling).run(effort, narrowing=bool(enabled.narrowing))):
                # Aim at passes that each take a few times the work of the last, so that the last dominates.
                quick = max(tuning.QUICK_PASS_GROWTH * last_pass, tuning.QUICK_PASS_EFFORT * self._base)
                last_pass = proof.steps - began
                increment *= 2 if last_pass < quick else 1
                continue
            end = proof.after(effort * (tuning.LATER_BEAM_FACTOR if self.promising else 1))
            while width < tuning.WIDEST and (yield from self._beam(tuning.WIDTH_GROWTH * width, end)):
                width *= tuning.WIDTH_GROWTH
            yield from splits.raise_bounds(splits.all, int(effort * tuning.REBOUNDING_SHARE))
            effort, increment = tuning.PASS_GROWTH * effort, increment if doubtful else increment / 2

    def _beam(self, width: int, end: int) -> Attempt:
        cheap = self._splits.chosen(most_effort=tuning.BEAM_SPLIT_EFFORT * self._base)
        return beam_search(self.proof, self._space, cheap, width, math.inf, end)
