from collections import Counter
from threading import Event

import pytest

from scheduler import CaseError, sample_case, simulate, solve
from scheduler.analysis import variants
from scheduler.analysis.balances import tightest_balance
from scheduler.analysis.bottleneck import find_relief
from scheduler.analysis.changes import with_tank, with_unit
from scheduler.analysis.losses import losses_of
from scheduler.analysis.why import explain
from scheduler.solvers.result import Result
from tests.analysis.small import small_case
from tests.plants import tiny


def sentences(plan):
    return [(row.verdict, row.sentence) for row in explain(plan, time_limit=60)]


def test_the_tiny_case_by_hand():
    assert sentences(simulate(tiny(), {"U": "AABB"})) == [
        (
            "unavoidable",
            "A is 50 t short on day 3: no schedule lifts more by then, because even if U ran A on every day it can "
            "(2), that and the stock after it would give only 200 t of the 250 t due by then.",
        ),
        (
            "traded",
            "B spills 100 t on day 2 while U runs A: spilling no B at all would cost 750 more "
            "overall, through 100 t more A shortfall and 50 more in changeover costs.",
        ),
    ]


def test_a_poor_plan_is_told_that_it_could_save():
    assert any(
        verdict == "avoidable" and "would save" in text for verdict, text in sentences(simulate(tiny(), {"U": "BBAA"}))
    )


def test_a_real_cut_is_preferred_to_putting_a_shortfall_off():
    plan = solve(sample_case("case_22")).plan
    for row in explain(plan, time_limit=60):
        assert row.loss.by(row.alternative, 30) < row.loss.by(plan, 30) - 1
        assert not row.hurried


def test_a_small_tank_is_named():
    case = tiny(upliftments=[{"day": 4, "stream": "A", "quantity": 1100}])
    plan = solve(with_tank(case, "A", 1, stock=900)).plan
    assert any("the finished A tank can hold only 1,000 t" in text for _, text in sentences(plan))


def test_a_rule_is_named_when_no_balance_explains_the_loss():
    """Two days of B are needed and there is room for them, but not for the six that a run must last."""
    case = with_unit(
        tiny(horizon=7, upliftments=[{"day": 4, "stream": "B", "quantity": 200}]), "U", min_run={"A": 1, "B": 6}
    )
    plan = solve(with_tank(case, "B", 1, capacity=250)).plan
    assert next(row for row in sentences(plan) if "short on" in row[1]) == (
        "unavoidable",
        "B is 200 t short on day 4: no schedule has less than 200 t of B shortfall over the horizon, "
        "but without the minimum run of U there need be none.",
    )


def test_a_broken_plan_is_not_explained():
    with pytest.raises(CaseError, match="minimum run"):
        explain(simulate(tiny(), {"U": "ABAB"}))


def test_each_loss_is_listed_once():
    for seed in range(30):
        for plan in small_case(seed)[1][-2:]:
            assert sum(loss.penalty for loss in losses_of(plan)) == pytest.approx(
                plan.cost.spillage + plan.cost.shortfall
            )


def test_no_balance_claims_more_than_the_best_schedule_loses():
    tight = 0
    for seed in range(120):
        case, plans = small_case(seed)
        for loss in losses_of(plans[-1]) if plans else ():
            for day in range(1, case.horizon + 1):
                least, claimed = min(loss.by(plan, day) for plan in plans), tightest_balance(case, loss, day).quantity
                assert claimed <= least + 1e-4, (seed, loss, day)
                tight += claimed > 0 and claimed == pytest.approx(least)
    assert tight > 50


def test_every_claim_holds_against_all_schedules():
    seen = Counter()
    for seed in range(120):
        case, plans = small_case(seed)
        for plan in plans[:1] + plans[-1:]:
            for row in explain(plan, time_limit=60):
                loss, other = row.loss, row.alternative
                least = min(loss.by(each, row.by_day) for each in plans)
                seen[row.verdict] += 1
                assert row.forced <= least + 2e-3, (seed, row)
                assert (other is not None) == (row.verdict in ("traded", "avoidable"))
                if row.verdict == "unavoidable":
                    assert loss.by(plan, row.by_day) == pytest.approx(least, abs=2e-3), (seed, row)
                if other:
                    assert other.case == case
                    assert other.valid
                    assert loss.within(other) < loss.quantity
                    assert (other.cost.total > plan.cost.total + 0.01) == (row.verdict == "traded")
                if row.verdict == "traded" and row.proved:
                    rivals = [p for p in plans if loss.by(p, case.horizon) <= loss.by(other, case.horizon) + 1e-6]
                    assert other.cost.total == pytest.approx(rivals[0].cost.total, abs=0.01), (seed, row)
                assert row.proved or "not proved" in row.sentence
    assert min(seen[verdict] for verdict in ("unavoidable", "traded", "avoidable")) >= 10
    assert seen["unsettled"] <= 0.02 * seen.total()


def test_a_relief_is_shown_by_a_valid_plan_that_loses_less():
    conditions = set()
    for seed in range(40):
        _, plans = small_case(seed)
        for loss in losses_of(plans[0]) if plans else ():
            if relief := find_relief(plans[0], loss, loss.last_day, variants.VariantSolver(60)):
                assert relief.plan.valid
                assert loss.by(relief.plan, loss.last_day) < loss.by(plans[0], loss.last_day)
                conditions.add(relief.condition)
    assert len(conditions) >= 8


def test_without_proofs_only_balances_are_called_unavoidable(monkeypatch):
    def unproved(case, *, start, **_):
        return Result(case, "dfbb", "feasible", simulate(case, start), 0.0, 0.0, 0)

    monkeypatch.setattr(variants, "solve", unproved)
    short, spill = explain(simulate(tiny(), {"U": "AABB"}))
    assert (short.verdict, spill.verdict, spill.proved) == ("unavoidable", "unsettled", False)
    assert "not proved" in spill.sentence


def test_stopping_leaves_an_answer_for_every_loss():
    stop = Event()
    stop.set()
    short, spill = explain(simulate(tiny(), {"U": "AABB"}), stop=stop)
    assert (short.verdict, spill.verdict) == ("unavoidable", "unsettled")
    assert "stopped" in spill.sentence
