"""Seeded sites that use the rules of format 2, and the morning after their plans."""

import random
from dataclasses import replace

from benchmarks.generate import large_plant, regular_orders
from scheduler import Agreed, Case, LastRun, Schedule, Shutdown, Slowdown, Stream, Tank, Target, Unit

_GRADES = ("Light", "Medium", "Heavy", "Residue")


def site_month(seed: int) -> Case:
    """A lube site. Only the residue is deasphalted, and every other site has two extraction units side by side."""
    rng = random.Random(seed)
    names, extractors = _GRADES[rng.randint(0, 1) :], ["Extraction A", "Extraction B"][: 1 + seed % 2]
    weights = {name: rng.uniform(0.7, 1.3) for name in names}
    shares = {name: 0.9 * weight / sum(weights.values()) for name, weight in weights.items()}  # of a unit's days
    rates = {name: rng.uniform(1150, 1250) - 120 * rank for rank, name in enumerate(names)}
    arrivals = {name: round(rates[name] * shares[name] / (0.4 if name == "Residue" else 1)) for name in names}
    units = [Unit("Deasphalting", round(1.4 * arrivals["Residue"], -1), 40, min_run=3, idle_cost=200)]
    for step in (extractors, ["Dewaxing"], ["Finishing"]):
        yields = {name: 97 if step == ["Finishing"] else rng.randrange(55, 85, 5) for name in names}
        units += [_unit(rng, unit, {name: rates[name] / len(step) for name in names}, yields) for unit in step]
        rates = {name: rates[name] * yields[name] / 100 for name in names}
    units[-2] = replace(units[-2], turndown_percent=rng.choice([60, 70]), turndown_cost=rng.randrange(500, 1200, 100))
    streams, orders, targets = [], [], []
    for name in names:
        route = [*["Deasphalting"][: name == "Residue"], extractors, "Dewaxing", "Finishing"]
        size, price = rng.choice([5000, 7000]), rng.randint(45, 110)
        fills = [(0.5, 0.8), *[(0.2, 0.5)] * len(route)]
        tanks = [Tank(size, round(size * rng.uniform(*fill), -1), 200) for fill in fills]
        streams.append(Stream(name, arrivals[name], price // 2, price, tanks, late_penalty=price // 20, route=route))
        for order in regular_orders(rng, name, 1.25 * rates[name] * shares[name], 30):
            orders.append(replace(order, until=order.day + rng.randint(1, 3)) if rng.random() < 0.6 else order)
        targets.append(Target(name, len(route), price // 4, min=1000, closing=True))
        targets.append(Target(name, 0, price // 8, max=size - 1000, closing=True))
    first = rng.randint(8, 20)
    case = Case(30, streams, units, upliftments=orders, targets=targets, name=f"Site {seed}")
    if rng.random() < 0.5:
        return replace(case, slowdowns=[Slowdown("Dewaxing", first, first + 3)])
    return replace(case, shutdowns=[Shutdown(rng.choice(units[1:]).name, first, first + 2)])


def _unit(rng: random.Random, name: str, rates: dict[str, float], yields: dict[str, int]) -> Unit:
    """It costs more to change to a lighter grade than to a heavier one."""
    base, ranks = rng.randrange(900, 1500, 100), {grade: rank for rank, grade in enumerate(rates)}
    costs = {
        a: {b: base + 250 * abs(i - k) + 500 * (k < i) for b, k in ranks.items() if b != a} for a, i in ranks.items()
    }
    return Unit(
        name,
        {grade: round(rate * rng.uniform(0.95, 1.05), -1) for grade, rate in rates.items()},
        yields,
        min_run=rng.randint(3, 4),
        changeover_cost=costs,
        changeover_hours=rng.choice([0, 6, 12]),
        idle_cost=rng.randrange(2000, 4500, 500),
        last_run=LastRun(rng.choice(list(rates)), 5),
    )


def large_site(seed: int, streams: int, units: int, days: int) -> Case:
    """A large chain in which every third stream skips the first unit, and every other upliftment may wait."""
    case = large_plant(seed, streams, units, days)
    skipping = case.stream_names[2::3]
    kept = [name for name in case.stream_names if name not in skipping]
    first = replace(case.units[0], feed_rate=800, yield_percent=90, changeover_cost=1000, last_run=LastRun(kept[0], 3))
    return replace(
        case,
        name=f"{case.name}, with routes and laycans",
        streams=[
            replace(s, route=case.unit_names[1:], tanks=s.tanks[1:]) if s.name in skipping else s for s in case.streams
        ],
        units=[first, *case.units[1:]],
        upliftments=[replace(u, until=u.day + 2) if k % 2 else u for k, u in enumerate(case.upliftments)],
    )


def next_morning(case: Case, agreed: Schedule, seed: int) -> Case:
    """The plan has been agreed, and then each tank is dipped up to 2% of its capacity off."""
    rng = random.Random(seed)

    def dipped(tank: Tank) -> Tank:
        return replace(tank, stock=min(tank.capacity, round(tank.stock + tank.capacity * rng.uniform(-0.02, 0.02))))

    streams = [replace(stream, tanks=[dipped(tank) for tank in stream.tanks]) for stream in case.streams]
    return replace(case, streams=streams, agreed=Agreed(schedule=dict(agreed), change_cost=500))
