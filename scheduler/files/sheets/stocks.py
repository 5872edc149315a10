"""Opening stocks: wide (a column for each level), long (a row for each tank), or a column for each stream."""

from collections.abc import Iterator, Sequence
from typing import Any

from scheduler.files.sheets.columns import LEVEL, STREAM, column_of
from scheduler.files.sheets.headings import Column, Shape, shape
from scheduler.files.sheets.numbers import number_readings
from scheduler.files.sheets.reader import Entry, Reader
from scheduler.files.sheets.sheet import Cell, Sheet
from scheduler.files.sheets.table import SheetTable, open_table
from scheduler.files.sheets.words import split_heading, squeeze
from scheduler.model.fields import field_of
from scheduler.model.records import Tank

STOCK = column_of(field_of(Tank, "stock"))


def level_columns(units: Sequence[str]) -> list[Column]:
    """Units are named only where no other unit's name looks the same."""
    columns = []
    for level in range(len(units) + 1):
        words = [f"{prefix}{level}" for prefix in ("", "l", "lvl", "stage", "stock level", "tank level")]
        words += ["feed", "feed tank"] if level == 0 else []
        words += ["finished", "finished product", "finished tank"] if level == len(units) else []
        if level and list(map(squeeze, units)).count(squeeze(units[level - 1])) == 1:
            words.append(f"after {units[level - 1]}")
        columns.append(Column(f"Level {level}", (*words, f"level {level} stock"), "t"))
    return columns


def stock_shapes(streams: Sequence[str], units: Sequence[str]) -> list[Shape]:
    by_stream = [Column(name, measure="t", named=True) for name in streams]
    return [shape(STREAM, level_columns(units)), shape(STREAM, LEVEL, STOCK), shape(LEVEL, by_stream)]


def read_stocks(
    reader: Reader, sheet: Sheet, streams: Sequence[str], units: Sequence[str]
) -> dict[tuple[str, int], Entry] | None:
    """The stocks that the sheet gives, by stream and level."""
    table = open_table(reader, sheet, stock_shapes(streams, units), streams)
    if table is None:
        return None
    return {(stream, level): stock for stream, level, stock in _stocks(table, streams, level_columns(units))}


def read_level(table: SheetTable, row: int, levels: Sequence[Column]) -> Entry:
    def level(cell: Cell) -> Entry:
        figures = set(number_readings(cell.text).values())
        words = {squeeze(cell.text), squeeze(split_heading(cell.text)[0])}
        if figures:
            words = {f"{figure:g}" for figure in figures if len(figures) == 1}
        for number, column in enumerate(levels):
            if not words.isdisjoint(column.spellings):
                return Entry(number, cell)
        found = f"{cell.quoted} is not a level" if cell.text else "the cell is empty"
        return table.reader.refuse(
            cell, f"{found}. Enter one from 0, the feed, to {len(levels) - 1}, the finished tank."
        )

    return table.read(row, LEVEL, level)


def _stocks(table: SheetTable, streams: Sequence[str], levels: Sequence[Column]) -> Iterator[tuple[str, int, Entry]]:
    columns = table.header.shape.columns
    seen: dict[Any, int] = {}
    for row in table.rows:
        if STOCK in columns:
            stream, level = table.name(row, STREAM, streams, "stream"), read_level(table, row, levels)
            stock = table.number(row, STOCK)
            if table.is_first(seen, "tank", stream, level):
                yield stream.value, level.value, stock
        elif STREAM in columns:
            stream = table.name(row, STREAM, streams, "stream")
            stocks = {number: table.number(row, column) for number, column in enumerate(levels) if column in table}
            if table.is_first(seen, "stream", stream):
                yield from ((stream.value, number, stock) for number, stock in stocks.items())
        else:
            level = read_level(table, row, levels)
            named = {column.title: table.number(row, column) for column in columns if column.named and column in table}
            if table.is_first(seen, "level", level):
                yield from ((name, level.value, stock) for name, stock in named.items())
