"""`blockout paper`, and the sentences that state its differences from Table 6."""

import json
from threading import Event

import pytest

from scheduler import MethodError, sample_case, solve
from scheduler.charts.convergence import convergence_figure
from scheduler.cli import main
from scheduler.reproduction import report
from scheduler.reproduction.rerun import Rerun, rerun_cases, try_methods
from scheduler.reproduction.table6 import TABLE_6
from scheduler.solvers import api
from scheduler.solvers.milp import cpsat


def test_table_6_agrees_with_the_papers_own_summary():
    assert list(TABLE_6) == list(range(1, 26))
    assert [number for number, row in TABLE_6.items() if not row.finished] == [7, 14, 15, 16, 20]
    assert [number for number, row in TABLE_6.items() if row.initial_cost == 0] == [10, 11, 19]
    assert TABLE_6[1] == (23637, 5204, 479.3, 10, 6306816, 5095442)


def test_the_command_states_each_kind_of_difference(capsys):
    assert main(["paper", "2", "3", "12", "14", "--time-limit", "600"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "3,746 3,066" in text
    assert "Proved optimal: 4 of 4, with 3 of the 3 that the paper finished." in text
    assert "The same cost as the paper's: case 2." in text
    assert "that the paper calls optimal: cases 3 (by 680) and 12 (by 3,356)." in text
    assert "that the paper did not finish: case 14 (by 10,302)." in text


def test_an_unproved_or_dearer_result_is_said_to_be():
    first = solve(sample_case(), method="initial")
    rerun = Rerun(1, first, first)
    lines = report.differences([rerun])
    assert lines[0].endswith("Not proved: case 1.")
    assert lines[1] == f"Dearer than the paper's: case 1 (by {round(first.cost.total) - 5204:,})."
    assert report.cells(1, rerun)[4].endswith("†")


def test_markdown_and_json(capsys):
    assert main(["paper", "14", "--markdown"]) == 0
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines() if line.startswith("|")]
    assert [len(row) for row in rows] == [13] * 3
    assert rows[2][3:5] == ["22,097\\*", "11,795"]
    assert main(["paper", "3", "--json", "--as-printed", "upliftment"]) == 0
    line = json.loads(capsys.readouterr().out)
    assert (line["status"], round(line["cost"]["total"]), line["paper"]["cost"]) == ("feasible", 3746, 3746)


@pytest.mark.parametrize("words", [["26"], ["0"], ["x"], ["--time-limit", "0"], ["--json", "--markdown"]])
def test_bad_usage(words):
    with pytest.raises(SystemExit, match="2"):
        main(["paper", *words])


def test_only_the_published_method_can_be_left_as_printed(capsys):
    assert main(["paper", "--method", "milp", "--as-printed", "spillage"]) == 2
    assert "Only the published method" in capsys.readouterr().err


def test_stop_begins_no_further_case():
    stop, numbers = Event(), []
    for rerun in rerun_cases([10, 11], stop=stop):
        numbers.append(rerun.number)
        stop.set()
    assert numbers == [10]


def test_a_method_that_cannot_run_leaves_the_others_to(monkeypatch):
    monkeypatch.setattr(api, "_ready", {})
    monkeypatch.setattr(cpsat, "import_module", lambda name: __import__("not_installed"))
    outcomes = dict(try_methods(sample_case("case_12"), ["milp", "published"], time_limit=600))
    assert isinstance(outcomes["milp"], MethodError)
    assert outcomes["published"].status == "optimal"


def test_cost_and_bound_meet_at_the_proof():
    result = solve(sample_case("case_03"), method="published", time_limit=600)
    cost, bound = convergence_figure({"Published": result}).data
    assert cost.y[0] > cost.y[-1] == bound.y[-1] == result.cost.total
    assert list(bound.y) == sorted(bound.y)
    assert min(cost.x) > 0
