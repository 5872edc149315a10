"""The working draft: what the planner has on the desk, and the form in which it is stored."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from scheduler.analysis.words import listed
from scheduler.editing.renaming import Renaming, renaming_between
from scheduler.files.samples import sample_case
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.solvers.api import DEFAULT_TIME_LIMIT, METHODS
from scheduler.solvers.result import Result

VERSION = 1
Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Typed:
    """A table's rows as typed, kept while a fault stops them from entering the case. `over` is what they replace."""

    title: str
    rows: Rows
    over: Rows

    def renamed(self, renaming: Renaming) -> "Typed":
        """With the new names in the columns that refer to a stream or a unit."""
        names = {"stream": renaming.streams, "unit": renaming.units}

        def carried(rows: Rows) -> Rows:
            return [{key: names.get(key, {}).get(cell, cell) for key, cell in row.items()} for row in rows]

        return Typed(self.title, carried(self.rows), carried(self.over))

    def moved_to(self, source: Rows) -> "Typed | None":
        """The same edits over rows that have since changed, or None if those no longer line up with the old."""
        if [list(row) for row in source] != [list(row) for row in self.over] or len(self.rows) < len(source):
            return None
        rows = [
            now | {name: value for name, value in typed.items() if value != was.get(name)}
            for now, was, typed in zip(source, self.over, self.rows, strict=False)
        ]
        return Typed(self.title, rows + self.rows[len(source) :], source)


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
    typed: dict[str, Typed] = field(default_factory=dict)

    @property
    def waiting(self) -> str:
        """The titles of the tables whose typed rows are not yet in the case, or ""."""
        return listed(rows.title for rows in self.typed.values()) if self.typed else ""

    def with_case(self, case: Case) -> "Draft":
        """New inputs. The planner's own schedule is played on them if it fits; new names need no new solve."""
        if case == self.case:
            return self
        retitled = replace(self.case, name=case.name) if case.name != self.case.name else self.case
        if renaming := Renaming() if retitled == case else renaming_between(retitled, case):
            return self._renamed(case, renaming)
        kept = _played(case, self.plan.schedule) if self.anchor and self.plan else None
        return replace(self, case=case, plan=kept) if kept else replace(self, case=case, anchor=None)

    def with_schedule(self, plan: Plan) -> "Draft":
        """A plan of the planner's choosing, with its inputs."""
        anchor = self.anchor or (self.plan or plan).schedule
        return replace(self, case=plan.case, plan=plan, anchor=anchor if _played(plan.case, anchor) else plan.schedule)

    def settled(self) -> "Draft":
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

        typed = {key: rows.renamed(renaming) for key, rows in self.typed.items()}
        draft = replace(self, case=case, anchor=self.anchor and renaming.schedule(self.anchor), typed=typed)
        # Earlier inputs may already use a new name for something else. What rests on them then stays as it is.
        with suppress(CaseError):
            draft = replace(draft, plan=plan(self.plan))
        with suppress(CaseError):
            draft = replace(draft, origin=inputs(self.origin), baseline=plan(self.baseline))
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


def encode(draft: Draft, settings: Settings) -> dict[str, Any]:
    """The draft as JSON values. Each case is written once, the draft's own first, and referred to by its place."""
    cases = [draft.case]

    def place(case: Case) -> int:
        if case not in cases:
            cases.append(case)
        return cases.index(case)

    def played(plan: Plan | None) -> dict[str, Any] | None:
        return {"case": place(plan.case), "schedule": plan.schedule.to_dict()} if plan else None

    solved = None
    if result := draft.result:
        facts = {name: getattr(result, name) for name in ("method", "status", "lower_bound", "seconds", "nodes")}
        solved = {"case": place(result.case), "plan": played(result.plan), "facts": facts}
    return {
        "version": VERSION,
        "origin": place(draft.origin),
        "plan": played(draft.plan),
        "baseline": played(draft.baseline),
        "result": solved,
        "anchor": draft.anchor.to_dict() if draft.anchor else None,
        "typed": {key: vars(typed) for key, typed in draft.typed.items()},
        "settings": vars(settings),
        "cases": [_written(case) for case in cases],
    }


def decode(data: dict[str, Any]) -> tuple[Draft, Settings]:
    """The reverse of `encode`, with every plan simulated afresh. Raises ValueError if the data cannot be used."""
    try:
        if data["version"] != VERSION:
            raise ValueError("it was written by a newer Blockout")
        cases = [Case.from_dict(case) for case in data["cases"]]

        def played(plan: dict[str, Any] | None) -> Plan | None:
            return simulate(cases[plan["case"]], plan["schedule"]) if plan else None

        solved, settings = data["result"], Settings(**data["settings"])
        draft = Draft(
            case=cases[0],
            origin=cases[data["origin"]],
            plan=played(data["plan"]),
            result=Result(cases[solved["case"]], plan=played(solved["plan"]), **solved["facts"]) if solved else None,
            baseline=played(data["baseline"]),
            anchor=Schedule(data["anchor"]) if data["anchor"] else None,
            typed={key: Typed(**typed) for key, typed in data["typed"].items()},
        )
    except (LookupError, TypeError, AttributeError) as error:
        raise ValueError("it is damaged") from error
    return draft, settings if settings.method in METHODS else Settings()


@lru_cache(maxsize=32)
def _written(case: Case) -> dict[str, Any]:
    return case.to_dict()
