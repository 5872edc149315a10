"""The input sheets of the workbook, format 1: their titles, hints and columns. Reading and writing share them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scheduler.files.sheets.columns import LEVEL, STREAM, UNIT
from scheduler.files.sheets.headings import Column, shape
from scheduler.files.sheets.words import match_name


@dataclass(frozen=True)
class Page:
    title: str
    hint: str
    needed: bool = False


CASE = Page(
    "Case", "Blockout reads a whole case from this workbook. Overwrite the values, and keep the headings.", True
)
STOCKS = Page("Stocks", "What each tank holds at the start of day 1.", True)
UPLIFTMENTS = Page("Upliftments", "Finished product due to leave at the start of a day. One row for each.", True)
LAST_RUNS = Page("Last runs", "The stream that each unit was running before day 1, and for how long. Empty for none.")
STREAMS = Page("Streams", "One row for each stream: how fast its feed arrives, and what losing it costs.", True)
UNITS = Page(
    "Units",
    "One row for each unit, in the order of flow. With no idle cost, it may not idle. See also Changeovers.",
    True,
)
RATES = Page("Rates", "How each unit runs each stream. One row for every unit and stream.", True)
TANKS = Page(
    "Tanks", "One row for every stream and level. Level 0 is the feed, and level 1 follows the first unit.", True
)
CHANGEOVERS = Page(
    "Changeovers", "Optional. Costs by pair of streams. A pair not listed costs what Units says, or nothing."
)
ARRIVALS = Page("Arrivals", "Optional. Days, inclusive, on which a feed arrives at another rate than usual.")
SHUTDOWNS = Page("Shutdowns", "Optional. Days, inclusive, on which a unit cannot run.")
PINS = Page("Pins", "Optional. Days, inclusive, on which a unit must run one stream, or must stand (idle).")
PAGES = (CASE, STOCKS, UPLIFTMENTS, LAST_RUNS, STREAMS, UNITS, RATES, TANKS, CHANGEOVERS, ARRIVALS, SHUTDOWNS, PINS)

SCHEDULE = "Schedule"
RESULT_TITLES = ("Summary", SCHEDULE, "Runs", "Tank levels", "Upliftments met", "Spills", "Costs", "Broken rules")

SETTING, VALUE = Column("Setting", ("field", "item"), key=True), Column("Value")
NAME, START_DATE, FORMAT = Column("Name", ("case name",)), Column("Start date", ("start",)), Column("Format")
HORIZON = Column("Horizon", ("days",), "days")

STREAM_NAME = replace(STREAM, aliases=(*STREAM.aliases, "name"))
ARRIVAL_RATE = Column("Arrival rate", ("input rate", "arrival", "rate"), "t/day")
SPILL_PENALTY = Column("Spill penalty", ("spillage penalty",), remark="per t")
SHORTFALL_PENALTY = Column("Shortfall penalty", ("upliftment penalty",), remark="per t")
HOLDING_COST = Column("Holding cost", remark="per t per day")

UNIT_NAME = replace(UNIT, aliases=(*UNIT.aliases, "name"))
CHANGEOVER_COST = Column("Changeover cost")
CHANGEOVER_HOURS = Column("Changeover time", ("changeover hours", "changeover"), "hours")
IDLE_COST = Column("Idle cost", remark="per day")

FEED_RATE = Column("Feed rate", ("rate", "feed"), "t/day")
YIELD = Column("Yield", ("yield percent", "yield percentage"), "%")
MIN_RUN = Column("Minimum run", ("min run", "minimum run length", "min run length"), "days")

CAPACITY, HEEL = Column("Capacity", (), "t"), Column("Heel", ("minimum", "dead stock"), "t")
FROM_STREAM, TO_STREAM = Column("From stream", ("from",), key=True), Column("To stream", ("to",), key=True)
COST = Column("Cost", ("changeover cost",))
FROM = Column("From", ("from day", "from date", "first day", "start"), key=True)
TO = Column("To", ("to day", "to date", "last day", "end"), key=True)

SHAPES = {
    CASE: shape(SETTING, VALUE),
    STREAMS: shape(STREAM_NAME, ARRIVAL_RATE, SPILL_PENALTY, SHORTFALL_PENALTY, optional=[HOLDING_COST]),
    UNITS: shape(UNIT_NAME, optional=[CHANGEOVER_COST, CHANGEOVER_HOURS, IDLE_COST]),
    RATES: shape(UNIT, STREAM, FEED_RATE, YIELD, optional=[MIN_RUN]),
    TANKS: shape(STREAM, LEVEL, CAPACITY, optional=[HEEL]),
    CHANGEOVERS: shape(UNIT, FROM_STREAM, TO_STREAM, COST),
    ARRIVALS: shape(STREAM, FROM, TO, ARRIVAL_RATE),
    SHUTDOWNS: shape(UNIT, FROM, TO),
    PINS: shape(UNIT, FROM, TO, STREAM),
}


def not_a_stream(word: str, streams: Sequence[str]) -> str:
    """A word such as "idle" in as many brackets as it takes to be no stream's name."""
    word = f"({word})"
    return word if match_name(word, streams) is None else not_a_stream(word, streams)
