"""Tables as planners keep them give the same case as a clean file."""

import unicodedata
from dataclasses import replace
from datetime import date, datetime

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from scheduler import LastRun, Upliftment
from scheduler.files.csv_out import csv_bytes
from scheduler.files.imports import KINDS
from scheduler.files.preview import preview
from scheduler.files.tables import input_table
from tests.files.books import AWKWARD, book, load, march, named, opened, saved

DUE = (Upliftment(4, "IO", 1500.5), Upliftment(15, "HO", 3200))
CLEAN = "day,stream,quantity\n4,IO,1500.5\n15,HO,3200\n"


def stocks(case):
    return [[tank.stock for tank in stream.tanks] for stream in case.streams]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", " | "),
        f"```csv\n{CLEAN}```\n",
        "sep=;\n" + CLEAN.replace(",", ";"),
        "day;stream;quantity\n4;IO;1500,5\n15;HO;3200",
        "day;stream;quantity\n4;IO;1.500,5\n15;HO;3.200",
        "day;stream;quantity\n4;IO;1\xa0500,5\n15;HO;3\xa0200".encode("cp1252"),
        "day;stream;quantity\n4;IO;1'500.5\n15;HO;3'200",
        "day\tstream\tquantity\n4\tIO\t1,500.5\n15\tHO\t3,200",
        'day,stream,quantity\n4,IO,"1,500.50"\n15,HO,"3,200"',
        "day,stream,quantity\n4.0,IO,1.5005E+03\nDay 15,HO,３２００ t",
        ' QTY , Product ,DAY\n 1500.5 , "io" , 4\n3200,ho\u200b,15',
        "Due date,Grade,Quantity (t)\n2027-03-04,IO,1500.5\n2027-03-15,HO,3200",
        "day,stream,Qty in tonnes\n4,IO,1500.5\n15,HO,3200",
        "Liftings, March; final\nPrinted,2027-02-26\n\nday,stream,quantity\n\n4,IO,1500.5\n,,\n15,HO,3200\n,,\n",
        CLEAN + "Total,,4700.5\n",
        CLEAN + ",Grand total:,4700.5\nPrepared by planning on 26 Feb\n",
        CLEAN + ",,4700.5\n",
        "day,stream,quantity\n4,IO,1500.5\n,IO Total,1500.5\nday,stream,quantity\n15,HO,3200\nTotal,HO,3200",
        "day,stream,quantity\n,,t\n4,IO,1500.5\n15,HO,3200",
        ",day,stream,quantity,customer\n0,4,IO,1500.5,Total\n1,15,HO,3200,Total Energies",
        "Day,Date,Stream,Quantity\nThu,2027-03-04,IO,1500.5\n15,2027-03-15,HO,3200",
        "day,stream,product,quantity\n4,IO,HO,1500.5\n15,HO,IO,3200",
        "day,IO,HO,DAO\n4,1500.5,,0\n15,-,3200,\n16,,,",
        "Scheduled upliftments (Mt)\n\nDay\tStreams\t\t\n\tIO\tHO\tDAO\n4\t1500.5\t0\t0\n15\t0\t3200\t0",
        "Week;date;ho (t);io (t);Total;Notes\n9;04.03.2027;;1500,5;1500,5;ship\n"
        "11;15.03.2027;3200;;3200;\n;Sum;3200;1500,5",
    ],
)
def test_upliftments_however_they_are_kept(content):
    assert load("upliftments", content).case == march(upliftments=DUE)


@pytest.mark.parametrize(
    ("fourth", "fifteenth"),
    [
        ("04/03/2027", "15/03/2027"),
        ("3/4/2027", "3/15/2027"),
        ("4-3-27", "15-3-27"),
        ("27-03-04", "27-03-15"),
        ("2027/03/04", "2027.3.15"),
        ("4 Mar 2027", "15th March 2027"),
        ("Mar 4, 2027", "Monday, March 15, 2027"),
        ("04-Mar-27", "15-MAR-2027"),
        ("4-Mar", "Mon 15 Mar"),
        ("04/03", "15/03"),
        ("4. März 2027", "15 mars 2027"),
        ("2027年3月4日", "2027년 3월 15일"),
        ("2027-03-04 00:00:00", "2027-03-15T23:30:00+05:30"),
        ("3/4/2027 2:00 PM", "3/15/2027 0:00"),
        ("46450", "46461.75"),
        ("20270304", "15Mar2027"),
    ],
)
def test_spellings_of_dates(fourth, fifteenth):
    content = f"date;stream;quantity\n{fourth};IO;1500.5\n{fifteenth};HO;3200"
    assert load("upliftments", content).case.upliftments == DUE


@pytest.mark.parametrize(("typed", "order"), [("03/04/2027", "month first"), ("04/03/2027", "day first")])
def test_the_horizon_settles_a_date_and_the_user_is_told(typed, order):
    imported = load("upliftments", f"date,stream,qty\n{typed},IO,5")
    assert imported.case.upliftments[0].day == 4
    assert imported.notes == (f"Dates were read with the {order}.",)


def test_the_other_dates_outrank_the_horizon():
    case = load("upliftments", "date,stream,qty\n03/04/2027,IO,5\n15/03/2027,IO,5").case
    assert [row.day for row in case.upliftments] == [34, 15]
    assert "past the horizon" in case.notices()[0]


def test_a_date_without_a_year_crosses_new_year():
    case = load("upliftments", "date,stream,qty\n30 Dec,IO,5\n2 Jan,IO,5", march(start_date=date(2026, 12, 20))).case
    assert [row.day for row in case.upliftments] == [11, 14]


@pytest.mark.parametrize("epoch_1904", [False, True])
def test_excel_dates(epoch_1904):
    rows = [[], [None, "Date", "Product", "Qty"], [None, date(2027, 3, 4), "IO", 1500.5]]
    workbook = opened(book(Notes=[["Call the jetty"]], March=[*rows, [None, datetime(2027, 3, 15, 18), "HO", "3200"]]))
    if epoch_1904:
        workbook.epoch = CALENDAR_MAC_1904
    assert load("upliftments", saved(workbook)).case.upliftments == DUE


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Huilé", "cp1252"),
        ("Olej ciężki", "cp1250"),
        ("Мазут", "cp1251"),
        ("Λάδι", "cp1253"),
        ("润滑油", "gbk"),
        ("潤滑油表", "cp932"),
        ("윤활유", "cp949"),
    ],
)
def test_the_code_page_is_the_one_that_spells_the_names(name, encoding):
    data = f"day;stream;qty\n3;{name};7".encode(encoding)
    assert load("upliftments", data, named([name, "B"], ["U"])).case.upliftments == (Upliftment(3, name, 7),)


def test_accents_in_two_encodings_or_as_two_characters():
    data = "day,stream,qty\n1,Huilé,1\n".encode() + "2,Huilé,2\n".encode("cp1252")
    data += unicodedata.normalize("NFD", "3,Huilé,3").encode()
    assert [row.stream for row in load("upliftments", data, named(["Huilé"], ["U"])).case.upliftments] == ["Huilé"] * 3


@pytest.mark.parametrize(
    "content",
    [
        "stream,level 0,level 1,level 2,level 3\nIO,1,2,3,4\nHO,5,6,7,8",
        "Grade;L3;l2;LEVEL_1;Level0 (t);Total\nho;8;7;6;5;26\nio;4;3;2;1;10\nTotal;12;10;8;6;36",
        "Product,Feed,After FEU,After SDU,Finished\nIO,1,2,3,4\nHO,5,6,7,8",
        "Streams\tStock positions (Mt)\t\t\t\n\tLevel 0\tLevel 1\tLevel 2\tLevel 3\nIO\t1\t2\t3\t4\nHO\t5\t6\t7\t8",
        "stream,level,stock\nIO,0,1\nIO,1,2\nIO,2,3\nIO,3,4\nHO,feed,5\nHO,Level 1,6\nHO,2.0,7\nHO,L3,8",
        "stream,level,stock\nIO,0E+00,1\nIO,1,2\nIO,2,3\nIO,3,4\nHO,0,5\nHO,1,6\nHO,2,7\nHO,3,8\nTotal,12,36",
        "level,IO,HO\n0,1,5\n1,2,6\n2,3,7\n3,4,8",
        book(Stocks=[["Stream", 0, 1, 2, 3], ["IO", 1, 2, 3, 4], ["HO", 5, 6, 7, 8]], Old=[["Stream", 0], ["IO", 9]]),
    ],
)
def test_stocks_wide_or_long(content):
    imported = load("stocks", content)
    assert stocks(imported.case) == [[1, 2, 3, 4], [5, 6, 7, 8], [9500, 5000, 5000, 2000]]
    assert replace(imported.case, streams=march().streams) == march()
    assert (
        imported.notes[-1] == "Not in the table, and so unchanged: DAO level 0, DAO level 1, DAO level 2, DAO level 3."
    )


def test_last_runs_are_set_cleared_or_kept():
    case = load("last runs", "Unit;Product;Days\nfeu;dao;2\nSDU;;").case
    assert [unit.last_run for unit in case.units] == [LastRun("DAO", 2), None, LastRun("DAO", 3)]


def test_what_is_left_out_is_noted():
    assert load("upliftments", "day,stream,qty,Buyer\n4,IO,5,Ada\nTotal,,5\nChecked by planning").notes == (
        "Left out as totals: row 3.",
        "Left out as remarks: row 4.",
        'Not used: column "Buyer".',
    )


def test_a_stream_without_a_column_loses_its_upliftments_and_the_user_is_told():
    imported = load("upliftments", "day,IO\n4,5")
    assert imported.case.upliftments == (Upliftment(4, "IO", 5),)
    assert imported.notes == ("No column, and so no upliftments: HO, DAO.",)


def test_names_that_differ_only_in_case_stay_apart():
    case = load("upliftments", "day,stream,qty\n1,a,1\n1,A,2", named(["A", "a"], ["U"])).case
    assert case.upliftments == (Upliftment(1, "a", 1), Upliftment(1, "A", 2))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("names", [AWKWARD, ["Total", "Stream", "t", "-", "0", "1", "Day", "kt"]])
def test_a_table_written_as_csv_loads_back_and_is_recognised(kind, names):
    case = named(names, names[:8])
    blank = replace(
        case,
        upliftments=(),
        units=[replace(unit, last_run=None) for unit in case.units],
        streams=[replace(s, tanks=[replace(tank, stock=0) for tank in s.tanks]) for s in case.streams],
    )
    imported = load(None, csv_bytes(input_table(case, kind)), blank)
    field = {"stocks": "streams", "upliftments": "upliftments", "last runs": "units"}[kind]
    assert (imported.kind, imported.case) == (kind, replace(blank, **{field: getattr(case, field)}))


def test_three_decimals_written_as_csv_are_not_ambiguous():
    case = march(upliftments=[Upliftment(1, "IO", 1.125)])
    assert load("upliftments", csv_bytes(input_table(case, "upliftments"))).case == case


def test_the_preview_sets_what_was_typed_beside_what_was_understood():
    shown = preview(march(), load("upliftments", "date;grade;qty\n15.03.2027;io;5.000,0\n20.03.2027;ho;1.500"))
    assert shown.summary == "2 upliftments read, 6,500 t in all: 1 new, 3 removed."
    assert shown.rows[1] == {
        "Day": 20,
        "Date": date(2027, 3, 20),
        "Stream": "HO",
        "Quantity (t)": 1500,
        "Change": "new",
        "Cell": "C3",
        "As typed": "20.03.2027 | 1.500",
    }
    shown = preview(march(), load("stocks", "stream,level 0,level 3\nHO,9000,1200"))
    assert [(row["Level"], row["Was (t)"], row["Change"]) for row in shown.rows] == [
        (0, 9000, ""),
        (3, 1000, "changed"),
    ]
    shown = preview(march(), load("last runs", "unit,stream,days\nSDU,IO,1"))
    assert [(row["Unit"], row["Last run"], row["Was"]) for row in shown.rows] == [("SDU", "IO, 1 day", "HO, 3 days")]
