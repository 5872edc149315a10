"""The parts of a case. Each field carries its one description: see fields.py."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, get_args

from scheduler.model.fields import Field
from scheduler.model.limits import MAX_NAME_LENGTH, MAX_UNITS, MAX_YIELD_PERCENT

_TONNES = "quantity, qty, amount, tonnes, tons, tonnage, mt, t, weight, volume"
_STOCK = f"stocks, opening, opening|initial|current|actual stock|inventory, stock on hand, inventory, dip, {_TONNES}"
_DUE = f"{_TONNES}, due, demand, upliftment, lifting, menge, "
_DUE += "order|planned|plan|scheduled|nominated|upliftment|lifting quantity|qty"
_LAST_STREAM = "last run, running, last|current stream|product|grade|material"
_DAYS_RUN = "days, day, run, run days|length, days running, duration, days run so far, days so far, "
_DAYS_RUN += "days on stream|product|grade|material"
_ARRIVING = "input rate, arrival, rate"
_UNTIL = "until day, last day, latest day, laycan end|to, window end"
_CARGO = "cargo, cargo|upliftment|parcel|vessel|ship name, parcel, vessel, ship"
_YIELD = "yield percent|percentage"

_AStream = Annotated[str, Field("stream", "Stream")]
_AUnit = Annotated[str, Field("unit", "Unit")]
_FirstDay = Annotated[int, Field("day", "From", least=1, key="from", headings="from day|date, first day, start")]
_LastDay = Annotated[int, Field("day", "To", least=1, key="to", headings="to day|date, last day, end")]
_ShortName = Annotated[
    str | None, Field("text", "Short name", hint="For narrow places", most=MAX_NAME_LENGTH, if_none="none", since=2)
]


@dataclass(frozen=True)
class Tank:
    """One stream's storage at one level. Stock must stay between the heel and the capacity."""

    capacity: Annotated[float, Field("quantity", "Capacity", "t")]
    stock: Annotated[float, Field("quantity", "Stock", "t", "What the tank holds at the start of day 1", _STOCK)]
    heel: Annotated[float, Field("quantity", "Heel", "t", "Stock that cannot be drawn", "minimum, dead stock")] = 0


@dataclass(frozen=True)
class Stream:
    """A product line. `tanks` runs from level 0, the feed, to the finished product: one more than its steps."""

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
    short_name: _ShortName = None
    late_penalty: Annotated[
        float, Field("price", "Late penalty", "per t per day", "While an upliftment waits", since=2)
    ] = 0
    route: Annotated[
        Sequence[str | Sequence[str]] | None,
        Field("route", "Route", hint="The units that it passes through", if_none="every unit", since=2),
    ] = None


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
    short_name: _ShortName = None
    turndown_percent: Annotated[
        float | None,
        Field(
            "number", "Turndown", "%", "The share of its feed rate that it may drop to", "turndown percent",
            most=100, usual=(1, 100), if_none="full rate only", since=2,
        ),
    ] = None  # fmt: skip
    turndown_cost: Annotated[float, Field("price", "Turndown cost", "per day", since=2)] = 0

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
    """Finished product due to leave at the start of a day. What is not there may wait, each morning up to `until`."""

    day: Annotated[int, Field("day", "Day", least=1, headings="days, day no|number, due day, period")]
    stream: _AStream
    quantity: Annotated[float, Field("quantity", "Quantity", "t", headings=_DUE)]
    until: Annotated[
        int | None,
        Field("day", "Until", hint="The last day that it waits", headings=_UNTIL, least=1, if_none="no wait", since=2),
    ] = None
    name: Annotated[str | None, Field("text", "Name", headings=_CARGO, if_none="none", since=2)] = None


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


@dataclass(frozen=True)
class Slowdown:
    """Days, inclusive, on which a unit can run only at its turndown rate. They cost nothing."""

    unit: _AUnit
    first_day: _FirstDay
    last_day: _LastDay


@dataclass(frozen=True)
class Target:
    """A soft limit on a tank. Each night that it covers, each tonne below `min` or above `max` pays `penalty`.

    It covers `first_day` to `last_day`, by default every night. If `closing`, it covers the horizon's last night alone.
    """

    stream: _AStream
    level: Annotated[int, Field("level", "Tank", headings="level")]
    penalty: Annotated[float, Field("price", "Penalty", "per t per night")]
    min: Annotated[float | None, Field("quantity", "At least", "t", headings="min, minimum", if_none="none")] = None
    max: Annotated[float | None, Field("quantity", "At most", "t", headings="max, maximum", if_none="none")] = None
    first_day: Annotated[int | None, replace(get_args(_FirstDay)[1], if_none="the first night")] = None
    last_day: Annotated[int | None, replace(get_args(_LastDay)[1], if_none="the last night")] = None
    closing: Annotated[bool, Field("flag", "Closing", hint="Only the last night, whatever the horizon")] = False


@dataclass(frozen=True)
class Agreed:
    """What the shifts have been told. Each unit-day on which a schedule differs from it pays `change_cost`.

    `schedule` lists each unit's stream by day, with None for idling. A list may be short or missing.
    """

    change_cost: Annotated[float, Field("price", "Change cost", "per unit per day", headings="cost of a change")]
    schedule: Annotated[Mapping[str, Sequence[str | None]], Field("schedule", "Agreed plan")]
