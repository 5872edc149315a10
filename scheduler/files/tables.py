"""A case's and a plan's tables as plain rows, for the workbook and for CSV."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from math import fsum
from typing import Any, Literal

from scheduler.files.sheets.columns import DATE, DAY, STREAM, UNIT, column_of
from scheduler.files.sheets.last_runs import DAYS_RUN
from scheduler.files.sheets.stocks import level_columns
from scheduler.files.sheets.words import match_name
from scheduler.model.case import Case, Upliftment
from scheduler.model.fields import Field, fields_of
from scheduler.model.plan import COST_KINDS, Plan
from scheduler.solvers.result import Result

SCHEDULE = "Schedule"
Datum = str | float | date | None
_Kind = Literal["text", "count", "tonnes", "money", "day"]
_Columns = Sequence[tuple[str, _Kind]]


@dataclass(frozen=True)
class ExportTable:
    title: str
    headings: list[str]
    rows: list[list[Datum]]
    kinds: tuple[str, ...] = ()
    """For each column of a result: text, count, tonnes or money."""
    hint: str = ""


def _not_a_stream(word: str, streams: Sequence[str]) -> str:
    """A word such as "idle" in as many brackets as it takes to be no stream's name."""
    word = f"({word})"
    return word if match_name(word, streams) is None else _not_a_stream(word, streams)


def field_cells(case: Case, fields: Iterable[Field], record: object, *streams: str) -> list[Datum]:
    """A record's values as a sheet holds them. One that differs by stream is left empty, unless the stream is given."""

    def cell(field: Field, value: Any) -> Datum:
        if value is None:
            return _not_a_stream(field.if_none, case.stream_names) if field.kind == "stream" else None
        return None if isinstance(value, Mapping) else (field.kind == "day" and case.date_of(value)) or value

    return [cell(field, field.value(record, *streams)) for field in fields]


def input_table(case: Case, kind: str) -> ExportTable:
    """The stocks, upliftments or last runs, as they can be loaded again."""
    if kind == "stocks":
        headings = [column.heading for column in (STREAM, *level_columns(case.unit_names))]
        return ExportTable("Stocks", headings, [[s.name, *(tank.stock for tank in s.tanks)] for s in case.streams])
    if kind == "upliftments":
        columns = [column_of(field) for field in fields_of(Upliftment)]
        headings = [(DATE if column == DAY and case.start_date else column).heading for column in columns]
        return ExportTable(
            "Upliftments", headings, [field_cells(case, fields_of(Upliftment), u) for u in case.upliftments]
        )
    rows: list[list[Datum]] = [
        [u.name, u.last_run.stream, u.last_run.days] if u.last_run else [u.name, None, None] for u in case.units
    ]
    return ExportTable("Last runs", [UNIT.title, STREAM.title, DAYS_RUN.title], rows)


def result_tables(plan: Plan, result: Result | None = None) -> list[ExportTable]:
    case = plan.case
    day: tuple[str, _Kind] = ("Day", "day")
    tanks = [f"{name} level {level} (t)" for name in case.stream_names for level in range(len(case.units) + 1)]
    tables = [
        ExportTable("Summary", ["Item", "Value"], _summary(plan, result), ("text", "text"), "The plan at a glance."),
        _table(
            case, SCHEDULE, "What each unit runs on each day. Blockout reads this sheet back, with your changes.",
            [day, *((unit, "text") for unit in case.unit_names)], _grid(plan),
        ),
        _table(
            case, "Runs", "Each stretch of days on which a unit does one thing.",
            [("Unit", "text"), ("Stream", "text"), ("First day", "day"), ("Last day", "day"), ("Days", "count"),
             ("Feed (t)", "tonnes"), ("Output (t)", "tonnes"), ("Changeover", "text")],
            ([r.unit, r.stream or _not_a_stream(r.activity, case.stream_names), r.first_day, r.last_day, r.days,
              r.feed, r.output, "yes" if r.changeover else "no"] for r in plan.runs),
        ),
        _table(
            case, "Tank levels", "The stock in each tank at the close of each day. Day 0 is the opening stock.",
            [day, *((tank, "tonnes") for tank in tanks)],
            ([number, *stocks.ravel().tolist()] for number, stocks in enumerate(plan.levels)),
        ),
        _table(
            case, "Upliftments met", "What was due, and how much of it the finished tanks could supply.",
            [day, ("Stream", "text"), ("Due (t)", "tonnes"), ("Lifted (t)", "tonnes"), ("Short (t)", "tonnes"),
             ("Penalty", "money")],
            ([row.day, row.stream, row.due, row.lifted, row.short, row.penalty] for row in plan.liftings),
        ),
        _table(
            case, "Spills", "Feed that arrived at a full tank.",
            [day, ("Stream", "text"), ("Spilled (t)", "tonnes"), ("Penalty", "money")],
            ([row.day, row.stream, row.quantity, row.penalty] for row in plan.spills),
        ),
        _table(
            case, "Costs", "Every item of cost. They add up to the total on Summary.",
            [day, ("Kind", "text"), ("Stream", "text"), ("Unit", "text"), ("Cost", "money")],
            ([row.day, row.kind, row.stream, row.unit, row.cost] for row in plan.charges),
        ),
    ]  # fmt: skip
    if not plan.valid:
        rules: list[list[Datum]] = [[row.day, row.message] for row in plan.broken_rules]
        tables.append(_table(case, "Broken rules", "Why this schedule cannot be run.", [day, ("Rule", "text")], rules))
    return tables


def _table(case: Case, title: str, hint: str, columns: _Columns, rows: Iterable[Sequence[Any]]) -> ExportTable:
    """A day is followed by its date, if the case has dates. Figures lose the noise of binary arithmetic."""
    headings, kinds = [], list[str]()
    for heading, kind in columns:
        dated = kind == "day" and case.start_date
        headings += [heading, heading.replace("Day", "Date").replace("day", "date")] if dated else [heading]
        kinds += ["count"] * (1 + bool(dated)) if kind == "day" else [kind]

    def cells(value: Datum, kind: _Kind) -> list[Datum]:
        if kind == "day" and case.start_date and isinstance(value, int):
            return [value, case.date_of(value)]
        return [round(value, 6) if isinstance(value, float) else value]

    data = [[c for value, (_, kind) in zip(row, columns, strict=True) for c in cells(value, kind)] for row in rows]
    return ExportTable(title, headings, data, tuple(kinds), hint)


def _grid(plan: Plan) -> list[list[Datum]]:
    case = plan.case
    rows: list[list[Datum]] = [[day] for day in range(1, case.horizon + 1)]
    for run in plan.runs:
        for day in range(run.first_day - 1, run.last_day):  # a schedule that breaks rules may run through a shutdown
            rows[day].append(plan.schedule[run.unit][day] or _not_a_stream(run.activity, case.stream_names))
    return rows


def _summary(plan: Plan, result: Result | None) -> list[list[Datum]]:
    case = plan.case
    solved = result if result and result.schedule == plan.schedule and result.case == case else None
    if not plan.valid:
        status = "Breaks the plant's rules: see Broken rules"
    elif solved is None:
        status = "Keeps every rule; not proved optimal"
    else:
        status = "Optimal: no schedule costs less" if solved.proved else "Best found; not proved optimal"
    short = [row for row in plan.liftings if row.short]
    rows: list[list[Datum]] = [["Case", case.name], ["Status", status], ["Horizon (days)", case.horizon]]
    if case.start_date:
        rows += [["First day", case.start_date], ["Last day", case.date_of(case.horizon)]]
    rows.append(["Total cost", float(plan.cost.total)])
    rows += [[f"{kind.capitalize()} cost", float(getattr(plan.cost, kind))] for kind in COST_KINDS]
    if solved and not solved.proved:
        rows.append(["No schedule costs less than", float(solved.lower_bound or 0)])
    return [
        *rows,
        ["Upliftments met in full", f"{len(plan.liftings) - len(short)} of {len(plan.liftings)}"],
        ["Shortfall (t)", round(fsum(row.short for row in short), 6)],
        ["Spillage (t)", round(fsum(row.quantity for row in plan.spills), 6)],
        ["Changeovers", plan.changeovers],
    ]
