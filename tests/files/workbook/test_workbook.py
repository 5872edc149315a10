"""A whole case to a workbook and back, and the results with it."""

import csv
import io
import zipfile
from dataclasses import replace
from datetime import date

import pytest

from scheduler import Case, Upliftment, load_case, sample_case, save_case, simulate
from scheduler.files.case_json import write_json
from scheduler.files.cases import open_case
from scheduler.files.csv_out import csv_archive
from scheduler.files.tables import result_tables
from scheduler.files.workbook.template import template_case
from scheduler.files.workbook.write import write_workbook
from scheduler.reports.workbook import workbook_report
from tests.files.books import AWKWARD, FIXTURES, book, edited, faults, named, opened, put, read_case, rows_of
from tests.plants import random_case, tiny

KEYWORDS = ["Total", "idle", "(idle)", "Stream", "Day", "Date", "Unit", "none", "t", "kt", "Level 1", "Grand total"]
ESCAPES = [
    "_x0041_",
    "ax005F_b",
    "<r>x</r>",
    "a  b",
    "a b",
    "A B",
    "'=x",
    "e\u0301",
    "é",
    "1.500",
    "03/04/2027",
    "TRUE",
]
TINY_PLAN = simulate(tiny(), {"U": ["A", "A", "B", "B"]})


@pytest.mark.parametrize("seed", range(25))
def test_json_to_workbook_to_json_changes_nothing(seed):
    case = replace(random_case(seed), start_date=date(2027, 3, 1) if seed % 2 else None)
    back = open_case(write_workbook(case), "other.xlsx")
    assert (write_json(back.case), back.schedule, back.notes) == (write_json(case), None, ())


def test_numbers_keep_every_digit():
    amounts = [0.1 + 0.2, 1 / 3, 999_999_999.9999999, 1e-6, 0]
    case = replace(tiny(), upliftments=[Upliftment(36_600, "A", amount) for amount in amounts])
    assert read_case(write_workbook(case), "x.xlsx")[0] == case


@pytest.mark.parametrize("names", [AWKWARD, KEYWORDS, KEYWORDS[::-1], ESCAPES])
def test_names_stay_text_and_load_back_with_the_schedule(names):
    case = named(names, names[:8])
    plan = simulate(case, {unit: [names[j], None, names[-1 - j], None] for j, unit in enumerate(case.unit_names)})
    data = workbook_report(plan)
    assert read_case(data, "x.xlsx") == (case, plan.schedule)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert not any(
            b"<f>" in archive.read(name) or b"hyperlink" in archive.read(name) for name in archive.namelist()
        )


def test_save_and_load_follow_the_extension(tmp_path):
    for name, start in (("a.JSON", b"{"), ("a.xlsx", b"PK")):
        save_case(sample_case("lube_plant"), tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
        assert load_case(tmp_path / name) == sample_case("lube_plant")
    assert "End it in .json or .xlsx" in faults(save_case, tiny(), tmp_path / "a.csv")[0]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.JSON", "a.xlsx"]


def test_a_planners_edits_are_understood():
    def change(workbook):
        put(Stocks_B5="4.100,5", Stocks_A6=" heavy", Stocks_A7="Total", Stocks_B7="=SUM(B5:B6)")(workbook)
        put(
            Upliftments_A5="7 Mar", Shutdowns_C5=12, Upliftments_C5="2.600", Upliftments_D4="Ship", Upliftments_D5="Ada"
        )(workbook)
        put(Rates_D5=0.655, Rates_D6="61%", Case_B7="1 March 2027", Case_C10="checked")(workbook)
        workbook["Rates"]["D5"].number_format = "0.0%"
        workbook["Last runs"].title = "LAST RUN"
        workbook.remove(workbook["Pins"])
        workbook.create_sheet("Scratch", 0).append(["anything"])

    expected = template_case().to_dict()
    expected["streams"][0]["tanks"][0]["stock"] = 4100.5
    expected["upliftments"][0] |= {"day": 7, "quantity": 2600}
    expected["shutdowns"][0]["to"] = 12
    expected["units"][0]["yield_percent"] = {"Light": 65.5, "Heavy": 61}
    back = open_case(edited(change), "x.xlsx")
    assert back.case == Case.from_dict(expected | {"pins": []})
    assert 'Not used: sheet "Scratch".' in back.notes


def test_faults_on_every_sheet_come_at_once():
    change = put(
        Case_B6=400, Stocks_B5=7000, Rates_C6="fast", Last_runs_B5="Lihgt", Tanks_D6=9000, Units_C5=24,
        Arrivals_A6="Heavy", Arrivals_B6=9, Arrivals_C6=10, Arrivals_D6=1,
        Pins_A6="Finishing", Pins_B6=11, Pins_C6=11, Pins_D6="Light",
    )  # fmt: skip
    found = faults(read_case, edited(change), "x.xlsx")
    expected = [
        ('"Arrivals", row 6, column B (From)', "also in the arrival in row 5"),
        ('"Case", row 6, column B (Value)', "400 is too large"),
        ('"Last runs", row 5, column B (Stream)', '"Lihgt" is not a stream of this case. Did you mean "Light"?'),
        ('"Pins", row 6, column D (Stream)', "during the shutdown in row 5"),
        ('"Rates", row 6, column C (Feed rate (t/day))', '"fast" is not a number'),
        ('"Stocks", row 5, column B (Level 0 (t))', "is above the tank's capacity"),
        ('"Tanks", row 6, column D (Heel (t))', "above the capacity of 5,000"),
        ('"Units", row 5, column C (Changeover time (hours))', "24 would take the whole day"),
    ]
    for fault, (place, message) in zip(found, expected, strict=True):
        assert fault.startswith(f"x.xlsx, sheet {place}: ")
        assert message in fault


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda w: setattr(w["Shutdowns"], "title", "Shutdwons"), 'Did you mean "Shutdowns"?'),
        (lambda w: w.remove(w["Upliftments"]), 'there is no sheet "Upliftments"'),
        (lambda w: w.remove(w["Case"]), 'there is no sheet "Case"'),
        (lambda w: w["Rates"].delete_rows(6), "nothing for Extraction on Heavy"),
        (lambda w: w["Stocks"].delete_cols(4), "nothing for Light level 2, Heavy level 2"),
        (lambda w: w["Streams"].append(["Light", 1, 1, 1]), "repeats the stream of row 5"),
        (put(Tanks_D4="Heal"), 'Did you mean "Heel"?'),
        (put(Tanks_D4="Unpumpable"), '"Unpumpable"'),
        (put(Rates_C4="Feed rate (t/h)"), "does not say tonnes a day"),
        (put(Case_A7="Strat date"), 'Did you mean "Start date"?'),
        (put(Case_B7="03/01/2027"), "could be 3 Jan 2027 or 1 Mar 2027"),
        (put(Case_B7=date(9999, 12, 31)), "out of range"),
        (put(Case_B8=3, Stocks_B5="x"), "this Blockout reads formats 1 and 2"),
        (put(Pins_D5=None), "the cell is empty"),
    ],
)
def test_what_would_change_the_case_unseen_is_refused(change, expected):
    assert expected in faults(read_case, edited(change), "x.xlsx")[0]


def test_a_single_table_is_not_a_case():
    assert "load this as one table" in faults(read_case, book(Stocks=[["stream", "level 0"]]), "x.xlsx")[0]


def test_the_results_are_the_simulations():
    workbook = opened(workbook_report(TINY_PLAN))
    assert workbook.sheetnames[:8] == [
        "Summary", "Schedule", "Runs", "Tank levels", "Upliftments met", "Spills", "Costs", "Case",
    ]  # fmt: skip
    summary = dict(rows_of(workbook["Summary"]))
    assert (summary["Total cost"], summary["Status"]) == (850, "Keeps every rule; not proved optimal")
    assert rows_of(workbook["Runs"]) == [["U", "A", 1, 2, 2, 400, 200, "no"], ["U", "B", 3, 4, 2, 400, 200, "yes"]]
    assert rows_of(workbook["Tank levels"])[2] == [2, 700, 200, 1000, 0]
    assert rows_of(workbook["Upliftments met"]) == [[3, "A", 250, 200, 50, 500]]
    assert rows_of(workbook["Spills"]) == [[2, "B", 100, 300]]
    assert sum(row[-1] for row in rows_of(workbook["Costs"])) == 850
    grid = workbook["Schedule"]
    assert [grid[f"B{row}"].fill.fgColor.rgb for row in (5, 6, 7)] == ["FF0072B2", "FF0072B2", "FFE69F00"]


def test_a_schedule_that_breaks_rules_says_so():
    workbook = opened(workbook_report(simulate(tiny(), {"U": ["B", "A", "A", None]})))
    assert dict(rows_of(workbook["Summary"]))["Status"].startswith("Breaks")
    assert [row[0] for row in rows_of(workbook["Broken rules"])] == [2, 4]


def test_an_edited_grid_loads_and_one_that_no_longer_fits_is_left_out():
    data = workbook_report(TINY_PLAN)
    assert read_case(edited(put(Schedule_B7="a", Schedule_B8="idle"), data), "x")[1] == {"U": ("A", "A", "A", None)}
    for change, cause in ((put(Case_B6=5), "its days are not 1 to 5"), (put(Schedule_B7="C"), "row 7, column B")):
        back = open_case(edited(change, data), "x")
        assert back.schedule is None
        assert cause in back.notes[-1]


def test_csv_of_each_table_starts_no_formula():
    case = named(AWKWARD, AWKWARD[:2], start_date="2027-03-01")
    plan = simulate(case, {unit: ["=1+1", None, "@x", None] for unit in case.unit_names})
    with zipfile.ZipFile(io.BytesIO(csv_archive("p", result_tables(plan)))) as archive:
        tables = {
            name: list(csv.reader(io.StringIO(archive.read(name).decode("utf-8-sig")))) for name in archive.namelist()
        }
    assert tables["p-schedule.csv"][:2] == [["Day", "Date", "'=1+1", "<b>x</b>"], ["1", "2027-03-01", "'=1+1", "'=1+1"]]
    assert [row[2].removeprefix("'") for row in tables["p-upliftments-met.csv"][1:]] == AWKWARD
    assert not [cell for rows in tables.values() for row in rows for cell in row if cell.startswith(("=", "+", "@"))]


@pytest.mark.parametrize("name", ["case-format-1.json", "results-format-1.xlsx", "results-format-1-libreoffice.xlsx"])
def test_files_of_format_1_still_open(name):
    """These files stand for those that users hold. Never write them again: add new ones."""
    case, schedule = read_case((FIXTURES / name).read_bytes(), name)
    assert (case.name, case.horizon, case.start_date) == ("Fixture, format 1", 14, date(2027, 3, 1))
    assert (case.stream_names, case.unit_names) == (("Légère", "重油"), ("Extraction", "=Finishing"))
    assert case == load_case(FIXTURES / "case-format-1.json")
    assert case.units[0].changeover_cost_of("重油", "Légère") == 900
    assert [pin.stream for pin in case.pins] == ["Légère", None]
    if name.endswith(".xlsx"):
        plan = simulate(case, schedule)
        assert (plan.valid, plan.cost.total) == (True, pytest.approx(18_498.5))
