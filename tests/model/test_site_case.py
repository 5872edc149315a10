"""The fields of format 2, as a case validates and stores them."""

import pickle
import random
from dataclasses import replace
from functools import reduce
from operator import getitem

import pytest

from scheduler import Agreed, Case, CaseError, Slowdown, Target, simulate
from scheduler.model.case import format_of, routes
from scheduler.model.fields import walk
from scheduler.model.limits import MAX_DATA_DEPTH
from tests.model.sites import fork
from tests.plants import random_case, site_case, tiny

A, B, FIRST, LEFT, RIGHT = ("streams", 0), ("streams", 1), ("units", 0), ("units", 1), ("units", 2)
TARGET, TOLD, DAY = ("targets", 0), ("agreed", "schedule"), {"from": 1, "to": 1}


def in_full():
    """A case file with every field of format 2."""
    data = fork(
        upliftments=[{"day": 2, "until": 3, "stream": "A", "quantity": 50, "name": "Tern"}],
        slowdowns=[{"unit": "First", "from": 2, "to": 3}],
        targets=[
            {"stream": "B", "level": 1, "min": 10, "max": 90, "penalty": 2, "from": 2, "to": 3},
            {"stream": "A", "level": 2, "min": 10, "penalty": 2, "closing": True},
        ],
        agreed={"change_cost": 5, "schedule": {"First": ["A", None]}},
        quantity_unit="m³",
        currency="€",
        imports={"sheet": {"columns": ["Grade", 2, None]}},
    ).to_dict()
    data["streams"][0]["short_name"] = data["units"][0]["short_name"] = "X"
    return data


def edited(data, path, value):
    reduce(getitem, path[:-1], data)[path[-1]] = value
    return data


def nested(depth):
    return reduce(lambda inner, _: {"in": inner}, range(depth), 0)


@pytest.mark.parametrize(
    ("path", "value", "place", "remedy"),
    [
        ((*A, "route"), ["Left", "First"], "Stream A, route, step 2: First follows Left", "Put the route in the order"),
        ((*A, "route"), [["First", "Right"], "Left"], "step 2: Left follows Right", "or change their order"),
        ((*A, "route"), ["First", ["Left", "Left"]], "step 2: Left is on the route twice", "Delete one"),
        ((*A, "route"), ["First", "Lfet"], 'step 2: "Lfet" is not a unit', 'Did you mean "Left"?'),
        ((*A, "route"), ["First", []], "Stream A, route, step 2: found a list", "Give a unit's name"),
        ((*A, "route"), [], "Stream A, route: found 0 steps", "leave it out for every unit"),
        ((*A, "route"), "First", 'Stream A, route: found "First"', "List from 1 to 8 steps"),
        ((*A, "route"), ["First", "Left", "Right"], "Stream A, tanks: found 3", "Give 4"),
        ((*A, "route"), ["First", "Right"], "Unit Left, name: no route passes", "Add it to a route"),
        ((*A, "late_penalty"), -1, "Stream A, late_penalty: -1 is negative", "Enter a number from 0"),
        ((*LEFT, "feed_rate"), {"A": 1, "B": 1}, "Unit Left, feed_rate, B: the route of B", "Delete this value"),
        ((*LEFT, "changeover_cost"), {"A": {"B": 1}}, "Left, changeover_cost, A, B: the route", "Delete this value"),
        ((*LEFT, "changeover_cost"), {"B": {"A": 1}}, "Left, changeover_cost, B: the route", "Delete this value"),
        ((*RIGHT, "min_run"), {"A": 1}, "Unit Right, min_run, B: no value", "Give one for each"),
        ((*LEFT, "last_run"), {"stream": "B", "days": 1}, "Unit Left, last_run, stream", "Give a stream that it runs"),
        (("pins",), [DAY | {"unit": "Left", "stream": "B"}], "Pin 1, stream: the route of B", "Pin another stream"),
        ((*FIRST, "turndown_percent"), 0, "Unit First, turndown_percent: 0%", "above 0 and below 100"),
        ((*FIRST, "turndown_percent"), 100, "Unit First, turndown_percent: 100%", "above 0 and below 100"),
        (("slowdowns", 0, "unit"), "Left", "Slowdown 1, unit: Left has no turndown", "Give the unit a turndown"),
        (("slowdowns", 0, "to"), 1, "Slowdown 1, to: day 1 is before", "Swap the two"),
        (("upliftments", 0, "until"), 1, "Upliftment 1, until: day 1 is before the first day, 2", "enter a later day"),
        (("upliftments", 0, "name"), 7, "Upliftment 1, name: 7 is not text", "in quotes"),
        ((*TARGET, "level"), 2, "Target 1, level: B has no tank at level 2", "from 0, its feed, to 1"),
        ((*TARGET, "level"), 0.5, "Target 1, level: 0.5 is not a whole number", "Enter a whole number"),
        ((*TARGET, "stream"), "b", 'Target 1, stream: "b" is not a stream', 'Did you mean "B"?'),
        ((*TARGET, "max"), 5, "Target 1, max: 5 is below the least stock, 10", "Swap the two"),
        ((*TARGET, "to"), 1, "Target 1, to: day 1 is before", "Swap the two"),
        ((*TARGET, "closing"), True, "Target 1, closing: a closing target", "Clear its first and last days"),
        ((*TARGET, "closing"), "yes", 'Target 1, closing: found "yes"', "Give true or false"),
        (("targets", 1, "min"), None, "Target 2, min: the target has no limit", "Give the least stock"),
        ((*TOLD, "First"), ["A", "C"], 'agreed, schedule, First, day 2: "C" is not a stream', "Use one of: A, B"),
        ((*TOLD, "First"), "AA", 'agreed, schedule, First: found "AA"', "List a stream, or null"),
        ((*TOLD, "Frist"), [], 'agreed, schedule, Frist: "Frist" is not a unit', 'Did you mean "First"?'),
        (TOLD, [], "agreed, schedule: found a list", "Give a mapping from each unit"),
        (("currency",), "", "currency: the currency is empty", "Enter a currency"),
        (("quantity_unit",), "t" * 21, "quantity_unit: ", "Shorten it to 20"),
        (("imports",), {"x": float("nan")}, "imports: found a mapping", "plain JSON values"),
        (("imports",), nested(MAX_DATA_DEPTH + 1), "imports: found a mapping", f"at most {MAX_DATA_DEPTH} deep"),
        (("imports",), nested(600), "imports: found a mapping", "or delete the field"),
    ],
)  # fmt: skip
def test_a_fault_is_reported_once_with_its_place_and_remedy(path, value, place, remedy):
    with pytest.raises(CaseError) as error:
        Case.from_dict(edited(in_full(), path, value))
    (problem,) = error.value.problems
    assert place in str(problem)
    assert remedy in problem.message


@pytest.mark.parametrize("name", ["route", "tanks"])
def test_a_units_name_does_not_change_how_a_place_is_written(name):
    unit = tiny().to_dict()["units"][0] | {"name": name}
    with pytest.raises(CaseError, match=f"agreed, schedule, {name}, day 1: "):
        tiny(format=2, units=[unit], agreed={"change_cost": 1, "schedule": {name: ["C"]}})


def test_a_format_1_file_is_told_of_each_newer_field():
    data = in_full() | {"format": 1}
    newer = [field.key for _, field in walk(Case, data) if field.since == 2]
    with pytest.raises(CaseError) as error:
        Case.from_dict(data)
    assert sorted(problem.path[-1] for problem in error.value.problems) == sorted(newer)
    assert all('Write "format": 2' in problem.message for problem in error.value.problems)


def test_a_case_is_written_in_the_oldest_format_that_holds_it():
    data = tiny().to_dict() | {"format": 2, "targets": [], "agreed": None, "quantity_unit": "t", "imports": {}}
    data["streams"][0] |= {"route": [["U"]], "late_penalty": 0}
    assert Case.from_dict(data).to_dict() == tiny().to_dict()
    assert {format_of(random_case(seed)) for seed in range(10)} == {1}
    assert format_of(replace(tiny(), currency="€")) == 2


def with_dip(stock):
    return Case.from_dict(edited(tiny().to_dict(), (*A, "tanks", 1), {"capacity": 700.2, "heel": 100, "stock": stock}))


@pytest.mark.parametrize(("stock", "side"), [(64.99, "below its heel of 100"), (735.21, "above its capacity of 700.2")])
def test_a_dip_within_five_percent_is_kept_and_mentioned(stock, side):
    case = with_dip(stock)
    assert (format_of(case), case.streams[0].tanks[1].heel, case.streams[0].tanks[1].capacity) == (1, 100, 700.2)
    (notice,) = case.notices()
    assert notice.startswith(f"A, Finished: the tank opens at {stock} t, {side}.")


@pytest.mark.parametrize("stock", [64.989999, 735.210001])
def test_a_dip_further_out_is_refused(stock):
    with pytest.raises(CaseError, match=r"Stream A, level 1, stock: .* from 100 to 700\.2\. .* up to 5%"):
        with_dip(stock)


def test_new_rows_past_the_horizon_are_mentioned_and_a_closing_target_never_is():
    assert replace(Case.from_dict(in_full()), horizon=1).notices() == [
        f"1 {row} lies past the horizon (day 1). It is kept, and plays no part."
        for row in ("upliftment", "slowdown", "target")
    ]


def places(value, path=()):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield (*path, key)
        yield from places(item, (*path, key))


def test_junk_anywhere_is_refused_or_makes_a_case_that_works():
    junk = [None, True, 0, 1, 3, -1, 0.5, 1e999, 10**400, "", "A", "B", "Left", "\ud800", [], [[]], [None], ["Left"]]
    junk += [[["Right", "First"]], [[["First"]]], {}, {"A": []}, {"B": {"A": 1}}, {1: 2}, {"First": [0]}]
    text, accepted = pickle.dumps(in_full()), 0
    for seed, place in enumerate(list(places(in_full())) * 12):
        rng, data = random.Random(seed), pickle.loads(text)
        edited(data, place, pickle.loads(pickle.dumps(rng.choice(junk))))
        if seed % 3 == 0:  # a second fault: a field or a row goes missing
            *holder, key = rng.choice(list(places(data)))
            del reduce(getitem, holder, data)[key]
        try:
            case = Case.from_dict(data)
        except CaseError as error:
            assert all(str(problem).encode() and problem.place for problem in error.problems), seed
        else:
            assert Case.from_dict(case.to_dict()) == case, seed
            simulate(case, dict.fromkeys(case.unit_names, case.stream_names[:1] * case.horizon))
            case.notices()
            accepted += 1
    assert accepted > 50


def test_cases_are_values_whatever_has_been_worked_out_from_them():
    deepest = Case.from_dict(in_full() | {"imports": nested(MAX_DATA_DEPTH)})
    for case in [Case.from_dict(in_full()), deepest, *map(site_case, range(30))]:
        fresh, stages = Case.from_dict(case.to_dict()), routes(case).stages
        for again in (fresh, replace(case), pickle.loads(pickle.dumps(case))):
            assert (again, hash(again), routes(again).stages) == (case, hash(case), stages)


def test_replacing_a_field_validates_and_forgets_what_was_worked_out():
    case = fork()
    assert routes(case).streams_of("Left") == ("A",)
    both = replace(case, streams=[case.streams[0], replace(case.streams[1], route=[("Right", "Left")])])
    assert both.streams[1].route == (("Left", "Right"),)
    assert routes(both).streams_of("Left") == ("A", "B")
    with pytest.raises(CaseError, match="Target 1, level"):
        replace(case, targets=[Target("B", 2, 1, min=5)])
    with pytest.raises(CaseError, match="Slowdown 1, unit"):
        replace(case, slowdowns=[Slowdown("Left", 1, 1)])


def test_a_case_shares_nothing_that_its_maker_could_change():
    told, answers = {"Left": ["B", None], "Right": []}, {"columns": ["Grade"]}
    case = replace(fork(), agreed=Agreed(5, told), imports=answers)
    told["Left"].clear()
    answers["columns"].clear()
    case.to_dict()["imports"]["columns"].clear()
    assert (case.agreed.schedule, case.imports) == ({"Left": ("B", None)}, {"columns": ("Grade",)})
