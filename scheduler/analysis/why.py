"""Why each shortfall, spill, wait and missed target happens.

A claim that something cannot be done rests on a balance of quantities or on a solver's lower bound. A claim that
something can be done rests on a simulated schedule that does it. What has neither is said to be unsettled.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import ulp
from threading import Lock
from typing import Literal, Unpack

from scheduler.analysis.balances import tightest_balance
from scheduler.analysis.bottleneck import find_relief
from scheduler.analysis.losses import Loss, losses_of
from scheduler.analysis.overrule import freeze
from scheduler.analysis.precision import proof_covers, rise
from scheduler.analysis.variants import Running, VariantSolver
from scheduler.model import words
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem
from scheduler.model.limits import MAX_PRICE
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate
from scheduler.solvers.result import Result
from scheduler.solvers.watch import tolerance

Verdict = Literal["unavoidable", "traded", "avoidable", "knock-on", "unsettled"]
_COSTS = {"late": "late penalties", "targets": "target penalties"}


@dataclass(frozen=True)
class Explanation:
    """`verdict` is one of:

    - unavoidable: no schedule loses less of the stream in this way from day 1 to `by_day`.
    - traded: `alternative` loses less, and costs more.
    - avoidable: `alternative` loses less, and costs no more.
    - knock-on: the schedule that loses least up to `by_day` gains on other days only.
    - unsettled: the re-solves neither found a better schedule nor ruled one out.
    """

    loss: Loss
    verdict: Verdict
    sentence: str
    proved: bool
    """For an alternative: that no cheaper schedule loses as little of the stream in this way over the horizon."""
    by_day: int
    forced: float
    """What every schedule is proved to lose of the stream in this way from day 1 to `by_day`."""
    alternative: Plan | None = None
    hurried: bool = False
    """Whether more time for each re-solve might give a better answer."""


def explain(plan: Plan, *, time_limit: float = 1.0, **running: Unpack[Running]) -> list[Explanation]:
    """One explanation for each loss, the dearest first. `time_limit` is for each re-solve.

    The plan need not be optimal. Raises CaseError if it breaks a rule.
    """
    require_valid(plan)
    solver, losses = VariantSolver(time_limit, **running), losses_of(plan)
    families: dict[object, list[Loss]] = defaultdict(list)
    for loss in losses:
        families[loss.family].append(loss)
    explainers = {key: _Explainer(plan, family, solver) for key, family in families.items()}
    return solver.map(lambda loss: explainers[loss.family].explain(loss), losses, list)


def require_valid(plan: Plan) -> None:
    if plan.broken_rules:
        message = f"{plan.broken_rules[0].message} Mend the schedule, or solve again."
        raise CaseError([Problem("The plan breaks a rule", message)])


@dataclass(frozen=True)
class _HorizonLoss:
    """A stream's loss over the whole horizon, with plans that may lose less."""

    floor: float
    plans: tuple[Plan, ...] = ()
    optimum: float | None = None
    """The first plan's cost with the loss at a high price, if proved. No plan that loses as little is then cheaper."""


class _Explainer:
    """The re-solves that a family of losses, such as one stream's spills, have in common."""

    def __init__(self, plan: Plan, family: list[Loss], solver: VariantSolver) -> None:
        self.plan, self.case, self.solver = plan, plan.case, solver
        self.last_day = max(loss.last_day for loss in family)
        self.smallest = min(family, key=lambda loss: loss.quantity)
        # Any price gives a true answer; at one this high, even the smallest loss outweighs nearly everything else.
        prices = [
            price for row in self.case.streams for price in (row.spill_penalty, row.shortfall_penalty, row.late_penalty)
        ]
        prices += [row.penalty for row in self.case.targets]
        high = max(1e4, 10 * plan.cost.total, 100 * max(prices)) / min(1, self.smallest.quantity)
        self.price = round(min(MAX_PRICE, high))
        self._whole: _HorizonLoss | None = None
        self._alone: dict[Case, Result] = {}
        self._lock = Lock()

    def whole(self) -> _HorizonLoss:
        with self._lock:
            if self._whole is None:
                self._whole = self.examine(self.smallest)
            return self._whole

    def examine(self, loss: Loss) -> _HorizonLoss:
        horizon, start = self.case.horizon, self.plan.schedule
        lost = loss.by(self.plan, horizon)
        floor, _ = self.least(loss, horizon)
        if self.is_least(loss, horizon, floor):
            return _HorizonLoss(floor)
        results = [self.solver.solve(loss.priced(self.case, self.price), start)]
        if not results[0].proved:  # a huge price misleads a search that cannot finish, so try a milder one too
            milder = round(min(self.price, 2 * max(self.plan.cost.total, 1) / lost + 1))
            results.append(self.solver.solve(loss.priced(self.case, milder), start))
        plans = tuple(simulate(self.case, result.schedule) for result in results if result.schedule)
        return _HorizonLoss(floor, plans, results[0].lower_bound if results[0].proved else None)

    def least(self, loss: Loss, day: int) -> tuple[float, Plan | None]:
        """A proved floor under the loss up to a day, and the plan to that day found to lose least."""
        balance = tightest_balance(self.case, loss, day).quantity
        if self.is_least(loss, day, balance):
            return balance, None
        if (alone := loss.alone(self.case, day)) not in self._alone:
            self._alone[alone] = self.solver.solve(alone, self.plan.schedule)
        result = self._alone[alone]
        bound = result.lower_bound or 0
        return max(balance, (bound - tolerance(bound)) / loss.fine_price), result.plan

    def is_least(self, loss: Loss, day: int, floor: float) -> bool:
        """Whether a floor shows that no schedule loses less than the plan does, up to a day."""
        lost = loss.by(self.plan, day)
        return lost - floor + 2 * ulp(lost) <= loss.margin

    def explain(self, loss: Loss) -> Explanation:
        day, horizon = loss.closing_day(self.case), self.case.horizon
        forced, thriftiest = self.least(loss, day)
        if self.is_least(loss, day, forced):
            return self.unavoidable(loss, day)
        whole = self.whole()
        if self.is_least(loss, horizon, whole.floor):  # it can be put off or brought forward, but not cut
            return self.unavoidable(loss, horizon)
        options = [option for option in whole.plans if self.cuts(loss, option)]
        if thriftiest and self.cuts(loss, thriftiest) and (not options or loss.last_day < self.last_day):
            options += self.sparing_only(loss, thriftiest)
        if options:
            best = min(options, key=lambda other: self.dearness(loss, other))
            return self.traded(loss, best, day, forced, whole)
        if (
            thriftiest
            and loss.by(thriftiest, day) <= forced + loss.margin
            and self.gains_elsewhere(loss, thriftiest, day)
        ):
            text = (
                f"no schedule has less than {self.amount(loss, forced)} in all {self.by_then(loss, day)}, and one that "
                f"gets down to that gains on {'earlier' if day == loss.last_day else 'other'} days only"
            )
            return Explanation(loss, "knock-on", self.sentence(loss, text), True, day, forced)
        text = "no way to cut it was found, but it is not proved that none exists"
        if self.solver.stopped:
            text = "the search was stopped before it could tell why"
        if forced > loss.margin:
            text += f"; at least {self.amount(loss, forced)} {self.by_then(loss, day)} is unavoidable"
            if (balance := tightest_balance(self.case, loss, day)).quantity >= forced - loss.margin:
                text += f", as {balance.reason}"
        return Explanation(loss, "unsettled", self.sentence(loss, text), False, day, forced, hurried=True)

    def cuts(self, loss: Loss, other: Plan) -> bool:
        """Whether a plan loses less on those days, and not merely by losing it sooner."""
        return min(loss.saved(self.plan, other, loss.last_day), loss.quantity - loss.within(other)) > loss.margin

    def gains_elsewhere(self, loss: Loss, other: Plan, day: int) -> bool:
        """Whether a plan loses less up to `day`, but no less on the days of this loss."""
        return loss.saved(self.plan, other, day) > loss.margin and not self.cuts(loss, other)

    def dearness(self, loss: Loss, other: Plan) -> tuple[bool, float]:
        """The extra cost of each tonne saved over the horizon. A plan that only puts the loss off comes last."""
        saved = loss.saved(self.plan, other, self.case.horizon)
        return saved <= loss.margin, _extra_cost(self.plan, other) / (saved if saved > loss.margin else 1)

    def sparing_only(self, loss: Loss, thriftiest: Plan) -> list[Plan]:
        """A plan that cuts this loss and leaves later ones at their usual price: the first days, then the rest."""
        horizon = thriftiest.case.horizon
        # A closing target would move to the last of these days.
        targets = [row for row in self.case.targets if horizon == self.case.horizon or not row.closing]
        opening = loss.priced(replace(self.case, horizon=horizon, targets=targets), self.price)
        for first in (self.solver.solve(opening, thriftiest.schedule).plan, thriftiest):
            if first and self.cuts(loss, first):
                fixed = loss.last_day - (loss.kind in ("shortfall", "late"))  # upliftments leave before the day's work
                pins = freeze(first.case, first.schedule, fixed).pins
                schedule = self.solver.solve(replace(self.case, pins=pins), self.plan.schedule).schedule
                if schedule and self.cuts(loss, other := simulate(self.case, schedule)):  # pins leave the rates free
                    return [other]
        return []

    def unavoidable(self, loss: Loss, day: int) -> Explanation:
        lost, balance = loss.by(self.plan, day), tightest_balance(self.case, loss, day)
        if day == self.case.horizon != loss.last_day:
            text = f"no schedule has less than {self.amount(loss, lost)} over the horizon"
            balance = replace(balance, reason=balance.reason.replace("by then", "in all"))
        elif day != loss.last_day or loss.by(self.plan, loss.first_day - 1):
            text = f"no schedule has less than {self.amount(loss, lost)} in all {self.by_then(loss, day)}"
        else:
            text = f"no schedule {loss.doing_better} by then"
        relief = None if balance.quantity >= 0.8 * lost else find_relief(self.plan, loss, day, self.solver)
        if relief:
            left = loss.by(relief.plan, day)
            effect = f"it could fall to {loss.text(self.case, left, lost)}" if left else "there need be none"
            text += f", but {relief.condition} {effect}"
        elif self.is_least(loss, day, balance.quantity):
            text += f", because {balance.reason}"
        elif balance.quantity > loss.margin:
            text += f"; {loss.text(self.case, balance.quantity)} of that is lost because {balance.reason}"
        elif not self.solver.stopped:
            text += "; no one unit or tank was found to be the cause"
        return Explanation(loss, "unavoidable", self.sentence(loss, text), True, day, lost)

    def traded(self, loss: Loss, other: Plan, day: int, forced: float, whole: _HorizonLoss) -> Explanation:
        extra = _extra_cost(self.plan, other)
        proved = whole.optimum is not None and other in whole.plans and proof_covers(whole.optimum, abs(extra))
        action = self.action(loss, other, whole=proved)
        costs = _what_rises(self.plan, other)
        if extra > 0:
            text = f"{action} would cost {words.money(self.case, extra)} more overall" + (
                f", through {costs}" if costs else ""
            )
            text += "" if proved else " (the cheapest way found, not proved the cheapest)"
        else:
            text = f"{action} would save {words.money(self.case, -extra)}" if extra else f"{action} would cost no more"
            text += f", despite {costs}" if costs else ""
        if forced > loss.margin and loss.within(other):
            text += f"; at least {self.amount(loss, forced)} {self.by_then(loss, day)} is unavoidable"
        verdict: Verdict = "traded" if extra > 0 else "avoidable"
        settled = proved or verdict == "avoidable"
        hurried = whole.optimum is None
        return Explanation(loss, verdict, self.sentence(loss, text), settled, day, forced, other, hurried)

    def action(self, loss: Loss, other: Plan, *, whole: bool) -> str:
        """What the other plan achieves. A proof of its cost is about the `whole` horizon, so then the words are too."""
        horizon, left = self.case.horizon, loss.within(other)
        if not loss.by(other, horizon):
            return loss.cure
        action = f"cutting it to {loss.text(self.case, left, loss.quantity)}" if left else "avoiding it"
        saved = loss.saved(self.plan, other, horizon)
        elsewhere = loss.parts(other, 1, horizon) != loss.parts(other, loss.first_day, loss.last_day)
        if abs(saved) <= loss.margin:
            action += ", only to lose as much later,"
        elif abs(saved - (loss.quantity - left)) > loss.margin or (whole and elsewhere):
            after, before = loss.by(other, horizon), loss.by(self.plan, horizon)
            action += (
                f", with {self.amount(loss, after, before)} in all instead of {loss.text(self.case, before, after)},"
            )
        elif whole:
            action += f", with no other {loss.noun},"
        return action

    def amount(self, loss: Loss, value: float, apart_from: float | None = None) -> str:
        return f"{loss.text(self.case, value, apart_from)} of {loss.noun}"

    def by_then(self, loss: Loss, day: int) -> str:
        return "by then" if day == loss.last_day else f"by {words.days_text(self.case, day)}"

    def sentence(self, loss: Loss, text: str) -> str:
        return f"{loss.headline(self.plan)}: {text}."


def _extra_cost(plan: Plan, other: Plan) -> float:
    return rise((charge.cost for charge in plan.charges), (charge.cost for charge in other.charges))


def _what_rises(plan: Plan, other: Plan) -> str:
    """The largest costs that are higher in the other plan, in words. Empty if none is."""
    costs: dict[tuple[str, str | None], tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for side, source in enumerate((plan, other)):
        for charge in source.charges:
            stream_name = charge.stream if charge.kind in ("spillage", "shortfall") else None
            costs[charge.kind, stream_name][side].append(charge.cost)
    rises = {key: rise(*sides) for key, sides in costs.items()}
    ranked = sorted((key for key in rises if rises[key] > 0), key=lambda key: -rises[key])
    parts = []
    for kind, name in ranked[:3]:
        if name is None:
            parts.append(f"{words.money(plan.case, rises[kind, name])} more in {_COSTS.get(kind, kind + ' costs')}")
        else:
            stream = plan.case.streams[plan.case.stream_names.index(name)]
            price = stream.spill_penalty if kind == "spillage" else stream.shortfall_penalty
            parts.append(f"{words.quantity(plan.case, rises[kind, name] / price)} more {name} {kind}")
    return words.listed(parts + ["smaller costs"] * (len(ranked) > 3)) if parts else ""
