"""What a sheet may call a tank: its stage, any one unit of that stage, or its level on the stream's own route."""

from collections import Counter
from collections.abc import Mapping, Sequence

from scheduler.files.cells.sheet import Cell
from scheduler.files.sheets.columns import TANK
from scheduler.files.sheets.headings import Column, shape
from scheduler.files.sheets.numbers import number_readings
from scheduler.files.sheets.reader import UNREAD, Entry, Reader
from scheduler.files.sheets.words import squeeze
from scheduler.model.routes import Routes
from scheduler.model.words import listed

_OTHER_NAMES = {"Feed": ("feed tank",), "Finished": ("finished product", "finished tank")}


class TankNames:
    """`levels` has a column for each name, with the level that it means for each stream that has such a tank.

    Messages call a tank by its level in format 1, and by its stage in later formats.
    """

    def __init__(self, routes: Routes, units: Sequence[str], version: int) -> None:
        self.routes, self.streams, self._by_level = routes, list(routes.steps), version == 1
        named = {stage.name: stage.levels for stage in routes.stages} | {f"After {u}": self._after(u) for u in units}
        looks = Counter(map(squeeze, named))
        self.routed = any(len(steps) < len(units) for steps in routes.steps.values())
        self.levels: dict[Column, Mapping[str, int]] = {}
        for name in named if self.routed else ():
            self.levels[Column(name, _OTHER_NAMES.get(name, ()), "t", exact=(name,))] = named[name]
        for level in range(max(map(len, routes.steps.values())) + 1):
            levels = {stream: level for stream, steps in routes.steps.items() if level <= len(steps)}
            same = () if self.routed else tuple(name for name in named if named[name] == levels)
            words = [f"{prefix}{level}" for prefix in ("", "l", "lvl", "stage", "stock level", "tank level")]
            words += [
                word for name in same if looks[squeeze(name)] == 1 for word in (name, *_OTHER_NAMES.get(name, ()))
            ]
            self.levels[Column(f"Level {level}", (*words, f"level {level} stock"), "t", exact=same)] = levels
        self._shape = shape(list(self.levels))

    def all(self) -> list[tuple[str, int]]:
        """The stream and level of every tank."""
        return [(stream, level) for stream, steps in self.routes.steps.items() for level in range(len(steps) + 1)]

    def describe(self, stream: str, level: int) -> str:
        return f"{stream} level {level}" if self._by_level else f"{stream} ({self.routes.stage(stream, level).name})"

    def read(self, reader: Reader, cell: Cell) -> Entry:
        """The column of `levels` that a cell names. A bare number under "Tank" may be the site's own, so is refused."""
        figures = set(number_readings(cell.text).values())
        numbered = len(figures) == 1 and min(figures) >= 0 and not TANK.is_titled(cell.heading)
        word = f"{min(figures):g}" if numbered else "" if figures else cell.text
        if (column := self._shape.column(word)) and not (numbered and "." in word):
            return Entry(column, cell)
        if self._by_level and not TANK.is_titled(cell.heading):
            what, remedy = "a level", f"Enter one from 0, the feed, to {len(self.levels) - 1}, the finished tank."
        else:
            what, remedy = "a tank's name", f"Enter {listed((stage.name for stage in self.routes.stages), 'or')}."
        return reader.refuse(cell, f"{f'{cell.quoted} is not {what}' if cell.text else 'the cell is empty'}. {remedy}")

    def level(self, reader: Reader, stream: Entry, tank: Entry) -> Entry:
        """The level of a stream's tank, given what `read` gave. A fault is put at the tank's cell."""
        if not (stream.read and tank.read):
            return Entry(UNREAD, tank.cell)
        if (level := self.levels[tank.value].get(stream.value)) is not None:
            return Entry(level, tank.cell)
        own = listed(stage.name for stage in self.routes.stages if stream.value in stage.levels)
        fault = f'the route of {stream.value} has no tank "{tank.value.title}". Its tanks are {own}.'
        return reader.refuse(tank.cell, f"{fault} Use one of those, or change the route.")

    def _after(self, unit: str) -> dict[str, int]:
        stages = (stage for stage in self.routes.stages if unit in stage.units)
        beside = {stream: level for stage in stages for stream, level in stage.levels.items()}
        drawn = {stream: self.routes.level_before(unit, stream) for stream in self.streams}
        return beside | {stream: level + 1 for stream, level in drawn.items() if level is not None}
