from dataclasses import replace
from threading import Event

import pytest

from scheduler import simulate
from scheduler.analysis.changes import with_stream, with_tank, with_unit
from scheduler.analysis.obstacle import find_obstacle
from scheduler.analysis.overdraw import find_overdraw
from scheduler.analysis.overrule import pin
from scheduler.analysis.restrictions import restrictions_of, waived
from tests.analysis.small import small_case
from tests.plants import Exhaustive, random_case, tiny


def obstacle_of(case):
    return find_obstacle(case, time_limit=60)


def starved():
    """Each feed tank holds one day's work and a half, and nothing arrives."""
    case = with_unit(tiny(), "U", min_run=1)
    for name in "AB":
        case = with_stream(with_tank(case, name, 0, stock=300), name, arrival_rate=0)
    return case


def test_a_case_with_a_schedule_has_no_obstacle():
    assert obstacle_of(tiny()) is None


def test_a_unit_that_runs_dry():
    obstacle = obstacle_of(replace(starved(), horizon=3))
    assert (obstacle.day, obstacle.proved, {rule.unit for rule in obstacle.rules}) == (3, True, {"U"})
    assert obstacle.message == (
        "No schedule gets through day 3. By then, whatever U does, it breaks the ban on idling U, "
        "the heel of the A feed tank or the heel of the B feed tank."
    )
    assert [remedy.label for remedy in obstacle.remedies] == [
        "Let U stand idle, at no cost",
        "Open with 100 t more in the A feed tank",
        "Open with 100 t more in the B feed tank",
    ]


def test_a_pin_that_overfills_a_tank_is_trimmed_not_dropped():
    case = with_tank(tiny(pins=[{"unit": "U", "from": 1, "to": 4, "stream": "B"}]), "B", 1, stock=700)
    obstacle = obstacle_of(case)
    assert obstacle.day == 4
    assert [(rule.kind, rule.stream, rule.level) for rule in obstacle.rules] == [
        ("pin", None, None),
        ("capacity", "B", 1),
    ]
    assert [remedy.label for remedy in obstacle.remedies] == [
        "Free day 4 from the pin of U to B on days 1 to 4",
        "Add 100 t of room to the finished B tank",
    ]


def test_two_obstacles_get_one_remedy_for_both():
    dry = pin(pin(with_unit(starved(), "U", idle_cost=0), "U", 1, 2, "A"), "U", 3, 4, "B")
    assert [remedy.label for remedy in obstacle_of(dry).remedies] == [
        "Drop the pin of U to A on days 1 to 2. Drop the pin of U to B on days 3 to 4"
    ]


def test_an_overdrawn_tank_is_proved_with_no_solve_at_all():
    stop = Event()
    stop.set()
    obstacle = find_obstacle(pin(starved(), "U", 1, 4, "A"), stop=stop)
    assert (obstacle.day, obstacle.proved, [rule.kind for rule in obstacle.rules]) == (2, True, ["pin", "heel"])


def test_an_overdraw_is_never_claimed_wrongly():
    claimed = 0
    for seed in range(200):
        case = random_case(seed, streams=(2, 2), units=(1, 2), days=(4, 5))
        case = pin(case, case.unit_names[seed % len(case.units)], 1 + seed % 3, case.horizon, "A")
        if found := find_overdraw(case):
            claimed += 1
            short = replace(case, horizon=found.day)
            others = [rule for rule in restrictions_of(short) if rule not in found.rules]
            assert Exhaustive(waived(short, others)).optimum() is None, seed
    assert claimed >= 20


def test_stopped_before_any_proof_it_claims_none():
    stop = Event()
    stop.set()
    obstacle = find_obstacle(starved(), stop=stop)
    assert (obstacle.proved, obstacle.rules, obstacle.remedies) == (False, (), ())
    assert "not proved" in obstacle.message


def test_every_claim_holds_under_exhaustive_search():
    blocked = combined = 0
    for seed in range(150):
        case = random_case(seed, streams=(1, 2), units=(1, 2), days=(3, 5))
        obstacle = obstacle_of(case)
        if obstacle is None:
            continue
        blocked += 1
        assert obstacle.proved
        assert obstacle.day == 1 or Exhaustive(replace(case, horizon=obstacle.day - 1)).optimum() is not None
        short = replace(case, horizon=obstacle.day)
        others = [rule for rule in restrictions_of(short) if rule not in obstacle.rules]
        assert Exhaustive(waived(short, others)).optimum() is None, seed
        for rule in obstacle.rules:  # none is named without need
            assert Exhaustive(waived(short, [*others, rule])).optimum() is not None, seed
        assert obstacle.remedies, seed
        for remedy in obstacle.remedies:
            assert simulate(remedy.plan.case, remedy.plan.schedule).valid
            assert remedy.plan.cost.total == pytest.approx(Exhaustive(remedy.plan.case).optimum(), abs=0.01)
        combined += ". " in obstacle.remedies[0].label
    assert blocked >= 20
    assert combined


@pytest.mark.parametrize("seed", range(20))
def test_waiving_a_rule_bars_no_schedule(seed):
    case, plans = small_case(seed)
    for rule in restrictions_of(case):
        eased = waived(case, [rule])
        assert all(simulate(eased, plan.schedule).valid for plan in plans[:15])
