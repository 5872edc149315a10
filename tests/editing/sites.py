"""A small site whose every tank can be told by its stock."""

from scheduler import Case

ROUTES = {"Light": [["Ex1", "Ex2"], "Wax", "Hydro"], "Heavy": ["Tar", "Ex2", "Wax", "Hydro"]}


def _stream(name, first):
    tanks = [{"capacity": 1000, "stock": first + level, "heel": 10} for level in range(len(ROUTES[name]) + 1)]
    prices = {"arrival_rate": 50, "spill_penalty": 1, "shortfall_penalty": 2}
    return {"name": name, **prices, "route": ROUTES[name], "tanks": tanks, "short_name": name[0]}


SITE = Case.from_dict(
    {
        "format": 2,
        "horizon": 4,
        "streams": [_stream("Light", 100), _stream("Heavy", 200)],
        "units": [
            {"name": "Tar", "feed_rate": 30, "yield_percent": 40},
            {"name": "Ex1", "feed_rate": 50, "yield_percent": 60},
            {"name": "Ex2", "feed_rate": {"Light": 70, "Heavy": 80}, "yield_percent": 60},
            {
                "name": "Wax",
                "feed_rate": {"Light": 90, "Heavy": 95},
                "yield_percent": 80,
                "last_run": {"stream": "Heavy", "days": 2},
                "turndown_percent": 60,
            },
            {"name": "Hydro", "feed_rate": 99, "yield_percent": 98},
        ],
        "pins": [{"unit": "Wax", "from": 1, "to": 1, "stream": "Heavy"}],
        "slowdowns": [{"unit": "Wax", "from": 2, "to": 3}],
        "targets": [{"stream": "Heavy", "level": level, "min": 200 + level, "penalty": 1} for level in (1, 3, 4)],
        "agreed": {"change_cost": 5, "schedule": {"Tar": ["Heavy"], "Wax": ["Heavy", "Light", None]}},
    }
)


def stocks(case):
    return [[tank.stock for tank in stream.tanks] for stream in case.streams]
