"""Solving many variants of a case: a time limit for each, one Stop, one progress count and a share of the cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Lock
from typing import TypedDict, TypeVar, Unpack

from scheduler.model.case import Case
from scheduler.model.schedule import Schedule
from scheduler.solvers.api import solve
from scheduler.solvers.machine import cores
from scheduler.solvers.result import Result

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Running(TypedDict, total=False):
    """`on_progress` is called, from any thread, with the steps done and the steps known so far."""

    stop: Event
    on_progress: Callable[[int, int], None]
    workers: int


def unsolved(case: Case, method: str = "dfbb") -> Result:
    """The result of a solve that never ran, or failed."""
    return Result(case, method, "unknown", None, 0.0, 0.0, 0)


class VariantSolver:
    def __init__(self, time_limit: float, **running: Unpack[Running]) -> None:
        self.time_limit, self.workers = time_limit, running.get("workers") or cores()
        self._stop, self._on_progress = running.get("stop") or Event(), running.get("on_progress")
        self._done = self._total = 0
        self._lock = Lock()

    @property
    def stopped(self) -> bool:
        return self._stop.is_set()

    def solve(self, case: Case, start: Schedule | None = None, *, workers: int = 1) -> Result:
        """Once stopped, every answer is "unknown" at once, so that callers wind down with what they have."""
        if self.stopped:
            return unsolved(case)
        if start is not None:
            start = Schedule({unit: row[: case.horizon] for unit, row in start.items()})
        return solve(case, time_limit=self.time_limit, start=start, workers=workers, stop=self._stop)

    def map(self, step: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """Each item's answer, in order. Threads suffice: the solver's kernels release the GIL."""

        def counted(item: Item) -> Answer:
            answer = step(item)
            self.count(done=1)
            return answer

        self.count(planned=len(items))
        pool = ThreadPoolExecutor(self.workers, thread_name_prefix="blockout-analysis")
        try:
            return list(pool.map(counted, items))
        finally:
            pool.shutdown(cancel_futures=True)

    def count(self, *, done: int = 0, planned: int = 0) -> None:
        with self._lock:
            self._done, self._total = self._done + done, self._total + planned
            if self._on_progress:
                self._on_progress(self._done, self._total)
