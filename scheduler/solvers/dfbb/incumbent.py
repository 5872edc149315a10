"""The best schedule that one line of work knows of."""

import math
from dataclasses import dataclass

from scheduler.solvers.watch import tolerance

Rows = list[list[int]]


@dataclass
class Incumbent:
    rows: Rows | None = None
    cost: float = math.inf

    @property
    def limit(self) -> float:
        """A schedule is better only if it costs less than this."""
        return self.cost - tolerance(self.cost) if self.rows else math.inf

    def offer(self, rows: Rows | None, cost: float) -> None:
        if cost < self.limit:
            self.rows, self.cost = rows, cost
