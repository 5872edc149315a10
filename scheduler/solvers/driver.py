"""The default method: it runs the proof and the annealing side by side. See docs/engine.md.

Work goes in rounds. In each, two workers do a set number of steps, and only then share what they found. So the
course of a solve, and the schedule that it proves, depend neither on the clock nor on the number of threads.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, count
from typing import Any

from scheduler.model.case import Case, Stream, Tank, Unit
from scheduler.model.exact import FREE, exact_case
from scheduler.model.schedule import Schedule
from scheduler.solvers import tuning
from scheduler.solvers.annealing.annealer import Annealer
from scheduler.solvers.annealing.walker import Walker
from scheduler.solvers.compiled import NONE, CheckedIncumbent, Incumbent, Rows
from scheduler.solvers.compiled.tanks import compile_site
from scheduler.solvers.prices.outline import Outline
from scheduler.solvers.prices.pricing import Pricing
from scheduler.solvers.proof.prover import Prover
from scheduler.solvers.site.prover import SiteProver
from scheduler.solvers.watch import Watch


def prepare() -> None:
    """Solve a toy, to compile every kernel or load it from the cache."""
    streams = [Stream(name, 1, 1, 1, [Tank(2, 2), Tank(9, 0)]) for name in "AB"]
    Driver(Watch(Case(3, streams, [Unit("U", 2, 100)]), math.inf), tuning.Settings(memo_bytes=0)).search()
    site = Case(3, streams, [Unit("U", 2, 100, turndown_percent=50, changeover_cost=1)])
    Driver(Watch(site, math.inf), tuning.Settings(memo_bytes=0, base_effort=0)).search()
    pricing = Pricing(Outline(compile_site(site, exact_case(site))))
    for _ in chain(pricing.outline.draw(math.inf, math.inf), pricing.build()):
        pass
    pricing.climb(0)


def search(watch: Watch) -> bool:
    return Driver(watch, tuning.Settings()).search()


class Driver:
    """One solve. `work` counts its steps, its nodes and the use of each technique."""

    def __init__(self, watch: Watch, settings: tuning.Settings) -> None:
        self._watch, self._settings, self._guide = watch, settings, _guide(watch)
        site = compile_site(watch.case, watch.exact)
        self._plant = site.plant
        self._incumbent = CheckedIncumbent(watch, self._plant)
        self._prover: Any = (
            Prover(self._plant, settings, self._incumbent, self._guide)
            if self._plant.chain
            else SiteProver(site, settings, self._incumbent)
        )
        self._proof, self.work = self._prover.proof, self._prover.proof.work

    def search(self) -> bool:
        if start := self._watch.offer_start():
            self._incumbent.offer(*start)
        self._prover.advance(self._settings.round_seconds)
        self._report()
        if not self._proof.done:
            seeds = range(2 if self.work.enabled.annealing and self._plant.chain and not self._plant.change_cost else 0)
            self._rounds([Annealer(self._plant, seed, self._guide) for seed in seeds])
        proved = self._incumbent.conclude(self._proof.done)
        if self.work.enabled.tidying and self._plant.chain and not self._plant.change_cost:
            self._tidy()
        return proved

    def _rounds(self, annealers: list[Annealer]) -> None:
        incumbent, known, seconds = self._incumbent, math.inf, self._settings.round_seconds
        with ThreadPoolExecutor(1) as second_core:
            parallel = self._watch.workers > 1 and _starts(second_core)
            for number in count():
                if self._proof.done or self._watch.expired():
                    return
                workers, before = self._workers(number, annealers), [annealer.best.cost for annealer in annealers]
                aside = second_core.submit(workers.pop().advance, seconds) if parallel and workers[1:] else None
                for worker in workers:
                    worker.advance(seconds)
                if aside:
                    aside.result()
                if annealers and incumbent.cost < known:  # the annealers keep apart, so as to search different places
                    annealers[0].incumbent = Incumbent(incumbent.rows, incumbent.cost)
                for annealer, cost in zip(annealers, before, strict=True):
                    if annealer.best.cost < cost:
                        incumbent.offer(annealer.best.rows, annealer.best.cost)
                known, self.work.used.annealing = incumbent.cost, sum(annealer.steps for annealer in annealers)
                self._report()

    def _workers(self, number: int, annealers: list[Annealer]) -> list[Prover | Annealer]:
        """Who works in this round. Annealing waits while a proof looks near, and takes over where none does."""
        promising = annealers and self._prover.promising
        if not annealers or (promising and number < tuning.EARLY_ROUNDS and number % tuning.EARLY_ANNEALING_PERIOD):
            return [self._prover]
        if not promising and number > tuning.EARLY_ROUNDS and number % tuning.LATE_PROOF_PERIOD:
            return [*annealers]
        return [self._prover, annealers[0]]

    def _report(self) -> None:
        self._watch.nodes = int(self.work.nodes)
        self._incumbent.report(self._proof.bound)

    def _tidy(self) -> None:
        """Break ties, where there is a start to stay close to or some changeover is free."""
        plant, incumbent, m, n = self._plant, self._incumbent, self._plant.streams, self._plant.units
        has_ties = self._watch.start or (plant.changeover_cost[:n, :m, :m] == 0).sum() > n * m
        if has_ties and incumbent.rows and incumbent.rows != self._guide:
            walker = Walker(plant, 0, self._guide)
            incumbent.offer_equal(*walker.tidy(incumbent.rows, incumbent.cost))
            incumbent.report()
            self.work.used.tidying = walker.state.steps


def _starts(executor: ThreadPoolExecutor) -> bool:
    """Whether its thread can be started. With no memory for one, both workers take turns on this thread."""
    try:
        executor.submit(int)
    except RuntimeError:
        return False
    return True


def _guide(watch: Watch) -> Rows:
    """As much of the starting schedule as fits the case, with FREE for the rest."""
    case, start = watch.case, watch.start or Schedule({})
    codes: dict[str | None, int] = {None: NONE} | {name: i for i, name in enumerate(case.stream_names)}
    rows = [[codes.get(name, FREE) for name in start.get(unit, ())] for unit in case.unit_names]
    return [(row + [FREE] * case.horizon)[: case.horizon] for row in rows]
