import json
import random
from dataclasses import replace
from datetime import date

import pytest

from scheduler import CaseError, Pin, Shutdown, Tank, sample_case, simulate
from scheduler.editing import structure, tables
from scheduler.editing.renaming import Renaming, renaming_between
from tests.plants import Exhaustive, random_case, tiny

LUBE = replace(sample_case("lube_plant"), pins=[Pin("Dewaxing", 1, 2, "SN150"), Pin("Extraction", 9, 9, None)])


def faults(edit):
    with pytest.raises(CaseError) as caught:
        edit()
    return caught.value.problems


def edited(table, case, cells):
    rows = table.read(case)
    for (row, column), value in cells.items():
        rows[row][column] = value
    return table.write(case, rows)


def faulty_cells(table, case, cells):
    return {table.locate(problem): problem.message for problem in faults(lambda: edited(table, case, cells))}


def test_a_rename_reaches_every_table():
    renamed = Renaming({"SN150": "=1+1", "Bright stock": "stream"}, {"Dewaxing": "name"}).case(LUBE)
    text = json.dumps(LUBE.to_dict())
    for old, new in (("SN150", "=1+1"), ("Bright stock", "stream"), ("Dewaxing", "name")):
        text = text.replace(f'"{old}"', f'"{new}"')
    assert renamed.to_dict() == json.loads(text)


@pytest.mark.parametrize("seed", range(20))
def test_swapping_names_changes_no_figure(seed):
    case, rng = random_case(seed, streams=(2, 3), units=(2, 3)), random.Random(seed)
    plan = simulate(case, {unit: rng.choices([*case.stream_names, None], k=case.horizon) for unit in case.unit_names})
    swap = Renaming({"A": "B", "B": "A"}, {"U1": "U2", "U2": "U1"})
    after = simulate(swap.case(case), swap.schedule(plan.schedule))
    assert (after.case.stream_names[:2], after.cost) == (("B", "A"), plan.cost)
    assert (after.levels == plan.levels).all()
    assert len(after.broken_rules) == len(plan.broken_rules)
    assert renaming_between(case, after.case) == swap
    assert swap.case(after.case) == case


def test_other_changes_are_not_taken_for_a_rename():
    renamed = Renaming({"SN150": "X"}).case(LUBE)
    for other in (LUBE, replace(renamed, horizon=9), structure.move_unit(LUBE, "Dewaxing", 0), tiny()):
        assert renaming_between(LUBE, other) is None


@pytest.mark.parametrize(("name", "words"), [("SN500", "used twice"), (None, "empty"), ("x" * 61, "Shorten")])
def test_a_bad_name_is_one_fault_and_comes_with_the_rows_other_faults(name, words):
    found = faulty_cells(tables.streams_table(), LUBE, {(2, "name"): name, (0, "spill_penalty"): -1})
    assert set(found) == {(2, "name"), (0, "spill_penalty")}
    assert words in found[2, "name"]


def test_a_name_and_a_figure_can_change_at_once():
    case = edited(tables.streams_table(), LUBE, {(0, "name"): " Light ", (0, "arrival_rate"): 5})
    assert (case.streams[0].arrival_rate, case.upliftments[0].stream, case.pins[0].stream) == (5, "Light", "Light")


def test_removing_a_stream_removes_all_trace_of_it_and_nothing_else():
    losses = ["its 4 tanks", "3 upliftments", "1 pin", "the last run of Dewaxing", "the last run of Hydrofinishing"]
    assert structure.removal_losses(LUBE, "stream", "SN150") == losses
    case = structure.remove_stream(LUBE, "SN150")
    assert "SN150" not in json.dumps(case.to_dict())
    assert (case.streams, case.pins, case.arrivals) == (LUBE.streams[1:], LUBE.pins[1:], LUBE.arrivals)
    assert case.units[0].changeover_cost_of("Spindle", "SN500") == LUBE.units[0].changeover_cost_of("Spindle", "SN500")
    assert case.units[0].last_run == LUBE.units[0].last_run


@pytest.mark.parametrize(("unit", "kept"), [(0, [0, 2, 3]), (1, [0, 1, 3]), (2, [0, 1, 3])])
def test_removing_a_unit_keeps_the_feed_and_finished_tanks(unit, kept):
    name = LUBE.unit_names[unit]
    case = structure.remove_unit(LUBE, name)
    assert f'"{name}"' not in json.dumps(case.to_dict())
    assert list(case.streams[0].tanks) == [LUBE.streams[0].tanks[level] for level in kept]


@pytest.mark.parametrize("seed", range(20))
def test_adding_and_then_removing_changes_nothing(seed):
    case = random_case(seed)
    grown = structure.add_stream(case, "New", "A")
    assert replace(grown.streams[-1], name="A") == case.streams[0]
    assert structure.remove_stream(grown, "New") == case
    for place in range(len(case.units) + 1):
        grown = structure.add_unit(case, "New", place, "U1")
        assert grown.unit_names[place] == "New"
        assert structure.remove_unit(grown, "New") == case


def test_an_added_stream_takes_its_models_changeover_costs():
    cost = structure.add_stream(LUBE, "New", "SN500").units[1].changeover_cost_of
    assert (cost("New", "SN150"), cost("SN150", "New")) == (cost("SN500", "SN150"), cost("SN150", "SN500"))
    assert cost("New", "SN500") == cost("SN500", "New") == cost("SN500", "Spindle")


def test_structural_edits_that_cannot_be_made_say_why_once():
    full = structure.new_plant("Full", list("ABCDEFGHIJKL"), list("12345678"))
    for edit, words in [
        (lambda: structure.add_stream(LUBE, "SN500", "SN150"), "used twice"),
        (lambda: structure.add_stream(LUBE, " ", "SN150"), "empty"),
        (lambda: structure.add_stream(full, "M", "A"), "limit is 12"),
        (lambda: structure.add_unit(full, "9", 8, "1"), "limit is 8"),
        (lambda: structure.remove_unit(tiny(), "U"), "Add another first"),
        (lambda: structure.remove_stream(LUBE, "SN15"), 'Did you mean "SN150"'),
    ]:
        (problem,) = faults(edit)
        assert words in problem.message


def test_a_new_plant_has_a_schedule():
    case = structure.new_plant("Mine", ["A", "B"], ["U", "V"], horizon=3, start_date=date(2027, 3, 1), capacity=500)
    assert list(case.streams[1].tanks) == [Tank(500, 0)] * 3
    assert case.date_of(3) == date(2027, 3, 3)
    assert Exhaustive(case).optimum() is not None


@pytest.mark.parametrize("text", ["A\n B \n\nC", "A, B;C\n", "A\tB\tC", "A，B、C"])
def test_names_are_split_as_people_type_them(text):
    assert structure.split_names(text) == ["A", "B", "C"]


def test_a_name_on_its_own_line_may_hold_a_comma():
    assert structure.split_names("1,3-butadiene\nEthylene") == ["1,3-butadiene", "Ethylene"]


@pytest.mark.parametrize(
    "case", [LUBE, *(random_case(seed, streams=(2, 3)) for seed in range(12))], ids=lambda case: case.name
)
def test_every_table_writes_back_what_it_read(case):
    every = [tables.streams_table(), tables.units_table(), tables.tanks_table(case)]
    every += [tables.rates_table(case, field) for field in ("feed_rate", "yield_percent", "min_run")]
    every += [tables.changeovers_table(case, 0), tables.spans_table("arrivals"), tables.spans_table("shutdowns")]
    for table in every:
        assert table.write(case, table.read(case)) == case


def test_rates_go_to_their_stream_and_unit():
    table = tables.rates_table(LUBE, "min_run")
    assert dict(edited(table, LUBE, {(1, "2"): 5}).units[2].min_run) == dict.fromkeys(LUBE.stream_names, 4) | {
        "SN500": 5
    }
    assert set(faulty_cells(table, LUBE, {(1, "2"): 2.5, (3, "0"): None})) == {(1, "2"), (3, "0")}


def test_a_tanks_capacity_and_stock_are_judged_together():
    table = tables.tanks_table(LUBE)
    assert "above the tank's capacity" in faulty_cells(table, LUBE, {(1, "2"): 1000})[5, "2"]
    case = edited(table, LUBE, {(1, "2"): 1000, (5, "2"): 900, (9, "2"): None})
    assert case.streams[1].tanks[2] == Tank(1000, 900, 0)


def test_one_changeover_cost_replaces_a_matrix_and_an_empty_cell_keeps_it():
    case = edited(
        tables.units_table(), LUBE, {(0, "changeover_cost"): 7, (2, "changeover_cost"): None, (1, "idle_cost"): None}
    )
    assert [unit.changeover_cost for unit in case.units] == [7, LUBE.units[1].changeover_cost, 0]
    assert case.units[1].idle_cost is None


def test_the_changeover_matrix_runs_from_row_to_column():
    table = tables.changeovers_table(LUBE, 2)
    cost = edited(table, LUBE, {(0, "1"): 9}).units[2].changeover_cost_of
    assert (cost("SN150", "SN500"), cost("SN500", "SN150")) == (9, 1500)
    assert set(faulty_cells(table, LUBE, {(1, "1"): 5, (2, "0"): -1})) == {(1, "1"), (2, "0")}


def test_a_dated_plant_takes_dates():
    table = tables.spans_table("shutdowns")
    assert table.read(LUBE) == [{"unit": "Dewaxing", "from": date(2027, 3, 17), "to": date(2027, 3, 20)}]
    assert edited(table, LUBE, {(0, "to"): "2027-04-02"}).shutdowns == (Shutdown("Dewaxing", 17, 33),)
    found = faulty_cells(table, LUBE, {(0, "from"): "2027-02-28", (0, "to"): "soon"})
    assert "Enter 2027-03-01 or a later date" in found[0, "from"]
    assert "not a date" in found[0, "to"]


def test_a_shutdown_over_a_pin_names_the_pin_and_blames_no_cell():
    found = faulty_cells(tables.spans_table("shutdowns"), LUBE, {(0, "from"): "2027-03-02"})
    assert "Move the pin or the shutdown" in found[None]
