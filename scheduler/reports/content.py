"""What the report says: its verdict, figures and tables, in plain text for either format to set."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, TypeVar

from scheduler.analysis.issued import real_cost
from scheduler.analysis.repair import CENT
from scheduler.charts.costs import NO_STREAM, cost_parts
from scheduler.charts.gantt import replanned
from scheduler.charts.labels import span_text, titled
from scheduler.charts.targets import missed_spells, targets_met
from scheduler.model.plan import COST_KINDS, Plan, Spill, cost_kinds
from scheduler.model.words import amount, counted, date_text, money, none_cheaper, quantity, stretches, window_text
from scheduler.solvers.result import Result

MOST_ROWS = 60
RUN_DAYS = 7
_MOST_KINDS = 5  # of cost, in a table half a page wide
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
    wide: bool = False
    """It takes the page's whole width, not one of its two columns."""


def subtitle(plan: Plan, result: Result | None) -> str:
    """The horizon, and what is known of the schedule. A result counts only if it is of this very case and schedule."""
    if not plan.valid:
        verdict = "This schedule breaks the plant's rules, and cannot be run as it stands."
    elif result is None or result.case != plan.case or result.schedule != plan.schedule:
        verdict = "This schedule keeps every rule. It is not proved to be the cheapest."
    elif result.status == "optimal":
        verdict = f"Proved optimal: {none_cheaper(plan.case)}."
    else:
        least = result.lower_bound
        bound = f" No schedule costs less than {money(plan.case, least // 1)}." if least else ""
        verdict = f"The best schedule found, not proved optimal.{bound}"
    return f"{span_text(plan.case)}. {verdict}"


def printed() -> str:
    now = datetime.now()
    return f"Made with Blockout on {date_text(now, year=True)} at {now:%H:%M}"


def figures(plan: Plan) -> list[KeyFigure]:
    short, spilt = sum(row.short for row in plan.liftings), sum(row.quantity for row in plan.spills)
    case, met, late = plan.case, sum(not row.short for row in plan.liftings), sum(row.late for row in plan.liftings)
    kept, targets = targets_met(plan)
    real = real_cost(plan)
    optional = {
        "late": KeyFigure("Lifted late", quantity(case, late)),
        "turndown": KeyFigure("Turned down", counted(sum(len(run.turned_down) for run in plan.runs), "day")),
        "targets": KeyFigure("Targets met", f"{kept:,} of {targets:,}", kept < targets),
        "replanning": KeyFigure("Not as agreed", counted(len(replanned(plan)), "day")),
    }
    return [
        KeyFigure("Total cost", money(case, plan.cost.total)),
        *[KeyFigure("Of which real", money(case, real))] * (plan.cost.total - real >= CENT),
        KeyFigure("Upliftments met", f"{met:,} of {len(plan.liftings):,}", met < len(plan.liftings)),
        KeyFigure("Shortfall", quantity(case, short), short > 0),
        KeyFigure("Spillage", quantity(case, spilt), spilt > 0),
        KeyFigure("Changeovers", f"{plan.changeovers:,}"),
        KeyFigure("Idle days", f"{sum(run.days for run in plan.runs if run.activity == 'idle'):,}"),
        *(optional[kind] for kind in cost_kinds(case) if kind in optional),
    ]


def tables(plan: Plan) -> list[ReportTable]:
    """Bad news first."""
    broken, missed = [] if plan.valid else [_broken_rules(plan)], [_missed(plan)] if plan.case.targets else []
    if any(row.name or row.until for row in plan.case.upliftments):
        rest = [_upliftments(plan), *missed, _spills(plan), _costs(plan), _runs(plan)]
    else:
        rest = [_shortfalls(plan), *missed, _spills(plan), _costs(plan), _met(plan), _runs(plan)]
    return broken + rest


def _kept(rows: Sequence[_T], weight: Callable[[_T], float], which: str) -> tuple[list[_T], str]:
    """At most MOST_ROWS rows, the weightiest, in their own order; and a note if some were left out."""
    if len(rows) <= MOST_ROWS:
        return list(rows), "" if rows else "None."
    best = sorted(sorted(range(len(rows)), key=lambda index: -weight(rows[index]))[:MOST_ROWS])
    return [rows[index] for index in best], f"The {which} {MOST_ROWS} of {len(rows):,}. The workbook has them all."


def day_heading(plan: Plan) -> str:
    return "Date" if plan.case.start_date else "Day"


def _quantities(plan: Plan, *titles: str) -> list[str]:
    return [titled(title, plan.case.quantity_unit) for title in titles]


def _in_money(plan: Plan, title: str) -> str:
    return titled(title, plan.case.currency)


def _broken_rules(plan: Plan) -> ReportTable:
    rules, note = _kept(plan.broken_rules, lambda rule: -rule.day, "first")
    return ReportTable("Broken rules", ["Rule"], 1, [[rule.message] for rule in rules], note.split(" The workbook")[0])


def _shortfalls(plan: Plan) -> ReportTable:
    short = [row for row in plan.liftings if row.short]
    kept, note = _kept(short, lambda row: row.penalty, "costliest")
    fields = ("due", "lifted", "short", "penalty")
    rows = [
        [window_text(plan.case, row.day), row.stream, *(amount(getattr(row, field)) for field in fields)]
        for row in kept
    ]
    total = ["All", "", *(amount(sum(getattr(row, field) for row in short)) for field in fields)]
    header = [day_heading(plan), "Stream", *_quantities(plan, "Due", "Lifted", "Short"), _in_money(plan, "Penalty")]
    return ReportTable("Shortfalls", header, 2, rows, note, total if len(short) > 1 else ())


def _upliftments(plan: Plan) -> ReportTable:
    """In place of the shortfalls and the upliftments met, where upliftments have names or may wait."""
    kept, note = _kept(plan.liftings, lambda row: row.penalty + row.late_penalty, "costliest")
    fields = ("due", "lifted", "late", "short", "late_penalty", "penalty")
    rows = [
        [window_text(plan.case, row.day, row.last_day), row.stream, row.name or ""]
        + [amount(getattr(row, field)) for field in fields]
        for row in kept
    ]
    total = ["All", "", "", *(amount(sum(getattr(row, field) for row in plan.liftings)) for field in fields)]
    header = ["Window", "Stream", "Name", *_quantities(plan, "Due", "Lifted", "Of which late", "Short")]
    header += [_in_money(plan, title) for title in ("Late penalty", "Shortfall penalty")]
    return ReportTable("Upliftments", header, 3, rows, note, total if len(rows) > 1 else (), wide=True)


def _missed(plan: Plan) -> ReportTable:
    spells = missed_spells(plan)
    kept, note = _kept(spells, lambda spell: spell.penalty, "costliest")
    rows = [
        [window_text(plan.case, row.first_day, row.last_day), row.stream, row.tank, row.target]
        + [amount(figure) for figure in (row.worst, row.penalty)]
        for row in kept
    ]
    header = ["Nights", "Stream", "Tank", "Target", *_quantities(plan, "Worst miss"), _in_money(plan, "Penalty")]
    total = ["All", "", "", "", "", amount(plan.cost.targets)] if len(spells) > 1 else ()
    return ReportTable("Missed targets", header, 4, rows, note, total, wide=bool(rows))


def _spills(plan: Plan) -> ReportTable:
    """One row for each unbroken spell of spilling."""
    spells = [spell for name in plan.case.stream_names for spell in plan.spells(name)]
    spells.sort(key=lambda spell: spell[0].day)
    kept, note = _kept(spells, lambda spell: sum(spill.penalty for spill in spell), "costliest")

    def sums(spills: Sequence[Spill]) -> list[str]:
        return [amount(sum(spill.quantity for spill in spills)), amount(sum(spill.penalty for spill in spills))]

    rows = [[window_text(plan.case, spell[0].day, spell[-1].day), spell[0].stream, *sums(spell)] for spell in kept]
    total = ["All", "", *sums(plan.spills)] if len(spells) > 1 else ()
    return ReportTable(
        "Spills",
        [day_heading(plan) + "s", "Stream", *_quantities(plan, "Spilt"), _in_money(plan, "Penalty")],
        2,
        rows,
        note,
        total,
    )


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
    header = ["Stream", *(kind.capitalize() for kind in kinds), "Total"]
    return ReportTable(_in_money(plan, "Costs"), header, 1, rows, total=total, wide=len(kinds) > _MOST_KINDS)


def _met(plan: Plan) -> ReportTable:
    kept, note = _kept([row for row in plan.liftings if not row.short], lambda row: -row.day, "first")
    rows = [[window_text(plan.case, row.day), row.stream, amount(row.lifted)] for row in kept]
    return ReportTable(
        "Upliftments met in full", [day_heading(plan), "Stream", *_quantities(plan, "Lifted")], 2, rows, note
    )


def _runs(plan: Plan) -> ReportTable:
    words = {"idle": "(idle)", "shutdown": "(shutdown)"}
    runs = [run for run in plan.runs if run.first_day <= RUN_DAYS]
    rows = [
        [run.unit, run.stream or words[run.activity], window_text(plan.case, run.first_day, run.last_day)]
        + ([amount(run.feed), amount(run.output)] if run.stream else ["", ""])
        for run in runs
    ]
    header = ["Unit", "Stream", day_heading(plan) + "s", *_quantities(plan, "Feed", "Output")]
    if slow := any(run.turned_down or run.slowed for run in runs):
        header.insert(3, "Days at turndown rate")
        for row, run in zip(rows, runs, strict=True):
            spans = stretches(run.turned_down + run.slowed)
            row.insert(3, ", ".join(window_text(plan.case, *span) for span in spans))
    return ReportTable("Runs in the first week", header, 3 + slow, rows, wide=slow)
