"""Table 6, and the sentences that state our differences from it."""

from threading import Event

from scheduler import sample_case, solve
from scheduler.analysis.paper_table import report
from scheduler.analysis.paper_table.rerun import Rerun, rerun_cases
from scheduler.analysis.paper_table.table6 import TABLE_6


def test_table_6_agrees_with_the_papers_own_summary():
    assert list(TABLE_6) == list(range(1, 26))
    assert [number for number, row in TABLE_6.items() if not row.finished] == [7, 14, 15, 16, 20]
    assert [number for number, row in TABLE_6.items() if row.initial_cost == 0] == [10, 11, 19]
    assert TABLE_6[1] == (23637, 5204, 479.3, 10, 6306816, 5095442)


def test_an_unproved_or_dearer_result_is_said_to_be():
    first = solve(sample_case(), method="initial")
    rerun = Rerun(1, first, first)
    lines = report.differences([rerun])
    assert lines[0].endswith("Not proved: case 1.")
    assert lines[1] == f"Dearer than the paper's: case 1 (by {round(first.cost.total) - 5204:,})."
    assert report.cells(1, rerun)[4].endswith("†")


def test_stop_begins_no_further_case():
    stop, numbers = Event(), []
    for rerun in rerun_cases([10, 11], stop=stop):
        numbers.append(rerun.number)
        stop.set()
    assert numbers == [10]
