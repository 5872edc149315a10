from dataclasses import replace
from datetime import date

import pytest

from scheduler.grids.grid import GridColumn
from scheduler.grids.reading import Doubt, Typed, read_typed
from tests.grids.typist import AMERICAN, BRITISH, GERMAN
from tests.plants import tiny

JAPANESE = Typed("", "point", "ymd")
DATED = replace(tiny(horizon=30), start_date=date(2026, 12, 20))
TONNES, PRICE, DAY = GridColumn("a", "A", measure="t"), GridColumn("a", "A"), GridColumn("a", "A", "day")
YIELD = GridColumn("a", "A", measure="%", usual=(1, 100))
STREAM = GridColumn("a", "A", "stream", choices=["Light oil", "=1+1"])


def read(column, manner, text, case=DATED):
    return read_typed(case, column, replace(manner, text=text))


@pytest.mark.parametrize(
    ("column", "manner", "text", "value"),
    [
        (TONNES, GERMAN, "1.200", 1200),
        (TONNES, GERMAN, "250,5", 250.5),
        (TONNES, GERMAN, "1\u202f234,5", 1234.5),
        (TONNES, BRITISH, "1,200", 1200),
        (TONNES, BRITISH, "1.200", 1.2),
        (TONNES, BRITISH, " 1’200 t ", 1200),
        (TONNES, BRITISH, "１２００", 1200),
        (TONNES, BRITISH, "94.11764705882354", 94.11764705882354),
        (TONNES, BRITISH, " ", None),
        (PRICE, BRITISH, "£1,500", 1500),
        (YIELD, BRITISH, "70%", 70),
        (YIELD, GERMAN, "70,5 %", 70.5),
        (YIELD, BRITISH, "0.65%", 0.65),
        (YIELD, BRITISH, "0", 0),
        (YIELD, BRITISH, "100", 100),
        (YIELD, replace(BRITISH, confirmed=True), "620", 620),
        (DAY, BRITISH, "21/12/2026", 2),
        (DAY, BRITISH, "02/01/2027", 14),
        (DAY, BRITISH, "3/4/27", 105),
        (DAY, AMERICAN, "01/02/2027", 14),
        (DAY, GERMAN, "2.1.", 14),
        (DAY, JAPANESE, "2027/1/2", 14),
        (DAY, JAPANESE, "2027-01-02 Sat", 14),
        (DAY, AMERICAN, "Sat Jan 2, 2027", 14),
        (DAY, GERMAN, "Sat 2 Jan 2027", 14),
        (DAY, BRITISH, "day 14", 14),
        (STREAM, BRITISH, " LIGHT  oil", "Light oil"),
        (STREAM, BRITISH, "'=1+1", "=1+1"),
        (GridColumn("a", "A", "text"), BRITISH, " '=1+1 ", "=1+1"),
        (GridColumn("a", "A", "tick"), BRITISH, "TRUE", True),
    ],
)
def test_text_is_read_as_it_is_shown(column, manner, text, value):
    assert read(column, manner, text) == value


@pytest.mark.parametrize(
    ("column", "manner", "text", "said", "offers"),
    [
        (TONNES, GERMAN, "250.5", "not written as this browser", (250.5,)),
        (TONNES, BRITISH, "1,20", "not written as this browser", (1.2,)),
        (TONNES, Typed("", None), "1.200", "more than one way", (1.2, 1200)),
        (TONNES, BRITISH, "70%", "not a number", ()),
        (TONNES, BRITISH, "5 kt", "not a number of tonnes", ()),
        (TONNES, BRITISH, "12o0", "not a number", ()),
        (YIELD, BRITISH, "0.65", "very low", (65, 0.65)),
        (YIELD, GERMAN, "0,57", "very low", (57, 0.57)),
        (YIELD, BRITISH, "620", "over 100%", (62, 620)),
        (DAY, AMERICAN, "21/12/2026", "not written as this browser", ("2026-12-21",)),
        (DAY, AMERICAN, "02/01/2027", "more than one way", ("2027-01-02", "2027-02-01")),
        (DAY, AMERICAN, "01.02.2027", "more than one way", ("2027-02-01", "2027-01-02")),
        (DAY, JAPANESE, "02/01/2027", "more than one way", ("2027-01-02", "2027-02-01")),
        (DAY, BRITISH, "15", "day of the plan or part of a date", ("2027-01-03",)),
        (DAY, BRITISH, "0201", "day of the plan or part of a date", ("2027-07-08",)),
        (TONNES, replace(GERMAN, wary_of=","), "5,000", "more than one way", (5000, 5)),
        (TONNES, replace(GERMAN, wary_of=",."), "1.200", "more than one way", (1.2, 1200)),
        (DAY, BRITISH, "19/12/2026", "before the start", ()),
        (DAY, BRITISH, "31/02/2027", "not a date", ()),
        (DAY, BRITISH, "soon", "not a date", ()),
        (STREAM, BRITISH, "Ligth oil", 'Did you mean "Light oil"', ()),
    ],
)
def test_what_is_in_doubt_is_never_guessed(column, manner, text, said, offers):
    doubt = read(column, manner, text)
    assert isinstance(doubt, Doubt)
    assert said in doubt.reason
    assert doubt.offers == offers


def test_a_case_without_dates_takes_day_numbers():
    assert read(DAY, BRITISH, "15", tiny()) == 15
    assert "no start date" in read(DAY, BRITISH, "21/12/2026", tiny()).reason
    assert "whole number" in read(DAY, GERMAN, "2,5", tiny()).reason


def test_a_typed_unit_must_be_the_cases_own():
    case = replace(DATED, quantity_unit="m³")
    assert read(TONNES, BRITISH, "1,200 m3", case) == 1200
    assert "is not a number of m³" in read(TONNES, BRITISH, "1,200 t", case).reason
