from collections import Counter
from dataclasses import replace
from datetime import date
from math import fsum

import pytest

from scheduler import (
    Agreed,
    Arrival,
    CaseError,
    LastRun,
    Pin,
    Shutdown,
    Slowdown,
    Tank,
    Target,
    Upliftment,
    sample_case,
    simulate,
    solve,
)
from scheduler.analysis.changes import with_tank, with_unit
from scheduler.analysis.roll import part_of, roll_forward, still_waiting
from tests.analysis.small import small_case, small_site
from tests.plants import Exhaustive, random_case, tiny


def cost_of_first(plan, days):
    return round(fsum(charge.cost for charge in plan.charges if charge.day <= days), 6)


def test_stocks_last_runs_and_dated_rows_move_on():
    case = tiny(
        start_date="2027-02-27",
        upliftments=[{"day": day, "stream": "A", "quantity": 50} for day in (3, 4, 9)],
        arrivals=[{"stream": "A", "from": 3, "to": 5, "rate": 0}, {"stream": "B", "from": 1, "to": 3, "rate": 0}],
        shutdowns=[{"unit": "U", "from": 7, "to": 8}],
        pins=[{"unit": "U", "from": 1, "to": 2, "stream": "A"}, {"unit": "U", "from": 3, "to": 4, "stream": "B"}],
    )
    plan = simulate(case, {"U": "AABB"})
    rolled = roll_forward(plan, 3)
    assert (rolled.start_date, rolled.horizon) == (date(2027, 3, 2), 4)
    assert [[tank.stock for tank in stream.tanks] for stream in rolled.streams] == [[700, 150], [700, 100]]
    assert rolled.units[0].last_run == LastRun("B", 1)
    assert rolled.upliftments == (Upliftment(1, "A", 50), Upliftment(6, "A", 50))
    assert (rolled.arrivals, rolled.shutdowns) == ((Arrival("A", 1, 2, 0),), (Shutdown("U", 4, 5),))
    assert rolled.pins == (Pin("U", 1, 1, "B"),)
    assert roll_forward(plan, 3, keep_end=True).horizon == 1


def test_what_cannot_be_rolled_is_explained():
    plan = simulate(tiny(), {"U": "AABA"})
    assert roll_forward(plan, 3).horizon == 4
    for days, keep_end, words in (
        (0, False, "1 to 4"),
        (5, False, "1 to 4"),
        (4, True, "1 to 3"),
        (4, False, "minimum run"),
    ):
        with pytest.raises(CaseError, match=words):
            roll_forward(plan, days, keep_end=keep_end)


def features_at_the_cut(plan, days):
    for unit in roll_forward(plan, days, keep_end=True).units:
        runs = [run for run in plan.runs if run.unit == unit.name and run.first_day <= days]
        yield "no last run" if unit.last_run is None else runs[-1].activity
        if unit.last_run and unit.last_run.days < unit.min_run_of(unit.last_run.stream):
            yield "owed days"
        if unit.changeover_hours and any(run.changeover for run in runs):
            yield "changeover hours"
    if any(pin.first_day <= days < pin.last_day for pin in plan.case.pins):
        yield "pin"


def test_the_first_days_and_the_rolled_optimum_add_up_to_the_optimum():
    seen = Counter()
    for seed in range(150):
        case = random_case(seed, streams=(2, 3), units=(1, 2), days=(4, 7))
        best = solve(case, workers=1)
        for days in range(1, case.horizon) if best.plan else ():
            rest = solve(roll_forward(best.plan, days, keep_end=True), workers=1)
            assert (best.status, rest.status) == ("optimal", "optimal")
            assert cost_of_first(best.plan, days) + rest.cost.total == pytest.approx(best.cost.total, abs=0.01), seed
            seen.update(features_at_the_cut(best.plan, days))
    assert min(seen[name] for name in ("owed days", "idle", "shutdown", "pin", "no last run", "changeover hours")) >= 5


@pytest.mark.parametrize("seed", range(40))
def test_a_rolled_case_has_exactly_the_continuations_of_any_plan(seed):
    """Checked without the solver, and on plans that are far from optimal."""
    case, plans = small_case(seed)
    for plan in plans[:: max(1, len(plans) // 3)]:
        for days in range(1, case.horizon):
            rolled, spent = roll_forward(plan, days, keep_end=True), cost_of_first(plan, days)
            same = [p for p in plans if all(p.schedule[u][:days] == plan.schedule[u][:days] for u in case.unit_names)]
            assert spent + Exhaustive(rolled).optimum() == pytest.approx(same[0].cost.total, abs=0.01)
            assert all(simulate(rolled, part_of(other.schedule, days)).valid for other in same[:20])


def test_rolling_a_day_at_a_time_keeps_the_base_case_on_its_plan():
    first = plan = solve(sample_case()).plan
    spent = 0
    while plan.case.horizon > 1:
        spent += cost_of_first(plan, 1)
        rest = part_of(plan.schedule, 1)
        plan = solve(roll_forward(plan, 1, keep_end=True), start=rest).plan
        assert plan.schedule == rest
    assert spent + plan.cost.total == pytest.approx(first.cost.total)


def test_what_waits_goes_first_and_the_rows_of_format_2_move_on():
    case = replace(
        with_unit(tiny(), "U", turndown_percent=50),
        upliftments=[Upliftment(3, "A", 70), Upliftment(2, "A", 40, until=3), Upliftment(1, "A", 250, 9, "Ship")],
        slowdowns=[Slowdown("U", 2, 3)],
        targets=[
            Target("A", 0, 1, min=5, closing=True),
            Target("A", 0, 1, min=5, last_day=2),
            Target("A", 0, 1, min=5, last_day=3),
            Target("A", 0, 1, min=5, first_day=2),
        ],
        agreed=Agreed(10, {"U": ["A", "A", None, "B"]}),
    )
    plan = simulate(case, {"U": "AAAA"}, {"U": [4]})
    rolled = roll_forward(plan, 2)
    assert rolled.upliftments == (Upliftment(1, "A", 150, 7, "Ship"), Upliftment(1, "A", 40, 1), Upliftment(1, "A", 70))
    assert rolled.slowdowns == (Slowdown("U", 1, 1),)
    assert [(row.first_day, row.last_day) for row in rolled.targets] == [(None, None), (None, 1), (1, None)]
    assert rolled.agreed.schedule == {"U": (None, "B")}
    assert part_of(plan.schedule, 2).turned_down == {"U": (2,)}


def test_a_dip_lasts_until_the_stock_is_back_within_the_tank():
    plan = simulate(with_tank(tiny(), "B", 0, stock=1030), {"U": "AABB"})
    assert [roll_forward(plan, days).streams[1].tanks[0] for days in (2, 3)] == [Tank(1000, 1030), Tank(1000, 930)]


def test_a_site_rolled_to_the_same_end_has_the_rest_of_its_optimum():
    seen = Counter()
    for seed in range(60):
        case, plans = small_site(seed)
        dipped = any(not tank.heel <= tank.stock <= tank.capacity for row in case.streams for tank in row.tanks)
        for days in range(1, case.horizon) if plans and not dipped else ():
            best = plans[0]
            rolled, rest = roll_forward(best, days, keep_end=True), best.cost.total - cost_of_first(best, days)
            assert Exhaustive(rolled).optimum() == pytest.approx(rest, abs=0.01), (seed, days)
            replayed = simulate(rolled, part_of(best.schedule, days))
            assert (replayed.valid, replayed.cost.total) == (True, pytest.approx(rest, abs=0.01))
            seen.update({charge.kind for charge in replayed.charges})
            seen.update(waiting=bool(still_waiting(best, days)), slowed=bool(rolled.slowdowns))
    assert min(seen[name] for name in ("late", "turndown", "targets", "replanning", "waiting", "slowed")) >= 3, seen
