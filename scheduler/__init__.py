"""Blockout: scheduling for blocked-out process units.

The names below are the public interface. Submodules are internal, and may change in any release.
"""

from typing import TYPE_CHECKING, Any

from scheduler.analysis.roll import roll_forward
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

if TYPE_CHECKING:
    from scheduler.charts.timeline import timeline_figure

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
    "roll_forward",
    "sample_case",
    "save_case",
    "simulate",
    "solve",
    "timeline_figure",
]


def __getattr__(name: str) -> Any:
    """Plotly is slow to import, and a solve has no need of it."""
    if name != "timeline_figure":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from scheduler.charts.timeline import timeline_figure

    return timeline_figure
