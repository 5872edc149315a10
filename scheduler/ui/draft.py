"""The working draft: what the planner has on the desk, and the form in which it is stored."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from scheduler.files.samples import sample_case
from scheduler.model.case import Case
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
