"""A run as the planner changes it, from the Gantt chart or from the grid of runs."""

from dataclasses import replace

from scheduler.analysis.overrule import change_run, is_pinned, pin, unpin
from scheduler.grids.grid import Grid, GridColumn, Row, Written, field_column, own_streams, row_for_row, word_for_none
from scheduler.model.case import Case, Pin
from scheduler.model.errors import CaseError, Problem
from scheduler.model.fields import field_of
from scheduler.model.plan import Plan, Run
from scheduler.model.schedule import Schedule
from scheduler.model.words import when_text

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
                given = when_text(case, start, end)
                remedy = "Click the run on the chart, and give those days another stream."
                raise CaseError([Problem(place, f"no run lies on that side to take over {given}. {remedy}")])
            schedule = change_run(case, schedule, unit, start, end, neighbour.stream)
    if is_pinned(plan.case, unit, run.first_day, run.last_day):
        case = unpin(case, unit, *((run.first_day, run.last_day) if stream == run.stream else days))
    return pin(case, unit, first, last, stream) if pinned else case, schedule


def runs(plan: Plan, unit: str) -> Grid:
    """One unit's runs. Editing them changes the schedule, the pins or both."""
    idle, listed = word_for_none(plan.case), editable_runs(plan, unit)
    rows: list[Row] = [
        {
            "stream": run.stream or idle,
            "from": run.first_day,
            "to": run.last_day,
            "pinned": is_pinned(plan.case, unit, run.first_day, run.last_day),
            "feed": round(run.feed),
            "output": round(run.output),
        }
        for run in listed
    ]

    def write(edited: list[Row]) -> Written:
        case, schedule, problems = plan.case, plan.schedule, []
        for index, (run, before, row) in enumerate(zip(listed, rows, edited, strict=True)):
            if row == before:
                continue
            stream, days = None if row["stream"] == idle else row["stream"] or "", (row["from"], row["to"])
            try:
                case, schedule = edit_run(plan, case, schedule, run, stream, days, bool(row["pinned"]))
            except CaseError as error:
                problems += [replace(p, path=("runs", index, _COLUMNS.get(p.place, ""))) for p in error.problems]
        if problems:
            raise CaseError(problems)
        return case, None if schedule == plan.schedule else schedule

    case = plan.case
    streams, *days = (field_column(case, field_of(Pin, name)) for name in ("stream", "first_day", "last_day"))
    columns = [
        replace(streams, narrowed=("", {"": own_streams(case, streams, unit)})),
        *days,
        GridColumn("pinned", "Pinned", "tick"),
        GridColumn("feed", f"Feed ({case.quantity_unit})", derived=True),
        GridColumn("output", f"Output ({case.quantity_unit})", derived=True),
    ]
    if case.units[case.unit_names.index(unit)].turndown_percent:
        columns.append(GridColumn("slow", "Days turned down", derived=True, hint="By choice, or by a slowdown"))
        for row, run in zip(rows, listed, strict=True):
            row["slow"] = len({*run.turned_down, *run.slowed}) or None
    return Grid(case, f"Runs of {unit}", columns, rows, write, row_for_row("runs"), "planned")
