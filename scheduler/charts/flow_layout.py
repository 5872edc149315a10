"""Where the flow diagram puts each tank, unit and pipe. x counts about one for each unit, and y is in pixels."""

from itertools import accumulate, pairwise

from scheduler.model.case import Case, routes

TANK_WIDTH, TANK_HEIGHT, UNIT_WIDTH = 0.15, 30, 0.35
WITH_FIGURES = 0.55  # a tank, and the figures beside it
_GAP, _FORK = 0.1, 0.06
_ROW, _LANE, _MARGIN = 40, 24, 3
Piece = tuple[float, float, float, float]


class FlowLayout:
    """Each stream has a row and each unit a column. Units side by side divide the stream's row into lanes."""

    def __init__(self, case: Case) -> None:
        self._units, self._steps = case.unit_names, routes(case).steps
        self.slots = {name: self._slots(case, name) for name in self._steps}
        """By stream and level, the number of units to the left of the tank."""
        used = {slot for slots in self.slots.values() for slot in slots}
        widths = [(WITH_FIGURES if slot in used else _FORK) + UNIT_WIDTH + _GAP for slot in range(len(self._units))]
        self.slot_x = [0.0, *accumulate(widths)]
        self.unit_x = {unit: x - _GAP - UNIT_WIDTH for unit, x in zip(self._units, self.slot_x[1:], strict=True)}
        self.x_range = -0.1, self.slot_x[-1] + 0.85
        heights = (max(_ROW, _LANE * max(map(len, steps))) for steps in self._steps.values())
        edges = list(accumulate(heights, initial=_MARGIN))
        self._rows = dict(zip(self._steps, pairwise(edges), strict=True))
        self.height = edges[-1] + _MARGIN

    def _slots(self, case: Case, stream: str) -> list[int]:
        """The tanks of a stage stand in one column, unless that would put one beyond the unit that draws on it."""
        between = [
            min(self._units.index(routes(case).stage(stream, level).units[-1]) + 1, self._units.index(step[0]))
            for level, step in enumerate(self._steps[stream][1:], 1)
        ]
        return [0, *between, len(self._units)]

    def tank_x(self, stream: str, level: int) -> float:
        return self.slot_x[self.slots[stream][level]]

    def middle(self, stream: str) -> float:
        return sum(self._rows[stream]) / 2

    def lane(self, stream: str, unit: str) -> tuple[float, float]:
        """The top and the bottom of the unit's share of the stream's row."""
        (top, bottom), step = self._rows[stream], self._steps[stream][self._level(stream, unit)]
        edges = [top + (bottom - top) * n / len(step) for n in range(len(step))] + [bottom]
        return edges[step.index(unit)], edges[step.index(unit) + 1]

    def body(self, unit: str, streams: tuple[str, ...]) -> list[tuple[float, float]]:
        """The top and the bottom of each piece of a unit. The streams that skip it pass between the pieces."""
        pieces: list[tuple[float, float]] = []
        for top, bottom in (self.lane(stream, unit) for stream in streams):
            pieces.append((pieces.pop()[0] if pieces and pieces[-1][1] == top else top, bottom))
        return pieces

    def inlet(self, stream: str, unit: str) -> float:
        """The y at which the stream's pipe meets the unit."""
        alone = len(self._steps[stream][self._level(stream, unit)]) == 1
        return self._pipe(stream) if alone else sum(self.lane(stream, unit)) / 2

    def ends(self, stream: str) -> list[Piece]:
        """The pipes by which feed arrives and product leaves."""
        y, last = self._pipe(stream), self.slot_x[-1]
        return [(self.x_range[0], y, 0, y), (last + TANK_WIDTH, y, last + WITH_FIGURES, y)]

    def pipes(self, stream: str, unit: str) -> list[Piece]:
        """From the tank before the unit to the unit, and from there to the tank after."""
        level, y, lane = self._level(stream, unit), self._pipe(stream), self.inlet(stream, unit)
        step, left = self._steps[stream][level], self.unit_x[unit]
        fork, join = self.unit_x[step[0]] - _FORK, self.unit_x[step[-1]] + UNIT_WIDTH + _FORK
        into = [(self.tank_x(stream, level) + TANK_WIDTH, y), (fork, y), (fork, lane), (left, lane)]
        out = [(left + UNIT_WIDTH, lane), (join, lane), (join, y), (self.tank_x(stream, level + 1), y)]
        paths = (points if step[1:] else points[::3] for points in (into, out))
        return [(*start, *end) for points in paths for start, end in pairwise(points)]

    def _pipe(self, stream: str) -> float:
        return self.middle(stream) + TANK_HEIGHT / 2 - 3

    def _level(self, stream: str, unit: str) -> int:
        return next(level for level, step in enumerate(self._steps[stream]) if unit in step)
