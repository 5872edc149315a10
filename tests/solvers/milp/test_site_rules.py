"""The `milp` method on format 2, against exhaustive search."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from scheduler import Case, Schedule, Stream, Tank, Target, Unit, Upliftment, solve
from scheduler.model.plan import COST_KINDS
from scheduler.solvers.watch import tolerance
from tests.model.sites import fork
from tests.plants import Exhaustive, site_case
from tests.solvers.milp.temptations import TEMPTATIONS


def milp(case, **options):
    return solve(case, method="milp", time_limit=600, workers=1, **options)


def test_it_equals_exhaustive_search():
    seen = Counter()
    for seed in range(100):
        case = site_case(seed, streams=(1, 2), days=(3, 3)) if seed % 2 else site_case(seed, units=(1, 2), days=(3, 4))
        best, result = Exhaustive(case).optimum(), milp(case)
        seen[result.status] += 1
        if best is None:
            assert result.status == "infeasible", case.name
            continue
        assert (result.status, result.cost.total) == ("optimal", pytest.approx(best, abs=1e-4)), case.name
        assert all(entry.lower_bound <= best + 1e-4 for entry in result.history), case.name
        seen.update(charge.kind for charge in result.plan.charges)
    assert seen.keys() == {"optimal", "infeasible", *COST_KINDS}


@pytest.mark.parametrize("name", TEMPTATIONS)
def test_it_is_not_tempted_to_spill_early_or_hold_product_back(name):
    case, optimum = TEMPTATIONS[name]
    result = milp(case)
    assert (result.status, result.cost.total, Exhaustive(case).optimum()) == ("optimal", optimum, optimum)


def busy_jetty(seed):
    """Upliftments that overlap in every way, at a tank that a target would keep full."""
    rng = random.Random(seed)
    tanks = [Tank(5000, 5000), Tank(900, rng.choice([50, 200, 500]), 50)]
    stream = Stream("A", 0, 0, rng.choice([1, 9]), tanks, rng.choice([0, 1]), late_penalty=rng.choice([0, 2, 20]))
    unit = Unit("U", 200, 100, idle_cost=rng.choice([0, 900]), turndown_percent=35)
    days = rng.choices(range(1, 6), k=5)
    rows = [Upliftment(day, "A", rng.randrange(0, 400, 50), day + rng.choice([0, 0, 1, 4])) for day in days]
    return Case(5, [stream], [unit], rows, targets=[Target("A", 1, rng.choice([0, 30]), min=300, max=400)])


def test_overlapping_upliftments_are_served_in_turn():
    for seed in range(25):
        case = busy_jetty(seed)
        result = milp(case)
        assert (result.status, result.cost.total) == ("optimal", Exhaustive(case).optimum()), seed


def untidy(case, seed):
    """The case with 16 digits in its rates and targets, and some prices and limits at the top of their range."""
    rng, data = random.Random(seed), case.to_dict()

    def price(row, key):
        row[key] = rng.choice([row.get(key, 0), row.get(key, 0) / 7, 1e9 / 7])

    for unit in data["units"]:
        unit["turndown_percent"] = rng.choice([200 / 3, 1e-9])
        price(unit, "turndown_cost")
    for stream in data["streams"]:
        price(stream, "late_penalty")
        if rng.random() < 0.2:
            rng.choice(stream["tanks"])["capacity"] = 1e9
    for target in data.get("targets", ()):
        if "min" in target:
            target["min"] = rng.choice([target["min"] * 2 / 3, target.get("max", 1e9)])
        price(target, "penalty")
    price(data.get("agreed", {}), "change_cost")
    return Case.from_dict(data | {"format": 2})


def assert_honest(case):
    best, result = Exhaustive(case).optimum(), milp(case)
    assert (best is None) == (result.status == "infeasible"), case.name
    if best is not None:
        for bound in (result.lower_bound, *(entry.lower_bound for entry in result.history)):
            assert bound <= best + 2 * tolerance(best), case.name
        assert result.proved or "rounded" in result.notes[0], case.name
    return result.status


def test_rounding_brings_no_false_claim():
    cases = (untidy(site_case(seed, streams=(1, 2), units=(1, 2), days=(3, 3)), seed) for seed in range(30))
    assert {"optimal", "feasible"} <= set(map(assert_honest, cases))


def test_a_schedule_that_only_rounding_admits_is_ruled_out_without_its_turned_down_twin():
    """Three days at the full rate overdraw B's feed by ten grams. Right is the third unit, but B's first."""
    case = fork(horizon=3, upliftments=[{"day": 1, "stream": "B", "quantity": 1e9}])
    stream = replace(case.streams[1], shortfall_penalty=1e9, tanks=[Tank(1e9, 299.99999), Tank(1e9, 0)])
    unit = replace(case.units[2], last_run=None, idle_cost=None)
    pins = [{"unit": "Right", "from": 1, "to": 3, "stream": "B"}]
    case = replace(case, streams=[case.streams[0], stream], units=[*case.units[:2], unit], pins=pins)
    result = milp(case)
    assert result.plan.valid
    assert result.schedule.turned_down["Right"]


def test_a_start_keeps_its_turned_down_days_if_it_is_still_optimal():
    case = fork()
    case = replace(case, units=[replace(unit, turndown_cost=0) for unit in case.units])
    start = Schedule({"First": "AAAA", "Left": "AAAA", "Right": "BBBB"}, {"First": [2], "Right": [1, 4]})
    assert milp(case, start=start).schedule == start
