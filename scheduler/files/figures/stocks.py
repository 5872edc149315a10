"""Opening stocks: wide (a column for each stage), long (a row for each tank), or a column for each stream.

Several physical tanks may add up to one stock.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from math import fsum
from typing import NamedTuple

from scheduler.files.cells.sheet import Cell, Uncalculated
from scheduler.files.figures.tanks import TankNames
from scheduler.files.meaning.table import SheetTable
from scheduler.files.sheets.columns import LEVEL, STREAM, TANK, column_of, stream_columns
from scheduler.files.sheets.headings import Column, Shape, shape
from scheduler.files.sheets.questions import SKIP, Choice
from scheduler.files.sheets.reader import UNREAD, Entry
from scheduler.files.sheets.vocabulary import TANK_NUMBER
from scheduler.files.sheets.words import DASHES, first_few, fold
from scheduler.model.errors import show
from scheduler.model.fields import field_of
from scheduler.model.records import Tank

STOCK = column_of(field_of(Tank, "stock"))
_TANK = replace(TANK, phrase=TANK_NUMBER)
_NUMBER = Column("Tank number", holds="text", phrase=TANK_NUMBER)
_NOTHING = (*DASHES, "n/a", "na", "none")
_LATEST = Choice("latest", "Take the latest")
_ADD, _EMPTY = Choice("add", "Add them up"), Choice("empty", "It holds nothing today")


class _Spot(NamedTuple):
    """A cell for a stock."""

    stream: Entry
    tank: Entry
    """A column of `TankNames.levels`."""
    cell: Cell
    column: Column
    number: str = ""
    """The site's own name for the physical tank."""


def stock_shapes(tanks: TankNames, own: str) -> list[Shape]:
    stages = ", ".join([STREAM.title, *(stage.name for stage in tanks.routes.stages)])
    shapes = [shape(STREAM, list(tanks.levels), sample=stages if tanks.routed else "")]
    for key in (LEVEL, _TANK):
        shapes += [shape(STREAM, key, STOCK), shape(key, stream_columns(tanks.streams))]
    shapes.append(shape(_TANK, STOCK))
    return [replace(layout, own=own, fallback=_TANK in layout.columns, extras=(_NUMBER,)) for layout in shapes]


def read_stocks(table: SheetTable, tanks: TankNames) -> dict[tuple[str, int], Entry]:
    """The stocks that the table gives, by stream and level."""
    spots: dict[tuple[str, int], list[_Spot]] = {}
    for spot in _spots(table, tanks):
        if not (spot.stream.read and spot.tank.read):
            if fold(spot.cell.text) not in _NOTHING and (spot.column.spread or spot.column in table):
                table.figure(spot.cell, spot.column, None)  # its own faults are listed with the others
        elif not _is_gap(spot.cell, tanks, spot.stream.value, spot.tank.value):
            level = tanks.level(table.reader, spot.stream, spot.tank)
            if level.read:
                spots.setdefault((spot.stream.value, level.value), []).append(spot)
    _check_absent(table, tanks, spots)
    return {key: _stock(table, tanks, key, found) for key, found in spots.items()}


def _stock(table: SheetTable, tanks: TankNames, key: tuple[str, int], found: Sequence[_Spot]) -> Entry:
    """A tank that two units fill may stand under either, with a dash under the other."""
    first, *others = spots = _latest(table, [spot for spot in found if spot.cell.text not in DASHES] or found[:1])
    parts = [
        table.figure(spot.cell, spot.column, key[0]) if spot.column in table else Entry(UNREAD, spot.cell)
        for spot in spots
    ]
    if not others:
        return parts[0]
    stock, numbers = tanks.describe(*key), [fold(spot.number) for spot in spots]
    both = f"{others[0].cell.quoted} and cell {first.cell.address} are both the stock of"
    if twice := next((s for i, s in enumerate(spots) if s.number and numbers[i] in numbers[:i]), None):
        before = spots[numbers.index(fold(twice.number))].cell.address
        fault = f"{twice.cell.quoted} and cell {before} are both the stock of tank {show(twice.number)}."
        return table.reader.refuse(twice.cell, f"{fault} Correct the tank's number, or say which rows count.")
    if not all(numbers):
        doubt = f"{both} {stock}. Are they separate tanks, to be added up?"
        place = tanks.routes.stage(*key).name
        if not table.ask("repeat", fold(place), others[0].cell, f"The rows for {stock}", doubt, [_ADD], stream=key[0]):
            return Entry(UNREAD, first.cell)
    if not all(part.read for part in parts):
        return Entry(UNREAD, first.cell)
    if negative := next((part for part in parts if part.value < 0), None):
        return negative
    table.reader.note(table.sheet, f"Added up for {stock}: {first_few([s.number or s.cell.address for s in spots])}.")
    whole = replace(first.cell, value=" + ".join(spot.cell.text for spot in spots))
    return Entry(float(f"{fsum(part.value for part in parts):.12g}"), whole)


def _latest(table: SheetTable, spots: Sequence[_Spot]) -> Sequence[_Spot]:
    """A log of dips has a tank on several dates, and those must not be added up."""
    if not table.other_dates or len({fold(spot.number) for spot in spots}) == len(spots):
        return spots
    cells = [table.at(spot.cell.row, table.other_dates[0]) for spot in spots]
    if len({cell.text for cell in cells}) == 1:
        return spots
    doubt = f"a tank has dips on several dates, such as {cells[0].quoted} and {cells[-1].quoted}. Is the latest meant?"
    answer = table.ask("repeat", "dates", cells[-1], "Of a tank's dips on several dates", doubt, [_LATEST])
    dates = [table.reader.calendar_date(cell) for cell in cells]
    if not (answer and all(when.read for when in dates)):
        return spots[:1]
    last = {fold(spot.number): when.value for when, spot in sorted(zip(dates, spots, strict=True), key=_when)}
    for spot in (s for s, when in zip(spots, dates, strict=True) if when.value < last[fold(s.number)]):
        table.leave_out(spot.cell.row, "an earlier dip")
    return [spot for spot, when in zip(spots, dates, strict=True) if when.value == last[fold(spot.number)]]


def _when(dip: tuple[Entry, _Spot]) -> date:
    return dip[0].value


def _spots(table: SheetTable, tanks: TankNames) -> Iterator[_Spot]:
    columns = table.shape.columns
    key = _TANK if _TANK in columns else LEVEL
    for row in table.rows:
        unheaded = _NUMBER not in table and not table.other_dates and table.names_rows
        number = (table.at(row, unheaded) if unheaded else table.cell(row, _NUMBER)).text
        stream = table.name(row, STREAM) if STREAM in columns else None
        if table.shape.spread == "tank" and stream:
            for position, column in table.spread.items():
                cell = table.at(row, position)
                yield _Spot(stream, Entry(column, cell), cell, column, number or _code(stream, cell, table))
        elif table.spread:
            for position, column in table.spread.items():
                cell = table.at(row, position)
                if spot := _placed(
                    table, tanks, key, _Spot(Entry(column.title, cell), Entry(None, cell), cell, column)
                ):
                    yield spot._replace(tank=replace(spot.tank, cell=cell), number=number or spot.number)
        elif STOCK in columns:
            cell = table.cell(row, STOCK)
            if spot := _placed(table, tanks, key, _Spot(stream or Entry(None, cell), Entry(None, cell), cell, STOCK)):
                yield spot._replace(number=number or spot.number)
            else:
                table.leave_out(row, "a tank that is not of this case")


def _code(stream: Entry, cell: Cell, table: SheetTable) -> str:
    """Two columns that the planner has called the same tank are separate tanks."""
    same = [position for position, column in table.spread.items() if column == table.spread[cell.column]]
    return f"{stream.cell.text}, {cell.heading or cell.address}" if len(same) > 1 else ""


def _placed(table: SheetTable, tanks: TankNames, key: Column, spot: _Spot) -> _Spot | None:
    """The spot with its row's tank. The site's own tank numbers are asked about. None if the planner leaves it out."""
    named = table.read(spot.cell.row, key, lambda cell: Entry(cell.text, cell))
    cell, stream = named.cell, spot.stream
    if not named.read:
        return spot._replace(tank=named)
    numbered = key == LEVEL and (table.is_told(LEVEL) or shape(LEVEL).column(cell.heading) is not None)
    if not cell.text or isinstance(cell.value, Uncalculated) or (stream.value and tanks.find(cell, numbered=numbered)):
        return spot._replace(tank=tanks.read(table.reader, cell, numbered=numbered))
    if not stream.read or (spot.column.spread and fold(spot.cell.text) in _NOTHING):
        return spot._replace(tank=Entry(UNREAD, cell))
    places = tanks.choices(stream.value)
    label = f"Which tank{f' of {stream.value}' if stream.value else ''} is {cell.quoted}?"
    doubt = f"{tanks.unknown(cell, numbered=numbered)} {label}"
    answer = table.ask(
        "tank", fold(cell.text), cell, label, doubt, [*(c for c, *_ in places), SKIP], stream=stream.value or ""
    )
    if answer == SKIP.word:
        return None
    owner, tank = next(((name, column) for choice, name, column in places if choice.word == answer), (UNREAD, UNREAD))
    return spot._replace(stream=Entry(owner, stream.cell), tank=Entry(tank, cell), number=cell.text)


def _check_absent(table: SheetTable, tanks: TankNames, spots: dict[tuple[str, int], list[_Spot]]) -> None:
    """A stock is too low if one of its known tanks has dropped out of the file."""
    key = _TANK if _TANK in table else LEVEL
    listed = {fold(table.cell(row, key).text) for row in table.view.left_out | dict.fromkeys(table.rows)}
    for (topic, number, stream), answer in table.ask.kept.items():
        if topic == "tank" and number not in listed and (not stream or stream in tanks.streams):
            for choice, name, column in tanks.choices(stream or None):
                if choice.kept == answer and (name, tanks.levels[column][name]) in spots:
                    stock = tanks.describe(name, tanks.levels[column][name])
                    doubt = f"tank {show(number)} was part of {stock}, and is not in this table. Is it empty?"
                    choices = [_EMPTY, Choice("gone", "It is no longer part of this stock")]
                    if (
                        table.ask(
                            "absent", number, table.sheet.place, f"Tank {show(number)}", doubt, choices, lasting=False
                        )
                        == "gone"
                    ):
                        table.reader.forgotten.add((topic, number, stream))


def _is_gap(cell: Cell, tanks: TankNames, stream: str, tank: Column) -> bool:
    """Whether a cell holds nothing, where the stream's route passes a stage by or has ended before it."""
    level, blank = tanks.levels[tank].get(stream), fold(cell.text) in _NOTHING
    if level is None:
        return blank or bool(re.fullmatch(r"0([.,]0*)?", cell.text))
    return blank and tank.title.startswith("After") and level == len(tanks.routes.steps[stream])
