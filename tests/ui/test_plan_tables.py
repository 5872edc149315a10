from dataclasses import replace
from datetime import date

import pytest

from scheduler import CaseError, LastRun, Pin, sample_case, simulate
from scheduler.ui.plan import rows, runs
from tests.plants import random_case, tiny

TABLES = [
    (rows.stock_rows, rows.with_stocks),
    (rows.upliftment_rows, rows.with_upliftments),
    (rows.last_run_rows, rows.with_last_runs),
    (rows.pin_rows, rows.with_pins),
]


@pytest.mark.parametrize(("read", "write"), TABLES)
def test_a_table_left_alone_changes_nothing(read, write):
    for case in [sample_case("lube_plant"), *map(random_case, range(30))]:
        assert write(case, read(case)) == case


def faults(write, case, table, locate):
    with pytest.raises(CaseError) as error:
        write(case, table)
    return {locate(problem): problem.message for problem in error.value.problems}


def test_each_faulty_stock_is_traced_to_its_cell():
    table = rows.stock_rows(tiny())
    table[0]["level 1"], table[1]["level 0"] = None, 1001
    found = faults(rows.with_stocks, tiny(), table, rows.stock_cell)
    assert set(found) == {(0, "level 1"), (1, "level 0")}
    assert "1,001 is above the tank's capacity" in found[1, "level 0"]


def test_upliftments_are_entered_by_date_when_there_is_a_start_date():
    case = replace(tiny(), start_date=date(2027, 2, 27))
    good = {"day": "2027-03-01", "stream": "A", "quantity": 5}
    assert rows.with_upliftments(case, [good]).upliftments[0].day == 3
    table = [good | {"day": "2027-02-26"}, good | {"quantity": -5}]
    found = faults(rows.with_upliftments, case, table, rows.listed_cell)
    assert set(found) == {(0, "day"), (1, "quantity")}
    assert "2027-02-26 is before the plan starts" in found[0, "day"]


def test_a_last_run_is_cleared_and_entered_cell_by_cell():
    cleared = rows.with_last_runs(tiny(), [{"stream": None, "days": 2}])
    assert cleared.units[0].last_run is None
    assert set(faults(rows.with_last_runs, cleared, [{"stream": None, "days": 4}], rows.last_run_cell)) == {
        (0, "stream")
    }
    assert rows.with_last_runs(cleared, [{"stream": "B", "days": 4}]).units[0].last_run == LastRun("B", 4)


def test_an_empty_pin_is_not_idle_and_nor_is_a_stream_called_idle():
    row = {"unit": "U", "from": 1, "to": 2}
    assert set(faults(rows.with_pins, tiny(), [row | {"stream": None}], rows.listed_cell)) == {(0, "stream")}
    case = tiny(streams=[*tiny().to_dict()["streams"], tiny().to_dict()["streams"][0] | {"name": "Idle"}])
    assert rows.with_pins(case, [row | {"stream": "Idle"}]).pins[0].stream == "Idle"
    assert rows.with_pins(case, [row | {"stream": rows.idle_word(case)}]).pins[0].stream is None


def edited(row, pins=(), **cells):
    plan = simulate(replace(tiny(horizon=8), pins=pins), {"U": "AABBBAAA"})
    table = runs.run_rows(plan, "U")
    table[row] |= cells
    case, schedule = runs.with_runs(plan, "U", table)
    return "".join(stream or "-" for stream in schedule["U"]), list(case.pins)


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        ({"from": 2}, "ABBBBAAA"),
        ({"from": 4}, "AAABBAAA"),
        ({"to": 7}, "AABBBBBA"),
        ({"to": 3}, "AABAAAAA"),
        ({"from": 7, "to": 8}, "AAAAAABB"),
        ({"stream": "Idle"}, "AA---AAA"),
        ({"stream": "Idle", "from": 5}, "AABB-AAA"),
    ],
)
def test_a_run_is_changed_in_its_table(cells, days):
    assert edited(1, **cells) == (days, [])


def test_a_pin_is_set_follows_its_run_and_is_lifted():
    pinned = [Pin("U", 3, 5, "B")]
    assert edited(1, pinned=True) == ("AABBBAAA", pinned)
    assert edited(1, pinned, to=4) == ("AABBAAAA", [Pin("U", 3, 4, "B")])
    assert edited(1, pinned, pinned=False) == ("AABBBAAA", [])


@pytest.mark.parametrize(
    ("row", "cells", "column", "said"),
    [
        (0, {"from": 2}, "from", "no run lies on that side"),
        (1, {"to": 9}, "to", "from 1 to 8"),
        (1, {"to": 3.5}, "to", "whole number"),
        (1, {"from": None}, "from", "whole number"),
        (1, {"stream": None}, "stream", "not a stream"),
    ],
)
def test_a_bad_run_is_traced_to_its_cell(row, cells, column, said):
    with pytest.raises(CaseError, match=said) as error:
        edited(row, **cells)
    assert rows.listed_cell(error.value.problems[0]) == (row, column)
