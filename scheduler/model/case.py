"""The case: a plant, its opening state and what is asked of it. Immutable, and valid once constructed."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from datetime import date, timedelta
from numbers import Integral, Real
from typing import Annotated, Any, Self

from scheduler.model.errors import CaseError
from scheduler.model.fields import Field, fields_of
from scheduler.model.frozen import FrozenMap
from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS
from scheduler.model.records import Arrival, LastRun, Pin, Shutdown, Stream, Tank, Unit, Upliftment
from scheduler.model.validation import FORMAT, find_problems

__all__ = ["DATED_LISTS", "Arrival", "Case", "LastRun", "Pin", "Shutdown", "Stream", "Tank", "Unit", "Upliftment"]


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

    def __post_init__(self) -> None:
        self._fill(self.to_dict())

    @classmethod
    def from_dict(cls, data: object, *, default_name: str = "Untitled") -> Self:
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
        late = {
            table.label.lower(): sum(day_fields(table)[0].value(row) > self.horizon for row in table.value(self))
            for table in DATED_LISTS
        }
        return [
            f"1 {word} lies past the horizon (day {self.horizon}). It is kept, and plays no part."
            if count == 1
            else f"{count} {word}s lie past the horizon (day {self.horizon}). They are kept, and play no part."
            for word, count in late.items()
            if count
        ]

    def _fill(self, data: Any) -> None:
        if problems := find_problems(Case, data):
            raise CaseError(problems)
        streams = [stream["name"] for stream in data["streams"]]
        for name, value in _values(Case, data, streams).items():
            object.__setattr__(self, name, value)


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


def _values(record: type, data: dict[str, Any], streams: list[str]) -> dict[str, Any]:
    return {f.name: _stored(f, data[f.key], streams) if f.key in data else f.default for f in fields_of(record)}


def _stored(field: Field, value: Any, streams: list[str]) -> Any:
    """A valid value of the case file, in the one form that a case keeps."""
    if value is None:
        return None
    if field.kind == "rows":
        return tuple(field.record(**_values(field.record, row, streams)) for row in value)
    if field.kind == "record":
        return field.record(**_values(field.record, value, streams))
    if not isinstance(value, dict):
        return date.fromisoformat(value) if field.kind == "date" else _tidy(value)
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
