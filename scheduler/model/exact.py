"""A case as tables of whole numbers, so that an exact fit in a tank is exact."""

from dataclasses import dataclass
from decimal import Decimal
from math import gcd, lcm
from typing import NamedTuple

from scheduler.model.case import Case, Pin, Shutdown, Target, Unit, Upliftment, routes
from scheduler.model.routes import limits

GRAMS_PER_TONNE = 10**6

# What a day of a unit's calendar holds when it is not a pinned stream's index.
PINNED_IDLE = -1
FREE = -2
SHUT_DOWN = -3

OFF_ROUTE = -1

# A running day's *mode* is the sum of those of these that apply.
REDUCED = 1  # a changeover takes hours
SLOW = 2  # the rate is turned down

_Ratio = tuple[int, int]


class Order(NamedTuple):
    """An upliftment within the horizon."""

    first: int
    last: int
    quantity: int
    row: Upliftment


class Band(NamedTuple):
    """A target within the horizon. Its limits are whole stocks, heel included."""

    stream: int
    level: int
    first: int
    last: int
    least: int | None
    most: int | None
    row: Target


@dataclass(frozen=True)
class ExactCase:
    """Quantities in units of 1/`scale` tonne, the coarsest in which all are whole. Days count from 0."""

    scale: int
    capacity: list[list[int]]  # [stream][level], after any dip has moved it
    heel: list[list[int]]
    stock: list[list[int]]
    draws: list[list[int]]  # [unit][stream]: the level drawn from, or OFF_ROUTE
    feed: list[list[list[int]]]  # [unit][stream][mode]
    output: list[list[list[int]]]
    arriving: list[list[int]]  # [day][stream]
    due: list[list[int]]  # on each upliftment's first day
    queue: list[list[Order]]  # [stream], in the order served
    bands: list[Band]
    calendar: list[list[int]]  # [unit][day]
    slowed: list[list[bool]]
    agreed: list[list[int]]  # a stream's index, PINNED_IDLE, or FREE where nothing is agreed or the unit is shut down

    @property
    def gram(self) -> int:
        """How far a tank may pass its limits."""
        return self.scale // GRAMS_PER_TONNE


def exact_case(case: Case) -> ExactCase:
    names, horizon = case.stream_names, case.horizon
    levels = [[routes(case).level_before(unit, name) for name in names] for unit in case.unit_names]
    flows = [_flows(unit, names, row) for unit, row in zip(case.units, levels, strict=True)]
    arrivals = [row for row in case.arrivals if row.first_day <= horizon]
    upliftments = sorted((row for row in case.upliftments if row.day <= horizon), key=lambda row: row.day)
    targets = [row for row in case.targets if (row.first_day or 1) <= horizon]
    given = {value for s in case.streams for tank in s.tanks for value in (tank.capacity, tank.heel, tank.stock)}
    given.update([s.arrival_rate for s in case.streams], [a.rate for a in arrivals], [u.quantity for u in upliftments])
    given.update(limit for row in targets for limit in (row.min, row.max) if limit is not None)
    ratios = {value: _ratio(value) for value in given}
    scale = lcm(
        *(per for _, per in ratios.values()),
        *(per for unit in flows for table in unit for modes in table for _, per in modes),
    )
    whole = {value: count * (scale // per) for value, (count, per) in ratios.items()}

    usual = [whole[stream.arrival_rate] for stream in case.streams]
    arriving = [list(usual) for _ in range(horizon)]
    for arrival in arrivals:
        for day in arriving[arrival.first_day - 1 : arrival.last_day]:
            day[names.index(arrival.stream)] = whole[arrival.rate]
    due = [[0] * len(names) for _ in range(horizon)]
    queue: list[list[Order]] = [[] for _ in names]
    for row in upliftments:
        stream, last = names.index(row.stream), min(row.until or row.day, horizon)
        due[row.day - 1][stream] += whole[row.quantity]
        queue[stream].append(Order(row.day - 1, last - 1, whole[row.quantity], row))
    feed, output = (
        [[[count * (scale // per) for count, per in modes] for modes in unit[side]] for unit in flows]
        for side in (0, 1)
    )
    calendar = _calendar(case)
    return ExactCase(
        scale=scale,
        capacity=[[whole[limits(tank)[1]] for tank in stream.tanks] for stream in case.streams],
        heel=[[whole[limits(tank)[0]] for tank in stream.tanks] for stream in case.streams],
        stock=[[whole[tank.stock] for tank in stream.tanks] for stream in case.streams],
        draws=[[OFF_ROUTE if level is None else level for level in row] for row in levels],
        feed=feed,
        output=output,
        arriving=arriving,
        due=due,
        queue=queue,
        bands=[_band(case, row, whole) for row in targets],
        calendar=calendar,
        slowed=_slowed(case),
        agreed=[_agreed(case, unit, days) for unit, days in zip(case.unit_names, calendar, strict=True)],
    )


def nights(case: Case, target: Target) -> range:
    """The days, counted from 1, whose nights a target covers."""
    first = case.horizon if target.closing else target.first_day or 1
    return range(first, min(target.last_day or case.horizon, case.horizon) + 1)


def _band(case: Case, row: Target, whole: dict[float, int]) -> Band:
    days, (least, most) = nights(case, row), (None if limit is None else whole[limit] for limit in (row.min, row.max))
    return Band(case.stream_names.index(row.stream), row.level, days[0] - 1, days[-1] - 1, least, most, row)


def _flows(unit: Unit, names: tuple[str, ...], levels: list[int | None]) -> tuple[list[list[_Ratio]], ...]:
    """A unit's daily feed and output, by [stream][mode]."""
    hours, per = _ratio(unit.changeover_hours)
    reduced, slow = (24 * per - hours, 24 * per), _times(_ratio(unit.turndown_percent or 100), (1, 100))
    feeds, outputs = [], []
    for name, level in zip(names, levels, strict=True):
        rate, percent = (0, 0) if level is None else (unit.feed_rate_of(name), unit.yield_percent_of(name))
        feeds.append([_times(_ratio(rate), share) for share in ((1, 1), reduced, slow, _times(reduced, slow))])
        outputs.append([_times(feed, _times(_ratio(percent), (1, 100))) for feed in feeds[-1]])
    return feeds, outputs


def _ratio(value: float) -> _Ratio:
    """The number as it was typed: 0.1 is one tenth, not the nearest binary fraction."""
    return (value, 1) if isinstance(value, int) else Decimal(repr(value)).as_integer_ratio()


def _times(a: _Ratio, b: _Ratio) -> _Ratio:
    count, per = a[0] * b[0], a[1] * b[1]
    common = gcd(count, per)
    return count // common, per // common


def _calendar(case: Case) -> list[list[int]]:
    days = {name: [FREE] * case.horizon for name in case.unit_names}
    names = case.stream_names
    spans: list[tuple[Pin | Shutdown, int]]
    spans = [(pin, PINNED_IDLE if pin.stream is None else names.index(pin.stream)) for pin in case.pins]
    spans += [(shutdown, SHUT_DOWN) for shutdown in case.shutdowns]
    for row, code in spans:
        count = min(row.last_day, case.horizon) - row.first_day + 1
        if count > 0:
            days[row.unit][row.first_day - 1 : row.first_day - 1 + count] = [code] * count
    return list(days.values())


def _slowed(case: Case) -> list[list[bool]]:
    days = {name: [False] * case.horizon for name in case.unit_names}
    for row in case.slowdowns:
        span = slice(row.first_day - 1, row.last_day)
        days[row.unit][span] = [True] * len(days[row.unit][span])
    return list(days.values())


def _agreed(case: Case, unit: str, calendar: list[int]) -> list[int]:
    codes = {None: PINNED_IDLE} | {name: index for index, name in enumerate(case.stream_names)}
    told = case.agreed.schedule.get(unit, ()) if case.agreed else ()
    return [codes[told[t]] if t < len(told) and fixed != SHUT_DOWN else FREE for t, fixed in enumerate(calendar)]
