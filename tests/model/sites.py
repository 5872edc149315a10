"""A site that is small enough to check by hand."""

from scheduler import Case


def fork(**changes):
    """A passes through First, then Left or Right. B passes through Right alone. Each unit moves 100 t a day."""

    def stream(name, route, *stocks):
        tanks = [{"capacity": 1000, "stock": stock} for stock in stocks]
        prices = {"spill_penalty": 1, "shortfall_penalty": 10, "late_penalty": 2}
        return {"name": name, "arrival_rate": 0, "route": route, "tanks": tanks} | prices

    unit = {"feed_rate": 100, "yield_percent": 100, "idle_cost": 0}
    slow = {"turndown_percent": 60, "turndown_cost": 7}
    right = {"name": "Right", "changeover_hours": 6, "last_run": {"stream": "A", "days": 1}}
    data = {
        "format": 2,
        "horizon": 4,
        "streams": [stream("A", ["First", ["Left", "Right"]], 500, 300, 0), stream("B", ["Right"], 500, 0)],
        "units": [unit | slow | {"name": "First"}, unit | {"name": "Left"}, unit | slow | right],
    }
    return Case.from_dict(data | changes)
