import random

import pytest

from scheduler import CaseError, sample_case, simulate
from tests.plants import Exhaustive, random_case, tiny


def with_unit(**changes):
    return [tiny().to_dict()["units"][0] | changes]


def broken(case, days):
    return [(rule.day, rule.rule) for rule in simulate(case, {"U": days}).broken_rules]


def test_a_plan_checked_by_hand():
    plan = simulate(tiny(), {"U": "AABB"})
    assert plan.valid
    assert plan.levels[:, 0].tolist() == [[900, 0], [800, 100], [700, 200], [800, 0], [900, 0]]
    assert plan.levels[:, 1].tolist() == [[900, 0], [1000, 0], [1000, 0], [900, 100], [800, 200]]
    assert [(s.day, s.stream, s.quantity) for s in plan.spills] == [(2, "B", 100)]
    assert [(row.day, row.due, row.lifted, row.short) for row in plan.liftings] == [(3, 250, 200, 50)]
    assert [(r.stream, r.first_day, r.last_day, r.feed, r.changeover) for r in plan.runs] == [
        ("A", 1, 2, 400, False),
        ("B", 3, 4, 400, True),
    ]
    expected = {"total": 850, "spillage": 300, "shortfall": 500, "changeover": 50, "idle": 0, "holding": 0}
    assert plan.cost.to_dict() == expected


def test_changeover_hours_shrink_only_the_day_of_a_changeover():
    plan = simulate(tiny(units=with_unit(changeover_hours=6)), {"U": "AABB"})
    assert plan.levels[:, 1, 1].tolist() == [0, 0, 0, 75, 175]


def test_a_first_start_is_free_but_owes_its_minimum_run():
    case = tiny(units=with_unit(last_run=None, changeover_hours=6))
    plan = simulate(case, {"U": "BBBB"})
    assert (plan.cost.changeover, plan.runs[0].feed) == (0, 800)
    assert broken(case, "BAAA") == [(2, "min_run")]


def test_idle_and_shutdown_days_keep_the_set_up():
    case = tiny(units=with_unit(idle_cost=7), shutdowns=[{"unit": "U", "from": 2, "to": 2}])
    plan = simulate(case, {"U": ["B", None, None, "B"]})
    assert plan.valid
    assert (plan.changeovers, plan.cost.idle) == (1, 7)
    assert [run.activity for run in plan.runs] == ["run", "shutdown", "idle", "run"]


def test_each_broken_rule_is_reported_on_its_day():
    assert broken(tiny(), ["A", None, "A", "A"]) == [(2, "no_idling")]
    assert broken(tiny(units=with_unit(last_run={"stream": "A", "days": 1})), "BBBB") == [(1, "min_run")]
    assert broken(tiny(pins=[{"unit": "U", "from": 4, "to": 9, "stream": "B"}]), "AAAA") == [(4, "pin")]
    assert broken(tiny(shutdowns=[{"unit": "U", "from": 1, "to": 1}]), "AAAA") == [(1, "shutdown")]
    assert broken(tiny(units=with_unit(feed_rate=400)), "AAAA") == [(4, "below_heel")]
    assert broken(tiny(units=with_unit(yield_percent=150)), "BBBB") == [(4, "above_capacity")]


@pytest.mark.parametrize(("feed", "valid"), [(325, True), (325.00000025, True), (325.0000003, False)])
def test_a_tank_may_pass_its_limit_by_a_gram_and_no_more(feed, valid):
    assert simulate(tiny(units=with_unit(feed_rate=feed)), {"U": "AAAA"}).valid is valid


def test_agrees_with_the_exhaustive_searchs_own_rules():
    compared = 0
    for seed in range(200):
        case, rng = random_case(seed), random.Random(seed)
        truth = Exhaustive(case)
        state, total, choices = truth.opening, 0, []
        while len(choices) < case.horizon and (moves := list(truth.moves(len(choices) + 1, state))):
            choice, cost, state = rng.choice(moves)
            total += cost
            choices.append(choice)
        if len(choices) == case.horizon:
            plan = simulate(case, dict(zip(case.unit_names, zip(*choices, strict=True), strict=True)))
            assert plan.valid, seed
            assert plan.cost.total == pytest.approx(float(total), abs=1e-5), seed
            assert plan.levels[-1].tolist() == [[float(stock) for stock in row] for row in state[0]], seed
            compared += 1
    assert compared > 60


def test_a_schedule_that_does_not_fit_says_where():
    with pytest.raises(CaseError) as error:
        simulate(tiny(), {"U": "AAX", "V": "AAAA"})
    assert [problem.place for problem in error.value.problems] == ["Schedule", "Schedule, U", "Schedule, U, day 3"]


def test_frames_add_up_and_carry_dates():
    plan = simulate(tiny(start_date="2027-02-27"), {"U": "AABB"})
    assert plan.frame("costs")["cost"].sum() == plan.cost.total
    assert [str(day) for day in plan.frame("runs")["first_date"]] == ["2027-02-27", "2027-03-01"]
    assert plan.frame("levels").query("day == 2 and stream == 'A' and level == 1")["stock"].item() == 200
    assert "date" not in simulate(sample_case(), dict.fromkeys(sample_case().unit_names, ["IO"] * 30)).frame("spills")
