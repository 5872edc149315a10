"""How a field of a case is described. The descriptions themselves stand beside the fields, in records.py and case.py.

Validation, files, grids, comparison, renaming and rolling forward all work from them. See docs/adding-a-rule.md.
"""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass
from functools import cache
from itertools import product
from typing import Any, Literal, get_type_hints

from scheduler.model import limits

Kind = Literal[
    "text", "name", "stream", "unit", "quantity", "price", "number", "days", "day", "date", "record", "rows",
    "flag", "level", "route", "schedule", "data",
]  # fmt: skip
"""A "name" is a stream's or a unit's own, and "stream" and "unit" refer to one. "days" is a length of time, and "day"
a place in the calendar, which moves when the plan rolls forward. "record" and "rows" hold other records. A "level"
picks one tank of its row's stream. A "route" lists units, and a "schedule" lists each unit's streams by day. "data" is
any JSON mapping, kept as it is."""

_MOST = {
    "text": limits.MAX_TITLE_LENGTH,
    "name": limits.MAX_NAME_LENGTH,
    "quantity": limits.MAX_QUANTITY,
    "price": limits.MAX_PRICE,
    "days": limits.MAX_DAY,
    "day": limits.MAX_DAY,
    "rows": limits.MAX_ROWS,
    "level": limits.MAX_UNITS,
}


@dataclass(frozen=True)
class Field:
    kind: Kind
    label: str
    unit: str = ""
    """Here "t" stands for the case's `quantity_unit`: see `words.measure`."""
    hint: str = ""
    headings: str = ""
    """Other headings that a sheet may give it, with commas between. "min|minimum run" stands for two."""
    least: int = 0
    most: int = 0
    """The range of a number, or of the length of a text or a list. Most kinds have a limit of their own."""
    usual: tuple[float, float] | None = None
    """A typed figure is queried unless it is 0, or above the first of these and at most the second."""
    by: Literal["", "stream", "pair"] = ""
    """Besides one number, it may be a mapping by stream, or by the streams before and after a changeover."""
    if_none: str = ""
    """What None means. Without this, None is refused."""
    record: Any = None
    key: str = ""
    """In the case file, if that differs from the attribute's name."""
    since: int = 1
    """The first format of the case file that has it."""

    # `fields_of` fills these in.
    owner: str = ""
    name: str = ""
    default: Any = dataclasses.field(default_factory=lambda: MISSING)

    @property
    def id(self) -> str:
        return f"{self.owner}.{self.name}"

    @property
    def required(self) -> bool:
        return self.default is MISSING

    @property
    def names(self) -> str | None:
        """ "stream" or "unit", if the value is the name of one."""
        return self.label.lower() if self.kind == "name" else self.kind if self.kind in ("stream", "unit") else None

    def value(self, record: Any, *streams: str) -> Any:
        """A record's value, for a stream or a pair of them if the field is given `by` those."""
        value = getattr(record, self.name)
        for stream in streams:
            value = value[stream] if isinstance(value, Mapping) else value
        return value


def spellings(headings: str) -> tuple[str, ...]:
    """Each heading that a text in the form of `Field.headings` stands for."""
    phrases = (product(*(word.split("|") for word in phrase.split())) for phrase in headings.split(","))
    return tuple(" ".join(words) for phrase in phrases for words in phrase if words)


@cache
def fields_of(record: Any) -> tuple[Field, ...]:
    """A record's fields, in order. One without a description is an error."""
    hints, found = get_type_hints(record, include_extras=True), []
    for field in dataclasses.fields(record):
        (given,) = hints[field.name].__metadata__
        known = {"owner": record.__name__, "name": field.name, "default": field.default, "key": given.key or field.name}
        found.append(dataclasses.replace(given, most=given.most or _MOST.get(given.kind, 0), **known))
    return tuple(found)


def field_of(record: Any, name: str) -> Field:
    return next(field for field in fields_of(record) if field.name == name)


def plain_fields(record: Any, by: tuple[str, ...] = ("", "stream", "pair")) -> tuple[Field, ...]:
    """Those that hold no other record, and are given `by` one of these ways."""
    return tuple(field for field in fields_of(record) if not field.record and field.by in by)


def walk(record: Any, data: dict[str, Any]) -> Iterator[tuple[dict[str, Any], Field]]:
    """Each field that a record has in the case file's shape, at any depth, with the mapping that holds it.

    The caller may change or delete the value. What is left of it is walked next.
    """
    for field in fields_of(record):
        if field.key in data:
            yield data, field
        if field.record and (value := data.get(field.key)):
            for row in value if field.kind == "rows" else [value]:
                yield from walk(field.record, row)
