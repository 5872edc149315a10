"""A site's case and results in a workbook."""

import json
from dataclasses import replace
from datetime import date
from functools import cache

import pytest

from scheduler import Agreed, Case, Target, Upliftment, load_case, simulate
from scheduler.files.cases import open_case
from scheduler.files.schedules import read_plan
from scheduler.files.tables import result_tables
from scheduler.files.workbook.template import site_template_case, template_case
from scheduler.files.workbook.write import write_workbook
from scheduler.reports.workbook import workbook_report
from scheduler.solvers.result import Result
from tests.files.books import AWKWARD, FIXTURES, edited, faults, named, opened, put, read_case, rows_of, slow_plan
from tests.files.workbook.test_workbook import ESCAPES, KEYWORDS
from tests.plants import site_case, tiny

SITE = site_template_case()
MARKED = ["A", "A (turned down)", "(idle)", "A ((slowdown))", "U", "U (new)", "U t", "+", "-"]


@cache
def site_book():
    return write_workbook(SITE)


@pytest.mark.parametrize("seed", range(12))
def test_a_site_comes_back_unchanged(seed):
    case = replace(site_case(seed), start_date=date(2027, 3, 1) if seed % 2 else None)
    back = open_case(write_workbook(case), "other.xlsx")
    assert (back.case, back.notes) == (case, ())


@pytest.mark.parametrize(
    ("names", "unit", "currency"),
    [(AWKWARD, "=1 (dry)", "[$]"), (KEYWORDS, "kt", "t"), (ESCAPES, "m³", "kg"), (MARKED, "days", "%")],
)
def test_awkward_names_and_labels_come_back_with_the_turned_down_days(names, unit, currency):
    units = names[-5:]
    data = named(names, units, format=2, quantity_unit=unit, currency=currency).to_dict()
    data["streams"][0] |= {"route": [units[:2], *units[2:]], "tanks": data["streams"][0]["tanks"][1:]}
    for row in (*data["streams"], *data["units"]):
        row["short_name"] = row["name"]
    data["units"] = [row | {"turndown_percent": 50} for row in data["units"]]
    data["upliftments"] += [{"day": 1, "stream": names[0], "quantity": 1, "name": n} for n in (*names, "Cancelled")]
    data["targets"] = [{"stream": s, "level": k, "penalty": 1, "min": 5} for s in names[:2] for k in range(5)]
    data["slowdowns"] = [{"unit": units[0], "from": 1, "to": 1}]
    data["agreed"] = {"change_cost": 0, "schedule": {u: [*names[j:], None] for j, u in enumerate(units)}}
    case = Case.from_dict(data)
    days = {u: [names[j], None, names[j], None] for j, u in enumerate(units)}
    plan = simulate(case, days, dict.fromkeys(units[1:], (2, 3)))
    assert read_case(workbook_report(plan), "x.xlsx") == (case, plan.schedule)


def test_import_settings_are_kept_whole():
    settings = {"codes": {"007": "Light", "=é": None}, "long": " " * 40_000, "list": [0.1 + 0.2, True, "_x0041_\n"]}
    case = replace(tiny(), imports=settings)
    data = write_workbook(case)
    assert read_case(data, "x.xlsx")[0].to_dict()["imports"] == settings
    assert "Restore it, or delete it" in faults(read_case, edited(put(Import_settings_A5="{"), data), "x")[0]


def test_a_planners_edits_are_understood():
    def change(workbook):
        workbook["Routes"].append(["heavy", "3", "spare finishing"])
        workbook["Rates"].append(["Spare finishing", "Heavy", 150, "96%"])
        workbook["Targets"].append(["Light", "after spare finishing", None, "4500,5", "3 Mar", None, "no", 2])
        workbook["Agreed plan"].append([4, None, "light (turned down)", "(shutdown)"])
        put(Upliftments_D6="11 Mar", Upliftments_E6=7, Units_F7="75 %", Case_B10=90)(workbook)

    data = SITE.to_dict()
    data["streams"][1]["route"][2] = ["Finishing", "Spare finishing"]
    data["units"][3] |= {"feed_rate": {"Light": 200, "Heavy": 150}, "yield_percent": {"Light": 97, "Heavy": 96}}
    data["units"][2]["turndown_percent"] = 75
    data["upliftments"][1] |= {"until": 11, "name": "7"}
    told = {"Extraction": ["Light"] * 4, "Finishing": ["Heavy"] * 3 + [None], "Spare finishing": [None] * 2}
    targets = [*SITE.targets, Target("Light", 2, 2, max=4500.5, first_day=3)]
    wanted = replace(Case.from_dict(data), targets=targets, agreed=Agreed(90, told))
    assert read_case(edited(change, site_book()), "x.xlsx")[0] == wanted


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (put(Routes_B8=5), '"Routes", row 8, column C (Unit): Deasphalting follows Finishing here'),
        (put(Routes_C5="Extracton"), 'row 5, column C (Unit): "Extracton" is not a unit of this case. Did you mean'),
        (lambda w: w["Routes"].delete_rows(7), "Spare finishing: no route passes through this unit"),
        (lambda w: w["Rates"].append(["Deasphalting", "Light", 1, 1]), "the route of Light does not pass through"),
        (lambda w: w["Tanks"].delete_rows(9), "nothing for Heavy (After Deasphalting)"),
        (put(Stocks_C5=40), 'C (After Deasphalting (t)): the route of Light has no tank "After Deasphalting"'),
        (put(Targets_B5="After Deasphalting"), "Its tanks are Feed, After Extraction and Finished"),
        (put(Targets_B5=2), '"2" is not a tank\'s name. Enter Feed, After Deasphalting, After Extraction or Finished'),
        (put(Targets_G5="perhaps"), '"perhaps" is neither yes nor no'),
        (put(Targets_C5=None), "row 5, column C (At least (t)): the target has no limit"),
        (put(Upliftments_D5=2), "row 5, column D (Until): day 2 (2027-03-02) is before the first day, 6"),
        (put(Last_runs_B5="Light", Last_runs_C5=1), "row 5, column B (Stream): the route of Light does not pass"),
        (put(Agreed_plan_C6=None), "row 6, column C (Extraction): the cell is empty, and later days are not"),
        (put(Agreed_plan_C4="Extracton"), 'Did you mean "Extraction"?'),
        (put(Agreed_plan_C4=None), 'row 5, column C: "Light" stands under no heading'),
        (put(Agreed_plan_A6=7), '"7" is day 7, where day 2 is due'),
        (put(Case_B10=None), "nothing says what a change from this plan costs"),
        (put(Streams_G4="Late penalyt"), 'Did you mean "Late penalty"?'),
        (put(Tanks_C4="Capacity (kt)"), "does not say tonnes"),
    ],
)
def test_one_fault_gets_one_message_at_its_cell(change, expected):
    [fault] = faults(read_case, edited(change, site_book()), "x.xlsx")
    assert expected in fault


def test_a_format_1_workbook_keeps_the_planners_own_sheets_and_columns_out():
    def change(workbook):
        workbook.create_sheet("Targets").append(["Sales", 5])
        workbook.create_sheet("Rotues").append(["By road"])
        put(Upliftments_D4="Until", Upliftments_D5="soon", Units_E4="Turndown", Units_E5="ask Ada")(workbook)

    back = open_case(edited(change), "x.xlsx")
    assert back.case == template_case()
    assert back.notes[-1] == (
        'Format 1 does not have the sheet "Targets", the column "Until", the column "Turndown". '
        "If that is to be read, set Format to 2 on the Case sheet."
    )


def test_a_format_1_workbook_takes_new_columns_once_it_says_format_2():
    data = edited(put(Case_B8=2, Upliftments_D4="Until", Upliftments_D5=8))
    assert read_case(data, "x.xlsx")[0].upliftments[0] == Upliftment(6, "Heavy", 2500, until=8)


def test_the_results_show_each_rule_in_the_cases_own_labels():
    tables = {table.title: [table.headings, *table.rows] for table in result_tables(slow_plan())}
    assert [row[1] for row in tables["Schedule"]] == ["U", "A", "A (turned down)", "B", "B (slowdown)"]
    assert [row[-2:] for row in tables["Runs"]] == [["Days turned down", "Days of slowdown"], [1, 0], [0, 1]]
    assert tables["Tank levels"][0][1:3] == ["A: Feed (m³)", "A: Finished (m³)"]
    assert dict(zip(*tables["Upliftments met"], strict=True)) == {
        "Day": 2, "Last day": 3, "Stream": "A", "Name": "=Ada", "Due (m³)": 250, "Lifted (m³)": 150,
        "Of which late (m³)": 50, "Short (m³)": 100, "Late penalty (€)": 300, "Shortfall penalty (€)": 1000,
    }  # fmt: skip
    assert tables["Waiting"][1:] == [[2, "A", "=Ada", 2, 150, 300]]
    assert tables["Missed targets"][1:] == [[4, "B", "Finished", "below", 200, 50, 150]]
    summary = dict(tables["Summary"])
    assert [summary[f"{kind} cost (€)"] for kind in ("Shortfall", "Late", "Turndown", "Targets")] == [
        1000,
        300,
        30,
        150,
    ]
    assert (summary["Shortfall (m³)"], summary["Lifted late (m³)"]) == (100, 50)
    assert "Replanning cost (€)" not in summary


def test_short_routes_leave_no_empty_tanks_in_the_results():
    sheet = opened(workbook_report(simulate(SITE, {unit: [None] * 14 for unit in SITE.unit_names})))["Tank levels"]
    assert rows_of(sheet)[0][2:] == [tank.stock for stream in SITE.streams for tank in stream.tanks]
    assert sheet["G4"].value == "Heavy:\nAfter Deasphalting (t)"


def test_turned_down_days_come_back_from_results_and_can_be_edited():
    plan = slow_plan()
    data, line = workbook_report(plan), Result(plan.case, "dfbb", "feasible", plan, 0, 1, 1).to_dict()
    assert read_plan(data, "x.xlsx")[0] == read_plan(json.dumps(line).encode(), "x.json")[0] == plan.schedule
    moved, _ = read_plan(edited(put(Schedule_B6="A", Schedule_B7="b (Turndown)"), data), "x.xlsx")
    assert (moved["U"], moved.turned_down) == (plan.schedule["U"], {"U": (3,)})
    bad = json.dumps(line | {"turned_down": {"U": ["2"]}}).encode()
    assert "turned_down: this is not a list of days" in faults(read_plan, bad, "x.json")[0]


def test_files_of_format_2_still_open():
    """These files stand for those that users hold. Never write them again: add new ones."""
    case, schedule = read_case((FIXTURES / "results-format-2.xlsx").read_bytes(), "x.xlsx")
    assert case == load_case(FIXTURES / "case-format-2.json")
    assert (case.quantity_unit, case.currency, case.streams[0].short_name) == ("m³", "€", "007")
    assert case.streams[0].route == ("Extraction", ("=Finishing", "Spare finishing"))
    assert case.upliftments[0] == Upliftment(6, "重油", 4600, 8, "=Ægir")
    assert case.imports == {"codes": {"007": "Légère"}, "factor": 0.87}
    plan = simulate(case, schedule)
    assert (plan.valid, schedule.turned_down, plan.cost.total) == (True, {"Extraction": (9, 10)}, 45_655)
