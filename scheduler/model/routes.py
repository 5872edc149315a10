"""Where each stream goes: its steps, the units that may run it, and its tanks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from scheduler.model.records import Stream, Tank, Unit

Steps = tuple[tuple[str, ...], ...]
"""The names of the units at each step of a route. Step j draws from level j, counting from 0, and fills level j + 1."""


def steps_of(route: Sequence[Any] | None, units: Sequence[str]) -> Steps:
    """A route as the case file gives it, in one shape. With no route, every unit is a step."""
    return tuple((step,) if isinstance(step, str) else tuple(step) for step in route or units)


def limits(tank: Tank) -> tuple[float, float]:
    """The heel and the capacity that a plan keeps to. An opening stock outside one of them moves it."""
    return min(tank.heel, tank.stock), max(tank.capacity, tank.stock)


@dataclass(frozen=True)
class Stage:
    """Tanks that stand at the same place in the plant, and share a name: one column of stocks, or one panel."""

    name: str
    units: tuple[str, ...]
    """Those that fill the tanks. Feed and finished tanks list none."""
    levels: Mapping[str, int]
    """The level of each stream that has a tank here."""


class Routes:
    """The answers to "who runs what, and from where", for a case's streams and units."""

    def __init__(self, streams: Sequence[Stream], units: Sequence[Unit]) -> None:
        self._units = [unit.name for unit in units]
        self.steps = {stream.name: steps_of(stream.route, self._units) for stream in streams}
        self.stages = self._stages()

    def level_before(self, unit: str, stream: str) -> int | None:
        """The level that the unit draws the stream from, or None if it is not on the stream's route."""
        return next((level for level, step in enumerate(self.steps[stream]) if unit in step), None)

    def streams_of(self, unit: str) -> tuple[str, ...]:
        return tuple(stream for stream in self.steps if self.level_before(unit, stream) is not None)

    def stage(self, stream: str, level: int) -> Stage:
        return next(stage for stage in self.stages if stage.levels.get(stream) == level)

    def _stages(self) -> tuple[Stage, ...]:
        """Units that stand side by side on any route share a stage, unless some stream passes through them in turn."""
        middle = [(name, level, set(s)) for name, steps in self.steps.items() for level, s in enumerate(steps[:-1], 1)]
        groups: list[tuple[set[str], dict[str, int]]] = []
        for name, level, step in sorted(middle, key=lambda tank: -len(tank[2])):
            group = next(((units, at) for units, at in groups if step <= units and self._fits(name, units)), None)
            if group is None:
                groups.append(group := (step, {}))
            group[1][name] = level
        groups.sort(key=lambda group: sorted(map(self._units.index, group[0])))
        between = []
        for units, levels in groups:
            ordered = tuple(unit for unit in self._units if unit in units)
            by_stream = {name: levels[name] for name in self.steps if name in levels}
            between.append(Stage(f"After {' or '.join(ordered)}", ordered, by_stream))
        finished = {name: len(steps) for name, steps in self.steps.items()}
        return (Stage("Feed", (), dict.fromkeys(self.steps, 0)), *between, Stage("Finished", (), finished))

    def _fits(self, stream: str, units: set[str]) -> bool:
        """Whether just one of the stream's steps lies among these units, so that its stages stay in order of flow."""
        places = [self._units.index(unit) for unit in units]
        among = set(self._units[min(places) : max(places) + 1])
        return sum(not among.isdisjoint(step) for step in self.steps[stream]) == 1
