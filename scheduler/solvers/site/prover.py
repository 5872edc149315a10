"""The stages of a proof under the price bound. Each cycle climbs longer, sends a wider beam, and branches further."""

import math
from collections.abc import Iterator
from itertools import count

from scheduler.solvers import tuning
from scheduler.solvers.compiled import FINISHED, FOUND, PAUSED, UNREACHABLE, CheckedIncumbent, typical_cost_step
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.compiled.work import new_work
from scheduler.solvers.prices.outline import Outline
from scheduler.solvers.prices.pricing import Pricing
from scheduler.solvers.proof.state import Attempt, Proof, Task, just_above
from scheduler.solvers.site.workspace import Workspace

_BEYOND_ANY_COST = UNREACHABLE / 1000


class SiteProver:
    def __init__(self, site: Site, settings: tuning.Settings, incumbent: CheckedIncumbent) -> None:
        self._site, self._settings, self._step = site, settings, typical_cost_step(site.plant)
        self.proof = Proof(new_work(settings), site.plant, incumbent, 0.0)
        self._course = self._prove()

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        step_ns = tuning.SITE_STEP_NS + tuning.SITE_TANK_NS * len(self._site.tanks)
        self._lanes_a_step = step_ns / tuning.LANE_NS
        self.proof.round_end = self.proof.steps + max(1, int(seconds / (step_ns * 1e-9)))
        self.proof.work.used.site += 1
        next(self._course, None)

    @property
    def _cutoff(self) -> float:
        return min(self.proof.incumbent.cutoff, _BEYOND_ANY_COST)

    def _prove(self) -> Task:
        proof, base = self.proof, self._settings.base_effort
        self._space = Workspace(self._site, proof.work, self._settings.memo_bytes)
        self._pricing = pricing = Pricing(Outline(self._site))
        pricing.cutoff = self._cutoff
        yield from self._slowly(pricing.outline.draw(self._cutoff, tuning.USUAL_LANES))
        yield from self._build()
        increment = self._step
        for cycle in count():
            if proof.done:
                return
            effort, began = tuning.SITE_PASS_EFFORT * base * tuning.CYCLE_GROWTH**cycle, proof.steps
            if cycle and proof.work.enabled.prices:
                yield from self._climb(cycle)
                effort = max(effort, (proof.steps - began) * tuning.SEARCH_SHARE)
            yield from self._beam(tuning.FIRST_SITE_WIDTH * tuning.WIDTH_GROWTH ** min(cycle, tuning.WIDENINGS), effort)
            yield from self._strike()
            end, last = proof.after(effort), 0
            while not proof.done:
                near = (
                    not proof.work.enabled.ceilings or self._cutoff <= proof.bound + tuning.NEAR_INCREMENTS * increment
                )
                began, open_pass = proof.steps, near or (proof.incumbent.rows is None and cycle % 2 == 0)
                if not (yield from self._pass(math.inf if open_pass else just_above(proof.bound + increment), end)):
                    increment /= 1 + (not open_pass)
                    break
                increment *= 2 if proof.steps - began < max(tuning.QUICK_BOUND_GROWTH * last, base) else 1
                last = proof.steps - began

    def _slowly(self, parts: Iterator[None]) -> Task:
        """Do work in Python, and count steps for each of its parts."""
        for _ in parts:
            self.proof.work.steps += int(tuning.PART_LANES_A_DAY * self._site.plant.horizon / self._lanes_a_step)
            yield from self.proof.may_work(math.inf)

    def _count(self, sweeps: float) -> Attempt:
        self.proof.work.steps += 1 + int(sweeps * self._pricing.size / self._lanes_a_step)
        return (yield from self.proof.may_work(math.inf))

    def _raise_bound(self, bound: float) -> None:
        """Take a bound on the schedules inside the windows."""
        bound = min(bound, self._pricing.cutoff)
        self.proof.bound = max(self.proof.bound, math.inf if bound >= _BEYOND_ANY_COST else bound)

    def _build(self) -> Task:
        if self._pricing.outline.empty:
            self._raise_bound(math.inf)
        else:
            yield from self._slowly(self._pricing.build())
            yield from self._settle()

    def _settle(self) -> Task:
        self._pricing.settle()
        self._root = self._space.root_bound(self._pricing.prices)
        self._raise_bound(self._root)
        yield from self._count(tuning.SETTLING_SWEEPS)

    def _climb(self, cycle: int) -> Task:
        """Cool from a temperature that lets the prices travel, to one at which the soft minima are nearly exact."""
        proof, pace = self.proof, self._pricing.pace
        if cycle > len(tuning.CLIMBS):
            return
        sweeps, hot, cold = tuning.CLIMBS[cycle - 1]
        pace.temperature, pace.cooling, pace.stride = hot * self._step, (cold / hot) ** (1 / sweeps), tuning.STRIDE
        done = 0
        while done < sweeps and not proof.done:
            room = (proof.round_end - proof.steps) * self._lanes_a_step / self._pricing.size
            now = max(
                1, min(sweeps - done, math.ceil(room), tuning.SWEEPS_A_SETTLING - done % tuning.SWEEPS_A_SETTLING)
            )
            self._pricing.climb(now)
            done, proof.work.used.prices = done + now, proof.work.used.prices + now
            yield from self._count(now)
            if done == sweeps or done % tuning.SWEEPS_A_SETTLING == 0:
                yield from self._settle()

    def _strike(self) -> Task:
        """Shrink the windows to what the incumbent leaves open, and lay the paths out again if that is worth it."""
        proof, pricing = self.proof, self._pricing
        if proof.work.enabled.striking and proof.incumbent.rows and not proof.done:
            left = pricing.strike(self._cutoff, self._cutoff * (1 + 1e-12) - self._root)
            yield from self._count(2 * tuning.SETTLING_SWEEPS)
            if left < tuning.WORTH_BUILDING or pricing.outline.empty:
                proof.work.used.striking += 1
                yield from self._build()

    def _beam(self, width: int, effort: float) -> Task:
        proof, space, end, outcome = self.proof, self._space, self.proof.after(effort * tuning.SITE_BEAM_FACTOR), PAUSED
        if proof.work.enabled.beam and not proof.done:
            space.begin(self._pricing.prices, self._cutoff, self._pricing.cutoff, width)
            while outcome == PAUSED and (yield from proof.may_work(end)):
                outcome, cost = space.run()
            if outcome == FOUND:
                proof.incumbent.offer(space.schedule(), cost)

    def _pass(self, ceiling: float, end: int) -> Attempt:
        """Find the best schedule below a ceiling, or prove that there is none. False if the effort runs out first."""
        proof, space = self.proof, self._space
        proof.work.used.ceilings += ceiling < math.inf
        space.begin(self._pricing.prices, ceiling, self._pricing.cutoff)
        while (yield from proof.may_work(end)):
            space.search.cutoff = cutoff = min(ceiling, self._cutoff)
            outcome, value = space.run()
            if outcome == FOUND:
                proof.take_leaf(space.schedule(), value)
            elif outcome == FINISHED:
                self._raise_bound(max(cutoff, value))
                return True
        return False
