"""A grid's rows as the planner sees them: the case's own, with whatever has been typed and is not yet in the case."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from scheduler.editing.renaming import Renaming
from scheduler.grids.grid import Grid, Row
from scheduler.grids.reading import Typed


@dataclass(frozen=True)
class GridLine:
    stored: Row | None = None
    """The row that the case has. None for one that the planner is adding."""
    typed: Mapping[str, Typed] = field(default_factory=dict)

    @property
    def blank(self) -> bool:
        texts = {key: typed.text.strip() for key, typed in self.typed.items()}
        return all(value in (None, "") for value in ((self.stored or {}) | texts).values())


@dataclass(frozen=True)
class Fault:
    """Why a cell is not in the case. With no `reason`, it is only that the cell has yet to be filled in."""

    row: int
    column: str
    place: str
    reason: str = ""
    offers: Sequence[float | str] = ()


@dataclass(frozen=True)
class Held:
    """What a grid holds beside the case: by position, the lines that have typed cells or are not in the case."""

    title: str
    lines: Mapping[int, GridLine]
    faults: Sequence[Fault] = ()

    def renamed(self, renaming: Renaming) -> "Held":
        """With the new names in the columns that refer to a stream or a unit."""
        names = {"stream": renaming.streams, "unit": renaming.units}

        def carried(line: GridLine) -> GridLine:
            stored = line.stored and {key: names.get(key, {}).get(cell, cell) for key, cell in line.stored.items()}
            texts = {key: names.get(key, {}).get(cell.text, cell.text) for key, cell in line.typed.items()}
            return GridLine(stored, {key: replace(cell, text=texts[key]) for key, cell in line.typed.items()})

        return replace(self, lines={position: carried(line) for position, line in self.lines.items()})


def lines_of(grid: Grid, held: Held | None) -> list[GridLine]:
    """Held cells follow their row, and give way to a value that has since been entered elsewhere.

    If their row has left a list, they become a new row. If their run has left the plan, they go.
    """
    lines = [GridLine(row) for row in grid.rows]
    # A draft from an earlier release has no extra columns, and a tank's name changes with that of a unit.
    known_by = [column.key for column in grid.columns if column.kind != "choice"]

    def is_row(line: GridLine, stored: Row) -> bool:
        row = None if line.typed else line.stored
        return row is not None and all(row[key] == stored.get(key) for key in known_by)

    for position, line in sorted(held.lines.items()) if held else ():
        if line.stored is None:
            lines.insert(position, line)
        elif grid.rows_are == "fixed":
            if position < len(lines) and line.stored.keys() | grid.extras == (row := grid.rows[position]).keys():
                lines[position] = GridLine(row, {k: cell for k, cell in line.typed.items() if row[k] == line.stored[k]})
        elif (at := next((n for n in _from(position, len(lines)) if is_row(lines[n], line.stored)), None)) is not None:
            lines[at] = replace(lines[at], typed=line.typed)
        elif grid.rows_are == "listed":
            cells = {key: as_typed(grid, key, value) for key, value in line.stored.items()}
            lines.insert(position, GridLine(None, cells | dict(line.typed)))
    return lines


def _from(position: int, count: int) -> Iterable[int]:
    return chain([position] if position < count else [], range(count))


def shows_extras(grid: Grid, held: Held | None) -> bool:
    """Whether the extra columns hold anything, in the case or beside it."""
    lines = held.lines.values() if held else ()
    return grid.extras_used or any(not grid.extras.isdisjoint(line.typed) for line in lines)


def as_typed(grid: Grid, column: str, value: object) -> Typed:
    """Text that reads as this value."""
    if isinstance(value, int) and grid.column(column).kind == "day" and 0 < value < 10**5:
        value = grid.case.date_of(value) or value
    return Typed("" if value is None else str(value), confirmed=True)
