"""What `solve` promises: proofs, repeatable schedules, starts, stopping and awkward numbers."""

import math
from dataclasses import replace
from threading import Event

import pytest

import scheduler
from benchmarks.generate import large_plant, paper_month
from benchmarks.optima import CHANGEOVER_OPTIMA, PAPER_OPTIMA, paper_case
from scheduler import Pin, Tank, sample_case, simulate, solve
from scheduler.solvers.watch import Watch
from tests.plants import Exhaustive, random_case, tiny

AMPLE = 600


@pytest.mark.parametrize("number", range(1, 26))
@pytest.mark.parametrize(
    ("price", "optima"), [(0, PAPER_OPTIMA), (1000, CHANGEOVER_OPTIMA)], ids=["paper", "changeover"]
)
def test_proves_the_known_optima(number, price, optima):
    result = solve(paper_case(number, price), time_limit=AMPLE)
    assert result.status == "optimal"
    assert result.cost.total == result.lower_bound == pytest.approx(optima[number - 1], abs=0.01)


def test_a_proved_schedule_is_the_same_whatever_the_threads():
    case = paper_case(25, 1000)
    results = [solve(case, workers=workers, time_limit=AMPLE) for workers in (1, 2, 2)]
    assert len({(result.status, result.schedule, result.nodes) for result in results}) == 1


def test_history_improves_and_ends_at_the_result():
    result = solve(paper_case(22, 1000), time_limit=AMPLE)
    costs, bounds = [entry.cost for entry in result.improvements], [entry.lower_bound for entry in result.history]
    assert costs == sorted(set(costs), reverse=True)
    assert bounds == sorted(bounds)
    assert costs[-1] == pytest.approx(bounds[-1]) == result.cost.total


def test_frames_of_a_result():
    result = solve(sample_case())
    assert result.runs.groupby("unit")["days"].sum().tolist() == [30, 30, 30]
    assert len(result.levels) == 31 * 3 * 4
    assert result.costs["cost"].sum() == pytest.approx(5203.92)


def test_a_start_that_is_still_optimal_is_kept():
    untidy = solve(paper_case(8, 1000)).schedule  # another schedule that costs nothing in case 8
    assert untidy != solve(paper_case(8)).schedule
    result = solve(paper_case(8), start=untidy)
    assert (result.status, result.schedule) == ("optimal", untidy)


def test_a_start_that_is_no_longer_optimal_is_changed_little():
    before = solve(paper_case(8, 1000)).schedule
    edited = replace(paper_case(8), pins=[Pin("FEU", 28, 30, next(s for s in ("IO", "HO") if s != before["FEU"][28]))])

    def moved(result):
        return sum(a != b for unit in before for a, b in zip(before[unit], result.schedule[unit], strict=True))

    warm, cold = solve(edited, start=before), solve(edited)
    assert warm.cost.total == cold.cost.total
    assert moved(warm) < moved(cold) / 2


@pytest.mark.parametrize("start", [{}, {"U": "AX"}, {"V": "AAAA"}, {"U": [None] * 9}, {"U": "ABAB"}])
def test_a_start_that_is_invalid_or_does_not_fit_does_no_harm(start):
    assert solve(tiny(), start=start).cost.total == Exhaustive(tiny()).optimum()


def test_ties_go_to_few_changeovers():
    free = sum(solve(paper_case(number)).plan.changeovers for number in range(1, 21))
    priced = sum(solve(paper_case(number, 1000)).plan.changeovers for number in range(1, 21))
    assert free <= 1.2 * priced


def test_a_fully_pinned_plan_takes_one_node_a_day():
    case = paper_month(1, 1000)
    plan = solve(case, time_limit=AMPLE).plan
    pinned = solve(replace(case, pins=[Pin(r.unit, r.first_day, r.last_day, r.stream) for r in plan.runs]))
    assert (pinned.status, pinned.schedule) == ("optimal", plan.schedule)
    assert pinned.nodes <= 2 * case.horizon


@pytest.mark.parametrize(
    "case",
    [large_plant(1, 12, 8, 366), large_plant(2, 6, 4, 90, idling=False), large_plant(3, 8, 5, 60, idling=False)],
    ids=lambda case: case.name,
)
def test_stop_keeps_the_best_schedule_of_a_large_plant_and_claims_no_proof(case):
    stop, seen = Event(), []

    def stop_at_a_schedule(progress):
        seen.append(progress)
        if progress.cost is not None:
            stop.set()

    result = solve(case, stop=stop, on_progress=stop_at_a_schedule, time_limit=AMPLE)
    assert result.status == "feasible"
    assert simulate(case, result.schedule).valid
    assert 0 < result.lower_bound < result.cost.total <= seen[-1].cost + 1e-4


def test_stopping_before_any_schedule_is_unknown_not_infeasible():
    result = solve(large_plant(1, 12, 8, 366, idling=False), time_limit=1e-9)
    assert (result.status, result.plan, result.to_dict()["schedule"]) == ("unknown", None, None)


@pytest.mark.parametrize("factor", [1 / 3, 1e-3, 0.1 + 0.2, 1e5 / 7])
def test_numbers_with_many_digits_or_extreme_sizes(factor):
    for seed in range(12):
        case = random_case(seed, units=(1, 2), days=(3, 4))
        streams = [
            replace(s, tanks=[Tank(t.capacity * factor, t.stock * factor, t.heel * factor) for t in s.tanks])
            for s in case.streams
        ]
        units = [replace(u, feed_rate={s: u.feed_rate_of(s) * factor for s in case.stream_names}) for u in case.units]
        case = replace(case, streams=streams, units=units)
        optimum, result = Exhaustive(case).optimum(), solve(case)
        assert result.proved
        assert result.lower_bound == (optimum and pytest.approx(optimum, rel=1e-9, abs=1e-4)), seed


@pytest.mark.parametrize("field", ["feed_rate", "yield_percent"])
def test_a_unit_that_takes_or_makes_nothing(field):
    for seed in range(20):
        case = random_case(seed, streams=(2, 2), units=(2, 2), days=(4, 4))
        units = [replace(u, **{field: {"A": 0, "B": 100}}) if j == seed % 2 else u for j, u in enumerate(case.units)]
        case = replace(case, units=units)
        assert solve(case).lower_bound == pytest.approx(Exhaustive(case).optimum(), abs=1e-4), seed


def test_the_largest_magnitudes_do_not_overflow():
    data = tiny(horizon=366).to_dict()
    for stream in data["streams"]:
        stream |= {"arrival_rate": 1e9, "spill_penalty": 1e9, "tanks": [{"capacity": 1e9, "stock": 0.123456789}] * 2}
    data["units"][0] |= {"feed_rate": 1e9, "yield_percent": 0, "min_run": 36_600, "changeover_hours": 7}
    result = solve(scheduler.Case.from_dict(data))
    assert (result.status, result.cost.spillage) == ("optimal", pytest.approx(365e18))


def test_an_answer_that_fails_its_replay_is_never_returned():
    for rows, cost in [([[0, 1, 0, 1]], 0), ([[0, 0, 1, 1]], 849)]:
        watch = Watch(tiny(), 1)
        watch.found(rows, cost)
        with pytest.raises(AssertionError, match="fails its replay"):
            watch.result("dfbb", True)


@pytest.mark.parametrize("bad", [{"time_limit": 0}, {"time_limit": math.nan}, {"workers": 0}, {"method": "best"}])
def test_bad_arguments_say_what_to_give(bad):
    with pytest.raises(ValueError, match=r"Give|Use one of"):
        solve(tiny(), **bad)
