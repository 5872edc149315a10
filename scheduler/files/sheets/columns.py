"""The headings that several tables share, each with the everyday words for it."""

from collections.abc import Sequence

from scheduler.files.sheets.headings import Column


def phrases(firsts: Sequence[str], seconds: Sequence[str]) -> tuple[str, ...]:
    return tuple(f"{first} {second}" for first in firsts for second in seconds)


STREAM_WORDS = ("stream", "product", "grade", "material")
STREAM = Column(
    "Stream", (*STREAM_WORDS, "streams", "products", "grades", *phrases(STREAM_WORDS, ("name", "code"))), key=True
)
UNIT = Column("Unit", ("units", "unit name", "process unit", "plant", "equipment"), key=True)
LEVEL = Column("Level", ("levels", "tank level", "level no", "level number", "stage", "lvl"), key=True)
DAY = Column("Day", ("days", "day no", "day number", "due day", "period"), key=True)
DATE = Column(
    "Date",
    (
        "dates",
        "due date",
        "lifting date",
        "upliftment date",
        "delivery date",
        "loading date",
        "load date",
        "dispatch date",
        "despatch date",
        "shipment date",
        "datum",
    ),
    key=True,
)
TONNES = ("quantity", "qty", "amount", "tonnes", "tons", "tonnage", "mt", "t", "weight", "volume")
