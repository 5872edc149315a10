"""What an edit or a morning has done to the plan that the shifts hold, in plain sentences."""

from typing import Literal, NamedTuple

from scheduler.analysis.issued import Issued, covered_days, extra_costs, is_even, margin_used
from scheduler.analysis.repair import CENT, Change, Repair
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate
from scheduler.model.words import counted, days_text, money, quantity

_CAUSES = {"late": "waiting", "targets": "missed targets", "changeover": "changeovers", "idle": "idling"}


class Verdict(NamedTuple):
    kind: Literal["holds", "dearer", "broken"]
    headline: str
    detail: str = ""


def plan_word(issued: Issued | None) -> str:
    return "issued" if issued and issued.at else "agreed"


def verdict(kept: Plan, issued: Issued, *, completed: bool = True) -> Verdict | None:
    """`completed` says that a solve has filled in what `kept` leaves open. None if the answer must wait for that."""
    case, days, subject = kept.case, covered_days(kept.case), f"The {plan_word(issued)} plan"
    if not (completed or is_even(case)):
        return None
    if broken := [rule for rule in kept.broken_rules if rule.day <= days]:
        return Verdict("broken", f"{subject} breaks a rule on {days_text(case, broken[0].day)}.", broken[0].message)
    rest = f"It ends on {days_text(case, days)}." * (days < case.horizon)
    if completed and not kept.valid:
        return Verdict("broken", f"{subject} holds to its end, but no way on from there was found.", rest)
    if used := margin_used(kept):
        rest = f"It uses {quantity(case, used)} of the working margin. {rest}".strip()
    extras = extra_costs(kept, issued) or {}
    if (extra := sum(extras.values())) >= CENT:
        cause = f"The chief cause is {_CAUSES.get(kind := max(extras, key=extras.__getitem__), kind)}."
        return Verdict("dearer", f"{subject} holds, but costs {money(case, extra)} more.", f"{cause} {rest}".strip())
    less = f", and costs {money(case, -extra)} less" * (extra <= -CENT)
    return Verdict("holds", f"{subject} holds{less}.", rest)


def outcome(repair: Repair, issued: Issued) -> str:
    """What a list of changes achieves, such as "2 changes save €1,200"."""
    case, count = repair.plan.case, len(repair.changes)
    changes, s = counted(count, "change"), "s" * (count == 1)
    if not repair.plan.valid:
        return changes
    if (saving := repair.saving) is not None:
        widens = f"widen{s} the margin, and " * repair.widens_margin
        price = money(case, abs(saving)) if abs(saving) >= CENT else "nothing"
        return f"{changes} {widens}{'save' if saving >= CENT else 'cost'}{s} {price}"
    extras = extra_costs(repair.plan, issued)
    if abs(extra := sum((extras or {}).values())) < CENT:
        return f"{changes} mend{s} it" + " at no extra cost" * (extras is not None)
    return f"{changes} mend{s} it, for {money(case, abs(extra))} {'more' if extra > 0 else 'less'} than first planned"


def worth_text(repair: Repair, change: Change) -> str:
    """Of one change among several."""
    case, worth = repair.plan.case, repair.worth_of(change)
    if worth is None:
        return "needed by the other changes" if repair.kept.valid else "needed to keep the rules"
    return f"{'saves' if worth > 0 else 'costs'} {money(case, abs(worth))}" if abs(worth) >= CENT else "no cost"


def baseline_break(baseline: Plan, case: Case) -> str:
    """The first rule that the baseline's schedule, once valid, breaks on these inputs; or "" if there is none."""
    if not baseline.valid or baseline.case == case:
        return ""
    try:
        rules = simulate(case, baseline.schedule).broken_rules
    except CaseError:  # the plant or the horizon has changed shape
        return ""
    return next((rule.message for rule in rules if rule.rule != "pin"), "")  # a new pin is meant to move it
