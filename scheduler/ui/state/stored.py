"""A desk in the form that the database holds, and back. docs/storage.md describes the versions."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from scheduler.files.schedules import decode_schedule, encode_schedule
from scheduler.grids.lines import Fault, GridLine, Held
from scheduler.grids.reading import Typed
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate
from scheduler.solvers.api import METHODS
from scheduler.solvers.result import Result
from scheduler.ui.state.draft import Draft, Settings
from scheduler.ui.state.stored_routine import decode_routine, encode_routine
from scheduler.ui.state.stored_v1 import with_typed_rows

VERSION = 3
_STEPS_KEPT, _STEP_BYTES_KEPT = 30, 1_000_000  # of each of Undo and Redo: every edit writes them all
_Json = dict[str, Any]


class DamagedDraft(ValueError):
    """The stored form cannot be used: it is damaged, or a newer Blockout wrote it."""


class Step:
    """What Undo or Redo goes to. It is encoded at most once, and decoded only if it is wanted."""

    def __init__(self, label: str, content: Draft | str) -> None:
        self.label, self._content = label, content

    @cached_property
    def draft(self) -> Draft:
        """Raises DamagedDraft."""
        with _decoding():
            return self._content if isinstance(self._content, Draft) else decode_draft(json.loads(self._content))

    @cached_property
    def text(self) -> str:
        return self._content if isinstance(self._content, str) else json.dumps(encode_draft(self._content))


@dataclass(frozen=True)
class Saved:
    draft: Draft
    settings: Settings = field(default_factory=Settings)
    undos: Sequence[Step] = ()
    redos: Sequence[Step] = ()
    clock: Mapping[str, int] = field(default_factory=dict)


def encode(saved: Saved) -> _Json:
    history = {"undos": _latest(saved.undos), "redos": _latest(saved.redos)}
    return encode_draft(saved.draft) | history | {"settings": vars(saved.settings), "clock": dict(saved.clock)}


def decode(data: _Json) -> Saved:
    """Every plan is simulated afresh. Raises DamagedDraft."""
    with _decoding():
        draft, settings = decode_draft(data), Settings(**data["settings"])
        undos, redos = (
            [Step(str(label), str(text)) for label, text in data.get(key, ())] for key in ("undos", "redos")
        )
        clock = {str(source): int(count) for source, count in data.get("clock", {}).items()}
    return Saved(draft, settings if settings.method in METHODS else Settings(), undos, redos, clock)


def _latest(steps: Sequence[Step]) -> list[tuple[str, str]]:
    """The last step, and as many before it as the limits allow."""
    kept: list[tuple[str, str]] = []
    for step in reversed(steps[-_STEPS_KEPT:]):
        if kept and sum(len(text) for _, text in kept) + len(step.text) > _STEP_BYTES_KEPT:
            break
        kept.insert(0, (step.label, step.text))
    return kept


def encode_draft(draft: Draft) -> _Json:
    """Each case is written once, the draft's own first, and referred to by its place."""
    cases = [draft.case]

    def place(case: Case) -> int:
        if case not in cases:
            cases.append(case)
        return cases.index(case)

    def played(plan: Plan | None) -> _Json | None:
        return {"case": place(plan.case), "schedule": encode_schedule(plan.schedule)} if plan else None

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
        "anchor": encode_schedule(draft.anchor) if draft.anchor else None,
        "held": {key: asdict(held) for key, held in draft.held.items()},
        "routine": encode_routine(draft.routine, played),
        "kept": played(draft.kept),
        "building": draft.building,
        "cases": [_written(case) for case in cases],
    }


def decode_draft(data: _Json) -> Draft:
    if data["version"] not in range(1, VERSION + 1):
        raise DamagedDraft
    cases = [Case.from_dict(case) for case in data["cases"]]

    def played(plan: Any) -> Any:
        return simulate(cases[plan["case"]], decode_schedule(plan["schedule"])) if plan else None

    solved = data["result"]
    draft = Draft(
        case=cases[0],
        origin=cases[data["origin"]],
        plan=played(data["plan"]),
        result=Result(cases[solved["case"]], plan=played(solved["plan"]), **solved["facts"]) if solved else None,
        baseline=played(data["baseline"]),
        anchor=decode_schedule(data["anchor"]) if data["anchor"] else None,
    )
    if data["version"] > 2:
        routine = decode_routine(data["routine"], played)
        draft = replace(draft, routine=routine, kept=played(data["kept"]), building=bool(data["building"]))
    if data["version"] == 1:
        return with_typed_rows(draft, data["typed"])
    return replace(draft, held={key: _held(**held) for key, held in data["held"].items()})


def _held(title: str, lines: _Json, faults: list[_Json]) -> Held:
    def line(stored: _Json | None, typed: _Json) -> GridLine:
        return GridLine(stored, {key: Typed(**cell) for key, cell in typed.items()})

    marks = tuple(replace(Fault(**fault), offers=tuple(fault["offers"])) for fault in faults)
    return Held(title, {int(position): line(**cells) for position, cells in lines.items()}, marks)


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        yield
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        raise DamagedDraft from error


@lru_cache(maxsize=32)
def _written(case: Case) -> _Json:
    return case.to_dict()
