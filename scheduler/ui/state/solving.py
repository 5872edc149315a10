"""A solve as a background job."""

from typing import NamedTuple

from scheduler.analysis.issued import Issued, covered_days, kept_plan
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.solvers.api import solve
from scheduler.solvers.result import Result
from scheduler.ui.state import jobs

NAME = "solve"
_FIRST_TRY_SECONDS = 1.0
_KEEPING_SECONDS = 2.0  # to fill in what the agreed plan leaves open
_COMPILE_SECONDS = 300.0  # the time limit does not count compilation, so the job's cap allows for it


class Solved(NamedTuple):
    result: Result
    kept: Plan | None
    """The agreed plan, if there is one, on the same inputs."""


def start_solve(
    owner: str, case: Case, issued: Issued | None, *, method: str, time_limit: float, start: Schedule | None
) -> jobs.Job:
    """The job's tag is the case, its progress a Progress and its value Solved."""

    def attempt(job: jobs.Job, seconds: float) -> Solved:
        earlier, kept = job.value or (None, None)
        if kept is None and covered_days(case):
            kept = kept_plan(case, issued, start, min(seconds, _KEEPING_SECONDS), job.stop)
        result = solve(
            case,
            method=method,
            time_limit=seconds,
            start=(earlier and earlier.schedule) or _better_start(kept, start),
            workers=job.workers,
            stop=job.stop,
            on_progress=lambda progress: setattr(job, "progress", progress),
        )
        return Solved(earlier if earlier and earlier.plan and not result.plan else result, kept)

    def first_try(job: jobs.Job) -> bool:
        job.value = attempt(job, min(time_limit, _FIRST_TRY_SECONDS))
        return job.value.result.proved or time_limit <= _FIRST_TRY_SECONDS

    def work(job: jobs.Job) -> Solved:
        return attempt(job, time_limit)

    return jobs.start(owner, NAME, work, time_cap=time_limit + _COMPILE_SECONDS, tag=case, first_try=first_try)


def _better_start(kept: Plan | None, start: Schedule | None) -> Schedule | None:
    """A solve returns its start if that is optimal, so the agreed plan wins every tie."""
    if kept is None or start is None:
        return kept.schedule if kept else start
    try:
        other = simulate(kept.case, start)
    except CaseError:
        return kept.schedule
    return start if other.valid and (not kept.valid or other.cost.total < kept.cost.total) else kept.schedule
