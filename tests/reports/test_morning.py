from dataclasses import replace
from datetime import UTC, datetime
from io import BytesIO

from pypdf import PdfReader

from scheduler import Upliftment, simulate
from scheduler.analysis.changes import with_unit
from scheduler.analysis.issued import Issued, as_issued
from scheduler.analysis.morning import Cargo, begin, corrected
from scheduler.analysis.routine import Routine
from scheduler.reports.morning import opening
from scheduler.reports.pdf import pdf_report
from tests.ui.cases import eight_days


def fourth_morning(row):
    """The ship of 2 March has not come, and the finished A tank is 10 t under what that leaves."""
    plan = as_issued(simulate(with_unit(eight_days(), "U", changeover_hours=6), {"U": "AAAABBBB"}), 5)
    issued = Issued(plan, datetime.now(UTC))
    case, planned = begin(plan, 3, issued, None, keep_end=True)
    waiting = Cargo("Still waiting", 0, Upliftment(1, "A", 100, name="Tern"))
    morning = replace(planned, cargoes=(waiting,), dips={(0, 1): 290})
    case = corrected(case, planned, morning)
    return simulate(case, {"U": row}), Routine(replace(issued, elapsed=3), morning)


def test_the_opening_has_two_days_the_changes_and_the_dips():
    tables = {table.title: table.rows or table.note for table in opening(*fourth_morning("ABBBB"))}
    verdict = "The issued plan holds, but costs 100 more. The chief cause is shortfall."
    assert tables == {
        "Runs and changeovers, today and tomorrow": [["U", "A", "CHANGE OVER to B (6 h lost)"]],
        "Upliftments, today and tomorrow": [
            ["4 Mar", "A", "Tern", "100", "0", "0"],
            ["5 Mar", "A", "", "290", "0", "10"],
        ],
        "Changes since the issue of 1 Mar": f"None. {verdict}",
        "What went otherwise since the last morning": [["Tern (A): still waiting, due on 4 Mar"]],
        "Dips against plan": [["A", "Finished", "200", "290", "+90"]],
    }


def test_a_dip_is_printed_as_typed_and_its_row_adds_up():
    plan, routine = fourth_morning("ABBBB")
    morning = replace(routine.morning, dips={(0, 1): 157.5})
    assert opening(plan, replace(routine, morning=morning))[-1].rows == [["A", "Finished", "200", "157.5", "−42.5"]]


def test_a_repair_that_is_not_issued_is_marked_so_on_the_first_page():
    plan, routine = fourth_morning("AABBB")
    first = PdfReader(BytesIO(pdf_report(plan, None, routine))).pages[0].extract_text()
    assert first.index("NOT YET ISSUED") < first.index("tomorrow, if those changes are accepted")
    assert "U starts B later: on 6 Mar, not 5 Mar" in first
