from dataclasses import replace

import pytest

from scheduler import CaseError, Shutdown, Upliftment
from scheduler.editing.renaming import Renaming
from scheduler.files.imports import import_table
from scheduler.files.sheets.conventions import Conventions
from scheduler.grids.catalogue import find_grid
from scheduler.grids.pasting import imported
from tests.grids.typist import AMERICAN, BRITISH, GERMAN, LUBE, Typist
from tests.plants import tiny


def stocks(case):
    return [[tank.stock for tank in stream.tanks] for stream in case.streams]


def table(case, key, text, shown=("point", "dmy")):
    return imported(find_grid(key, case), [line.split("\t") for line in text.splitlines()], Conventions(*shown))


@pytest.mark.parametrize(
    "text",
    [
        "Product\tFinished\tFeed\nb\t1\t2\nA\t3\t4\nTotal\t4\t6",
        "Dips on Monday\n\nGrade\tLevel\tDip (t)\nB\t1\t12,5",
        "Qty\tProduct\tDay\tCustomer\n5\tB\t2\tAcme",
        "Unit,Stream,Days run\nU,B,7",
    ],
)
def test_a_table_with_headings_is_read_as_a_file_is(text):
    case = import_table(tiny(), None, text.encode(), "table.txt").case
    assert table(tiny(), "stocks", text).case == case != tiny()


def test_the_browser_settles_what_a_table_leaves_in_doubt():
    text = "Day\tStream\tQuantity\n2\tA\t1.200"
    found = [
        table(tiny(), "upliftments", text, (mark, "dmy")).case.upliftments[0].quantity for mark in ("comma", "point")
    ]
    assert found == [1200, 1.2]


@pytest.mark.parametrize("text", ["0\t1\n1\t0", "Feed\t5\t6\nDay\t7\t8", "2\tFeed\t5\n3\tDay\t6", "Finished\n5\n6"])
def test_figures_and_names_are_not_taken_for_headings(text):
    assert table(Renaming({"A": "Feed", "B": "Day"}).case(tiny()), "stocks", text) is None


def test_a_faulty_table_changes_nothing_and_says_where():
    with pytest.raises(CaseError, match=r"Pasted cells, row 2, column B .*not a stream"):
        table(tiny(), "upliftments", "Day\tStream\tQuantity\n2\tC\t5")


def test_rows_that_bring_their_names_go_by_name():
    typist = Typist(tiny(), "stocks").paste(0, "level 0", [["b", 1, 2], ["A", 3, 4], ["Total", 4, 6]])
    assert stocks(typist.case) == [[3, 4], [1, 2]]
    assert typist.notes == ['Not used, since the table has no such row: "Total".']
    case = Typist(tiny(), "plant_streams").paste(0, "name", [["B", 1], ["A", 2]]).case
    assert [(stream.name, stream.arrival_rate) for stream in case.streams] == [("A", 2), ("B", 1)]
    with pytest.raises(CaseError, match="two rows"):
        Typist(tiny(), "stocks").paste(0, "level 0", [["A", 1], ["A", 2]])


def test_names_that_are_figures_are_names_when_every_row_has_one():
    case = Renaming({"A": "150", "B": "500"}).case(tiny())
    assert stocks(Typist(case, "stocks").paste(0, "level 0", [[500, 1, 2], [150, 3, 4]]).case) == [[3, 4], [1, 2]]
    assert stocks(Typist(case, "stocks").paste(0, "level 0", [[500, 1]]).case) == [[500, 1], [900, 0]]


def test_a_plant_grid_follows_pasted_headings():
    block = [["", "hydrofinishing", "Owner", "Extraction"], ["Spindle", "91%", "x", "61%"]]
    typist = Typist(LUBE, "plant_yield_percent").paste(0, "1", block)
    was = LUBE.units[1].yield_percent_of("Spindle")
    assert [unit.yield_percent_of("Spindle") for unit in typist.case.units] == [61, was, 91]
    assert typist.notes == ['Not used: column "Owner".']
    block = [["End", "Plant", "From"], ["6/3/2027", "Extraction", "5/3/2027"]]
    assert Typist(LUBE, "plant_shutdowns").paste(1, "unit", block).case.shutdowns == (Shutdown("Extraction", 5, 6),)
    assert stocks(Typist(tiny(), "stocks").paste(0, "level 0", [["Finished"], [5], [6]]).case) == [[900, 5], [900, 6]]
    with pytest.raises(CaseError, match="not in tonnes"):
        Typist(tiny(), "stocks").paste(0, "level 0", [["Finished (kt)"], [5], [6]])


def test_cells_that_do_not_fit_are_reported():
    typist = Typist(tiny(), "stocks").paste(1, "level 1", [[1, 2], [3, ""]])
    assert (stocks(typist.case), typist.notes) == (
        [[900, 0], [900, 1]],
        ["2 pasted cells fell outside the table, and went unused."],
    )


def test_a_block_that_shows_another_habit_casts_doubt_on_its_other_cells():
    typist = Typist(tiny(), "upliftments", manner=BRITISH).paste(0, "day", [[1, "A", "1.200"], [2, "A", "250,5"]])
    assert [fault.offers for fault in typist.faults.values()] == [(1.2, 1200), (250.5,)]
    case = replace(LUBE, horizon=200)
    typist = Typist(case, "upliftments", manner=AMERICAN).paste(0, "day", [["21/03/2027"], ["05/04/2027"]])
    assert (typist.case, list(typist.faults)) == (case, [(0, "day"), (1, "day")])


def test_a_block_that_clearly_has_another_habit_is_read_by_it_and_says_so():
    block = [[1, "A", "1,200"], [2, "A", "250.5"], [3, "B", "1,000.25"]]
    typist = Typist(tiny(), "upliftments", manner=GERMAN).paste(0, "day", block)
    assert typist.case.upliftments == (Upliftment(1, "A", 1200), Upliftment(2, "A", 250.5), Upliftment(3, "B", 1000.25))
    assert typist.notes == ["The pasted numbers were read with a decimal point."]
