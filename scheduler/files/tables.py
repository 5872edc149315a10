"""A case's and a plan's tables as plain rows, for the workbook and for CSV."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from math import fsum
from typing import Any, Literal, NamedTuple

from scheduler.files.figures.last_runs import DAYS_RUN
from scheduler.files.sheets.columns import DATE, STREAM, UNIT, headed, heading_of
from scheduler.files.sheets.words import match_name
from scheduler.model.case import Case, Upliftment, format_of, routes
from scheduler.model.fields import Field, fields_of
from scheduler.model.plan import Plan, Run, cost_kinds
from scheduler.model.words import none_cheaper, tank_name
from scheduler.solvers.result import Result

SCHEDULE = "Schedule"
TURNED_DOWN, SLOWDOWN = "turned down", "slowdown"
"""On the Schedule sheet, these follow the stream in brackets."""
Datum = str | float | date | None
_Kind = Literal["text", "count", "quantity", "money", "day"]


class _Column(NamedTuple):
    title: str
    kind: _Kind = "text"
    shown: bool = True


@dataclass(frozen=True)
class ExportTable:
    title: str
    headings: list[str]
    rows: list[list[Datum]]
    kinds: tuple[str, ...] = ()
    """For each column of a result: text, count, quantity or money."""
    hint: str = ""


def not_a_stream(case: Case, word: str, after: str = "") -> str:
    """A word such as "idle", alone or after a text, in as many brackets as it takes to be no stream's name."""
    text = f"{after} ({word})".lstrip()
    return text if match_name(text, case.stream_names) is None else not_a_stream(case, f"({word})", after)


def field_cells(case: Case, fields: Iterable[Field], record: Any, *streams: str) -> list[Datum]:
    """A record's values as a sheet holds them. One that differs by stream is left empty, unless the stream is given."""

    def cell(field: Field, value: Any) -> Datum:
        if value is None:
            return not_a_stream(case, field.if_none) if field.kind == "stream" else None
        if field.kind == "level":
            return tank_name(case, record.stream, value)
        if field.kind == "flag":
            return "yes" if value else None
        return None if isinstance(value, Mapping) else (field.kind == "day" and case.date_of(value)) or value

    return [cell(field, field.value(record, *streams)) for field in fields]


def input_table(case: Case, kind: str) -> ExportTable:
    """The stocks, upliftments or last runs, as they can be loaded again."""
    rows: list[list[Datum]]
    if kind == "stocks":
        stages = routes(case).stages
        titles = [stage.name if format_of(case) > 1 else f"Level {level}" for level, stage in enumerate(stages)]
        rows = [
            [s.name, *(s.tanks[stage.levels[s.name]].stock if s.name in stage.levels else "–" for stage in stages)]
            for s in case.streams
        ]
        return ExportTable("Stocks", [STREAM.title, *(headed(title, case.quantity_unit) for title in titles)], rows)
    if kind == "upliftments":
        fields = [field for field in fields_of(Upliftment) if field.since <= format_of(case)]
        headings = [DATE.title if f.name == "day" and case.start_date else heading_of(case, f) for f in fields]
        return ExportTable("Upliftments", headings, [field_cells(case, fields, row) for row in case.upliftments])
    rows = [[u.name, u.last_run.stream, u.last_run.days] if u.last_run else [u.name, None, None] for u in case.units]
    return ExportTable("Last runs", [UNIT.title, STREAM.title, DAYS_RUN.title], rows)


def result_tables(plan: Plan, result: Result | None = None) -> list[ExportTable]:
    """A table or a column about a rule of format 2 is there only if the case uses that rule."""
    case, kinds = plan.case, cost_kinds(plan.case)
    day, stream, penalty = _Column("Day", "day"), _Column("Stream"), _Column("Penalty", "money")
    name = _Column("Name", shown=any(row.name for row in case.upliftments))
    waits = "late" in kinds
    tanks = [(index, level) for index, s in enumerate(case.streams) for level in range(len(s.tanks))]
    tables = [
        ExportTable("Summary", ["Item", "Value"], _summary(plan, result), ("text", "text"), "The plan at a glance."),
        _table(
            case, SCHEDULE, "What each unit runs on each day. Blockout reads this sheet back, with your changes.",
            [day, *map(_Column, case.unit_names)], _grid(plan),
        ),
        _table(
            case, "Runs", "Each stretch of days on which a unit does one thing.",
            [_Column("Unit"), stream, _Column("First day", "day"), _Column("Last day", "day"),
             _Column("Days", "count"), *_quantities("Feed", "Output"), _Column("Changeover"),
             _Column("Days turned down", "count", shown="turndown" in kinds),
             _Column("Days of slowdown", "count", shown=bool(case.slowdowns))],
            ([r.unit, r.stream or not_a_stream(case, r.activity), r.first_day, r.last_day, r.days, r.feed, r.output,
              "yes" if r.changeover else "no", len(r.turned_down), len(r.slowed)] for r in plan.runs),
        ),
        _table(
            case, "Tank levels", "The stock in each tank at the close of each day. Day 0 is the opening stock.",
            [day, *_quantities(*(" ".join(tank_words(case, case.streams[i].name, level)) for i, level in tanks))],
            ([number, *(stocks[i][level] for i, level in tanks)] for number, stocks in enumerate(plan.levels.tolist())),
        ),
        _table(
            case, "Upliftments met", "What was due, and how much of it the finished tanks could supply.",
            [day, _Column("Last day", "day", shown=waits), stream, name, *_quantities("Due", "Lifted"),
             _Column("Of which late", "quantity", shown=waits), *_quantities("Short"),
             _Column("Late penalty", "money", shown=waits),
             _Column("Shortfall penalty", "money") if waits else penalty],
            ([row.day, row.last_day, row.stream, row.name, row.due, row.lifted, float(row.late), row.short,
              row.late_penalty, row.penalty] for row in plan.liftings),
        ),
        waits and _table(
            case, "Waiting", "Each morning on which part of an upliftment was left to wait.",
            [day, stream, name, _Column("Due day", "day"), *_quantities("Waiting"), penalty], _waiting(plan),
        ),
        "targets" in kinds and _table(
            case, "Missed targets", "Each night on which a tank closed outside a target.",
            [day, stream, _Column("Tank"), _Column("Side"), *_quantities("Target", "Missed by"), penalty],
            ([m.day, m.stream, tank_name(case, m.stream, m.level), m.side,
              m.target.min if m.side == "below" else m.target.max, m.quantity, m.penalty] for m in plan.misses),
        ),
        _table(
            case, "Spills", "Feed that arrived at a full tank.", [day, stream, *_quantities("Spilled"), penalty],
            ([row.day, row.stream, row.quantity, row.penalty] for row in plan.spills),
        ),
        _table(
            case, "Costs", "Every item of cost. They add up to the total on Summary.",
            [day, _Column("Kind"), stream, _Column("Unit"), _Column("Cost", "money")],
            ([row.day, row.kind, row.stream, row.unit, row.cost] for row in plan.charges),
        ),
        not plan.valid and _table(
            case, "Broken rules", "Why this schedule cannot be run.", [day, _Column("Rule")],
            ([row.day, row.message] for row in plan.broken_rules),
        ),
    ]  # fmt: skip
    return [table for table in tables if isinstance(table, ExportTable)]


def tank_words(case: Case, stream: str, level: int) -> tuple[str, str]:
    """The two parts of a tank's heading."""
    return (stream, f"level {level}") if format_of(case) == 1 else (f"{stream}:", tank_name(case, stream, level))


def _quantities(*titles: str) -> list[_Column]:
    return [_Column(title, "quantity") for title in titles]


def _table(case: Case, title: str, hint: str, columns: Sequence[_Column], rows: Iterable[Sequence[Any]]) -> ExportTable:
    """A day is followed by its date, if the case has dates. Figures lose the noise of binary arithmetic."""
    headings, kinds, labels = [], list[str](), {"quantity": case.quantity_unit, "money": case.currency}
    for heading, kind, _ in (column for column in columns if column.shown):
        dated = kind == "day" and case.start_date
        headings.append(headed(heading, labels.get(kind)))
        headings += [heading.replace("Day", "Date").replace("day", "date")] if dated else []
        kinds += ["count"] * (1 + bool(dated)) if kind == "day" else [kind]

    def cells(value: Datum, column: _Column) -> list[Datum]:
        if column.kind == "day" and case.start_date and isinstance(value, int):
            return [value, case.date_of(value)]
        return [round(value, 6) if isinstance(value, float) else value]

    data = [[c for pair in zip(row, columns, strict=True) if pair[1].shown for c in cells(*pair)] for row in rows]
    return ExportTable(title, headings, data, tuple(kinds), hint)


def _grid(plan: Plan) -> list[list[Datum]]:
    def cell(run: Run, day: int) -> str:  # a schedule that breaks rules may run through a shutdown
        text = plan.schedule[run.unit][day - 1] or not_a_stream(plan.case, run.activity)
        if day in plan.schedule.turned_down.get(run.unit, ()):
            return not_a_stream(plan.case, TURNED_DOWN, text)
        return not_a_stream(plan.case, SLOWDOWN, text) if day in run.slowed else text

    rows: list[list[Datum]] = [[day] for day in range(1, plan.case.horizon + 1)]
    for run in plan.runs:
        for day in range(run.first_day, run.last_day + 1):
            rows[day - 1].append(cell(run, day))
    return rows


def _waiting(plan: Plan) -> list[list[Any]]:
    price = {stream.name: stream.late_penalty for stream in plan.case.streams}
    rows: list[list[Any]] = [
        [day, row.stream, row.name, row.day, left, left * price[row.stream]]
        for row in plan.liftings
        for day, left in row.waiting
    ]
    return sorted(rows, key=lambda row: row[0])


def _summary(plan: Plan, result: Result | None) -> list[list[Datum]]:
    case = plan.case
    solved = result if result and result.schedule == plan.schedule and result.case == case else None
    if not plan.valid:
        status = "Breaks the plant's rules: see Broken rules"
    elif solved is None:
        status = "Keeps every rule; not proved optimal"
    else:
        status = f"Optimal: {none_cheaper(plan.case)}" if solved.proved else "Best found; not proved optimal"
    short = [row for row in plan.liftings if row.short]
    rows: list[list[Datum]] = [["Case", case.name], ["Status", status], ["Horizon (days)", case.horizon]]
    if case.start_date:
        rows += [["First day", case.start_date], ["Last day", case.date_of(case.horizon)]]
    kinds, unit = cost_kinds(case), case.quantity_unit
    costs = {f"{kind.capitalize()} cost": getattr(plan.cost, kind) for kind in ("total", *kinds)}
    if solved and not solved.proved:
        costs["No schedule costs less than"] = solved.lower_bound or 0
    rows += [[headed(label, case.currency), float(cost)] for label, cost in costs.items()]
    rows += [
        ["Upliftments met in full", f"{len(plan.liftings) - len(short)} of {len(plan.liftings)}"],
        [headed("Shortfall", unit), round(fsum(row.short for row in short), 6)],
        [headed("Spillage", unit), round(fsum(row.quantity for row in plan.spills), 6)],
        ["Changeovers", plan.changeovers],
    ]
    site: dict[str, list[Datum]] = {
        "late": [headed("Lifted late", unit), round(fsum(row.late for row in plan.liftings), 6)],
        "turndown": ["Unit-days turned down", sum(len(run.turned_down) for run in plan.runs)],
        "targets": ["Nights with a missed target", len({miss.day for miss in plan.misses})],
    }
    return rows + [row for kind, row in site.items() if kind in kinds]
