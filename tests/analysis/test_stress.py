from dataclasses import replace
from random import Random
from statistics import NormalDist
from threading import Event

import pytest

from scheduler import Case, CaseError, Stream, Tank, Unit, Upliftment, sample_case, simulate
from scheduler.analysis.changes import with_tank
from scheduler.analysis.safeguards import with_margin
from scheduler.analysis.stress import Chance, Errors, disturbed, stress_test
from tests.analysis.small import small_site
from tests.analysis.test_extreme_figures import extreme_case

DIPS, RATES, SHIPS = Errors(1, 0, 0), Errors(0, 5, 0), Errors(0, 0, 1)


def plan_of(feed=5000, room=10_000, margin=0, **fields):
    """U moves 1,000 t a day for four days."""
    stream = Stream("A", 0, 1, 10, [Tank(10_000, feed, 500), Tank(room, 0)])
    return simulate(with_margin(Case(4, [stream], [Unit("U", 1000, 100)], **fields), margin), {"U": "AAAA"})


@pytest.mark.parametrize(("errors", "spare", "deviation"), [(DIPS, 100, 100), (RATES, 100, 200)])
def test_the_chance_is_that_of_the_normal_curve(errors, spare, deviation):
    """The feed tank ends 100 t above its heel. 1% of it is 100 t, and 5% of what U draws is 200 t."""
    true = NormalDist().cdf(spare / deviation)
    *_, found = tests = [stress_test(plan_of(feed=4500 + spare), errors, seed=seed, trials=100) for seed in range(10)]
    assert sum(test.holds().share for test in tests) / 10 == pytest.approx(true, abs=0.04)
    assert sum(low < true < high for low, high in (test.holds().interval for test in tests)) >= 8
    assert found.holds(3) == Chance(100, 100)
    (spot,) = found.weak_spots()
    assert (spot.describe(found.plan.case), spot.earliest_day) == ("The A feed tank runs below its heel", 4)
    assert spot.chance.count == 100 - found.holds().count


def test_an_early_ship_falls_short_and_any_that_is_off_overfills():
    """A day late, the tank overfills on day 3. A day early, 1,000 t are short, and it overfills on day 4."""
    found = stress_test(
        plan_of(room=2500, upliftments=[Upliftment(3, "A", 2000), Upliftment(9, "A", 1)]), SHIPS, trials=300
    )
    (spot,) = found.weak_spots()
    assert (spot.describe(found.plan.case), spot.earliest_day) == ("The finished A tank overfills", 3)
    assert (found.holds(3).share, found.holds().share) == pytest.approx((2 / 3, 1 / 3), abs=0.09)
    assert [found.cost_at(share) for share in (0.05, 0.5, 0.95)] == [0, 0, 10_000]


def test_no_upliftment_slips_out_of_the_horizon_or_into_it():
    case = plan_of(upliftments=[Upliftment(1, "A", 1, 2), Upliftment(4, "A", 1), Upliftment(5, "A", 1)]).case
    days = {
        (place, row.day, row.until)
        for seed in range(40)
        for place, row in enumerate(disturbed(case, SHIPS, Random(seed)).upliftments)
    }
    assert days == {(0, 1, 2), (0, 2, 3), (1, 3, None), (1, 4, None), (2, 5, None)}


def test_the_same_seed_gives_the_same_trials_whatever_the_margin():
    first, again, other = (stress_test(plan_of(4600), seed=seed, trials=40).trials for seed in (7, 7, 8))
    assert first == again != other
    assert stress_test(plan_of(4600, margin=300), seed=7, trials=20).trials == first[:20]


def test_with_no_errors_every_case_is_the_planned_one():
    case = sample_case("lube_site")
    assert disturbed(case, Errors(0, 0, 0), Random(1)) == case


def test_the_widest_errors_still_give_valid_cases():
    for seed in range(20):
        for case, plans in (small_site(seed), extreme_case(seed)):
            if plans:
                found = stress_test(plans[0], Errors(25, 25, 14), trials=3)
                assert found.holds().count + sum(spot.chance.count for spot in found.weak_spots()) == 3, case.name


def test_the_interval_is_wilsons():
    assert Chance(38, 180).interval == pytest.approx((0.1579, 0.2764), abs=1e-4)
    assert Chance(10, 10).interval == pytest.approx((0.7225, 1), abs=1e-4)
    assert [Chance(count, 5000).text for count in (0, 1, 2500, 4999, 5000)] == ["0%", "0.1%", "50%", "99.9%", "100%"]
    assert (Chance(38, 180).interval_text, Chance(1000, 1000).interval_text) == ("15 to 28%", "99.6 to 100%")


def test_stopping_keeps_the_trials_so_far():
    stop = Event()
    found = stress_test(plan_of(), stop=stop, on_progress=lambda done, _: done == 5 and stop.set())
    assert found.holds().trials == 5
    assert stress_test(plan_of(), stop=stop) is None


def test_bad_errors_and_a_broken_plan_are_refused():
    with pytest.raises(CaseError, match=r"Rates off by.*Enter 0 to 25"):
        replace(DIPS, rates_percent=-1)
    with pytest.raises(CaseError, match="below its heel"):
        stress_test(simulate(with_tank(plan_of().case, "A", 0, stock=600), {"U": "AAAA"}))
