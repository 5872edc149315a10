"""Takes as much of what has been typed into the case as the case's rules allow, and holds the rest with its reasons."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Any

from scheduler.analysis.morning import Morning
from scheduler.grids.grid import Grid, Row, Spot, Written
from scheduler.grids.lines import Fault, GridLine, Held
from scheduler.grids.reading import Doubt, read_typed
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem
from scheduler.model.schedule import Schedule
from scheduler.model.words import when_text

_WHOLE_ROW = ""
_Change = Spot
"""A cell of a row that the case has, or the _WHOLE_ROW of one that it has not."""
_Located = list[tuple[Spot | None, Problem]]


@dataclass(frozen=True)
class Settled:
    case: Case
    also: Schedule | Morning | None
    """What else the edits changed."""
    held: Held | None


def settle(grid: Grid, lines: Sequence[GridLine], most_faults: float = inf) -> Settled:
    """Raises CaseError, with the first few faults, if there are more than `most_faults`."""
    lines = [GridLine() if line.blank and grid.rows_are == "listed" else line for line in lines]
    while lines and lines[-1] == GridLine():  # blank rows between others stay, so that no row moves under the planner
        lines.pop()
    return _Settling(grid, lines, most_faults).outcome()


class _Settling:
    def __init__(self, grid: Grid, lines: list[GridLine], most_faults: float) -> None:
        self.grid, self.lines, self.most_faults = grid, lines, most_faults
        self.values: dict[Spot, Any] = {}
        self.doubts: dict[Spot, Doubt] = {}
        self.taken: set[_Change] = set()
        self.refused: dict[_Change, _Located] = {}
        self.written: Written = (grid.case, None)

    def read(self) -> None:
        for row, line in enumerate(self.lines):
            for key, typed in line.typed.items():
                read = partial(read_typed, self.grid.case, self.grid.column(key))
                if not isinstance(value := read(typed), Doubt):
                    self.values[row, key] = value
                elif not line.stored or read(replace(typed, confirmed=True)) != line.stored[key]:  # not queried twice
                    self.doubts[row, key] = value
                    self.check_count()

    def check_count(self) -> None:
        if len(self.doubts) + len(self.refused) > self.most_faults:
            first = [Problem(fault.place, fault.reason or "this cell is empty.") for fault in self.faults()[:3]]
            raise CaseError([Problem("", f"Over {self.most_faults} cells have faults, such as these."), *first])

    def outcome(self) -> Settled:
        self.read()
        kept = sum(line.stored is not None for line in self.lines)
        if kept < len(self.grid.rows):
            self.take([])  # rows have been deleted, which breaks no rule
        waiting = list(self.changes())
        while waiting:  # a change that is taken can let in one that was refused: a lower stock, then a lower capacity
            self.refused = {}
            self.take(waiting)
            waiting = sorted(self.refused) if len(self.refused) < len(waiting) else []
        held = {row: line for row in range(len(self.lines)) if (line := self.rest_of(row))}
        order = {column.key: number for number, column in enumerate(self.grid.columns)}
        faults = sorted(self.faults(), key=lambda fault: (fault.row, order[fault.column]))
        return Settled(*self.written, Held(self.grid.title, held, tuple(faults)) if held else None)

    def changes(self) -> Iterator[_Change]:
        for row, line in enumerate(self.lines):
            read = [key for key in line.typed if (row, key) in self.values]
            if line.stored is not None:
                yield from ((row, key) for key in read if self.values[row, key] != line.stored[key])
            elif read and len(read) == len(line.typed):
                yield row, _WHOLE_ROW

    def take(self, changes: list[_Change]) -> None:
        """Try them together, since some are valid only so. Failing that, find those at fault, by halves if need be."""
        rows = self.rows_with(self.taken | set(changes))
        try:
            self.written = self.grid.write(list(rows.values()))
            self.taken.update(changes)
            return
        except CaseError as error:
            positions = list(rows)
            spots = map(self.grid.locate, error.problems)
            located = [(at and (positions[at[0]], at[1]), p) for at, p in zip(spots, error.problems, strict=True)]
        blamed: dict[_Change, _Located] = {changes[0]: located} if len(changes) == 1 else {}
        # A list may have thousands of rows, and a fault is nearly always that of the row where it shows.
        for spot, problem in located if self.grid.rows_are == "listed" and not blamed else ():
            if spot and (change := self.change_at(spot)) in changes:
                blamed.setdefault(change, []).append((spot, problem))
        self.refused |= blamed
        self.check_count()
        for part in [[change for change in changes if change not in blamed]] if blamed else _halves(changes):
            if part:
                self.take(part)

    def change_at(self, spot: Spot) -> _Change:
        return spot if self.lines[spot[0]].stored is not None else (spot[0], _WHOLE_ROW)

    def rows_with(self, changes: set[_Change]) -> dict[int, Row]:
        """The rows to write, by position."""
        return {
            row: self.row_with(row, changes)
            for row, line in enumerate(self.lines)
            if line.stored is not None or (row, _WHOLE_ROW) in changes
        }

    def row_with(self, row: int, changes: set[_Change]) -> Row:
        line = self.lines[row]
        typed = {key: self.values[row, key] for key in line.typed if self.change_at((row, key)) in changes}
        return (line.stored or dict.fromkeys(column.key for column in self.grid.columns)) | typed

    def rest_of(self, row: int) -> GridLine | None:
        """The part of a line that is still not in the case."""
        line = self.lines[row]
        if line.stored is None:
            return None if (row, _WHOLE_ROW) in self.taken else line
        left = {k: typed for k, typed in line.typed.items() if (row, k) in self.doubts or (row, k) in self.refused}
        return GridLine(self.row_with(row, self.taken), left) if left else None

    def faults(self) -> list[Fault]:
        """One for a cell. A problem in another row, or outside the grid, is laid at the cell that raised it."""
        found = {spot: Fault(*spot, self.place(spot), d.reason, d.offers) for spot, d in self.doubts.items()}
        keys = [column.key for column in self.grid.columns]
        for (row, key), located in self.refused.items():
            for spot, problem in located:
                spot = spot if spot and spot[1] in keys else None
                if spot and spot[0] == row and self.row_with(row, self.taken | {(row, key)})[spot[1]] is None:
                    found.setdefault(spot, Fault(*spot, self.place(spot)))
                    continue
                cell = row, key or (spot[1] if spot and spot[0] == row else keys[0])
                elsewhere = f"{self.place(spot) if spot else problem.place}: " if spot != cell else ""
                found.setdefault(cell, Fault(*cell, self.place(cell), elsewhere + problem.message))
        return list(found.values())

    def place(self, spot: Spot) -> str:
        grid, (row, key) = self.grid, spot
        name = grid.row_word + grid.rows[row][grid.columns[0].key] if grid.named_rows else f"Row {row + 1}"
        dates = [grid.rows[row][column.key] for column in grid.columns if column.kind == "day" and column.derived]
        return f"{when_text(grid.case, dates[0]) if dates else name}, {grid.column(key).heading}"


def _halves(changes: list[_Change]) -> list[list[_Change]]:
    """The cells of a row stay together for as long as there are several rows."""
    rows = sorted({row for row, _ in changes})
    if len(rows) < 2:
        return [changes[: len(changes) // 2], changes[len(changes) // 2 :]]
    middle = rows[len(rows) // 2]
    return [[change for change in changes if (change[0] < middle) == early] for early in (True, False)]
