"""Good cells enter the case, and each bad one is held where it was typed."""

import random
from dataclasses import replace

import pytest

from scheduler import LastRun, Pin, Shutdown, Tank, Upliftment, simulate
from scheduler.editing.renaming import Renaming
from scheduler.grids.catalogue import find_grid, grid_keys
from scheduler.grids.lines import GridLine, as_typed
from scheduler.grids.settling import settle
from tests.grids.typist import LUBE, Typist
from tests.plants import random_case, site_case, tiny
from tests.ui.cases import with_stock


@pytest.mark.parametrize(
    "case", [LUBE, *map(random_case, range(10)), *map(site_case, range(10))], ids=lambda case: case.name
)
def test_typing_every_cell_as_it_stands_changes_nothing(case):
    plan = simulate(case, dict.fromkeys(case.unit_names, [None] * case.horizon))
    for key in grid_keys(case):
        grid = find_grid(key, case, plan)
        assert grid.write(grid.rows) == (case, None)
        keys = [column.key for column in grid.columns if column.editable]
        lines = [GridLine(row, {key: as_typed(grid, key, row[key]) for key in keys}) for row in grid.rows]
        settled = settle(grid, lines)
        assert (settled.case, settled.held) == (case, None)


def test_one_bad_cell_holds_back_no_other():
    typist = Typist(tiny(), "stocks").paste(0, "level 0", [[800, "x"], [1051, 5]])
    assert typist.case == with_stock(with_stock(tiny(), 0, 0, 800), 1, 1, 5)
    assert [(fault.place, fault.reason[:28]) for fault in typist.faults.values()] == [
        ("A, Finished", '"x" is not a number. Enter d'),
        ("B, Feed", "1,051 is above the tank's ca"),
    ]
    typist.type(0, "level 1", 7).type(1, "level 0", 900)
    assert (typist.case.streams[0].tanks[1].stock, typist.draft.held) == (7, {})


@pytest.mark.parametrize("seed", range(40))
def test_whatever_is_pasted_each_cell_is_in_the_case_or_marked(seed):
    rng = random.Random(seed)
    figures = [0, 100, 300, 2500, 4500, 9000, -1, "?", None]
    block = [[rng.choice(figures) for _ in range(4)] for _ in range(12)]
    typist = Typist(LUBE, "plant_tanks").paste(0, "0", block)
    before, grid = find_grid("plant_tanks", LUBE), typist.draft.grid("plant_tanks")
    for row, cells in enumerate(block):
        for column, typed in zip("0123", cells, strict=True):
            marked = (row, column) in typist.faults
            assert grid.rows[row][column] == (before.rows[row][column] if marked else typed or 0)
            if marked and isinstance(typed, int):  # it could not have been taken as well
                with pytest.raises(ValueError):
                    grid.write([cells | {column: typed} if at == row else cells for at, cells in enumerate(grid.rows)])


def test_a_capacity_under_its_stock_is_marked_where_it_was_typed_and_waits_for_the_stock():
    typist = Typist(LUBE, "plant_tanks").type(1, "2", 1000)
    assert typist.faults[1, "2"].reason.startswith("Stock of SN500, After Dewaxing: 2,900 is above")
    typist.type(5, "2", 900).type(9, "2", None)
    assert (typist.case.streams[1].tanks[2], typist.faults) == (Tank(1000, 900, 0), {})


def test_a_held_cell_counts_once_a_change_elsewhere_mends_it_unless_it_has_been_overtaken():
    for overtaken, stock in ((False, 1200), (True, 500)):
        typist = Typist(tiny(), "stocks").type(0, "level 0", 1200)
        typist.key = "plant_tanks"
        if overtaken:
            typist.type(2, "0", 500)
        assert typist.type(0, "0", 1500).case.streams[0].tanks[0] == Tank(1500, stock)
        assert typist.draft.held == {}


def test_a_new_row_waits_until_it_is_complete_and_keeps_its_place():
    typist = Typist(tiny(), "upliftments").paste(1, "day", [[2, "b"], [4, "A", 7]])
    assert typist.case.upliftments[1:] == (Upliftment(4, "A", 7),)
    assert [(spot, fault.reason) for spot, fault in typist.faults.items()] == [((1, "quantity"), "")]
    assert typist.type(1, "quantity", 5).case.upliftments[1:] == (Upliftment(2, "B", 5), Upliftment(4, "A", 7))


def test_an_emptied_row_leaves_the_case_and_no_row_moves():
    typist = Typist(LUBE, "upliftments").paste(1, "day", [["", "", ""]])
    assert (typist.case.upliftments, typist.draft.waiting) == ((LUBE.upliftments[0], *LUBE.upliftments[2:]), "")
    typist.type(2, "quantity", 1).paste(1, "day", [["2 Mar", "Spindle", 2]])
    assert typist.case.upliftments[1:3] == (Upliftment(2, "Spindle", 2), replace(LUBE.upliftments[2], quantity=1))


def test_a_held_cell_follows_its_row_and_outlives_it():
    typist = Typist(LUBE, "upliftments").type(2, "quantity", "lots")
    typist.draft = typist.draft.with_case(replace(LUBE, upliftments=LUBE.upliftments[1:])).retried()
    assert set(typist.faults) == {(1, "quantity")}
    typist.draft = typist.draft.with_case(replace(LUBE, upliftments=[])).retried()
    assert typist.type(0, "quantity", 9).case.upliftments == (Upliftment(13, "Spindle", 9),)


def test_a_rename_reaches_held_cells():
    typist = Typist(tiny(), "upliftments").paste(1, "day", [[2, "A", -5]])
    typist.draft = typist.draft.with_case(Renaming({"A": "Light"}).case(tiny())).retried()
    assert typist.type(1, "quantity", 5).case.upliftments[1] == Upliftment(2, "Light", 5)


def test_a_last_run_is_cleared_and_entered_cell_by_cell():
    typist = Typist(tiny(), "last_runs").type(0, "stream", "")
    assert (typist.case.units[0].last_run, typist.faults) == (None, {})
    assert set(typist.type(0, "days", 4).faults) == {(0, "stream")}
    assert typist.type(0, "stream", "B").case.units[0].last_run == LastRun("B", 4)


def test_an_empty_pin_is_not_idle_and_nor_is_a_stream_called_idle():
    assert set(Typist(tiny(), "pins").paste(0, "unit", [["U", "", 1, 2]]).faults) == {(0, "stream")}
    case = Renaming({"B": "Idle"}).case(tiny())
    typist = Typist(case, "pins").paste(0, "unit", [["U", "Idle", 1, 1], ["U", "(Idle)", 2, 2]])
    assert typist.case.pins == (Pin("U", 1, 1, "Idle"), Pin("U", 2, 2, None))


@pytest.mark.parametrize(("name", "words"), [("SN500", "used twice"), ("x" * 61, "Shorten"), ("", "")])
def test_a_bad_name_is_marked_and_the_figures_beside_it_are_taken(name, words):
    typist = Typist(LUBE, "plant_streams").type(2, "name", name).type(2, "arrival_rate", 7)
    assert (list(typist.faults), typist.case.streams[2].arrival_rate) == ([(2, "name")], 7)
    assert words in typist.faults[2, "name"].reason


def test_a_name_and_a_figure_can_change_at_once_and_two_names_can_swap():
    case = Typist(LUBE, "plant_streams").paste(0, "name", [[" Light ", 5]]).case
    assert (case.streams[0].arrival_rate, case.upliftments[0].stream, case.pins[0].stream) == (5, "Light", "Light")
    swapped = Typist(tiny(), "plant_streams").type(0, "name", "B").type(1, "name", "A")
    assert (swapped.case.stream_names, swapped.faults) == (("B", "A"), {})


def test_rates_go_to_their_stream_and_unit():
    typist = Typist(LUBE, "plant_min_run").type(1, "2", 5).type(0, "1", 2.5).type(3, "0", 0)
    assert dict(typist.case.units[2].min_run) == dict.fromkeys(LUBE.stream_names, 4) | {"SN500": 5}
    assert set(typist.faults) == {(0, "1"), (3, "0")}


def test_an_unusual_yield_that_the_case_has_is_not_queried_again():
    case = replace(tiny(), units=[replace(tiny().units[0], yield_percent=104)])
    assert set(Typist(case, "plant_yield_percent").paste(0, "0", [[104], [105]]).faults) == {(1, "0")}


def test_one_changeover_cost_replaces_a_matrix_and_an_empty_cell_keeps_it():
    case = Typist(LUBE, "plant_units").paste(0, "changeover_cost", [[7], [""], [""]]).type(1, "idle_cost", "").case
    assert [unit.changeover_cost for unit in case.units] == [7, LUBE.units[1].changeover_cost, 0]
    assert case.units[1].idle_cost is None


def test_the_changeover_matrix_runs_from_row_to_column():
    typist = Typist(LUBE, "plant_changeovers_2").paste(0, "1", [[9], [5], [-1]])
    cost = typist.case.units[2].changeover_cost_of
    assert (cost("SN150", "SN500"), cost("SN500", "SN150")) == (9, 1500)
    assert set(typist.faults) == {(1, "1"), (2, "1")}


def test_a_shutdown_takes_dates_and_one_over_a_pin_names_the_pin():
    typist = Typist(LUBE, "plant_shutdowns").type(0, "to", "2/4/2027").type(0, "from", "2 Mar")
    assert typist.case.shutdowns == (Shutdown("Dewaxing", 17, 33),)
    assert "Move the pin or the shutdown" in typist.faults[0, "from"].reason
