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
    upliftments = []
    for name in names:
        day = 0
        while (gap := rng.randint(9, 18)) + day <= days:
            day += gap
            upliftments.append(
                Upliftment(day, name, round(gap * rates[name] * shares[name] * rng.uniform(0.7, 1.1), -1))
            )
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
