"""A solve as a background job."""

from scheduler.model.case import Case
from scheduler.model.schedule import Schedule
from scheduler.solvers.api import solve
from scheduler.solvers.result import Result
from scheduler.ui.state import jobs

NAME = "solve"
_FIRST_TRY_SECONDS = 1.0
_COMPILE_SECONDS = 300.0  # the time limit does not count compilation, so the job's cap allows for it


def start_solve(owner: str, case: Case, *, method: str, time_limit: float, start: Schedule | None) -> jobs.Job:
    """The job's tag is the case, its progress a Progress and its value a Result."""

    def attempt(job: jobs.Job, seconds: float) -> Result:
        earlier: Result | None = job.value
        result = solve(
            case,
            method=method,
            time_limit=seconds,
            start=(earlier and earlier.schedule) or start,
            workers=job.workers,
            stop=job.stop,
            on_progress=lambda progress: setattr(job, "progress", progress),
        )
        return earlier if earlier and earlier.plan and not result.plan else result

    def first_try(job: jobs.Job) -> bool:
        job.value = attempt(job, min(time_limit, _FIRST_TRY_SECONDS))
        return job.value.proved or time_limit <= _FIRST_TRY_SECONDS

    def work(job: jobs.Job) -> Result:
        return attempt(job, time_limit)

    return jobs.start(owner, NAME, work, time_cap=time_limit + _COMPILE_SECONDS, tag=case, first_try=first_try)
