"""A case workbook is held to the same account as one table."""

import random
from dataclasses import replace
from datetime import date, time, timedelta
from functools import cache

import pytest

from scheduler import Case, simulate
from scheduler.files.cases import open_case
from scheduler.files.csv_out import csv_bytes
from scheduler.files.imports import KINDS
from scheduler.files.tables import input_table, result_tables
from scheduler.files.workbook.template import template_case
from scheduler.files.workbook.write import write_workbook
from tests.files.books import edited, load, named, put, questions, slow_plan

CASE = template_case()


@cache
def blank():
    return write_workbook(CASE)


def extra_sheet(workbook):
    sheet = workbook.create_sheet("April")
    for row in (["Day", "Product", "Qty"], [9, "Light", 5]):
        sheet.append(row)


@pytest.mark.parametrize(
    ("change", "answers"),
    [
        (
            put(Shutdowns_A6="Extraction", Shutdowns_B6=3, Shutdowns_C6=4, Shutdowns_D4="Status", Shutdowns_D6="Off"),
            {"shutdowns/status/status: off": "skip"},
        ),
        (
            put(Pins_A6="Finishing", Pins_B6=3, Pins_C6=3, Pins_D6="Light", Pins_E6="entfällt"),
            {"pins/status/column 5: entfällt": "skip"},
        ),
        (put(Rates_D4="Yield", Rates_D5=0.7, Rates_D6=0.6), {"rates/fraction/yield": "fraction"}),
        (put(Units_D4="Idle cost (per hour)", Units_D5=25, Units_D6=15), {"units/factor/per hour as idle cost": "20"}),
        (
            put(Streams_C4="Spill penalty ($/bbl)", Streams_C5=1, Streams_C6=1.2),
            {"streams/factor/$/bbl as spill penalty": "10"},
        ),
        (
            put(Changeovers_D4="Cost (k€)", Changeovers_D5=0.6, Changeovers_D6=0.9),
            {"changeovers/factor/k€ as cost": "1000"},
        ),
        (
            put(Streams_A2="Rates are in t/h", Streams_B4="Arrival rate", Streams_B5=20, Streams_B6=15),
            {"streams/factor/t/h as arrival rate": "20"},
        ),
        (
            put(Rates_A2="Throughput in tonnes per hour"),
            {"rates/remark/tonnes per hour in throughput in tonnes per hour": "no"},
        ),
        (
            put(Tanks_A3="Volumes in m³"),
            {"tanks/remark/m3 in volumes in m3": "no"},
        ),
        (put(Case_A6="Horizon (weeks)", Case_B6=2), {"case/factor/weeks as horizon": "7"}),
        (put(Units_C4="Changeover time (min)", Units_C5=60), {"units/factor/min as changeover time": "0.1"}),
        (put(Rates_F4="Revamped", Rates_F5=950), {"rates/column/revamped": "Not used"}),
        (extra_sheet, {"case/sheet/april": "skip"}),
    ],
    ids=range(13),
)
def test_what_is_asked(change, answers):
    data = edited(change, blank())
    assert questions(open_case, data, "x.xlsx") == list(answers)
    assert open_case(data, "x.xlsx", answers=answers).case == CASE


@pytest.mark.parametrize("hours", [time(6), timedelta(hours=6), "6:00", "6 h"])
def test_hours_as_a_time(hours):
    assert open_case(edited(put(Units_C5=hours), blank()), "x.xlsx").case == CASE


def test_a_low_yield_that_blockout_wrote_is_only_pointed_out():
    case = replace(CASE, units=[replace(CASE.units[0], yield_percent=0.5), CASE.units[1]])
    back = open_case(write_workbook(case), "x.xlsx")
    [note] = back.notes
    assert (back.case, "very low for a yield" in note) == (case, True)


@pytest.mark.parametrize("seed", [1, 2, 3, 12, 22, 47])
def test_what_blockout_writes_raises_no_question_whatever_its_names_and_sums(seed):
    rng = random.Random(seed)
    words = ["Cancelled", "April", "m3", "Total", "Status", "Feed", "Date", "ditto", "nil", "*", "t/h", "Page 1", "Qty"]
    streams, units = rng.sample(words, 4), rng.sample(words, 2)
    data = named(streams, units, start_date="2027-03-05" if seed % 2 else None).to_dict()
    for stream, stock in zip(data["streams"], (100, 100, 200, 400), strict=True):
        stream["tanks"] = [tank | {"stock": stock} for tank in stream["tanks"]]
    name = {"name": rng.choice(words)} if seed % 3 else {}
    rows = [{"day": 2, "stream": streams[0], "quantity": quantity} | name for quantity in (10, 10, 20, 40)]
    case = Case.from_dict(data | {"format": 2, "upliftments": rows})
    assert open_case(write_workbook(case), "x.xlsx").case == case
    for kind in KINDS:
        assert load(None, csv_bytes(input_table(case, kind)), case).case == case


@pytest.mark.parametrize("start", [None, date(2027, 3, 1)])
def test_the_upliftments_of_a_result_load_back_as_they_were_due(start):
    plan = slow_plan()
    plan = simulate(replace(plan.case, start_date=start), plan.schedule)
    [table] = (table for table in result_tables(plan) if table.title == "Upliftments met")
    assert load(None, csv_bytes(table), replace(plan.case, upliftments=())).case == plan.case


def test_a_remark_on_all_figures_bears_on_every_sheet():
    asked = questions(open_case, edited(put(Case_A20="All quantities in kt"), blank()), "x.xlsx")
    assert {key.partition("/")[0] for key in asked} >= {"stocks", "upliftments", "tanks", "rates"}
