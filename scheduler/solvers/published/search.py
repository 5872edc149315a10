"""A search of the paper's tree, driven from Python in kernel calls short enough to stop between."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from scheduler.model.case import Case
from scheduler.solvers import tuning
from scheduler.solvers.compiled import Plant
from scheduler.solvers.published import tree
from scheduler.solvers.published.bounds import unavoidable_spillage, upliftment_bound
from scheduler.solvers.published.records import Outlook, Path, new_outlook
from scheduler.solvers.watch import Watch

Bound = Literal["upliftment", "spillage"]


def prepare() -> None:
    """Compile the kernels, by calling them with nothing to do."""
    plant, outlook, path = Plant.new(), Outlook.new(), Path.new()
    upliftment_bound(plant, outlook, 0, path.stock[0, 0], 0, 0)
    tree.advance(plant, outlook, path, 0.0, 0)


class TreeSearch:
    """With `greedy`, the units choose by the rules of the initial solution, and no bound is computed on the way."""

    def __init__(self, plant: Plant, *, greedy: bool = False, as_printed: Bound | None = None) -> None:
        self.plant, self.path = plant, Path.new()
        self.outlook = new_outlook(plant, whole_runs_only=as_printed == "upliftment")
        self.path.carry_spillage = as_printed == "spillage"
        m, n, path = plant.streams, plant.units, self.path
        path.stock[0, : n + 1, :m] = plant.stock[:m, : n + 1].T
        finished = path.stock[0, n]
        path.spent[0] = path.shortfall[0] = plant.opening_cost
        finished[:] = np.maximum(0, finished - plant.due[0])
        path.setup[0], path.owed[0] = plant.setup, plant.owed
        path.turn[:n] = [0, n - 1, *range(1, n - 1)][:n]
        path.chosen, path.nodes, path.greedy = tree.UNEXPANDED, 1, greedy
        path.least_spillage = unavoidable_spillage(plant)
        later = upliftment_bound(plant, self.outlook, 0, finished, plant.setup[n - 1], plant.owed[n - 1])
        path.least_shortfall = path.spent[0] + later

    def advance(self, cutoff: float) -> int:
        """Look a little further for a schedule that costs less than `cutoff`."""
        return tree.advance(self.plant, self.outlook, self.path, cutoff, tuning.PUBLISHED_STEPS_A_CALL)

    def found(self) -> tuple[list[list[int]], float]:
        """The schedule that `advance` has just reported, and its cost."""
        days, n = self.plant.horizon, self.plant.units
        chosen = np.take_along_axis(self.path.choice[:days, :n], self.path.tried[:days, :n, None], axis=2)
        return chosen[:, :, 0].T.tolist(), float(self.path.spent[days])

    def open_bound(self) -> float:
        """A bound on every schedule not yet reached: they all lie below the first node with a branch left to try."""
        path, n, bound = self.path, self.plant.units, 0.0
        for day in range(path.day):
            bound = max(bound, path.bound[day, 0])
            if (path.tried[day, :n] < path.count[day, :n] - 1).any():
                break
        return float(bound)


def note_unweighed_fields(watch: Watch) -> None:
    if fields := unweighed_fields(watch.case):
        watch.note(
            f"The paper's rules do not weigh {', '.join(fields)}. The schedule obeys every field and is charged for "
            "each, but is not steered by these, so a good schedule or a proof may be out of reach.",
        )


def unweighed_fields(case: Case) -> list[str]:
    """The fields in use that play no part in the paper's bounds, node ordering or initial solution."""
    used = {
        "changeover_cost": any(isinstance(u.changeover_cost, Mapping) or u.changeover_cost for u in case.units),
        "changeover_hours": any(unit.changeover_hours for unit in case.units),
        "idle_cost": any(unit.idle_cost for unit in case.units),
        "holding_cost": any(stream.holding_cost for stream in case.streams),
        "pins": any(pin.first_day <= case.horizon for pin in case.pins),
    }
    return [field for field, in_use in used.items() if in_use]
