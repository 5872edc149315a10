"""What would help most: small changes to the case, each solved again and ranked, and the unit that holds it back."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import inf
from typing import Unpack

from scheduler.analysis.levers import FASTER_PERCENT, Lever, planner_levers, plant_levers, rate_levers, turndown_levers
from scheduler.analysis.precision import proof_covers
from scheduler.analysis.safeguards import margin_penalties
from scheduler.analysis.variants import Running, VariantSolver, unsolved
from scheduler.analysis.why import require_valid
from scheduler.model import words
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate
from scheduler.solvers.result import Result
from scheduler.solvers.watch import tolerance

MOST_TRIED = 300


@dataclass(frozen=True)
class Suggestion:
    label: str
    plan: Plan
    """The best plan found for the changed case."""
    saving: float
    proved: bool
    """Whether the costs with and without the change are both proved optimal."""
    doable: bool
    """Whether a planner can arrange it. The others need a different plant, or stock that is not there."""
    notes: tuple[str, ...]
    """Sentences on what the saving does and does not allow for."""


@dataclass(frozen=True)
class Bottleneck:
    """The unit that saves most by running faster. `unit` is None if none was found to save anything."""

    unit: str | None
    saving: float
    sentence: str
    proved: bool


@dataclass(frozen=True)
class Advice:
    reference: Plan
    """The cheapest plan known with nothing changed, which savings are measured from. It may beat the plan given."""
    suggestions: tuple[Suggestion, ...]
    """Those that are doable first, and within each group the largest saving first."""
    solved: int
    candidates: int
    proved: bool
    """Whether the search ended with every change proved, so that none that was tried and left out saves anything."""
    bottleneck: Bottleneck | None = None
    """None until every unit has been tried."""


@dataclass(frozen=True)
class _Trial:
    lever: Lever
    label: str
    result: Result
    unchanged: Plan | None
    """Its schedule on the unchanged case, if that is valid there and the unchanged case is not proved."""

    def saving(self, reference: Plan) -> float:
        """0 if it is within the solver's tolerance."""
        total = reference.cost.total
        saving = round(total - self.result.cost.total, 6) if self.result.cost else 0
        return saving if saving > tolerance(total) else 0

    def most_saving(self, reference: Plan) -> float:
        """What it is proved not to save more than."""
        if self.result.proved:
            return self.saving(reference)
        return max(0.0, reference.cost.total - (self.result.lower_bound or 0))


def what_would_help(
    plan: Plan, *, optimal: bool = False, time_limit: float = 1.0, **running: Unpack[Running]
) -> Advice:
    """Rank small changes. `optimal` says that the plan is proved already. `time_limit` is for each re-solve.

    Raises CaseError on a broken plan.
    """
    require_valid(plan)
    solver = VariantSolver(time_limit, **running)
    if not optimal:
        unchanged = solver.solve(plan.case, plan.schedule)
        found, optimal = unchanged.plan or plan, unchanged.proved
        plan = found if found.cost.total < plan.cost.total - tolerance(plan.cost.total) else plan
    if not plan.cost.total:
        return Advice(plan, (), 0, 0, True)
    return _Search(plan, optimal, solver).run()


class _Search:
    def __init__(self, reference: Plan, optimal: bool, solver: VariantSolver) -> None:
        self.reference, self.optimal, self.solver = reference, optimal, solver
        self.trials: list[_Trial] = []
        self.candidates = 0
        self.cut_short = False

    def run(self) -> Advice:
        """What a planner can do is finished first, so that a stopped search has the advice that counts."""
        case = self.reference.case
        rounds = [
            [*rate_levers(case), *self.likeliest_first(planner_levers(self.reference))],
            turndown_levers(case),
            self.likeliest_first(plant_levers(self.reference)),
        ]
        self.plan_for([lever for wave in rounds for lever in wave])
        for wave in rounds:
            while wave:
                wave = self.plan_for([lever for trial in self.solve(wave) for lever in self.follow_ups(trial)])
        advice = self.advice([])
        return replace(advice, proved=advice.proved and not self.cut_short and not self.solver.stopped)

    def plan_for(self, levers: list[Lever]) -> list[Lever]:
        self.candidates += len(levers)
        self.solver.count(planned=len(levers))
        return levers

    def solve(self, levers: list[Lever]) -> list[_Trial]:
        chosen = levers[: MOST_TRIED - len(self.trials)]
        self.cut_short |= len(chosen) < len(levers)
        self.solver.count(planned=-len(levers))  # `map` counts those that it is given
        answers = self.solver.map(self.attempt, chosen, lambda more: replace(self.advice(more), proved=False))
        self.trials += (trials := [trial for trial in answers if trial])
        if not self.solver.stopped:
            self.candidates -= len(chosen) - len(trials)  # those that no case can have
        return trials

    def follow_ups(self, trial: _Trial) -> Iterable[Lever]:
        screen = trial.lever.kind == "screen"
        helps = trial.most_saving(self.reference) if screen else trial.saving(self.reference)
        return trial.lever.then if helps else ()

    def likeliest_first(self, levers: Iterable[Lever]) -> list[Lever]:
        """Changes to units and pins come first, and then those to the streams that lose most."""
        plan, losing = self.reference, dict.fromkeys(self.reference.case.stream_names, 0.0)
        for charge in plan.charges:
            if charge.stream and charge.kind not in ("changeover", "replanning"):
                losing[charge.stream] += charge.cost
        ranked = sorted(levers, key=lambda lever: -losing[lever.stream] if lever.stream else -inf)
        if not self.optimal:  # re-solves will be slow, so first try what helps even with the schedule as it is
            ranked[:MOST_TRIED] = sorted(ranked[:MOST_TRIED], key=self.replayed)
        return ranked

    def replayed(self, lever: Lever) -> float:
        """The plan's cost with the change made, if that is lower and the plan stays valid; else its own cost."""
        plan = self.reference
        try:
            changed = plan if self.solver.stopped else simulate(lever.make().case, plan.schedule)
        except CaseError:
            changed = plan
        return min(changed.cost.total, plan.cost.total) if changed.valid else plan.cost.total

    def attempt(self, lever: Lever) -> _Trial | None:
        if self.solver.stopped:
            return None
        try:
            change = lever.make()
        except CaseError:  # a figure is past the limits of a case, or a shutdown would fall on a pin
            return _Trial(lever, "", unsolved(self.reference.case), None) if lever.kind == "screen" else None
        result = self.solver.solve(change.case, self.reference.schedule)
        plan = simulate(self.reference.case, result.schedule) if result.schedule and not self.optimal else None
        return _Trial(lever, change.label, result, plan if plan and plan.valid else None)

    def advice(self, more: list[_Trial | None]) -> Advice:
        trials = [*self.trials, *filter(None, more)]
        # A re-solve may have found a better schedule that needs no change. That is not the change's doing.
        plans = [self.reference, *(trial.unchanged for trial in trials if trial.unchanged)]
        reference = min(plans, key=lambda plan: plan.cost.total)
        total, best = reference.cost.total, dict[object, Suggestion]()
        offered = [trial for trial in trials if trial.lever.kind in ("planner", "plant")]
        for trial in sorted(offered, key=lambda trial: trial.lever.size):
            lever, saving, plan = trial.lever, trial.saving(reference), trial.result.plan
            if plan and saving > tolerance(total) + (best[lever.subject].saving if lever.subject in best else 0):
                proved = trial.result.proved and self.optimal and proof_covers(total, saving)
                notes = tuple(filter(None, [lever.caveat, *_notes(reference, plan, saving)]))
                best[lever.subject] = Suggestion(trial.label, plan, saving, proved, lever.kind == "planner", notes)
        ranked = tuple(sorted(best.values(), key=lambda row: (not row.doable, -row.saving)))
        rates = [trial for trial in trials if trial.lever.kind == "rate"]
        bottleneck = _bottleneck(reference, rates, self.optimal) if len(rates) == len(reference.case.units) else None
        settled = all(trial.result.proved for trial in offered) and (bottleneck is None or bottleneck.proved)
        proved = self.optimal and proof_covers(total, total) and settled
        return Advice(reference, ranked, len(trials), self.candidates, proved, bottleneck)


def _notes(reference: Plan, plan: Plan, saving: float) -> Iterable[str]:
    case = plan.case
    before, after = (sum(charge.kind == "replanning" for charge in each.charges) for each in (reference, plan))
    if after > before:
        more = words.counted(after - before, "more unit-day" if before else "unit-day")
        yield f"It departs from the agreed plan on {more}, which the saving allows for."
    steering = margin_penalties(reference) - margin_penalties(plan)
    if steering > tolerance(reference.cost.total):
        share = "All of the saving is" if steering >= saving else f"Of the saving, {words.money(case, steering)} is"
        yield f"{share} in penalties on the working margin."


def _bottleneck(reference: Plan, trials: list[_Trial], optimal: bool) -> Bottleneck:
    case, faster = reference.case, f"{FASTER_PERCENT}% faster"
    first, *others = sorted(trials, key=lambda trial: -trial.saving(reference))
    name, saving = str(first.lever.subject), first.saving(reference)
    rivals = trials if not saving else others
    proved = optimal and proof_covers(reference.cost.total, saving or reference.cost.total)
    proved &= (first.result.proved or not saving) and all(trial.most_saving(reference) <= saving for trial in rivals)
    if not saving:
        text = f"No unit {'saves' if proved else 'was found to save'} anything by running {faster}."
        return Bottleneck(None, 0, text, proved)
    runs = [run for run in reference.runs if run.unit == name and run.activity != "shutdown"]
    busy, free = sum(run.days for run in runs if run.stream), sum(run.days for run in runs)
    load = f"on every day that it can ({free})" if busy == free else f"on {busy} of the {free} days that it can"
    text = f"It runs {load}, and running {faster} would save {words.money(case, saving)}."
    if others and (second := others[0].saving(reference)):
        amount = "as much" if second == saving else words.money(case, second)
        text += f" Next is {others[0].lever.subject}, which would save {amount}."
    elif others:
        text += (
            f" No other unit {'would save' if all(t.result.proved for t in others) else 'was found to save'} anything."
        )
    return Bottleneck(name, saving, text, proved)
