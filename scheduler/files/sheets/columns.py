"""The column that holds each field of a case, and those that several tables share."""

from functools import cache
from typing import cast, get_args

from scheduler.files.sheets.headings import Column, Shape, shape
from scheduler.files.sheets.words import Measure
from scheduler.model.fields import Field, field_of, spellings
from scheduler.model.records import Upliftment

_WORDS = {
    "stream": "stream|product|grade|material, streams, products, grades, stream|product|grade|material name|code",
    "unit": "units, unit name, process unit, plant, equipment",
}
_DATE_WORDS = "dates, due|lifting|upliftment|delivery|loading|load|dispatch|despatch|shipment date, datum"


def measure_of(field: Field) -> Measure | None:
    return cast(Measure, field.unit) if field.unit in get_args(Measure) else None


@cache
def column_of(field: Field) -> Column:
    aliases = spellings(_WORDS.get(field.names or "", "")) + spellings(field.headings)
    measure = measure_of(field)
    key = bool(field.names) or field.kind == "day"
    return Column(field.label, aliases, measure, key, remark="" if measure else field.unit)


def shape_of(*parts: Field | Column | tuple[Column, ...]) -> Shape:
    """A table with these columns, of which those for optional fields may be left out."""
    optional = [part for part in parts if isinstance(part, Field) and not part.required]
    needs = (column_of(part) if isinstance(part, Field) else part for part in parts if part not in optional)
    return shape(*needs, optional=[column_of(field) for field in optional])


STREAM, UNIT = column_of(Field("stream", "Stream")), column_of(Field("unit", "Unit"))
LEVEL = Column("Level", ("levels", "tank level", "level no", "level number", "stage", "lvl"), key=True)
DAY, DATE = column_of(field_of(Upliftment, "day")), column_of(Field("day", "Date", headings=_DATE_WORDS))
