"""Valid cases whose figures lie at the edges of the range."""

import random
from decimal import Decimal

from scheduler import Case, Stream, Tank, Unit, Upliftment


def under_a_kilogram():
    """Three days at 100 g a day. A's upliftment is met, at the price of spilling B."""
    tanks = [Tank(1, 1), Tank(1, 0)]
    streams = [Stream("A", 0, 10, 10**9, tanks), Stream("B", 0.0001, 10**9, 10, tanks)]
    return Case(3, streams, [Unit("U", 0.0001, 100)], [Upliftment(3, "A", 0.0002)])


def exact_fit():
    """A yield with 16 digits meets the upliftment with next to nothing to spare, beside a huge tank."""
    stream = Stream("A", 1000, 0, 10**6, [Tank(5000, 0), Tank(10**9, 0)])
    return Case(18, [stream], [Unit("U", 1000, 94.11764705882354)], [Upliftment(18, "A", 16000)])


def rescaled(case, seed, *, long_yields=False):
    """The case with each stream's quantities, and each price, times a power of ten: from micrograms to 10^9."""
    rng, data = random.Random(seed), case.to_dict()
    sizes = (-15, -12, -9, -8, -7, -6, -5, -3, 0, 3, 5)
    common = rng.choice(sizes)
    powers = {name: common if rng.random() < 0.7 else rng.choice(sizes) for name in case.stream_names}
    money = rng.choice((-9, -6, -3, 0, 3, 5, 8))

    def times(value, power):
        return min(10**9, float(Decimal(repr(value)).scaleb(power)))

    def scale(row, fields, power):
        row.update({field: times(row[field], power) for field in fields if field in row})

    for row in data["streams"]:
        scale(row, ["arrival_rate"], powers[row["name"]])
        for price in ("spill_penalty", "shortfall_penalty", "holding_cost"):
            scale(row, [price], money + rng.choice((0, 0, 0, -4, 4)))
        for tank in row["tanks"]:
            scale(tank, ["capacity", "stock", "heel"], powers[row["name"]])
        if rng.random() < 0.15:
            row["tanks"][-1]["capacity"] = 10**9
    for row in (*data.get("upliftments", ()), *data.get("arrivals", ())):
        scale(row, ["quantity", "rate"], powers[row["stream"]] - 6 * (rng.random() < 0.1))
    for row, unit in zip(data["units"], case.units, strict=True):
        row["feed_rate"] = {name: times(unit.feed_rate_of(name), power) for name, power in powers.items()}
        if long_yields:
            row["yield_percent"] = {name: unit.yield_percent_of(name) * 16 / 17 for name in powers}
        scale(row, ["idle_cost"], money + common)
        row["changeover_cost"] = {
            a: {b: times(unit.changeover_cost_of(a, b), money + common) for b in powers if b != a} for a in powers
        }
    return Case.from_dict(data)
