"""The best schedule that one line of work knows of."""

import math
from dataclasses import dataclass

from scheduler.solvers import tuning
from scheduler.solvers.compiled.plant import Plant
from scheduler.solvers.watch import Watch, tolerance

Rows = list[list[int]]  # a schedule: choices by [unit][day]


@dataclass
class Incumbent:
    rows: Rows | None = None
    cost: float = math.inf

    @property
    def cutoff(self) -> float:
        """A schedule is better only if it costs less than this."""
        return self.cost - tolerance(self.cost) if self.rows else math.inf

    def offer(self, rows: Rows | None, cost: float) -> None:
        if cost < self.cutoff:
            self.rows, self.cost = rows, cost


class CheckedIncumbent(Incumbent):
    """The incumbent of a whole solve, through which a search reports to the watch.

    Where rounding could matter, it takes a schedule only after an exact replay, and at the replayed cost. A rounded
    plant is a relaxation of the case, so a search that goes on past the schedules refused here still proves the
    true optimum. Its costs and bounds are the search's own, and so include `plant.overcharge`.
    """

    def __init__(self, watch: Watch, plant: Plant) -> None:
        super().__init__()
        self._watch, self._replaying, self._overcharge = watch, bool(plant.needs_replay), float(plant.overcharge)
        self._doubts = 0
        self._conceded = math.inf

    @property
    def cutoff(self) -> float:
        return min(super().cutoff, self._conceded)

    def offer(self, rows: Rows | None, cost: float) -> None:
        if rows and cost < self.cutoff:
            super().offer(rows, self._true_cost(rows, cost))

    def take(self, other: "CheckedIncumbent") -> None:
        """Take another's schedule if it is better. It has been checked already."""
        Incumbent.offer(self, other.rows, other.cost)

    def offer_equal(self, rows: Rows, cost: float) -> None:
        """Take a schedule that is to win a tie."""
        if (cost := self._true_cost(rows, cost)) <= self.cost + tolerance(self.cost) and cost < math.inf:
            self.rows, self.cost = rows, cost

    def offer_leaf(self, rows: Rows, cost: float) -> None:
        """Take a schedule from an exhaustive search, which will go on to every other that seems as cheap.

        There may be millions that only rounding makes seem better. After a few, the proof is given up for a bound.
        """
        true_cost = self._true_cost(rows, cost)
        if true_cost < super().cutoff:
            self.rows, self.cost = rows, true_cost
        if cost < self.cutoff:
            self._doubts += 1
            if self._doubts > tuning.MOST_DOUBTS and true_cost < math.inf:
                self._conceded = cost - tolerance(cost)

    def _true_cost(self, rows: Rows, cost: float) -> float:
        """What a schedule really costs: infinity if it breaks a rule."""
        if not self._replaying:
            return cost
        plan = self._watch.replay(rows)
        return plan.cost.total + self._overcharge if plan.valid else math.inf

    def report(self, bound: float = 0.0) -> None:
        """Pass on the schedule, and a bound on all those that the search has yet to offer."""
        if self.rows:
            self._watch.found(self.rows, self.cost - self._overcharge)
        if (bound := min(bound, self.cost, self._conceded)) < math.inf:
            self._watch.bounded(bound - self._overcharge)

    def conclude(self, exhausted: bool) -> bool:
        """Whether a search that has ended is a proof. If rounding stood in its way, tell the user."""
        proved = exhausted and self._conceded >= super().cutoff
        self.report(self.cutoff if exhausted and not proved else 0.0)
        if self._doubts and not proved:
            self._watch.note(
                "The case has more digits than the search can hold, and the rounding hides which schedules are valid "
                "or cheapest. The lower bound and any schedule shown are valid. For a proof, give rates and stocks "
                "fewer digits, or lower the largest penalties.",
            )
        return proved
