"""Where a plan stands in the daily routine: what was issued, the latest morning, and the journal behind them."""

from dataclasses import dataclass, replace

from scheduler.analysis.issued import Issued
from scheduler.analysis.morning import Morning
from scheduler.editing.renaming import Renaming
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate


@dataclass(frozen=True)
class Routine:
    issued: Issued | None = None
    morning: Morning | None = None
    journal: str | None = None
    """The id of the journal's latest entry for this plan."""

    def renamed(self, renaming: Renaming, name: str) -> "Routine":
        """Raises CaseError if an earlier case already used a new name for something else."""

        def plan(old: Plan) -> Plan:
            return simulate(replace(renaming.case(old.case), name=name), renaming.schedule(old.schedule))

        issued, morning = self.issued, self.morning
        return replace(
            self,
            issued=issued and replace(issued, plan=plan(issued.plan)),
            morning=morning and replace(morning, before=plan(morning.before), ran=renaming.schedule(morning.ran)),
        )
