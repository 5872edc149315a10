"""Tables loaded over a site: tanks by name, laycans, names, and a unit other than tonnes."""

from dataclasses import replace

import pytest

from scheduler import Case, Upliftment
from scheduler.files.csv_out import csv_bytes
from scheduler.files.imports import KINDS
from scheduler.files.preview import preview
from scheduler.files.tables import input_table
from tests.files.books import book, faults, load, march, opened, saved
from tests.files.test_imports import stocks
from tests.plants import site_case


def site(**changes):
    """BS alone passes PDA, and either E1 or E2. SN takes E2 alone. Wax ends at DW, which the others pass through."""
    steps = {"BS": ["PDA", ["E1", "E2"], "DW", "HF"], "SN": ["E2", "DW", "HF"], "Wax": ["DW"]}
    tank = {"capacity": 1000, "stock": 500}
    streams = [
        {"name": name, "arrival_rate": 1, "spill_penalty": 1, "shortfall_penalty": 1, "route": route}
        | {"tanks": [tank] * (len(route) + 1)}
        for name, route in steps.items()
    ]
    units = [{"name": name, "feed_rate": 1, "yield_percent": 50} for name in ("PDA", "E1", "E2", "DW", "HF")]
    return Case.from_dict({"format": 2, "horizon": 9, "streams": streams, "units": units} | changes)


@pytest.mark.parametrize(
    "content",
    [
        "Stream,Feed,After PDA,After E1 or E2,After DW,Finished\nBS,1,2,3,4,5\nSN,6,,7,8,9\nWax,10,-,0,,11",
        "grade;feed;after pda (t);AFTER E1;after dw;after hf\nBS;1;2;3;4;5\nSN;6;n/a;7;8;9\nWax;10;;;11;",
        "Stream,Feed,After PDA,After E1,After E2,After DW,Finished\nBS,1,2,3,,4,5\nSN,6,,,7,8,9\nWax,10,,,,,11",
        "Stream,Level 0,Level 1,Level 2,Level 3,Level 4\nBS,1,2,3,4,5\nSN,6,7,8,9,\nWax,10,11,,,",
        "Tank,BS,SN,Wax\nFeed,1,6,10\nAfter PDA,2,,\nAfter E2,3,7,\nAfter DW,4,8,\nFinished,5,9,11",
        "Product,Tank,Dip\nBS,Feed,1\nBS,After PDA,2\nBS,After E2,3\nBS,after dw,4\nBS,Finished,5\nSN,Feed,6\n"
        "SN,After E1 or E2,7\nSN,Level 2,8\nSN,After HF,9\nWax,Feed tank,10\nWax,After DW,11",
    ],
)
def test_stocks_by_stage_by_any_unit_of_it_or_by_level(content):
    imported = load(None, content, site())
    assert (stocks(imported.case), imported.notes) == ([[1, 2, 3, 4, 5], [6, 7, 8, 9], [10, 11]], ())


@pytest.mark.parametrize(
    ("kind", "content", "expected"),
    [
        ("stocks", "Stream,After PDA\nSN,7", 'row 2, column B (After PDA): the route of SN has no tank "After PDA"'),
        ("stocks", "Stream,Level,Stock\nWax,2,7", "Its tanks are Feed and Finished"),
        ("stocks", "Stream,After E1,After E2\nBS,3,4", '"4" and cell B2 are both the stock of BS (After E1 or E2)'),
        ("stocks", "Stream,Tank,Stock\nWax,After DW,3\nWax,Finished,4", "both the stock of Wax (Finished)"),
        ("stocks", "Stream,Feed,After DW\nSN,1,", "column C (After DW): the cell is empty"),
        ("stocks", "Stream,Tank,Stock\nSN,1,7", '"1" is not a tank\'s name'),
        ("stocks", "Stream,Feed\nSN,1051", "by up to 5% of the capacity"),
        ("stocks", "a,b", 'such as "Stream, Feed, After PDA, After E1 or E2, After DW, Finished"'),
        ("last runs", "Unit,Stream,Days\nE1,SN,2", "column B (Stream): the route of SN does not pass through E1"),
        ("upliftments", "Day,Stream,Qty,Until\n4,SN,5,3", "column D (Until): day 3 is before the first day, 4"),
        ("upliftments", "From,To,Stream,Qty\n4,soon,SN,5", 'column B (To): "soon" is not a date'),
    ],
)
def test_one_fault_gets_one_message(kind, content, expected):
    [fault] = faults(load, kind, content, site())
    assert expected in fault


def test_a_dip_just_outside_a_limit_is_taken_and_told():
    imported = load("stocks", "Stream,After DW\nBS,1050\nSN,500", site(quantity_unit="m³"))
    assert imported.case.notices()[0].startswith("BS, After DW: the tank opens at 1,050 m³, above its capacity")
    assert imported.notes[0].startswith("Not in the table, and so unchanged: BS (Feed), BS (After PDA),")
    row = preview(site(quantity_unit="m³"), imported).rows[0]
    assert (row["Tank"], row["Stock (m³)"], row["Was (m³)"]) == ("After DW", 1050, 500)


@pytest.mark.parametrize(
    "content",
    [
        "day,stream,qty,until,name\n4,IO,1500,6,Ada\n15,HO,3200,,",
        "Vessel;Date;Last day;Grade;Qty;Price\nAda;04/03/2027;06/03/2027;IO;1500;9\n-;15/03/2027;-;HO;3200;8",
        "Cargo,Laycan from,Laycan to,Product,Tonnes\nAda,4 Mar,6 Mar,IO,1500\n,15 Mar,,HO,3200\nTotal,,,,4700",
        "Ship,From,To,Product,Qty,Name\nx,4,2027-03-06,IO,1500,Ada\ny,15,,HO,3200,",
        "Day,IO,HO,Until,Parcel\n4,1500,,6,Ada\n15,,3200,,",
    ],
)
def test_names_and_last_days(content):
    imported = load(None, content)
    assert imported.case.upliftments == (Upliftment(4, "IO", 1500, 6, "Ada"), Upliftment(15, "HO", 3200))
    row = preview(march(), imported).rows[0]
    assert (row["Until"], row["Name"]) == ("6 Mar", "Ada")


@pytest.mark.parametrize(
    "content",
    [
        "day,stream,qty,Price,Cargo no,Untl\n4,IO,1500,12,77,9",
        "day,stream,qty,Cargo,Vessel\n4,IO,1500,Base oil,Ada\n,,,,to be confirmed",
        f'day,stream,qty,Name\n4,IO,1500,"Ada\nand {"Bo" * 200}"',
        "From,To,Date,Stream,Qty\nTank 4,Jetty,2027-03-04,IO,1500",
        "day,stream,qty,Laycan to\n4,IO,1500,TBA",
        "day,stream,qty,Last day\n4,IO,1500,2",
        book(Plan=[["Day", "IO", "Ship"], [4, 1500, "=A1"]], Moves=[["From", "Product", "Qty"], [1, "IO", 5]]),
    ],
    ids=range(7),
)
def test_a_sheet_that_knows_nothing_of_laycans_still_loads(content):
    [row] = load("upliftments", content).case.upliftments
    assert replace(row, name=None) == Upliftment(4, "IO", 1500)


def test_a_name_in_a_guessed_code_page_is_shown():
    content = "day,stream,qty,Vessel\n4,IO,5,Ægir"
    assert load("upliftments", content).notes == ()
    assert 'a name was read as "Ægir"' in load("upliftments", content.encode("cp1252")).notes[0]


def test_a_wait_that_is_lost_is_told():
    assert 'column D (Laycan to): "TBA"' in load("upliftments", "day,stream,qty,Laycan to\n4,IO,5,TBA").notes[0]
    waiting = march(upliftments=[Upliftment(4, "IO", 5, until=6)])
    assert "no upliftment waits" in load("upliftments", "day,stream,qty\n4,IO,5", waiting).notes[0]


@pytest.mark.parametrize(
    ("unit", "content"),
    [
        ("m³", "day,stream,qty (m3)\n4,IO,1500 m³"),
        ("m³", "Liftings in cubic metres\nday,stream,volume,UoM\n4,IO,1500,CBM"),
        ("bbl", "day,stream,qty\n,,barrels\n4,IO,1500"),
        ("kt", "day,IO kt\n4,1500 kt"),
        ("drums", "day,IO (drums)\n4,1500 drums"),
    ],
)
def test_the_cases_own_unit_is_taken(unit, content):
    assert load("upliftments", content, march(quantity_unit=unit)).case.upliftments == (Upliftment(4, "IO", 1500),)


@pytest.mark.parametrize(
    "content",
    [
        "day,stream,qty (t)\n4,IO,5",
        "day,stream,tonnes\n4,IO,5",
        "day,IO (MT)\n4,5",
        "day,stream,qty\n4,IO,5 t",
        "day,stream,qty,UoM\n4,IO,5,t",
        "All figures in tonnes\nday,stream,qty\n4,IO,5",
        "day,stream,qty bbl\n4,IO,5",
    ],
)
def test_tonnes_are_refused_where_the_case_is_in_another_unit(content):
    [fault] = faults(load, "upliftments", content, march(quantity_unit="m³"))
    assert "m³" in fault


def test_a_number_format_is_held_to_the_cases_unit():
    workbook, case = opened(book(S=[["day", "IO"], [4, 1.125]])), march(quantity_unit="kt")
    workbook["S"]["B2"].number_format = '0.000 "kt"'
    assert load("upliftments", saved(workbook), case).case.upliftments[0].quantity == 1.125
    workbook["S"]["B2"].number_format = '0.000 "t"'
    assert "does not say kt" in faults(load, "upliftments", saved(workbook), case)[0]


@pytest.mark.parametrize("kind", KINDS)
def test_a_sites_table_written_as_csv_loads_back(kind):
    for case in (site(), *map(site_case, range(6))):
        extra = Upliftment(1, case.stream_names[0], 5, 2, "=Ada")
        case = replace(case, quantity_unit="m³", upliftments=[*case.upliftments, extra])
        imported = load(None, csv_bytes(input_table(case, kind)), case)
        assert (imported.kind, imported.case, imported.notes) == (kind, case, ())
