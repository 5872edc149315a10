"""Every grid, by key. Stored drafts name grids by these keys, so a key never changes."""

from collections.abc import Callable
from functools import partial

from scheduler.grids import daily, plant
from scheduler.grids.grid import Grid
from scheduler.grids.runs import runs
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate

_GRIDS: dict[str, Callable[[Case], Grid]] = {
    "stocks": daily.stocks,
    "last_runs": daily.last_runs,
    "upliftments": daily.upliftments,
    "pins": daily.pins,
    "plant_arrivals": daily.arrivals,
    "plant_shutdowns": daily.shutdowns,
    "plant_streams": plant.streams,
    "plant_units": plant.units,
    "plant_tanks": plant.tanks,
    **{f"plant_{field}": partial(plant.rates, field=field) for field in plant.RATES},
}


def grid_keys(case: Case) -> list[str]:
    of_each_unit = ("runs", "plant_changeovers") if len(case.streams) > 1 else ("runs",)
    return [*_GRIDS, *(f"{name}_{unit}" for name in of_each_unit for unit in range(len(case.units)))]


def find_grid(key: str, case: Case, plan: Plan | None = None) -> Grid | None:
    """None if the case has no such grid. A unit's runs need a plan, which may be of earlier inputs if it still fits."""
    if key in _GRIDS:
        return _GRIDS[key](case)
    if key not in grid_keys(case):
        return None
    name, _, unit = key.rpartition("_")
    if name != "runs":
        return plant.changeovers(case, int(unit))
    if plan and plan.case != case:
        try:
            plan = simulate(case, plan.schedule)
        except CaseError:
            return None
    return runs(plan, case.unit_names[int(unit)]) if plan else None
