"""The results workbook, in the colours of the charts."""

from scheduler.charts.palette import stream_colours, text_colour
from scheduler.files.workbook.results import results_workbook
from scheduler.model.plan import Plan
from scheduler.solvers.result import Result


def workbook_report(plan: Plan, result: Result | None = None) -> bytes:
    colours = {name: (fill, text_colour(fill)) for name, fill in stream_colours(plan.case).items()}
    return results_workbook(plan, result, colours)
