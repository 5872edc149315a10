"""What differs between two cases, and between their plans. Days are matched by number."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import astuple, dataclass
from itertools import permutations
from typing import Any, Literal

from scheduler.analysis.precision import KILOGRAM
from scheduler.analysis.words import counted, date_text, days_text, tonnes
from scheduler.model.case import Case, Stream, Unit
from scheduler.model.plan import Cost, Plan, Run


@dataclass(frozen=True)
class Difference:
    """An input, with its value in each case as plain text. None means that the case does not have it."""

    place: str
    values: tuple[str | None, ...]


@dataclass(frozen=True)
class LiftingChange:
    """An upliftment whose shortfall changed. One that a plan does not have counts as 0 due and 0 short."""

    day: int
    stream: str
    due_before: float
    due_after: float
    short_before: float
    short_after: float

    @property
    def won(self) -> bool:
        return self.short_after < self.short_before

    @property
    def outcome(self) -> Literal["won", "better", "lost", "worse"]:
        """An upliftment is won or lost only if it goes from short to met, or back."""
        outright = self.due_after and not (self.short_before and self.short_after)
        if self.won:
            return "won" if outright else "better"
        return "lost" if outright else "worse"

    def describe(self, case: Case) -> str:
        def state(due: float, short: float) -> str:
            return "not due" if not due else f"{tonnes(short)} short" if short else "met"

        before, after = state(self.due_before, self.short_before), state(self.due_after, self.short_after)
        return f"{self.stream} on {days_text(case, self.day)}: was {before}, now {after}"


@dataclass(frozen=True)
class MovedRun:
    """A run that has other days than before, is new (`before` is None) or is gone (`after` is None)."""

    unit: str
    stream: str | None
    before: Run | None
    after: Run | None

    def cells(self, case: Case) -> tuple[str, str, str, str]:
        """The unit, the stream, and when it ran before and runs now: in dates, if the case has them."""

        def when(run: Run | None) -> str:
            if run is None:
                return "no run"
            dates = [date_text(day) for n in sorted({run.first_day, run.last_day}) if (day := case.date_of(n))]
            return " to ".join(dates) or days_text(case, run.first_day, run.last_day)

        return self.unit, self.stream or "Idle", when(self.before), when(self.after)


@dataclass(frozen=True)
class Comparison:
    cost: Cost
    """The later plan's cost less the earlier's, by kind."""
    liftings: tuple[LiftingChange, ...]
    moved_runs: tuple[MovedRun, ...]

    @property
    def won(self) -> tuple[LiftingChange, ...]:
        return tuple(change for change in self.liftings if change.won)

    @property
    def lost(self) -> tuple[LiftingChange, ...]:
        return tuple(change for change in self.liftings if not change.won)


def compare_plans(before: Plan, after: Plan) -> Comparison:
    """How `after` differs from `before`. The two may be of different plants."""
    change = (round(new - old, 6) for old, new in zip(astuple(before.cost), astuple(after.cost), strict=True))
    return Comparison(Cost(*change), tuple(_lifting_changes(before, after)), tuple(_moved_runs(before, after)))


def input_differences(*cases: Case) -> list[Difference]:
    """Every input on which the cases disagree, their names apart.

    A stream or unit that some case lacks is reported once, in the list of streams or units, and not field by field.
    """
    streams = [name for name in cases[0].stream_names if all(name in case.stream_names for case in cases)]
    namesakes = ([unit for case in cases for unit in case.units if unit.name == name] for name in cases[0].unit_names)
    units = {versions[0].name: versions for versions in namesakes if len(versions) == len(cases)}
    tables = [dict(_inputs(case, streams, units)) for case in cases]
    places = dict.fromkeys(place for table in tables for place in table)
    rows = (Difference(", ".join(place), tuple(table.get(place) for table in tables)) for place in places)
    return [row for row in rows if len(set(row.values)) > 1]


def _lifting_changes(before: Plan, after: Plan) -> Iterator[LiftingChange]:
    old, new = ({(row.day, row.stream): (row.due, row.short) for row in plan.liftings} for plan in (before, after))
    for key in sorted(old | new):
        (due_before, short_before), (due_after, short_after) = old.get(key, (0, 0)), new.get(key, (0, 0))
        if abs(short_after - short_before) > KILOGRAM:
            yield LiftingChange(*key, due_before, due_after, short_before, short_after)


def _moved_runs(before: Plan, after: Plan) -> Iterator[MovedRun]:
    """Pairs runs of one stream on one unit, nearest first. Runs that do not even touch are not the same run."""
    for unit in after.case.unit_names:
        if unit not in before.case.unit_names:
            continue
        old, new = ([r for r in plan.runs if r.unit == unit and r.activity != "shutdown"] for plan in (before, after))
        pairs = [
            (abs(a.first_day - b.first_day) + abs(a.last_day - b.last_day), i, j)
            for i, a in enumerate(old)
            for j, b in enumerate(new)
            if a.stream == b.stream and a.first_day <= b.last_day + 1 and b.first_day <= a.last_day + 1
        ]
        gone, added, moved = dict(enumerate(old)), dict(enumerate(new)), []
        for distance, i, j in sorted(pairs):
            if i in gone and j in added:
                a, b = gone.pop(i), added.pop(j)
                if distance:
                    moved.append((b.first_day, MovedRun(unit, b.stream, a, b)))
        moved += [(run.first_day, MovedRun(unit, run.stream, run, None)) for run in gone.values()]
        moved += [(run.first_day, MovedRun(unit, run.stream, None, run)) for run in added.values()]
        yield from (run for _, run in sorted(moved, key=lambda item: item[0]))


_Inputs = Iterator[tuple[tuple[str, ...], str]]


def _number(value: float) -> str:
    return f"{value:,.15g}"


def _inputs(case: Case, streams: list[str], units: dict[str, list[Unit]]) -> _Inputs:
    yield ("Horizon",), counted(case.horizon, "day")
    if case.start_date:
        yield ("Start date",), case.start_date.isoformat()
    yield ("Streams",), ", ".join(sorted(case.stream_names))
    yield ("Units",), " → ".join(case.unit_names)
    for stream in case.streams:
        if stream.name in streams:
            yield from _stream_inputs(stream)
    for unit in case.units:
        if unit.name in units:
            yield from _unit_inputs(unit, streams, units[unit.name])
    due: dict[tuple[int, str], float] = defaultdict(float)
    for upliftment in case.upliftments:
        due[upliftment.day, upliftment.stream] += upliftment.quantity
    for (day, name), quantity in sorted(due.items()):
        yield (f"Upliftment of {name}", f"day {day}"), _number(quantity)
    for arrival in case.arrivals:
        yield (f"Arrivals of {arrival.stream}", _span(arrival.first_day, arrival.last_day)), _number(arrival.rate)
    for shutdown in case.shutdowns:
        yield (f"Shutdown of {shutdown.unit}", _span(shutdown.first_day, shutdown.last_day)), "shut down"
    for pin in case.pins:
        yield (f"Pin on {pin.unit}", _span(pin.first_day, pin.last_day)), pin.stream or "idle"


def _span(first: int, last: int) -> str:
    return f"day {first}" if first == last else f"days {first} to {last}"


def _stream_inputs(stream: Stream) -> _Inputs:
    place = f"Stream {stream.name}"
    for field in ("arrival_rate", "spill_penalty", "shortfall_penalty", "holding_cost"):
        yield (place, field.replace("_", " ")), _number(getattr(stream, field))
    for level, tank in enumerate(stream.tanks):
        for field in ("stock", "capacity", "heel"):
            yield (place, f"level {level}", field), _number(getattr(tank, field))


def _unit_inputs(unit: Unit, streams: list[str], versions: list[Unit]) -> _Inputs:
    """A field that every version of the unit gives as one number is one row, not a row for each stream."""
    place, last = f"Unit {unit.name}", unit.last_run
    fields: dict[str, tuple[str, Callable[[Any], str]]] = {
        "feed_rate": ("feed rate", _number),
        "yield_percent": ("yield", lambda value: f"{_number(value)}%"),
        "min_run": ("minimum run", lambda value: counted(value, "day")),
        "changeover_cost": ("changeover cost", _number),
    }
    for field, (title, text) in fields.items():
        if not any(isinstance(getattr(version, field), Mapping) for version in versions):
            yield (place, title), text(getattr(unit, field))
        elif field == "changeover_cost":
            for before, after in permutations(streams, 2):
                yield (place, f"{title} from {before} to {after}"), text(unit.changeover_cost_of(before, after))
        else:
            for name in streams:
                yield (place, f"{title} of {name}"), text(getattr(unit, f"{field}_of")(name))
    yield (place, "changeover hours"), _number(unit.changeover_hours)
    yield (place, "idle cost"), "may not idle" if unit.idle_cost is None else _number(unit.idle_cost)
    if last:
        yield (place, "last run"), f"{last.stream} for {counted(last.days, 'day')}"
