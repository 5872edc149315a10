"""Upliftments: long (a row for each), or with a column for each stream as in the paper, or with one for each day."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import pairwise

from scheduler.files.cells.sheet import Cell, Uncalculated
from scheduler.files.meaning.table import SheetTable
from scheduler.files.sheets.columns import DATE, DAY, STREAM, column_of, shape_of, stream_columns
from scheduler.files.sheets.dates import is_weekday, spell
from scheduler.files.sheets.headings import DATED, Column, Shape, shape
from scheduler.files.sheets.questions import SKIP, Choice
from scheduler.files.sheets.reader import UNREAD, Early, Entry
from scheduler.files.sheets.words import DASHES, first_few, fold, unguarded
from scheduler.model.fields import field_of, fields_of, spellings
from scheduler.model.limits import MAX_DAY, MAX_TITLE_LENGTH
from scheduler.model.records import Upliftment
from scheduler.model.validation import is_text
from scheduler.model.words import counted

_FIELDS = [field for field in fields_of(Upliftment) if field.name not in ("day", "until", "name")]
UNTIL, NAME = (column_of(field_of(Upliftment, name)) for name in ("until", "name"))
_OPENS = Column("From", spellings("laycan|window from|start, from|first|earliest|start day|date, laydays"), holds="day")
_CLOSES = replace(UNTIL, aliases=(*UNTIL.aliases, *spellings("to, window to, to|last|latest|end day|date, cancelling")))
_NOTHING = (*DASHES, "--", "---", ".", "·", "none", "n/a", "na", "null", "néant", "keine", "なし", "无")
_TODAY = Choice("today", "They are due on day 1")
_Row = dict[str, Entry]


def upliftment_shapes(streams: Sequence[str], own: str, *, extras: bool = True) -> list[Shape]:
    """The first day of a laycan stands in for the day, where the table has no other."""
    shapes = []
    for day, until in (((DAY, DATE), UNTIL), ((_OPENS,), _CLOSES)):
        traits = {"own": own, "fallback": _OPENS in day, "extras" if extras else "later": (until, NAME)}
        shapes += [shape_of(day, *_FIELDS, **traits), shape(day, stream_columns(streams), **traits)]
    return [*shapes, shape(STREAM, DATED, own=own, fallback=True, extras=(NAME,) * extras)]


def read_upliftments(table: SheetTable) -> list[_Row]:
    _check_swapped_dates(table)
    if absent := [name for name in table.shape.names if name not in (c.title for c in table.spread.values())]:
        table.reader.note(table.sheet, f"No column, and so no upliftments: {first_few(absent)}.")
    found = list(_across(table) if table.shape.spread == "day" else _down(table))
    _add_last_days(table, found)
    found = _from_the_start(table, found)
    return [record | _name(table.cell(row, NAME)) for row, record in found]


def _down(table: SheetTable) -> Iterator[tuple[int, _Row]]:
    for row in table.rows:
        if _is_free_day(table, row) or _is_undated(table, row):
            continue
        if not table.shape.spread:
            yield row, {"day": _day(table, row)} | table.record(row, _FIELDS)
        elif due := _amounts(table, row, None):
            day = _day(table, row)
            yield from ((row, {"day": day, "stream": Entry(c.title, q.cell), "quantity": q}) for c, q in due)


def _across(table: SheetTable) -> list[tuple[int, _Row]]:
    """In order of day, as a list would be."""
    headings = {position: replace(table.header.heading(position), heading="") for position in table.spread}
    found = [
        (row, {"stream": stream, "quantity": amount})
        for row in table.rows
        if any(table.at(row, position).text not in DASHES for position in table.spread)
        for stream in [table.name(row, STREAM)]
        for _, amount in _amounts(table, row, stream)
    ]
    numbered = [position for position, cell in headings.items() if cell.text.isdecimal()]
    wanted = {*numbered, *(record["quantity"].cell.column for _, record in found)}
    days = {position: table.day(headings[position]) for position in sorted(wanted)}
    for before, after in pairwise(days[position] for position in numbered):
        if all(type(day.value) is int for day in (before, after)) and after.value <= before.value:
            fault = f"{after.cell.quoted} follows {before.cell.quoted}, so these may be days of the month."
            table.reader.fault(after.cell, f"{fault} Give whole dates, or put each month above its days.")
            break
    found.sort(key=lambda item: item[1]["quantity"].cell.column)
    return [(row, {"day": days[record["quantity"].cell.column]} | record) for row, record in found]


def _amounts(table: SheetTable, row: int, stream: Entry | None) -> list[tuple[Column, Entry]]:
    """What is due in a row of several columns. An empty cell, a dash or 0 is nothing."""
    cells = ((column, table.at(row, position)) for position, column in table.spread.items())
    owner = stream.value if stream and stream.read else None
    amounts = (
        (c, table.figure(cell, c, owner if stream else c.title)) for c, cell in cells if fold(cell.text) not in _NOTHING
    )
    return [(column, amount) for column, amount in amounts if amount.value != 0]


def _add_last_days(table: SheetTable, found: Sequence[tuple[int, _Row]]) -> None:
    """Beside a day or a date, an everyday heading may mean something else. What is no last day is then only noted."""
    reader, column = table.reader, _CLOSES if _CLOSES in table else UNTIL
    cells = [(cell, record) for row, record in found if (cell := table.cell(row, column)).text not in DASHES]
    if not cells or column == _CLOSES or UNTIL.is_titled(cells[0][0].heading) or table.is_told(column):
        for cell, record in cells:
            record["until"] = table.day(cell)
        return
    with reader.sparing() as spared:
        for cell, record in cells:
            last, first = table.day(cell), record["day"]
            if last.read and first.read and not first.value <= last.value <= MAX_DAY:
                reader.fault(cell, f"{cell.quoted} is not a day from the upliftment's own onward. Correct or clear it.")
            elif last.read:
                record["until"] = last
    if spared:
        count = counted(sum("until" not in record for _, record in cells), "upliftment")
        reader.notes.append(f"The last day of {count} was not read, so there is no wait. {spared[0]}")


def _from_the_start(table: SheetTable, found: Sequence[tuple[int, _Row]]) -> list[tuple[int, _Row]]:
    """An order book may still list what was due before day 1. A laycan that is still open is asked about apart."""
    kept, early = [], {SKIP.word: list[str](), _TODAY.word: list[str]()}
    for row, record in found:
        if isinstance((day := record["day"]).value, Early):
            until = record.get("until")
            waits = until is not None and until.read and not isinstance(until.value, Early)
            label = "Laycans that opened before day 1" if waits else "Upliftments due before day 1"
            doubt = f"{table.reader.too_early(day)} Are such rows left out, or due on day 1?"
            answer = table.ask("past", "open laycan" * waits, day.cell, label, doubt, [SKIP, _TODAY])
            early.get(answer or "", []).append(str(row) if day.cell.row == row else record["quantity"].cell.address)
            if answer != _TODAY.word:
                if answer and day.cell.row == row:
                    table.leave_out(row, "due before day 1")
                continue
            record = {key: entry for key, entry in record.items() if waits or key != "until"} | {
                "day": Entry(1, day.cell)
            }
        kept.append((row, record))
    for words, rows in zip(("left out", "taken as due on day 1"), early.values(), strict=True):
        if rows:
            table.reader.note(table.sheet, f"Due before day 1, and {words}: {first_few(list(dict.fromkeys(rows)))}.")
    return kept


def _name(cell: Cell) -> _Row:
    """A name changes no figure, so an untidy one is tidied and never refused."""
    text = "".join(c if is_text(c) else " " for c in cell.text[:MAX_TITLE_LENGTH]).strip()
    text = unguarded(text) if cell.sheet.title is None else text
    void = isinstance(cell.value, Uncalculated) or (cell.row, cell.column) in cell.sheet.struck
    return (
        {} if void or not text or (text in DASHES and not NAME.is_titled(cell.heading)) else {"name": Entry(text, cell)}
    )


def _is_free_day(table: SheetTable, row: int) -> bool:
    """Whether a row holds neither a stream nor a quantity, as in a calendar that lists every day."""
    cells = [table.at(row, position) for position in table.spread] or [table.cell(row, column_of(f)) for f in _FIELDS]
    return all(cell.text in DASHES for cell in cells) and not table.missing and not any(
        table.reader.known(cell.text, "stream") for cell in cells
    )  # fmt: skip


def _is_undated(table: SheetTable, row: int) -> bool:
    """Whether words such as "TBA" stand for the day. Such a row can only be mended, or left out."""
    cells = [table.cell(row, column) for column in (DAY, DATE, _OPENS) if column in table]
    if not cells or any(any(map(str.isdecimal, cell.text)) or isinstance(cell.value, Uncalculated) for cell in cells):
        return False
    if not (cell := cells[-1]).text:
        return False
    doubt = f"{cell.quoted} is not a date. Write one in full, such as 2027-03-15, or say that such rows are left out."
    if table.ask("undated", fold(cell.text), cell, f"Rows dated {cell.quoted}", doubt, [SKIP]):
        table.leave_out(row, f"dated {cell.quoted}")
        table.reader.note(table.sheet, f"Left out as dated {cell.quoted}: row {row}.")
    return True


def _day(table: SheetTable, row: int) -> Entry:
    """A row may give a day, a date or both. Both must agree."""
    if _OPENS in table.shape.columns:
        return table.read(row, _OPENS, table.day)
    reader, numbered, dated = table.reader, table.cell(row, DAY), table.cell(row, DATE)
    has_day = numbered.value is not None and not (DATE in table and is_weekday(numbered.text))
    if DATE not in table or (has_day and (dated.value is None or reader.start is None)):
        return table.read(row, DAY, table.day)
    by_date = table.read(row, DATE, reader.dated_day)
    by_number = reader.day(numbered) if has_day else by_date
    if not (by_date.read and by_number.read):
        return Entry(UNREAD, dated)
    if by_number.value != by_date.value:
        message = (
            f"{numbered.quoted} disagrees with the date {dated.quoted}, which is day {by_date.value} of this case."
        )
        return reader.refuse(numbered, f"{message} Correct one, or say that the Day column is not used.")
    return by_date


def _check_swapped_dates(table: SheetTable) -> None:
    """Excel set to the other order turns 04/03 into the wrong date, and leaves 15/03 as text. Both then show."""
    span = table.reader.span
    cells = [table.cell(row, c) for c in (DAY, DATE, _OPENS, _CLOSES) if c in table for row in table.rows]
    if span is None or not any(isinstance(cell.value, str) and cell.value.count("/") == 2 for cell in cells):
        return
    for cell in cells:
        if isinstance(when := cell.value, date) and not span[0] <= when <= span[1]:
            with suppress(ValueError):
                if span[0] <= (swapped := date(when.year, when.day, when.month)) <= span[1]:
                    cause = f"stands among dates typed as text, so Excel may have made it from {spell(swapped)}"
                    table.reader.fault(cell, f"{cell.quoted} {cause}. Retype the column's dates as year-month-day.")
