"""Cases for the dashboard's tests."""

import random

from scheduler import Case
from tests.plants import tiny


def endless(name="Endless", seed=0):
    """A plant far too large to prove, so that its solve runs until it is stopped. Its units may idle."""
    rng, streams = random.Random(seed), [f"S{i}" for i in range(1, 8)]
    return Case.from_dict(
        {
            "format": 1,
            "name": name,
            "horizon": 90,
            "streams": [
                {
                    "name": stream,
                    "arrival_rate": rng.randrange(90, 200),
                    "spill_penalty": rng.randint(8, 15),
                    "shortfall_penalty": rng.randint(8, 20),
                    "tanks": [{"capacity": 6000, "stock": rng.randrange(500, 5500, 50)} for _ in range(5)],
                }
                for stream in streams
            ],
            "units": [
                {
                    "name": f"U{j}",
                    "feed_rate": {stream: rng.randrange(700, 1200) for stream in streams},
                    "yield_percent": 90,
                    "min_run": 3,
                    "changeover_cost": {a: {b: rng.randrange(300, 2000) for b in streams if b != a} for a in streams},
                    "idle_cost": 400,
                }
                for j in range(1, 5)
            ],
            "upliftments": [
                {"day": day + rng.randint(0, 9), "stream": stream, "quantity": rng.randrange(1500, 3500, 50)}
                for stream in streams
                for day in (15, 35, 55, 80)
            ],
        }
    )


def with_stock(case, stream, level, stock):
    data = case.to_dict()
    data["streams"][stream]["tanks"][level]["stock"] = stock
    return Case.from_dict(data)


def finish(desk):
    if desk.job:
        assert desk.job.wait(600)
    desk.refresh()
    assert desk.solve_error is None
    return desk


def eight_days(**changes):
    """One unit that makes 100 t a day. Each run is needed for a ship, and the best plan is AAAABBBB at a cost of 50."""
    tanks = [{"capacity": 5000, "stock": 1000, "heel": 100}, {"capacity": 1000, "stock": 0}]
    ships = [
        {"day": 2, "until": 3, "stream": "A", "quantity": 100, "name": "Tern"},
        {"day": 5, "stream": "A", "quantity": 300},
        {"day": 8, "stream": "B", "quantity": 300},
    ]
    streams = [row | {"tanks": tanks, "arrival_rate": 0, "late_penalty": 1} for row in tiny().to_dict()["streams"]]
    return tiny(
        **{"format": 2, "horizon": 8, "start_date": "2027-03-01", "streams": streams, "upliftments": ships} | changes
    )
