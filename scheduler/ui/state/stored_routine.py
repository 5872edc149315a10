"""The daily routine in the form that a stored draft holds it, and back."""

from collections.abc import Callable
from dataclasses import astuple
from datetime import datetime
from typing import Any

from scheduler.analysis.issued import Issued
from scheduler.analysis.morning import Cargo, Morning
from scheduler.analysis.routine import Routine
from scheduler.model.case import Upliftment
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule

_Json = dict[str, Any]


def encode_routine(routine: Routine, written: Callable[[Plan], Any]) -> _Json:
    data: _Json = {"journal": routine.journal, "issued": None, "morning": None}
    if issued := routine.issued:
        data["issued"] = {
            "plan": written(issued.plan),
            "at": issued.at and issued.at.isoformat(),
            "changes": issued.changes,
            "elapsed": issued.elapsed,
            "declined": issued.declined,
        }
    if morning := routine.morning:
        data["morning"] = {
            "before": written(morning.before),
            "days": morning.days,
            "number": morning.number,
            "ran": morning.ran.to_dict(),
            "cargoes": [astuple(cargo) for cargo in morning.cargoes],
            "foreseen": [[*place, stock] for place, stock in morning.foreseen.items()],
            "span": morning.span,
            "dips": [[*place, stock] for place, stock in morning.dips.items()],
            "down": dict(morning.down),
            "filed": morning.filed,
        }
    return data


def decode_routine(data: _Json, played: Callable[[Any], Plan]) -> Routine:
    issued = morning = None
    if row := data["issued"]:
        at = row["at"] and datetime.fromisoformat(row["at"])
        issued = Issued(played(row["plan"]), at, tuple(row["changes"]), int(row["elapsed"]), row["declined"])
    if row := data["morning"]:
        morning = Morning(
            played(row["before"]),
            int(row["days"]),
            int(row["number"]),
            Schedule(row["ran"]),
            tuple(Cargo(status, lifted, rest and Upliftment(*rest)) for status, lifted, rest in row["cargoes"]),
            {(stream, level): stock for stream, level, stock in row["foreseen"]},
            int(row["span"]),
            {(stream, level): stock for stream, level, stock in row["dips"]},
            dict(row["down"]),
            bool(row["filed"]),
        )
    return Routine(issued, morning, data["journal"])
