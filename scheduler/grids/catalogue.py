"""Every grid, by key. Stored drafts name grids by these keys, so a key never changes."""

from collections.abc import Callable
from functools import partial

from scheduler.analysis.morning import Morning
from scheduler.grids import inputs
from scheduler.grids import morning as today
from scheduler.grids.agreed import agreed_days, change_cost
from scheduler.grids.grid import Grid
from scheduler.grids.routes import route_grid
from scheduler.grids.runs import runs
from scheduler.model.case import DATED_LISTS, Case, Unit, routes
from scheduler.model.errors import CaseError
from scheduler.model.fields import field_of, plain_fields
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate

BY_STREAM = {f"plant_{field.name}": field for field in plain_fields(Unit, by=("stream",))}
LISTS = {t.name if t.name in ("upliftments", "pins") else f"plant_{t.name}": t for t in DATED_LISTS}
CALENDAR = {key: table for key, table in LISTS.items() if key not in ("upliftments", "pins", "plant_targets")}
_SITE: dict[str, Callable[[Case], Grid]] = {
    "plant_routes": route_grid,
    "plant_agreed": agreed_days,
    "plant_change_cost": change_cost,
}
SITE_GRIDS = {*_SITE, *(key for key, table in LISTS.items() if table.since > 1)}
"""Those that a case of format 1 has no use for."""
_GRIDS: dict[str, Callable[[Case], Grid]] = {
    **_SITE,
    "stocks": inputs.stocks,
    "last_runs": inputs.last_runs,
    "plant_tanks": inputs.tanks,
    **{f"plant_{name}": partial(inputs.streams_or_units, table=field_of(Case, name)) for name in ("streams", "units")},
    **{key: partial(inputs.by_stream, field=field) for key, field in BY_STREAM.items()},
    **{key: partial(inputs.dated_list, table=table) for key, table in LISTS.items()},
}
TODAY = {"today_dips": today.dips, "today_ran": today.ran, "today_cargoes": today.cargoes}


def grid_keys(case: Case) -> list[str]:
    changing = [n for n, unit in enumerate(case.unit_names) if routes(case).streams_of(unit)[1:]]
    return [*_GRIDS, *(f"runs_{n}" for n in range(len(case.units))), *(f"plant_changeovers_{n}" for n in changing)]


def find_grid(key: str, case: Case, plan: Plan | None = None, morning: Morning | None = None) -> Grid | None:
    """None if the case has no such grid. A unit's runs need a plan, which may be of earlier inputs if it still fits."""
    if key in _GRIDS:
        return _GRIDS[key](case)
    if key in TODAY:
        return TODAY[key](case, morning) if morning else None
    if key not in grid_keys(case):
        return None
    name, _, unit = key.rpartition("_")
    if name != "runs":
        return inputs.changeovers(case, int(unit))
    if plan and plan.case != case:
        try:
            plan = simulate(case, plan.schedule)
        except CaseError:
            return None
    return runs(plan, case.unit_names[int(unit)]) if plan else None
