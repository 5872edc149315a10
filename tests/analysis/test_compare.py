from dataclasses import replace

import pytest

from scheduler import Agreed, Case, Slowdown, Target, Upliftment, simulate
from scheduler.analysis.changes import with_tank, with_unit
from scheduler.analysis.compare import LiftingChange, compare_plans
from scheduler.analysis.differences import input_differences
from scheduler.analysis.roll import on_shared_dates, roll_forward
from tests.plants import random_case, site_case, tiny
from tests.ui.cases import eight_days


def table(*cases):
    return {row.place: row.values for row in input_differences(*cases)}


def test_differences_name_the_input_and_each_value():
    case = tiny()
    more = tiny(upliftments=[{"day": 3, "stream": "A", "quantity": 250}, {"day": 4, "stream": "B", "quantity": 1500.5}])
    assert table(case, with_unit(with_tank(case, "B", 1, stock=40), "U", idle_cost=0), more) == {
        "Stream B, Finished, stock": ("0", "40", "0"),
        "Unit U, idle cost": ("may not idle", "0", "may not idle"),
        "Upliftment of B, day 4": (None, None, "1,500.5"),
    }


def test_the_name_and_the_order_of_rows_are_no_difference():
    case = random_case(3, streams=(3, 3))
    assert (
        table(case, replace(case, name="Other", upliftments=case.upliftments[::-1], streams=case.streams[::-1])) == {}
    )


def test_a_stream_that_one_case_lacks_is_reported_once():
    case = tiny()
    assert table(case, replace(case, streams=case.streams[:1], units=[replace(case.units[0], changeover_cost=50)])) == {
        "Streams": ("A, B", "A")
    }


def numbers(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(item, (*path, key))
    elif isinstance(value, int | float):
        yield path


@pytest.mark.parametrize("make", [random_case, site_case])
def test_no_changed_number_goes_unreported(make):
    checked = 0
    for seed in range(8):
        case = make(seed, streams=(2, 2), units=(2, 2))
        for *parents, key in numbers(case.to_dict()):
            holder = data = case.to_dict()
            for parent in parents:
                holder = holder[parent]
            holder[key] += 1
            try:
                changed = Case.from_dict(data)
            except ValueError:
                continue
            assert input_differences(case, changed) or key == "format", (*parents, key)
            checked += 1
    assert checked > 300


def test_plans_differ_in_cost_upliftments_and_runs():
    case = tiny()
    before, after = simulate(case, {"U": "AABB"}), simulate(case, {"U": "BBAA"})
    change = compare_plans(before, after)
    assert (change.cost.shortfall, change.cost.changeover, change.cost.spillage) == (2000, 50, 200 - 300)
    assert change.cost.total == 1950
    assert [row.describe(case) for row in change.liftings] == ["A on day 3: was 50 t short, now 250 t short"]
    assert [row.outcome for row in change.liftings + compare_plans(after, before).liftings] == ["worse", "better"]
    moved = compare_plans(before, simulate(case, {"U": "AAAB"})).moved_runs
    assert [row.cells(case) for row in moved] == [
        ("U", "A", "days 1 to 2", "days 1 to 3"),
        ("U", "B", "days 3 to 4", "day 4"),
    ]
    assert moved[1].cells(tiny(start_date="2027-02-26"))[2:] == ("28 Feb to 1 Mar", "1 Mar")
    moved = compare_plans(before, simulate(case, {"U": ["A", "A", None, None]})).moved_runs
    assert [row.cells(case)[1:] for row in moved] == [("B", "days 3 to 4", "no run"), ("Idle", "no run", "days 3 to 4")]
    assert compare_plans(before, before).moved_runs == ()


def test_plans_of_different_plants_compare():
    other = random_case(1, streams=(3, 3))
    plan = simulate(other, dict.fromkeys(other.unit_names, "C" * other.horizon))
    assert compare_plans(simulate(tiny(), {"U": "AABB"}), plan).cost.total == pytest.approx(plan.cost.total - 850)


def test_a_value_for_all_streams_is_one_row():
    case = tiny()
    assert table(case, with_unit(case, "U", min_run=1, feed_rate={"A": 200, "B": 150})) == {
        "Unit U, feed rate of B": ("200", "150"),
        "Unit U, minimum run": ("2 days", "1 day"),
    }


def test_an_upliftment_is_won_or_lost_only_if_it_goes_between_short_and_met():
    shorts = [(50, 0), (50, 20), (0, 50), (20, 50)]
    assert [LiftingChange(3, "A", 90, 90, *pair).outcome for pair in shorts] == ["won", "better", "lost", "worse"]
    assert LiftingChange(3, "A", 90, 0, 50, 0).outcome == "better"


def test_a_lost_upliftment_counts_in_a_plant_that_works_in_grams():
    tanks = [{"capacity": 1, "stock": 1}, {"capacity": 1, "stock": 0}]
    streams = [row | {"tanks": tanks} for row in tiny().to_dict()["streams"]]
    units = [{"name": "U", "feed_rate": 0.0001, "yield_percent": 100}]
    case = tiny(streams=streams, units=units, upliftments=[{"day": 3, "stream": "A", "quantity": 0.0002}])
    (lost,) = compare_plans(simulate(case, {"U": "AAAA"}), simulate(case, {"U": "BBBB"})).liftings
    assert (lost.outcome, lost.short_after) == ("lost", 0.0002)


def routed(route, **changes):
    """A passes through the given steps of three units, and B through all of them."""
    tank = {"capacity": 1000, "stock": 500}
    a, b = tiny().to_dict()["streams"]
    streams = [a | {"route": route, "tanks": [tank] * (len(route) + 1)}, b | {"tanks": [tank] * 4}]
    rates = {name: {"B": 90} | ({"A": 200} if name in str(route) else {}) for name in "UVW"}
    units = [{"name": name, "feed_rate": rates[name], "yield_percent": 50} for name in "UVW"]
    return tiny(format=2, streams=streams, units=units, **changes)


def test_tanks_are_matched_by_what_they_follow_when_routes_differ():
    short = with_tank(routed(["V", "W"]), "A", 2, stock=600)
    assert table(routed(["U", "V", "W"]), short) == {
        "Stream A, route": ("every unit", "V → W"),
        "Stream A, After U, capacity": ("1,000", None),
        "Stream A, After U, stock": ("500", None),
        "Stream A, After U, heel": ("0", None),
        "Stream A, Finished, stock": ("500", "600"),
    }
    assert table(short, with_tank(routed([["U", "V"], "W"]), "A", 2, stock=600)) == {
        "Stream A, route": ("V → W", "U or V → W")
    }


def test_the_rows_of_format_2_are_compared():
    case = with_unit(tiny(), "U", turndown_percent=60)
    ship, truck = Upliftment(2, "A", 100, until=4, name="Ship"), Upliftment(2, "A", 30)
    one = replace(case, upliftments=[ship, truck], agreed=Agreed(50, {"U": list("AABB")}), imports={"any": 1})
    other = replace(
        case,
        upliftments=[truck, replace(ship, quantity=120)],
        slowdowns=[Slowdown("U", 2, 3)],
        targets=[Target("B", 1, 25, min=1200, closing=True), Target("A", 0, 2, min=5, max=800, first_day=2)],
        agreed=Agreed(50, {"U": ["A", None, None]}),
        currency="€",
    )
    assert table(one, other) == {
        "Currency": (None, "€"),
        "Upliftment of A, days 2 to 4, Ship": ("100", "120"),
        "Upliftments of A, day 2, order": (
            "100 until day 4, then 30 until day 2",
            "30 until day 2, then 120 until day 4",
        ),
        "Slowdown of U, days 2 to 3": (None, "slowed"),
        "Target of B, Finished, closing": (None, "at least 1,200, penalty 25"),
        "Target of A, Feed, from day 2": (None, "at least 5, at most 800, penalty 2"),
        "Agreed plan of U, day 2": ("A", "idle"),
        "Agreed plan of U, day 3": ("B", "idle"),
        "Agreed plan of U, day 4": ("B", None),
    }
    assert table(one, replace(one, agreed=None)) == {"Agreed plan, change cost": ("50", None)}


def test_a_delay_and_a_turned_down_day_are_changes():
    rows = [Upliftment(2, "A", 100, until=4, name="Ship"), Upliftment(2, "A", 10)]
    case = replace(with_unit(tiny(), "U", turndown_percent=60, turndown_cost=7), upliftments=rows, quantity_unit="bbl")
    change = compare_plans(simulate(case, {"U": "AABB"}), simulate(case, {"U": "AABB"}, {"U": [1]}))
    assert [(row.outcome, row.describe(case)) for row in change.liftings] == [
        ("worse", "A for Ship on day 2: was met, now met with 40 bbl 1 day late")
    ]
    assert [row.cells(case)[2:] for row in change.moved_runs] == [("days 1 to 2", "days 1 to 2 (turned down day 1)")]
    assert change.cost.turndown == 7


def test_plans_that_start_on_different_dates_are_compared_by_date():
    first = simulate(eight_days(), {"U": "AAAABBBB"})
    later = roll_forward(first, 2)
    same = compare_plans(first, simulate(later, {"U": "AABBBBBB"}))
    assert (same.moved_runs, same.liftings) == ((), ())
    moved = compare_plans(first, simulate(later, {"U": "AAABBBBB"}))
    assert moved.moved_runs[1].cells(moved.case) == ("U", "B", "5 to 8 Mar", "6 to 8 Mar")
    assert [row.describe(moved.case) for row in moved.liftings] == ["B on 8 Mar: was met, now 100 t short"]
    assert on_shared_dates([first, simulate(eight_days(start_date="2027-03-09"), first.schedule)]) is None
