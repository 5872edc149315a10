"""Cases and an exhaustive search that the tests share."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

from scheduler import Case, Tank


def tiny(**changes):
    """Two streams, one unit, four days: small enough to check by hand."""
    tanks = [{"capacity": 1000, "stock": 900}, {"capacity": 1000, "stock": 0}]
    data = {
        "format": 1,
        "name": "Tiny",
        "horizon": 4,
        "streams": [
            {"name": "A", "arrival_rate": 100, "spill_penalty": 2, "shortfall_penalty": 10, "tanks": tanks},
            {"name": "B", "arrival_rate": 100, "spill_penalty": 3, "shortfall_penalty": 10, "tanks": tanks},
        ],
        "units": [
            {
                "name": "U",
                "feed_rate": 200,
                "yield_percent": 50,
                "min_run": 2,
                "changeover_cost": 50,
                "last_run": {"stream": "A", "days": 2},
            }
        ],
        "upliftments": [{"day": 3, "stream": "A", "quantity": 250}],
    }
    return Case.from_dict(data | changes)


def random_case(seed, *, streams=(1, 3), units=(1, 3), days=(3, 6), plain=False):
    """A small case that draws on every optional field, or with `plain` on the paper's alone. Some have no schedule."""
    rng = random.Random(seed)
    names = list("ABCDEFGHIJKL"[: rng.randint(*streams)])
    unit_names = [f"U{j + 1}" for j in range(rng.randint(*units))]
    horizon = rng.randint(*days)

    def sometimes(chance):
        return not plain and rng.random() < chance

    def tank():
        capacity, heel = rng.randrange(1500, 6001, 500), 250 if sometimes(0.3) else 0
        return {"capacity": capacity, "heel": heel, "stock": rng.randrange(heel, capacity + 1, 250)}

    def span():
        first = rng.randint(1, horizon)
        return {"from": first, "to": first + rng.randint(0, 2)}

    def stream(name):
        return {
            "name": name,
            "arrival_rate": rng.randrange(0, 600, 25),
            "spill_penalty": rng.randint(0, 15),
            "shortfall_penalty": rng.randint(0, 20),
            "holding_cost": rng.choice([0.5, 1, 4]) if sometimes(0.25) else 0,
            "tanks": [tank() for _ in range(len(unit_names) + 1)],
        }

    def unit(name):
        row = {
            "name": name,
            "feed_rate": {s: rng.choice([250, 400, 500, 364.7, 750]) for s in names},
            "yield_percent": {s: rng.choice([50, 70, 99, 100]) for s in names},
            "min_run": {s: rng.randint(1, 3) for s in names} if sometimes(0.5) else rng.randint(1, 3),
        }
        if sometimes(0.6):
            matrix = {a: {b: rng.randrange(0, 3000, 100) for b in names if b != a} for a in names}
            row["changeover_cost"] = rng.choice([400, matrix])
        if sometimes(0.3):
            row["changeover_hours"] = rng.choice([5, 6, 12])
        if sometimes(0.6):
            row["idle_cost"] = rng.choice([0, 300, 2000])
        if not sometimes(0.25):
            row["last_run"] = {"stream": rng.choice(names), "days": 3 if plain else rng.randint(0, 4)}
        return row

    shut = [name for name in unit_names if sometimes(0.2)]
    return Case.from_dict(
        {
            "format": 1,
            "name": f"Random {seed}",
            "horizon": horizon,
            "streams": [stream(name) for name in names],
            "units": [unit(name) for name in unit_names],
            "upliftments": [
                {"day": rng.randint(1, horizon + 1), "stream": name, "quantity": rng.randrange(300, 4000, 100)}
                for name in names
                for _ in range(rng.randint(0, 3))
            ],
            "arrivals": [{"stream": name, **span(), "rate": rng.choice([0, 1500])} for name in names if sometimes(0.2)],
            "shutdowns": [{"unit": name, **span()} for name in shut],
            "pins": [
                {"unit": name, **span(), "stream": None if name in shut else rng.choice([*names, None])}
                for name in unit_names
                if sometimes(0.2)
            ],
        }
    )


class Exhaustive:
    """Tries every choice on every day, in fractions, and shares no code with the product's solvers or simulation.

    A state is (stocks by stream and level, (set-up, owed days) by unit) at the close of a day.
    """

    def __init__(self, case):
        self.case = case
        self.remaining = cache(self._remaining)
        stocks = tuple(tuple(_exact(tank.stock) for tank in stream.tanks) for stream in case.streams)
        setups = tuple(
            (u.last_run.stream, max(0, u.min_run_of(u.last_run.stream) - u.last_run.days)) if u.last_run else (None, 0)
            for u in case.units
        )
        self.opening = (stocks, setups)

    def optimum(self):
        """The least cost, or None if no schedule exists."""
        best = self.remaining(0, self.opening)
        return None if best is None else float(best)

    def _remaining(self, day, state):
        """The least cost of the days after `day`, or None."""
        if day == self.case.horizon:
            return 0
        rests = [(cost, self.remaining(day + 1, after)) for _, cost, after in self.moves(day + 1, state)]
        return min((cost + rest for cost, rest in rests if rest is not None), default=None)

    def moves(self, day, state):
        """Each valid (stream or None for every unit, cost, state) of a day."""
        case, gram = self.case, Fraction(1, 10**6)
        opening, base = [list(row) for row in state[0]], 0
        for stream, row in zip(case.streams, opening, strict=True):
            due = sum(_exact(u.quantity) for u in case.upliftments if (u.day, u.stream) == (day, stream.name))
            lifted = min(due, row[-1] - _exact(stream.tanks[-1].heel))
            base += (due - lifted) * _exact(stream.shortfall_penalty)
            rates = [a.rate for a in case.arrivals if a.stream == stream.name and a.first_day <= day <= a.last_day]
            row[-1] -= lifted
            row[0] += _exact(rates[0] if rates else stream.arrival_rate)
        options = [list(self._options(day, unit, *setup)) for unit, setup in zip(case.units, state[1], strict=True)]
        for choice in itertools.product(*options):
            stocks, cost = [list(row) for row in opening], base + sum(option[1] for option in choice)
            for level, (name, _, feed, output, _) in enumerate(choice):
                if name is not None:
                    stocks[case.stream_names.index(name)][level] -= feed
                    stocks[case.stream_names.index(name)][level + 1] += output
            valid = True
            for stream, row in zip(case.streams, stocks, strict=True):
                spilled = max(0, row[0] - _exact(stream.tanks[0].capacity))
                row[0] -= spilled
                cost += spilled * _exact(stream.spill_penalty)
                cost += (row[-1] - _exact(stream.tanks[-1].heel)) * _exact(stream.holding_cost)
                valid = valid and all(
                    _exact(tank.heel) - gram <= stock <= _exact(tank.capacity) + gram
                    for tank, stock in zip(stream.tanks, row, strict=True)
                )
            if valid:
                after = (tuple(map(tuple, stocks)), tuple(option[4] for option in choice))
                yield tuple(option[0] for option in choice), cost, after

    def _options(self, day, unit, setup, owed):
        def today(rows):
            return [row for row in rows if row.unit == unit.name and row.first_day <= day <= row.last_day]

        if today(self.case.shutdowns):
            yield None, 0, 0, 0, (setup, 0)
            return
        pins = today(self.case.pins)
        free = [*self.case.stream_names, *([] if unit.idle_cost is None else [None])]
        for name in [pins[0].stream] if pins else free:
            if owed and name != setup:
                continue
            if name is None:
                yield None, _exact(unit.idle_cost or 0), 0, 0, (setup, 0)
                continue
            feed, cost = _exact(unit.feed_rate_of(name)), 0
            if setup not in (None, name):
                feed *= 1 - Fraction(_exact(unit.changeover_hours), 24)
                cost = _exact(unit.changeover_cost_of(setup, name))
            left = max(0, (owed if name == setup else unit.min_run_of(name)) - 1)
            yield name, cost, feed, Fraction(feed * _exact(unit.yield_percent_of(name)), 100), (name, left)


@cache
def _exact(value):
    fraction = Fraction(str(value))
    return fraction.numerator if fraction.denominator == 1 else fraction


def edge_case(seed, **shape):
    """A `random_case` pushed to the edges of the number range, with limits and upliftments that a schedule just meets.

    It mixes 16-digit rates, huge tanks, huge and tiny flows, penalties up to the limit, and misses of about a gram.
    """
    rng = random.Random(f"edge {seed}")
    data = random_case(seed, **({"streams": (1, 3), "units": (1, 2), "days": (3, 5)} | shape)).to_dict()
    size = rng.choice([1, 1, 1, 1e5, 1e5 / 7, 1e-7, 1 / 3])
    names = [stream["name"] for stream in data["streams"]]

    def price(usual):
        return rng.choice([usual, usual, 1e6, 1e9, 1e9 / 7])

    def near(tonnes):
        miss = rng.choice([0, 0, 0, 1e-6, -1e-6, 1.0000001e-6, -1.0000001e-6, 1e-9, -1e-9, 1e-12, -1e-12])
        return min(1e9, max(0.0, float(tonnes + _exact(miss))))

    for unit in data["units"]:
        unit["feed_rate"] = {s: rng.choice([250, 500, 1000 / 3, 364.7, 4000 / 7]) * size for s in names}
        unit["yield_percent"] = {s: rng.choice([50, 100, 1600 / 17, 200 / 3, 99.9]) for s in names}
        if rng.random() < 0.3:
            unit["changeover_cost"] = {a: {b: price(0.1) for b in names if b != a} for a in names}
        if "changeover_hours" in unit and rng.random() < 0.3:
            unit["changeover_hours"] = 10 / 3
    for row in data.get("arrivals", []):
        row["rate"] *= size
    data["upliftments"] = []
    for stream in data["streams"]:
        name, tanks = stream["name"], stream["tanks"]
        feeds = [_exact(unit["feed_rate"][name]) for unit in data["units"]]
        made = [feed * _exact(u["yield_percent"][name]) / 100 for feed, u in zip(feeds, data["units"], strict=True)]
        stream["arrival_rate"] = rng.choice([stream["arrival_rate"] * size, near(feeds[0]), near(feeds[0] / 2)])
        for field in ("spill_penalty", "shortfall_penalty"):
            stream[field] = price(stream[field])
        if stream.get("holding_cost"):
            stream["holding_cost"] = price(stream["holding_cost"])
        for level, tank in enumerate(tanks):
            tank.update({key: value * size for key, value in tank.items()})
            if level < len(feeds) and rng.random() < 0.4:
                tank["stock"] = max(
                    tank.get("heel", 0), near(_exact(tank.get("heel", 0)) + rng.randint(0, 3) * feeds[level])
                )
            inflow = made[level - 1] if level else _exact(stream["arrival_rate"])
            just_fits = near(_exact(tank["stock"]) + rng.randint(0, 3) * inflow)
            tank["capacity"] = max(tank["stock"], rng.choice([tank["capacity"], just_fits, 1e9]))
        on_hand = _exact(tanks[-1]["stock"]) - _exact(tanks[-1].get("heel", 0))
        for day in rng.sample(range(1, data["horizon"] + 1), rng.randint(0, 2)):
            quantity = near(on_hand + rng.randint(0, min(2, day - 1)) * made[-1])
            data["upliftments"].append({"day": day, "stream": name, "quantity": quantity})
            on_hand = 0
    return Case.from_dict(data)


def coupled_case(seed, **shape):
    """A `random_case` with small middle tanks and dear changeovers, so that units bounded alone fall short of it."""
    case, rng = random_case(seed, **shape), random.Random(f"coupled {seed}")

    def small():
        return Tank(rng.choice([500, 750, 1000]), rng.choice([0, 250, 500]))

    streams = [replace(s, tanks=[s.tanks[0], *(small() for _ in s.tanks[2:]), s.tanks[-1]]) for s in case.streams]
    units = [replace(u, changeover_cost=rng.choice([400, 900]), idle_cost=rng.choice([700, 2000])) for u in case.units]
    return replace(case, streams=streams, units=units)
