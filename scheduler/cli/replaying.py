"""A saved plan played on a case, for the commands that take `--plan`."""

from argparse import Namespace
from dataclasses import replace

from scheduler.analysis.roll import part_of
from scheduler.cli.console import tell
from scheduler.cli.inputs import read_cases
from scheduler.files.disk import read_bytes
from scheduler.files.schedules import read_plan
from scheduler.model.errors import CaseError, Problem
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate
from scheduler.model.words import date_text


def replayed(args: Namespace) -> Plan:
    """If the plan and the case both have dates, they are matched by date. Raises CaseError."""
    [(case, _)] = read_cases([args.case], args)
    schedule, start = read_plan(read_bytes(args.plan), args.plan)
    if start and case.start_date and start != case.start_date:
        skipped, days = (case.start_date - start).days, max(map(len, schedule.values()))
        if not 0 < skipped <= days - case.horizon:
            covers = f"its {days} days from {date_text(start, year=True)} do not cover the case's {case.horizon}"
            remedy = "Give a plan for those dates, or roll the case with --keep-end."
            raise CaseError([Problem(args.plan, f"{covers} from {date_text(case.start_date, year=True)}. {remedy}")])
        schedule = part_of(schedule, skipped, case.horizon)
        tell(f"{args.plan}: the plan is taken from {date_text(case.start_date, year=True)}, when the case starts.")
    try:
        return simulate(case, schedule)
    except CaseError as error:
        first: dict[str, Problem] = {}
        for problem in error.problems:  # a stream is unknown on every day
            first.setdefault(problem.message, problem)
        raise CaseError(replace(p, place=f"{args.plan}, {p.place}") for p in first.values()) from None
