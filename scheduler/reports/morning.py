"""The report's opening, for the morning meeting: today and tomorrow, the dips, and what has changed."""

from dataclasses import replace

from scheduler.analysis.issued import Issued, covered_days, played
from scheduler.analysis.morning import Morning
from scheduler.analysis.morning_words import events
from scheduler.analysis.repair import repair
from scheduler.analysis.routine import Routine
from scheduler.analysis.verdict import plan_word, verdict
from scheduler.charts.labels import titled
from scheduler.model.plan import Plan, Run
from scheduler.model.words import amount, days_text, in_full, tank_name
from scheduler.reports.content import MOST_ROWS, ReportTable, day_heading

_DAYS = (1, 2)


def opening(plan: Plan, routine: Routine | None) -> list[ReportTable]:
    routine = routine or Routine()
    morning = routine.morning if routine.morning and routine.morning.fits(plan.case) else None
    tables = [_units(plan), _upliftments(plan)]
    if covered_days(plan.case):
        changes, pending = _changes(plan, routine.issued)
        proposed = [replace(table, title=f"{table.title}, if those changes are accepted") for table in tables]
        tables = [changes, *proposed] if pending else [*tables, changes]
    if morning and (happened := events(morning)):
        tables.append(_sentences("What went otherwise since the last morning", happened))
    return [*tables, _dips(plan, morning)] if morning else tables


def _units(plan: Plan) -> ReportTable:
    case, days = plan.case, _DAYS[: plan.case.horizon]
    rows = [
        [unit.name, *(_doing(plan, run, day) for day in days for run in plan.runs if _is_on(run, unit.name, day))]
        for unit in case.units
    ]
    header = [
        "Unit",
        *(f"{word}, {days_text(case, day)}" for word, day in zip(("Today", "Tomorrow"), days, strict=False)),
    ]
    return ReportTable("Runs and changeovers, today and tomorrow", header, len(header), rows, wide=True)


def _is_on(run: Run, unit: str, day: int) -> bool:
    return run.unit == unit and run.first_day <= day <= run.last_day


def _doing(plan: Plan, run: Run, day: int) -> str:
    if run.stream is None:
        return "Shut down" if run.activity == "shutdown" else "Idle"
    unit, text = plan.case.units[plan.case.unit_names.index(run.unit)], run.stream
    if run.changeover and run.first_day == day:
        text = f"CHANGE OVER to {text}" + f" ({unit.changeover_hours:g} h lost)" * bool(unit.changeover_hours)
    return f"{text}, at {unit.turndown_percent:g}%" if day in (*run.turned_down, *run.slowed) else text


def _upliftments(plan: Plan) -> ReportTable:
    rows = [
        [days_text(plan.case, day), row.stream, row.name or "", *map(amount, (lifted, waits, short))]
        for day in _DAYS
        for row in plan.liftings
        for lifted, waits in [(dict(row.parts).get(day, 0), dict(row.waiting).get(day, 0))]
        for short in [row.short * (row.last_day == day)]
        if lifted or waits or short
    ]
    header = [
        day_heading(plan),
        "Stream",
        "Name",
        *(titled(t, plan.case.quantity_unit) for t in ("Lift", "Waits", "Short")),
    ]
    return ReportTable("Upliftments, today and tomorrow", header, 3, *_cut(rows), wide=bool(rows))


def _changes(plan: Plan, issued: Issued | None) -> tuple[ReportTable, bool]:
    """What this plan would change, or else what its issue changed; and whether it is the former."""
    kept = played(plan.case, issued, plan.schedule)
    found = verdict(kept, issued, completed=False) if issued else None
    standing = " ".join(found[1:]) if found else ""
    if pending := repair(kept, plan):
        title = f"Changes to the {plan_word(issued)} plan, NOT YET ISSUED"
        return _sentences(title, [change.text for change in pending.changes], standing), True
    if issued and issued.changes and not issued.elapsed:
        return _sentences("Changes in today's issue", list(issued.changes), standing), False
    since = f"the issue of {days_text(issued.plan.case, 1)}" if issued and issued.at and plan.case.start_date else ""
    return _sentences(f"Changes since {since or 'the plan was agreed'}", [], standing), False


def _dips(plan: Plan, morning: Morning) -> ReportTable:
    case, dips = plan.case, dict(sorted(morning.dips.items()))
    rows = []
    for (i, level), dip in dips.items():
        name, (planned, difference) = case.stream_names[i], morning.against_plan((i, level))
        sign = "+" * (difference > 0) + "−" * (difference < 0)
        figures = in_full(planned), in_full(dip), sign + in_full(abs(difference))
        rows.append([name, tank_name(case, name, level), *figures])
    header = ["Stream", "Tank", *(titled(title, case.quantity_unit) for title in ("Planned", "Dip", "Difference"))]
    others = len(morning.planned) - len(dips)
    note = f"Not dipped: {others} of {len(morning.planned)} tanks." if others else ""
    return ReportTable("Dips against plan", header, 2, rows, note, wide=True)


def _sentences(title: str, lines: list[str], remark: str = "") -> ReportTable:
    rows, note = _cut([[line] for line in lines])
    return ReportTable(title, [""], 1, rows, f"{note} {remark}".strip(), wide=True)


def _cut(rows: list[list[str]]) -> tuple[list[list[str]], str]:
    note = f"The first {MOST_ROWS} of {len(rows):,}." if len(rows) > MOST_ROWS else "" if rows else "None."
    return rows[:MOST_ROWS], note
