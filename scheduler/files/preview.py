"""What an import understood, beside what was typed and what the case held before."""

from collections import Counter
from dataclasses import dataclass
from statistics import median
from typing import Any

from scheduler.files.cases import Opened
from scheduler.files.imports import Imported
from scheduler.files.sheets.columns import headed
from scheduler.files.sheets.words import first_few
from scheduler.model.case import DATED_LISTS, Case, LastRun, Upliftment, format_of, routes
from scheduler.model.errors import KeyPath
from scheduler.model.simulation import simulate
from scheduler.model.words import counted, date_text, in_full, money, tank_name

_JUMP = 10
_SMALL = 0.05  # of a tank: a nearly empty one changes tenfold for nothing


@dataclass(frozen=True)
class Preview:
    summary: str
    rows: list[dict[str, Any]]


def preview(before: Case, imported: Imported) -> Preview:
    return {"stocks": _stocks, "upliftments": _upliftments, "last runs": _last_runs}[imported.kind](before, imported)


def jumps(before: Case, imported: Imported) -> list[str]:
    """Figures that are ten times the present ones, or a tenth of them, as a wrong unit or column would make them."""
    unit = before.quantity_unit

    def change(what: str, old: float, new: float) -> list[str]:
        far = 0 < _JUMP * min(old, new) <= max(old, new)
        return [f"{what} from {in_full(round(old, 3))} to {in_full(round(new, 3))} {unit}"] * far

    found = []
    for stream, was in zip(imported.case.streams, before.streams, strict=True):
        for level, (tank, old) in enumerate(zip(stream.tanks, was.tanks, strict=True)):
            if abs(tank.stock - old.stock) > _SMALL * tank.capacity:
                found += change(f"{stream.name} ({tank_name(before, stream.name, level)})", old.stock, tank.stock)
        new, own = (
            [row.quantity for row in case.upliftments if row.stream == stream.name and row.quantity]
            for case in (imported.case, before)
        )
        if new and (usual := own or [row.quantity for row in before.upliftments if row.quantity]):
            largest = change(f"the largest upliftment of {stream.name}", max(usual), max(new))
            found += largest or change(f"a usual upliftment of {stream.name}", median(usual), median(new))
    return [f"A tenfold change: {first_few(found)}. Check the unit and the column."] if found else []


def describe(opened: Opened) -> list[str]:
    """A whole case in a few lines, with enough to show a misread start date or order of units."""
    case = opened.case
    steps, told = routes(case).steps, case.agreed.schedule.values() if case.agreed else ()
    spans = {table.label.lower(): table.value(case) for table in DATED_LISTS if table.name != "upliftments"}
    lines = [
        counted(case.horizon, "day") + (f" from {date_text(case.start_date, year=True)}" if case.start_date else ""),
        f"Streams: {', '.join(case.stream_names)}",
        f"Units, in order: {' → '.join(case.unit_names)}",
        *(f"Route of {s.name}: {' → '.join(map(' or '.join, steps[s.name]))}" for s in case.streams if s.route),
        f"{counted(len(case.upliftments), 'upliftment')}, {_in_all(case)}",
        ", ".join(counted(len(rows), noun) for noun, rows in spans.items() if rows),
        f"An agreed plan of {counted(max(map(len, told)), 'day')}" if told else "",
    ]
    if opened.schedule:
        plan = simulate(case, opened.schedule)
        lines.append(f"A schedule that costs {money(case, plan.cost.total)}{'' if plan.valid else ' and breaks rules'}")
    return list(filter(None, lines))


def _in_all(case: Case) -> str:
    return f"{in_full(round(sum(row.quantity for row in case.upliftments), 6))} {case.quantity_unit} in all"


def _stocks(before: Case, imported: Imported) -> Preview:
    rows = [
        {"Stream": stream.name}
        | ({"Tank": tank_name(before, stream.name, level)} if format_of(before) > 1 else {"Level": level})
        | {headed("Stock", before.quantity_unit): tank.stock, headed("Was", before.quantity_unit): old.stock}
        | {"Change": "changed" if tank != old else ""}
        | source
        for index, stream in enumerate(imported.case.streams)
        for level, (tank, old) in enumerate(zip(stream.tanks, before.streams[index].tanks, strict=True))
        if (source := _source(imported, ("streams", index, "tanks", level, "stock")))
    ]
    return Preview(f"{counted(len(rows), 'stock')} read, {sum(bool(row['Change']) for row in rows)} changed.", rows)


def _upliftments(before: Case, imported: Imported) -> Preview:
    every = [*before.upliftments, *imported.case.upliftments]
    waits, named = any(row.until for row in every), any(row.name for row in every)

    def shown(row: Upliftment) -> dict[str, Any]:
        cells: dict[str, Any] = {"Day": row.day} | ({"Date": before.date_of(row.day)} if before.start_date else {})
        if waits:  # as text, since a table shows an empty date or number as "None"
            when = row.until and before.date_of(row.until)
            cells["Until"] = date_text(when) if when else str(row.until or "")
        cells |= {"Stream": row.stream, headed("Quantity", before.quantity_unit): row.quantity}
        return cells | ({"Name": row.name or ""} if named else {})

    unmatched, rows = Counter(before.upliftments), []
    for index, row in enumerate(imported.case.upliftments):
        source = _source(imported, *(("upliftments", index, key) for key in ("day", "until", "quantity")))
        rows.append(shown(row) | {"Change": "" if unmatched[row] > 0 else "new"} | source)
        unmatched[row] -= 1
    new = sum(bool(row["Change"]) for row in rows)
    removed = [shown(row) | {"Change": "removed", "Cell": "", "As typed": ""} for row in unmatched.elements()]
    read = f"{counted(len(rows), 'upliftment')} read, {_in_all(imported.case)}"
    summary = f"{read}: {new} new, {len(removed)} removed."
    return Preview(summary, rows + removed)


def _last_runs(before: Case, imported: Imported) -> Preview:
    def shown(run: LastRun | None) -> str:
        return f"{run.stream}, {counted(run.days, 'day')}" if run else "none"

    rows = []
    for index, (unit, old) in enumerate(zip(imported.case.units, before.units, strict=True)):
        path = ("units", index, "last_run")
        if source := _source(imported, path, (*path, "stream"), (*path, "days")):
            row = {"Unit": unit.name, "Last run": shown(unit.last_run), "Was": shown(old.last_run)}
            rows.append(row | {"Change": "changed" if unit != old else ""} | source)
    return Preview(f"{counted(len(rows), 'last run')} read, {sum(bool(row['Change']) for row in rows)} changed.", rows)


def _source(imported: Imported, *paths: KeyPath) -> dict[str, str]:
    cells = [imported.cells[path] for path in paths if path in imported.cells]
    return {"Cell": cells[-1].address, "As typed": " | ".join(cell.text for cell in cells)} if cells else {}
