"""Runs the proof and the annealing side by side.

Work goes in rounds. In each, two lanes do a set number of steps, and only then share what they found. So the
course of a solve, and the schedule that it proves, depend neither on the clock nor on the number of threads.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from itertools import count

from scheduler.model.case import Case, Stream, Tank, Unit
from scheduler.model.exact import FREE
from scheduler.model.schedule import Schedule
from scheduler.solvers.annealing.annealer import Annealer
from scheduler.solvers.annealing.walker import tidy
from scheduler.solvers.dfbb.incumbent import CheckedIncumbent, Incumbent, Rows
from scheduler.solvers.dfbb.memo import new_entries, rehash
from scheduler.solvers.dfbb.plant import NONE, Record, compile_plant
from scheduler.solvers.dfbb.prover import Prover
from scheduler.solvers.dfbb.techniques import Techniques
from scheduler.solvers.replay import offer_start
from scheduler.solvers.watch import Watch

_ALL = Techniques()
_SLICE_SECONDS = 0.012  # nominal: a slice is counted in steps
_EARLY_TURNS = 80  # about a second


def prepare() -> None:
    """Solve a toy, to compile every kernel or load it from the cache."""
    streams = [Stream(name, 1, 1, 1, [Tank(2, 2), Tank(9, 0)]) for name in "AB"]
    search(Watch(Case(3, streams, [Unit("U", 2, 100)]), math.inf), Techniques(memo_bytes=0))
    entries = new_entries(1, 0)
    rehash(0, entries[0], entries)


def search(watch: Watch, techniques: Techniques = _ALL) -> bool:
    plant, guide = compile_plant(watch.case, watch.exact), _guide(watch)
    best = CheckedIncumbent(watch, plant)
    prover = Prover(plant, techniques, best)
    prover.tree.work.guide[: len(guide), : watch.case.horizon] = guide
    if start := offer_start(watch):
        best.offer(*start)
    prover.advance(_SLICE_SECONDS)
    _report(watch, prover)
    if not prover.pace.done:
        _rounds(watch, prover, [Annealer(plant, seed, guide) for seed in range(2 if techniques.annealing else 0)])
    proved = best.conclude(prover.pace.done)
    if techniques.tidying and best.rows and best.rows != guide and (watch.start or _has_free_changeover(plant)):
        rows, cost = tidy(plant, best.rows, best.cost, guide)
        if (cost := best.checked(rows, cost)) < math.inf:
            watch.found(rows, cost - float(plant.overcharge))
    return proved


def _rounds(watch: Watch, prover: Prover, annealers: list[Annealer]) -> None:
    best, known = prover.pace.best, math.inf
    offered = [math.inf] * len(annealers)
    with ThreadPoolExecutor(1) as second_core:
        parallel = watch.workers > 1 and _starts(second_core)
        for turn in count():
            if prover.pace.done or watch.expired():
                return
            lanes = _lanes(turn, prover, annealers)
            aside = second_core.submit(lanes.pop().advance, _SLICE_SECONDS) if parallel and lanes[1:] else None
            for lane in lanes:
                lane.advance(_SLICE_SECONDS)
            if aside:
                aside.result()
            if annealers and best.cost < known:  # the annealers keep apart, so as to search in different places
                annealers[0].gift = Incumbent(best.rows, best.cost)
            for k, annealer in enumerate(annealers):
                if annealer.best.cost < offered[k]:
                    offered[k] = annealer.best.cost
                    best.offer(annealer.best.rows, annealer.best.cost)
            known = best.cost
            _report(watch, prover)


def _starts(executor: ThreadPoolExecutor) -> bool:
    """Whether its thread can be started. With no memory for one, both lanes take turns on this thread."""
    try:
        executor.submit(int)
    except RuntimeError:
        return False
    return True


def _lanes(turn: int, prover: Prover, annealers: list[Annealer]) -> list[Prover | Annealer]:
    """Who works in this round. Annealing waits while a proof looks near, and takes over where none does."""
    if not annealers or (prover.promising and turn < _EARLY_TURNS and turn % 8):
        return [prover]
    if not prover.promising and turn > _EARLY_TURNS and turn % 6:
        return [*annealers]
    return [prover, annealers[0]]


def _report(watch: Watch, prover: Prover) -> None:
    watch.nodes = int(prover.tree.work.nodes)
    prover.pace.best.report(prover.pace.bound)


def _has_free_changeover(plant: Record) -> bool:
    m, n = plant.streams, plant.units
    return bool((plant.changeover_cost[:n, :m, :m] == 0).sum() > n * m)


def _guide(watch: Watch) -> Rows:
    """As much of the starting schedule as fits the case, with FREE for the rest."""
    case = watch.case
    codes: dict[str | None, int] = {None: NONE} | {name: i for i, name in enumerate(case.stream_names)}
    start = watch.start or Schedule({})
    rows = [[codes.get(name, FREE) for name in start.get(unit, ())] for unit in case.unit_names]
    return [(row + [FREE] * case.horizon)[: case.horizon] for row in rows]
