"""The headings that several tables share, each with the everyday words for it."""

from scheduler.files.sheets.headings import Column

STREAM = Column(
    "Stream", ("streams", "stream name", "product", "products", "product name", "grade", "grades", "material"), key=True
)
UNIT = Column("Unit", ("units", "unit name", "process unit", "plant", "equipment"), key=True)
LEVEL = Column("Level", ("levels", "tank level", "level no", "level number", "stage", "lvl"), key=True)
DAY = Column("Day", ("days", "day no", "day number", "due day", "period"), key=True)
DATE = Column(
    "Date", ("dates", "due date", "lifting date", "upliftment date", "delivery date", "loading date", "datum"), key=True
)
TONNES = ("quantity", "qty", "amount", "tonnes", "tons", "tonnage", "mt", "t", "weight", "volume")
