"""Upliftments: long (a row for each), or as in the paper (a row for each day, a column for each stream)."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from scheduler.files.cells.sheet import Cell, Sheet, Uncalculated
from scheduler.files.sheets.columns import DATE, DAY, STREAM, column_of, shape_of, stream_columns
from scheduler.files.sheets.dates import date_readings, is_weekday, spell
from scheduler.files.sheets.headings import Column, Shape, shape
from scheduler.files.sheets.reader import UNREAD, Entry, Reader
from scheduler.files.sheets.table import SheetTable, open_table
from scheduler.files.sheets.words import DASHES, first_few, squeeze, unguarded
from scheduler.model.fields import field_of, fields_of, spellings
from scheduler.model.limits import MAX_DAY, MAX_TITLE_LENGTH
from scheduler.model.records import Upliftment
from scheduler.model.validation import is_text
from scheduler.model.words import counted

_FIELDS = [field for field in fields_of(Upliftment) if field.name not in ("day", "until", "name")]
UNTIL, NAME = (column_of(field_of(Upliftment, name)) for name in ("until", "name"))
_OPENS = Column("From", spellings("laycan|window from|start, from|first|earliest|start day|date, laydays"), key=True)
_CLOSES = replace(UNTIL, aliases=(*UNTIL.aliases, *spellings("to, window to, to|last|latest|end day|date, cancelling")))
_CANCELLED = ("cancelled", "canceled")
_Row = dict[str, Entry]


def upliftment_shapes(streams: Sequence[str], own: str, *, extras: bool = True) -> list[Shape]:
    """The first day of a laycan stands in for the day, where the table has no other."""
    shapes = []
    for day, until in (((DAY, DATE), UNTIL), ((_OPENS,), _CLOSES)):
        traits = {"own": own, "fallback": _OPENS in day, "extras": (until, NAME) if extras else ()}
        shapes += [shape_of(day, *_FIELDS, **traits), shape(day, stream_columns(streams), **traits)]
    return shapes


def read_upliftments(reader: Reader, sheet: Sheet, streams: Sequence[str]) -> list[_Row] | None:
    table = open_table(reader, sheet, upliftment_shapes(streams, reader.unit, extras=reader.format != 1), streams)
    if table is None:
        return None
    _check_swapped_dates(table)
    _check_months(table)
    _check_cancelled(table)
    by_stream = [column for column in table.header.shape.columns if column.named and column in table]
    if absent := [name for name in table.header.shape.names if name not in (column.title for column in by_stream)]:
        reader.note(sheet, f"No column, and so no upliftments: {first_few(absent)}.")
    found: list[tuple[int, _Row]] = []
    for row in table.rows:
        if not table.header.shape.names:
            if not _is_free_day(table, row):
                found.append((row, {"day": _day(table, row)} | table.record(row, _FIELDS, {"stream": streams})))
            continue
        filled = [column for column in by_stream if table.cell(row, column).text not in DASHES]
        due = [(column.title, amount) for column in filled if (amount := table.number(row, column)).value != 0]
        if due:
            day = _day(table, row)
            found += [(row, {"day": day, "stream": Entry(name, q.cell), "quantity": q}) for name, q in due]
    _add_last_days(table, found)
    return [record | _name(table.cell(row, NAME)) for row, record in found]


def _add_last_days(table: SheetTable, found: Sequence[tuple[int, _Row]]) -> None:
    """Beside a day or a date, an everyday heading may mean something else. What is no last day is then only noted."""
    reader, column = table.reader, _CLOSES if _CLOSES in table else UNTIL
    cells = [(cell, record) for row, record in found if (cell := table.cell(row, column)).text not in DASHES]
    if not cells or column == _CLOSES or UNTIL.is_titled(cells[0][0].heading):
        for cell, record in cells:
            record["until"] = reader.day(cell)
        return
    with reader.sparing() as spared:
        for cell, record in cells:
            last, first = reader.day(cell), record["day"]
            if last.read and first.read and not first.value <= last.value <= MAX_DAY:
                reader.fault(cell, f"{cell.quoted} is not a day from the upliftment's own onward. Correct or clear it.")
            elif last.read:
                record["until"] = last
    if spared:
        count = counted(sum("until" not in record for _, record in cells), "upliftment")
        reader.notes.append(f"The last day of {count} was not read, so there is no wait. {spared[0]}")


def _name(cell: Cell) -> _Row:
    """A name changes no figure, so an untidy one is tidied and never refused."""
    text = "".join(c if is_text(c) else " " for c in cell.text[:MAX_TITLE_LENGTH]).strip()
    text = unguarded(text) if cell.sheet.title is None else text
    void = isinstance(cell.value, Uncalculated) or (cell.row, cell.column) in cell.sheet.struck
    return (
        {} if void or not text or (text in DASHES and not NAME.is_titled(cell.heading)) else {"name": Entry(text, cell)}
    )


def _is_free_day(table: SheetTable, row: int) -> bool:
    """Whether a row holds its day and nothing else, as in a calendar that lists every day."""
    days = [cell for column in (DAY, DATE, _OPENS) if (cell := table.cell(row, column)).value is not None]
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
    if _OPENS in table.header.shape.columns:
        return table.read(row, _OPENS, table.reader.day)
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
                if not (table.reader.format and cell == table.cell(row, NAME)):  # a case's own names all load back
                    remedy = "Delete the row, or the mark if it counts."
                    table.reader.fault(cell, f"the row is marked {cell.quoted}. {remedy}")


def _check_swapped_dates(table: SheetTable) -> None:
    """Excel set to the other order turns 04/03 into the wrong date, and leaves 15/03 as text. Both then show."""
    span = table.reader.span
    cells = [table.cell(row, c) for c in (DAY, DATE, _OPENS, _CLOSES) if c in table for row in table.rows]
    if span is None or not any(isinstance(cell.value, str) and cell.value.count("/") == 2 for cell in cells):
        return
    for cell in cells:
        if isinstance(when := cell.value, date) and when > span[1]:
            with suppress(ValueError):
                if span[0] <= (swapped := date(when.year, when.day, when.month)) <= span[1]:
                    cause = f"stands among dates typed as text, so Excel may have made it from {spell(swapped)}"
                    table.reader.fault(cell, f"{cell.quoted} {cause}. Retype the column's dates as year-month-day.")
