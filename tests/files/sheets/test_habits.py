"""What planners do to a sheet besides typing in it: footnotes, merged cells, formats and marks."""

from datetime import date

import pytest
from openpyxl.styles import Font

from scheduler import LastRun, Upliftment
from tests.files.books import book, faults, load, named, opened, saved

DUE = (Upliftment(4, "IO", 1500), Upliftment(4, "HO", 3200))
CLEAN = "day,stream,qty\n4,IO,1500\n4,HO,3200\n"


def sheet_of(rows):
    return opened(book(Plan=rows)).active


def due_sheet():
    return sheet_of([["Date", "Stream", "Qty"], [date(2027, 3, 4), "IO", 1500], [date(2027, 3, 4), "HO", 3200]])


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN + f"Total,{label},4700" for label in ("All", "all products", "-")),
        CLEAN + "----,-----,====",
        CLEAN + "5,,\n6 Mar,,\n2027-03-07",
        CLEAN + "Largest ship this month is 5 kt",
        "Liftings in March, in tonnes\n" + CLEAN,
        "Dispatch date,Product code,Planned qty (MT)\n2027-03-04,IO,1500\n2027-03-04,HO,3200",
        "day,stream,qty,U/M\n4,IO,1500,t\n4,HO,3200,MT",
        "day,stream,qty,Buyer\n4,IO,1500,KT\n4,HO,3200,Ada",
        "day,stream,qty,Status\n4,IO,1500,Firm\n4,HO,3200,not cancelled",
    ],
)
def test_ordinary_upliftments(content):
    assert load("upliftments", content).case.upliftments == DUE


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Liftings in kt for March\n" + CLEAN, "row 1, column A"),
        ("Liftings March 2027 kt\n" + CLEAN, "does not say tonnes"),
        (CLEAN + "Note: quantities are in thousand tonnes.", "row 4, column A"),
        *(
            (f"day,stream,{name},qty\n4,IO,KG,5", '"KG" does not say tonnes')
            for name in ("U/M", "Base unit", "Measure")
        ),
        ("day,stream,qty,ME\n4,IO,5,t\n5,IO,5,bbl", 'row 3, column D (ME): "bbl" does not say tonnes'),
        ("day,stream,qty,UoM\n4,IO,5,L", '"L" does not say tonnes'),
        ("Date,Delivery date,Stream,Qty\n2027-03-01,2027-03-04,IO,5", 'could both be "Date"'),
        ("day,IO\n4,1500\n\nday,HO,DAO\n4,3200,5", "row 4: a second table starts here, under that of row 1"),
        ("day,stream,qty,Status\n4,IO,5,CANCELLED", 'row 2, column D (Status): the row is marked "CANCELLED"'),
        (CLEAN + "5;HO;200", "row 4"),
        (CLEAN + "5,,200", "row 4, column B (stream): the cell is empty"),
    ],
)
def test_what_would_be_misread(content, expected):
    assert expected in faults(load, "upliftments", content)[0]


@pytest.mark.parametrize("row", ["3;Bright stock;200", "3 March bright stock 200"])
def test_a_row_in_one_cell_is_no_remark_when_its_stream_has_two_words(row):
    case = named(["Bright stock", "Wax"], ["U"])
    assert "row 3" in faults(load, "upliftments", f"day,stream,qty\n2,Wax,5\n{row}", case)[0]


def test_a_merged_date_holds_for_its_own_rows_only():
    sheet = due_sheet()
    sheet.merge_cells("A2:A3")
    assert load("upliftments", saved(sheet.parent)).case.upliftments == DUE
    sheet["B4"], sheet["C4"] = "DAO", 7
    [fault] = faults(load, "upliftments", saved(sheet.parent))
    assert "row 4, column A (Date): the cell is empty" in fault


def test_a_merged_quantity_is_not_counted_twice():
    sheet = due_sheet()
    sheet.merge_cells("C2:C3")
    assert "row 3, column C (Qty): the cell is empty" in faults(load, "upliftments", saved(sheet.parent))[0]


def test_a_merged_stream():
    sheet = sheet_of([["Product", "Level", "Current stock"], ["IO", 0, 11], [None, 1, 12], [None, 2, 13]])
    sheet.merge_cells("A2:A4")
    tanks = load("stocks", saved(sheet.parent)).case.streams[0].tanks
    assert [tank.stock for tank in tanks[:3]] == [11, 12, 13]


@pytest.mark.parametrize("code", ['0.0 "kt"', r"#,##0\ \k\t", '0" kt";-0" kt"'])
def test_another_unit_in_the_number_format(code):
    sheet = due_sheet()
    sheet["C2"].number_format = code
    assert '"1500 kt" does not say tonnes' in faults(load, "upliftments", saved(sheet.parent))[0]


@pytest.mark.parametrize("code", ['#,##0 "t"', '0.0, "kt"', "#,##0"])
def test_number_formats_over_tonnes(code):
    sheet = due_sheet()
    sheet["C2"].number_format = code
    assert load("upliftments", saved(sheet.parent)).case.upliftments == DUE


def test_a_figure_that_is_struck_through():
    sheet = due_sheet()
    sheet["C3"].font = Font(strike=True)
    [fault] = faults(load, "upliftments", saved(sheet.parent))
    assert 'row 3, column C (Qty): "3200" is struck through' in fault


def test_a_blank_corner():
    assert load("stocks", "\tLevel 0\tLevel 1\nIO\t11\t12").case.streams[0].tanks[1].stock == 12
    assert load("last runs", ",Current grade,Days on grade\nFEU,HO,2").case.units[0].last_run == LastRun("HO", 2)
