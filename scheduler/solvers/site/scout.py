"""Beam after beam under the prices that the proof has climbed to, each with other cells. It proves nothing."""

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.compiled import FOUND, PAUSED, UNREACHABLE, Incumbent
from scheduler.solvers.compiled.proof import Task
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.compiled.work import new_work
from scheduler.solvers.prices.tables import Prices
from scheduler.solvers.site.bounding import step_nanoseconds
from scheduler.solvers.site.workspace import Workspace


class Scout:
    def __init__(self, site: Site, guides: list[Prices]) -> None:
        """The crew keeps `guides` up to date, between rounds."""
        self.found: list[Incumbent] = []  # the crew takes these
        self.incumbent = Incumbent()  # and gives this
        self.used = {"scouting": 0}
        self._space, self._guides = Workspace(site, new_work(tuning.Settings()), 0), guides
        self.course = self._scout()

    def advance(self, seconds: float) -> None:
        """Work for a number of steps that nominally takes this long."""
        work = self._space.work
        work.pause_at = work.steps + max(1, int(seconds / (step_nanoseconds(self._space.site) * 1e-9)))
        next(self.course)

    def _scout(self) -> Task:
        space, random, tanks = self._space, np.random.default_rng(0), len(self._space.site.tanks)
        width, effort = tuning.FIRST_WIDTH, float(tuning.SCOUT_STEPS)
        while True:
            cutoff, began = min(UNREACHABLE / 2, self.incumbent.cost * tuning.SCOUT_REACH), int(space.work.steps)
            prices = self._guides[random.integers(len(self._guides))]
            space.begin_beam(prices, cutoff, width, random.uniform(*tuning.CELL_DAYS, tanks))
            while (outcome := space.run())[0] == PAUSED:
                yield
            if outcome[0] == FOUND:
                self.found.append(Incumbent(space.schedule(), outcome[1]))
            self.used["scouting"] += 1
            growth = min(tuning.WIDTH_GROWTH, effort / (space.work.steps - began + 1))
            width = max(1, min(int(width * growth), tuning.MOST_BEAM_TANKS // tanks))
            effort *= tuning.SCOUT_GROWTH if growth < tuning.WIDTH_GROWTH else 1
            yield
