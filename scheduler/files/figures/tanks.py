"""What a sheet may call a tank: its stage, any one unit of that stage, or its level on the stream's own route."""

from collections import Counter
from collections.abc import Mapping, Sequence

from scheduler.files.cells.sheet import Cell
from scheduler.files.meaning.columns import tank_choice
from scheduler.files.sheets.headings import Column, shape
from scheduler.files.sheets.numbers import number_readings
from scheduler.files.sheets.questions import Choice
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
            self.levels[Column(name, _OTHER_NAMES.get(name, ()), "t", spread="tank", exact=(name,))] = named[name]
        for level in range(max(map(len, routes.steps.values())) + 1):
            levels = {stream: level for stream, steps in routes.steps.items() if level <= len(steps)}
            same = () if self.routed else tuple(name for name in named if named[name] == levels)
            words = [f"{prefix}{level}" for prefix in ("", "l", "lvl", "stage", "stock level", "tank level")]
            words += [
                word for name in same if looks[squeeze(name)] == 1 for word in (name, *_OTHER_NAMES.get(name, ()))
            ]
            self.levels[Column(f"Level {level}", (*words, f"level {level} stock"), "t", spread="tank", exact=same)] = (
                levels
            )
        self._shape, self._units = shape(list(self.levels)), units
        self.names = [*named, *(f"Level {level}" for level in range(len(units) + 1))]

    def all(self) -> list[tuple[str, int]]:
        """The stream and level of every tank."""
        return [(stream, level) for stream, steps in self.routes.steps.items() for level in range(len(steps) + 1)]

    def describe(self, stream: str, level: int) -> str:
        return f"{stream} level {level}" if self._by_level else f"{stream} ({self.routes.stage(stream, level).name})"

    def find(self, cell: Cell, *, numbered: bool) -> Column | None:
        """The column of `levels` that a cell names. Unless levels are `numbered`, a number may be the site's own."""
        figures = set(number_readings(cell.text).values())
        numbered = numbered and len(figures) == 1 and min(figures) >= 0
        word = f"{min(figures):g}" if numbered else "" if figures else cell.text
        return None if numbered and "." in word else self._shape.column(word)

    def unknown(self, cell: Cell, *, numbered: bool) -> str:
        what = "a level" if self._by_level and numbered else "a tank's name"
        return f"{cell.quoted} is not {what}." if cell.text else "the cell is empty."

    def read(self, reader: Reader, cell: Cell, *, numbered: bool) -> Entry:
        if column := self.find(cell, numbered=numbered):
            return Entry(column, cell)
        if self._by_level and numbered:
            remedy = f"Enter one from 0, the feed, to {len(self.levels) - 1}, the finished tank."
        else:
            remedy = f"Enter {listed((stage.name for stage in self.routes.stages), 'or')}."
        return reader.refuse(cell, f"{self.unknown(cell, numbered=numbered)} {remedy}")

    def choices(self, stream: str | None) -> list[tuple[Choice, str, Column]]:
        """The tanks of one stream or of all, each with its stream and its column of `levels`."""
        found = []
        for name in [stream] if stream else self.streams:
            steps = self.routes.steps[name]
            for place in ["Feed", *(f"After {step[0]}" for step in steps[:-1]), "Finished"]:
                column = next(column for column in self.levels if place in column.exact)
                word, label, record = tank_choice(column, self._units)
                owner = "" if stream else f"{name}: "
                found.append((Choice(owner + word, label and owner + label, record | {"stream": name}), name, column))
        return found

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
