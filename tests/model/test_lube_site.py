"""Each rule of format 2 has a part in the best plan of the sample `lube_site`."""

from dataclasses import replace

import pytest

from scheduler import sample_case, simulate, solve
from scheduler.model.case import routes

CASE = sample_case("lube_site")
BRIGHT = "Bright stock"
BEST = {
    "Deasphalting": "BBBBBBBBBBBBBBBBBBBBBBBBBBBBBB",
    "Extraction 1": "LLLLLHHHHHHHHHLLLLLLLLLLLLLLLL",
    "Extraction 2": "BHHHHHBBBBBBBBBBBHHHHHHHHHHHHH",
    "Dewaxing":     "HHHHLLLLLBBBBBBbHHHHHHLLLLLLHH",
}  # fmt: skip


def play(case, rows):
    """A day is its stream's initial, in lower case if it is turned down."""
    names = {name[0]: name for name in case.stream_names}
    days = {unit: [names[mark] for mark in row.upper()] for unit, row in rows.items()}
    slow = {unit: [day for day, mark in enumerate(row, 1) if mark.islower()] for unit, row in rows.items()}
    return simulate(case, days, slow)


def without_targets(kind):
    return replace(CASE, targets=[target for target in CASE.targets if not kind(target)])


def test_the_default_method_proves_the_best_plan():
    result, best = solve(CASE, time_limit=600), play(CASE, BEST)
    assert best.valid
    assert (result.status, result.cost.total, best.cost.total) == ("optimal", 40925, 40925)


def test_only_the_residue_is_deasphalted_and_both_extraction_units_share_a_stream():
    schedule = play(CASE, BEST).schedule
    assert routes(CASE).streams_of("Deasphalting") == (BRIGHT,)
    assert schedule["Extraction 1"][5] == schedule["Extraction 2"][5] == "Heavy neutral"


def test_two_ships_wait_and_none_leaves_short():
    plan = play(CASE, BEST)
    assert [(row.name, row.late) for row in plan.liftings if row.late] == [("MT Kittiwake", 354), ("MT Petrel", 380)]
    assert (plan.cost.late, plan.cost.shortfall) == (4970, 0)


def test_at_its_full_rate_the_dewaxer_would_run_out_of_bright_stock():
    broken = play(CASE, BEST | {"Dewaxing": BEST["Dewaxing"].upper()}).broken_rules[0]
    assert (broken.day, broken.rule, broken.stream, broken.level) == (16, "below_heel", BRIGHT, 2)


def test_a_tank_opens_under_its_heel_and_stays_there_for_nine_nights():
    (notice,) = CASE.notices()
    assert notice.startswith("Bright stock, Finished: the tank opens at 140 t, below its heel of 150")
    assert set(play(CASE, BEST).levels[:10, 2, 3]) == {140}


@pytest.mark.parametrize(
    ("case", "better"),
    [
        pytest.param(replace(CASE, slowdowns=()), {"Dewaxing": "HHHHLLLLLBBBBBBbHHHHHHLLLLLLLB"}, id="the slowdown"),
        pytest.param(
            replace(CASE, upliftments=[replace(row, until=None) for row in CASE.upliftments]),
            {
                "Extraction 1": "LLLLLHHHHHHHLLLLLLLLLLLLLLLLLL",
                "Extraction 2": "BBHHHHHBBBBBBBHHHHHHHHHBBBBBBB",
                "Dewaxing": "HHHLLLLLbBBBBBHHHHHHHLLLLLLBBB",
            },
            id="laycans",
        ),
        pytest.param(
            without_targets(lambda target: target.min and not target.closing),
            {"Dewaxing": "HHHHLLLLLBBBBBBbHHHHHHHLLLLLLB"},
            id="safety stock",
        ),
        pytest.param(
            without_targets(lambda target: target.closing),
            {"Extraction 2": "BHHHHHBBBBBBBBBBHHHHHHHHHHBBBB", "Dewaxing": "HHHHLLLLLBBBBBBbHHHHHHLLLLLLLL"},
            id="closing stock",
        ),
        pytest.param(
            without_targets(lambda target: target.max),
            {"Extraction 1": "LLLLLHHHHHHHHLLLLLLLLLLLLLLLLL"},
            id="a feed tank partly out of service",
        ),
        pytest.param(
            replace(CASE, agreed=None),
            {"Extraction 2": "HHHHHBBBBBBBBBBBHHHHHHHHBBBBBB", "Dewaxing": "HHHHLLLLLBBBBBBbHHHHHLLLLLLHHH"},
            id="the agreed plan",
        ),
    ],
)
def test_without_this_rule_another_plan_is_cheaper(case, better):
    other = play(case, BEST | better)
    assert other.valid
    assert other.cost.total < play(case, BEST).cost.total
