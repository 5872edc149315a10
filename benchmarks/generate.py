"""Seeded plants for benchmarks and tests, so that the scheduler is measured on cases it was not built round."""

import random
from dataclasses import replace

from scheduler import Case, LastRun, Shutdown, Stream, Tank, Unit, Upliftment, sample_case


def paper_month(seed: int, changeover_cost: float = 0, idle_cost: float | None = None) -> Case:
    """The paper's plant in another month: new stocks, last runs, and four to seven upliftments on any days."""
    rng, base = random.Random(seed), sample_case()
    names, fullest = base.stream_names, rng.choice([15, 50, 80])
    streams = [
        replace(s, tanks=[Tank(10_000, 100 * rng.randint(*span)) for span in [(20, 95), *[(10, fullest)] * 2, (5, 25)]])
        for s in base.streams
    ]
    units = [
        replace(u, last_run=LastRun(rng.choice(names), 3), changeover_cost=changeover_cost, idle_cost=idle_cost)
        for u in base.units
    ]
    count, total = rng.randint(4, 7), rng.uniform(13_000, 18_000)
    upliftments = [
        Upliftment(
            8 + (k + 1) * 22 // count - rng.randint(0, 3),
            rng.choice(names),
            round(total / count * rng.uniform(0.6, 1.4), -2),
        )
        for k in range(count)
    ]
    return replace(base, name=f"Month {seed}", streams=streams, units=units, upliftments=upliftments)


def tight_month(seed: int) -> Case:
    """Such a month with low middle tanks, changeovers that cost hours as well as money, and shorter runs."""
    rng, case = random.Random(-seed), paper_month(seed, 1000, 1500 if seed % 2 else None)
    streams = [
        replace(s, tanks=[s.tanks[0], *(Tank(10_000, rng.randrange(300, 3500, 10)) for _ in range(2)), s.tanks[-1]])
        for s in case.streams
    ]
    units = [replace(u, changeover_hours=rng.choice([6, 12]), min_run=rng.randint(2, 3)) for u in case.units]
    return replace(case, name=f"Tight month {seed}", streams=streams, units=units)


def paper_quarter(seed: int) -> Case:
    """Ninety days of the paper's plant, with upliftments of about all that its feed can make."""
    rng, case = random.Random(-seed), paper_month(seed, 1000, 1500 if seed % 2 else None)
    made = {"IO": 275, "HO": 100, "DAO": 90}
    upliftments = [order for name, a_day in made.items() for order in regular_orders(rng, name, a_day, 90)]
    return replace(case, name=f"Quarter {seed}", horizon=90, upliftments=upliftments)


def regular_orders(rng: random.Random, stream: str, a_day: float, days: int) -> list[Upliftment]:
    """One every 9 to 18 days, for about what has been made since the last."""
    orders, day = [], 0
    while (gap := rng.randint(9, 18)) + day <= days:
        day += gap
        orders.append(Upliftment(day, stream, round(gap * a_day * rng.uniform(0.7, 1.1), -1)))
    return orders


def lot_sizing(seed: int, items: int, days: int) -> Case:
    """One machine that makes one piece a day, nine days in ten. A piece costs to hold, and must not be late."""
    rng, names = random.Random(seed), [f"P{i + 1}" for i in range(items)]
    made_on = sorted(rng.sample(range(1, days), days * 9 // 10))
    orders = [Upliftment(min(days, day + rng.randint(1, 15)), rng.choice(names), 1) for day in made_on]
    streams = [
        Stream(name, 0, 0, 100_000, [Tank(days, sum(order.stream == name for order in orders)), Tank(days, 0)], 10)
        for name in names
    ]
    costs = {a: {b: rng.randint(100, 200) for b in names if b != a} for a in names}
    machine = Unit("Machine", 1, 100, changeover_cost=costs, idle_cost=0)
    return Case(days, streams, [machine], upliftments=orders, name=f"{items} items, {days} days, seed {seed}")


def large_plant(seed: int, streams: int, units: int, days: int, *, idling: bool = True, capacity: int = 10_000) -> Case:
    """A chain whose units are each loaded to about their capacity, with upliftments of about all that it can make."""
    rng = random.Random(seed)
    names = [f"S{i + 1}" for i in range(streams)]
    weights = [rng.uniform(0.6, 1.4) for _ in names]
    shares = {name: weight / sum(weights) for name, weight in zip(names, weights, strict=True)}
    rates = {name: rng.uniform(1000, 1300) for name in names}  # what a day on the next unit would have to take
    load = 0.95 if idling else 1.0
    arrivals = {name: round(load * rates[name] * shares[name]) for name in names}
    chain = []
    for j in range(units):
        yields = {name: rng.randrange(65 if units < 6 else 85, 100, 5) for name in names}
        chain.append(
            Unit(
                f"U{j + 1}",
                feed_rate={name: round(rates[name] * rng.uniform(0.9, 1.1)) for name in names},
                yield_percent=yields,
                min_run=3,
                changeover_cost={a: {b: rng.randrange(500, 2500, 100) for b in names if b != a} for a in names},
                idle_cost=1500 if idling else None,
                last_run=LastRun(rng.choice(names), 3),
            )
        )
        rates = {name: rates[name] * yields[name] / 100 for name in names}
    upliftments = [order for name in names for order in regular_orders(rng, name, rates[name] * shares[name], days)]
    fills = [(0.4, 0.85), *[(0.15, 0.5)] * (units - 1), (0.05, 0.2)]
    first = rng.randint(days // 3, 2 * days // 3)
    return Case(
        name=f"{streams} streams, {units} units, {days} days" + ("" if idling else ", no idling"),
        horizon=days,
        streams=[
            Stream(
                name,
                arrivals[name],
                spill_penalty=rng.randint(8, 15),
                shortfall_penalty=rng.randint(10, 18),
                tanks=[Tank(capacity, round(capacity * rng.uniform(*fill), -2)) for fill in fills],
            )
            for name in names
        ],
        units=chain,
        upliftments=upliftments,
        shutdowns=[Shutdown(rng.choice(chain).name, first, first + 2)],
    )
