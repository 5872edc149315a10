"""What a solve reports, while it runs and when it ends."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal

from scheduler.model.case import Case, format_of
from scheduler.model.plan import Cost, Plan
from scheduler.model.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Progress:
    """The search at one moment. `cost` is that of the best schedule, and None until there is one."""

    seconds: float
    nodes: int
    cost: float | None
    lower_bound: float

    @property
    def gap(self) -> float | None:
        """The share of the cost that a better schedule could still save."""
        return None if self.cost is None else (self.cost - self.lower_bound) / self.cost if self.cost else 0.0


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of `solve`. "optimal" and "infeasible" are proved; "feasible" and "unknown" are not."""

    case: Case
    method: str
    status: Status
    plan: Plan | None
    lower_bound: float | None
    """No schedule costs less. None when no schedule exists."""
    seconds: float
    nodes: int
    history: tuple[Progress, ...] = ()
    """An entry for each better schedule and each rise of the bound."""
    notes: tuple[str, ...] = ()
    """What the method has to tell the user, in plain text."""

    @property
    def schedule(self) -> Schedule | None:
        return self.plan.schedule if self.plan else None

    @property
    def cost(self) -> Cost | None:
        return self.plan.cost if self.plan else None

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def gap(self) -> float | None:
        return Progress(self.seconds, self.nodes, self.cost.total if self.cost else None, self.lower_bound or 0).gap

    @property
    def improvements(self) -> tuple[Progress, ...]:
        """The entries of `history` at which a better schedule was found, the first schedule included."""
        found: list[Progress] = []
        for entry in self.history:
            if entry.cost is not None and (not found or entry.cost != found[-1].cost):
                found.append(entry)
        return tuple(found)

    @property
    def runs(self) -> pd.DataFrame:
        return self._planned().frame("runs")

    @property
    def levels(self) -> pd.DataFrame:
        return self._planned().frame("levels")

    @property
    def costs(self) -> pd.DataFrame:
        return self._planned().frame("costs")

    def to_dict(self) -> dict[str, Any]:
        """The line that `blockout solve --json` prints. A format 2 case has every kind of cost, and `turned_down`."""
        improvements = self.improvements
        line = {
            "case": self.case.name,
            "method": self.method,
            "status": self.status,
            "lower_bound": self.lower_bound,
            "seconds": round(self.seconds, 6),
            "nodes": self.nodes,
            "updates": max(0, len(improvements) - 1),
            "nodes_at_last_update": improvements[-1].nodes if len(improvements) > 1 else 0,
            "notes": list(self.notes),
            "cost": self.plan.cost.to_dict() if self.plan else None,
            "schedule": self.plan.schedule.to_dict() if self.plan else None,
        }
        if format_of(self.case) == 1:
            return line
        if self.plan is None:
            return line | {"turned_down": None}
        slow = self.plan.schedule.turned_down
        return line | {"cost": asdict(self.plan.cost), "turned_down": {unit: list(slow[unit]) for unit in slow}}

    def _planned(self) -> Plan:
        if self.plan is None:
            raise ValueError(f"There is no schedule to tabulate: the status is {self.status}.")
        return self.plan
