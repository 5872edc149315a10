"""Opening stocks: wide (a column for each stage), long (a row for each tank), or a column for each stream."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from scheduler.files.cells.sheet import Cell, Sheet
from scheduler.files.sheets.columns import LEVEL, STREAM, TANK, column_of, stream_columns
from scheduler.files.sheets.headings import Column, Shape, shape
from scheduler.files.sheets.reader import Entry, Reader
from scheduler.files.sheets.table import SheetTable, open_table
from scheduler.files.sheets.tanks import TankNames
from scheduler.files.sheets.words import DASHES, fold
from scheduler.model.fields import field_of
from scheduler.model.records import Tank

STOCK = column_of(field_of(Tank, "stock"))
_NOTHING = (*DASHES, "n/a", "na", "none")
_Spot = tuple[Entry, Entry, Column]
"""A stream, a column of `TankNames.levels`, and the table's column in which a row has their stock."""


def stock_shapes(tanks: TankNames, own: str) -> list[Shape]:
    stages = ", ".join([STREAM.title, *(stage.name for stage in tanks.routes.stages)])
    shapes = [shape(STREAM, list(tanks.levels), sample=stages if tanks.routed else "")]
    for key in (LEVEL, TANK):
        shapes += [shape(STREAM, key, STOCK), shape(key, stream_columns(tanks.streams))]
    return [replace(layout, own=own, fallback=TANK in layout.columns) for layout in shapes]


def read_stocks(reader: Reader, sheet: Sheet, tanks: TankNames) -> dict[tuple[str, int], Entry] | None:
    """The stocks that the sheet gives, by stream and level."""
    table = open_table(reader, sheet, stock_shapes(tanks, reader.unit), tanks.streams)
    if table is None:
        return None
    spots: dict[tuple[str, int], list[tuple[int, Column]]] = {}
    for row, (stream, tank, column) in _spots(table, tanks):
        if not (stream.read and tank.read):
            if fold(table.cell(row, column).text) not in _NOTHING or not tanks.routed:
                table.number(row, column)  # its own faults are listed with the others
        elif not _is_gap(table.cell(row, column), tanks, stream.value, tank.value):
            level = tanks.level(reader, stream, tank)
            if level.read:
                spots.setdefault((stream.value, level.value), []).append((row, column))
    stocks = {}
    for key, found in spots.items():  # a tank that two units fill may stand under either
        (row, column), *others = [spot for spot in found if table.cell(*spot).text not in DASHES] or found[:1]
        stocks[key] = stock = table.number(row, column)
        for cell in (table.cell(*spot) for spot in others):
            fault = f"{cell.quoted} and cell {stock.cell.address} are both the stock of {tanks.describe(*key)}"
            reader.fault(cell, f"{fault}. Give the whole stock in one of them, and clear the other.")
    return stocks


def _spots(table: SheetTable, tanks: TankNames) -> Iterator[tuple[int, _Spot]]:
    """Each place for a stock, with its row. A row that repeats an earlier one is reported instead."""
    columns = table.header.shape.columns
    key = TANK if TANK in columns else LEVEL
    seen: dict[Any, int] = {}
    for row in table.rows:
        keys = [table.name(row, STREAM, tanks.streams, "stream")] if STREAM in columns else []
        keys += [table.read(row, key, partial(tanks.read, table.reader))] if key in columns else []
        what = "tank" if STOCK in columns else "stream" if STREAM in columns else key.title.lower()
        if not table.is_first(seen, what, *keys) and all(entry.read for entry in keys):
            continue
        if STOCK in columns:
            yield row, (keys[0], keys[1], STOCK)
        elif STREAM in columns:
            yield from ((row, (keys[0], Entry(c, table.cell(row, c)), c)) for c in tanks.levels if c in table)
        else:
            for c in (column for column in columns if column.named and column in table):
                cell = table.cell(row, c)
                yield row, (Entry(c.title, cell), replace(keys[0], cell=cell), c)


def _is_gap(cell: Cell, tanks: TankNames, stream: str, tank: Column) -> bool:
    """Whether a cell holds nothing, where the stream's route passes a stage by or has ended before it."""
    level, blank = tanks.levels[tank].get(stream), fold(cell.text) in _NOTHING
    if level is None:
        return blank or bool(re.fullmatch(r"0([.,]0*)?", cell.text))
    return blank and tank.title.startswith("After") and level == len(tanks.routes.steps[stream])
