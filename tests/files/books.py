"""Cases and workbooks that the tests of files share."""

import io
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from scheduler import Case, CaseError, Slowdown, Target, Upliftment, sample_case, simulate
from scheduler.files.cases import open_case
from scheduler.files.imports import import_table
from scheduler.files.sheets.conventions import Conventions
from scheduler.files.sheets.questions import ReadingError
from scheduler.files.workbook.template import template_case
from scheduler.files.workbook.write import write_workbook
from tests.plants import tiny

FIXTURES = Path(__file__).parents[1] / "fixtures"
AWKWARD = [
    "=1+1",
    "<b>x</b>",
    "![a](b)",
    "$5_$",
    "100",
    "NA",
    "Huilé légère",
    "润滑油",
    "007",
    "+A1",
    "@x",
    'a "b"; c,',
]


def march(**changes):
    """The base case, with day 1 on 1 March 2027."""
    return replace(sample_case(), **{"start_date": date(2027, 3, 1)} | changes)


def named(streams, units, **changes):
    """A case in which every table uses these names, and every figure differs."""
    tanks = range(len(units) + 1)
    data = {
        "format": 1,
        "name": streams[0],
        "horizon": 4,
        "streams": [
            {"name": name, "arrival_rate": i, "spill_penalty": 1, "shortfall_penalty": 2}
            | {"tanks": [{"capacity": 9000, "stock": 1000 + 10 * i + level} for level in tanks]}
            for i, name in enumerate(streams)
        ],
        "units": [
            {"name": name, "feed_rate": {s: 10 + i + j for i, s in enumerate(streams)}, "yield_percent": 90}
            | {"changeover_cost": {streams[0]: {streams[-1]: 5}}, "idle_cost": 1}
            | {"last_run": {"stream": streams[j % len(streams)], "days": 2}}
            for j, name in enumerate(units)
        ],
        "upliftments": [{"day": 2, "stream": name, "quantity": 50 + i} for i, name in enumerate(streams)],
        "arrivals": [{"stream": name, "from": 1, "to": 2, "rate": 7} for name in streams],
        "shutdowns": [{"unit": name, "from": 4, "to": 4} for name in units],
        "pins": [{"unit": name, "from": 2, "to": 2, "stream": None} for name in units]
        + [{"unit": name, "from": 1, "to": 1, "stream": streams[j % len(streams)]} for j, name in enumerate(units)],
    }
    return Case.from_dict(data | changes)


def load(kind, content, case=None, *, sheet=None, answers=None, **conventions):
    data = content.encode() if isinstance(content, str) else content
    return import_table(
        case or march(), kind, data, "in", sheet=sheet, conventions=Conventions(**conventions), answers=answers
    )


def faults(action, *args, **options):
    with pytest.raises(CaseError) as caught:
        action(*args, **options)
    return [str(problem) for problem in caught.value.problems]


def questions(action, *args, **options):
    """The keys of the questions that are left open."""
    with pytest.raises(ReadingError) as caught:
        action(*args, **options)
    return [str(question.key) for question in caught.value.account.open]


def book(**sheets):
    """A workbook with these rows on these sheets."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(workbook)


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def read_case(data, file_name):
    found = open_case(data, file_name)
    return found.case, found.schedule


def edited(change, data=None):
    workbook = opened(data or write_workbook(template_case()))
    change(workbook)
    return saved(workbook)


def put(**cells):
    """Sets cells named like Stocks_B5."""

    def change(workbook):
        for name, value in cells.items():
            title, address = name.rsplit("_", 1)
            workbook[title.replace("_", " ")][address] = value

    return change


def rows_of(sheet):
    return [list(row) for row in sheet.iter_rows(min_row=5, values_only=True)]


def slow_plan():
    """The tiny plant at half rate on days 2 (chosen) and 4 (imposed). A makes 100 and then 50, and B takes over."""
    case = tiny()
    case = replace(
        case,
        quantity_unit="m³",
        currency="€",
        streams=[replace(case.streams[0], late_penalty=2), case.streams[1]],
        units=[replace(case.units[0], turndown_percent=50, turndown_cost=30)],
        upliftments=[Upliftment(2, "A", 250, until=3, name="=Ada")],
        slowdowns=[Slowdown("U", 4, 4)],
        targets=[Target("B", 1, 3, min=200, closing=True)],
    )
    return simulate(case, {"U": ["A", "A", "B", "B"]}, {"U": [2]})
