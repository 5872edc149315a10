"""`blockout check` and `blockout roll`."""

import json
from pathlib import Path

import pytest

from scheduler import Upliftment, load_case, save_case, simulate
from scheduler.reports.workbook import workbook_report
from tests.plants import tiny
from tests.ui.cases import eight_days


@pytest.fixture
def saved(run):
    Path("plan.json").write_text(json.dumps({"schedule": {"U": list("AABB")}}))
    save_case(eight_days(), "dated.json")
    Path("dated.xlsx").write_bytes(workbook_report(simulate(eight_days(), {"U": "AAAABBBB"}), None))


def test_check_costs_a_plan_that_holds(run, saved):
    status, out, _ = run("check tiny.json --plan plan.json --json")
    line = json.loads(out)
    assert (status, line["valid"], line["cost"]["total"], line["broken_rules"]) == (0, True, 850, [])
    assert "keeps every rule.\nCost 850" in run("check tiny.json --plan plan.json")[1]


def test_check_takes_the_dips_and_names_the_first_day_of_each_break(run, saved):
    Path("dips.csv").write_text("Stream,Feed\nA,650\n")
    status, out, _ = run("check dated.json --plan dated.xlsx --stocks dips.csv --json")
    first = json.loads(out)["broken_rules"][0]
    assert (status, first["date"], first["rule"], first["stream"], first["level"]) == (
        1,
        "2027-03-03",
        "below_heel",
        "A",
        0,
    )
    lines = run("check dated.json --plan dated.xlsx --stocks dips.csv")[1].splitlines()
    assert lines[2:] == ["The A feed tank closes 50 t below its heel on 3 Mar."]


def test_roll_writes_the_later_case_and_a_dated_plan_is_checked_on_it_by_date(run, saved):
    assert run("roll dated.json --plan dated.xlsx --days 3 --keep-end --output new.json")[0] == 0
    new = load_case("new.json")
    assert (str(new.start_date), new.horizon, new.upliftments[0]) == ("2027-03-04", 5, Upliftment(2, "A", 300))
    status, out, told = run("check new.json --plan dated.xlsx --json")
    assert (status, json.loads(out)["cost"]["total"], "from 4 Mar 2027" in told) == (0, 50, True)
    run("roll dated.json --plan dated.xlsx --days 3 --output long.xlsx")
    status, _, told = run("check long.xlsx --plan dated.xlsx")
    assert (status, "--keep-end" in told) == (2, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("check dated.json --plan plan.json", "plan.json, Schedule, U: found 4 days. Give all 8."),
        ("check tiny.json --plan tiny.json", "holds no schedule"),
        ("check tiny.json --plan missing.json", "missing.json"),
        ("roll tiny.json --plan plan.json --days 5 --output new.json", "from 1 to 4"),
        ("roll tiny.json --plan plan.json --days 1 --output plan.json", "would be overwritten"),
        ("roll stuck.json --plan plan.json --days 2 --output new.json", "breaks a rule"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_written(run, saved, line, words):
    save_case(tiny(shutdowns=[{"unit": "U", "from": 2, "to": 2}]), "stuck.json")
    status, out, told = run(line)
    assert (status, out, words in told, Path("new.json").exists()) == (2, "", True, False), told
