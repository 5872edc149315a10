"""The desk: one tab's draft with its undo history, its solve and its saving. Nothing here draws."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import wraps
from threading import RLock
from typing import Any, TypeVar, cast

from scheduler.analysis.routine import Routine
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.solvers.api import is_prepared
from scheduler.solvers.result import Result
from scheduler.store.database import Locked
from scheduler.store.scenarios import Store
from scheduler.ui.state import jobs, solving
from scheduler.ui.state.autosave import Autosave
from scheduler.ui.state.clock import Clock
from scheduler.ui.state.draft import Draft, first_draft
from scheduler.ui.state.stored import DamagedDraft, Saved, Step

QUICK_SECONDS = 3.0
"""An edit re-solves by itself while solves end within this time."""
UNASKED_SECONDS = 10.0
"""The most time that a solve gets when nobody pressed Solve."""
_UNDO_STEPS = 100

Days = Mapping[str, Iterable[str | None]]
F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Remark:
    """Plain sentences that stay until they are dismissed: under a grid, or with no grid above the page."""

    grid: str | None
    sentences: Sequence[str]
    warning: bool = False


def _locked(method: F) -> F:
    """Streamlit starts a tab's next run before its last has ended, so two threads can reach one desk."""

    @wraps(method)
    def guarded(self: "Desk", *args: Any, **kwargs: Any) -> Any:
        with self.lock:
            return method(self, *args, **kwargs)

    return cast(F, guarded)


class Desk:
    """Every change is undoable, is saved at once, and starts a solve if solves are quick."""

    def __init__(self, autosave: Autosave, saved: Saved | None = None) -> None:
        """Takes up `saved`, or else the draft in the database. Raises Locked if that has to be waited for."""
        self.autosave = autosave
        self.lock = RLock()
        saved = saved or autosave.read() or Saved(first_draft())
        self.draft, self.settings = saved.draft, saved.settings
        self.undos, self.redos = list(saved.undos), list(saved.redos)
        self.clock = Clock(saved.clock)
        self.remarks: list[Remark] = []
        self.solve_error: str | None = None
        self._asked = False
        """Whether Solve was pressed, and nothing has changed since."""
        self._gathering = False
        self.job = jobs.find(self.id, solving.NAME)
        if self.job and (self.job.tag != self.case or (self.job.done and self._holds(self.job.value))):
            self.job = None
        self._resolve()

    @property
    def id(self) -> str:
        """The draft's name, which also owns its background jobs."""
        return self.autosave.id

    @property
    def store(self) -> Store:
        """Raises StoreError if the database cannot be used."""
        return self.autosave.store

    @property
    def case(self) -> Case:
        return self.draft.case

    @property
    def plan(self) -> Plan | None:
        """The plan on show. If `stale`, it is of earlier inputs."""
        return self.draft.plan

    @property
    def stale(self) -> bool:
        return self.plan is not None and self.plan.case != self.case

    @property
    def current(self) -> Plan | None:
        """The plan on show, if it is of the present inputs."""
        return None if self.stale else self.plan

    @property
    def by_hand(self) -> bool:
        """Whether the plan is one that the planner edited or loaded, rather than the solver's."""
        return self.draft.anchor is not None

    @property
    def result(self) -> Result | None:
        """The solve that gave the plan on show, or gave none. None if the plan is `by_hand`, or was kept instead."""
        result, plan = self.draft.result, self.plan
        return None if self.by_hand or (result and plan and result.schedule != plan.schedule) else result

    @property
    def best(self) -> Result | None:
        """The latest solve of the present inputs, whichever plan is on show."""
        result = self.draft.result
        return result if result and result.case == self.case else None

    @property
    def baseline(self) -> Plan | None:
        return self.draft.baseline

    @property
    def changed(self) -> bool:
        """Whether the plan on show has other inputs or another schedule than the baseline."""
        plan, baseline = self.plan, self.baseline
        return bool(plan and baseline and (plan.case, plan.schedule) != (baseline.case, baseline.schedule))

    @property
    def at_baseline(self) -> bool:
        return self.draft.building or (self.case == self.draft.origin and not self.changed and not self.draft.held)

    @property
    def quick(self) -> bool:
        return self.draft.result is None or self.draft.result.seconds <= QUICK_SECONDS

    @_locked
    def apply(
        self,
        case: Case,
        label: str,
        schedule: Days | None = None,
        *,
        start: Days | None = None,
        replaces: str | None = None,
    ) -> None:
        """Change the inputs, the schedule or both. `label` names the change, as plain text, for Undo.

        A schedule that the planner chose stays on show through later edits, until they solve again.
        `start` instead drops any such schedule and solves from this one, which need not fit the case.
        `replaces` is the key of a grid whose held cells this change does away with.
        """
        draft = self.draft.without_held(replaces)
        if schedule is not None:
            draft = draft.with_schedule(simulate(case, schedule))
        else:
            draft = (draft if start is None else replace(draft, anchor=None)).with_case(case)
        if start is not None or _differ(draft, self.draft):
            self.step(label, self._retried(draft), start)

    @_locked
    def enter(self, draft: Draft, label: str) -> None:
        """Take the draft that an edit of a grid has made. A solve that was asked for carries on with the new inputs."""
        if _differ(draft, self.draft):
            solving_on = self._asked and self.job is not None
            self._remember(label)
            self._become(self._retried(draft))
            if solving_on and self.best is None and not self.by_hand:
                self.solve()

    @_locked
    def discard(self, *grids: str) -> None:
        """Let go of what these grids hold beside the case."""
        held = {key: cells for key, cells in self.draft.held.items() if key not in grids}
        if held != self.draft.held:
            self.step("discard the marked cells", replace(self.draft, held=held))

    @contextmanager
    def together(self) -> Iterator[None]:
        """Changes made within are saved, and solved, once at the end."""
        with self.lock:
            before, self._gathering = self.clock.counts, True
            try:
                yield
            finally:
                self._gathering = False
                if self.clock.counts != before:
                    self.save()
                    self._resolve()

    @_locked
    def remark(self, remark: Remark) -> None:
        """A grid keeps only its latest."""
        self.remarks = [*(old for old in self.remarks if old.grid is None or old.grid != remark.grid), remark]

    @_locked
    def dismiss(self, grid: str | None) -> None:
        self.remarks = [remark for remark in self.remarks if remark.grid != grid]

    @_locked
    def load(self, case: Case, schedule: Days | None = None, routine: Routine | None = None) -> None:
        """Put another case on the desk, as the new baseline. `schedule` is as for `apply`."""
        plan = simulate(case, schedule) if schedule is not None else None
        anchor = plan.schedule if plan else None
        self.step(f"open {case.name}", Draft(case, case, plan, None, plan, anchor, routine=routine or Routine()))

    @_locked
    def step(self, label: str, draft: Draft, start: Days | None = None) -> None:
        """Take another draft, in one step for Undo."""
        self._remember(label)
        self._move(draft, start)

    @_locked
    def set_baseline(self) -> None:
        """Compare with the plan on show from now on."""
        plan = self.current
        self.step("set the baseline", replace(self.draft, origin=plan.case if plan else self.case, baseline=plan))

    @_locked
    def reset(self) -> None:
        """Go back to the baseline's inputs and schedule."""
        origin, plan = self.draft.origin, self.baseline
        result, anchor = None, plan.schedule if plan else None
        with suppress(DamagedDraft):
            drafts = (step.draft for step in [Step("", self.draft), *reversed(self.undos)])
            result = next((draft.result for draft in drafts if draft.result and draft.result.case == origin), None)
        draft = replace(self.draft, case=origin, plan=plan, result=result, anchor=anchor, held={})
        self.step("reset", draft.following(self.case))

    @_locked
    def undo(self) -> None:
        self._travel(self.undos, self.redos)

    @_locked
    def redo(self) -> None:
        self._travel(self.redos, self.undos)

    @_locked
    def configure(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        self.save()
        self._resolve()

    @_locked
    def solve(self) -> None:
        """Search for the full time limit. The answer replaces a schedule edited by hand, which Undo brings back."""
        if self.draft.building:
            self.draft = replace(self.draft, origin=self.case, building=False)
            self.save()
        self._start(self.settings.time_limit)
        self._asked = True

    def refresh(self, patience: float = 0.0) -> None:
        """Take in the solve's answer if it has come. A solve just begun gets `patience` seconds to finish."""
        job = self.job
        if job and is_prepared(self.settings.method):
            job.wait(max(0.0, patience - job.seconds))
        with self.lock:
            if job and job is self.job and job.done:
                self.job, self.solve_error = None, job.error
                if job.value is not None:
                    self._take(*job.value)

    @_locked
    def follow(self) -> bool:
        """Take over what another tab has saved since this one last did, and say whether there was anything."""
        if found := self.autosave.catch_up():
            self.step("take the other tab's changes", found.draft)
        return found is not None

    @_locked
    def rejoin(self, *, keep_mine: bool) -> None:
        """End a split between two tabs, with this tab's version or the other's."""
        with suppress(Locked):
            found = self.autosave.rejoin()
            if found and not keep_mine:
                self.step("take the other tab's version", found.draft)
            else:
                self.save()

    @_locked
    def save(self) -> None:
        if not self._gathering:
            self.autosave.write(Saved(self.draft, self.settings, self.undos, self.redos, self.clock.counts))

    def _take(self, result: Result, kept: Plan | None) -> None:
        if result.status == "unknown" and self.best and self.best.status != "unknown":
            result = self.best  # stopped before it had anything to add
        draft = self.draft.solved(result, kept, asked=self._asked)
        if self.by_hand and draft.plan and self.plan and draft.plan.schedule != self.plan.schedule:
            self._remember("re-optimise")
        if result.case == draft.origin and (draft.baseline is None or self._betters_baseline(result)):
            draft = replace(draft, baseline=draft.plan if kept and not draft.anchor else result.plan)
        draft = self._retried(draft)
        self.clock.note_change(self.draft, draft)
        self.draft = draft
        self.save()

    def _retried(self, draft: Draft) -> Draft:
        tried = draft.retried()
        for key, held in draft.held.items():
            if key not in tried.held and held.faults and not _differ(tried, replace(draft, held=tried.held)):
                self.remark(Remark(None, [f"The marked cells of {held.title} no longer apply, and have been cleared."]))
        return tried

    def _betters_baseline(self, result: Result) -> bool:
        """Whether this is a longer search of the baseline's inputs, carried on from the baseline."""
        baseline, earlier = self.baseline, self.best
        if not (baseline and earlier and result.plan) or earlier.schedule != baseline.schedule:
            return False
        return result.plan.cost.total <= baseline.cost.total

    def _holds(self, solved: solving.Solved | None) -> bool:
        """Whether the draft already holds this finished solve's answer, or has no use for it."""
        best = self.best if self.draft.answered else None
        return solved is None or (best is not None and (best.seconds == solved.result.seconds or best.proved))

    def _remember(self, label: str) -> None:
        self.undos = [*self.undos[1 - _UNDO_STEPS :], Step(label, self.draft)]
        self.redos = []

    def _travel(self, source: list[Step], target: list[Step]) -> None:
        if not source:
            return
        step = source.pop()
        try:
            draft = step.draft
        except DamagedDraft:
            self.remark(Remark(None, [f'The step "{step.label}" could not be read, and was passed over.'], True))
            return
        target.append(Step(step.label, self.draft))
        self._move(draft)

    def _move(self, draft: Draft, start: Days | None = None) -> None:
        """A change that no grid made."""
        self.clock.note_change(self.draft, draft)
        self.remarks = [remark for remark in self.remarks if remark.grid is None]
        self._become(draft, start)

    def _become(self, draft: Draft, start: Days | None = None) -> None:
        self.draft, self.solve_error, self._asked = draft.reconciled(), None, False
        self.save()
        if self.job and self.job.tag != self.case:
            self.job.stop.set()
            self.job = None
        if start is None:
            self._resolve()
        else:
            self._start(min(self.settings.time_limit, UNASKED_SECONDS), Schedule(start))

    def _resolve(self) -> None:
        """Solve unasked, if the inputs have no answer and one is likely to come quickly."""
        wanted = self.draft.result is None or (self.settings.live and self.quick)
        if wanted and not (self.draft.answered or self.job or self._gathering or self.draft.building):
            self._start(min(self.settings.time_limit, UNASKED_SECONDS))

    def _start(self, time_limit: float, start: Schedule | None = None) -> None:
        known = (self.best and self.best.plan) or self.plan or self.baseline
        self.solve_error = None
        self.job = solving.start_solve(
            self.id,
            self.case,
            issued if (issued := self.draft.issued) and issued.describes(self.case) else None,
            method=self.settings.method,
            time_limit=time_limit,
            start=start or (known.schedule if known else None),
        )


def _differ(one: Draft, other: Draft) -> bool:
    schedules = [draft.plan and draft.plan.schedule for draft in (one, other)]
    return (one.case, one.held, one.routine, schedules[0]) != (other.case, other.held, other.routine, schedules[1])
