"""A run as the planner changes it, from the Gantt chart or from the table of runs."""

from scheduler.analysis.overrule import change_run, is_pinned, pin, unpin
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem
from scheduler.model.plan import Plan, Run
from scheduler.model.schedule import Schedule
from scheduler.ui.draft import Rows
from scheduler.ui.plan.rows import idle_word

_COLUMNS = {"First day": "from", "Last day": "to", "Stream": "stream"}


def editable_runs(plan: Plan, unit: str | None = None) -> list[Run]:
    return [run for run in plan.runs if run.activity != "shutdown" and unit in (None, run.unit)]


def run_at(plan: Plan, unit: str, day: int) -> Run | None:
    return next((r for r in editable_runs(plan, unit) if r.first_day <= day <= r.last_day), None)


def edit_run(
    plan: Plan, case: Case, schedule: Schedule, run: Run, stream: str | None, days: tuple[int, int], pinned: bool
) -> tuple[Case, Schedule]:
    """`case` and `schedule` with one of the plan's runs changed. Raises CaseError.

    The stream takes the given days. Days that a run gives up go to its neighbours; if it changes stream for only some
    of its days, the rest stay as they were.
    """
    (first, last), unit = days, run.unit
    schedule = change_run(case, schedule, unit, first, last, stream)
    if stream == run.stream:
        ends = [
            ("First day", run.first_day - 1, run.first_day, min(first - 1, run.last_day)),
            ("Last day", run.last_day + 1, max(last + 1, run.first_day), run.last_day),
        ]
        for place, beside, start, end in ends:
            if start > end:
                continue
            if (neighbour := run_at(plan, unit, beside)) is None:
                given = f"day {start}" if start == end else f"days {start} to {end}"
                remedy = "Click the run on the chart, and give those days another stream."
                raise CaseError([Problem(place, f"no run lies on that side to take over {given}. {remedy}")])
            schedule = change_run(case, schedule, unit, start, end, neighbour.stream)
    if is_pinned(plan.case, unit, run.first_day, run.last_day):
        case = unpin(case, unit, *((run.first_day, run.last_day) if stream == run.stream else days))
    return pin(case, unit, first, last, stream) if pinned else case, schedule


def run_rows(plan: Plan, unit: str) -> Rows:
    return [
        {
            "stream": run.stream or idle_word(plan.case),
            "from": run.first_day,
            "to": run.last_day,
            "pinned": is_pinned(plan.case, run.unit, run.first_day, run.last_day),
            "feed": round(run.feed),
            "output": round(run.output),
        }
        for run in editable_runs(plan, unit)
    ]


def with_runs(plan: Plan, unit: str, rows: Rows) -> tuple[Case, Schedule]:
    """What an edited table of one unit's runs asks for. A Problem's path is ("runs", row, column)."""
    case, schedule, problems = plan.case, plan.schedule, []
    for index, (run, before, row) in enumerate(zip(editable_runs(plan, unit), run_rows(plan, unit), rows, strict=True)):
        if row == before:
            continue
        stream = None if row["stream"] == idle_word(case) else row["stream"] or ""
        try:
            case, schedule = edit_run(plan, case, schedule, run, stream, (row["from"], row["to"]), bool(row["pinned"]))
        except CaseError as error:
            problems += [
                Problem(p.place, p.message, ("runs", index, _COLUMNS.get(p.place, ""))) for p in error.problems
            ]
    if problems:
        raise CaseError(problems)
    return case, schedule
