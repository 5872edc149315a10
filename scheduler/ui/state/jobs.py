"""Background work, shared by every browser: it outlives a refresh, takes its turn, and always ends.

A job belongs to an owner, which is a draft, and has a name. Starting another of that name stops the first.
"""

import logging
import os
import threading
from collections import deque
from collections.abc import Callable
from time import monotonic
from typing import Any

from scheduler.analysis.variants import Running
from scheduler.model.errors import CaseError
from scheduler.solvers.machine import cores
from scheduler.solvers.watch import MethodError

MAX_SECONDS = 1800.0
_KEPT_SECONDS = 3600.0
_KEPT_JOBS = 200
_log = logging.getLogger(__name__)


class Job:
    """One piece of work. The work reads `stop` and `workers`, and sets `progress` to whatever its page can draw."""

    def __init__(self, name: str, tag: Any) -> None:
        self.name, self.tag = name, tag
        self.stop = threading.Event()
        self.workers = 1
        self.progress: Any = None
        self.value: Any = None
        """What the work returned. None if it failed, or was stopped before its turn came."""
        self.error: str | None = None
        self.waiting = False
        self.timed_out = False
        self._began = monotonic()
        self._ended: float | None = None
        self._done = threading.Event()

    @property
    def done(self) -> bool:
        return self._done.is_set()

    @property
    def seconds(self) -> float:
        return (self._ended or monotonic()) - self._began

    @property
    def running(self) -> Running:
        """What an analysis needs to run as this job. Its `progress` is then the steps done and the steps known."""
        return Running(stop=self.stop, workers=self.workers, on_progress=lambda *done: setattr(self, "progress", done))

    def wait(self, seconds: float | None = None) -> bool:
        """Wait up to `seconds` for the job to end, and say whether it has."""
        return self._done.wait(seconds)


Work = Callable[[Job], Any]


class Jobs:
    """Runs `slots` jobs at once, in order of arrival, and beside them one brief first try."""

    def __init__(self, slots: int) -> None:
        self._slots = slots
        self._jobs: dict[tuple[str, str], Job] = {}
        self._queue: deque[Job] = deque()
        self._running = 0
        self._changed = threading.Condition()
        self._spare = threading.Lock()

    def start(
        self,
        owner: str,
        name: str,
        work: Work,
        *,
        time_cap: float = 300.0,
        tag: Any = None,
        first_try: Callable[[Job], bool] | None = None,
    ) -> Job:
        """Run `work(job)` on a thread. `job.stop` is set once it has run for `time_cap` seconds.

        `tag` records what was asked, so that a page can tell whether the answer still applies. When every slot is
        taken, `first_try(job)` runs without waiting for one: it must be brief, and returns whether the `job.value`
        that it has set is final. So a quick question never queues behind other people's long ones.
        """
        job = Job(name, tag)
        with self._changed:
            if earlier := self._jobs.pop((owner, name), None):
                earlier.stop.set()
            self._forget_old()
            self._jobs[owner, name] = job
            self._queue.append(job)
        arguments = (job, work, min(time_cap, MAX_SECONDS), first_try)
        threading.Thread(target=self._run, args=arguments, name=f"blockout-{name}", daemon=True).start()
        return job

    def find(self, owner: str, name: str) -> Job | None:
        """The owner's latest job of this name, running or ended."""
        return self._jobs.get((owner, name))

    def stop_all(self, wait: float = 0.0) -> None:
        with self._changed:
            jobs = list(self._jobs.values())
        for job in jobs:
            job.stop.set()
        deadline = monotonic() + wait
        for job in jobs:
            job.wait(max(0.0, deadline - monotonic()))

    def _run(self, job: Job, work: Work, time_cap: float, first_try: Callable[[Job], bool] | None) -> None:
        admitted = False
        try:
            admitted = self._admit(job)
            if not admitted and first_try:
                job.waiting = True
                with self._spare:
                    if job.stop.is_set() or first_try(job):
                        return
            while not admitted and not job.stop.is_set():
                job.waiting = True
                admitted = self._admit(job, wait=0.1)
            if admitted:
                job.value = _capped(job, work, time_cap)
        except (CaseError, MethodError) as error:
            job.error = str(error)
        except MemoryError:
            job.error = "The server ran out of memory. Try again when it is less busy."
        except Exception:
            _log.exception("The %s job failed", job.name)
            job.error = "This failed because of a fault in Blockout. Your draft is safe; the server's log has details."
        finally:
            with self._changed:
                if admitted:
                    self._running -= 1
                else:
                    self._queue.remove(job)
                job.waiting, job._ended = False, monotonic()
                self._changed.notify_all()
            job._done.set()

    def _admit(self, job: Job, wait: float = 0.0) -> bool:
        with self._changed:
            if not self._changed.wait_for(lambda: self._queue.index(job) < self._slots - self._running, wait):
                return False
            self._queue.remove(job)
            self._running += 1
            job.waiting, job.workers = False, max(1, cores() // self._running)
            return True

    def _forget_old(self) -> None:
        ended = [(key, job._ended) for key, job in self._jobs.items() if job._ended is not None]
        for index, (key, when) in enumerate(ended):
            if index < len(ended) - _KEPT_JOBS or monotonic() - when > _KEPT_SECONDS:
                del self._jobs[key]


def _capped(job: Job, work: Work, seconds: float) -> Any:
    def expire() -> None:
        job.timed_out = True
        job.stop.set()

    timer = threading.Timer(seconds, expire)
    timer.daemon = True
    timer.start()
    try:
        return work(job)
    finally:
        timer.cancel()


def _slots() -> int:
    asked = os.environ.get("BLOCKOUT_MAX_JOBS", "3")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    _log.warning("BLOCKOUT_MAX_JOBS is %r, which is not a whole number above 0. Using 3.", asked)
    return 3


_shared = Jobs(_slots())
start, find, stop_all = _shared.start, _shared.find, _shared.stop_all
