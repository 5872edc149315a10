"""A result as a planner reads it on a terminal."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from math import fsum

from scheduler.files.sheets.columns import headed
from scheduler.model.case import Case
from scheduler.model.plan import Plan, cost_kinds
from scheduler.model.words import amount, by_kind, date_text, money, none_cheaper, stretches, tank_name, window_text
from scheduler.solvers.result import Result

_amount = partial(amount, cents=True)


def summary(result: Result, *, stopped: bool = False) -> str:
    lines = [result.case.name, _verdict(result, stopped)]
    lines += result.notes
    if plan := result.plan:
        lines.append(_cost(plan))
        for table in (_runs(plan), _upliftments(plan), _spills(plan), _misses(plan)):
            if table:
                lines += ["", *table]
    return "\n".join(lines)


def check_summary(plan: Plan) -> str:
    """A tank often stays out of bounds for weeks, so each rule is listed for the first day of a stretch."""
    if plan.valid:
        return "\n".join([plan.case.name, "The plan keeps every rule.", _cost(plan)])
    breaks = {(rule.day, rule.rule, rule.unit, rule.stream, rule.level): rule.message for rule in plan.broken_rules}
    firsts = [message for (day, *what), message in breaks.items() if (day - 1, *what) not in breaks]
    return "\n".join([plan.case.name, "The plan breaks the plant's rules:", *firsts])


def _cost(plan: Plan) -> str:
    parts = by_kind(plan.cost, cents=True)
    return f"Cost {money(plan.case, _amount(plan.cost.total))}" + (f": {parts}" if parts else "")


def _verdict(result: Result, stopped: bool) -> str:
    work = f"{result.seconds:.{3 if result.seconds < 1 else 1}f} s, {result.nodes:,} nodes"
    if result.status == "optimal":
        return f"Optimal: {none_cheaper(result.case)} ({work})."
    if result.status == "infeasible":
        return f"Infeasible: no schedule keeps every rule ({work}). The dashboard shows the obstacle and a remedy."
    ending = "Stopped. " if stopped else ""
    if result.status == "unknown":
        advice = "" if result.method == "initial" else " Try a longer --time-limit."
        return f"{ending}No schedule found, though one may exist ({work}).{advice}"
    bound = (
        f"no schedule costs less than {money(result.case, _amount(result.lower_bound or 0))}, a gap of {result.gap:.1%}"
    )
    return f"{ending}Feasible, not proved optimal: {bound} ({work})."


def _runs(plan: Plan) -> list[str]:
    case, unit = plan.case, plan.case.quantity_unit
    rows = [
        {
            "Unit": run.unit,
            "Stream": run.stream or f"({run.activity})",
            "From": _day(case, run.first_day),
            "To": _day(case, run.last_day),
            "Days": str(run.days),
            headed("Feed", unit): _amount(run.feed) if run.stream else "",
            headed("Output", unit): _amount(run.output) if run.stream else "",
        }
        | ({"Turned down on days": _days(case, run.turned_down)} if any(r.turned_down for r in plan.runs) else {})
        | ({"Slowdown on days": _days(case, run.slowed)} if any(r.slowed for r in plan.runs) else {})
        for run in plan.runs
    ]
    return _table(rows, text_columns=2)


def _upliftments(plan: Plan) -> list[str]:
    case, named = plan.case, any(row.name for row in plan.liftings)
    waits, rows = "late" in cost_kinds(case), []
    for row in plan.liftings:
        cells = {"Upliftment": row.stream} | ({"Name": row.name or ""} if named else {}) | {"Day": _day(case, row.day)}
        cells |= {"Until": _day(case, row.last_day) if row.last_day > row.day else ""} if waits else {}
        figures = {"Due": row.due, "Lifted": row.lifted} | ({"Late": row.late} if waits else {}) | {"Short": row.short}
        rows.append(cells | _figures(case, figures, row.penalty + row.late_penalty))
    return _table(rows, text_columns=1 + named)


def _spills(plan: Plan) -> list[str]:
    case = plan.case
    rows = [
        {"Spill": row.stream, "Day": _day(case, row.day)} | _figures(case, {"Spilled": row.quantity}, row.penalty)
        for row in plan.spills
    ]
    return _table(rows, text_columns=1)


def _misses(plan: Plan) -> list[str]:
    """A line for each side of a target that is missed."""
    case, rows = plan.case, []
    for target, side in dict.fromkeys((miss.target, miss.side) for miss in plan.misses):
        misses = [miss for miss in plan.misses if (miss.target, miss.side) == (target, side)]
        worst, penalty = max(miss.quantity for miss in misses), fsum(miss.penalty for miss in misses)
        limit = _amount((target.min if side == "below" else target.max) or 0)
        cells = {"Missed target": target.stream, "Tank": tank_name(case, target.stream, target.level)}
        cells |= {
            "Stock": f"{side} {limit} {case.quantity_unit}",
            "On days": _days(case, [miss.day for miss in misses]),
        }
        rows.append(cells | _figures(case, {"At worst by": worst}, penalty))
    return _table(rows, text_columns=4)


def _figures(case: Case, quantities: Mapping[str, float], penalty: float) -> dict[str, str]:
    cells = {headed(title, case.quantity_unit): _amount(value) for title, value in quantities.items()}
    return cells | {headed("Penalty", case.currency): _amount(penalty)}


def _day(case: Case, day: int) -> str:
    when = case.date_of(day)
    return f"{day} ({date_text(when)})" if when else str(day)


def _days(case: Case, days: Iterable[int]) -> str:
    """Such as "3-5, 9", or "3-5 Mar, 9 Mar"."""
    return ", ".join(window_text(case, *span).replace("–", "-") for span in stretches({*days}))


def _table(records: Sequence[Mapping[str, str]], text_columns: int) -> list[str]:
    """Aligned lines: the first `text_columns` to the left, and the figures to the right."""
    if not records:
        return []
    headings, rows = list(records[0]), [list(record.values()) for record in records]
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
