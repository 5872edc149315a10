"""The issued plan's fate and its repair, against every plan of small sites."""

from collections import Counter
from dataclasses import replace
from threading import Event

import pytest

from scheduler import Agreed, simulate, solve
from scheduler.analysis.issued import as_issued, covered_days, kept_plan, real_cost
from scheduler.analysis.repair import repair
from tests.analysis.small import every_plan, small_site
from tests.plants import tiny

TOLD = "AAABBB"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("AAAABB", ["U starts B later: on day 5, not day 4"]),
        ("ABBBBB", ["U starts B sooner: on day 2, not day 4"]),
        ("BBBBBB", ["U starts B sooner: on day 1, not day 4"]),
        ("AAAAAA", ["U runs A on days 4 to 6, in place of B"]),
        ("BAABBB", ["U runs B on day 1, in place of A"]),
        ("AA..BB", ["U stands idle on days 3 to 4, in place of A and B"]),
        (
            "AABAB.",
            ["U runs B on day 3 and runs A on day 4, in place of A and B", "U stands idle on day 6, in place of B"],
        ),
    ],
)
def test_changes_in_words(row, words):
    case = replace(tiny(horizon=6), agreed=Agreed(1, {"U": list(TOLD)}))
    found = repair(simulate(case, {"U": TOLD}), simulate(case, {"U": [None if c == "." else c for c in row]}))
    assert [change.text for change in found.changes] == words


def test_days_that_nobody_was_told_are_no_change():
    case = replace(tiny(), agreed=Agreed(1, {"U": ["A", "A"]}))
    assert repair(simulate(case, {"U": "AABB"}), simulate(case, {"U": "AAAA"})) is None


def told(plan):
    """What the plan does on the days that are agreed, apart from shutdowns."""
    return [charge for charge in plan.charges if charge.kind == "replanning"]


def test_the_kept_plan_and_the_savings_are_those_of_exhaustive_search():
    seen = Counter()
    for seed in range(90):
        case, plans = small_site(seed)
        if not (covered_days(case) and case.agreed.change_cost and plans):
            continue
        kept, keeping = kept_plan(case, None, None, 60, Event()), [plan for plan in plans if not told(plan)]
        assert (kept.valid, told(kept)) == (bool(keeping), [])
        found = repair(kept, plans[0])
        seen.update(valid=kept.valid, broken=not kept.valid)
        if keeping:
            assert kept.cost.total == pytest.approx(keeping[0].cost.total)
        if keeping and found:
            assert found.saving == pytest.approx(keeping[0].cost.total - real_cost(plans[0]))
    assert min(seen["valid"], seen["broken"]) >= 5, seen


def test_each_change_is_valued_given_the_others():
    case = replace(tiny(), units=[replace(tiny().units[0], min_run=1)], agreed=Agreed(1, {"U": list("BAAA")}))
    found = repair(simulate(case, {"U": "BAAA"}), simulate(case, {"U": "AAAB"}))
    # Day 1 on A lifts 100 t more, spills 100 t more of B and saves two changeovers. Day 4 on B trades one for a spill.
    assert [found.worth_of(change) for change in found.changes] == [1000 - 600 + 100, 300 - 50]


@pytest.mark.parametrize("seed", range(12))
def test_an_optimal_plan_is_still_optimal_once_it_is_issued(seed):
    """Issuing carries the proof over without a solve."""
    case, _ = small_site(seed)
    if plan := solve(case, workers=1).plan:
        issued = as_issued(plan, case.agreed.change_cost if case.agreed and case.agreed.change_cost else 7)
        assert issued.cost.total == pytest.approx(min(other.cost.total for other in every_plan(issued.case)))
