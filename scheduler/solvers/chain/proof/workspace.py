"""The memory of one proof, and the calls into its kernels. Each call returns by `work.pause_at` steps."""

from scheduler.solvers import tuning
from scheduler.solvers.chain.beam import Beam, continue_beam, new_beam
from scheduler.solvers.chain.bounds.narrowing import Findings, Survey, continue_survey
from scheduler.solvers.chain.bounds.relaxation import Split, UnitState, define
from scheduler.solvers.chain.bounds.unit_bound import Bounder, new_bounder, unit_bound
from scheduler.solvers.chain.dfbb.node import Node, Search
from scheduler.solvers.chain.dfbb.search import Stack, branch, restart
from scheduler.solvers.compiled import FINISHED, PAUSED, Plant, Rows, kernel
from scheduler.solvers.compiled.memo import grow_index
from scheduler.solvers.compiled.work import new_work

BRANCH, BEAM, BOUND, SURVEY = range(4)


@kernel
def _run(
    task: int, bounder: Bounder, stack: Stack, beam: Beam, survey: Survey, number: int, cutoff: float
) -> tuple[int, float]:
    """The one compiled entry. With a kernel for each task, their shared code would be compiled once for each."""
    work, relaxation = bounder.work, bounder.relaxations[number]
    work.halt_at = work.pause_at + (0 if task == BOUND else tuning.OVERRUN_STEPS)
    grow_index(bounder.memo)
    if task == BRANCH:
        return branch(bounder, stack)
    if task == BEAM:
        return continue_beam(bounder, stack, beam)
    if task == SURVEY:
        return continue_survey(bounder, survey, relaxation), 0.0
    bounder.states[0, 0] = relaxation.root
    work.used.upstream_shortfall += relaxation.share > 0 and relaxation.unit < bounder.plant.units - 1
    bound, exact = unit_bound(bounder, relaxation, cutoff)
    return FINISHED if exact else PAUSED, bound


class Workspace:
    """Relaxations are named by their numbers."""

    def __init__(self, plant: Plant, settings: tuning.Settings) -> None:
        self.plant, self.base_effort, self.work, self.search = (
            plant,
            settings.base_effort,
            new_work(settings),
            Search.new(),
        )
        self.bounder, days = new_bounder(plant, self.work, settings.memo_bytes), plant.horizon
        self.relaxations, self.windows = self.bounder.relaxations, self.bounder.windows
        states = UnitState.zeros(days + 2, plant.units, plant.streams + 1)
        self._stack = Stack(self.search, Node.zeros(days + 3), states)
        self._beam, self.survey = new_beam(plant, self._stack, 1), Survey(Findings.new(), UnitState.zeros(days + 1))
        self._numbers: dict[tuple[int, float], int] = {}

    def run(self, task: int, number: int = 0, cutoff: float = 0.0) -> tuple[int, float]:
        """Go on with a task. Returns PAUSED, FOUND or FINISHED, and the cost found or the bound proved.

        BOUND needs no beginning: it bounds a relaxation's whole cost up to `cutoff`, and is FINISHED if that is exact.
        """
        return _run(task, self.bounder, self._stack, self._beam, self.survey, number, float(cutoff))

    def split(self, shares: list[float]) -> Split:
        """The relaxations that give the units these shares of the shortfall penalty."""
        for unit, share in enumerate(shares):
            if (unit, share) not in self._numbers:
                number = self._numbers[unit, share] = len(self._numbers)
                define(self.plant, self.relaxations[number], number, unit, share)
        return tuple(self._numbers[pair] for pair in enumerate(shares))

    def begin_branching(self, splits: list[Split], cutoff: float) -> None:
        restart(self.bounder, self._stack, splits, cutoff)

    def begin_beam(self, splits: list[Split], width: int, cutoff: float) -> None:
        """The beam uses the stack, so branching must begin again afterwards."""
        self.begin_branching(splits, cutoff)
        self._beam = new_beam(self.plant, self._stack, width)
        self.bounder.memo.header.marker += 1

    def schedule(self) -> Rows:
        return self.search.schedule[: self.plant.units, : self.plant.horizon].tolist()
