"""Questions on the command line."""

import re
import shlex

import pytest

from scheduler import Upliftment, load_case
from scheduler.cli import main

MONDAY = "Day,Stream,Qty (m3),Status\n4,BO-1,2000,Firm\n5,BO-1,900,On hold\n"


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(case, new, table, *flags):
        (tmp_path / "orders.csv").write_text(table)
        return main(["convert", case, new, "--upliftments", "orders.csv", *flags]), capsys.readouterr().err

    return run


def test_a_refusal_says_what_to_add_and_the_written_case_keeps_it(convert):
    flags, given = [], iter(["IO", "skip", "0.9"])
    for _ in range(2):
        status, told = convert("case_01", "new.json", MONDAY, *flags)
        assert (status, "Files page" in told) == (2, True)
        for flag in re.findall(r"Add (--answer (?:'.*?'|\S+))", told):
            flags += [*shlex.split(flag), next(given)]
    assert convert("case_01", "new.json", MONDAY, *flags)[0] == 0
    status, told = convert("new.json", "next.json", MONDAY.replace("4,BO-1,2000", "6,BO-1,90000"))
    assert (status, load_case("next.json").upliftments) == (0, (Upliftment(6, "IO", 81000),))
    assert "A tenfold change" in told


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (("upliftments/take/quantty", "qty"), 'Did you mean "upliftments/take/quantity"?'),
        (("upliftments/take/quantity", "tonnes"), "Give one of day, stream, qty."),
    ],
)
def test_a_misspelt_answer_is_refused(convert, answer, expected):
    status, told = convert("case_01", "new.json", "Day,Stream,Qty\n4,IO,5", "--answer", *answer)
    assert (status, expected in told) == (2, True)
