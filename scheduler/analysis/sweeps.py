"""The least cost as one input varies, or two."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import dist, prod
from typing import Literal, Unpack

from scheduler.analysis.changes import round_figure, units_at, with_stream, with_tank, with_upliftment
from scheduler.analysis.safeguards import margin_of, usual_margin, with_margin
from scheduler.analysis.variants import Running, VariantSolver
from scheduler.model import words
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.limits import MAX_QUANTITY
from scheduler.model.plan import Cost
from scheduler.model.routes import limits
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.solvers.result import Status

MOST_POINTS = 900
_NEIGHBOURS = 9
_UNPROVED = ("feasible", "unknown")


@dataclass(frozen=True)
class SweptInput:
    """A figure that can be swept. `index` is a stock's level, or a place in the upliftments or the arrivals."""

    kind: Literal["stock", "upliftment", "arrival_rate", "arrival", "margin"]
    stream: str
    index: int = 0

    def unit(self, case: Case) -> str:
        return case.quantity_unit + (" a day" if self.kind in ("arrival_rate", "arrival") else "")

    def label(self, case: Case) -> str:
        if self.kind == "margin":
            return "Working margin"
        if self.kind == "stock":
            return f"Opening stock in {words.tank(case, self.stream, self.index)}"
        if self.kind == "arrival_rate":
            return f"Arrival rate of {self.stream}"
        if self.kind == "arrival":
            span = case.arrivals[self.index]
            return f"Arrival rate of {self.stream} on {words.days_text(case, span.first_day, span.last_day)}"
        keys = [(row.stream, row.day, row.until or row.day, row.name) for row in case.upliftments]
        _, first, last, name = key = keys[self.index]
        which = f", number {keys[: self.index + 1].count(key)}" if keys.count(key) > 1 else ""
        subject = f"{self.stream} for {name}" if name else self.stream
        return f"Upliftment of {subject} on {words.days_text(case, first, last)}{which}"

    def value(self, case: Case) -> float:
        if self.kind == "margin":
            return margin_of(case)
        stream = case.streams[case.stream_names.index(self.stream)]
        if self.kind == "stock":
            return stream.tanks[self.index].stock
        if self.kind == "arrival_rate":
            return stream.arrival_rate
        return case.arrivals[self.index].rate if self.kind == "arrival" else case.upliftments[self.index].quantity

    def usual_range(self, case: Case) -> tuple[float, float]:
        """A stock from heel to capacity, a margin up to a few dips' errors, anything else up to twice its value."""
        if self.kind == "margin":
            return 0, max(round_figure(5 * usual_margin(case)), margin_of(case))
        stream = case.streams[case.stream_names.index(self.stream)]
        if self.kind == "stock":
            return limits(stream.tanks[self.index])
        first = sum(unit.feed_rate_of(self.stream) for unit in units_at(case, self.stream, 0))
        scale = stream.tanks[-1].capacity if self.kind == "upliftment" else first
        return 0, min(MAX_QUANTITY, 2 * self.value(case) or round_figure(scale) or 1)

    def set(self, case: Case, value: float) -> Case:
        if self.kind == "margin":
            return with_margin(case, value)
        if self.kind == "stock":
            return with_tank(case, self.stream, self.index, stock=value)
        if self.kind == "arrival_rate":
            return with_stream(case, self.stream, arrival_rate=value)
        if self.kind == "arrival":
            spans = [replace(row, rate=value) if i == self.index else row for i, row in enumerate(case.arrivals)]
            return replace(case, arrivals=spans)
        return with_upliftment(case, self.index, quantity=value)


MARGIN = SweptInput("margin", "")
"""The working margin of every tank. `margin_prices` reads a sweep of it."""


@dataclass(frozen=True)
class Axis:
    input: SweptInput
    values: tuple[float, ...]


@dataclass(frozen=True)
class Point:
    values: tuple[float, ...]
    """One for each axis."""
    status: Status
    cost: Cost | None
    lower_bound: float | None
    schedule: Schedule | None


@dataclass(frozen=True)
class Sweep:
    case: Case
    axes: tuple[Axis, ...]
    points: tuple[Point, ...]
    """In the order of the axes' values. Until a sweep is finished, it lacks the points that it has not reached."""

    @property
    def size(self) -> int:
        return prod(len(axis.values) for axis in self.axes)

    def case_at(self, values: Sequence[float]) -> Case:
        case = self.case
        for axis, value in zip(self.axes, values, strict=True):
            case = axis.input.set(case, value)
        return case

    def describe(self, point: Point) -> str:
        pairs = zip((axis.input for axis in self.axes), point.values, strict=True)
        return "; ".join(
            f"{varied.label(self.case)}: {words.in_full(value)} {varied.unit(self.case)}" for varied, value in pairs
        )


def inputs_of(case: Case) -> list[SweptInput]:
    """Every figure of the case that can be swept."""
    return [
        *(SweptInput("stock", s.name, level) for s in case.streams for level in range(len(s.tanks))),
        *(SweptInput("upliftment", row.stream, i) for i, row in enumerate(case.upliftments) if row.day <= case.horizon),
        *(SweptInput("arrival_rate", name) for name in case.stream_names),
        *(SweptInput("arrival", row.stream, i) for i, row in enumerate(case.arrivals) if row.first_day <= case.horizon),
    ]


def spaced(varied: SweptInput, low: float, high: float, count: int) -> Axis:
    """Evenly spaced values from `low` to `high`; those between are rounded to figures that a planner would type."""
    if not low < high:
        raise CaseError([Problem("Range", f"it runs from {show(low)} to {show(high)}. End it above its start.")])
    if not 2 <= count <= MOST_POINTS:
        raise CaseError([Problem("Points", f"{show(count)} is out of range. Enter 2 to {MOST_POINTS}.")])
    step = (high - low) / (count - 1)
    digits = 0 if step >= 10 else 2 if step >= 0.1 else 6
    between = (round(low + step * i, digits) for i in range(1, count - 1))
    return Axis(varied, (low, *sorted({value for value in between if low < value < high}), high))


def check_axes(case: Case, axes: Sequence[Axis]) -> None:
    """Raise CaseError unless every point of the sweep is a valid case."""
    if len({axis.input for axis in axes}) < len(axes):
        raise CaseError([Problem("Second input", "it is the same as the first. Choose another.")])
    if (size := prod(len(axis.values) for axis in axes)) > MOST_POINTS:
        raise CaseError([Problem("Points", f"these make {size:,}, and the limit is {MOST_POINTS}. Use fewer.")])
    for axis in axes:
        for value in (min(axis.values), max(axis.values)):
            axis.input.set(case, value)


def sweep(
    case: Case,
    axes: Sequence[Axis],
    *,
    start: Schedule | None = None,
    time_limit: float = 2.0,
    **running: Unpack[Running],
) -> Sweep:
    """Solve every combination of the axes' values, each for up to `time_limit` seconds, by default on all cores."""
    check_axes(case, axes)
    solver, empty = VariantSolver(time_limit, **running), Sweep(case, tuple(axes), ())
    done: dict[tuple[int, ...], Point] = {}

    def neighbours(place: tuple[int, ...]) -> list[Schedule]:
        """The schedules of the points solved so far, the nearest first."""
        known = sorted(done.copy().items(), key=lambda item: dist(item[0], place))
        return [point.schedule for _, point in known if point.schedule]

    def best_known(place: tuple[int, ...], point: Point) -> Point:
        schedules = [*dict.fromkeys(neighbours(place))][:_NEIGHBOURS] + ([start] if start else [])
        return _best_of(point, empty.case_at(point.values), schedules)

    def solve_at(place: tuple[int, ...]) -> None:
        if solver.stopped:
            return
        values = tuple(axis.values[i] for axis, i in zip(axes, place, strict=True))
        first = next(iter(neighbours(place)), start)
        if any(point.status in _UNPROVED for point in done.copy().values()):  # then much depends on the start
            first = best_known(place, Point(values, "unknown", None, None, None)).schedule or first
        result = solver.solve(empty.case_at(values), first)
        if result.proved or not solver.stopped:  # a solve cut short would show as a spike in the curve
            done[place] = Point(values, result.status, result.cost, result.lower_bound, result.schedule)

    def coarseness(place: tuple[int, ...]) -> int:
        return min(i & -i if 0 < i < len(axis.values) - 1 else MOST_POINTS for axis, i in zip(axes, place, strict=True))

    def so_far(_: object = None) -> Sweep:
        return replace(empty, points=tuple(point for _, point in sorted(done.copy().items())))

    # Coarse to fine, so that a stopped sweep still spans the whole range.
    places = sorted(product(*(range(len(axis.values)) for axis in axes)), key=coarseness, reverse=True)
    solver.map(solve_at, places, so_far)
    for place, point in done.items():
        if point.status in _UNPROVED and not solver.stopped:
            done[place] = best_known(place, point)
    return so_far()


def _best_of(point: Point, case: Case, schedules: list[Schedule]) -> Point:
    """An unproved point, with one of these schedules if that is cheaper here. It takes noise out of a curve."""
    for schedule in schedules:
        plan = simulate(case, schedule)
        if plan.valid and (point.cost is None or plan.cost.total < point.cost.total):
            point = replace(point, status="feasible", cost=plan.cost, schedule=schedule)
    return point
