"""The case: a plant, its opening state and what is asked of it. Immutable, and valid once constructed."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from datetime import date, timedelta
from numbers import Integral, Real
from typing import Annotated, Any, Self

from scheduler.model.errors import CaseError, show
from scheduler.model.fields import Field, fields_of
from scheduler.model.frozen import FrozenMap, frozen
from scheduler.model.limits import MAX_HORIZON, MAX_LABEL_LENGTH, MAX_STREAMS, MAX_UNITS
from scheduler.model.records import (
    Agreed,
    Arrival,
    LastRun,
    Pin,
    Shutdown,
    Slowdown,
    Stream,
    Tank,
    Target,
    Unit,
    Upliftment,
)
from scheduler.model.routes import Routes, steps_of
from scheduler.model.validation import find_problems, format_needed

__all__ = [
    "DATED_LISTS", "Agreed", "Arrival", "Case", "LastRun", "Pin", "Shutdown", "Slowdown", "Stream", "Tank", "Target",
    "Unit", "Upliftment",
]  # fmt: skip


def _rows(record: type, hint: str = "", **limits: Any) -> Field:
    return Field("rows", record.__name__, hint=hint, record=record, **limits)


@dataclass(frozen=True)
class Case:
    """Everything the scheduler needs. Construction, and so `dataclasses.replace`, raises CaseError on bad values.

    Values are stored in one form, so cases that mean the same compare equal: lists become tuples, and a mapping
    that gives every stream the same value becomes that value.
    """

    horizon: Annotated[int, Field("days", "Horizon", "days", headings="days", least=1, most=MAX_HORIZON)]
    streams: Annotated[Sequence[Stream], _rows(Stream, least=1, most=MAX_STREAMS)]
    units: Annotated[Sequence[Unit], _rows(Unit, least=1, most=MAX_UNITS)]
    upliftments: Annotated[Sequence[Upliftment], _rows(Upliftment)] = ()
    arrivals: Annotated[Sequence[Arrival], _rows(Arrival, "a feed arrives at another rate than usual")] = ()
    shutdowns: Annotated[Sequence[Shutdown], _rows(Shutdown, "a unit cannot run")] = ()
    pins: Annotated[Sequence[Pin], _rows(Pin, "a unit must run one stream, or must stand (idle)")] = ()
    name: Annotated[str, Field("text", "Name", headings="case name")] = "Untitled"
    start_date: Annotated[date | None, Field("date", "Start date", headings="start", if_none="none")] = None
    slowdowns: Annotated[Sequence[Slowdown], _rows(Slowdown, "a unit can run only at its turndown rate", since=2)] = ()
    targets: Annotated[Sequence[Target], _rows(Target, "a tank should stay within a band", since=2)] = ()
    agreed: Annotated[Agreed | None, Field("record", "Agreed plan", if_none="none", record=Agreed, since=2)] = None
    quantity_unit: Annotated[str, Field("text", "Quantity unit", most=MAX_LABEL_LENGTH, since=2)] = "t"
    currency: Annotated[str | None, Field("text", "Currency", most=MAX_LABEL_LENGTH, if_none="none", since=2)] = None
    imports: Annotated[Mapping[str, Any] | None, Field("data", "Import settings", if_none="none", since=2)] = None

    def __post_init__(self) -> None:
        self._fill(self.to_dict())

    @classmethod
    def from_dict(cls, data: object, *, default_name: str = "Untitled") -> Self:
        """The case that a parsed case file describes. Raises CaseError with every fault."""
        case = object.__new__(cls)
        case._fill({"name": default_name} | data if isinstance(data, dict) else data)
        return case

    def to_dict(self) -> dict[str, Any]:
        """A new copy in the case file's shape, leaving out optional fields that hold their default.

        Its `format` is the oldest that has every field in use.
        """
        data = _plain(self)
        return {"format": format_needed(Case, data), "name": _plain(self.name)} | data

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
        """What the user should be told about a valid case: dips outside a limit, and rows past the horizon."""
        return [*dip_notices(self), *late_notices(self)]

    def _fill(self, data: Any) -> None:
        if problems := find_problems(Case, data):
            raise CaseError(problems)
        units = [unit["name"] for unit in data["units"]]
        steps = {stream["name"]: steps_of(stream.get("route"), units) for stream in data["streams"]}
        runs = {unit: [name for name in steps if any(unit in step for step in steps[name])] for unit in units}
        for name, value in _values(Case, data, runs).items():
            object.__setattr__(self, name, value)


def format_of(case: Case) -> int:
    """The oldest format of the case file that can hold the case."""
    if "_format" not in case.__dict__:
        case.__dict__["_format"] = case.to_dict()["format"]
    return case.__dict__["_format"]


def routes(case: Case) -> Routes:
    """The case's routes and tanks. They are worked out once."""
    if "_routes" not in case.__dict__:
        case.__dict__["_routes"] = Routes(case.streams, case.units)
    return case.__dict__["_routes"]


def dip_notices(case: Case) -> list[str]:
    notices = []
    for stream in case.streams:
        for level, tank in enumerate(stream.tanks):
            if not tank.heel <= tank.stock <= tank.capacity:
                side, limit = (
                    ("below its heel", tank.heel) if tank.stock < tank.heel else ("above its capacity", tank.capacity)
                )
                place = f"{stream.name}, {routes(case).stage(stream.name, level).name}"
                opens = f"opens at {show(tank.stock)} {case.quantity_unit}, {side} of {show(limit)}"
                notices.append(f"{place}: the tank {opens}. This plan takes the opening stock as that limit.")
    return notices


def late_notices(case: Case) -> list[str]:
    late = {
        table.label.lower(): sum((day_fields(table)[0].value(row) or 1) > case.horizon for row in table.value(case))
        for table in DATED_LISTS
    }
    end = case.date_of(case.horizon) or f"day {case.horizon}"
    return [
        f"1 {word} lies past the horizon ({end}). It is kept, and plays no part."
        if count == 1
        else f"{count} {word}s lie past the horizon ({end}). They are kept, and play no part."
        for word, count in late.items()
        if count
    ]


def day_fields(table: Field) -> list[Field]:
    """The fields that place a list's rows in the calendar, from the first day to the last."""
    return [field for field in fields_of(table.record) if field.kind == "day"]


DATED_LISTS = tuple(field for field in fields_of(Case) if field.kind == "rows" and day_fields(field))
_FILE_KEYS = {field.name: field.key for table in DATED_LISTS for field in fields_of(table.record)}


def _plain(value: Any) -> Any:
    """A value as JSON holds it. What has no such form passes through, for validation to refuse."""
    if value is None or type(value) in (str, int, float, bool):
        return value
    if is_dataclass(value):
        pairs = ((field, _plain(getattr(value, field.name))) for field in fields(value))
        kept = ((f.name, item) for f, item in pairs if f.default is MISSING or item != _plain(f.default))
        return {_FILE_KEYS.get(name, name): item for name, item in kept}
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return value.isoformat() if isinstance(value, date) else value


_Runs = dict[str, list[str]]  # the streams that each unit may run


def _values(record: type, data: dict[str, Any], runs: _Runs) -> dict[str, Any]:
    return {f.name: _stored(f, data, runs) if data.get(f.key) is not None else _unset(f) for f in fields_of(record)}


def _unset(field: Field) -> Any:
    return None if field.required else field.default


def _stored(field: Field, row: dict[str, Any], runs: _Runs) -> Any:
    """A valid value of the case file, in the one form that a case keeps."""
    value = row[field.key]
    match field.kind:
        case "rows":
            return tuple(field.record(**_values(field.record, item, runs)) for item in value)
        case "record":
            return field.record(**_values(field.record, value, runs))
        case "date":
            return date.fromisoformat(value)
        case "route":
            steps = (tuple(unit for unit in runs if unit in step) for step in steps_of(value, ()))
            route = tuple(step if step[1:] else step[0] for step in steps)
            return None if route == tuple(runs) else route
        case "schedule":
            return FrozenMap((unit, tuple(value[unit])) for unit in runs if value.get(unit))
        case "data":
            return frozen(value) or None
    return _by_stream(field, value, runs[row["name"]]) if isinstance(value, dict) else _tidy(value)


def _by_stream(field: Field, value: dict[str, Any], streams: list[str]) -> Any:
    if field.by == "stream":
        mapping = FrozenMap((name, _tidy(value[name])) for name in streams)
        figures = set(mapping.values())
    else:
        mapping = FrozenMap(
            (a, FrozenMap((b, _tidy(value.get(a, {}).get(b, 0))) for b in streams if b != a)) for a in streams
        )
        figures = {figure for row in mapping.values() for figure in row.values()} or {0}
    return figures.pop() if len(figures) == 1 else mapping


def _tidy(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value
