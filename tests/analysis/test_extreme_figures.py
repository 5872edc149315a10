"""The analyses' claims about tiny and huge figures, against every schedule."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import count

import pytest

from scheduler import Upliftment, simulate, solve
from scheduler.analysis.balances import tightest_balance
from scheduler.analysis.bottleneck import find_relief
from scheduler.analysis.changes import with_stream, with_tank, with_unit
from scheduler.analysis.improve import what_would_help
from scheduler.analysis.losses import losses_of
from scheduler.analysis.obstacle import find_obstacle
from scheduler.analysis.restrictions import restrictions_of, waived
from scheduler.analysis.tradeoff import trade_off
from scheduler.analysis.variants import VariantSolver
from scheduler.analysis.why import explain
from scheduler.model import words
from scheduler.model.exact import exact_case
from tests.analysis.small import every_plan, small_case
from tests.extremes import exact_fit, rescaled, under_a_kilogram
from tests.plants import Exhaustive, tiny


@cache
def extreme_case(seed):
    """A case and all of its valid plans, the cheapest first. The search holds its quantities without rounding."""
    drawn = (rescaled(small_case(seed)[0], seed + 1000 * attempt) for attempt in count())
    case = next(case for case in drawn if max(map(max, exact_case(case).capacity)) < 2**54)
    return case, sorted(every_plan(case), key=exact_cost)


def exact_cost(plan):
    """A plan's total is rounded to six decimals. Its charges are not."""
    return sum(sorted(charge.cost for charge in plan.charges))


def test_a_shortfall_of_under_a_kilogram_is_not_called_unavoidable():
    [row] = explain(simulate(under_a_kilogram(), {"U": "BBB"}), time_limit=60)
    assert (row.verdict, row.sentence) == (
        "avoidable",
        "A is 0.0002 t short on day 3: meeting every A upliftment would cost no more, "
        "despite 0.0002 t more B spillage.",
    )


def test_a_hair_short_is_explained_with_the_digits_that_show_it():
    case = replace(exact_fit(), upliftments=[Upliftment(18, "A", 16000.3)])
    [row] = explain(simulate(case, {"U": "A" * 18}))
    assert row.sentence.endswith("would give only 16,000 t of the 16,000.3 t due by then.")


def test_a_small_loss_is_not_hidden_by_an_earlier_large_one():
    due = [{"day": 1, "stream": "B", "quantity": 5000}, {"day": 4, "stream": "B", "quantity": 0.0005}]
    rows = explain(simulate(tiny(upliftments=due), {"U": "AAAA"}), time_limit=60)
    assert [row.verdict for row in rows if row.loss.kind == "shortfall"] == ["unavoidable", "avoidable"]


def test_something_small_is_never_written_as_nothing():
    assert [words.quantity(tiny(), value) for value in (2e-5, 1.234e-7, 3e-13)] == [
        "0.00002 t",
        "0.000000123 t",
        "3e-13 t",
    ]


def check_explanation(row, plan, plans):
    loss, other, text, horizon = row.loss, row.alternative, row.sentence, plan.case.horizon
    least, hair = min(loss.by(each, row.by_day) for each in plans), 2e-4 * loss.quantity
    assert not re.search(
        r"(because|through|despite|as|but) ?[.;,]|(is|spills|than|to|least|;) 0 t| 0 more|save 0\b(?!\.)", text
    )
    assert not re.search(r"only (\S+ t) of the \1|with (\S+ t) of .* instead of \2", text)
    assert row.forced <= least * (1 + 1e-14) + hair
    if row.verdict == "unavoidable":
        assert loss.by(plan, row.by_day) - least <= hair
    if other:
        assert other.valid
        assert loss.within(other) < loss.quantity
        extra = exact_cost(other) - exact_cost(plan)
        assert (extra if row.verdict == "traded" else -extra) >= -1e-13 * exact_cost(plan)
        assert ("meeting every" in text or "at all" in text) == (loss.by(other, horizon) == 0)
        assert "avoiding it" not in text or loss.within(other) == 0
        if row.verdict == "traded" and row.proved:
            rival = next(each for each in plans if loss.saved(other, each, horizon) >= 0)
            assert exact_cost(other) - exact_cost(rival) <= 2e-4 * extra
    assert row.proved or "not proved" in text


@pytest.mark.thorough
def test_every_explanation_holds():
    seen = Counter()
    for seed in range(200):
        _, plans = extreme_case(seed)
        for plan in plans[:1] + plans[-1:]:
            for row in explain(plan, time_limit=60):
                check_explanation(row, plan, plans)
                seen[row.verdict, row.loss.quantity < 1e-3] += 1
    assert min(seen[verdict, small] for verdict in ("unavoidable", "traded", "avoidable") for small in (0, 1)) >= 5
    assert seen["unsettled", False] <= 0.03 * seen.total()


def test_no_balance_forgets_the_gram_by_which_a_tank_may_pass_its_limits():
    tight = 0
    for seed in range(100):
        case, plans = extreme_case(seed)
        for loss in losses_of(plans[-1]) if plans else ():
            least = min(loss.by(plan, loss.last_day) for plan in plans)
            found = tightest_balance(case, loss, loss.last_day)
            assert found.quantity <= least * (1 + 1e-14), (seed, loss)
            assert found.reason
            tight += 0 < least <= found.quantity * (1 + 1e-14)
    assert tight > 15


def test_a_quarter_faster_is_a_quarter_faster():
    case = with_unit(replace(under_a_kilogram(), upliftments=[Upliftment(3, "A", 0.0003)]), "U", idle_cost=0)
    plan = simulate(case, {"U": "AAA"})
    relief = find_relief(plan, losses_of(plan)[1], 3, VariantSolver(60))
    assert relief.condition == "if U ran A a quarter faster"
    assert relief.plan.case.units[0].feed_rate_of("A") == 0.000125


def test_waiving_a_rule_bars_no_schedule():
    lifts = 0
    for seed in range(40):
        case, plans = extreme_case(seed)
        for rule in restrictions_of(case) if max(tank.capacity for s in case.streams for tank in s.tanks) < 1e8 else ():
            lifts += 1
            assert all(simulate(waived(case, [rule]), plan.schedule).valid for plan in plans[:3]), (seed, rule)
    assert lifts > 100


def test_a_remedy_is_sized_to_the_plant():
    case = with_unit(under_a_kilogram(), "U", feed_rate=0.01)
    for name in "AB":
        case = with_stream(with_tank(case, name, 0, capacity=0.5, stock=0.015), name, arrival_rate=0)
    labels = [remedy.label for remedy in find_obstacle(case, time_limit=60).remedies]
    assert "Open with 0.005 t more in the A feed tank" in labels


def test_savings_of_under_a_cent_are_found():
    case = replace(tiny(), streams=[replace(row, spill_penalty=0, shortfall_penalty=1e-4) for row in tiny().streams])
    advice = what_would_help(solve(with_unit(case, "U", changeover_cost=0)).plan, time_limit=60)
    assert advice.suggestions[0].saving == pytest.approx(0.005)


def test_every_proved_saving_holds():
    proved = 0
    for seed in range(40):
        _, plans = extreme_case(seed)
        for row in what_would_help(plans[0], time_limit=60).suggestions[:3] if plans else ():
            saving = exact_cost(plans[0]) - Exhaustive(row.plan.case).optimum()
            assert not row.proved or row.saving == pytest.approx(saving, rel=3e-4), (seed, row.label)
            proved += row.proved
    assert proved >= 15


def test_every_proved_trade_off_holds():
    proved = 0
    for seed in range(100):
        case, plans = extreme_case(seed)
        for option in trade_off(case, time_limit=60).options:
            least = min(
                sum(charge.cost for charge in plan.charges if charge.kind != "changeover")
                for plan in plans
                if plan.changeovers <= option.changeovers
            )
            assert not option.proved or option.penalties == pytest.approx(least, rel=2e-4, abs=2e-6), seed
            proved += option.proved
    assert proved >= 50
