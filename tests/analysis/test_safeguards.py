import pytest

from scheduler import (
    Case,
    CaseError,
    Stream,
    Tank,
    Target,
    Unit,
    Upliftment,
    load_case,
    sample_case,
    save_case,
    simulate,
    solve,
)
from scheduler.analysis.changes import with_stream, with_tank, with_unit
from scheduler.analysis.margins import thinnest_margin
from scheduler.analysis.roll import roll_forward
from scheduler.analysis.safeguards import (
    closing_note,
    closing_of,
    cost_apart_from_margin,
    fits,
    margin_notes,
    margin_of,
    refitted,
    with_closing,
    with_margin,
)
from scheduler.model.limits import MAX_ROWS
from tests.analysis.small import small_site
from tests.analysis.test_extreme_figures import extreme_case

OWN = [Target("A", 1, 200, 200, 900), Target("A", 2, 5, min=500, closing=True)]


def line(**fields):
    stream = Stream("A", 0, 4, 10, [Tank(2000, 1000, 100), Tank(1000, 500, 100), Tank(1000, 500, 100)])
    return Case(4, [stream], [Unit("U", 100, 80, idle_cost=0), Unit("V", 200, 50, idle_cost=0)], **fields)


def limits(case):
    return [(row.level, row.min, row.max) for row in case.targets]


def test_a_margin_guards_the_limits_that_break_a_plan():
    """A day of V is worth 200 t at 10, and a tenth of the margin is priced like it."""
    assert with_margin(line(), 100).targets == (
        Target("A", 0, 200.001, min=200),
        Target("A", 1, 200.001, 200, 900),
        Target("A", 2, 200.001, max=900),
    )


def test_a_small_tank_keeps_half_of_its_volume_and_a_tank_inside_gets_no_nearer():
    case = with_margin(with_tank(with_tank(line(), "A", 0, stock=150), "A", 2, stock=1020), 600)
    assert limits(case) == [(0, 150, None), (1, 325, 775)]
    plan = simulate(case, dict.fromkeys("UV", [None] * 4))
    assert margin_notes(plan)[0] == "The plan keeps it."
    assert "In 2 tanks it is cut to what the tank opened with." in margin_notes(plan)


def test_closing_stocks_by_hand():
    """Half of: a spill at 4, half a tonne of product at 10, and a tonne of it."""
    assert with_closing(line(), "priced").targets == (
        Target("A", 0, 2.00001, max=1000, closing=True),
        Target("A", 1, 2.50001, min=500, closing=True),
        Target("A", 2, 5.00001, min=500, closing=True),
    )
    assert {row.penalty for row in with_closing(line(), "firm").targets} == {100.002}


def test_closing_stocks_yield_to_an_upliftment_unless_they_are_firm():
    """With no feed, the only way to meet day 4 is to empty the middle tank."""
    case = with_tank(with_tank(line(upliftments=[Upliftment(4, "A", 200)]), "A", 0, stock=100), "A", 2, stock=100)
    priced, firm = (solve(with_closing(case, closing)).plan for closing in ("priced", "firm"))
    assert (priced.cost.shortfall, closing_note(priced)) == (0, "1 of 3 tanks closes worse, by 400 t in all.")
    assert (firm.cost.shortfall, firm.levels[4, 0].tolist()) == (2000, [100, 500, 100])


def test_each_control_replaces_its_own_rows_and_no_others():
    case = line(targets=OWN)
    both = with_closing(with_margin(with_closing(with_margin(case, 50), "firm"), 100), "priced")
    assert (margin_of(both), closing_of(both), len(both.targets)) == (100, "priced", 8)
    assert with_margin(both, 100) == both
    assert with_margin(both, 0) == with_closing(case, "priced")
    assert with_closing(with_margin(both, 0), "free") == case
    assert (margin_of(case), closing_of(case)) == (0, "free")


@pytest.mark.parametrize("name", ["case.json", "case.xlsx"])
def test_the_controls_are_read_back_from_a_file(name, tmp_path):
    case = with_closing(with_margin(sample_case("lube_site"), 123.45), "firm")
    save_case(case, tmp_path / name)
    loaded = load_case(tmp_path / name)
    assert (margin_of(loaded), closing_of(loaded), fits(loaded)) == (123.45, "firm", True)
    assert with_closing(with_margin(loaded, 0), "free").targets == sample_case("lube_site").targets


def test_the_controls_survive_a_roll_and_a_resized_tank():
    case = with_closing(with_margin(line(), 100), "priced")
    rolled = roll_forward(simulate(case, {"U": "AAAA", "V": ["A", None, None, None]}), 2)
    assert (margin_of(rolled), closing_of(rolled), fits(rolled)) == (100, "priced", False)
    assert limits(refitted(rolled))[3:] == [(0, None, 800), (1, 460, None), (2, 600, None)]
    larger = with_tank(case, "A", 1, capacity=5000)
    assert (margin_of(larger), fits(larger), limits(refitted(larger)).count((1, 200, 4900))) == (100, False, 1)
    assert fits(with_stream(case, "A", shortfall_penalty=99))


def test_any_case_takes_both_and_gives_them_up():
    for seed in range(40):
        for case, _ in (small_site(seed), extreme_case(seed)):
            margin = float(f"{max(tank.capacity for row in case.streams for tank in row.tanks) / 30:.3g}")
            both = with_closing(with_margin(case, margin), "priced")
            assert fits(both), seed
            assert margin_of(both) <= margin
            assert with_closing(with_margin(both, 0), "free") == case


def test_a_margin_is_kept_at_the_price_of_hard_limits():
    """Without it, V takes the middle tank to its heel in two days. It can spare only one, so 100 t fall short."""
    case = with_unit(line(upliftments=[Upliftment(3, "A", 600)]), "U", feed_rate=0)
    free, kept = solve(case).plan, solve(with_margin(case, 50)).plan
    assert (free.cost.total, thinnest_margin(free).quantity) == (0, 0)
    assert (kept.cost.total, thinnest_margin(kept).quantity) == (1000, 200)


def test_the_real_cost_leaves_out_only_the_margins_penalties():
    case = with_margin(line(targets=[Target("A", 1, 3, min=150)]), 100)
    plan = simulate(case, {"U": [None] * 4, "V": [None, None, "A", "A"]})
    assert (plan.cost.total, cost_apart_from_margin(plan)) == (pytest.approx(150 + 100 * 200.001), 150)
    assert margin_notes(plan) == [
        "The plan is inside it on 1 night, by up to 100 t.",
        "Without the penalties for that, it costs 150.",
    ]


def test_a_bad_margin_and_too_many_rows_are_refused():
    for margin in (-1, float("nan"), float("inf")):
        with pytest.raises(CaseError, match="Working margin"):
            with_margin(line(), margin)
    with pytest.raises(CaseError, match="Delete 2 of yours"):
        with_margin(line(targets=OWN[:1] * (MAX_ROWS - 1)), 100)
