"""The parts of a case. Each field carries its one description: see fields.py."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

from scheduler.model.fields import Field
from scheduler.model.limits import MAX_UNITS, MAX_YIELD_PERCENT

_TONNES = "quantity, qty, amount, tonnes, tons, tonnage, mt, t, weight, volume"
_STOCK = f"stocks, opening, opening|initial|current|actual stock|inventory, stock on hand, inventory, dip, {_TONNES}"
_DUE = f"{_TONNES}, due, demand, upliftment, lifting, menge, "
_DUE += "order|planned|plan|scheduled|nominated|upliftment|lifting quantity|qty"
_LAST_STREAM = "last run, running, last|current stream|product|grade|material"
_DAYS_RUN = "days, day, run, run days|length, days running, duration, days run so far, days so far, "
_DAYS_RUN += "days on stream|product|grade|material"
_ARRIVING = "input rate, arrival, rate"
_YIELD = "yield percent|percentage"

_AStream = Annotated[str, Field("stream", "Stream")]
_AUnit = Annotated[str, Field("unit", "Unit")]
_FirstDay = Annotated[int, Field("day", "From", least=1, key="from", headings="from day|date, first day, start")]
_LastDay = Annotated[int, Field("day", "To", least=1, key="to", headings="to day|date, last day, end")]


@dataclass(frozen=True)
class Tank:
    """One stream's storage at one level. Stock must stay between the heel and the capacity."""

    capacity: Annotated[float, Field("quantity", "Capacity", "t")]
    stock: Annotated[float, Field("quantity", "Stock", "t", "What the tank holds at the start of day 1", _STOCK)]
    heel: Annotated[float, Field("quantity", "Heel", "t", "Stock that cannot be drawn", "minimum, dead stock")] = 0


@dataclass(frozen=True)
class Stream:
    """A product line. `tanks` runs from level 0, the feed, to the finished product."""

    name: Annotated[str, Field("name", "Stream", headings="name")]
    arrival_rate: Annotated[
        float, Field("quantity", "Arrival rate", "t/day", "Give days that differ under Calendar", _ARRIVING)
    ]
    spill_penalty: Annotated[
        float, Field("price", "Spill penalty", "per t", "For feed that arrives at a full tank", "spillage penalty")
    ]
    shortfall_penalty: Annotated[
        float, Field("price", "Shortfall penalty", "per t", "For what an upliftment cannot take", "upliftment penalty")
    ]
    tanks: Annotated[Sequence[Tank], Field("rows", "Tank", least=1, most=MAX_UNITS + 1, record=Tank)]
    holding_cost: Annotated[
        float, Field("price", "Holding cost", "per t per day", "On finished stock above the heel")
    ] = 0


@dataclass(frozen=True)
class LastRun:
    """What a unit is set up for on day 0, and how many days it has run that stream."""

    stream: Annotated[str, Field("stream", "Stream", headings=_LAST_STREAM)]
    days: Annotated[int, Field("days", "Days run", "days", headings=_DAYS_RUN)]


@dataclass(frozen=True)
class Unit:
    """A unit that runs one stream at a time. Rates are one number for all streams, or a mapping by stream."""

    name: Annotated[str, Field("name", "Unit", hint="In order of flow", headings="name")]
    feed_rate: Annotated[
        float | Mapping[str, float], Field("quantity", "Feed rate", "t/day", headings="rate, feed", by="stream")
    ]
    yield_percent: Annotated[
        float | Mapping[str, float],
        Field("number", "Yield", "%", headings=_YIELD, most=MAX_YIELD_PERCENT, usual=(1, 100), by="stream"),
    ]
    min_run: Annotated[
        int | Mapping[str, int],
        Field("days", "Minimum run", "days", headings="min run, min|minimum run length", least=1, by="stream"),
    ] = 1
    changeover_cost: Annotated[
        float | Mapping[str, Mapping[str, float]],
        Field("price", "Changeover cost", hint="A number here replaces those under Changeovers", by="pair"),
    ] = 0
    changeover_hours: Annotated[
        float,
        Field("number", "Changeover time", "hours", "That day's feed shrinks", "changeover hours, changeover", most=24),
    ] = 0
    idle_cost: Annotated[
        float | None, Field("price", "Idle cost", "per day", "0 if it may idle for nothing", if_none="may not idle")
    ] = None
    last_run: Annotated[LastRun | None, Field("record", "Last run", if_none="none", record=LastRun)] = None

    def feed_rate_of(self, stream: str) -> float:
        return self.feed_rate[stream] if isinstance(self.feed_rate, Mapping) else self.feed_rate

    def yield_percent_of(self, stream: str) -> float:
        return self.yield_percent[stream] if isinstance(self.yield_percent, Mapping) else self.yield_percent

    def min_run_of(self, stream: str) -> int:
        return self.min_run[stream] if isinstance(self.min_run, Mapping) else self.min_run

    def changeover_cost_of(self, before: str, after: str) -> float:
        if before == after:
            return 0
        cost = self.changeover_cost
        return cost.get(before, {}).get(after, 0) if isinstance(cost, Mapping) else cost


@dataclass(frozen=True)
class Upliftment:
    """Finished product due to leave at the start of a day."""

    day: Annotated[int, Field("day", "Day", least=1, headings="days, day no|number, due day, period")]
    stream: _AStream
    quantity: Annotated[float, Field("quantity", "Quantity", "t", headings=_DUE)]


@dataclass(frozen=True)
class Arrival:
    """A feed rate that replaces the stream's usual one from `first_day` to `last_day`, inclusive."""

    stream: _AStream
    first_day: _FirstDay
    last_day: _LastDay
    rate: Annotated[float, Field("quantity", "Arrival rate", "t/day", headings=_ARRIVING)]


@dataclass(frozen=True)
class Shutdown:
    """Days, inclusive, on which a unit cannot run."""

    unit: _AUnit
    first_day: _FirstDay
    last_day: _LastDay


@dataclass(frozen=True)
class Pin:
    """Days, inclusive, on which a unit must run `stream`, or stand idle if that is None."""

    unit: _AUnit
    first_day: _FirstDay
    last_day: _LastDay
    stream: Annotated[str | None, Field("stream", "Stream", if_none="idle")]
