"""The workers of one solve, who works in each round, and what they share after it."""

from functools import cached_property

from scheduler.solvers import tuning
from scheduler.solvers.annealing.annealer import Annealer
from scheduler.solvers.chain.proof.prover import Prover
from scheduler.solvers.compiled import CheckedIncumbent, Incumbent, Rows
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.prices.tables import Prices
from scheduler.solvers.rolling.roller import Roller
from scheduler.solvers.site.prover import SiteProver
from scheduler.solvers.site.scout import Scout
from scheduler.solvers.watch import Watch

Finder = Annealer | Roller | Scout
Worker = Prover | SiteProver | Finder


class Crew:
    """Most solves end in their first round, so each worker is made only when it is first wanted.

    Every prover has an incumbent of its own, since two may be at work at once.
    """

    def __init__(self, site: Site, watch: Watch, settings: tuning.Settings, guide: Rows) -> None:
        self._site, self._watch, self._settings, self._guide = site, watch, settings, guide
        self.best = self._incumbent()
        self.provers: list[Prover | SiteProver] = []
        self.finders: list[Finder] = []
        self._guides: list[Prices] = []  # for the scout
        self._has_chain = bool(site.plant.chain) and self._on("chain")
        self._round = self._improved_in = self._turn = 0

    def _on(self, technique: str) -> bool:
        return technique not in self._settings.off

    def _incumbent(self) -> CheckedIncumbent:
        return CheckedIncumbent(self._watch, self._site.plant)

    @cached_property
    def _chain(self) -> Prover:
        self.provers.append(prover := Prover(self._site.plant, self._settings, self._incumbent(), self._guide))
        prover.proof.incumbent.take(self.best)
        return prover

    @cached_property
    def _priced(self) -> SiteProver:
        self.provers.append(prover := SiteProver(self._site, self._settings, self._incumbent(), self._watch.souvenir))
        prover.proof.incumbent.take(self.best)
        return prover

    @cached_property
    def _annealer(self) -> Annealer | None:
        if not self._on("annealing"):
            return None
        self.finders.append(annealer := Annealer(self._site, 0, self._guide))
        return annealer

    @cached_property
    def _roller(self) -> Roller | None:
        plant = self._site.plant
        windows = tuning.LEAST_ROLLED if plant.streams <= tuning.MOST_EXACT_STREAMS else tuning.LEAST_ANNEALED
        long = plant.horizon >= windows * self._settings.window_days
        if not (long and self._has_chain and self._on("rolling")):
            return None
        self.finders.append(roller := Roller(self._site, self._watch, self._settings))
        return roller

    @cached_property
    def _scout(self) -> Scout:
        self.finders.append(scout := Scout(self._site, self._guides))
        return scout

    def next_workers(self) -> list[Worker]:
        """One or two, for the next round."""
        number, self._round = self._round, self._round + 1
        if number == 0:
            return [self._chain if self._has_chain else self._priced]
        workers: list[Worker | None]
        if not self._has_chain:
            # A month is usually proved soon. Where both workers share a core, a finder would only delay that.
            hopeful = self.best.rows and self._site.plant.horizon <= self._settings.window_days
            resting = hopeful and number < tuning.QUIET_ROUNDS and number % tuning.QUIET_PERIOD != 1
            workers = [self._priced, None if resting else self._finder()]
        elif number <= self._settings.chain_rounds or not self._on("site"):
            seeking = (number - 1) % self._settings.chain_rounds == 0 or not self._chain.promising
            workers = [self._chain, self._finder() if seeking else None]
        else:
            workers = self._two_of_all(number)
        return [worker for worker in workers if worker]

    def _two_of_all(self, number: int) -> list[Worker | None]:
        """One proves and one seeks better schedules. Once those stop coming, both prove in every other round."""
        chain, priced = self._chain, self._priced
        if chain.promising and number < tuning.FAVOURED_ROUNDS * self._settings.chain_rounds:
            return [chain, priced if number % tuning.FAVOURED_PERIOD else self._finder()]
        may_lead = chain.promising or number < tuning.TRIAL_ROUNDS * self._settings.chain_rounds
        stuck = priced.proof.wide and not priced.bounding.climbing
        leads = may_lead and chain.proof.bound > priced.proof.bound
        leads |= stuck and self._site.plant.streams <= tuning.MOST_STUCK_STREAMS
        leader, other = (chain, priced) if leads else (priced, chain)
        hopeful = priced.bounding.climbing if other is priced else chain.promising
        stale = number > 2 * self._improved_in + tuning.LEAST_PATIENCE
        if hopeful and stale and number % 2:
            return [leader, other]
        period = 2 if hopeful and other is priced else tuning.LEADER_SHARE if hopeful else tuning.HOPELESS_SHARE
        return [leader if number % period else other, self._finder()]

    def _finder(self) -> Finder | None:
        """They take turns, except that a roll of annealed windows is finished first."""
        roller = self._roller if self._roller and self._roller.useful else None
        if roller and roller.annealing:
            return roller
        scout = self._scout if self._guides and self._on("scouting") else None
        ready = [finder for finder in (self._annealer, scout or roller, roller, scout) if finder]
        self._turn += 1
        return ready[(self._turn - 1) % len(ready)] if ready else None

    @property
    def done(self) -> bool:
        return any(prover.proof.done for prover in self.provers)

    def conclude(self) -> bool:
        """End the solve. Returns whether the best schedule, or the lack of one, is proved."""
        for prover in self.provers:
            if isinstance(prover, SiteProver):
                self._watch.souvenir = prover.bounding.memory
        self.disband()
        proof = max((prover.proof for prover in self.provers), key=lambda proof: proof.done)
        return proof.incumbent.conclude(proof.done)

    def disband(self) -> None:
        """A paused worker and its generator refer to each other. That would keep its memory until a full collection."""
        for worker in [*self.provers, *self.finders]:
            worker.course.close()

    def share(self) -> None:
        """Give every worker the best schedule, and report it with the highest bound."""
        best, before, others = self.best, self.best.cost, list[Incumbent]()
        for prover in self.provers:
            best.take(prover.proof.incumbent)
            if isinstance(prover, SiteProver):
                self._guides += prover.bounding.climbed
                prover.bounding.climbed, self._guides[: -tuning.SCOUTED_PRICES] = [], []
        others += [Incumbent(best.rows, best.cost)] * (best.cost < before)
        for finder in self.finders:
            for found in finder.found:
                best.offer(found.rows, found.cost)
            others += [] if isinstance(finder, Annealer) else finder.found
            finder.found = []
        for finder in self.finders:
            if isinstance(finder, Annealer):
                finder.offered += others
            else:
                finder.incumbent = Incumbent(best.rows, best.cost)
        self._improved_in = self._round if best.cost < before else self._improved_in
        self._watch.nodes = sum(int(prover.proof.work.nodes) for prover in self.provers)
        best.report()
        for prover in self.provers:
            prover.proof.incumbent.take(best)
            prover.proof.incumbent.report(prover.proof.bound)
