"""Plans to draw, made without a solver."""

from datetime import date

from scheduler import Case, Shutdown, Stream, Tank, Unit, Upliftment, simulate
from scheduler.model.case import Agreed, Slowdown, Target
from tests.plants import tiny

ODD_NAMES = ["=1+1", "<b>x</b>", "![a](b)", "$5_$", "100", "NA", "Crème", "%{x} & y"]


def tiny_plan(days="AABB", **changes):
    """By hand, for AABB: B spills 100 t on day 2, A is 50 t short on day 3, and there is one changeover."""
    return simulate(tiny(**changes), {"U": [None if day == "-" else day for day in days]})


def rota(streams, units, horizon, **changes):
    """Every unit takes the streams, given by count or by name, in turn. The first stops for two days halfway."""
    names = [f"Grade {i + 1}" for i in range(streams)] if isinstance(streams, int) else streams
    down = range(horizon // 2, horizon // 2 + 2)
    case = Case(
        horizon,
        [
            Stream(name, 600 // len(names), 5, 9, [Tank(9000 + 100 * i, 5000, 300)] * (units + 1), 0.01)
            for i, name in enumerate(names)
        ],
        [Unit(f"Unit {j + 1}", 600, 100, 1, 100, 0, 10) for j in range(units)],
        [Upliftment(day, name, 13_000 // len(names)) for name in names for day in range(3, horizon + 1, 17)],
        shutdowns=[Shutdown("Unit 1", down[0], down[-1])],
        **{"start_date": date(2027, 1, 4)} | changes,
    )
    days = [names[day // 4 % len(names)] for day in range(horizon)]
    stopped = [None if day in down else stream for day, stream in enumerate(days, 1)]
    return simulate(case, dict.fromkeys(case.unit_names, days) | {"Unit 1": stopped})


def site_plan(**changes):
    """A takes X or Y, side by side, and then Z. B takes W and then Z. Worked out by hand in test_site.py."""
    tanks = [Tank(1000, 500), Tank(1000, 200, 50), Tank(1000, 0)]
    dipped = [Tank(1000, 1030), Tank(600, 40, 50), Tank(1000, 0)]
    fields = {
        "streams": [
            Stream("A", 0, 1, 10, tanks, late_penalty=2, route=[["X", "Y"], "Z"]),
            Stream("B", 0, 1, 10, dipped, route=["W", "Z"]),
        ],
        "units": [
            *(Unit(name, 100, 100, idle_cost=0) for name in "WXY"),
            Unit("Z", 100, 100, turndown_percent=50, turndown_cost=7),
        ],
        "upliftments": [Upliftment(2, "A", 130, 4, "Aurora"), Upliftment(3, "A", 500, 4), Upliftment(6, "B", 60)],
        "slowdowns": [Slowdown("Z", 6, 9)],
        "targets": [Target("A", 0, 1, min=250), Target("B", 2, 3, max=80, closing=True), Target("B", 1, 1, max=500)],
        "agreed": Agreed(11, {"X": ["A", None], "Z": ["B"]}),
        "quantity_unit": "bbl",
        "currency": "€",
    }
    rows = {"W": "---BB-", "X": "AA----", "Y": "-A----", "Z": "AAAABB"}
    schedule = {unit: [None if day == "-" else day for day in days] for unit, days in rows.items()}
    return simulate(Case(6, **fields | changes), schedule, {"Z": [2, 3]})


def traces(figure, role):
    return [trace for trace in figure.data if trace.meta == role]


def spans(trace):
    return [(left, left + length) for left, length in zip(trace.base, trace.x, strict=True)]
