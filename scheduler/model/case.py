"""The case: a plant, its opening state and what is asked of it. Immutable, and valid once constructed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from datetime import date, timedelta
from numbers import Integral, Real
from typing import Any

from scheduler.model.errors import CaseError
from scheduler.model.frozen import FrozenMap
from scheduler.model.validation import FORMAT, find_problems

_FILE_KEYS = {"first_day": "from", "last_day": "to"}
_FIELD_NAMES = {key: name for name, key in _FILE_KEYS.items()}


@dataclass(frozen=True)
class Tank:
    """One stream's storage at one level. Stock must stay between the heel and the capacity."""

    capacity: float
    stock: float
    heel: float = 0


@dataclass(frozen=True)
class Stream:
    """A product line. `tanks` runs from level 0, the feed, to the finished product."""

    name: str
    arrival_rate: float
    spill_penalty: float
    shortfall_penalty: float
    tanks: Sequence[Tank]
    holding_cost: float = 0


@dataclass(frozen=True)
class LastRun:
    """What a unit is set up for on day 0, and how many days it has run that stream."""

    stream: str
    days: int


@dataclass(frozen=True)
class Unit:
    """A unit that runs one stream at a time. Rates are one number for all streams, or a mapping by stream."""

    name: str
    feed_rate: float | Mapping[str, float]
    yield_percent: float | Mapping[str, float]
    min_run: int | Mapping[str, int] = 1
    changeover_cost: float | Mapping[str, Mapping[str, float]] = 0
    changeover_hours: float = 0
    idle_cost: float | None = None
    last_run: LastRun | None = None

    def feed_rate_of(self, stream: str) -> float:
        return self.feed_rate[stream] if isinstance(self.feed_rate, Mapping) else self.feed_rate

    def yield_percent_of(self, stream: str) -> float:
        return self.yield_percent[stream] if isinstance(self.yield_percent, Mapping) else self.yield_percent

    def min_run_of(self, stream: str) -> int:
        return self.min_run[stream] if isinstance(self.min_run, Mapping) else self.min_run

    def changeover_cost_of(self, before: str, after: str) -> float:
        if before == after:
            return 0
        cost = self.changeover_cost
        return cost.get(before, {}).get(after, 0) if isinstance(cost, Mapping) else cost


@dataclass(frozen=True)
class Upliftment:
    """Finished product due to leave at the start of a day."""

    day: int
    stream: str
    quantity: float


@dataclass(frozen=True)
class Arrival:
    """A feed rate that replaces the stream's usual one from `first_day` to `last_day`, inclusive."""

    stream: str
    first_day: int
    last_day: int
    rate: float


@dataclass(frozen=True)
class Shutdown:
    """Days, inclusive, on which a unit cannot run."""

    unit: str
    first_day: int
    last_day: int


@dataclass(frozen=True)
class Pin:
    """Days, inclusive, on which a unit must run `stream`, or stand idle if that is None."""

    unit: str
    first_day: int
    last_day: int
    stream: str | None


@dataclass(frozen=True)
class Case:
    """Everything the scheduler needs. Construction, and so `dataclasses.replace`, raises CaseError on bad values.

    Values are stored in one form, so cases that mean the same compare equal: lists become tuples, and a mapping
    that gives every stream the same value becomes that value.
    """

    horizon: int
    streams: Sequence[Stream]
    units: Sequence[Unit]
    upliftments: Sequence[Upliftment] = ()
    arrivals: Sequence[Arrival] = ()
    shutdowns: Sequence[Shutdown] = ()
    pins: Sequence[Pin] = ()
    name: str = "Untitled"
    start_date: date | None = None

    def __post_init__(self) -> None:
        self._fill(self.to_dict())

    @classmethod
    def from_dict(cls, data: object, *, default_name: str = "Untitled") -> Case:
        """The case that a parsed case file describes. Raises CaseError with every fault."""
        case = object.__new__(cls)
        case._fill({"name": default_name} | data if isinstance(data, dict) else data)
        return case

    def to_dict(self) -> dict[str, Any]:
        """A new copy in the case file's shape, leaving out optional fields that hold their default."""
        return {"format": FORMAT, "name": _plain(self.name)} | _plain(self)

    @property
    def stream_names(self) -> tuple[str, ...]:
        return tuple(stream.name for stream in self.streams)

    @property
    def unit_names(self) -> tuple[str, ...]:
        return tuple(unit.name for unit in self.units)

    def date_of(self, day: int) -> date | None:
        """The date of a day, if the case has a start date."""
        return self.start_date + timedelta(days=day - 1) if self.start_date else None

    def notices(self) -> list[str]:
        """What the user should be told about a valid case: the rows that lie past the horizon."""
        starts = {
            "upliftment": [row.day for row in self.upliftments],
            "arrival": [row.first_day for row in self.arrivals],
            "shutdown": [row.first_day for row in self.shutdowns],
            "pin": [row.first_day for row in self.pins],
        }
        late = {word: sum(day > self.horizon for day in days) for word, days in starts.items()}
        return [
            f"1 {word} lies past the horizon (day {self.horizon}). It is kept, and plays no part."
            if count == 1
            else f"{count} {word}s lie past the horizon (day {self.horizon}). They are kept, and play no part."
            for word, count in late.items()
            if count
        ]

    def _fill(self, data: Any) -> None:
        if problems := find_problems(data):
            raise CaseError(problems)
        names = [stream["name"] for stream in data["streams"]]
        values = {
            "name": data["name"],
            "horizon": int(data["horizon"]),
            "start_date": date.fromisoformat(data["start_date"]) if data.get("start_date") else None,
            "streams": tuple(
                _build(Stream, row | {"tanks": tuple(_build(Tank, tank) for tank in row["tanks"])})
                for row in data["streams"]
            ),
            "units": tuple(_unit(row, names) for row in data["units"]),
        }
        for table, kind in (("upliftments", Upliftment), ("arrivals", Arrival), ("shutdowns", Shutdown), ("pins", Pin)):
            values[table] = tuple(_build(kind, row) for row in data.get(table, ()))
        for field, value in values.items():
            object.__setattr__(self, field, value)


def _plain(value: Any) -> Any:
    """A value as JSON holds it. What has no such form passes through, for validation to refuse."""
    if value is None or type(value) in (str, int, float, bool):
        return value
    if is_dataclass(value):
        pairs = ((field, _plain(getattr(value, field.name))) for field in fields(value))
        return {
            _FILE_KEYS.get(field.name, field.name): item
            for field, item in pairs
            if field.default is MISSING or item != _plain(field.default)
        }
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return value.isoformat() if isinstance(value, date) else value


def _tidy(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _build(kind: type, row: dict[str, Any]) -> Any:
    return kind(**{_FIELD_NAMES.get(key, key): _tidy(value) for key, value in row.items()})


def _unit(row: dict[str, Any], names: list[str]) -> Unit:
    row = dict(row)
    for key in ("feed_rate", "yield_percent", "min_run"):
        if isinstance(row.get(key), dict):
            values = [_tidy(row[key][name]) for name in names]
            row[key] = values[0] if len(set(values)) == 1 else FrozenMap(zip(names, values, strict=True))
    matrix = row.get("changeover_cost")
    if isinstance(matrix, dict):
        full = {a: FrozenMap((b, _tidy(matrix.get(a, {}).get(b, 0))) for b in names if b != a) for a in names}
        costs = {cost for after in full.values() for cost in after.values()} or {0}
        row["changeover_cost"] = costs.pop() if len(costs) == 1 else FrozenMap(full)
    if row.get("last_run"):
        row["last_run"] = _build(LastRun, row["last_run"])
    return _build(Unit, row)
