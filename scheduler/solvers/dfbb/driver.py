"""Runs the proof and the annealing side by side.

Work goes in rounds. In each, two lanes do a set number of steps, and only then share what they found. So the
course of a solve, and the schedule that it proves, depend neither on the clock nor on the number of threads.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count

from scheduler.model.case import Case, Stream, Tank, Unit
from scheduler.model.exact import FREE
from scheduler.solvers.annealing.annealer import Annealer, tidy
from scheduler.solvers.dfbb.incumbent import Rows
from scheduler.solvers.dfbb.memo import new_entries, rehash
from scheduler.solvers.dfbb.plant import NONE, Record, compile_plant
from scheduler.solvers.dfbb.prover import Prover
from scheduler.solvers.dfbb.techniques import Techniques
from scheduler.solvers.replay import offer_start
from scheduler.solvers.watch import Watch

_ALL = Techniques()
_SLICE_SECONDS = 0.012  # nominal: a slice is counted in steps


def prepare() -> None:
    """Solve a toy, to compile every kernel or load it from the cache."""
    streams = [Stream(name, 1, 1, 1, [Tank(2, 2), Tank(9, 0)]) for name in "AB"]
    search(Watch(Case(3, streams, [Unit("U", 2, 100)]), math.inf))
    entries = new_entries(1, 0)
    rehash(0, entries[0], entries)


def search(watch: Watch, techniques: Techniques = _ALL) -> bool:
    plant = compile_plant(watch.case, watch.exact)
    prover = Prover(plant, techniques)
    best, guide = prover.best, _guide(watch)
    prover.tree.work.guide[: len(guide), : watch.case.horizon] = guide
    if start := offer_start(watch):
        best.offer(*start)

    def report() -> None:
        watch.nodes = int(prover.tree.work.nodes)
        if best.rows:
            watch.found(best.rows, best.cost)
        if prover.bound < math.inf:
            watch.bounded(min(prover.bound, best.cost))

    report()
    steps = int(_SLICE_SECONDS * 1e9 / (60 + 18 * len(watch.case.streams)))
    prover.advance(min(steps, 8 * techniques.patience + 1))
    report()
    if not prover.done:
        _rounds(watch, plant, prover, guide, steps, report)
    if techniques.tidying and best.rows and best.rows != guide and (watch.start or _has_free_changeover(plant)):
        watch.found(*tidy(plant, best.rows, best.cost, guide))
    return prover.done


def _rounds(watch: Watch, plant: Record, prover: Prover, guide: Rows, steps: int, report: Callable[[], None]) -> None:
    annealers = [Annealer(plant, seed, guide) for seed in range(2 if prover.techniques.annealing else 0)]
    with ThreadPoolExecutor(1) as second_core:
        for turn in count():
            if prover.done or watch.expired():
                return
            lanes = [partial(prover.advance, steps)]
            if annealers and (not _near_proof(prover) or turn < 4 or turn % 4 == 0):
                lanes.append(partial(annealers[0].advance, _SLICE_SECONDS))
                if not _near_proof(prover) and turn > 100 and turn % 4:
                    lanes[0] = partial(annealers[1].advance, _SLICE_SECONDS)
            aside = second_core.submit(lanes.pop()) if len(lanes) > 1 and watch.workers > 1 else None
            for lane in lanes:
                lane()
            if aside:
                aside.result()
            for annealer in annealers:
                prover.best.offer(annealer.best.rows, annealer.best.cost)
            for annealer in annealers:
                annealer.best.offer(prover.best.rows, prover.best.cost)
            report()


def _near_proof(prover: Prover) -> bool:
    return prover.searching and prover.bound >= 0.9 * prover.best.cost


def _has_free_changeover(plant: Record) -> bool:
    m, n = plant.streams, plant.units
    return bool((plant.changeover_cost[:n, :m, :m] == 0).sum() > n * m)


def _guide(watch: Watch) -> Rows:
    """As much of the starting schedule as fits the case, with FREE for the rest."""
    case = watch.case
    codes: dict[str | None, int] = {None: NONE} | {name: i for i, name in enumerate(case.stream_names)}
    rows = [[codes.get(name, FREE) for name in (watch.start or {}).get(unit, ())] for unit in case.unit_names]
    return [(row + [FREE] * case.horizon)[: case.horizon] for row in rows]
