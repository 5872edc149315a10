"""The grids of a plant that has routes, targets and an agreed plan."""

from dataclasses import replace

import pytest

from scheduler import Agreed, Target, Upliftment, sample_case
from scheduler.editing.renaming import Renaming
from scheduler.files.sheets.conventions import Conventions
from scheduler.grids.catalogue import find_grid, grid_keys
from scheduler.grids.lines import GridLine, Held, lines_of
from scheduler.grids.names import short_forms
from scheduler.grids.pasting import imported
from scheduler.grids.reading import Typed
from scheduler.model.case import format_of, routes
from scheduler.ui.grid import grid_data
from tests.editing.sites import SITE, stocks
from tests.grids.typist import LUBE, Typist
from tests.plants import tiny


def route(typist, stream):
    return " ".join("|".join(step) for step in routes(typist.case).steps[stream])


def headings(case, key, held=None):
    return [column["heading"] for column in grid_data(find_grid(key, case), held)["columns"]]


def test_a_route_is_drawn_cell_by_cell_and_undrawn():
    typist = Typist(LUBE, "plant_routes").type(3, "1", "beside extraction").type(3, "2", "no")
    assert (route(typist, LUBE.stream_names[3]), format_of(typist.case)) == ("Extraction|Dewaxing", 2)
    assert format_of(typist.paste(3, "0", [["Yes"] * 3]).case) == 1


def test_units_stay_side_by_side_when_the_first_of_them_is_skipped():
    typist = Typist(SITE, "plant_routes").type(1, "1", "Yes").paste(0, "3", [["Beside Ex2"]]).type(0, "1", "")
    assert (route(typist, "Light"), typist.faults) == ("Ex2|Wax Hydro", {})


@pytest.mark.parametrize(
    ("row", "column", "text", "said"),
    [
        (0, "1", "Beside Tar", "Light skips Tar. Choose Yes for Tar"),
        (1, "3", "Beside Tar", "Ex2 comes between Tar and Wax"),
        (1, "0", "No", "Tar: no stream would pass through it"),
        (1, "0", "Yse", 'Did you mean "Yes"'),
    ],
)
def test_a_route_that_cannot_be_is_marked_where_it_was_typed(row, column, text, said):
    typist = Typist(SITE, "plant_routes").type(row, column, text)
    assert (typist.case, list(typist.faults)) == (SITE, [(row, column)])
    assert said in typist.faults[row, column].reason


def test_a_stream_cannot_skip_every_unit():
    assert "skip every unit" in Typist(tiny(), "plant_routes").type(0, "0", "No").faults[0, "0"].reason


def test_cells_off_the_route_are_locked_and_take_nothing():
    assert headings(SITE, "stocks") == ["Stream", "Feed", "After Tar", "After Ex1 or Ex2", "After Wax", "Finished"]
    typist = Typist(SITE, "stocks").paste(0, "level 0", [[11, 12, 13, 14, 2000], [21, 22, 23, 24, 1050]])
    assert stocks(typist.case) == [[11, 13, 14, 103], [21, 22, 23, 24, 1050]]
    assert [fault.place for fault in typist.faults.values()] == ["Light, Finished"]
    assert typist.notes == ["1 cell went unused, where the stream's route skips that unit or tank."]
    assert find_grid("plant_feed_rate", SITE).locked == [(0, "0"), (1, "1")]
    typist = Typist(SITE, "plant_feed_rate").paste(0, "0", [["", 1, 2], [3, "", 4]])
    assert ([u.feed_rate for u in typist.case.units[:3]], typist.notes) == ([3, 1, {"Light": 2, "Heavy": 4}], [])


def test_a_unit_is_offered_its_own_streams_and_refuses_another():
    assert find_grid("pins", SITE).column("stream").narrowed[1]["Tar"] == ["Heavy", "Idle"]
    assert find_grid("last_runs", SITE).column("stream").narrowed[1]["Ex1"] == ["Light"]
    typist = Typist(SITE, "last_runs").paste(0, "stream", [["Light", 2]])
    assert (typist.case, "does not pass through Tar" in typist.faults[0, "stream"].reason) == (SITE, True)


def test_a_target_names_its_tank():
    typist = Typist(SITE, "plant_targets").type(1, "stream", "Light").type(0, "stream", "Light")
    assert typist.case.targets[:2] == (SITE.targets[0], Target("Light", 2, 1, min=203))
    assert typist.faults[0, "stream"].reason.endswith("Choose Feed, After Ex1 or Ex2, After Wax or Finished.")
    typist.paste(3, "stream", [["light", "finished", "", 900, 2.5, "", "", "yes"]])
    assert typist.case.targets[3] == Target("Light", 3, 2.5, max=900, closing=True)


def test_a_marked_target_stays_one_row_when_its_unit_is_renamed():
    typist = Typist(SITE, "plant_targets").type(0, "min", "lots")
    typist.draft = typist.draft.with_case(Renaming(units={"Tar": "PDA"}).case(SITE)).retried()
    assert typist.type(0, "min", 7).case.targets == (replace(SITE.targets[0], min=7), *SITE.targets[1:])


def test_extra_columns_are_hidden_until_they_hold_something():
    assert headings(tiny(), "upliftments") == ["Day", "Stream", "Quantity (t)"]
    typist = Typist(tiny(), "upliftments").paste(0, "day", [[2, "A", 5, 4, "Acme"]])
    assert (typist.case.upliftments, len(typist.notes)) == ((Upliftment(2, "A", 5),), 1)
    typist.paste(0, "until", [[1]])
    assert "before the first day" in typist.faults[0, "until"].reason
    assert headings(typist.case, "upliftments", typist.draft.held["upliftments"])[3:] == ["Until", "Name"]
    typist.paste(0, "day", [[2, "A", 5, 4, "Acme"]], wide=True)
    assert (typist.case.upliftments, len(headings(typist.case, "upliftments"))) == (
        (Upliftment(2, "A", 5, 4, "Acme"),),
        5,
    )


def test_headings_send_cells_to_hidden_columns():
    case = Typist(tiny(), "plant_units").paste(0, "name", [["Unit", "Turndown (%)"], ["U", "60"]]).case
    assert (case.units[0].turndown_percent, headings(case, "plant_units")[-2]) == (60, "Turndown (%)")


@pytest.mark.parametrize(("key", "column"), [("upliftments", "quantity"), ("plant_streams", "arrival_rate")])
def test_a_cell_held_before_there_were_extra_columns_keeps_its_row(key, column):
    grid, typed = find_grid(key, tiny()), {column: Typed("lots")}
    old = {name: cell for name, cell in grid.rows[0].items() if name not in grid.extras}
    lines = lines_of(grid, Held(grid.title, {0: GridLine(old, typed)}))
    assert lines == [GridLine(grid.rows[0], typed), *map(GridLine, grid.rows[1:])]


def test_headings_carry_the_unit_and_the_currency():
    case = replace(SITE, quantity_unit="m³", currency="€")
    assert headings(case, "plant_streams")[1:3] == ["Arrival rate (m³/day)", "Spill penalty (€ per m³)"]
    every = " ".join(text for key in grid_keys(case) if "runs_" not in key for text in headings(case, key))
    assert not any(tonnes in every for tonnes in ("(t", " t)", " t ", "Tonnes"))


def test_the_agreed_plan_is_typed_priced_and_emptied():
    typist = Typist(tiny(), "plant_agreed").type(2, "0", "b")
    assert (typist.case, typist.faults[2, "0"].reason[:35]) == (tiny(), "Day 1, U: this day is empty, and a ")
    assert typist.paste(0, "0", [["A"], ["idle"]]).case.agreed == Agreed(0, {"U": ("A", None, "B")})
    assert typist.paste(0, "0", [[""]] * 3).case == tiny()
    typist = Typist(SITE, "plant_change_cost").type(0, "change_cost", 7.5).type(0, "change_cost", -1)
    assert (typist.case.agreed, len(typist.faults)) == (replace(SITE.agreed, change_cost=7.5), 1)


def test_a_dated_agreed_plan_names_a_fault_by_its_date():
    typist = Typist(tiny(start_date="2027-03-01"), "plant_agreed").type(2, "0", "b")
    assert typist.faults[2, "0"].place == "Wed 3 Mar, U"
    assert typist.faults[2, "0"].reason.startswith("Mon 1 Mar, U: this day is empty")


def test_short_forms_are_the_cases_own_and_no_others():
    assert short_forms(tiny()) == {}
    forms = short_forms(sample_case("lube_site"))
    assert [forms[text] for text in ("Bright stock", "To Light neutral", "After Extraction 1 or Extraction 2")] == [
        "BS",
        "To LN",
        "After EX1 or EX2",
    ]


def test_a_sites_tables_can_be_pasted_with_their_headings():
    def pasted(key, *block):
        return imported(find_grid(key, SITE), block, Conventions("point", "dmy")).case

    case = pasted("stocks", headings(SITE, "stocks"), ["Light", "11", "", "13", "14", "15"])
    assert stocks(case) == [[11, 13, 14, 15], stocks(SITE)[1]]
    case = pasted("upliftments", ["Vessel", "Day", "Until", "Stream", "Quantity"], ["Tern", "2", "3", "Heavy", "50"])
    assert case.upliftments == (Upliftment(2, "Heavy", 50, 3, "Tern"),)
    block = [["Tank", "Stream", "Penalty", "Max"], ["After Wax", "Light", "3", "800"]]
    assert Typist(SITE, "plant_targets").paste(0, "stream", block).case.targets == (Target("Light", 2, 3, max=800),)
