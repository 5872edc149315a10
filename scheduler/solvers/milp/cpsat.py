"""The `milp` method: the linear model, solved by OR-Tools' CP-SAT on a thread of its own."""

import math
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from fractions import Fraction
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import Any

from scheduler.model.exact import OFF_ROUTE
from scheduler.model.plan import Plan
from scheduler.solvers.machine import cores
from scheduler.solvers.milp.formulation import formulate
from scheduler.solvers.milp.integers import Expired, IntegerModel
from scheduler.solvers.milp.units import ByStream
from scheduler.solvers.watch import TURNED_DOWN, MethodError, Watch, tolerance

_PROVABLE_CHOICES = 300  # streams times units times days; past this, better schedules matter more than a proof
_LARGE_COEFFICIENT = 2**31
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.05


def prepare() -> None:
    _cp_model()


def _cp_model() -> Any:
    try:
        return import_module("ortools.sat.python.cp_model")
    except ImportError as error:
        raise MethodError(
            f"The milp method needs OR-Tools, which could not be imported ({error}). Install Blockout's milp extra: "
            'pip install ".[milp]" in its folder, or pip install ortools. The other methods work without it.'
        ) from error


def search(watch: Watch) -> bool:
    start = watch.offer_start()
    try:
        exhausted = _CpSatSearch(watch).run(start)
    except Expired:
        exhausted = False
    if start:
        watch.found(*start)  # it wins a tie
    return exhausted


class _CpSatSearch:
    def __init__(self, watch: Watch) -> None:
        self.watch, self.cp = watch, _cp_model()
        self.model = self.cp.CpModel()
        self.integers = IntegerModel(watch.case, watch.exact, self.model.proto, watch.expired)
        self.units = formulate(watch.case, watch.exact, self.integers)
        self.step = self.integers.minimise()
        self.solutions: SimpleQueue[Any] = SimpleQueue()  # filled by CP-SAT's threads, since a watch takes only one
        self.bound = 0.0

    def run(self, start: tuple[Sequence[Sequence[int]], float] | None) -> bool:
        cp, watch = self.cp, self.watch
        if start:
            for variable, value in self.assignment(start[0]):
                self.model.proto.solution_hint.vars.append(variable)
                self.model.proto.solution_hint.values.append(value)
        while response := self.solve():
            if response.status == cp.MODEL_INVALID:
                raise MethodError(f"CP-SAT refused the model: {self.model.validate()}. Use the default method.")
            if response.status == cp.INFEASIBLE:
                return True
            if response.status != cp.OPTIMAL:
                break
            rows, plan = self.take(response)
            if not plan.valid:
                self.forbid(rows, plan)
                continue
            gap = (watch.cost or 0) - self.money(response.objective_value)
            if gap > tolerance(plan.cost.total):
                if not self.integers.rounded:
                    raise AssertionError(f"The linear model charges its best schedule {gap} less than the replay does.")
                watch.note(
                    "The case has more digits than CP-SAT's integers hold, so it was solved with rounded figures. "
                    f"The schedule is valid and within {gap:.2g} of the optimum, but is not proved optimal.",
                )
                return False
            return True
        return False

    def configure(self, parameters: Any) -> None:
        case, workers = self.watch.case, self.watch.workers
        # Two strategies do nearly all the proving. Clause learning with no linear relaxation is quickest where
        # changeovers are free, and the full relaxation where they are not. Cuts slow it more than they tighten it.
        parameters.extra_subsolvers.extend(["no_lp", "max_lp"])
        parameters.num_full_subsolvers = max(2, workers // 2)
        parameters.cut_level = 0
        # The other threads improve the best schedule by local search. A large case gets one even on two cores.
        large = len(case.streams) * len(case.units) * case.horizon > _PROVABLE_CHOICES
        parameters.num_workers = 3 if large and workers == cores() == 2 else workers
        parameters.max_presolve_iterations, parameters.symmetry_level = 1, 0
        # In OR-Tools 9.15 this step of presolve can cut off the optimum (github.com/google/or-tools/issues/5293).
        # We have seen it only with very large coefficients, so with those no step of presolve is trusted.
        parameters.presolve_inclusion_work_limit = 0
        parameters.cp_model_presolve = self.integers.largest_coefficient < _LARGE_COEFFICIENT
        parameters.catch_sigint_signal = False
        parameters.absolute_gap_limit = 0
        parameters.max_time_in_seconds = max(0.0, self.watch.time_limit - self.watch.seconds)

    def solve(self) -> Any:
        """CP-SAT's final response, or None if it was stopped and has yet to return."""
        watch, solver, solutions = self.watch, self.cp.CpSolver(), self.solutions
        self.configure(solver.parameters)
        solver.best_bound_callback = lambda bound: setattr(self, "bound", bound)

        class Collector(self.cp.CpSolverSolutionCallback):  # type: ignore[name-defined]
            def on_solution_callback(self) -> None:
                solutions.put(self.response_proto)

        pool = ThreadPoolExecutor(1, "cp-sat")
        solving = pool.submit(solver.solve, self.model, Collector())
        pool.shutdown(wait=False)
        try:
            while not wait([solving], _POLL_SECONDS).done and not watch.expired():
                self.report()
        finally:
            # On a large model CP-SAT can take seconds to notice. It is left to wind down alone.
            Thread(target=_stop, args=(solver, solving), name="cp-sat stop").start()
        finished = wait([solving], _GRACE_SECONDS).done
        if finished:
            solving.result()
            response = solver.response_proto
            watch.nodes = max(watch.nodes, response.num_branches)
            if response.status in (self.cp.OPTIMAL, self.cp.FEASIBLE):
                self.bound = response.best_objective_bound
        self.report()
        return solver.response_proto if finished else None

    def report(self) -> None:
        """Pass the newest schedule and bound on to the watch."""
        newest = None
        while not self.solutions.empty():
            newest = self.solutions.get()
        if newest is not None:
            self.take(newest)
        if math.isfinite(self.bound):
            self.watch.bounded(self.money(self.bound))

    def take(self, response: Any) -> tuple[list[list[int]], Plan]:
        """Offer a solution at its simulated cost: short of the optimum, CP-SAT's own may include needless spillage."""
        values = response.solution
        rows = [[_chosen(*day, values) for day in zip(unit.runs, unit.turned_down, strict=True)] for unit in self.units]
        plan = self.watch.replay(rows)
        self.watch.nodes = max(self.watch.nodes, response.num_branches)
        if plan.valid:
            self.watch.found(rows, plan.cost.total)
        return rows, plan

    def forbid(self, rows: list[list[int]], plan: Plan) -> None:
        """Rule out the days that lead to a tank's limit being passed by less than the model's rounding."""
        broken = plan.broken_rules[0]
        if not self.integers.rounded or broken.stream is None or broken.level is None:
            raise AssertionError(f"The linear model admits a schedule that fails its replay. {broken.message}")
        # A tank's stock depends only on the units at each side of it.
        stream, sides = (
            self.watch.case.stream_names.index(broken.stream),
            {broken.level - 1, broken.level} - {OFF_ROUTE},
        )
        beside = [levels[stream] in sides for levels in self.watch.exact.draws]
        chosen = self.assignment([row[: broken.day] if near else [] for row, near in zip(rows, beside, strict=True)])
        terms = {variable: 1 if value else -1 for variable, value in chosen}
        self.integers.rule("forbidden", terms, None, sum(value for _, value in chosen) - 1)

    def assignment(self, rows: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
        """The run and turndown variables of the days that `rows` covers, each with its value."""
        pairs = []
        for unit, row in zip(self.units, rows, strict=True):
            for runs, turned_down, entry in zip(unit.runs, unit.turned_down, row, strict=False):
                pairs += [(variable, int(entry in (i, i + TURNED_DOWN))) for i, variable in runs.items()]
                pairs += [(variable, int(entry == i + TURNED_DOWN)) for i, variable in turned_down.items()]
        return pairs

    def money(self, objective: float) -> float:
        return float(Fraction(objective) * self.step)


def _chosen(runs: ByStream, turned_down: ByStream, values: Sequence[int]) -> int:
    """A unit's day, as the watch takes it."""
    stream = next((i for i, variable in runs.items() if values[variable]), -1)
    return stream + TURNED_DOWN if stream in turned_down and values[turned_down[stream]] else stream


def _stop(solver: Any, solving: Future[Any]) -> None:
    """Ask until it ends: a request made before the solve has begun is lost."""
    while not solving.done():
        solver.stop_search()
        wait([solving], _POLL_SECONDS)
