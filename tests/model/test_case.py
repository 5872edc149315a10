import dataclasses
import pickle
from functools import reduce
from operator import getitem

import numpy as np
import pytest

from scheduler import Case, CaseError, Pin, Stream, Tank, Unit
from scheduler.model.errors import suggest
from tests.plants import random_case, tiny


def problems_with(*edits):
    data = tiny().to_dict()
    for path, value in edits:
        reduce(getitem, path[:-1], data)[path[-1]] = value
    with pytest.raises(CaseError) as error:
        Case.from_dict(data)
    return error.value.problems


def span(first, last, **rest):
    return {"from": first, "to": last, **rest}


@pytest.mark.parametrize(
    ("path", "value", "text"),
    [
        (("streams", 0, "tanks", 1, "stock"), 1200, "Stream A, level 1, stock: 1,200 is above the tank's capacity. "
         "Enter a stock from 0 to 1,000."),
        (("streams", 0, "tanks", 0, "heel"), 951, "900 is below the tank's heel"),
        (("streams", 0, "arrival_rate"), -1, "Stream A, arrival_rate: -1 is negative"),
        (("streams", 0, "arrival_rate"), float("nan"), "is not a finite number"),
        (("streams", 0, "arrival_rate"), True, "true is not a number"),
        (("streams", 0, "arrival_rate"), 10**400, "is too large"),
        (("streams", 1, "name"), "A", '"A" is used twice'),
        (("streams", 1, "name"), "B\nC", "control character"),
        (("streams", 1, "tanks"), [{"capacity": 1, "stock": 0}], "found 1. Give 2"),
        (("units", 0, "feed_rate"), {"A": 1}, "Unit U, feed_rate, B: no value for this stream"),
        (("units", 0, "min_runs"), 2, 'Did you mean "min_run"?'),
        (("units", 0, "min_run"), 1.5, "is not a whole number"),
        (("units", 0, "changeover_hours"), 24, "fewer than 24"),
        (("units", 0, "last_run", "stream"), "a", 'Did you mean "A"?'),
        (("horizon",), 367, "from 1 to 366"),
        (("format",), "1", "with no quotes"),
        (("format",), 3, "reads formats 1 and 2"),
        (("start_date",), "2027-02-30", "is not a date"),
        (("shutdowns",), [span(3, 2, unit="U")], "Shutdown 1, to: day 2 is before the first day"),
        (("arrivals",), [span(1, 9, stream="A", rate=0), span(2, 2, stream="B", rate=0),
         span(9, 9, stream="A", rate=0)],
         "Arrival 3, from: day 9 of A is also in arrival 1"),
        (("pins",), [span(1, 3, unit="U", stream="A"), span(3, 4, unit="U", stream=None)], "idle disagrees with pin 1"),
    ],
)  # fmt: skip
def test_a_fault_names_its_place_value_and_remedy(path, value, text):
    (problem,) = problems_with((path, value))
    assert text in str(problem)


def test_only_idle_may_be_pinned_during_a_shutdown():
    shutdowns = [span(2, 3, unit="U")]
    assert tiny(shutdowns=shutdowns, pins=[span(1, 4, unit="U", stream=None)]).pins == (Pin("U", 1, 4, None),)
    for pin in (span(1, 2, unit="U", stream="A"), span(3, 4, unit="U", stream="A")):
        (problem,) = problems_with((("shutdowns",), shutdowns), (("pins",), [pin]))
        assert "during shutdown 1" in problem.message


def test_all_faults_come_at_once_with_their_paths():
    paths = [("horizon",), ("streams", 1, "spill_penalty"), ("upliftments", 0, "stream")]
    assert [problem.path for problem in problems_with(*((path, "x") for path in paths))] == paths


def test_no_value_of_any_type_in_any_place_gives_another_error():
    def paths(value, path=()):
        for key, item in (
            value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
        ):
            yield (*path, key)
            yield from paths(item, (*path, key))

    rows = {"arrivals": [span(1, 1, stream="A", rate=1)], "pins": [span(1, 1, unit="U", stream="A")]}
    case, refused = tiny(**rows, shutdowns=[span(3, 3, unit="U")], start_date="2027-01-01"), 0
    for path in paths(case.to_dict()):
        for value in (None, [], [[]], {}, {"A": []}, "", "\ud800", -1, 0.5, 1e999, False):
            data = case.to_dict()
            reduce(getitem, path[:-1], data)[path[-1]] = value
            try:
                Case.from_dict(data)
            except CaseError as error:
                refused += bool(str(error).encode())
    assert refused > 500


def test_cases_are_immutable_values_that_survive_a_round_trip():
    for seed in range(30):
        case = random_case(seed)
        again = Case.from_dict(case.to_dict())
        assert again == case == pickle.loads(pickle.dumps(case))
        assert hash(again) == hash(case)
    with pytest.raises(dataclasses.FrozenInstanceError):
        case.horizon = 2


def test_construction_validates_and_settles_on_one_form():
    streams = [Stream(name, np.int64(5), 1.0, 1, [Tank(9, 1), Tank(9, 1)]) for name in "AB"]
    case = Case(3, streams, [Unit("U", {"A": 2.0, "B": 2}, {"B": 50, "A": 60}, changeover_cost={"A": {"B": 4}})])
    unit = case.units[0]
    assert (unit.feed_rate, unit.yield_percent_of("B")) == (2, 50)
    assert (unit.changeover_cost_of("A", "B"), unit.changeover_cost_of("B", "A")) == (4, 0)
    with pytest.raises(CaseError, match="horizon: 0 is too small"):
        dataclasses.replace(case, horizon=0)


def test_rows_past_the_horizon_are_kept_and_mentioned():
    case = tiny(horizon=2)
    assert len(case.upliftments) == 1
    assert case.notices() == ["1 upliftment lies past the horizon (day 2). It is kept, and plays no part."]
    assert tiny().notices() == []


def test_swapped_letters_suggest_the_name_with_the_same_letters():
    assert suggest("FUE", ["FEU", "SDU", "HFU"]) == 'Did you mean "FEU"?'
