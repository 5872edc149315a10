"""How near a plan comes to a limit that would break it.

Only a unit can break a tank's limit, by drawing it below its heel or by filling it past its capacity. A full feed tank
spills, and an upliftment stops at the heel: those cost money, and break no rule.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from scheduler.model import words
from scheduler.model.case import Case, routes
from scheduler.model.plan import Plan
from scheduler.model.routes import limits

Limit = Literal["heel", "capacity"]
_GRAM = 1e-6


@dataclass(frozen=True)
class Margin:
    """The distance from a tank's closing stock to one of its limits. It is negative if the limit is broken."""

    stream: str
    level: int
    day: int
    limit: Limit
    quantity: float

    def describe(self, case: Case) -> str:
        """Such as "120 t above the heel of the IO feed tank on day 9"."""
        side = "above" if (self.limit == "heel") == (self.quantity > 0) else "below"
        distance = f"{words.quantity(case, abs(self.quantity))} {side}" if self.quantity else "right at"
        tank = words.tank(case, self.stream, self.level)
        return f"{distance} the {self.limit} of {tank} on {words.days_text(case, self.day)}"


def thinnest_margin(plan: Plan) -> Margin | None:
    """The least margin, and the earliest of equals. None if no unit moves any stock."""
    return min(_margins(plan), key=lambda margin: (margin.quantity, margin.day), default=None)


def _margins(plan: Plan) -> Iterator[Margin]:
    """Each run's nearest approach to the heel of the tank that it draws, and to the capacity of the one that it fills.

    So a tank that only rests at a limit has no margin to lose.
    """
    case = plan.case
    for run in plan.runs:
        if run.stream is None or not run.feed:
            continue
        index, level = case.stream_names.index(run.stream), routes(case).level_before(run.unit, run.stream) or 0
        tanks, stocks = case.streams[index].tanks, plan.levels[run.first_day : run.last_day + 1, index]
        gaps: dict[Limit, NDArray[np.float64]] = {"heel": stocks[:, level] - limits(tanks[level])[0]}
        if run.output:
            gaps["capacity"] = limits(tanks[level + 1])[1] - stocks[:, level + 1]
        for place, (limit, gap) in enumerate(gaps.items(), level):
            night = int(gap.argmin())
            least = round(float(gap[night]), 9)
            within_a_gram = -_GRAM <= least <= 0  # by which a tank may pass its limits
            yield Margin(run.stream, place, run.first_day + night, limit, 0.0 if within_a_gram else least)
