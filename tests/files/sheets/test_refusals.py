"""What could be misread is refused, with its cell, its value and a remedy."""

from datetime import date

import pytest

from scheduler import sample_case
from tests.files.books import book, faults, load, march, named, opened, questions, saved


def test_a_date_with_both_readings_in_the_horizon():
    content, case = "date,stream,qty\n03/04/2027,IO,5", march(horizon=60)
    assert questions(load, "upliftments", content, case) == ["upliftments/dates"]
    assert faults(load, "upliftments", content, case)[0] == (
        'in, row 2, column A (date): "03/04/2027" could be 3 Apr 2027 or 4 Mar 2027. Write it as 2027-04-03 or '
        "2027-03-04, or say whether the day or the month comes first (--date-order)."
    )
    days = [load("upliftments", content, case, dates=order).case.upliftments[0].day for order in ("dmy", "mdy")]
    assert days == [34, 4]


@pytest.mark.parametrize("separator", ";,\t")
def test_a_number_with_nothing_to_go_by(separator):
    content = "day;stream;qty\n4;IO;1.500\n5;HO;3200".replace(";", separator)
    [fault] = faults(load, "upliftments", content)
    assert fault.startswith('in, row 2, column C (qty): "1.500" could be 1500 or 1.5. Write it as 1500 or 1.5000, or')
    amounts = [load("upliftments", content, decimal=mark).case.upliftments[0].quantity for mark in ("comma", "point")]
    assert amounts == [1500, 1.5]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("day;stream;qty\n4;IO;1,500", '"1,500" could be 1500 or 1.5'),
        ("day;stream;qty\n4;IO;1.500\n5;IO;2,5\n6;IO;2.5", '"1.500" could be'),
        ('day,stream,qty\n4,IO,"1,500"\n5,IO,"2,5"', '"1,500" could be'),
        ("day;stream;qty;price\n4;IO;1.500;2,5", '"1.500" could be'),
        ("day,stream,qty\n4,IO,5,000", 'row 2, column C (qty): "5,000" seems to be one number'),
        ("day,stream,qty\n4,IO,1500,5", '"1500,5" seems to be one number'),
        ("day,stream,qty,notes\n4,IO,5,250", '"5,250" seems to be one number'),
        ("day,stream,qty,ship\n4,IO,5,250,\n5,IO,7,Ada", '"5,250" seems to be one number'),
        ("day,IO,HO\n4,5,000", '"5,000" seems to be one number'),
        ("day;stream;qty\n4;IO;1.2.3", "is not a number"),
        ("day;stream;qty\n4;IO;12 34", "is not a number"),
        ("day;stream;qty\n4;IO;5 kt", '"5 kt" does not say tonnes'),
        ("day;stream;qty\n4;IO;5²", "is not a number"),
        ("day;stream;qty\n4;IO;#REF!", '"#REF!" is not a number'),
        ("day;stream;qty\n4;IO;NaN", '"NaN" is not a number'),
        ("day;stream;qty\n4;IO;1e999", "is not a finite number"),
        ("day;stream;qty\n4;IO;2e9", '"2e9" is read as 2,000,000,000'),
        ("day;stream;qty\n4;IO;-5", "-5 is negative"),
        ("day;stream;qty\n4;IO;", "row 2, column C (qty): the cell is empty"),
        ("day;stream;qty\n4;IO;5\n;HO;6", "row 3, column A (day): the cell is empty"),
        ("day;stream;qty\n0;IO;5", "0 is too small"),
        ("day;stream;qty\n4.5;IO;5", '"4.5" is not a date'),
        ("day;stream;qty\n4-6;IO;5", "is not a date"),
        ("day;stream;qty (kt)\n4;IO;5", '"qty (kt)" does not say tonnes'),
        ("day;stream;qty bbl\n4;IO;5", '"qty bbl" does not say tonnes'),
        ("day;stream;qty\n;;m³\n4;IO;5", '"m³" does not say tonnes'),
        ("Upliftments ('00 Mt)\nday;IO\n4;5", "row 1, column A"),
        ("All figures in barrels\nday;stream;qty\n4;IO;5", "does not say tonnes"),
        ("day;stream;qty;UoM\n4;IO;5;t\n5;IO;5;KG", 'row 3, column D (UoM): "KG" does not say tonnes'),
        ("day;stream;qty;amount\n4;IO;5;6", 'could both be "Quantity"'),
        ("day;IO;io\n4;5;6", 'could both be "IO"'),
        ("day;IO;DOA\n4;5;6", 'Did you mean "DAO"?'),
        ("day;IO;Wax\n4;5;6", '"Wax" is not a stream of this case'),
        ("day;IO;;HO\n4;5;6;7", "these figures have no heading"),
        ("day;stream;quantty\n4;IO;5", 'Did you mean "Quantity" by "quantty"?'),
        ("day;stream\n4;IO", 'no column is headed "Quantity"'),
        ("4;IO;5\n5;HO;6", "found no row of headings"),
        ("4;IO;5\nday;stream;qty\n5;HO;6", "stands above the headings"),
        ('day;stream;qty;note\n4;IO;5;"ship\n5;HO;6;x', "row 2: a quotation mark"),
        ('day;stream;qty;note\n4;IO;5;"\n5;HO;6;"\n6;HO;6;', "row 2: a quotation mark"),
        ("day;date;stream;qty\n5;2027-03-04;IO;5", "disagrees with the date"),
        ("month;day;IO\nApril;5;100", "days of the month"),
        ("date;stream;qty\n15;IO;5", 'headed "Day"'),
        ("date;stream;qty\n2027-02-28;IO;5", "before the start on 1 Mar 2027"),
        ("date;stream;qty\n31/02/2027;IO;5", "is not a date"),
        ("date;stream;qty\nMarch 2027;IO;5", "is not a date"),
        ("date;stream;qty\nMar-27;IO;5", "is not a date"),
        ("date;stream;qty\n4-6 Mar;IO;5", "is not a date"),
        ("date;stream;qty\n05/06/2027;IO;5", "could be 5 Jun 2027 or 6 May 2027"),
        ("date;stream;qty\n03.04.2027;IO;5", "could be 3 Apr 2027 or 4 Mar 2027"),
        ("date;stream;qty\n15/03/2027;IO;5\n03/16/2027;IO;5\n03/04/2027;IO;5", "row 4"),
        (book(S=[["date", "stream", "qty"], [date(2027, 4, 3), "IO", 5], ["15/03/2027", "IO", 5]]), "from 4 Mar 2027"),
        (book(S=[["day", "IO", "HO"], [4, 5, "=2*3"]]), 'sheet "S", row 2, column C (HO): the formula "=2*3" has no'),
        (book(S=[["day", "IO"], [4, date(2027, 5, 1)]]), "is a date"),
        (book(S=[["day", "IO"], [4, True]]), '"TRUE" is not a number'),
        (b"\n", "the file is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_one_fault_gets_one_message(content, expected):
    [fault] = faults(load, "upliftments", content)
    assert expected in fault


@pytest.mark.parametrize(
    ("kind", "content", "expected"),
    [
        ("stocks", "stream,level 0,level 4\nIO,1,2", "the plant has no level 4"),
        ("stocks", "stream,level 0,levl 1\nIO,1,2", 'Did you mean "Level 1"?'),
        ("stocks", "stream,level,stock\nIO,4,1", '"4" is not a level'),
        ("stocks", "stream,level,stock\nIO,-1,1", '"-1" is not a level'),
        ("stocks", "stream,level,stock\nIO,1,1\nio,1,2", "both the stock of IO level 1"),
        ("stocks", "stream,level 0,level 1\nIO,,2", "the cell is empty"),
        ("stocks", "stream,level 0 (%)\nIO,70", "does not say tonnes"),
        ("stocks", "stream,level 0\n", "there are no stocks"),
        ("stocks", "stream,level 0,level 1\nIO,7,500,3,000", "seems to be one number"),
        ("last runs", "unit,stream,days\nFEU,IO,", "column C (days): the cell is empty"),
        ("last runs", "unit,stream,days\nFEU,,3", "column B (stream): the cell is empty"),
        ("last runs", "unit,stream,days\nFEU,IO,1.5", "is not a whole number"),
        ("last runs", "unit,stream,days\nFUE,IO,1", 'Did you mean "FEU"?'),
    ],
)
def test_faults_of_stocks_and_last_runs(kind, content, expected):
    [fault] = faults(load, kind, content)
    assert expected in fault


def test_all_faults_come_at_once_and_in_order():
    rows = [["Dips"], ["Product", "Level 0", "Level 1"], ["IO", 12000, "n/a"], ["DOA", 1, 2], ["HO", 5, "12.000,5"]]
    dip = "A dip may lie outside that by up to 5% of the capacity."
    assert faults(load, "stocks", book(Monday=rows)) == [
        'in, sheet "Monday", row 3, column B (Level 0): "12000" is above the tank\'s capacity. '
        f"Enter a stock from 0 to 10,000. {dip}",
        'in, sheet "Monday", row 3, column C (Level 1): "n/a" is not a number. '
        "Enter digits alone, such as 1500 or 12.5.",
        'in, sheet "Monday", row 4, column A (Product): "DOA" is not a stream of this case. Did you mean "DAO"?',
        'in, sheet "Monday", row 5, column C (Level 1): "12.000,5" is read as 12,000.5, and 12,000.5 is above the '
        f"tank's capacity. Enter a stock from 0 to 10,000. {dip}",
    ]


def test_dates_need_a_start_date_and_that_is_said_once():
    [fault] = faults(load, "upliftments", "date,IO\n4 Mar,1\n03/04/2027,2\n2027-03-09,3", sample_case())
    assert "the case has no start date" in fault


def test_a_chosen_convention_is_held_to():
    assert "with a decimal comma" in faults(load, "upliftments", "day;IO\n4;1.5", decimal="comma")[0]
    assert "with the month first" in faults(load, "upliftments", "date;IO\n15/03/2027;1", dates="mdy")[0]


def test_a_percentage_is_no_stock():
    workbook = opened(book(S=[["stream", "level 0"], ["IO", 0.7]]))
    workbook["S"]["B2"].number_format = "0%"
    assert '"70%" is a percentage' in faults(load, "stocks", saved(workbook))[0]


def test_two_likely_sheets_need_a_choice():
    data = book(Monday=[["day", "IO"], [4, 1]], Tuesday=[["day", "IO"], [4, 2]])
    assert '"Monday", "Tuesday" could each be meant' in faults(load, "upliftments", data)[0]
    assert load("upliftments", data, sheet="tuesday").case.upliftments[0].quantity == 2
    assert 'Did you mean "Tuesday"?' in faults(load, "upliftments", data, sheet="Tusday")[0]


def test_bytes_that_spell_two_names_are_refused():
    [fault] = faults(load, "upliftments", b"day,stream,qty\n1,X\xe8,1", named(["Xè", "Xč"], ["U"]))
    assert "different code pages" in fault
