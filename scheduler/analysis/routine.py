"""Where a plan stands in the daily routine: what was issued, the latest morning, and the journal behind them."""

from dataclasses import dataclass, replace

from scheduler.analysis.issued import Issued
from scheduler.analysis.morning import Cargo, Morning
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

        def cargo(old: Cargo) -> Cargo:
            rest = old.rest and replace(old.rest, stream=renaming.streams.get(old.rest.stream, old.rest.stream))
            return replace(old, rest=rest)

        issued, morning = self.issued, self.morning
        if morning:
            down = {renaming.units.get(unit, unit): day for unit, day in morning.down.items()}
            morning = replace(morning, ran=renaming.schedule(morning.ran), down=down)
            morning = replace(morning, before=plan(morning.before), cargoes=tuple(map(cargo, morning.cargoes)))
        return replace(self, issued=issued and replace(issued, plan=plan(issued.plan)), morning=morning)
