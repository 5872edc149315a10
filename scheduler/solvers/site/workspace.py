"""The memory of one search of a site, and the call into its kernel."""

import numpy as np

from scheduler.model.exact import FREE
from scheduler.solvers.bounds.memo import grow_index, new_memo
from scheduler.solvers.compiled import FINISHED, Rows, Work, kernel
from scheduler.solvers.compiled.tanks import Site
from scheduler.solvers.prices.tables import Prices
from scheduler.solvers.site.beam import Beam, continue_beam, new_beam
from scheduler.solvers.prices.joint import Joint, new_joint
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
        return FINISHED, open_site(searcher.site, searcher.prices, root) + cost_to_go(searcher.site, searcher.prices, 0, root)
    grow_index(searcher.memo)
    return branch(searcher, stack)


class Workspace:
    def __init__(self, site: Site, work: Work, memo_bytes: int) -> None:
        days, units = site.plant.horizon + 1, site.plant.units
        self.site, self.work, self.search, self._memo = site, work, Search.new(), new_memo(0, memo_bytes)
        states = TankState.zeros(days, len(site.tanks)), Run.zeros(days, units)
        self._stack = Stack(self.search, Node.zeros(days), Option.zeros(days, units, OPTIONS + 1), *states)
        self._beam, self._task = new_beam(site, 1), BRANCH
        self._growth = _new_growth(new_joint(1, 1, 1), 1)
        self.fixed = np.full((units, days - 1), FREE, np.int8)

    def begin(self, prices: Prices, cutoff: float, trusted: float, width: int = 0) -> None:
        """Start a beam of this width, or else the branch and bound. Each ends the other."""
        self._searcher = Searcher(self.site, prices, self.work, self._memo, self.fixed)
        self._task = BEAM if width else BRANCH
        self.search.cutoff, self.search.trusted, self.search.depth = cutoff, trusted, -1
        self._beam = new_beam(self.site, max(1, width))

    def begin_growing(self, prices: Prices, joint: Joint, unit: int, spare: float, widest: int) -> None:
        """Start to add a unit to `joint`, with the ways that cost at most `spare` more than its cheapest."""
        self.begin(prices, 0.0, 0.0)
        self._task, self._growth = GROW, _new_growth(joint, widest)
        self._growth.header.unit, self._growth.header.spare, self._growth.header.day = unit, spare, -1

    def root_bound(self, prices: Prices) -> float:
        """What the prices prove with no search. It ends any search."""
        self.begin(prices, 0.0, 0.0)
        return _search_site(ROOT, self._searcher, self._stack, self._beam, self._growth)[1]

    def run(self) -> tuple[int, float]:
        """Go on until `work.pause_at`. Returns PAUSED, FOUND or FINISHED, and the cost found or the bound proved."""
        return _search_site(self._task, self._searcher, self._stack, self._beam, self._growth)

    def schedule(self) -> Rows:
        return self.search.schedule[: self.site.plant.units, : self.site.plant.horizon].tolist()


def _new_growth(joint: Joint, widest: int) -> Growth:
    return Growth(GrowthHeader.new(), joint, Tip.zeros(2, widest), np.zeros(2 << widest.bit_length(), np.int64))
