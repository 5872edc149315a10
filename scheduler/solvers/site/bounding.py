"""The price bound's part in a proof: when it is built, climbed, refined and joined, and what each counts in steps."""

import math
from collections.abc import Iterator

from scheduler.solvers import tuning
from scheduler.solvers.compiled import FOUND, PAUSED, UNREACHABLE
from scheduler.solvers.compiled.proof import Proof, Task, just_above
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.machine import available
from scheduler.solvers.prices.joint import BYTES_A_NODE, new_joint
from scheduler.solvers.prices.outline import Outline
from scheduler.solvers.prices.pricing import Memory, Pricing
from scheduler.solvers.prices.tables import Prices
from scheduler.solvers.site.workspace import Workspace

_BEYOND_ANY_COST = UNREACHABLE / 1000


def step_nanoseconds(site: Site) -> float:
    return tuning.SITE_STEP_NS + tuning.SITE_TANK_NS * len(site.tanks)


class Bounding:
    def __init__(self, proof: Proof, site: Site, settings: tuning.Settings, memory: Memory | None) -> None:
        self._proof, self._site, self._settings, self._enabled = proof, site, settings, proof.work.enabled
        self.space = Workspace(site, proof.work, int(settings.memo_bytes * tuning.SITE_MEMO_SHARE))
        self.pricing, self.cost_step = Pricing(Outline(site)), float(site.plant.cost_step)
        self._climbs = [tuning.WARM_CLIMB if memory else settings.climbs[0], *settings.climbs[1:]]  # those to come
        self._long_climb: tuning.Climb | None = settings.long_climb
        self._lanes_a_step = step_nanoseconds(site) / tuning.LANE_NS
        self.climbing = True  # until the prices have had their every climb, and joint paths a try
        self.sweep_lanes = 0
        self.climbed: list[Prices] = []  # a copy after each main climb, until the crew takes it
        self._inherited = memory  # until the first climb. With an agreed plan, no prices at all often give a proof
        self._coarse: Memory | None = None  # the prices before the buckets were refined
        self._root = 0.0  # the present prices' own bound
        self._joined_at = math.inf  # the gap when joint paths were last tried

    @property
    def cutoff(self) -> float:
        return min(self._proof.incumbent.cutoff, _BEYOND_ANY_COST)

    def take(self, bound: float) -> None:
        """Take a bound on the schedules inside the windows."""
        bound = min(bound, self.pricing.cutoff)
        self._proof.bound = max(self._proof.bound, math.inf if bound >= _BEYOND_ANY_COST else bound)

    @property
    def memory(self) -> Memory | None:
        """The prices for another solve to start from, which has coarse buckets at first."""
        return self._inherited or self._coarse or self.pricing.memory(tuning.MOST_KEPT_PRICES)

    def begin(self) -> Task:
        yield from self._draw(self._settings.usual_lanes)

    def improve(self, cycle: int) -> Task:
        """The first cycle has the prices as they come. The next few climb, and the rest use joint paths."""
        if cycle and len(self._climbs) == 1 and self._long_climb and self._enabled.refining:
            yield from self._refine(tuning.FINE_FACTOR * self._settings.usual_lanes)
        if self._proof.done:
            return
        if cycle and self._inherited:
            self.pricing.recall(self._inherited)
            self._inherited = None
        if cycle and self._climbs:
            yield from self._climb(*self._climbs.pop(0))
            self.climbed += [self.pricing.copy()] if self.sweep_lanes <= tuning.MOST_SCOUTED_LANES else []
        elif cycle:
            long_climb, self._long_climb = self._long_climb, None
            early = bool(long_climb and self._proof.wide)  # joint paths then wait for better prices
            if not early and self._enabled.joining and self._spare < tuning.WORTH_JOINING * self._joined_at:
                yield from self._join()
            if long_climb and not self.pricing.prices.joint.header.nodes:
                yield from self._climb(*long_climb)
            self.climbing = early

    @property
    def _kept(self) -> float:
        """The windows keep the schedules below this. It caps the memo's bounds, which must pass the cutoff to prune."""
        return just_above(self.cutoff)

    @property
    def _spare(self) -> float:
        """How much more than its least any one path can cost in a schedule below the cutoff."""
        return self._kept * (1 + 1e-12) - self._root

    def _in_parts(self, parts: Iterator[int | None]) -> Task:
        """Do work in Python, and count steps for each of its parts. A part that knows its size yields that."""
        for size in parts:
            lanes = tuning.PART_LANES_A_DAY * self._site.plant.horizon + tuning.PART_LANES_AN_ITEM * (size or 0)
            self._proof.work.steps += int(lanes / self._lanes_a_step)
            yield from self._proof.may_work(math.inf)

    def _count(self, sweeps: float) -> Task:
        self._proof.work.steps += 1 + int(sweeps * self.pricing.size / self._lanes_a_step)
        yield from self._proof.may_work(math.inf)

    def _refine(self, lanes: float) -> Task:
        """Before the last climb, make coarse buckets finer. The last two climbs are then made on those."""
        if self.pricing.outline.can_refine(lanes):
            self._coarse, self._climbs, self._long_climb = self.pricing.memory(), [*self._settings.climbs[-2:]], None
            self._proof.work.used.refining += 1
            yield from self._draw(lanes)

    def _draw(self, lanes: float) -> Task:
        self.pricing.cutoff = cutoff = self._kept
        yield from self._in_parts(self.pricing.outline.draw(cutoff, lanes))
        if self.pricing.outline.empty:
            self.take(math.inf)
        else:
            yield from self._in_parts(self.pricing.build())
            yield from self._settle()

    def _settle(self) -> Task:
        self.pricing.settle()
        self._root, self.sweep_lanes = self.space.root_bound(self.pricing.prices), self.pricing.size
        self.take(self._root)
        yield from self._count(tuning.SETTLING_SWEEPS)

    def _climb(self, sweeps: int, hot: float, cold: float) -> Task:
        """Cool from a temperature that lets the prices travel, to one at which the soft minima are nearly exact."""
        proof, pace, done = self._proof, self.pricing.pace, 0
        sweeps *= bool(self._enabled.prices)
        plant = self._site.plant  # where a day costs more than a changeover, prices have further to go
        a_day = proof.incumbent.cost / (plant.units * plant.horizon) if proof.incumbent.rows else 0.0
        hot, cold = hot * max(self.cost_step, a_day), cold * self.cost_step
        pace.temperature, pace.cooling = hot, (cold / hot) ** (1 / max(1, sweeps))
        while done < sweeps and not proof.done:
            room = math.ceil((proof.round_end - proof.steps) * self._lanes_a_step / self.pricing.size)
            now = max(1, min(room, sweeps - done, tuning.SWEEPS_A_SETTLING - done % tuning.SWEEPS_A_SETTLING))
            self.pricing.climb(now)
            done, proof.work.used.prices = done + now, proof.work.used.prices + now
            yield from self._count(now)
            if done == sweeps or done % tuning.SWEEPS_A_SETTLING == 0:
                yield from self._settle()

    def _join(self) -> Task:
        """Give every unit that can have one a joint path, or none if they do not all fit. Then climb on those."""
        proof, pricing, plant, most = self._proof, self.pricing, self._site.plant, tuning.MOST_JOINT_NODES
        units, cutoff = [unit for unit in range(plant.units) if pricing.can_join(unit)], self._kept
        self._joined_at = spare = self._spare
        if not units or not available(most * BYTES_A_NODE + tuning.SPARE_BYTES):
            return
        joint = new_joint(plant.streams, most, most * tuning.JOINT_ARCS_A_NODE)
        widest = most // max(tuning.JOINT_DAYS, int(plant.horizon))
        for unit in units:
            self.space.begin_growing(pricing.prices, joint, unit, spare, widest)
            outcome = PAUSED
            while outcome == PAUSED and (yield from proof.may_work(math.inf)):
                outcome, _ = self.space.run()
            if outcome != FOUND:
                return
        proof.work.used.joining += 1
        pricing.take_joint(joint, cutoff)
        yield from self._settle()
        yield from self._climb(*tuning.JOINT_CLIMBS[proof.wide])
