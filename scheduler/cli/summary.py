"""A result as a planner reads it on a terminal."""

import unicodedata
from collections.abc import Sequence
from functools import partial

from scheduler.model.plan import Plan
from scheduler.model.words import amount, by_kind, date_text
from scheduler.solvers.result import Result

_amount = partial(amount, cents=True)


def summary(result: Result, *, stopped: bool = False) -> str:
    lines = [result.case.name, _verdict(result, stopped)]
    lines += result.notes
    if plan := result.plan:
        parts = by_kind(plan.cost, cents=True)
        lines.append(f"Cost {_amount(plan.cost.total)}" + (f": {parts}" if parts else ""))
        for table in (_runs(plan), _upliftments(plan), _spills(plan)):
            if len(table) > 1:
                lines += ["", *table]
    return "\n".join(lines)


def _verdict(result: Result, stopped: bool) -> str:
    work = f"{result.seconds:.{3 if result.seconds < 1 else 1}f} s, {result.nodes:,} nodes"
    if result.status == "optimal":
        return f"Optimal: no schedule costs less ({work})."
    if result.status == "infeasible":
        return f"Infeasible: no schedule keeps every rule ({work}). The dashboard shows the obstacle and a remedy."
    ending = "Stopped. " if stopped else ""
    if result.status == "unknown":
        advice = "" if result.method == "initial" else " Try a longer --time-limit."
        return f"{ending}No schedule found, though one may exist ({work}).{advice}"
    bound = f"no schedule costs less than {_amount(result.lower_bound or 0)}, a gap of {result.gap:.1%}"
    return f"{ending}Feasible, not proved optimal: {bound} ({work})."


def _runs(plan: Plan) -> list[str]:
    rows = [
        [
            run.unit,
            run.stream or f"({run.activity})",
            _day(plan, run.first_day),
            _day(plan, run.last_day),
            str(run.days),
            *(_amount(tonnes) if run.stream else "" for tonnes in (run.feed, run.output)),
        ]
        for run in plan.runs
    ]
    return _table(["Unit", "Stream", "From", "To", "Days", "Feed (t)", "Output (t)"], rows, text_columns=2)


def _upliftments(plan: Plan) -> list[str]:
    rows = [
        [row.stream, _day(plan, row.day), *map(_amount, (row.due, row.lifted, row.short, row.penalty))]
        for row in plan.liftings
    ]
    return _table(["Upliftment", "Day", "Due (t)", "Lifted (t)", "Short (t)", "Penalty"], rows, text_columns=1)


def _spills(plan: Plan) -> list[str]:
    rows = [[row.stream, _day(plan, row.day), _amount(row.quantity), _amount(row.penalty)] for row in plan.spills]
    return _table(["Spill", "Day", "Spilled (t)", "Penalty"], rows, text_columns=1)


def _day(plan: Plan, day: int) -> str:
    when = plan.case.date_of(day)
    return f"{day} ({date_text(when)})" if when else str(day)


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> list[str]:
    """Aligned lines: the first `text_columns` to the left, and the figures to the right."""
    widths = [max(map(_width, column)) for column in zip(headings, *rows, strict=True)]
    lines = []
    for row in (headings, *rows):
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [cell + gaps[i] if i < text_columns else gaps[i] + cell for i, cell in enumerate(row)]
        lines.append("  ".join(cells).rstrip())
    return lines


def _width(text: str) -> int:
    """Terminal columns: a Chinese character takes two, and a combining accent none."""
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
