"""The paper's two bounds, against exhaustive search and on examples small enough to check by hand."""

import itertools
from dataclasses import replace

import numba
import numpy as np
import pytest

from scheduler import Case, sample_case, solve
from scheduler.solvers import tuning
from scheduler.solvers.compiled import NONE
from scheduler.solvers.published import method
from scheduler.solvers.published.bounds import spillage_bound, unavoidable_spillage, upliftment_bound
from scheduler.solvers.published.records import new_outlook
from scheduler.solvers.published.search import TreeSearch
from scheduler.solvers.watch import Watch
from tests.plants import Exhaustive, random_case
from tests.solvers.helpers import plant_of


@numba.njit
def close_spill(plant, day, stock, setup, owed):
    return spillage_bound(plant, day, stock, setup, owed)


def one_unit(horizon, min_run, streams, upliftments=(), *, days_run=None):
    """A unit that makes 100 t a day and is running the first of `streams`, which are changes to an easy stream."""
    tanks = [{"capacity": 5000, "stock": 2000}, {"capacity": 5000, "stock": 0}]
    easy = {"arrival_rate": 0, "spill_penalty": 1, "shortfall_penalty": 1, "tanks": tanks}
    last_run = {"stream": next(iter(streams)), "days": min_run if days_run is None else days_run}
    return Case.from_dict(
        {
            "format": 1,
            "horizon": horizon,
            "streams": [easy | {"name": name} | changes for name, changes in streams.items()],
            "units": [{"name": "U", "feed_rate": 100, "yield_percent": 100, "min_run": min_run, "last_run": last_run}],
            "upliftments": [{"day": day, "stream": name, "quantity": tonnes} for day, name, tonnes in upliftments],
        }
    )


def filling(ullage, penalty=1):
    tanks = [{"capacity": 2000, "stock": 2000 - ullage}, {"capacity": 5000, "stock": 0}]
    return {"arrival_rate": 10, "spill_penalty": penalty, "tanks": tanks}


def root_bound(case, as_printed=None):
    return TreeSearch(plant_of(case), as_printed=as_printed).path.least_shortfall


def search_as_printed(case, bound):
    watch = Watch(case, 600)
    return watch.result("published", method.search(watch, as_printed=bound))


def reachable(search):
    """(day from 0, state) for every state from which the horizon can be reached."""
    states = {search.opening}
    for day in range(search.case.horizon):
        states = {state for state in states if search.remaining(day, state) is not None}
        yield from ((day, state) for state in states)
        states = {after for state in states for _, _, after in search.moves(day + 1, state)}


def bounds_at(case, plant, outlook, day, state):
    """(spillage bound, the day's shortfall plus the upliftment bound) in a state of the exhaustive search."""
    stocks, setups, _ = state
    scale = int(plant.scale)

    def level(index):
        return np.array(
            [round((row[index] - s.tanks[index].heel) * scale) for row, s in zip(stocks, case.streams, strict=True)],
            np.int64,
        )

    def unit(index):
        name, owed = setups[index]
        return NONE if name is None else case.stream_names.index(name), min(
            owed, plant.unbroken[index % plant.units, day]
        )

    left = level(-1) - plant.due[day, : plant.streams]
    today = np.maximum(0, -left) @ plant.short_price[: plant.streams]
    later = upliftment_bound(plant, outlook, day, np.maximum(0, left), *unit(-1))
    return close_spill(plant, day, level(0), *unit(0)), today + later


def priced_only_by(case, *fields):
    """The case with every other cost at 0, so that a bound cannot hide behind a cost that it does not cover."""
    free = {field: 0 for field in ("spill_penalty", "shortfall_penalty", "holding_cost") if field not in fields}
    units = [replace(u, changeover_cost=0, idle_cost=None if u.idle_cost is None else 0) for u in case.units]
    return replace(case, streams=[replace(stream, **free) for stream in case.streams], units=units)


def with_feed_tanks_nearly_full(case):
    streams = [
        replace(s, tanks=[replace(s.tanks[0], stock=s.tanks[0].capacity - 250 * (i % 3)), *s.tanks[1:]])
        for i, s in enumerate(case.streams)
    ]
    return replace(case, streams=streams)


@pytest.mark.parametrize(("which", "penalty"), [(0, "spill_penalty"), (1, "shortfall_penalty")])
def test_no_bound_exceeds_the_true_remaining_cost(which, penalty):
    tight = 0
    for seed in range(40):
        case = random_case(seed, streams=(2, 4), units=(1, 1 + seed % 2), days=(4, 7 - 2 * (seed % 2)), plain=seed < 10)
        case = priced_only_by(with_feed_tanks_nearly_full(case), penalty)
        search, plant = Exhaustive(case), plant_of(case)
        outlook = new_outlook(plant)
        for day, state in reachable(search):
            bound, truth = bounds_at(case, plant, outlook, day, state)[which], float(search.remaining(day, state))
            assert bound <= truth + 1e-6, (seed, day, state)
            tight += bound > 0 and bound > truth - 1e-6
        if search.optimum() is not None:
            assert unavoidable_spillage(plant) <= search.optimum() + 1e-6, seed
    assert tight > 500  # a bound of 0 would pass too


@pytest.mark.parametrize("seed", range(12))
def test_floor_and_ceiling_scenarios_miss_no_way_to_share_the_days(seed):
    """With a minimum run of 1 and ample tanks, nothing is relaxed, so the bound must equal the optimum."""
    rng = np.random.default_rng(seed)
    streams = {name: {"shortfall_penalty": int(rng.integers(1, 20))} for name in "ABC"}
    upliftments = [(int(rng.integers(1, 9)), name, int(rng.integers(20, 330))) for name in "AABBCC"]
    case = one_unit(8, 1, streams, upliftments)
    assert root_bound(case) == pytest.approx(Exhaustive(case).optimum())


def test_the_papers_example_of_days_left_for_a_less_vulnerable_stream():
    streams = {"A": {"shortfall_penalty": 9}, "B": {"shortfall_penalty": 1}}
    assert root_bound(one_unit(9, 1, streams, [(9, "A", 600), (5, "B", 300)])) == pytest.approx(100)  # 2 days of 3
    assert root_bound(one_unit(9, 1, streams, [(9, "A", 400), (5, "B", 400)])) == 0


def test_owed_days_go_to_the_running_stream():
    case = one_unit(4, 3, {"A": {}, "B": {}}, [(3, "A", 200), (4, "B", 300)], days_run=1)
    assert root_bound(case) == pytest.approx(200) == Exhaustive(case).optimum()


def test_upliftments_beyond_the_look_ahead_are_left_out():
    days = range(2, tuning.PUBLISHED_UPLIFTMENTS + 6)
    case = one_unit(max(days), 1, {"A": {}}, [(day, "A", 150) for day in days])
    assert root_bound(case) == pytest.approx(50 * tuning.PUBLISHED_UPLIFTMENTS)
    assert solve(case, method="published").cost.total == 50 * len(days)


def test_a_close_spill_costs_the_cheaper_of_the_two_streams():
    plant = plant_of(one_unit(9, 3, {"A": {}, "B": filling(10, penalty=5), "C": filling(30, penalty=7)}))
    stock = np.ascontiguousarray(plant.stock[:, 0])
    assert close_spill(plant, 0, stock, 0, 0) == 0  # C lasts out one minimum run of B
    # Two days owed: B is sure to spill 10 t. In the next three, B would spill 30 t and C 20 t.
    assert close_spill(plant, 0, stock, 0, 2) == pytest.approx(10 * 5 + min(30 * 5, 20 * 7))


def test_the_upliftment_bound_as_printed_overestimates_on_two_streams_and_three_days():
    """A, B, B meets both upliftments: the run of B gives one day before its upliftment and one after."""
    case = one_unit(3, 2, {"A": {}, "B": {"shortfall_penalty": 2}}, [(3, "A", 100), (3, "B", 100)])
    assert Exhaustive(case).optimum() == 0
    assert root_bound(case, "upliftment") == 100
    assert root_bound(case) == 0
    assert solve(case, method="published").schedule["U"] == ("A", "B", "B")


@pytest.mark.parametrize(("horizon", "min_run", "names"), [(2, 2, "AB"), (2, 3, "AB"), (3, 1, "AB"), (3, 2, "A")])
def test_with_fewer_days_or_streams_or_a_shorter_run_it_does_not(horizon, min_run, names):
    for amounts in itertools.product([50, 100, 150, 200], repeat=len(names)):
        upliftments = [(horizon, name, tonnes) for name, tonnes in zip(names, amounts, strict=True)]
        case = one_unit(horizon, min_run, {name: {"shortfall_penalty": ord(name)} for name in names}, upliftments)
        assert root_bound(case, "upliftment") <= Exhaustive(case).optimum()


@pytest.mark.parametrize(("key", "in_table_6", "optimum"), [("case_03", 3746, 3065.52), ("case_04", 6146, 4985.68)])
def test_the_bound_as_printed_gives_the_papers_figure_and_is_not_called_optimal(key, in_table_6, optimum):
    printed = search_as_printed(sample_case(key), "upliftment")
    assert (printed.status, round(printed.cost.total), printed.lower_bound) == ("feasible", in_table_6, 0)
    corrected = solve(sample_case(key), method="published", time_limit=600)
    assert (corrected.status, corrected.cost.total) == ("optimal", pytest.approx(optimum))


def test_the_bound_as_printed_exceeds_the_papers_figure_for_case_12_from_the_start():
    case = sample_case("case_12")
    assert root_bound(case, "upliftment") > 5002 > root_bound(case) == pytest.approx(1645.52)


def test_a_spillage_bound_carried_through_a_minimum_run_counts_a_spill_twice():
    """B, B, A costs 20, of which A spills 10 on day 2. Charged and still foreseen, that makes it look like 30."""
    case = one_unit(3, 2, {"A": filling(10), "B": filling(0, penalty=3)}, [(2, "A", 10)])
    assert search_as_printed(case, "spillage").cost.total == 30
    assert solve(case, method="published").cost.total == Exhaustive(case).optimum() == 20
