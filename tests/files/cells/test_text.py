"""Fixed-width text, lists with bars, guarded fields and code pages."""

import random

import pytest

from tests.files.cells.writing import HEADINGS, first_sheet, grid


def cells(text, **options):
    return ["|".join(cell or "" for cell in row) for row in grid(first_sheet(text, **options))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Stream  Level 0 Level 1\nIO         6500\nHO                 4900\nDAO        9100    5200",
            ["Stream|Level 0|Level 1", "IO|6500", "HO||4900", "DAO|9100|5200"],
        ),
        (
            "Day     Qty     Stream\n       5    2800SN150\n      10     900Bright stock",
            ["Day|Qty|Stream", "5|2800|SN150", "10|900|Bright stock"],
        ),
        (
            "Day Stream       Qty\n  5 Bright stock 2800\n 10 SN500         900",
            ["Day|Stream|Qty", "5|Bright stock|2800", "10|SN500|900"],
        ),
        (
            "Stream    数量  Day\n润滑油    2800    5\n轻油             10\nSN150      100   11",
            ["Stream|数量|Day", "润滑油|2800|5", "轻油||10", "SN150|100|11"],
        ),
        (
            "Stream  Qty   Day\n润滑油润滑油  2800  5\n轻油            10\nSN150   100   11",
            ["Stream|Qty|Day", "润滑油润滑油|2800|5", "轻油||10", "SN150|100|11"],
        ),
        (
            "Plant 1000        Page 1\n\nMatl no   Net wt\n100234   2.800,5\n100235     900,0",
            ["Plant 1000|Page 1", "Matl no|Net wt", "100234|2.800,5", "100235|900,0"],
        ),
        (
            "All figures are in cubic metres\n        IO    HO\nDay 1  100\nDay 2        200",
            ["All figures are in cubic metres", "|IO|HO", "Day 1|100", "Day 2||200"],
        ),
        ("day stream qty\n5 SN150 2800\n10 IO 900", ["day|stream|qty", "5|SN150|2800", "10|IO|900"]),
        (
            "day  stream  qty\n5  Bright stock  2800\n10  IO  900",
            ["day|stream|qty", "5|Bright stock|2800", "10|IO|900"],
        ),
        ("Stream,  Qty\nIO,     2800\nHO,      900", ["Stream|Qty", "IO|2800", "HO|900"]),
        ("Report  of  1\n\nx,y\n1,2\n3,4", ["Report  of  1", "x|y", "1|2", "3|4"]),
        ("Bright stock\nBright stock", ["Bright stock", "Bright stock"]),
    ],
)
def test_columns_that_spaces_make(text, expected):
    assert cells(text) == expected


def test_a_footer_does_not_part_a_figure_from_its_thousands():
    text = """Ship date    Product          Qty  Remarks
-----------  ------------  ------  -------
5 Mar 2027   Bright stock   2 800
10 Mar 2027  SN500            900  may slip a day
16 Mar 2027  SN150          1 200
Total                       4 900
Printed by the order desk   on 1 March 2027"""
    assert cells(text)[1:5] == [
        "5 Mar 2027|Bright stock|2 800",
        "10 Mar 2027|SN500|900|may slip a day",
        "16 Mar 2027|SN150|1 200",
        "Total||4 900",
    ]


def test_tables_of_any_alignment():
    rng = random.Random(0)
    for _ in range(150):
        day, gap = rng.choice(["2027-03-{:02}", "{} Mar 2027", "{}"]), rng.choice([",", " ", ""])
        figures = ["", *(f"{figure:,}".replace(",", gap) for figure in (90, 900, 2800, 12_000))]
        choices = {"Ship date": [day.format(n) for n in range(1, 29)], "Stream": ["IO", "Bright stock", "Neutral 2"]}
        choices |= {"Level 0": figures, "Level 1": figures}
        count = rng.randint(2, 8)
        columns = [[name, *rng.choices(choices[name], k=count)] for name in rng.sample(list(choices), 4)]
        padded = []
        for column in columns:
            width, side = max(map(len, column)) + rng.choice([0, 4]), "<" if column[0] == "Stream" else rng.choice("<>")
            padded.append([f"{cell:{side if n else rng.choice([side, '<'])}{width}}" for n, cell in enumerate(column)])
        text = "\n".join(map("  ".join, zip(*padded, strict=True)))
        assert cells(text) == ["|".join(row).rstrip("|") for row in zip(*columns, strict=True)], text


@pytest.mark.parametrize("bar", "|│")
def test_a_list_with_rules_and_bars(bar):
    text = """01.03.2027   List output, page 1
------------------------
|  |Product  |Qty      |
|----------------------|
|  |"A|B" oil|2.800,000|
\f|* |         |2.800,000|
------------------------"""
    assert cells(text.replace("|", bar).replace('"A', "'A")) == [
        "01.03.2027   List output, page 1",
        "|Product|Qty",
        "|'A|B\" oil|2.800,000",
        "*||2.800,000",
    ]
    assert list(first_sheet(text.replace('"', "'")).rows) == [1, 3, 5, 6]


def test_text_guards():
    assert cells('="Day",="Stream"\n="05",="a, b"\n"=""0123""",=1+1\n="",x\n ="1" ,2\0') == [
        "Day|Stream",
        "05|a, b",
        "0123|=1+1",
        "|x",
        "1|2",
    ]


@pytest.mark.parametrize(
    ("text", "page", "names"),
    [
        ("Day,Qty\n3月5日,1", "cp932", ()),
        ("Day,Qty\n3月5日,1", "gbk", ()),
        ("Day,Qty\n3월 5일,1", "cp949", ()),
        ("Day,数量\n5,1", "cp932", ()),
        ("Day,Дата\n5,1", "cp1251", ()),
        ("Day,Stream\n5,ポリ", "cp932", ["ポリ"]),
        ("Day,Stream\n5,Öl", "cp850", ["Öl"]),
        ("Day,Qty m³\n5,1", "cp1252", ()),
    ],
)
def test_code_pages(text, page, names):
    assert cells(text.encode(page), names=names, headings={*HEADINGS, "дата"}) == text.replace(",", "|").split("\n")
