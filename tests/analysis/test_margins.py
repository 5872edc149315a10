from dataclasses import replace
from datetime import date

import pytest

from scheduler import Case, Stream, Tank, Unit, Upliftment, simulate
from scheduler.analysis.changes import with_stream, with_tank
from scheduler.analysis.margins import Margin, thinnest_margin
from tests.analysis.small import small_site


def line(**fields):
    """U draws 100 a day and makes 80. V draws 50 and makes 50."""
    stream = Stream("A", 0, 1, 10, [Tank(2000, 1000, 100), Tank(1000, 500, 100), Tank(1000, 500, 100)])
    return Case(4, [stream], [Unit("U", 100, 80, idle_cost=0), Unit("V", 50, 100, idle_cost=0)], **fields)


def margin(case, u="AAAA", v="AAAA"):
    days = {unit: [None if day == "-" else day for day in row] for unit, row in (("U", u), ("V", v))}
    return thinnest_margin(simulate(case, days))


def test_each_limit_by_hand():
    assert margin(line()) == Margin("A", 2, 4, "capacity", 300)
    assert margin(line(), v="----") == Margin("A", 1, 4, "capacity", 180)
    assert margin(with_tank(line(), "A", 0, stock=450), u="AAA-") == Margin("A", 0, 3, "heel", 50)
    assert margin(with_tank(line(), "A", 1, stock=210), u="--AA") == Margin("A", 1, 2, "heel", 10)


def test_a_spill_and_a_shortfall_are_no_margin():
    case = with_stream(line(upliftments=[Upliftment(2, "A", 5000)]), "A", arrival_rate=900)
    assert margin(case) == Margin("A", 1, 4, "capacity", 380)


def test_a_tank_at_rest_at_its_limit_does_not_count():
    case = with_tank(with_tank(line(), "A", 2, stock=1000), "A", 1, stock=100)
    assert margin(case, u="--AA", v="----") == Margin("A", 0, 4, "heel", 700)
    assert margin(case, u="----", v="----") is None


def test_a_dip_moves_the_limit():
    assert margin(with_tank(line(), "A", 1, stock=90)) == Margin("A", 1, 1, "heel", 30)


def test_the_words():
    case = line(quantity_unit="bbl")
    phrases = [margin(with_tank(case, "A", 0, stock=stock)).describe(case) for stock in (520, 500, 470)]
    assert phrases == [
        f"{distance} the heel of the A feed tank on day 4" for distance in ("20 bbl above", "right at", "30 bbl below")
    ]
    assert margin(case).describe(case) == "300 bbl below the capacity of the finished A tank on day 4"
    assert margin(case).describe(replace(case, start_date=date(2027, 3, 1))).endswith("tank on 4 Mar")


def test_limits_can_close_in_by_the_margin_and_no_further():
    """Checked with the simulation alone, on the tanks between units."""
    checked = 0
    for seed in range(60):
        case, plans = small_site(seed)
        for plan in plans[::10]:
            found = thinnest_margin(plan)
            assert found is None or found.quantity >= 0
            tanks = case.streams[case.stream_names.index(found.stream)].tanks if found else ()
            if not found or not 0 < found.level < len(tanks) - 1:
                continue
            tank, sign = tanks[found.level], 1 if found.limit == "heel" else -1
            edge = getattr(tank, found.limit) + sign * found.quantity
            if tank.heel <= tank.stock <= tank.capacity and sign * (tank.stock - edge) > 0.01:
                tight, past = (
                    simulate(with_tank(case, found.stream, found.level, **{found.limit: limit}), plan.schedule)
                    for limit in (round(edge, 9), round(edge + sign * 0.01, 9))
                )
                assert tight.valid
                assert thinnest_margin(tight).quantity == pytest.approx(0)
                assert found.day in [rule.day for rule in past.broken_rules]
                checked += 1
    assert checked >= 10
