"""Solving many variants of a case: a time limit for each, one Stop, one progress count and a share of the cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Lock
from typing import Any, TypedDict, TypeVar, Unpack

from scheduler.model.case import Case
from scheduler.model.schedule import Schedule
from scheduler.solvers.api import solve
from scheduler.solvers.machine import cores
from scheduler.solvers.result import Result

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Running(TypedDict, total=False):
    """`on_progress` is called with the steps done and the steps known, and `on_partial` with the answer so far.

    Both are called from any thread.
    """

    stop: Event
    on_progress: Callable[[int, int], None]
    on_partial: Callable[[Any], None]
    workers: int


def unsolved(case: Case, method: str = "dfbb") -> Result:
    """The result of a solve that never ran, or failed."""
    return Result(case, method, "unknown", None, 0.0, 0.0, 0)


class VariantSolver:
    def __init__(self, time_limit: float, start: Schedule | None = None, **running: Unpack[Running]) -> None:
        """`start` is the schedule that a solve begins from when it is given no other."""
        self.time_limit, self.start, self.workers = time_limit, start, running.get("workers") or cores()
        self.publish = running.get("on_partial") or (lambda answer: None)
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
        if (start := start or self.start) and max(map(len, start.values())) > case.horizon:
            slow = {unit: [day for day in days if day <= case.horizon] for unit, days in start.turned_down.items()}
            start = Schedule({unit: row[: case.horizon] for unit, row in start.items()}, slow)
        return solve(case, time_limit=self.time_limit, start=start, workers=workers, stop=self._stop)

    def map(
        self,
        step: Callable[[Item], Answer],
        items: Sequence[Item],
        so_far: Callable[[list[Answer]], object] | None = None,
    ) -> list[Answer]:
        """Each item's answer, in order. After each step, what `so_far` makes of the answers in hand is published.

        Threads suffice: the solver's kernels release the GIL.
        """
        answers: dict[int, Answer] = {}

        def counted(place: int) -> Answer:
            answer = step(items[place])
            with self._lock:
                answers[place] = answer
                if so_far and not self.stopped:
                    self.publish(so_far([answers[key] for key in sorted(answers)]))
            self.count(done=1)
            return answer

        self.count(planned=len(items))
        pool = ThreadPoolExecutor(self.workers, thread_name_prefix="blockout-analysis")
        try:
            return list(pool.map(counted, range(len(items))))
        finally:
            pool.shutdown(cancel_futures=True)

    def count(self, *, done: int = 0, planned: int = 0) -> None:
        with self._lock:
            self._done, self._total = self._done + done, self._total + planned
            if self._on_progress:
                self._on_progress(self._done, self._total)
