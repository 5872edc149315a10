"""The input sheets of the workbook, format 1: their titles, hints and columns. Reading and writing share them."""

from dataclasses import MISSING, dataclass, replace

from scheduler.files.sheets.columns import LEVEL, STREAM, UNIT, shape_of
from scheduler.files.sheets.headings import Column, Shape
from scheduler.files.tables import SCHEDULE
from scheduler.model.case import DATED_LISTS, Case, Stream, Tank, Unit
from scheduler.model.fields import Field, plain_fields

SETTING, VALUE = Column("Setting", ("field", "item"), key=True), Column("Value")
FROM_STREAM, TO_STREAM = Column("From stream", ("from",), key=True), Column("To stream", ("to",), key=True)
SETTINGS = sorted(plain_fields(Case), key=lambda field: field.name != "name")
FORMAT_SETTING = Column("Format")
(_BY_PAIR,) = plain_fields(Unit, by=("pair",))


@dataclass(frozen=True)
class Tab:
    """A sheet of the workbook. Its first columns say what a row is about, and the rest hold fields."""

    title: str
    hint: str
    needed: bool = False
    keys: tuple[Column, ...] = ()
    fields: tuple[Field, ...] = ()

    @property
    def shape(self) -> Shape:
        return shape_of(*self.keys, *self.fields)


CASE = Tab(
    "Case",
    "Blockout reads a whole case from this workbook. Overwrite the values, and keep the headings.",
    True,
    (SETTING, VALUE),
)
STOCKS = Tab("Stocks", "What each tank holds at the start of day 1.", True)
UPLIFTMENTS = Tab("Upliftments", "Finished product due to leave at the start of a day. One row for each.", True)
LAST_RUNS = Tab("Last runs", "The stream that each unit was running before day 1, and for how long. Empty for none.")
STREAMS = Tab(
    "Streams",
    "One row for each stream: how fast its feed arrives, and what losing it costs.",
    True,
    fields=plain_fields(Stream),
)
UNITS = Tab(
    "Units",
    "One row for each unit, in the order of flow. With no idle cost, it may not idle. See also Changeovers.",
    True,
    fields=plain_fields(Unit, by=("", "pair")),
)
RATES = Tab(
    "Rates",
    "How each unit runs each stream. One row for every unit and stream.",
    True,
    (UNIT, STREAM),
    plain_fields(Unit, by=("stream",)),
)
TANKS = Tab(
    "Tanks",
    "One row for every stream and level. Level 0 is the feed, and level 1 follows the first unit.",
    True,
    (STREAM, LEVEL),
    tuple(field for field in plain_fields(Tank) if field.name != "stock"),
)
CHANGEOVERS = Tab(
    "Changeovers",
    "Optional. Costs by pair of streams. A pair not listed costs what Units says, or nothing.",
    keys=(UNIT, FROM_STREAM, TO_STREAM),
    fields=(replace(_BY_PAIR, label="Cost", headings=_BY_PAIR.label, default=MISSING),),
)
SPANS = {
    table: Tab(
        f"{table.label}s", f"Optional. Days, inclusive, on which {table.hint}.", fields=plain_fields(table.record)
    )
    for table in DATED_LISTS
    if table.name != "upliftments"
}
TABS = (CASE, STOCKS, UPLIFTMENTS, LAST_RUNS, STREAMS, UNITS, RATES, TANKS, CHANGEOVERS, *SPANS.values())

RESULT_TITLES = ("Summary", SCHEDULE, "Runs", "Tank levels", "Upliftments met", "Spills", "Costs", "Broken rules")
