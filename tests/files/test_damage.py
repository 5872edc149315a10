"""Whatever a reader is fed, the outcome is a case or a clear error."""

import json
import random
import re
from datetime import date, datetime, time, timedelta

import pytest

from scheduler import Case, CaseError, simulate
from scheduler.files.case_json import write_json
from scheduler.files.cells.opening import open_book
from scheduler.files.cells.sheet import as_text
from scheduler.files.workbook.template import template_case
from scheduler.reports.workbook import workbook_report
from tests.files.books import load, opened, read_case, saved
from tests.files.cells.writing import every_kind, parts_of, zipped

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:openpyxl")

CASE = template_case()
PLAN = simulate(CASE, {unit: ["Light"] * CASE.horizon for unit in CASE.unit_names})
TABLES = [
    "Liftings\ndate;grade;qty (t)\n04/03/2027;Light;1.500,5\n13 Mar 2027;Heavy;200\nTotal;;1.700,5",
    'day,Light,Heavy,note\n4,"1,500",0,x\n9,,20.5,"a, b"',
    "stream\tlevel 0\tlevel 1\tlevel 2\nLight\t300\t2\t3\nHeavy\t400\t5\t6",
    "stream,level,stock\nLight,0,300\nHeavy,2,5",
    "unit,stream,days\nExtraction,Light,3\nFinishing,,",
]
TEXTS = [
    *("", " ", "-", "x", "'", "%", "Total", "Light", "Day", "(idle)"),
    *("0", "-1", "1.500", "1e400", "9" * 400, "٣", "²", "NaN"),
    *("1/1/1", "0/0/0000", "9999-12-31", "0001-01-01", "Feb 30", "99 Mar 99999", "46450"),
]
SCRAPS = [text.encode() for text in TEXTS] + [b"\0", b"\xff", b'"', b"\n", b",", b";", b"[", b"{", b"<", b"\\ud800"]


def outcome(read, *args, kind=Case):
    try:
        case = read(*args)
    except CaseError as error:
        assert error.problems
        for problem in error.problems:
            assert problem.place and problem.message.endswith((".", "?")) and len(problem.message) < 1000
            assert "object at 0x" not in problem.message
        return None
    assert isinstance(case, kind)
    return case


def whole(data):
    case, schedule = read_case(data, "damaged")
    if schedule is not None:
        simulate(case, schedule)
    return case


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 4, 30])
        middle = rng.choice([b"", rng.choice(SCRAPS), rng.randbytes(end - start), data[start:end] * 2])
        data = data[:start] if rng.random() < 0.1 else data[:start] + middle + data[end:]
    return data


@pytest.mark.parametrize("seed", range(3))
def test_damaged_json(seed):
    rng, data = random.Random(seed), write_json(CASE)
    assert {outcome(whole, damaged(data, rng)) is None for _ in range(400)} == {True, False}


def test_json_with_any_value_in_any_place():
    rng = random.Random(0)
    for _ in range(1000):
        node = data = CASE.to_dict()
        while True:
            key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not isinstance(node[key], dict | list) or rng.random() < 0.2:
                break
            node = node[key]
        node[key] = rng.choice([None, True, [], {}, [[]], {"": {}}, 1e308, -0.0, 10**40, 2.5, "\ud800", *TEXTS])
        outcome(whole, json.dumps(data).encode())


def test_every_truncation_is_refused():
    for data, step in ((write_json(CASE).rstrip(), 1), (workbook_report(PLAN), 97)):
        assert not any(outcome(whole, data[:length]) for length in range(0, len(data), step))


@pytest.mark.parametrize("seed", range(len(TABLES)))
def test_damaged_tables(seed):
    rng = random.Random(seed)
    files = [damaged(TABLES[seed].encode(rng.choice(["utf-8", "utf-8", "utf-16"])), rng) for _ in range(150)]
    assert {outcome(lambda data: load(None, data, CASE).case, file) is None for file in files} == {True, False}


def test_a_damaged_archive_is_refused_or_read_right():
    rng, data = random.Random(0), workbook_report(PLAN)
    assert {outcome(whole, damaged(data, rng)) for _ in range(100)} <= {None, CASE}


def all_cells(data):
    book = open_book(data, "damaged")
    return [
        as_text(value) for title in book.titles for row in book.sheet(title).rows.values() for value in row.values()
    ]


def mistyped(data, rng):
    """One byte or one attribute's value is changed, so that the reader gets well past the file's opening."""
    if values := [found.span(1) for found in re.finditer(rb'="([^"<]*)', data)]:
        start, end = rng.choice(values)
        return data[:start] + rng.choice([*TEXTS, "999999999"]).encode() + data[end:]
    at = rng.randrange(len(data))
    return data[:at] + bytes([rng.choice([0, 1, 127, 255, rng.randrange(256)])]) + data[at + 1 :]


@pytest.mark.parametrize("kind", every_kind())
def test_damage_to_every_kind_of_file(kind):
    rng, data, refused = random.Random(kind), every_kind()[kind](), set()
    parts = parts_of(data) if data.startswith(b"PK") else {}
    names = [name for name in parts if re.search("sheet1|book|content.xml|styles|Strings", name)]
    for _ in range(60):
        harm, victim = rng.choice([damaged, mistyped]), names and rng.choice(names)
        file = zipped(parts | {victim: harm(parts[victim], rng)}) if victim else harm(data, rng)
        refused.add(outcome(all_cells, file, kind=list) is None)
    assert False in refused and (True in refused or kind in ("prn", "sap"))


@pytest.mark.parametrize("kind", ["xlsb", "xls", "ods", "xml", "html", "mht"])
def test_a_file_that_is_cut_off_never_gives_part_of_its_figures(kind):
    data = every_kind()[kind]()
    found = [outcome(all_cells, data[:length], kind=list) for length in range(400, len(data), len(data) // 40)]
    assert all(cells in (None, all_cells(data)) for cells in found)


@pytest.mark.parametrize("seed", range(2))
def test_damage_inside_a_workbook(seed):
    rng = random.Random(seed)
    parts = parts_of(workbook_report(PLAN))
    for _ in range(25):
        victim = rng.choice(list(parts))
        start, end = rng.choice([found.span(1) for found in re.finditer(rb'(?:="|<v>)([^"<]*)', parts[victim])])
        valid_xml = parts[victim][:start] + rng.choice(TEXTS).encode() + parts[victim][end:]
        outcome(whole, zipped(parts | {victim: rng.choice([valid_xml, damaged(parts[victim], rng)])}))


@pytest.mark.parametrize("seed", range(2))
def test_any_value_in_any_cell(seed):
    rng, workbook = random.Random(seed), opened(workbook_report(PLAN))
    for title in set(workbook.sheetnames[:8]) - {"Schedule"}:
        del workbook[title]
    cells = [cell for sheet in workbook for row in sheet.iter_rows(min_row=4) for cell in row]
    values = [
        None,
        True,
        -1,
        0,
        0.5,
        1e300,
        36_601,
        date(1900, 1, 1),
        datetime.max,
        time(6),
        timedelta(2),
        "=A1",
        *TEXTS,
    ]
    for _ in range(12):
        before = {cell: (cell.value, cell.number_format) for cell in rng.sample(cells, 6)}
        for cell in before:
            cell.value = rng.choice(values)
        outcome(whole, saved(workbook))
        for cell, (value, style) in before.items():
            cell.value, cell.number_format = value, style
