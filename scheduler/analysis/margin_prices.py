"""What a sweep of the working margin shows: the margin really kept, and what it really costs."""

from dataclasses import dataclass
from math import inf

from scheduler.analysis.margins import Margin, thinnest_margin
from scheduler.analysis.safeguards import cost_apart_from_margin
from scheduler.analysis.sweeps import Sweep
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate


@dataclass(frozen=True)
class MarginPrice:
    asked: float
    plan: Plan
    proved: bool
    cost: float
    """Apart from the margin's own penalties."""
    thinnest: Margin | None
    per_tonne: float | None
    """The rise in cost for each tonne more that is asked for, since the point before."""


def margin_prices(found: Sweep) -> list[MarginPrice]:
    """One for each point that has a schedule.

    A margin only adds costs. So a plan that costs no more than the proved optimum with no margin is proved too.
    """
    least = next((p.cost.total for p in found.points if p.values == (0,) and p.status == "optimal" and p.cost), -inf)
    prices: list[MarginPrice] = []
    for point in found.points:
        if point.schedule:
            (asked,), plan = point.values, simulate(found.case_at(point.values), point.schedule)
            cost = cost_apart_from_margin(plan)
            slope = (cost - prices[-1].cost) / (asked - prices[-1].asked) if prices else None
            proved = point.status == "optimal" or plan.cost.total <= least
            prices.append(MarginPrice(asked, plan, proved, cost, thinnest_margin(plan), slope))
    return prices
