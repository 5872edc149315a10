"""Cases and an exhaustive search that the tests share."""

import itertools
import random
from dataclasses import replace
from functools import cache

from gmpy2 import mpq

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


def site_case(seed, *, base=random_case, **shape):
    """A `random_case` that also draws on every rule of format 2, and on dips outside a tank's limits."""
    data, rng = base(seed, **shape).to_dict(), random.Random(f"site {seed}")
    streams, units, horizon = data["streams"], data["units"], data["horizon"]
    names = [unit["name"] for unit in units]

    def span():
        first = rng.randint(1, horizon)
        return {"from": first, "to": first + rng.randint(0, 2)}

    visits = [[name for name in names if rng.random() < 0.75] or [rng.choice(names)] for _ in streams]
    for name in names:
        if not any(name in visited for visited in visits):
            rng.choice(visits).append(name)
    for stream, visited in zip(streams, visits, strict=True):
        stream["route"] = route = []
        for name in sorted(visited, key=names.index):
            if route and rng.random() < 0.35:
                route[-1].append(name)
            else:
                route.append([name])
        stream["tanks"] = stream["tanks"][: len(route) + 1]
        stream["late_penalty"] = rng.choice([0, 1, 4, 25])
        if rng.random() < 0.15:
            tank = rng.choice(stream["tanks"])
            tank["stock"] = rng.choice([tank["capacity"] + 20, max(0, tank.get("heel", 0) - 20)])
    for unit in units:
        runs = [stream["name"] for stream, visited in zip(streams, visits, strict=True) if unit["name"] in visited]

        def only(value, runs=runs):
            return {s: only(value[s]) for s in runs if s in value} if isinstance(value, dict) else value

        unit.update({key: only(unit[key]) for key in unit if key != "last_run"})
        for row in [unit.get("last_run", {}), *(pin for pin in data.get("pins", []) if pin["unit"] == unit["name"])]:
            if row.get("stream") not in (None, *runs):
                row["stream"] = rng.choice(runs)
        if rng.random() < 0.45:
            unit |= {"turndown_percent": rng.choice([50, 60, 63.5]), "turndown_cost": rng.choice([0, 150, 900])}
            if rng.random() < 0.35:
                data.setdefault("slowdowns", []).append({"unit": unit["name"], **span()})
    for row in data.get("upliftments", []):
        if rng.random() < 0.5:
            row["until"] = row["day"] + rng.randint(0, 4)
        if rng.random() < 0.3:
            row["name"] = f"Cargo {rng.randrange(100)}"
    data["targets"] = []
    for stream in rng.choices(streams, k=rng.choice([0, 1, 2, 4])):
        level = rng.randrange(len(stream["tanks"]))
        low, high = sorted(rng.randrange(0, int(stream["tanks"][level]["capacity"]) + 1, 50) for _ in range(2))
        band = rng.choice([{"min": high}, {"max": low}, {"min": low, "max": high}])
        nights = rng.choice([{}, {"closing": True}, span()])
        penalty = rng.choice([0.5, 2, 9, 40])
        data["targets"].append({"stream": stream["name"], "level": level, "penalty": penalty, **band, **nights})
    if rng.random() < 0.4:
        choices = [None, *(stream["name"] for stream in streams)]
        told = {name: rng.choices(choices, k=rng.randint(0, horizon + 1)) for name in names}
        data["agreed"] = {"change_cost": rng.choice([50, 200, 1500]), "schedule": told}
    return Case.from_dict(data | {"format": 2})


class Exhaustive:
    """Tries every choice on every day, in fractions, and shares no code with the product's solvers or simulation.

    A state is (stocks by stream and level, (set-up, owed days) by unit, what is left of each upliftment) at the close
    of a day. A unit's choice is None, a stream's name, or (name, "slow") if it turns its rate down.
    """

    def __init__(self, case):
        self.case = case
        self.remaining = cache(self._remaining)
        self._options = cache(self._options)
        self._orders = sorted((u for u in case.upliftments if u.day <= case.horizon), key=lambda u: u.day)
        self._limits = [
            [(_exact(min(t.heel, t.stock)), _exact(max(t.capacity, t.stock))) for t in stream.tanks]
            for stream in case.streams
        ]
        stocks = tuple(tuple(_exact(tank.stock) for tank in stream.tanks) for stream in case.streams)
        setups = tuple(
            (u.last_run.stream, max(0, u.min_run_of(u.last_run.stream) - u.last_run.days)) if u.last_run else (None, 0)
            for u in case.units
        )
        self.opening = (stocks, setups, tuple(_exact(u.quantity) for u in self._orders))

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
        """Each valid (choice for every unit, cost, state) of a day."""
        case, gram = self.case, mpq(1, 10**6)
        opening, waiting, base = self._morning(day, state)
        targets = [
            (case.stream_names.index(t.stream), t)
            for t in case.targets
            if (day == case.horizon if t.closing else (t.first_day or 1) <= day <= (t.last_day or day))
        ]
        options = [self._options(day, unit, *setup) for unit, setup in enumerate(state[1])]
        for choice in itertools.product(*options):
            stocks, cost = [list(row) for row in opening], base + sum(option[1] for option in choice)
            for _, _, flows, _ in choice:
                for stream, level, flow in flows:
                    stocks[stream][level] += flow
            valid = True
            for stream, row, limits in zip(case.streams, stocks, self._limits, strict=True):
                spilled = max(0, row[0] - limits[0][1])
                row[0] -= spilled
                cost += spilled * _exact(stream.spill_penalty) + (row[-1] - limits[-1][0]) * _exact(stream.holding_cost)
                valid = valid and all(
                    low - gram <= x <= high + gram for (low, high), x in zip(limits, row, strict=True)
                )
            if valid:
                for stream, target in targets:
                    stock = stocks[stream][target.level]
                    cost += 0 if target.min is None else max(0, _exact(target.min) - stock) * _exact(target.penalty)
                    cost += 0 if target.max is None else max(0, stock - _exact(target.max)) * _exact(target.penalty)
                after = (tuple(map(tuple, stocks)), tuple(option[3] for option in choice), waiting)
                yield tuple(option[0] for option in choice), cost, after

    def _morning(self, day, state):
        """The stocks after the upliftments and the day's arrivals, what is left of each upliftment, and the cost."""
        case, stocks, waiting, cost = self.case, [list(row) for row in state[0]], list(state[2]), 0
        for k, order in enumerate(self._orders):
            i, last = case.stream_names.index(order.stream), min(order.until or order.day, case.horizon)
            if order.day <= day <= last:
                lifted = min(waiting[k], stocks[i][-1] - self._limits[i][-1][0])
                stocks[i][-1] -= lifted
                price = case.streams[i].shortfall_penalty if day == last else case.streams[i].late_penalty
                cost += (waiting[k] - lifted) * _exact(price)
                waiting[k] = 0 if day == last else waiting[k] - lifted
        for stream, row in zip(case.streams, stocks, strict=True):
            rates = [a.rate for a in case.arrivals if a.stream == stream.name and a.first_day <= day <= a.last_day]
            row[0] += _exact(rates[0] if rates else stream.arrival_rate)
        return stocks, tuple(waiting), cost

    def _options(self, day, index, setup, owed):
        """Each (choice, cost, flows as (stream, level, change), (set-up, owed days)) that a unit has."""
        case, unit, options = self.case, self.case.units[index], []

        def today(rows):
            return [row for row in rows if row.unit == unit.name and row.first_day <= day <= row.last_day]

        if today(case.shutdowns):
            return [(None, 0, (), (setup, 0))]
        levels = {
            stream.name: level
            for stream in case.streams
            for level, step in enumerate(stream.route or case.unit_names)
            if unit.name in ([step] if isinstance(step, str) else step)
        }
        pins, told = today(case.pins), case.agreed.schedule.get(unit.name, ())[day - 1 : day] if case.agreed else ()
        for name in [pins[0].stream] if pins else [*levels, *([] if unit.idle_cost is None else [None])]:
            if owed and name != setup:
                continue
            cost = _exact(case.agreed.change_cost) if told and told[0] != name else 0
            if name is None:
                options.append((None, cost + _exact(unit.idle_cost or 0), (), (setup, 0)))
                continue
            feed, i = _exact(unit.feed_rate_of(name)), case.stream_names.index(name)
            if setup not in (None, name):
                feed *= 1 - mpq(_exact(unit.changeover_hours), 24)
                cost += _exact(unit.changeover_cost_of(setup, name))
            left = max(0, (owed if name == setup else unit.min_run_of(name)) - 1)
            slow = mpq(feed * _exact(unit.turndown_percent or 0), 100)
            rates = [(name, 0, slow if today(case.slowdowns) else feed)]
            if unit.turndown_percent and not today(case.slowdowns):
                rates.append(((name, "slow"), _exact(unit.turndown_cost), slow))
            for choice, price, taken in rates:
                made = mpq(taken * _exact(unit.yield_percent_of(name)), 100)
                flows = ((i, levels[name], -taken), (i, levels[name] + 1, made))
                options.append((choice, cost + price, flows, (name, left)))
        return options


@cache
def _exact(value):
    fraction = mpq(str(value))
    return int(fraction) if fraction.denominator == 1 else fraction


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
