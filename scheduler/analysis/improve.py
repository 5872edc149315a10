"""What would help most: small changes to the case, each solved again and ranked by what it saves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Unpack

from scheduler.analysis import changes
from scheduler.analysis.changes import Change
from scheduler.analysis.precision import proof_covers
from scheduler.analysis.variants import Running, VariantSolver
from scheduler.analysis.why import require_valid
from scheduler.model import words
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.solvers.watch import tolerance

SHARE_OF_TANK = 0.05
MOST_TRIED = 300


@dataclass(frozen=True)
class Suggestion:
    label: str
    case: Case
    schedule: Schedule
    cost: float
    saving: float
    proved: bool
    """Whether the costs with and without the change are both proved optimal."""


@dataclass(frozen=True)
class Advice:
    reference: Plan
    """The cheapest plan known with nothing changed, which savings are measured from. It may beat the plan given."""
    suggestions: tuple[Suggestion, ...]
    """The largest saving first."""
    solved: int
    candidates: int
    proved: bool
    """Whether every candidate was solved to proof, so that none left out saves anything."""


@dataclass(frozen=True)
class _Candidate:
    """Of the candidates on one `subject`, only the best is suggested, and on a tie the first."""

    subject: object
    make: Callable[[], Change]
    stream: str | None = None


@dataclass(frozen=True)
class _Trial:
    subject: object
    change: Change
    schedule: Schedule | None
    cost: float
    proved: bool
    unchanged: Plan | None
    """Its schedule on the unchanged case, if that is valid there and the unchanged case is not proved."""


def what_would_help(plan: Plan, *, time_limit: float = 1.0, **running: Unpack[Running]) -> Advice:
    """Rank small changes by their saving. `time_limit` is for each re-solve. Raises CaseError on a broken plan."""
    require_valid(plan)
    solver, case = VariantSolver(time_limit, **running), plan.case
    unchanged = solver.solve(case, plan.schedule)
    found = unchanged.plan or plan
    reference = found if found.cost.total < plan.cost.total - tolerance(plan.cost.total) else plan
    if not reference.cost.total:
        return Advice(reference, (), 0, 0, True)

    # The streams that lose most come first, so that a stopped search has tried the likeliest changes.
    losing = dict.fromkeys(case.stream_names, 0.0)
    for charge in reference.charges:
        if charge.stream and charge.kind != "changeover":
            losing[charge.stream] += charge.cost
    candidates = sorted(_candidates(case), key=lambda row: -losing[row.stream] if row.stream else -float("inf"))
    if not unchanged.proved:  # re-solves will be slow, so first try what helps even with the schedule as it is
        candidates[:MOST_TRIED] = sorted(candidates[:MOST_TRIED], key=lambda row: _replayed(row, reference, solver))

    def ranked(trials: list[_Trial | None]) -> Advice:
        return _ranked(reference, [trial for trial in trials if trial], len(candidates), unchanged.proved)

    step = partial(_try, reference=reference, solver=solver, replay=not unchanged.proved)
    advice = ranked(solver.map(step, candidates[:MOST_TRIED], lambda trials: replace(ranked(trials), proved=False)))
    return replace(advice, proved=advice.proved and len(candidates) <= MOST_TRIED and not solver.stopped)


def _ranked(reference: Plan, trials: list[_Trial], candidates: int, optimal: bool) -> Advice:
    """`optimal` says whether the reference is proved."""
    # A re-solve may have found a better schedule that needs no change. That is not the change's doing.
    reference = min([reference, *(t.unchanged for t in trials if t.unchanged)], key=lambda plan: plan.cost.total)
    best: dict[object, Suggestion] = {}
    total = reference.cost.total
    for trial in trials:
        saving = round(total - trial.cost, 6)
        if trial.schedule and saving > tolerance(total) + (best[trial.subject].saving if trial.subject in best else 0):
            proved = trial.proved and optimal and proof_covers(total, saving)
            change = trial.change
            best[trial.subject] = Suggestion(change.label, change.case, trial.schedule, trial.cost, saving, proved)
    proved = optimal and proof_covers(total, total) and all(trial.proved for trial in trials)
    return Advice(reference, tuple(sorted(best.values(), key=lambda row: -row.saving)), len(trials), candidates, proved)


def _replayed(candidate: _Candidate, plan: Plan, solver: VariantSolver) -> float:
    """The plan's cost with the change made, if that is lower and the plan stays valid; else its own cost."""
    try:
        changed = plan if solver.stopped else simulate(candidate.make().case, plan.schedule)
    except CaseError:
        changed = plan
    return min(changed.cost.total, plan.cost.total) if changed.valid else plan.cost.total


def _try(candidate: _Candidate, reference: Plan, solver: VariantSolver, replay: bool) -> _Trial | None:
    if solver.stopped:
        return None
    try:
        change = candidate.make()
    except CaseError:  # the changed figure is past the limits of a case
        return None
    result = solver.solve(change.case, reference.schedule)
    cost = result.cost.total if result.cost else float("inf")
    plan = simulate(reference.case, result.schedule) if replay and result.schedule else None
    return _Trial(
        candidate.subject, change, result.schedule, cost, result.proved, plan if plan and plan.valid else None
    )


def _candidates(case: Case) -> Iterator[_Candidate]:
    for index, row in enumerate(case.upliftments):
        for shift in (1, -1, 2, -2):
            # Moving an upliftment past the horizon would only hide it.
            if row.quantity and row.day <= case.horizon and 1 <= row.day + shift <= case.horizon:
                yield _Candidate(("upliftment", index), partial(_moved, case, index, shift), row.stream)
        if row.quantity and row.until and row.until < case.horizon:
            yield _Candidate(("until", index), partial(_waiting_longer, case, index, row.until + 1), row.stream)
    for stream in case.streams:
        for level, tank in enumerate(stream.tanks):
            step, place = round(changes.round_figure(tank.capacity * SHARE_OF_TANK), 6), (case, stream.name, level)
            if (extra := round(min(step, tank.capacity - tank.stock), 6)) > 0:
                yield _Candidate(("stock", *place[1:]), partial(changes.more_stock, *place, extra), stream.name)
            if step:
                yield _Candidate(("room", *place[1:]), partial(changes.more_room, *place, step), stream.name)
    for unit in case.units:
        if changes.longest_run(case, unit) > 1:
            yield _Candidate(("min_run", unit.name), partial(changes.shorter_runs, case, unit.name, 1))
        if unit.idle_cost is None:
            yield _Candidate(("idling", unit.name), partial(changes.idling, case, unit.name))
    for pin in dict.fromkeys(case.pins):
        if pin.first_day <= case.horizon:
            yield _Candidate(pin, partial(changes.without_pin, case, pin))


def _moved(case: Case, index: int, shift: int) -> Change:
    row = case.upliftments[index]
    days = f"from {words.days_text(case, row.day)} to {words.days_text(case, row.day + shift)}"
    changed = changes.with_upliftment(case, index, day=row.day + shift, until=row.until and row.until + shift)
    return Change(f"Move {changes.upliftment_words(case, row)} {days}", changed)


def _waiting_longer(case: Case, index: int, until: int) -> Change:
    label = f"Let {changes.upliftment_words(case, case.upliftments[index])} wait until {words.days_text(case, until)}"
    return Change(label, changes.with_upliftment(case, index, until=until))
