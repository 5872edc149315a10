"""Last runs: the stream that each unit is set up for, and the days it has run it."""

from dataclasses import replace
from typing import Any

from scheduler.files.meaning.table import SheetTable
from scheduler.files.sheets.columns import UNIT, column_of
from scheduler.files.sheets.headings import shape
from scheduler.files.sheets.reader import Entry
from scheduler.files.sheets.words import fold
from scheduler.model.fields import fields_of
from scheduler.model.records import LastRun

_STREAM, DAYS_RUN = (column_of(field) for field in fields_of(LastRun))
_LAST_STREAM = replace(_STREAM, nothing=("none",))
LAST_RUN_SHAPES = [shape(UNIT, _LAST_STREAM, DAYS_RUN)]


def read_last_runs(table: SheetTable) -> dict[str, dict[str, Entry] | Entry]:
    """By unit: its stream and days, or an entry of None if its row says that it has no last run."""
    found: dict[str, dict[str, Entry] | Entry] = {}
    seen: dict[Any, int] = {}
    for row in table.rows:
        unit, typed = table.name(row, UNIT), table.cell(row, _LAST_STREAM)
        unset = fold(typed.text).strip("()") in ("", "-", "none") and not table.reader.known(typed.text, "stream")
        run: dict[str, Entry] | Entry = Entry(None, typed)
        if not (unset and table.cell(row, DAYS_RUN).text in ("", "-", "0")):
            run = {"stream": table.name(row, _LAST_STREAM), "days": table.number(row, DAYS_RUN)}
        if table.is_first(seen, "unit", unit):
            found[unit.value] = run
    return found
