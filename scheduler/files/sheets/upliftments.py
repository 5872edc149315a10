"""Upliftments: long (a row for each), or as in the paper (a row for each day, a column for each stream)."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from scheduler.files.sheets.columns import DATE, DAY, STREAM, shape_of
from scheduler.files.sheets.dates import date_readings, is_weekday, spell
from scheduler.files.sheets.headings import Column, Shape, shape
from scheduler.files.sheets.reader import UNREAD, Entry, Reader
from scheduler.files.sheets.sheet import Sheet
from scheduler.files.sheets.table import SheetTable, open_table
from scheduler.files.sheets.words import first_few, squeeze
from scheduler.model.fields import fields_of
from scheduler.model.records import Upliftment

_FIELDS = [field for field in fields_of(Upliftment) if field.name != "day"]  # a day may come as a date, or as both
_CANCELLED = ("cancelled", "canceled")
_NOTHING = ("", "-", "–", "—")  # accounting formats show 0 as a dash


def upliftment_shapes(streams: Sequence[str]) -> list[Shape]:
    by_stream = [Column(name, measure="t", named=True) for name in streams]
    return [shape_of((DAY, DATE), *_FIELDS), shape((DAY, DATE), by_stream)]


def read_upliftments(reader: Reader, sheet: Sheet, streams: Sequence[str]) -> list[dict[str, Entry]] | None:
    table = open_table(reader, sheet, upliftment_shapes(streams), streams)
    if table is None:
        return None
    _check_swapped_dates(table)
    _check_months(table)
    _check_cancelled(table)
    by_stream = [column for column in table.header.shape.columns if column.named and column in table]
    if absent := [name for name in table.header.shape.names if name not in (column.title for column in by_stream)]:
        reader.note(sheet, f"No column, and so no upliftments: {first_few(absent)}.")
    found = []
    for row in table.rows:
        if not table.header.shape.names:
            if _is_free_day(table, row):
                continue
            found.append({"day": _day(table, row)} | table.record(row, _FIELDS, {"stream": streams}))
            continue
        filled = [column for column in by_stream if table.cell(row, column).text not in _NOTHING]
        due = [(column.title, amount) for column in filled if (amount := table.number(row, column)).value != 0]
        if due:
            day = _day(table, row)
            found += [{"day": day, "stream": Entry(name, amount.cell), "quantity": amount} for name, amount in due]
    return found


def _is_free_day(table: SheetTable, row: int) -> bool:
    """Whether a row holds its day and nothing else, as in a calendar that lists every day."""
    days = [cell for column in (DAY, DATE) if (cell := table.cell(row, column)).value is not None]
    if table.sheet.rows[row].keys() != {cell.column for cell in days} or table.cell(row, STREAM).value is not None:
        return False
    span = table.reader.span
    return all(
        not isinstance(cell.value, str)
        or cell.text.isdecimal()
        or is_weekday(cell.text)
        or date_readings(cell.text, span)
        for cell in days
    )


def _day(table: SheetTable, row: int) -> Entry:
    """A row may give a day, a date or both. Both must agree."""
    reader, numbered, dated = table.reader, table.cell(row, DAY), table.cell(row, DATE)
    has_day = numbered.value is not None and not (DATE in table and is_weekday(numbered.text))
    if DATE not in table or (has_day and (dated.value is None or reader.start is None)):
        return table.read(row, DAY, reader.day)
    by_date = reader.dated_day(dated)
    by_number = reader.day(numbered) if has_day else by_date
    if not (by_date.read and by_number.read):
        return Entry(UNREAD, dated)
    if by_number.value != by_date.value:
        message = (
            f"{numbered.quoted} disagrees with the date {dated.quoted}, which is day {by_date.value} of this case."
        )
        return reader.refuse(numbered, f"{message} Correct one, or delete the Day column.")
    return by_date


def _check_months(table: SheetTable) -> None:
    """Beside a month, a day may be the day of that month rather than of the plan."""
    header = table.header
    for position, heading in header.headings.items():
        if DATE not in table and squeeze(heading) == "month" and position not in header.matches:
            remedy = "Give whole dates under Date, or delete this column if the days count from the start of the plan."
            table.reader.fault(header.heading(position), f"the days may be days of the month. {remedy}")


def _check_cancelled(table: SheetTable) -> None:
    """An order book keeps its cancelled rows, and marks them in a column that is otherwise passed over."""
    for row in table.rows:
        for position, value in table.sheet.rows[row].items():
            if position not in table.header.matches and isinstance(value, str) and squeeze(value) in _CANCELLED:
                cell = table.header.cell(row, position)
                table.reader.fault(cell, f"the row is marked {cell.quoted}. Delete the row, or the mark if it counts.")


def _check_swapped_dates(table: SheetTable) -> None:
    """Excel set to the other order turns 04/03 into the wrong date, and leaves 15/03 as text. Both then show."""
    span = table.reader.span
    cells = [table.cell(row, column) for column in (DAY, DATE) if column in table for row in table.rows]
    if span is None or not any(isinstance(cell.value, str) and cell.value.count("/") == 2 for cell in cells):
        return
    for cell in cells:
        if isinstance(when := cell.value, date) and when > span[1]:
            with suppress(ValueError):
                if span[0] <= (swapped := date(when.year, when.day, when.month)) <= span[1]:
                    cause = f"stands among dates typed as text, so Excel may have made it from {spell(swapped)}"
                    table.reader.fault(cell, f"{cell.quoted} {cause}. Retype the column's dates as year-month-day.")
