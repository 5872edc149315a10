"""The working draft: what the planner has on the desk."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any

from scheduler.analysis.issued import Issued, covered_days, played
from scheduler.analysis.morning import Morning, corrected
from scheduler.analysis.repair import repair
from scheduler.analysis.routine import Routine
from scheduler.editing.renaming import Renaming, renaming_between
from scheduler.files.samples import sample_case
from scheduler.grids.catalogue import find_grid
from scheduler.grids.grid import Grid
from scheduler.grids.lines import GridLine, Held, lines_of
from scheduler.grids.settling import settle
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.model.words import listed
from scheduler.solvers.api import DEFAULT_TIME_LIMIT
from scheduler.solvers.result import Result


@dataclass(frozen=True)
class Settings:
    live: bool = True
    time_limit: float = DEFAULT_TIME_LIMIT
    method: str = "dfbb"


@dataclass(frozen=True)
class Draft:
    """One step of the undo history."""

    case: Case
    origin: Case
    """The baseline's inputs, to which Reset returns."""
    plan: Plan | None = None
    """What is shown. It is of older inputs until a solve catches up."""
    result: Result | None = None
    baseline: Plan | None = None
    anchor: Schedule | None = None
    """Set while the plan is the planner's rather than the solver's: the schedule from which they started."""
    held: dict[str, Held] = field(default_factory=dict)
    """By grid, what has been typed and is not in the case."""
    routine: Routine = field(default_factory=Routine)
    kept: Plan | None = None
    """The agreed plan as the last solve completed it. It too may be of older inputs."""
    building: bool = False
    """Whether this is a new plant that is still being entered. It has no baseline, and is not solved unasked."""

    @property
    def issued(self) -> Issued | None:
        return self.routine.issued if covered_days(self.case) else None

    @property
    def answered(self) -> bool:
        """Whether a solve has dealt with the present inputs, and with their agreed plan."""
        solved = [self.result, self.kept] if covered_days(self.case) else [self.result]
        return all(one and one.case == self.case for one in solved)

    @cached_property
    def issued_plan(self) -> Plan | None:
        """What the shifts hold, on the present inputs. None until an agreed plan has been through a solve."""
        if self.issued is None:
            return None
        if self.kept and self.kept.case == self.case:
            return self.kept
        return played(self.case, self.issued, self.kept.schedule if self.kept else None)

    @property
    def morning(self) -> Morning | None:
        """The latest morning, while it can be corrected."""
        morning = self.routine.morning
        return morning if morning and morning.fits(self.case) else None

    @property
    def waiting(self) -> str:
        """The titles of the grids that have marked cells, or ""."""
        titles = [held.title for held in self.held.values() if held.faults]
        return listed(titles) if titles else ""

    def grid(self, key: str) -> Grid | None:
        return find_grid(key, self.case, self.plan, self.morning)

    def with_lines(self, key: str, grid: Grid, lines: Sequence[GridLine], most_faults: float = inf) -> "Draft":
        """A grid's edited lines, in the case as far as they can be, and held beside it otherwise."""
        settled = settle(grid, lines, most_faults)
        held = {name: cells for name, cells in (self.held | {key: settled.held}).items() if cells}
        draft = replace(self, held=held)
        if isinstance(settled.also, Morning):
            return draft.with_morning(settled.case, settled.also)
        if settled.also is None:
            return draft.with_case(settled.case)
        return draft.with_schedule(simulate(settled.case, settled.also))

    def with_routine(self, **changes: Any) -> "Draft":
        return replace(self, routine=replace(self.routine, **changes))

    def with_morning(self, case: Case, morning: Morning) -> "Draft":
        """A correction of the morning. It is a fact and no what-if, so the baseline's inputs take it too."""
        old, origin = self.routine.morning, case
        if old and self.origin != self.case and old.fits(self.origin):
            with suppress(CaseError):
                origin = corrected(self.origin, old, morning)
        draft = self.with_case(case).with_routine(morning=replace(morning, filed=False))
        return draft if origin == self.origin else replace(draft, origin=origin, baseline=None)

    def on_issued_plan(self, rest: Schedule) -> "Draft":
        """With the issued plan on show. `rest` fills the days that it does not reach, until a solve has done so."""
        plan = played(self.case, self.routine.issued, rest)
        return replace(self, plan=plan, kept=plan)

    def solved(self, result: Result, kept: Plan | None, *, asked: bool) -> "Draft":
        """With a solve's answer. Unless it was `asked` for, it replaces the issued plan only if that is worth it."""
        offer = repair(kept, result.plan) if kept and result.plan else None
        kept = kept if offer else kept and (result.plan or kept)
        draft = replace(self, result=result, kept=kept).reconciled()
        issued = draft.routine.issued
        if kept and not (issued and issued.describes(self.case)):
            draft = draft.with_routine(issued=(issued := Issued(kept)))
        if draft.anchor and not (asked and result.plan):
            return draft
        holds = result.plan is None or (offer and issued and not asked and not offer.is_worth_offering(issued))
        return replace(draft, plan=kept if holds else result.plan, anchor=None)

    def without_held(self, key: str | None) -> "Draft":
        return replace(self, held={name: cells for name, cells in self.held.items() if name != key})

    def retried(self) -> "Draft":
        """Held cells tried again, since a change elsewhere can mend them, such as a larger tank for a stock."""
        draft = self
        for key in self.held:
            grid = draft.grid(key)
            draft = draft.with_lines(key, grid, lines_of(grid, draft.held[key])) if grid else draft.without_held(key)
        return draft if draft.case == self.case else draft.retried()

    def with_case(self, case: Case) -> "Draft":
        """New inputs. The planner's own schedule is played on them if it fits; new names need no new solve."""
        if case == self.case:
            return self
        retitled = replace(self.case, name=case.name) if case.name != self.case.name else self.case
        if renaming := Renaming() if retitled == case else renaming_between(retitled, case):
            return self._renamed(case, renaming)
        kept = _played(case, self.plan.schedule) if self.anchor and self.plan else None
        draft = replace(self, case=case, plan=kept) if kept else replace(self, case=case, anchor=None)
        return draft.following(self.case)

    def following(self, old: Case) -> "Draft":
        """With the morning's waiting cargoes as they stand in the case, which was `old`."""
        morning = self.routine.morning
        return self.with_routine(morning=morning.following(old.upliftments, self.case.upliftments)) if morning else self

    def with_schedule(self, plan: Plan) -> "Draft":
        """A plan of the planner's choosing, with its inputs."""
        anchor = self.anchor or (self.plan or plan).schedule
        anchor = anchor if _played(plan.case, anchor) else plan.schedule
        return replace(self, case=plan.case, plan=plan, anchor=anchor).following(self.case)

    def reconciled(self) -> "Draft":
        """A schedule that the solver also returns for these inputs is no longer the planner's alone."""
        result, plan = self.result, self.plan
        if self.anchor and plan and result and result.case == self.case and result.schedule == plan.schedule:
            return replace(self, plan=result.plan, anchor=None)
        return self

    def _renamed(self, case: Case, renaming: Renaming) -> "Draft":
        def inputs(old: Case) -> Case:
            return case if old == self.case else replace(renaming.case(old), name=case.name)

        def plan(old: Plan | None) -> Plan | None:
            return old and simulate(inputs(old.case), renaming.schedule(old.schedule))

        held = {key: cells.renamed(renaming) for key, cells in self.held.items()}
        draft = replace(self, case=case, anchor=self.anchor and renaming.schedule(self.anchor), held=held)
        # Earlier inputs may already use a new name for something else. What rests on them then stays as it is.
        with suppress(CaseError):
            draft = replace(draft, plan=plan(self.plan))
        with suppress(CaseError):
            draft = replace(draft, origin=inputs(self.origin), baseline=plan(self.baseline))
        with suppress(CaseError):
            draft = replace(draft, routine=self.routine.renamed(renaming, case.name), kept=plan(self.kept))
        with suppress(CaseError):
            if result := self.result:
                draft = replace(draft, result=replace(result, case=inputs(result.case), plan=plan(result.plan)))
        return draft


def _played(case: Case, schedule: Schedule) -> Plan | None:
    try:
        return simulate(case, schedule)
    except CaseError:
        return None


def first_draft() -> Draft:
    """What a new browser starts with: the paper's base case."""
    return Draft(sample_case(), sample_case())
