import json
import random
from dataclasses import replace
from datetime import date

import pytest

from scheduler import CaseError, Pin, Tank, sample_case, simulate
from scheduler.editing import structure
from scheduler.editing.renaming import Renaming, renaming_between
from tests.plants import Exhaustive, random_case, tiny

LUBE = replace(sample_case("lube_plant"), pins=[Pin("Dewaxing", 1, 2, "SN150"), Pin("Extraction", 9, 9, None)])


def faults(edit):
    with pytest.raises(CaseError) as caught:
        edit()
    return caught.value.problems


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
