from dataclasses import replace
from datetime import date
from threading import Event

import pytest

from scheduler import Agreed, Arrival, Case, Pin, Shutdown, Stream, Tank, Unit, Upliftment, simulate, solve
from scheduler.analysis import variants
from scheduler.analysis.changes import with_tank, with_unit
from scheduler.analysis.differences import input_differences
from scheduler.analysis.improve import Bottleneck, what_would_help
from scheduler.analysis.safeguards import with_margin
from tests.analysis.small import small_case
from tests.plants import Exhaustive, tiny

BEST = simulate(tiny(), {"U": "AABB"})


def test_the_tiny_case_by_hand():
    advice = what_would_help(BEST, time_limit=60)
    savings = {row.label: row.saving for row in advice.suggestions}
    assert savings["Open with 50 t more in the finished A tank"] == 500
    assert savings["Add 50 t of room to the B feed tank"] == 150
    assert "Add 50 t of room to the finished B tank" not in savings
    assert savings["Move the 250 t upliftment of A from day 3 to day 4"] == 500 - 300  # B spills a day longer
    ranks = [(not row.doable, -row.saving) for row in advice.suggestions]
    assert ranks == sorted(ranks)
    assert {row.label.split()[0] for row in advice.suggestions if not row.doable} == {"Open", "Add"}
    assert advice.proved
    assert advice.solved == advice.candidates


def test_savings_equal_exhaustive_search():
    kinds = set()
    for seed in range(30):
        case, plans = small_case(seed)
        if not plans:
            continue
        advice = what_would_help(plans[-1], time_limit=60)  # measured from the optimum, not from this poor plan
        assert advice.reference.cost.total == pytest.approx(plans[0].cost.total, abs=0.02)
        doable, others = ([row for row in advice.suggestions if row.doable == side] for side in (True, False))
        for row in doable[:3] + others[:2]:
            changed = row.plan.case
            assert row.proved
            assert row.saving == pytest.approx(plans[0].cost.total - Exhaustive(changed).optimum(), abs=0.02)
            assert simulate(changed, row.plan.schedule).valid
            assert input_differences(case, changed)
            due = [sum(u.quantity for u in each.upliftments if u.day <= case.horizon) for each in (case, changed)]
            assert due[0] == pytest.approx(due[1])
            assert days_down(case) == days_down(changed)
            kinds.add(row.label.split()[0])
    assert kinds == {"Move", "Split", "Cut", "Open", "Add", "Shorten", "Let", "Drop"}


def days_down(case):
    days = range(1, case.horizon + 1)
    return len({(row.unit, day) for row in case.shutdowns for day in days if row.first_day <= day <= row.last_day})


def line(horizon=6, **fields):
    """U makes 200 a day and V 100, from full tanks. A tonne short costs 10."""
    stream = Stream("A", 0, 1, 10, [Tank(9000, 9000), Tank(9000, 3000), Tank(9000, 0)])
    return Case(horizon, [stream], [Unit("U", 200, 100), Unit("V", 100, 100)], **fields)


def advice_for(case):
    return what_would_help(solve(case).plan, optimal=True, time_limit=60)


def savings_for(case):
    return {row.label: row.saving for row in advice_for(case).suggestions}


def test_the_bottleneck_by_hand():
    """Four days of V before the upliftment, at 10 more a day."""
    found = advice_for(line(upliftments=[Upliftment(6, "A", 1000)], shutdowns=[Shutdown("V", 1, 1)])).bottleneck
    assert found == Bottleneck(
        "V",
        400,
        "It runs on every day that it can (5), and running 10% faster would save 400. "
        "No other unit would save anything.",
        True,
    )


def test_no_unit_is_blamed_for_a_want_of_feed():
    case = with_tank(with_tank(line(upliftments=[Upliftment(6, "A", 1000)]), "A", 0, stock=0), "A", 1, stock=0)
    found = advice_for(with_unit(with_unit(case, "U", idle_cost=0), "V", idle_cost=0)).bottleneck
    assert found == Bottleneck(None, 0, "No unit saves anything by running 10% faster.", True)


def test_the_bottleneck_saves_most_of_all_units():
    named = 0
    for seed in range(0, 30, 2):
        case, plans = small_case(seed)
        if plans and (found := what_would_help(plans[0], time_limit=60).bottleneck):
            savings = {}
            for unit in case.units:
                rates = {name: round(unit.feed_rate_of(name) * 1.1, 9) for name in case.stream_names}
                optimum = Exhaustive(with_unit(case, unit.name, feed_rate=rates)).optimum()
                savings[unit.name] = 0 if optimum is None else plans[0].cost.total - optimum
            assert found.proved
            assert found.saving == pytest.approx(max(0, *savings.values()), abs=0.02)
            assert found.saving == pytest.approx(savings.get(found.unit, 0), abs=0.02)
            named += found.unit is not None
    assert named >= 3


def test_what_is_missing_is_split_off():
    savings = savings_for(line(12, upliftments=[Upliftment(3, "A", 750)]))
    assert savings["Split the 750 t upliftment of A, and lift 550 t of it on day 10 instead of day 3"] == 5500
    assert savings["Move the 750 t upliftment of A from day 3 to day 5"] == 2000


def test_a_shutdown_moves_but_never_out_of_sight():
    case = line(upliftments=[Upliftment(4, "A", 300)], shutdowns=[Shutdown("V", 2, 3)])
    assert savings_for(case)["Move the shutdown of V 2 days later, so that it falls on days 4 to 5"] == 2000
    for rows in ([Shutdown("V", 1, 2)], [Shutdown("V", 2, 5)], [Shutdown("V", 2, 3), Shutdown("V", 5, 7)]):
        assert not any("shutdown" in label for label in savings_for(replace(case, shutdowns=rows)))
    assert not any("shutdown" in label for label in savings_for(replace(case, pins=[Pin("V", 4, 4, "A")])))


def test_a_dated_plan_is_advised_in_dates():
    case = line(upliftments=[Upliftment(4, "A", 300)], shutdowns=[Shutdown("V", 2, 3)], start_date=date(2027, 3, 27))
    savings = savings_for(case)
    assert savings["Move the shutdown of V 2 days later, so that it falls on 30 to 31 Mar"] == 2000
    assert savings["Move the 300 t upliftment of A from 30 Mar to 1 Apr"] == 2000


def test_a_unit_turns_down_to_save_an_idle_day():
    """Six days need 1,200 t at full rate, or 840 t turned down."""
    case = with_unit(with_tank(line(), "A", 0, stock=1100), "U", idle_cost=70)
    assert savings_for(case)["Let U turn down to 70% of its rate, at no cost"] == 70


def test_a_feed_is_cut_round_its_own_arrival_rows():
    """The tank is full, and takes 200 a day. Days 5 and 6 bring 80 too much."""
    rows = [Arrival("A", 1, 4, 200), Arrival("A", 5, 9, 280)]
    (row,) = (row for row in advice_for(line(arrivals=rows)).suggestions if row.label.startswith("Cut"))
    assert (row.label, row.saving) == ("Cut the A feed by 25% on days 4 to 6", 160)
    assert set(row.plan.case.arrivals) == {
        Arrival("A", *span) for span in [(1, 3, 200), (4, 4, 150), (5, 6, 210), (7, 9, 280)]
    }
    assert row.notes == ("What the cut costs upstream is not counted.",)


def test_an_upliftment_comes_early_to_make_room():
    """V fills the tank in three days, and then stands idle until day 6."""
    case = with_tank(with_unit(line(upliftments=[Upliftment(6, "A", 300)]), "V", idle_cost=40), "A", 2, capacity=300)
    assert savings_for(case)["Move the 300 t upliftment of A from day 6 to day 4"] == 80


def test_a_saving_is_net_of_changes_to_the_agreed_plan():
    """V is agreed idle round its shutdown. Moved, the shutdown frees two days that each make 1,000."""
    agreed = Agreed(300, {"V": ["A", None, None, "A", "A", "A"]})
    case = line(upliftments=[Upliftment(4, "A", 300)], shutdowns=[Shutdown("V", 2, 3)], agreed=agreed)
    (row,) = (row for row in advice_for(case).suggestions if "shutdown" in row.label)
    assert row.saving == 2000 - 2 * 300
    assert row.notes == ("It departs from the agreed plan on 2 unit-days, which the saving allows for.",)


def test_a_saving_of_margin_penalties_says_so():
    """V may not idle, and ends 50 t inside the margin unless the upliftment comes in time."""
    case = with_margin(with_tank(line(upliftments=[Upliftment(1, "A", 100)]), "A", 2, capacity=650), 100)
    (row,) = (row for row in advice_for(case).suggestions if row.label.startswith("Let V turn down"))
    assert row.notes == ("All of the saving is in penalties on the working margin.",)


def test_the_screen_for_room_passes_over_no_saving():
    """Six units each fill a tank of their own. Two lose a day to a tank that is 10 t too small."""
    sizes = dict(zip("ABCDEF", [9000, 590, 9000, 9000, 9000, 590], strict=True))
    streams = [Stream(name, 0, 0, 0, [Tank(9000, 9000), Tank(sizes[name], 0)], route=[name]) for name in sizes]
    savings = savings_for(Case(6, streams, [Unit(name, 100, 100, idle_cost=40) for name in sizes]))
    assert {label: saving for label, saving in savings.items() if "room" in label} == {
        f"Add 30 t of room to the finished {name} tank": 40 for name in "BF"
    }


def test_no_case_is_solved_twice_and_few_for_nothing(monkeypatch):
    """Nothing is short of room here, so one solve stands for every earlier move, and one for every larger tank."""
    solved = []
    monkeypatch.setattr(variants, "solve", lambda case, **options: solved.append(case) or solve(case, **options))
    case = with_tank(line(12, upliftments=[Upliftment(day, "A", 300) for day in (3, 6, 9)]), "A", 0, stock=8000)
    case = replace(case, streams=[*case.streams, replace(case.streams[0], name="B")])
    advice_for(case)
    assert case not in solved
    assert len(set(solved)) == len(solved)
    assert not any(
        new.day < old.day
        for each in solved
        for old, new in zip(case.upliftments[:1], each.upliftments[:1], strict=True)
    )
    assert sum(any(tank.capacity > 9000 for row in each.streams for tank in row.tanks) for each in solved) == 2


def test_a_lucky_unproved_solve_is_not_credited_to_the_change(monkeypatch):
    poor = simulate(tiny(), {"U": "BBAA"})

    def unproved(case, **options):
        result = solve(case, **options)
        return replace(result, status="feasible", plan=poor if case == poor.case else result.plan)

    monkeypatch.setattr(variants, "solve", unproved)
    advice = what_would_help(poor, time_limit=60)
    assert advice.reference.cost.total == BEST.cost.total
    assert not advice.proved
    assert {row.proved for row in advice.suggestions} == {False}
    assert {row.label: row.saving for row in advice.suggestions}["Add 50 t of room to the B feed tank"] == 150


def test_a_stopped_search_says_how_far_it_got():
    stop = Event()
    advice = what_would_help(BEST, stop=stop, on_progress=lambda done, total: stop.set())
    assert (advice.solved, advice.proved) == (0, False)
    assert advice.candidates > 0
