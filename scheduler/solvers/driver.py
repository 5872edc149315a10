"""The default method: it runs the proofs and the annealing side by side. See docs/engine.md.

Work goes in rounds. In each, two workers do a set number of steps, and only then share what they found. So the
course of a solve, and the schedule that it proves, depend neither on the clock nor on the number of threads.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import count

from scheduler.model.exact import FREE, OFF_ROUTE
from scheduler.model.schedule import Schedule
from scheduler.solvers import tuning
from scheduler.solvers.annealing.annealer import Annealer
from scheduler.solvers.annealing.walker import Walker
from scheduler.solvers.compiled import NONE, CheckedIncumbent, Incumbent, Plant, Rows
from scheduler.solvers.compiled.proof import Proof
from scheduler.solvers.compiled.tanks import compile_site
from scheduler.solvers.proof.prover import Prover
from scheduler.solvers.site.prover import SiteProver
from scheduler.solvers.warm_up import warm_up as prepare
from scheduler.solvers.watch import Watch

__all__ = ["Driver", "prepare", "search"]
Worker = Prover | SiteProver | Annealer


def search(watch: Watch) -> bool:
    return Driver(watch, tuning.Settings()).search()


class Driver:
    """One solve. Each of its `proofs` has an incumbent of its own, and counts its steps and its use of techniques."""

    def __init__(self, watch: Watch, settings: tuning.Settings) -> None:
        self._watch, self._settings, self._site = watch, settings, compile_site(watch.case, watch.exact)
        self._plant, self.proofs = self._site.plant, list[Proof]()
        self._guide, self._best = _guide(watch, self._plant), CheckedIncumbent(watch, self._plant)
        self._start: Rows | None = None
        self._chain: Prover | None = None
        if self._plant.chain and "chain" not in settings.off:
            self._chain = Prover(self._plant, settings, CheckedIncumbent(watch, self._plant), self._guide)
            self.proofs.append(self._chain.proof)
        self._first = self._chain or self._priced
        self.used = self.proofs[0].work.used

    @cached_property
    def _priced(self) -> SiteProver:
        incumbent = CheckedIncumbent(self._watch, self._plant)
        incumbent.take(self._best)
        prover = SiteProver(self._site, self._settings, incumbent, self._watch.souvenir)
        self.proofs.append(prover.proof)
        return prover

    @cached_property
    def _annealers(self) -> list[Annealer]:
        return [Annealer(self._site, seed, self._guide) for seed in range(2 * ("annealing" not in self._settings.off))]

    def search(self) -> bool:
        if start := self._watch.offer_start():
            self._start = start[0]
            self._best.offer(*start)
            self._share()
        self._first.advance(self._settings.round_seconds)
        self._share()
        if not self._done:
            self._rounds()
        proof = max(self.proofs, key=lambda proof: proof.done)
        proved = proof.incumbent.conclude(proof.done)
        if "tidying" not in self._settings.off:
            self._tidy()
        if "_priced" in self.__dict__:
            self._watch.souvenir = self._priced.bounding.pricing.memory()
        return proved

    @property
    def _done(self) -> bool:
        return any(proof.done for proof in self.proofs)

    def _rounds(self) -> None:
        known, seconds = math.inf, self._settings.round_seconds
        with ThreadPoolExecutor(1) as second_core:
            parallel = self._watch.workers > 1 and _starts(second_core)
            for number in count():
                if self._done or self._watch.expired():
                    return
                workers = self._workers(number)
                aside = second_core.submit(workers[1].advance, seconds) if parallel and workers[1:] else None
                for worker in workers[: 1 if aside else 2]:
                    worker.advance(seconds)
                if aside:
                    aside.result()
                self._share()
                if self._best.cost < known and self._annealers:  # the second keeps apart, so as to search elsewhere
                    self._annealers[0].incumbent = Incumbent(self._best.rows, self._best.cost)
                for annealer in self._annealers:
                    if annealer.fresh:
                        self._best.offer(annealer.best.rows, annealer.best.cost)
                        annealer.fresh = False
                known, self.used.annealing = self._best.cost, sum(annealer.steps for annealer in self._annealers)
                self._share()

    def _workers(self, number: int) -> list[Worker]:
        """Who works in this round."""
        chain, annealers = self._chain, self._annealers
        if chain is None:
            return [self._priced, *annealers[:1]]
        if number < tuning.CHAIN_ROUNDS or "site" in self._settings.off:
            return [chain, *annealers[: number % tuning.EARLY_ANNEALING_PERIOD == 0 or not chain.promising]]
        priced, annealer = self._priced, annealers[0] if annealers else None
        if number < tuning.EARLY_ROUNDS and (chain.promising or chain.proof.bound >= priced.proof.bound):
            return [chain, annealer if annealer and number % tuning.EARLY_SHARE_PERIOD == 0 else priced]
        leader, other = (chain, priced) if chain.proof.bound > priced.proof.bound else (priced, chain)
        period = tuning.RIVAL_PERIOD if chain.promising else tuning.LATE_PROOF_PERIOD
        return [leader, annealer if annealer and number % period else other]

    def _share(self) -> None:
        """Give every proof the best schedule, and report it with the highest bound."""
        for proof in self.proofs:
            self._best.take(proof.incumbent)
        self._watch.nodes = sum(int(proof.work.nodes) for proof in self.proofs)
        for proof in self.proofs:
            proof.incumbent.take(self._best)
            proof.incumbent.report(proof.bound)

    def _tidy(self) -> None:
        """Break ties, where there is a start to stay close to, or some changeover or turndown is free."""
        plant, best, m, n = self._plant, self._best, self._plant.streams, self._plant.units
        runs = plant.draws[:n, :m] != OFF_ROUTE
        free = (plant.changeover_cost[:n, :m, :m] == 0) & runs[:, :, None] & runs[:, None, :]
        has_ties = self._watch.start or free.sum() > runs.sum() or (plant.turns_down > plant.turndown_cost).any()
        if has_ties and best.rows and best.rows != self._start:
            walker = Walker(self._site, 0, self._guide)
            best.offer_equal(*walker.tidy(best.rows, best.cost))
            best.report()
            self.used.tidying = walker.state.steps


def _starts(executor: ThreadPoolExecutor) -> bool:
    """Whether its thread can be started. With no memory for one, both workers take turns on this thread."""
    try:
        executor.submit(int)
    except RuntimeError:
        return False
    return True


def _guide(watch: Watch, plant: Plant) -> Rows:
    """As much of the starting schedule as fits the case, or else of the agreed plan, with FREE for the rest."""
    case, rows = watch.case, []
    start = watch.start or Schedule(case.agreed.schedule if case.agreed else {})
    for unit, levels in zip(case.unit_names, plant.draws, strict=False):
        codes: dict[str | None, int] = {name: i for i, name in enumerate(case.stream_names) if levels[i] != OFF_ROUTE}
        row = [NONE if name is None else codes.get(name, FREE) for name in start.get(unit, ())]
        rows.append((row + [FREE] * case.horizon)[: case.horizon])
    return rows
