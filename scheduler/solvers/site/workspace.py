"""The memory of one search of a site, and the call into its kernel."""

import numpy as np

from scheduler.solvers.compiled import FINISHED, Floats, Rows, Work, kernel
from scheduler.solvers.compiled.memo import grow_index, new_memo
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.prices.joint import Joint, new_joint
from scheduler.solvers.prices.tables import Prices
from scheduler.solvers.site.beam import Beam, continue_beam, new_beam
from scheduler.solvers.site.joining import Growth, GrowthHeader, Tip, grow
from scheduler.solvers.site.node import OPTIONS, Node, Option, Searcher
from scheduler.solvers.site.search import Search, Stack, branch, state_at
from scheduler.solvers.site.state import Run, TankState, cost_to_go, open_site

BRANCH, BEAM, ROOT, GROW = range(4)


@kernel
def _search_site(task: int, searcher: Searcher, stack: Stack, beam: Beam, growth: Growth) -> tuple[int, float]:
    if task == BEAM:
        return continue_beam(searcher, stack, beam)
    if task == GROW:
        return grow(searcher, stack, growth), 0.0
    if task == ROOT:
        root = state_at(stack, 0)
        return FINISHED, open_site(searcher.site, searcher.prices, root) + cost_to_go(
            searcher.site, searcher.prices, 0, root
        )
    grow_index(searcher.memo)
    return branch(searcher, stack)


class Workspace:
    def __init__(self, site: Site, work: Work, memo_bytes: int) -> None:
        days, units = site.plant.horizon + 1, site.plant.units
        self.site, self.work, self.search, self._memo = site, work, Search.new(), new_memo(0, memo_bytes)
        states = TankState.zeros(days, len(site.tanks)), Run.zeros(days, units)
        self.stack = Stack(self.search, Node.zeros(days), Option.zeros(days, units, OPTIONS + 1), *states)
        self._unused = new_beam(site, 1), _new_growth(new_joint(1, 1, 1), 1)

    def begin_branching(self, prices: Prices, trusted: float) -> None:
        """Every beginning ends the task before it. Set `search.cutoff` before each run."""
        self._begin(BRANCH, prices)
        self.search.trusted, self.search.depth = trusted, -1

    def begin_beam(self, prices: Prices, cutoff: float, width: int, cell_days: Floats | float) -> None:
        self._begin(BEAM, prices)
        self.search.cutoff, self._beam = cutoff, new_beam(self.site, width, cell_days)

    def begin_growing(self, prices: Prices, joint: Joint, unit: int, spare: float, widest: int) -> None:
        """Start to add a unit to `joint`, with the ways that cost at most `spare` more than its cheapest."""
        self._begin(GROW, prices)
        self._growth = _new_growth(joint, widest)
        header = self._growth.header
        header.unit, header.spare, header.widest, header.day = unit, spare, widest, -1

    def root_bound(self, prices: Prices) -> float:
        """What the prices prove with no search."""
        self._begin(ROOT, prices)
        return self.run()[1]

    def _begin(self, task: int, prices: Prices) -> None:
        self._task, self._searcher = task, Searcher(self.site, prices, self.work, self._memo)
        self._beam, self._growth = self._unused

    def run(self) -> tuple[int, float]:
        """Go on until `work.pause_at`. Returns PAUSED, FOUND or FINISHED, and the cost found or the bound proved."""
        return _search_site(self._task, self._searcher, self.stack, self._beam, self._growth)

    def schedule(self) -> Rows:
        return self.search.schedule[: self.site.plant.units, : self.site.plant.horizon].tolist()


def _new_growth(joint: Joint, widest: int) -> Growth:
    return Growth(GrowthHeader.new(), joint, Tip.zeros(2, widest), np.zeros(2 << widest.bit_length(), np.int64))
