"""A case as tables of whole numbers, so that an exact fit in a tank is exact."""

from dataclasses import dataclass
from decimal import Decimal
from math import gcd, lcm

from scheduler.model.case import Case, Pin, Shutdown

GRAMS_PER_TONNE = 10**6

# What a day of a unit's calendar holds when it is not a pinned stream's index.
PINNED_IDLE = -1
FREE = -2
SHUT_DOWN = -3

_Ratio = tuple[int, int]


@dataclass(frozen=True)
class ExactCase:
    """Quantities in units of 1/`scale` tonne, the coarsest in which all are whole. Days count from 0."""

    scale: int
    capacity: list[list[int]]  # [stream][level]
    heel: list[list[int]]
    stock: list[list[int]]
    feed: list[list[list[int]]]  # [unit][stream][1 on a changeover day, else 0]
    output: list[list[list[int]]]
    arriving: list[list[int]]  # [day][stream]
    due: list[list[int]]
    calendar: list[list[int]]  # [unit][day]

    @property
    def gram(self) -> int:
        """How far a tank may pass its limits."""
        return self.scale // GRAMS_PER_TONNE


def exact_case(case: Case) -> ExactCase:
    names, horizon = case.stream_names, case.horizon
    flows = []
    for unit in case.units:
        hours, per = _ratio(unit.changeover_hours)
        working = ((1, 1), (24 * per - hours, 24 * per))
        feeds = [[_times(_ratio(unit.feed_rate_of(name)), share) for share in working] for name in names]
        yields = [_times(_ratio(unit.yield_percent_of(name)), (1, 100)) for name in names]
        flows.append((feeds, [[_times(feed, y) for feed in pair] for pair, y in zip(feeds, yields, strict=True)]))
    arrivals = [row for row in case.arrivals if row.first_day <= horizon]
    upliftments = [row for row in case.upliftments if row.day <= horizon]
    given = {value for s in case.streams for tank in s.tanks for value in (tank.capacity, tank.heel, tank.stock)}
    given.update([s.arrival_rate for s in case.streams], [a.rate for a in arrivals], [u.quantity for u in upliftments])
    ratios = {value: _ratio(value) for value in given}
    scale = lcm(
        *(per for _, per in ratios.values()),
        *(per for unit in flows for table in unit for pair in table for _, per in pair),
    )
    whole = {value: count * (scale // per) for value, (count, per) in ratios.items()}

    usual = [whole[stream.arrival_rate] for stream in case.streams]
    arriving = [list(usual) for _ in range(horizon)]
    for arrival in arrivals:
        for day in arriving[arrival.first_day - 1 : arrival.last_day]:
            day[names.index(arrival.stream)] = whole[arrival.rate]
    due = [[0] * len(names) for _ in range(horizon)]
    for upliftment in upliftments:
        due[upliftment.day - 1][names.index(upliftment.stream)] += whole[upliftment.quantity]
    feed, output = (
        [[[count * (scale // per) for count, per in pair] for pair in unit[side]] for unit in flows] for side in (0, 1)
    )
    return ExactCase(
        scale=scale,
        capacity=[[whole[tank.capacity] for tank in stream.tanks] for stream in case.streams],
        heel=[[whole[tank.heel] for tank in stream.tanks] for stream in case.streams],
        stock=[[whole[tank.stock] for tank in stream.tanks] for stream in case.streams],
        feed=feed,
        output=output,
        arriving=arriving,
        due=due,
        calendar=_calendar(case),
    )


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
