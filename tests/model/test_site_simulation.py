"""The rules of format 2 in the simulation: by hand, and against exhaustive search."""

import pickle
import random
from collections import Counter
from dataclasses import asdict, replace

import numpy as np
import pytest

from scheduler import CaseError, Schedule, Tank, simulate
from scheduler.model.plan import COST_KINDS, cost_kinds
from tests.model.sites import fork
from tests.plants import Exhaustive, site_case, tiny


def play(case, turned_down=None, **rows):
    """A unit with no row stands idle, as it does on a day marked with a dot."""
    days = {unit: [None if mark == "." else mark for mark in rows.get(unit, "....")] for unit in case.unit_names}
    return simulate(case, days, turned_down)


def charged(plan, kind):
    return [(charge.day, charge.cost) for charge in plan.charges if charge.kind == kind]


def cargo(day, quantity, until=None, **more):
    return {"day": day, "until": until, "stream": "A", "quantity": quantity} | more


def test_units_side_by_side_share_tanks_and_a_short_route_has_fewer():
    plan = play(fork(), First="A...", Left="AA..", Right="A.BB")
    assert plan.valid
    assert plan.levels[:, 0].tolist() == [[500, 300, 0], [400, 200, 200], *[[400, 100, 300]] * 3]
    assert plan.levels[-1, 1, :2].tolist() == [325, 175]
    assert np.isnan(plan.levels[:, 1, 2]).all()
    assert len(plan.frame("levels")) == 5 * (3 + 2)


def test_turndown_multiplies_with_a_changeovers_share_and_is_free_in_a_slowdown():
    plan = play(fork(slowdowns=[{"unit": "Right", "from": 2, "to": 3}]), {"Right": [1, 2]}, Right="BBBB")
    assert plan.valid
    assert np.diff(plan.levels[:, 1, 1]).tolist() == [45, 60, 60, 100]
    assert charged(plan, "turndown") == [(1, 7)]
    assert (plan.runs[-1].turned_down, plan.runs[-1].slowed, plan.runs[-1].feed) == ((1,), (2, 3), 265)


def test_a_turned_down_day_counts_toward_a_minimum_run_and_satisfies_a_pin():
    case = fork(pins=[{"unit": "First", "from": 1, "to": 1, "stream": "A"}])
    case = replace(case, units=[replace(case.units[0], min_run=2), *case.units[1:]])
    assert play(case, {"First": [1, 2]}, First="AA..").valid


def test_a_waiting_upliftment_pays_each_day_but_its_last_and_then_falls_short():
    plan = play(fork(upliftments=[cargo(2, 350, 4, name="Tern")]), Left="AAA.")
    (row,) = plan.liftings
    assert (row.name, row.parts, row.waiting) == ("Tern", ((2, 100), (3, 100), (4, 100)), ((2, 250), (3, 150)))
    assert (row.lifted, row.late, row.short, row.last_day) == (300, 200, 50, 4)
    assert (charged(plan, "late"), charged(plan, "shortfall")) == ([(2, 500), (3, 300)], [(4, 500)])
    assert plan.frame("upliftments")[["name", "late", "late_penalty"]].to_numpy().tolist() == [["Tern", 200, 800]]


def test_the_horizon_ends_a_wait():
    plan = play(fork(upliftments=[cargo(3, 10, 9)]))
    assert (charged(plan, "late"), charged(plan, "shortfall")) == ([(3, 20)], [(4, 100)])


def test_upliftments_are_served_by_day_and_then_as_listed_even_if_a_later_one_cannot_wait():
    rows = [cargo(2, 80, name="second"), cargo(1, 60, 4, name="first"), cargo(2, 30, 3, name="third")]
    plan = play(fork(upliftments=rows), Left="AA..")
    assert [(row.name, row.parts, row.short) for row in plan.liftings] == [
        ("first", ((2, 60),), 0),
        ("second", ((2, 40),), 40),
        ("third", ((3, 30),), 0),
    ]


def test_plain_upliftments_of_one_day_are_reported_as_one_but_keep_their_turns():
    plan = play(fork(upliftments=[cargo(2, 40), cargo(2, 40, name="Tern"), cargo(2, 40)]), Left="A...")
    assert [(row.name, row.due, row.lifted) for row in plan.liftings] == [(None, 80, 60), ("Tern", 40, 40)]


def test_targets_add_up_on_the_nights_that_they_cover():
    finished = {"stream": "A", "level": 2}
    targets = [
        finished | {"min": 150, "max": 250, "penalty": 1},
        finished | {"min": 400, "penalty": 3, "closing": True},
        finished | {"max": 0, "penalty": 2, "from": 2, "to": 2},
        finished | {"max": 0, "penalty": 9, "from": 5},
    ]
    plan = play(fork(targets=targets), Left="AAA.")
    assert [(miss.day, miss.side, miss.quantity, miss.penalty) for miss in plan.misses] == [
        (1, "below", 50, 50),
        (2, "above", 200, 400),
        (3, "above", 50, 50),
        (4, "above", 50, 50),
        (4, "below", 100, 300),
    ]
    assert plan.valid
    assert plan.cost.targets == plan.frame("targets")["penalty"].sum() == 850


def test_no_feed_is_spilt_and_no_product_held_back_to_meet_a_target():
    targets = [{"stream": "B", "level": 0, "max": 0}, {"stream": "A", "level": 2, "min": 100}]
    case = fork(targets=[row | {"penalty": 1000, "closing": True} for row in targets], upliftments=[cargo(3, 100)])
    plan = play(case, Left="A...")
    assert (plan.cost.spillage, plan.cost.shortfall, plan.cost.targets) == (0, 0, 600_000)


def test_the_agreed_plan_charges_other_streams_and_idling_but_not_rates_or_shutdowns():
    told = {"First": ["A", "A", "A"], "Left": [None, "B"], "Right": ["A"] * 9}
    case = fork(agreed={"change_cost": 5, "schedule": told}, shutdowns=[{"unit": "Right", "from": 3, "to": 4}])
    plan = play(case, {"First": [1]}, First="AA.A", Left="AA..", Right="AB..")
    changes = [(charge.unit, charge.day) for charge in plan.charges if charge.kind == "replanning"]
    assert (changes, plan.cost.replanning) == ([("Left", 1), ("Left", 2), ("Right", 2), ("First", 3)], 20)


def test_a_dip_moves_the_limit_to_the_opening_stock_and_no_further():
    case = fork(upliftments=[cargo(2, 500)], arrivals=[{"stream": "A", "from": 1, "to": 1, "rate": 5}])
    tanks = [Tank(1000, 1020), Tank(1000, 300, 310), Tank(1000, 80, 100)]
    case = replace(case, streams=[replace(case.streams[0], tanks=tanks, holding_cost=1), case.streams[1]])
    still = play(case)
    assert (still.valid, still.cost.spillage, still.cost.holding, still.liftings[0].lifted) == (True, 5, 0, 0)
    assert play(case, First="A...", Left="A...").liftings[0].lifted == 100
    assert {rule.rule for rule in play(case, {"First": [1]}, First="A...", Left="A...").broken_rules} == {"below_heel"}


@pytest.mark.parametrize(
    ("rows", "turned_down", "rule", "message"),
    [
        ({"Left": ".BBA"}, {}, "route", "Left is not on the route of B, but runs it on day 2."),
        ({"Left": "A..."}, {"Left": [1]}, "turndown", "Left has no turndown rate, but is turned down on day 1."),
        ({}, {"First": [3]}, "turndown", "First is turned down while it is not running on day 3."),
        (
            {"Left": "...A", "Right": ".AAA"},
            {},
            "below_heel",
            "The A tank after First closes 100 t below its heel on day 4.",
        ),
    ],
)
def test_each_broken_rule_is_reported_once(rows, turned_down, rule, message):
    plan = play(fork(), turned_down, **rows)
    assert [(broken.rule, broken.message) for broken in plan.broken_rules] == [(rule, message)]
    assert plan.cost.turndown == 0


@pytest.mark.parametrize(
    ("turned_down", "text"),
    [
        ({"Frist": [1]}, 'Did you mean "First"'),
        *(({"First": [1, day]}, "Turned down, First: .* Give days from 1 to 4") for day in (0, 5, 1.5, "2", None, [2])),
    ],
)
def test_turned_down_days_that_do_not_fit_say_where(turned_down, text):
    with pytest.raises(CaseError, match=text):
        play(fork(), turned_down)


def test_turned_down_days_are_part_of_a_schedule():
    days = {"U": ("A", "B"), "V": ("A", "A")}
    slow = Schedule(days, {"U": [2, 1, 2], "V": []})
    assert slow.turned_down == {"U": (1, 2)}
    assert slow == Schedule(slow) == pickle.loads(pickle.dumps(slow))
    assert slow != Schedule(slow, {}) == days != slow
    assert len({slow, Schedule(slow), Schedule(days)}) == 2


def test_only_the_kinds_of_cost_that_a_case_can_incur_are_shown():
    assert cost_kinds(tiny()) == COST_KINDS[:5]
    assert cost_kinds(fork(upliftments=[cargo(1, 1, 2)]))[5:] == ("late", "turndown")


def simulate_choices(case, choices):
    """`choices` holds each day's choice for every unit, as `Exhaustive` writes them."""
    rows = dict(zip(case.unit_names, zip(*choices, strict=True), strict=True))
    days = {unit: [each[0] if isinstance(each, tuple) else each for each in row] for unit, row in rows.items()}
    slow = {unit: [day for day, each in enumerate(row, 1) if isinstance(each, tuple)] for unit, row in rows.items()}
    return simulate(case, days, slow)


def test_it_agrees_with_exhaustive_search_on_what_is_valid_and_what_it_costs():
    seen = Counter()
    for seed in range(150):
        case, rng = site_case(seed), random.Random(seed)
        truth = Exhaustive(case)
        state, total, choices, allowed = truth.opening, 0, [], []
        while len(choices) < case.horizon and (moves := list(truth.moves(len(choices) + 1, state))):
            choice, cost, state = rng.choice(moves)
            total += cost
            choices.append(choice)
            allowed.append([move[0] for move in moves])
        if len(choices) < case.horizon:
            continue
        plan = simulate_choices(case, choices)
        assert plan.valid, seed
        assert plan.cost.total == pytest.approx(float(total), abs=1e-5), seed
        for stocks, levels in zip(state[0], plan.levels[-1], strict=True):
            assert levels[: len(stocks)].tolist() == [float(stock) for stock in stocks], seed
        seen.update(kind for kind, cost in asdict(plan.cost).items() if cost)

        day, unit = rng.randrange(case.horizon), rng.randrange(len(case.units))
        choices[day] = (*choices[day][:unit], rng.choice([None, *case.stream_names]), *choices[day][unit + 1 :])
        broken = {rule.rule for rule in simulate_choices(case, choices).broken_rules if rule.day <= day + 1}
        assert bool(broken) == (choices[day] not in allowed[day]), seed
        seen.update(broken)
    assert all(seen[kind] >= 3 for kind in (*COST_KINDS, "route", "below_heel", "above_capacity")), seen
