"""Blockout: scheduling for blocked-out process units.

The names below are the public interface. Submodules are internal, and may change in any release.
"""

from scheduler.files.cases import load_case, save_case
from scheduler.files.samples import sample_case
from scheduler.model.case import (
    Agreed,
    Arrival,
    Case,
    LastRun,
    Pin,
    Shutdown,
    Slowdown,
    Stream,
    Tank,
    Target,
    Unit,
    Upliftment,
)
from scheduler.model.errors import CaseError
from scheduler.model.plan import Cost, Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.solvers.api import solve
from scheduler.solvers.result import Progress, Result
from scheduler.solvers.watch import MethodError

__all__ = [
    "Agreed",
    "Arrival",
    "Case",
    "CaseError",
    "Cost",
    "LastRun",
    "MethodError",
    "Pin",
    "Plan",
    "Progress",
    "Result",
    "Schedule",
    "Shutdown",
    "Slowdown",
    "Stream",
    "Tank",
    "Target",
    "Unit",
    "Upliftment",
    "load_case",
    "sample_case",
    "save_case",
    "simulate",
    "solve",
]
