"""The default method: it runs the proofs and the annealing side by side. See docs/engine.md.

Work goes in rounds. In each, two workers do a set number of steps, and only then share what they found. So the
course of a solve, and the schedule that it proves, depend neither on the clock nor on the number of threads.
"""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait

from scheduler.model.exact import FREE, OFF_ROUTE
from scheduler.model.schedule import Schedule
from scheduler.solvers import tuning
from scheduler.solvers.annealing.walker import Walker
from scheduler.solvers.compiled import NONE, TECHNIQUES, Plant, Rows
from scheduler.solvers.compiled.tanks import compile_site
from scheduler.solvers.crew import Crew
from scheduler.solvers.site.prover import SiteProver
from scheduler.solvers.warm_up import warm_up as prepare
from scheduler.solvers.watch import Watch

__all__ = ["Driver", "prepare", "search"]


def search(watch: Watch) -> bool:
    return Driver(watch, tuning.Settings()).search()


class Driver:
    """One solve."""

    def __init__(self, watch: Watch, settings: tuning.Settings) -> None:
        self._watch, self._settings, self._site = watch, settings, compile_site(watch.case, watch.exact)
        self._guide, self._tidying_steps = _guide(watch, self._site.plant), 0
        self.crew = Crew(self._site, watch, settings, self._guide)

    @property
    def steps(self) -> int:
        """Those of the proofs."""
        return sum(prover.proof.steps for prover in self.crew.provers)

    def used(self) -> Counter[str]:
        """How often each technique has acted."""
        used = Counter(tidying=self._tidying_steps)
        for prover in self.crew.provers:
            used.update({name: int(getattr(prover.proof.work.used, name)) for name in TECHNIQUES})
        for finder in self.crew.finders:
            used.update(finder.used)
        return used

    def search(self) -> bool:
        crew, watch = self.crew, self._watch
        if start := watch.offer_start():
            crew.best.offer(*start)
        second_core = ThreadPoolExecutor(1)
        try:
            while (whole := self._round(second_core)) and not crew.done and not watch.expired():
                pass
        finally:
            second_core.shutdown(wait=False)
        proved = whole and crew.conclude()
        if "tidying" not in self._settings.off and crew.best.rows != (start and start[0]):
            self._tidy()
        return proved

    def _round(self, second_core: ThreadPoolExecutor) -> bool:
        """False if the solve must end while the second core is in a long piece of work. It is left to finish that."""
        workers = sorted(self.crew.next_workers(), key=lambda worker: isinstance(worker, SiteProver))
        unbroken = [worker.least_seconds for worker in workers if isinstance(worker, SiteProver)]
        seconds = max([self._settings.round_seconds, *unbroken])
        parallel = workers[1:] and self._watch.workers > 1 and _starts(second_core)
        aside = second_core.submit(workers.pop().advance, seconds) if parallel else None
        for worker in workers:
            worker.advance(seconds)
        while aside and not wait([aside], tuning.LONGEST_WAIT).done:
            if self._watch.expired():
                aside.add_done_callback(lambda _: self.crew.disband())
                return False
        if aside:
            aside.result()
        self.crew.share()
        return True

    def _tidy(self) -> None:
        """Break ties, where the plan falls short early, has a start to stay close to, or may change for nothing."""
        plant, best = self._site.plant, self.crew.best
        if not best.rows:
            return
        m, n = plant.streams, plant.units
        runs = plant.draws[:n, :m] != OFF_ROUTE
        free = (plant.changeover_cost[:n, :m, :m] == 0) & runs[:, :, None] & runs[:, None, :]
        has_ties = self._watch.start or free.sum() > runs.sum() or (plant.turns_down * (plant.turndown_cost == 0)).any()
        liftings = self._watch.replay(best.rows).liftings
        last = max((row.last_day for row in liftings), default=0)
        short_early = any(row.short and row.last_day < last for row in liftings)
        if has_ties or short_early:
            walker = Walker(self._site, 0, self._guide)
            best.offer_equal(*walker.tidy(best.rows, best.cost, short_early=short_early))
            best.report()
            self._tidying_steps = int(walker.state.steps)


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
