"""New names for streams and units, carried through a case and its schedules."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.fields import walk
from scheduler.model.routes import steps_of
from scheduler.model.schedule import Schedule


@dataclass(frozen=True)
class Renaming:
    """Old name -> new name. All change at once, so two names can be swapped; those not listed stay."""

    streams: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)

    def case(self, case: Case) -> Case:
        """Raises CaseError if a new name is not valid, or is then used twice."""
        data = case.to_dict()
        for row, described in walk(Case, data):
            value = row[described.key]
            if described.names:
                row[described.key] = (self.streams if described.names == "stream" else self.units).get(value, value)
            elif described.kind == "route":
                row[described.key] = [[self._unit(unit) for unit in step] for step in steps_of(value, ())]
            elif described.kind == "schedule":
                row[described.key] = self.schedule(Schedule(value)).to_dict()
            elif described.kind == "data" and "answers" in value:
                value["answers"] = self._answers(value["answers"], case)
            elif described.by:
                row[described.key] = self._keys(value)
        try:
            return Case.from_dict(data)
        except CaseError as error:  # a bad name upsets every row that uses it, but only the name needs mending
            raise CaseError([p for p in error.problems if p.path[2:] == ("name",)] or error.problems) from None

    def schedule(self, schedule: Schedule) -> Schedule:
        days = {unit: [stream and self.streams.get(stream, stream) for stream in row] for unit, row in schedule.items()}
        slow = {self._unit(unit): chosen for unit, chosen in schedule.turned_down.items()}
        return Schedule({self._unit(unit): row for unit, row in days.items()}, slow)

    def _unit(self, name: str) -> str:
        return self.units.get(name, name)

    def _answers(self, value: Any, case: Case) -> Any:
        """Import answers name streams and units under the keys "stream" and "unit".

        One about a name that has gone is made void, so that it does not pass to whatever takes that name next.
        """
        if isinstance(value, list):
            return [self._answers(item, case) for item in value]
        if not isinstance(value, dict):
            return value
        renamed = {key: self._answers(item, case) for key, item in value.items()}
        for key, names, present in (("stream", self.streams, case.stream_names), ("unit", self.units, case.unit_names)):
            if isinstance(name := value.get(key), str):
                renamed[key] = None if name not in present and name in names.values() else names.get(name, name)
        return renamed

    def _keys(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {self.streams.get(name, name): self._keys(item) for name, item in value.items()}


def renaming_between(before: Case, after: Case) -> Renaming | None:
    """The renaming that turns one case into the other, if they differ in names of streams or units and nothing else."""
    if (len(before.streams), len(before.units)) != (len(after.streams), len(after.units)):
        return None
    renaming = Renaming(
        {old: new for old, new in zip(before.stream_names, after.stream_names, strict=True) if old != new},
        {old: new for old, new in zip(before.unit_names, after.unit_names, strict=True) if old != new},
    )
    return renaming if (renaming.streams or renaming.units) and renaming.case(before) == after else None
