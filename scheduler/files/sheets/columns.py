"""The column that holds each field of a case, and those that several tables share."""

from collections.abc import Sequence
from functools import cache
from typing import Any, cast, get_args

from scheduler.files.sheets import vocabulary
from scheduler.files.sheets.headings import Column, Holds, Shape, shape
from scheduler.files.sheets.words import Measure, unbracketed
from scheduler.model.case import Case
from scheduler.model.fields import Field, field_of, spellings
from scheduler.model.records import Target, Upliftment
from scheduler.model.words import measure

_WORDS = {
    "stream": "stream|product|grade|material",
    "unit": "units, unit name, process unit, plant, equipment",
}
_PHRASES = {
    "Stream": vocabulary.STREAM, "Quantity": vocabulary.QUANTITY, "Stock": vocabulary.STOCK, "Date": vocabulary.DATE,
    "Day": vocabulary.DAY,
}  # fmt: skip
_HOLDS: dict[str, Holds] = {
    "stream": "stream", "unit": "unit", "name": "name", "day": "day", "level": "tank", "text": "text", "flag": "text",
}  # fmt: skip


def measure_of(field: Field) -> Measure | None:
    return cast(Measure, field.unit) if field.unit in get_args(Measure) else None


@cache
def column_of(field: Field) -> Column:
    aliases = spellings(_WORDS.get(field.names or "", "")) + spellings(field.headings)
    holds = _HOLDS.get(field.kind, "figure")
    return Column(
        field.label,
        aliases,
        measure_of(field),
        holds,
        remark="" if measure_of(field) else field.unit,
        phrase=_PHRASES.get(field.label, "") if holds != "name" else "",
        priced=field.kind == "price",
        nothing=(field.if_none,) if field.if_none and holds == "stream" else (),
    )


def headed(title: str, label: str | None) -> str:
    """A heading with its unit or currency, if it has one."""
    return f"{title} ({unbracketed(label)})" if label else title


def heading_of(case: Case, field: Field) -> str:
    return headed(field.label, measure(case, field))


def stream_columns(streams: Sequence[str]) -> list[Column]:
    return [Column(name, measure="t", spread="stream") for name in streams]


def shape_of(*parts: Field | Column | tuple[Column, ...], **traits: Any) -> Shape:
    """A table with these columns, of which those for optional fields may be left out."""
    optional = [part for part in parts if isinstance(part, Field) and not part.required]
    needs = (column_of(part) if isinstance(part, Field) else part for part in parts if part not in optional)
    return shape(*needs, optional=tuple(map(column_of, optional)), **traits)


STREAM, UNIT = column_of(Field("stream", "Stream")), column_of(Field("unit", "Unit"))
LEVEL = Column("Level", ("levels", "tank level", "level no", "level number", "stage", "lvl"), holds="tank")
TANK = column_of(field_of(Target, "level"))
DAY, DATE = column_of(field_of(Upliftment, "day")), column_of(Field("day", "Date"))
