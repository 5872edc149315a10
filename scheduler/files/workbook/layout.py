"""The input sheets of the workbook: their titles, hints and columns. Reading and writing share them."""

from dataclasses import MISSING, dataclass, replace

from scheduler.files.sheets.columns import LEVEL, STREAM, TANK, UNIT, shape_of
from scheduler.files.sheets.headings import Column, Shape
from scheduler.files.tables import SCHEDULE
from scheduler.model.case import DATED_LISTS, Agreed, Case, Stream, Tank, Unit
from scheduler.model.fields import Field, field_of, plain_fields

SETTING, VALUE = Column("Setting", ("field", "item"), holds="name"), Column("Value", holds="text")
FROM_STREAM, TO_STREAM = Column("From stream", ("from",), holds="stream"), Column("To stream", ("to",), holds="stream")
STEP = Column("Step", ("step no", "step number", "order"))
CHANGE_COST = replace(field_of(Agreed, "change_cost"), since=2, default=None)
SETTINGS = [
    *sorted((field for field in plain_fields(Case) if field.kind != "data"), key=lambda field: field.name != "name"),
    CHANGE_COST,
]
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
    since: int = 1
    """The first format that has it."""
    later_hint: str = ""
    """Its hint from format 2 on, if that differs."""

    @property
    def shape(self) -> Shape:
        return shape_of(*self.keys, *self.fields)

    def at(self, version: int) -> "Tab":
        """The sheet as a format has it. From format 2 on, a tank goes by its name."""
        if version == 1:
            return replace(self, fields=tuple(field for field in self.fields if field.since == 1))
        keys = tuple(TANK if key == LEVEL else key for key in self.keys)
        return replace(self, keys=keys, hint=self.later_hint or self.hint)


CASE = Tab(
    "Case",
    "Blockout reads a whole case from this workbook. Overwrite the values, and keep the headings.",
    True,
    (SETTING, VALUE),
)
STOCKS = Tab(
    "Stocks",
    "What each tank holds at the start of day 1.",
    True,
    later_hint="What each tank holds at the start of day 1. A dash stands where a stream has no tank.",
)
UPLIFTMENTS = Tab(
    "Upliftments",
    "Finished product due to leave at the start of a day. One row for each.",
    True,
    later_hint="Finished product due to leave at the start of a day. Until is the last day that it can wait.",
)
LAST_RUNS = Tab("Last runs", "The stream that each unit was running before day 1, and for how long. Empty for none.")
STREAMS = Tab(
    "Streams",
    "One row for each stream: how fast its feed arrives, and what losing it costs.",
    True,
    fields=tuple(field for field in plain_fields(Stream) if field.kind != "route"),
)
UNITS = Tab(
    "Units",
    "One row for each unit, in the order of flow. With no idle cost, it may not idle. See also Changeovers.",
    True,
    fields=plain_fields(Unit, by=("", "pair")),
)
ROUTES = Tab(
    "Routes",
    "Optional. The units that each stream passes through, in steps. Units side by side share a step.",
    keys=(STREAM, STEP, UNIT),
    since=2,
)
RATES = Tab(
    "Rates",
    "How each unit runs each stream. One row for every unit and stream.",
    True,
    (UNIT, STREAM),
    plain_fields(Unit, by=("stream",)),
    later_hint="How each unit runs each stream. One row for every unit on a stream's route.",
)
TANKS = Tab(
    "Tanks",
    "One row for every stream and level. Level 0 is the feed, and level 1 follows the first unit.",
    True,
    (STREAM, LEVEL),
    tuple(field for field in plain_fields(Tank) if field.name != "stock"),
    later_hint="One row for every tank. A stream has a feed tank, and one after each step of its route.",
)
CHANGEOVERS = Tab(
    "Changeovers",
    "Optional. Costs by pair of streams. A pair not listed costs what Units says, or nothing.",
    keys=(UNIT, FROM_STREAM, TO_STREAM),
    fields=(replace(_BY_PAIR, label="Cost", headings=_BY_PAIR.label, default=MISSING),),
)
_TARGETS_HINT = "Optional. Soft limits on a tank: every night, from one day to another, or on the last night (Closing)."
SPANS = {
    table: Tab(
        f"{table.label}s",
        f"Optional. Days, inclusive, on which {table.hint}.",
        fields=tuple(sorted(plain_fields(table.record), key=lambda field: field.kind == "price")),
        since=table.since,
        later_hint=_TARGETS_HINT * (table.name == "targets"),
    )
    for table in DATED_LISTS
    if table.name != "upliftments"
}
AGREED = Tab("Agreed plan", "Optional. What the shifts have been told, from day 1. Case has the change cost.", since=2)
IMPORTS = Tab("Import settings", "Settings that are kept with the case. Leave this sheet as it is.", since=2)
IMPORTS_HEADING = "Settings (JSON)"
TABS = (
    CASE, STOCKS, UPLIFTMENTS, LAST_RUNS, STREAMS, UNITS, ROUTES, RATES, TANKS, CHANGEOVERS, *SPANS.values(), AGREED,
    IMPORTS,
)  # fmt: skip

RESULT_TITLES = (
    "Summary", SCHEDULE, "Runs", "Tank levels", "Upliftments met", "Waiting", "Missed targets", "Spills", "Costs",
    "Broken rules",
)  # fmt: skip
