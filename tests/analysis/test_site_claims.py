"""What the analyses claim under the rules of format 2, against every schedule."""

from collections import Counter
from dataclasses import replace

import pytest

from scheduler import Case, Pin, Slowdown, Stream, Tank, Target, Unit, Upliftment, simulate
from scheduler.analysis.balances import tightest_balance
from scheduler.analysis.changes import with_stream, with_tank, with_unit
from scheduler.analysis.improve import what_would_help
from scheduler.analysis.losses import losses_of
from scheduler.analysis.obstacle import find_obstacle
from scheduler.analysis.overdraw import find_overdraw
from scheduler.analysis.overrule import pin
from scheduler.analysis.restrictions import restrictions_of, waived
from scheduler.analysis.sweeps import inputs_of, spaced, sweep
from scheduler.analysis.tradeoff import trade_off
from scheduler.analysis.why import explain
from scheduler.model.case import routes
from tests.analysis.small import small_site
from tests.plants import Exhaustive, site_case, tiny

KINDS = ("shortfall", "spillage", "late", "targets")


def sentences(plan):
    return [row.sentence for row in explain(plan, time_limit=60)]


def side_by_side(**fields):
    """One stream, and two units that each make 100 a day of it."""
    stream = Stream("A", 0, 1, 10, [Tank(5000, 5000), Tank(1000, 0)], late_penalty=2, route=[["U", "V"]])
    return Case(4, [stream], [Unit("U", 200, 50), Unit("V", 100, 100)], **fields)


def test_a_wait_and_a_shortfall_are_put_down_to_both_units():
    case = side_by_side(upliftments=[Upliftment(2, "A", 700, 4, "Aurora")], quantity_unit="bbl")
    assert sentences(simulate(case, {"U": "AAAA", "V": "AAAA"})) == [
        "Up to 500 bbl of A for Aurora is overdue on days 2 to 3, or 800 bbl-days in all: no schedule has less "
        "waiting by then, because even if U and V ran A on every day they can (2 in all), that and the stock after "
        "them would give only 200 bbl of the 700 bbl due on day 2.",
        "A for Aurora is 100 bbl short on day 4: no schedule lifts more by then, because even if U and V ran A on "
        "every day they can (6 in all), that and the stock after them would give only 600 bbl of the 700 bbl due by "
        "then.",
    ]


def test_missed_targets_are_explained():
    case = side_by_side(targets=[Target("A", 1, 3, min=900, closing=True)])
    assert sentences(simulate(case, {"U": "AAAA", "V": "AAAA"})) == [
        "The finished A tank is 100 t below its closing target of 900 t on day 4: no schedule comes closer by then, "
        "because the tank can be no higher than 800 t on day 4."
    ]
    case = replace(with_unit(case, "V", idle_cost=500), targets=[Target("A", 1, 1, max=700)], currency="€")
    assert sentences(simulate(case, {"U": "AAAA", "V": "AAAA"})) == [
        "The finished A tank is 100 t above its target of 700 t on day 4: meeting this target would cost €400 more "
        "overall, through €500 more in idle costs."
    ]


def test_a_slowdown_is_named_as_the_cause():
    stream = Stream("A", 0, 1, 10, [Tank(5000, 5000), Tank(100, 0), Tank(1000, 0)])
    units = [Unit("U", 100, 100, turndown_percent=75), Unit("V", 100, 100, idle_cost=0)]
    case = Case(3, [stream], units, [Upliftment(3, "A", 200)], slowdowns=[Slowdown("U", 1, 1)])
    plan = simulate(case, {"U": "AAA", "V": [None, "A", "A"]})
    assert sentences(plan)[0].endswith("but without the slowdown of U there need be none.")


def test_each_loss_is_listed_once_and_no_balance_claims_too_much():
    tight = Counter()
    for seed in range(60):
        case, plans = small_site(seed)
        for plan in plans[-1:]:
            losses = losses_of(plan)
            assert sum(row.penalty for row in losses) == pytest.approx(sum(getattr(plan.cost, kind) for kind in KINDS))
            for loss in losses:
                assert loss.within(plan) == pytest.approx(loss.quantity)
                for day in range(loss.last_day, case.horizon + 1):
                    least, found = min(loss.by(each, day) for each in plans), tightest_balance(case, loss, day)
                    assert found.quantity <= least + 1e-9, (seed, loss, day)
                    tight[loss.kind] += found.quantity > 0 and found.quantity == pytest.approx(least)
    assert min(tight[kind] for kind in KINDS) >= 5, tight


def test_a_loss_priced_alone_counts_that_loss_and_nothing_else():
    for seed in range(60):
        case, plans = small_site(seed)
        for loss in losses_of(plans[-1]) if plans else ():
            day = loss.closing_day(case)
            alone = loss.alone(case, day)
            days = slice(alone.horizon)
            for plan in (plans[0], plans[-1]):
                slow = {u: [d for d in row if d <= alone.horizon] for u, row in plan.schedule.turned_down.items()}
                first = simulate(alone, {unit: row[days] for unit, row in plan.schedule.items()}, slow)
                assert first.valid
                assert first.cost.total / loss.fine_price == pytest.approx(loss.by(plan, day), abs=1e-4), (seed, loss)


def test_every_explanation_holds():
    seen = Counter()
    for seed in range(30):
        case, plans = small_site(seed)
        for plan in plans[:1] + plans[-1:]:
            for row in explain(plan, time_limit=60):
                loss, other = row.loss, row.alternative
                least = min(loss.by(each, row.by_day) for each in plans)
                seen[row.verdict] += 1
                seen[loss.kind, row.verdict] += 1
                assert row.forced <= least + 2e-3, (seed, row)
                if row.verdict == "unavoidable":
                    assert loss.by(plan, row.by_day) == pytest.approx(least, abs=2e-3), (seed, row)
                if other:
                    assert (other.case, other.valid) == (case, True)
                    assert loss.within(other) < loss.quantity
                    assert (other.cost.total > plan.cost.total + 1e-4) == (row.verdict == "traded")
                if row.verdict == "traded" and row.proved:
                    rivals = [p for p in plans if loss.by(p, case.horizon) <= loss.by(other, case.horizon) + 1e-6]
                    assert other.cost.total == pytest.approx(rivals[0].cost.total, abs=0.01), (seed, row)
                assert row.proved or "not proved" in row.sentence
    assert all(seen[kind, verdict] for kind in KINDS for verdict in ("unavoidable", "traded", "avoidable")), seen
    assert seen["unsettled"] <= 0.02 * seen["unavoidable"], seen


def test_waiving_a_rule_bars_no_schedule_even_after_a_dip():
    dips = 0
    for seed in range(40):
        case, plans = small_site(seed)
        dips += any("opens at" in notice for notice in case.notices())
        for rule in restrictions_of(case):
            eased = waived(case, [rule])
            assert all(simulate(eased, plan.schedule).valid for plan in plans[:1] + plans[-1:]), (seed, rule)
    assert dips >= 3


def test_turndown_and_a_unit_alongside_are_no_overdraw():
    dry = replace(with_tank(side_by_side(), "A", 0, stock=500), pins=[Pin("U", 1, 4, "A")])
    assert find_overdraw(dry).day == 3
    assert find_overdraw(with_unit(dry, "U", turndown_percent=60)) is None
    both = replace(with_unit(dry, "U", turndown_percent=60), pins=[*dry.pins, Pin("V", 1, 4, "A")])
    assert find_overdraw(both).day == 3


def test_an_overdraw_is_never_claimed_wrongly():
    claimed = 0
    for seed in range(100):
        case = site_case(seed, streams=(1, 2), units=(1, 2), days=(4, 5))
        for unit in routes(case).steps["A"][-(seed % 2)]:
            case = pin(case, unit, 1 + seed % 3, case.horizon, "A")
        if found := find_overdraw(case):
            claimed += 1
            short = replace(case, horizon=found.day)
            others = [rule for rule in restrictions_of(short) if rule not in found.rules]
            assert Exhaustive(waived(short, others)).optimum() is None, seed
    assert claimed >= 10


def test_every_obstacle_and_remedy_holds():
    blocked = [case for case, plans in map(small_site, range(36)) if not plans]
    assert len(blocked) >= 6
    for case in blocked:
        partial = []
        obstacle = find_obstacle(case, time_limit=60, on_partial=partial.append)
        assert obstacle.proved
        assert (partial[0], partial[-1]) == (replace(obstacle, remedies=()), obstacle)
        assert obstacle.day == 1 or Exhaustive(replace(case, horizon=obstacle.day - 1)).optimum() is not None
        short = replace(case, horizon=obstacle.day)
        others = [rule for rule in restrictions_of(short) if rule not in obstacle.rules]
        assert Exhaustive(waived(short, others)).optimum() is None, case.name
        assert obstacle.remedies, case.name
        assert all(remedy.plan.valid for remedy in obstacle.remedies)
        first = obstacle.remedies[0].plan
        assert first.cost.total == pytest.approx(Exhaustive(first.case).optimum(), abs=0.01)


def test_every_saving_holds():
    labels = set()
    for seed in range(9):
        _, plans = small_site(seed)
        rows = what_would_help(plans[0], time_limit=60).suggestions if plans else ()
        for row in dict.fromkeys(rows[:2] + rows[-1:]):
            assert row.proved
            assert row.saving == pytest.approx(plans[0].cost.total - Exhaustive(row.plan.case).optimum(), abs=0.02)
            assert "-" not in row.label
            labels.add(row.label.split()[0])
    assert {"Move", "Open", "Let"} <= labels


def test_an_upliftment_moves_with_its_last_day_or_waits_longer():
    case = replace(with_stream(tiny(horizon=6), "A", late_penalty=1), upliftments=[Upliftment(2, "A", 300, 3, "Ship")])
    advice = what_would_help(simulate(case, {"U": "AABBAA"}), time_limit=60)
    rows = {row.label: row.plan.case.upliftments[0] for row in advice.suggestions}
    assert rows["Let the 300 t upliftment of A for Ship wait until day 4"] == Upliftment(2, "A", 300, 4, "Ship")
    assert rows["Move the 300 t upliftment of A for Ship from day 2 to day 4"] == Upliftment(4, "A", 300, 5, "Ship")


def test_every_point_of_a_sweep_is_solved_for_itself():
    rises = 0
    for seed in range(6):
        case, _ = small_site(seed)
        inputs = inputs_of(case)
        assert len({varied.label(case) for varied in inputs}) == len(inputs)
        for varied in inputs[seed % 3 :: 3]:
            found = sweep(case, [spaced(varied, *varied.usual_range(case), 3)], time_limit=60)
            costs = [point.cost and point.cost.total for point in found.points]
            assert costs == [pytest.approx(Exhaustive(found.case_at(p.values)).optimum()) for p in found.points]
            rises += varied.kind == "stock" and None not in costs and costs[0] < costs[-1]
    assert rises


def test_the_trade_off_is_the_best_at_every_price():
    for seed in range(24):
        case, plans = small_site(seed)
        options = trade_off(case, time_limit=60).options
        assert all(option.proved for option in options)
        for price in (0, 30, 300, 3000, 1e7) if plans else ():
            best = min(plan.cost.total - plan.cost.changeover + price * plan.changeovers for plan in plans)
            assert min(o.penalties + price * o.changeovers for o in options) == pytest.approx(best, abs=0.02), seed


def test_answers_come_one_at_a_time():
    plan, varied = simulate(tiny(), {"U": "AABB"}), inputs_of(tiny())[0]
    reasons, advice, curve = [], [], []
    assert explain(plan, on_partial=reasons.append)[-1].sentence == reasons[-1][-1].sentence
    assert [len(rows) for rows in reasons] == [1, 2]
    assert what_would_help(plan, on_partial=advice.append).proved
    assert [(row.solved, row.proved) for row in advice] == [(n + 1, False) for n in range(advice[-1].candidates)]
    sweep(tiny(), [spaced(varied, 0, 900, 3)], on_partial=curve.append, workers=1)
    assert [len(found.points) for found in curve] == [1, 2, 3]
