"""What the report says: its verdict, figures and tables, in plain text for either format to set."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, TypeVar

from scheduler.charts.costs import NO_STREAM, cost_parts
from scheduler.charts.labels import span_text
from scheduler.model.plan import COST_KINDS, Plan, Spill
from scheduler.model.words import amount, date_text, days_text
from scheduler.solvers.result import Result

MOST_ROWS = 60
RUN_DAYS = 7
_T = TypeVar("_T")


class KeyFigure(NamedTuple):
    label: str
    value: str
    alarming: bool = False


@dataclass(frozen=True)
class ReportTable:
    """The first `words` columns hold words, and the rest figures. `note` stands under the rows, or in their place."""

    title: str
    header: Sequence[str]
    words: int
    rows: Sequence[Sequence[str]]
    note: str = ""
    total: Sequence[str] = ()


def subtitle(plan: Plan, result: Result | None) -> str:
    """The horizon, and what is known of the schedule. A result counts only if it is of this very case and schedule."""
    if not plan.valid:
        verdict = "This schedule breaks the plant's rules, and cannot be run as it stands."
    elif result is None or result.case != plan.case or result.schedule != plan.schedule:
        verdict = "This schedule keeps every rule. It is not proved to be the cheapest."
    elif result.status == "optimal":
        verdict = "Proved optimal: no schedule costs less."
    else:
        bound = f" No schedule costs less than {amount(result.lower_bound // 1)}." if result.lower_bound else ""
        verdict = f"The best schedule found, not proved optimal.{bound}"
    return f"{span_text(plan.case)}. {verdict}"


def printed() -> str:
    now = datetime.now()
    return f"Made with Blockout on {date_text(now, year=True)} at {now:%H:%M}"


def figures(plan: Plan) -> list[KeyFigure]:
    short, spilt = sum(row.short for row in plan.liftings), sum(row.quantity for row in plan.spills)
    met = sum(not row.short for row in plan.liftings)
    return [
        KeyFigure("Total cost", amount(plan.cost.total)),
        KeyFigure("Upliftments met", f"{met:,} of {len(plan.liftings):,}", met < len(plan.liftings)),
        KeyFigure("Shortfall", f"{amount(short)} t", short > 0),
        KeyFigure("Spillage", f"{amount(spilt)} t", spilt > 0),
        KeyFigure("Changeovers", f"{plan.changeovers:,}"),
        KeyFigure("Idle days", f"{sum(run.days for run in plan.runs if run.activity == 'idle'):,}"),
    ]


def tables(plan: Plan) -> list[ReportTable]:
    """Bad news first."""
    broken = [] if plan.valid else [_broken_rules(plan)]
    return [*broken, _shortfalls(plan), _spills(plan), _costs(plan), _met(plan), _runs(plan)]


def _kept(rows: Sequence[_T], weight: Callable[[_T], float], which: str) -> tuple[list[_T], str]:
    """At most MOST_ROWS rows, the weightiest, in their own order; and a note if some were left out."""
    if len(rows) <= MOST_ROWS:
        return list(rows), "" if rows else "None."
    best = sorted(sorted(range(len(rows)), key=lambda index: -weight(rows[index]))[:MOST_ROWS])
    return [rows[index] for index in best], f"The {which} {MOST_ROWS} of {len(rows):,}. The workbook has them all."


def _when(plan: Plan, first: int, last: int | None = None) -> str:
    return days_text(plan.case, first, last).split(" ", 1)[1].replace(" to ", "–")


def _broken_rules(plan: Plan) -> ReportTable:
    rules, note = _kept(plan.broken_rules, lambda rule: -rule.day, "first")
    return ReportTable("Broken rules", ["Rule"], 1, [[rule.message] for rule in rules], note.split(" The workbook")[0])


def _shortfalls(plan: Plan) -> ReportTable:
    short = [row for row in plan.liftings if row.short]
    kept, note = _kept(short, lambda row: row.penalty, "costliest")
    fields = ("due", "lifted", "short", "penalty")
    rows = [[_when(plan, row.day), row.stream, *(amount(getattr(row, field)) for field in fields)] for row in kept]
    total = ["All", "", *(amount(sum(getattr(row, field) for row in short)) for field in fields)]
    header = ["Day", "Stream", "Due, t", "Lifted, t", "Short, t", "Penalty"]
    return ReportTable("Shortfalls", header, 2, rows, note, total if len(short) > 1 else ())


def _spills(plan: Plan) -> ReportTable:
    """One row for each unbroken spell of spilling."""
    spells = [spell for name in plan.case.stream_names for spell in plan.spells(name)]
    spells.sort(key=lambda spell: spell[0].day)
    kept, note = _kept(spells, lambda spell: sum(spill.penalty for spill in spell), "costliest")

    def sums(spills: Sequence[Spill]) -> list[str]:
        return [amount(sum(spill.quantity for spill in spills)), amount(sum(spill.penalty for spill in spills))]

    rows = [[_when(plan, spell[0].day, spell[-1].day), spell[0].stream, *sums(spell)] for spell in kept]
    total = ["All", "", *sums(plan.spills)] if len(spells) > 1 else ()
    return ReportTable("Spills", ["Days", "Stream", "Spilt, t", "Penalty"], 2, rows, note, total)


def _costs(plan: Plan) -> ReportTable:
    parts = cost_parts(plan, lambda charge: charge.stream)
    kinds = [kind for kind in COST_KINDS if getattr(plan.cost, kind)]
    if not kinds:
        return ReportTable("Costs", [], 1, [], "None.")
    rows = []
    for name in [*plan.case.stream_names, *([None] if parts[None] else [])]:
        costs = [parts[name].get((name, kind), 0) for kind in kinds]
        rows.append([name or NO_STREAM, *map(amount, costs), amount(sum(costs))])
    total = ["All", *(amount(getattr(plan.cost, kind)) for kind in kinds), amount(plan.cost.total)]
    return ReportTable("Costs", ["Stream", *(kind.capitalize() for kind in kinds), "Total"], 1, rows, total=total)


def _met(plan: Plan) -> ReportTable:
    kept, note = _kept([row for row in plan.liftings if not row.short], lambda row: -row.day, "first")
    rows = [[_when(plan, row.day), row.stream, amount(row.lifted)] for row in kept]
    return ReportTable("Upliftments met in full", ["Day", "Stream", "Lifted, t"], 2, rows, note)


def _runs(plan: Plan) -> ReportTable:
    words = {"idle": "(idle)", "shutdown": "(shutdown)"}
    rows = [
        [run.unit, run.stream or words[run.activity], _when(plan, run.first_day, run.last_day)]
        + ([amount(run.feed), amount(run.output)] if run.stream else ["", ""])
        for run in plan.runs
        if run.first_day <= RUN_DAYS
    ]
    return ReportTable("Runs in the first week", ["Unit", "Stream", "Days", "Feed, t", "Output, t"], 3, rows)
