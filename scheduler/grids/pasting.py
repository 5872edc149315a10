"""Where the cells of a typed or pasted block go: by position, or by the headings and names that it brings along."""

import csv
import io
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from scheduler.files.imports import Imported, has_headings, import_table
from scheduler.files.sheets.conventions import Conventions
from scheduler.files.sheets.dates import ORDERS, date_readings
from scheduler.files.sheets.numbers import is_figure, number_readings
from scheduler.files.sheets.questions import ReadingError
from scheduler.files.sheets.words import first_few, is_foreign, match_name, split_heading, squeeze, unit_words
from scheduler.grids.grid import Grid, GridColumn, Spot
from scheduler.grids.lines import GridLine
from scheduler.grids.reading import Typed
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.limits import MAX_ROWS
from scheduler.model.words import counted

Block = Sequence[Sequence[str]]
_SOURCE = "Pasted cells"
_LONGEST = 300  # characters kept of a cell; no name or figure is as long


def imported(grid: Grid, block: Block, shown: Conventions) -> Imported | None:
    """A table with headings, read as a file would be; what that leaves in doubt is read as shown. Raises CaseError."""
    if not grid.importable or len(block) < 2:
        return None
    text = io.StringIO()
    if max(map(len, block)) > 1:
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(block)
    else:  # perhaps the lines of a CSV file
        text.writelines("".join(row) + "\n" for row in block)
    if not has_headings(grid.case, text.getvalue()):
        return None
    data = text.getvalue().encode(errors="replace")
    try:
        return import_table(grid.case, None, data, _SOURCE)
    except ReadingError as error:
        asked = {question.key.topic for question in error.account.open}
    habits = Conventions(shown.decimal if "decimal" in asked else None, shown.dates if "dates" in asked else None)
    try:
        return import_table(grid.case, None, data, _SOURCE, conventions=habits)
    except ReadingError as error:
        remedy = Problem("", "Or paste the table on the Files page, which asks and keeps the answers.")
        raise CaseError([*error.problems, *[remedy] * bool(error.account.open)]) from None


def entered(
    grid: Grid, lines: Sequence[GridLine], corner: Spot, block: Block, manner: Typed, *, wide: bool = False
) -> tuple[list[GridLine], list[str]]:
    """The lines with a block typed in at a corner, in `manner`, and notes on what was left out. Raises CaseError.

    Unless the grid was shown `wide`, only their headings can send cells to its extra columns.
    """
    notes: list[str] = []
    shown = [column for column in grid.columns if wide or not column.extra or column.key == corner[1]]
    first_row, first = corner[0], shown.index(grid.column(corner[1]))
    columns: list[GridColumn | None] = list(shown[first:])
    if headed := own_headings(grid, block):
        if unused := [show(text) for text, column in zip(block[0], headed, strict=True) if text and not column]:
            notes.append(f"Not used: column{'s' * (len(unused) > 1)} {first_few(unused)}.")
        columns, block = headed, block[1:]
        if grid.rows_are == "listed" and all(column in headed for column in grid.columns if not column.optional):
            lines, first_row = [], 0
            notes.append("The pasted table has replaced the earlier rows.")
    elif _brings_names(grid, shown[first:], block):
        columns = [grid.columns[0], *shown[max(first, 1) :]]
    rows: Sequence[int | None] = range(first_row, first_row + len(block))
    if grid.named_rows and grid.columns[0] in columns:
        at = columns.index(grid.columns[0])
        rows = _rows_by_name(grid, ["".join(cells[at : at + 1]) for cells in block], notes, len(block[0])) or rows

    room = MAX_ROWS if grid.rows_are == "listed" else len(lines)
    texts: dict[Spot, str] = {}
    outside = locked = 0
    for row, cells in zip(rows, block, strict=True):
        for number, text in enumerate(cells if row is not None else ()):
            if row is None or row >= room or number >= len(columns):
                outside += bool(text.strip())
            elif (column := columns[number]) and (row, column.key) in grid.locked:
                locked += bool(text.strip())
            elif column and column.editable:
                texts[row, column.key] = text[:_LONGEST]
    if outside:
        notes.append(f"{counted(outside, 'pasted cell')} fell outside the table, and went unused.")
    if locked:
        notes.append(f"{counted(locked, 'cell')} went unused, where the stream's route skips that unit or tank.")
    lines = [*lines, *[GridLine()] * (max((row for row, _ in texts), default=-1) + 1 - len(lines))]
    for (row, key), typed in _in_manner(grid, texts, manner, notes).items():
        lines[row] = replace(lines[row], typed={**lines[row].typed, key: typed})
    return lines, notes


def own_headings(grid: Grid, block: Block) -> list[GridColumn | None]:
    """The column that each cell of the block's first row names, if that is a row of the grid's own headings."""
    headings = [column.heading for column in grid.columns]
    spelt = [{squeeze(split_heading(text)[0]) for text in (c.heading, *c.aliases)} for c in grid.columns]
    names = [name for column in grid.columns for name in column.choices] + _row_names(grid)
    found: list[GridColumn | None] = []
    for text in block[0]:
        word, exact = squeeze(split_heading(text)[0]), match_name(text, headings)
        alike = [c for c, words in zip(grid.columns, spelt, strict=True) if word and word in words]
        meant = [grid.columns[headings.index(exact)]] if exact else alike
        found.append(meant[0] if len(meant) == 1 and meant[0] not in found else None)
    pairs = list(zip(block[0], found, strict=True))
    if len(block) < 2 or not any(column and not is_figure(t) and not match_name(t, names) for t, column in pairs):
        return []
    own = grid.case.quantity_unit
    for text, column in pairs:
        if column and is_foreign(split_heading(text)[1].partition("/")[0], own) and text not in headings:
            fault = f"{show(text)} is not in {unit_words(own)}. Convert the figures and the heading."
            raise CaseError([Problem(_SOURCE, fault)])
    if grid.named_rows and not block[0][0].strip():  # the corner above a column of names is often left blank
        found[0] = grid.columns[0]
    return found


def _row_names(grid: Grid) -> list[str]:
    return [row[grid.columns[0].key] for row in grid.rows] if grid.named_rows else []


def _brings_names(grid: Grid, columns: Sequence[GridColumn], block: Block) -> bool:
    """Whether the block starts with the rows' names, where the first of `columns` could not hold them."""
    firsts = [row[0] for row in block if len(row) > 1 and not match_name(row[0], columns[0].choices)]
    names = {name for text in firsts if (name := match_name(text, _row_names(grid)))}
    if not all(map(is_figure, names)):
        return True
    too_wide = len(block[0]) > len(columns)
    return len(names) == len(block) and (len(block) > 1 or too_wide)  # names such as 150 could also be figures


def _rows_by_name(grid: Grid, texts: list[str], notes: list[str], width: int) -> list[int | None]:
    """The row that each text names. Empty if the texts are new names, to be typed over the old."""
    names = _row_names(grid)
    found = [match_name(text, names) for text in texts]
    if grid.columns[0].editable and (width == 1 or not all(found)):
        return []
    if twice := [name for name in names if found.count(name) > 1]:
        raise CaseError([Problem(_SOURCE, f"{show(twice[0])} has two rows. Delete one, and paste again.")])
    if unknown := [show(text) for text, name in zip(texts, found, strict=True) if name is None]:
        notes.append(f"Not used, since the table has no such row: {first_few(unknown)}.")
    return [None if name is None else names.index(name) for name in found]


def _in_manner(grid: Grid, texts: dict[Spot, str], manner: Typed, notes: list[str]) -> dict[Spot, Typed]:
    """Cells are read as the grid shows its own, unless others of the block can only be read another way."""
    case, typed = grid.case, {spot: replace(manner, text=text) for spot, text in texts.items()}
    span = (case.start_date, case.date_of(case.horizon) or case.start_date) if case.start_date else None
    columns, own = {spot: grid.column(spot[1]) for spot in texts}, case.quantity_unit
    readings: dict[str, dict[Spot, dict[Any, Any]]] = {
        "decimal": {s: number_readings(texts[s], c.measure, own) for s, c in columns.items() if c.kind == "number"},
        "dates": {s: date_readings(texts[s], span) for s, c in columns.items() if c.kind == "day"},
    }
    for habit, cells in readings.items():
        cells = {spot: ways for spot, ways in cells.items() if ways}
        foreign = sum(getattr(manner, habit) not in ways for ways in cells.values())
        way = _only_way(cells.values()) if foreign > 1 else None  # one such cell may be a slip of the finger
        changed: dict[str, Any] = {habit: way}
        if habit == "decimal" and any(len(ways) == 1 for ways in cells.values()):  # the block shows what its marks are
            typed = {spot: replace(cell, wary_of="") for spot, cell in typed.items()}
        if way:
            how = f"the {ORDERS[way]}" if habit == "dates" else f"a decimal {way}"
            notes.append(f"The pasted {'dates' if habit == 'dates' else 'numbers'} were read with {how}.")
        for spot, ways in cells.items() if foreign else ():
            if way or len(set(ways.values())) > 1:
                typed[spot] = replace(typed[spot], **changed)
    return typed


def _only_way(cells: Collection[dict[Any, Any]]) -> Any:
    ways = set.intersection(*map(set, cells))
    return ways.pop() if len(ways) == 1 else None
