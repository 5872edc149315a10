"""Ties between schedules of one cost, against every plan of small cases."""

import random

from scheduler import solve
from scheduler.solvers import tuning
from tests.analysis.small import every_plan
from tests.plants import tiny


def short_case(seed):
    """More is due than the unit can make, at one penalty, so many schedules cost the same."""
    rng, waits = random.Random(seed), seed % 3 == 0
    tanks = [{"capacity": 9000, "stock": 5000}, {"capacity": 9000, "stock": 0}]
    streams = [row | {"tanks": tanks} for row in tiny().to_dict()["streams"]]
    due = [{"day": day, "stream": rng.choice("AB"), "quantity": rng.randrange(100, 500, 50)} for day in (3, 5, 6, 8)]
    due[0] |= {"until": 4} if waits else {}
    return tiny(format=2, horizon=8, streams=streams, upliftments=due)


def earliness(plan):
    return sum(row.short * (plan.case.horizon + 1 - row.last_day) for row in plan.liftings)


def test_of_equally_cheap_schedules_one_that_falls_short_latest_is_chosen(monkeypatch):
    cases, least = [short_case(seed) for seed in range(30)], []
    for case in cases:
        plans = every_plan(case)
        least.append(min((plan.cost.total, earliness(plan)) for plan in plans))

    def misses():
        plans = [solve(case, workers=1).plan for case in cases]
        assert [plan.cost.total for plan in plans] == [cost for cost, _ in least]
        return sum(earliness(plan) > best for plan, (_, best) in zip(plans, least, strict=True))

    assert misses() == 0
    monkeypatch.setattr(tuning, "EARLINESS_UNTIDINESS", 0)
    assert misses() >= 2
