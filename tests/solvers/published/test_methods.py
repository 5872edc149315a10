"""`initial` and `published`, through `solve`."""

import random
from dataclasses import replace
from functools import partial
from threading import Event

import pytest

from scheduler import Case, MethodError, Pin, Tank, sample_case, solve
from scheduler.solvers import tuning
from scheduler.solvers.published.search import unweighed_fields
from tests.model.sites import fork
from tests.plants import Exhaustive, random_case, tiny


def dipped_and_labelled(seed):
    """A `random_case` in which half of the tanks open outside a limit, with every label of format 2."""
    case, rng = random_case(seed, days=(3, 5)), random.Random(seed)

    def dipped(tank):
        under, over = Tank(tank.capacity, 200, 260), replace(tank, stock=tank.capacity + 60)
        return rng.choice([tank, tank, under, over])

    return replace(
        case,
        streams=[replace(s, short_name="s", tanks=list(map(dipped, s.tanks))) for s in case.streams],
        units=[replace(unit, short_name="u") for unit in case.units],
        upliftments=[replace(row, name="Tern") for row in case.upliftments],
        quantity_unit="bbl",
        currency="$",
        imports={"sheet": 1},
    )


@pytest.mark.parametrize(
    "make",
    [
        random_case,
        partial(random_case, plain=True),
        partial(random_case, streams=(2, 2), units=(4, 5), days=(2, 3)),
        dipped_and_labelled,
    ],
)
def test_published_equals_exhaustive_search_and_initial_is_honest(make):
    outcomes = set()
    for seed in range(60):
        case = make(seed)
        best = Exhaustive(case).optimum()
        first, searched = (solve(case, method=method) for method in ("initial", "published"))
        outcomes.add(searched.status)
        if best is None:
            assert first.status == searched.status == "infeasible", seed
            continue
        assert (searched.status, searched.cost.total) == ("optimal", pytest.approx(best)), seed
        assert all(entry.lower_bound <= best + 1e-6 for entry in searched.history), seed
        assert first.plan.valid, seed
        assert first.lower_bound - 1e-6 <= best <= first.cost.total + 1e-6, seed
        assert searched.improvements[0].cost == pytest.approx(first.cost.total), seed
    assert outcomes == {"optimal", "infeasible"}


@pytest.mark.parametrize("number", range(1, 26))
def test_initial_schedules_each_of_the_papers_cases_the_same_way_every_time(number):
    first, again = (solve(sample_case(f"case_{number:02}"), method="initial") for _ in range(2))
    assert first.plan.valid
    assert first.schedule == again.schedule
    assert first.notes == ()


def test_initial_opens_the_base_case_with_the_stream_that_spills_first():
    assert solve(sample_case(), method="initial").schedule["FEU"][:3] == ("DAO",) * 3


def chain(levels_of_b, levels_of_c, upliftments=(), **changes):
    """Three units that are running A and move 100 t a day. Every tank holds 1,000 t."""

    def stream(name, levels, **more):
        tanks = [{"capacity": 1000, "stock": stock} for stock in levels]
        return {"name": name, "arrival_rate": 0, "spill_penalty": 1, "shortfall_penalty": 1, "tanks": tanks} | more

    unit = {"feed_rate": 100, "yield_percent": 100, "last_run": {"stream": "A", "days": 1}}
    streams = [stream("A", [500] * 4), stream("B", levels_of_b, arrival_rate=50), stream("C", levels_of_c)]
    due = [{"day": day, "stream": "C", "quantity": tonnes} for day, tonnes in upliftments]
    units = [unit | {"name": name} for name in ("First", "Middle", "Last")]
    return Case.from_dict({"format": 1, "horizon": 2, "streams": streams, "units": units, "upliftments": due} | changes)


def first_day(case):
    return "".join(days[0] for days in solve(case, method="initial").schedule.values())


B_AT_EASE, B_BLOCKED = [0, 500, 500, 0], [1000, 1000, 500, 0]
C_STARVED = [500, 500, 0, 0]


def test_with_nothing_at_stake_every_unit_carries_on():
    assert first_day(chain(B_AT_EASE, C_STARVED)) == "AAA"


def test_the_middle_unit_makes_ullage_for_a_stream_about_to_spill():
    assert first_day(chain(B_BLOCKED, C_STARVED)) == "BBA"


def test_the_middle_unit_makes_feed_for_an_upliftment():
    assert first_day(chain(B_AT_EASE, C_STARVED, [(2, 100)])) == "ACC"


def test_of_two_requests_the_middle_unit_serves_the_side_further_past_its_unavoidable_cost():
    assert first_day(chain(B_BLOCKED, C_STARVED, [(2, 100)]))[1:] == "CC"  # a tie
    assert first_day(chain(B_BLOCKED, C_STARVED, [(2, 300)])) == "BBA"  # 200 t will be short in any event


def pinned_to_its_only_feed(horizon):
    """The rules run B from day 1, for its upliftment, and so use up the feed that the last day's pin needs."""
    tanks = [{"capacity": 10**6, "stock": 200}, {"capacity": 10**6, "stock": 0}]
    a, b = tiny().to_dict()["streams"]
    ample = a | {"tanks": [tanks[0] | {"stock": 10**5}, tanks[1]]}
    return tiny(
        horizon=horizon,
        streams=[ample, b | {"arrival_rate": 0, "tanks": tanks}, ample | {"name": "C"}],
        units=[{"name": "U", "feed_rate": 200, "yield_percent": 50}],
        upliftments=[{"day": 2, "stream": "B", "quantity": 100}],
        pins=[{"unit": "U", "from": horizon, "to": horizon, "stream": "B"}],
    )


def test_initial_backs_out_of_a_dead_end():
    result = solve(pinned_to_its_only_feed(5), method="initial")
    assert result.schedule["U"].index("B") == 4
    assert result.nodes > 6


def test_initial_says_when_it_cannot_back_out(monkeypatch):
    monkeypatch.setattr(tuning, "INITIAL_STEPS", 100_000)
    result = solve(pinned_to_its_only_feed(60), method="initial")
    assert (result.status, result.schedule) == ("unknown", None)
    assert any("dead end after day 59" in note for note in result.notes)


def test_fields_that_the_rules_do_not_weigh_are_named():
    base = sample_case()
    assert unweighed_fields(base) == []
    units = [
        replace(base.units[0], changeover_hours=5, idle_cost=1, changeover_cost={"IO": {"HO": 1}}),
        *base.units[1:],
    ]
    streams = [replace(base.streams[0], holding_cost=1), *base.streams[1:]]
    case = replace(base, units=units, streams=streams, pins=[Pin("FEU", 1, 1, "IO")])
    assert unweighed_fields(case) == ["changeover_cost", "changeover_hours", "idle_cost", "holding_cost", "pins"]
    for method in ("initial", "published"):
        assert "do not weigh changeover_cost." in solve(tiny(), method=method).notes[0]


SLOW_UNIT = {"name": "U", "feed_rate": 200, "yield_percent": 50, "turndown_percent": 50}


@pytest.mark.parametrize("method", ["initial", "published"])
@pytest.mark.parametrize(
    ("case", "names"),
    [
        (fork(), "late_penalty, route, turndown_percent, turndown_cost"),
        (
            tiny(format=2, units=[SLOW_UNIT], slowdowns=[{"unit": "U", "from": 1, "to": 1}]),
            "turndown_percent, slowdowns",
        ),
        (tiny(format=2, upliftments=[{"day": 1, "until": 2, "stream": "A", "quantity": 1}]), "until"),
        (tiny(format=2, targets=[{"stream": "A", "level": 0, "min": 1, "penalty": 1, "closing": True}]), "targets"),
        (tiny(format=2, agreed={"change_cost": 1, "schedule": {}}), "agreed"),
    ],
)
def test_each_rule_of_format_2_is_refused_by_name(method, case, names):
    with pytest.raises(MethodError, match=rf"The {method} method cannot take a case that uses {names}\. Use the "):
        solve(case, method=method)


def test_published_counts_as_table_6_does():
    at_once = solve(sample_case("case_10"), method="published").to_dict()
    assert (at_once["updates"], at_once["nodes"], at_once["nodes_at_last_update"]) == (0, 1, 0)
    result = solve(sample_case("case_02"), method="published", time_limit=600)
    line = result.to_dict()
    assert line["updates"] == len({entry.cost for entry in result.history}) - 1 > 0
    assert 30 < line["nodes_at_last_update"] < line["nodes"]


def test_published_stops_when_asked_and_keeps_its_best():
    stop, case = Event(), sample_case("case_24")
    case = replace(case, units=[replace(unit, idle_cost=500) for unit in case.units])
    result = solve(case, method="published", time_limit=600, stop=stop, on_progress=lambda _: stop.set())
    assert result.status == "feasible"
    assert result.cost.total <= solve(case, method="initial").cost.total
    assert solve(case, method="published", time_limit=0.05).status == "feasible"


@pytest.mark.parametrize("method", ["published", "milp"])
def test_a_start_that_is_still_optimal_is_kept_and_an_unfit_one_is_ignored(method):
    case = chain(B_AT_EASE, C_STARVED)
    start = {"First": ("C", "A"), "Middle": ("B", "C"), "Last": ("B", "A")}
    assert solve(case, method=method, start=start).schedule.to_dict() == {
        unit: list(row) for unit, row in start.items()
    }
    for unfit in ({"Other": ["A"]}, start | {"Last": ("C", "C")}):
        assert solve(case, method=method, start=unfit).status == "optimal"
