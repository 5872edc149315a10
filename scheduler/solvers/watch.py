"""The link between `solve` and a method: the clock, the stop request and the best schedule so far."""

import weakref
from collections.abc import Callable, Sequence
from threading import Event
from time import perf_counter
from typing import Any

from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.exact import exact_case
from scheduler.model.limits import MAX_STREAMS
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate_exact
from scheduler.solvers.result import Progress, Result, Status

_REPORT_SECONDS = 0.1
_CENT = 0.01
TURNED_DOWN = 1 << MAX_STREAMS.bit_length()

_souvenirs: dict[int, Any] = {}  # by a schedule's identity, for as long as it lives


class MethodError(RuntimeError):
    """The method cannot be used here: it is not installed, or the case has a field that it cannot handle."""


class Watch:
    """A method reports to this, and asks it whether to go on. Use it from one thread at a time.

    Schedules are rows of stream indices, by [unit][day from 0], with -1 for a day idle or shut down. A day on
    which turndown is chosen has TURNED_DOWN added.
    """

    def __init__(
        self,
        case: Case,
        time_limit: float,
        *,
        start: Schedule | None = None,
        workers: int = 1,
        stop: Event | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self._began = perf_counter()
        self.case, self.exact = case, exact_case(case)
        self.time_limit, self.start, self.workers = time_limit, start, workers
        self.nodes = 0
        self.souvenir: Any = _souvenirs.get(id(start))
        """What a method has learnt. It stays with the resulting schedule, for a solve that starts from that."""
        self.cost: float | None = None
        self.lower_bound = 0.0
        self._stop, self._on_progress = stop or Event(), on_progress
        self._rows: Sequence[Sequence[int]] | None = None
        self._history: list[Progress] = []
        self._notes: list[str] = []
        self._reported = 0.0

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def expired(self) -> bool:
        """Whether to stop now. Call it at least every 50 ms: it also passes progress on."""
        now = self.seconds
        if self._on_progress and now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            self._on_progress(self._progress())
        return now >= self.time_limit or self._stop.is_set()

    def found(self, rows: Sequence[Sequence[int]], cost: float) -> None:
        """Take a valid schedule, unless a cheaper one is known. On a tie the newer is kept."""
        cost = round(cost, 6)
        if self.cost is None or cost < self.cost - tolerance(cost):
            self._rows, self.cost = rows, cost
            self._history.append(self._progress())
        elif cost <= self.cost + tolerance(cost):
            self._rows = rows

    def offer_start(self) -> tuple[list[list[int]], float] | None:
        """Take the schedule that the solve was started from, if it fits and is valid. Returns its rows and cost."""
        try:
            plan = None if self.start is None else simulate_exact(self.case, self.exact, self.start)
        except CaseError:
            return None
        if plan is None or not plan.valid:
            return None
        index = {None: -1} | {name: i for i, name in enumerate(self.case.stream_names)}
        rows = [[index[name] for name in plan.schedule[unit]] for unit in self.case.unit_names]
        for run in plan.runs:
            for day in run.turned_down:
                rows[self.case.unit_names.index(run.unit)][day - 1] += TURNED_DOWN
        self.found(rows, plan.cost.total)
        return rows, plan.cost.total

    def bounded(self, lower_bound: float) -> None:
        """Take a proved lower bound, unless a higher one is known."""
        if lower_bound > self.lower_bound + tolerance(lower_bound):
            self.lower_bound = lower_bound
            self._history.append(self._progress())

    def note(self, text: str) -> None:
        """Pass a remark on to the user, in plain text."""
        self._notes.append(text)

    def replay(self, rows: Sequence[Sequence[int]]) -> Plan:
        names, units = self.case.stream_names, dict(zip(self.case.unit_names, rows, strict=True))
        days = {unit: [names[i % TURNED_DOWN] if i >= 0 else None for i in row] for unit, row in units.items()}
        slow = {unit: [day for day, i in enumerate(row, 1) if i >= TURNED_DOWN] for unit, row in units.items()}
        return simulate_exact(self.case, self.exact, Schedule(days, slow))

    def result(self, method: str, exhausted: bool) -> Result:
        """Replay the best schedule and report. `exhausted` says that the search has ruled out any better one."""

        def report(status: Status, plan: Plan | None, bound: float | None) -> Result:
            history, notes = tuple(self._history), tuple(self._notes)
            return Result(self.case, method, status, plan, bound, self.seconds, self.nodes, history, notes)

        bound = round(self.lower_bound, 6)
        if self._rows is None or self.cost is None:
            return report("infeasible", None, None) if exhausted else report("unknown", None, bound)
        plan = self.replay(self._rows)
        if self.souvenir is not None:
            _souvenirs[id(plan.schedule)] = self.souvenir
            weakref.finalize(plan.schedule, _souvenirs.pop, id(plan.schedule), None)
        total = plan.cost.total
        if not plan.valid or abs(total - self.cost) > _CENT + 1e-6 * total:
            fault = plan.broken_rules[0].message if plan.broken_rules else f"It costs {total}, not {self.cost}."
            raise AssertionError(f"The {method} method returned a schedule that fails its replay. {fault}")
        if exhausted or self.lower_bound >= total - tolerance(total):
            self.bounded(self.cost)
            return report("optimal", plan, total)
        return report("feasible", plan, bound)

    def _progress(self) -> Progress:
        bound = self.lower_bound if self.cost is None else min(self.lower_bound, self.cost)
        return Progress(self.seconds, self.nodes, self.cost, bound)


def tolerance(cost: float) -> float:
    """Costs closer than this are equal: it covers the rounding of sums in double precision."""
    return 1e-5 + 1e-12 * abs(cost)
