"""Last runs: the stream that each unit is set up for, and the days it has run it."""

from collections.abc import Sequence
from typing import Any

from scheduler.files.cells.sheet import Sheet
from scheduler.files.sheets.columns import UNIT, column_of
from scheduler.files.sheets.headings import shape
from scheduler.files.sheets.reader import Entry, Reader
from scheduler.files.sheets.table import open_table
from scheduler.files.sheets.words import fold, match_name
from scheduler.model.fields import fields_of
from scheduler.model.records import LastRun

LAST_STREAM, DAYS_RUN = (column_of(field) for field in fields_of(LastRun))
LAST_RUN_SHAPES = [shape(UNIT, LAST_STREAM, DAYS_RUN)]


def read_last_runs(
    reader: Reader, sheet: Sheet, streams: Sequence[str], units: Sequence[str]
) -> dict[str, dict[str, Entry] | Entry] | None:
    """By unit: its stream and days, or an entry of None if its row says that it has no last run."""
    table = open_table(reader, sheet, LAST_RUN_SHAPES, [*streams, *units])
    if table is None:
        return None
    found: dict[str, dict[str, Entry] | Entry] = {}
    seen: dict[Any, int] = {}
    for row in table.rows:
        unit, typed = table.name(row, UNIT, units, "unit"), table.cell(row, LAST_STREAM)
        unset = fold(typed.text).strip("()") in ("", "-", "none") and match_name(typed.text, streams) is None
        run: dict[str, Entry] | Entry = Entry(None, typed)
        if not (unset and table.cell(row, DAYS_RUN).text in ("", "-", "0")):
            run = {"stream": table.name(row, LAST_STREAM, streams, "stream"), "days": table.number(row, DAYS_RUN)}
        if table.is_first(seen, "unit", unit):
            found[unit.value] = run
    return found
