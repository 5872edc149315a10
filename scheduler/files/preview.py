"""What an import understood, beside what was typed and what the case held before."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from scheduler.files.cases import Opened
from scheduler.files.imports import Imported
from scheduler.model.case import DATED_LISTS, Case, LastRun, Upliftment
from scheduler.model.errors import KeyPath
from scheduler.model.simulation import simulate
from scheduler.model.words import amount, counted, date_text, in_full


@dataclass(frozen=True)
class Preview:
    summary: str
    rows: list[dict[str, Any]]


def preview(before: Case, imported: Imported) -> Preview:
    return {"stocks": _stocks, "upliftments": _upliftments, "last runs": _last_runs}[imported.kind](before, imported)


def describe(opened: Opened) -> list[str]:
    """A whole case in a few lines, with enough to show a misread start date or order of units."""
    case = opened.case
    due = sum(row.quantity for row in case.upliftments)
    spans = {table.label.lower(): table.value(case) for table in DATED_LISTS if table.name != "upliftments"}
    lines = [
        counted(case.horizon, "day") + (f" from {date_text(case.start_date, year=True)}" if case.start_date else ""),
        f"Streams: {', '.join(case.stream_names)}",
        f"Units, in order: {' → '.join(case.unit_names)}",
        f"{counted(len(case.upliftments), 'upliftment')}, {in_full(round(due, 6))} t in all",
        ", ".join(counted(len(rows), noun) for noun, rows in spans.items() if rows),
    ]
    if opened.schedule:
        plan = simulate(case, opened.schedule)
        lines.append(f"A schedule that costs {amount(plan.cost.total)}{'' if plan.valid else ' and breaks rules'}")
    return list(filter(None, lines))


def _stocks(before: Case, imported: Imported) -> Preview:
    rows = [
        {"Stream": stream.name, "Level": level, "Stock (t)": tank.stock, "Was (t)": old.stock}
        | {"Change": "changed" if tank != old else ""}
        | source
        for index, stream in enumerate(imported.case.streams)
        for level, (tank, old) in enumerate(zip(stream.tanks, before.streams[index].tanks, strict=True))
        if (source := _source(imported, ("streams", index, "tanks", level, "stock")))
    ]
    return Preview(f"{counted(len(rows), 'stock')} read, {sum(bool(row['Change']) for row in rows)} changed.", rows)


def _upliftments(before: Case, imported: Imported) -> Preview:
    def shown(row: Upliftment) -> dict[str, Any]:
        dated = {"Date": before.date_of(row.day)} if before.start_date else {}
        return {"Day": row.day} | dated | {"Stream": row.stream, "Quantity (t)": row.quantity}

    unmatched, rows = Counter(before.upliftments), []
    for index, row in enumerate(imported.case.upliftments):
        source = _source(imported, ("upliftments", index, "day"), ("upliftments", index, "quantity"))
        rows.append(shown(row) | {"Change": "" if unmatched[row] > 0 else "new"} | source)
        unmatched[row] -= 1
    total, new = sum(row.quantity for row in imported.case.upliftments), sum(bool(row["Change"]) for row in rows)
    removed = [shown(row) | {"Change": "removed", "Cell": "", "As typed": ""} for row in unmatched.elements()]
    read = f"{counted(len(rows), 'upliftment')} read, {in_full(round(total, 6))} t in all"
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
