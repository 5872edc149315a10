"""The price bound against exhaustive search: from every state, for climbed prices and for arbitrary ones."""

import math
from collections import Counter
from functools import cache

import numpy as np
import pytest

from scheduler.solvers.compiled import FINISHED, FOUND, kernel
from scheduler.solvers.compiled.work import new_work
from scheduler.solvers.prices.joint import new_joint
from scheduler.solvers.prices.outline import Outline
from scheduler.solvers.prices.pricing import Pricing
from scheduler.solvers.site.state import State, cost_to_go
from scheduler.solvers.site.workspace import Workspace
from scheduler.solvers.tuning import Settings
from scheduler.solvers.watch import TURNED_DOWN
from tests.solvers.helpers import known_sites, site_of

NO_CUTOFF, MOST_STATES = 1e27, 700


@kernel
def bound_from(site, prices, day, tanks, runs):
    return cost_to_go(site, prices, day, State(tanks, runs))


class Bench:
    def __init__(self, case, cutoff=NO_CUTOFF, lanes=math.inf, off=()):
        self.case, self.site, self.cutoff = case, site_of(case), cutoff
        self.pricing, self.work = Pricing(Outline(self.site)), new_work(Settings(off=off))
        self.space = Workspace(self.site, self.work, 10**6)
        list(self.pricing.outline.draw(cutoff, lanes))
        if not self.pricing.outline.empty:
            list(self.pricing.build())
            self.pricing.settle()

    def climb(self, sweeps=150):
        self.pricing.pace.temperature, self.pricing.pace.cooling = 1000, 0.01 ** (1 / sweeps)
        self.pricing.climb(sweeps)
        self.pricing.settle()

    def scatter(self, seed):
        """Any prices in their ranges must give a bound."""
        state, rng = self.pricing.state, np.random.default_rng(seed)
        jolts = rng.normal(0, 300, len(state.prices)) * (rng.random(len(state.prices)) < 0.2)
        state.prices[:] = np.clip(state.prices + jolts, state.least, state.most)
        self.pricing.settle()

    @property
    def root(self):
        return self.space.root_bound(self.pricing.prices)

    def join(self):
        units = [unit for unit in range(len(self.case.units)) if self.pricing.can_join(unit)]
        joint, spare, self.work.pause_at = (
            new_joint(len(self.case.streams), 10**5, 10**6),
            self.cutoff - self.root,
            2**60,
        )
        for unit in units:
            self.space.begin_growing(self.pricing.prices, joint, unit, spare, 10**4)
            assert self.space.run()[0] == FOUND
        self.pricing.take_joint(joint, self.cutoff)
        self.pricing.settle()
        return bool(units)

    def choice(self, code):
        name = None if code < 0 else self.case.stream_names[code % TURNED_DOWN]
        return (name, "slow") if code >= TURNED_DOWN else name

    def schedules(self):
        """All that the search finds below the cutoff, by day."""
        self.space.begin_branching(self.pricing.prices, self.cutoff)
        self.space.search.cutoff, self.work.pause_at = self.cutoff, 2**60
        while self.space.run()[0] == FOUND:
            yield tuple(tuple(map(self.choice, day)) for day in zip(*self.space.schedule(), strict=True))

    def states(self):
        """Each state that a search with no cutoff enters: its days' choices, and its two bounds on the total."""
        self.space.begin_branching(self.pricing.prices, NO_CUTOFF)
        (search, nodes, options, tanks, runs), seen = self.space.stack, 0
        search.cutoff = NO_CUTOFF
        while True:
            self.work.pause_at = self.work.steps + (search.depth >= 0)
            if self.space.run()[0] == FINISHED:
                return
            if self.work.nodes > seen:
                seen, day, units = self.work.nodes, search.depth, range(len(self.case.units))
                days = [tuple(self.choice(options[t][j, nodes[t].pick[j]].choice) for j in units) for t in range(day)]
                to_go = bound_from(self.site, self.pricing.prices, day, tanks[day], runs[day])
                yield days, nodes[day].cost + to_go, nodes[day].bound[0]


def least_total(truth, days):
    """The cheapest schedule that starts with these days."""
    state, cost = truth.opening, 0
    for day, choices in enumerate(days, 1):
        price, state = next_days(truth, day, state)[choices]
        cost += price
    rest = truth.remaining(len(days), state)
    return math.inf if rest is None else float(cost + rest)


@cache
def next_days(truth, day, state):
    return {choices: (cost, after) for choices, cost, after in truth.moves(day, state)}


def schedules_below(truth, cutoff, day=0, state=None):
    state = state or truth.opening
    if day == truth.case.horizon:
        yield ()
        return
    for choices, (cost, after) in next_days(truth, day + 1, state).items():
        if (rest := truth.remaining(day + 1, after)) is not None and cost + rest < cutoff:
            yield from ((choices, *more) for more in schedules_below(truth, cutoff - cost, day + 1, after))


def possible():
    small = (pair for pair in known_sites() if pair[0].remaining.cache_info().currsize < MOST_STATES)
    return [(truth, optimum) for truth, optimum in small if optimum is not None]


@pytest.mark.parametrize("kind", ["climbed", "scattered", "coarse", "joined"])
def test_no_state_is_bounded_above_its_cheapest_schedule(kind):
    counts = Counter()
    for seed, (truth, optimum) in enumerate(possible()):
        bench = Bench(truth.case, lanes=0 if kind == "coarse" else math.inf)
        bench.climb()
        if kind == "scattered":
            bench.scatter(seed)
        if kind == "joined":
            counts["joined"] += bench.join()
            bench.climb(30)
        counts["near"] += bench.root > 0.95 * optimum > 0
        for days, *bounds in bench.states():
            assert max(bounds) <= least_total(truth, days) + 1e-6, (truth.case.name, days)
            counts["states"] += 1
    assert counts["states"] > 2000
    assert counts["near"] > len(possible()) / 4 or kind == "scattered", "too weak a bound to show a fault"
    assert counts["joined"] >= 30 or kind != "joined"


@pytest.mark.parametrize("margin", [1e-3, 700.5])
def test_windows_and_joint_paths_keep_every_schedule_below_the_cutoff(margin):
    shrunk = 0
    for truth, optimum in possible():
        bench = Bench(truth.case, optimum + margin, off=["merging"])
        bench.climb()
        wanted = set(schedules_below(truth, bench.cutoff))
        assert set(bench.schedules()) == wanted, truth.case.name
        for _ in range(2):  # the second grows from the first
            bench.join()
            bench.climb(20)
        assert set(bench.schedules()) == wanted, truth.case.name
        whole = Bench(truth.case)
        whole.join()
        shrunk += bench.pricing.prices.joint.header.nodes < whole.pricing.prices.joint.header.nodes
    assert shrunk >= 20


def test_prices_outlast_a_new_layout():
    kept = 0
    for truth, optimum in possible()[:40]:
        bench = Bench(truth.case)
        cold = bench.root
        bench.climb()
        again = Pricing(bench.pricing.outline)
        list(again.build())
        if memory := bench.pricing.memory():
            again.recall(memory)
        again.settle()
        assert bench.space.root_bound(again.prices) == pytest.approx(bench.root, abs=1e-6 * (1 + optimum))
        kept += bench.root > cold + 1
    assert kept > 20
