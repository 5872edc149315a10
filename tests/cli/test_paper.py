"""`blockout paper`."""

import json

import pytest

from scheduler.cli import main


def test_the_command_states_each_kind_of_difference(capsys):
    assert main(["paper", "2", "3", "12", "14", "--time-limit", "600"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "3,746 3,066" in text
    assert "Proved optimal: 4 of 4, with 3 of the 3 that the paper finished." in text
    assert "The same cost as the paper's: case 2." in text
    assert "that the paper calls optimal: cases 3 (by 680) and 12 (by 3,356)." in text
    assert "that the paper did not finish: case 14 (by 10,302)." in text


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
