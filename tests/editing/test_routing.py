"""Edits of a plant that has routes, targets and an agreed plan."""

import random

import pytest

from scheduler import CaseError, Schedule, Tank, simulate
from scheduler.editing import structure
from scheduler.editing.renaming import Renaming, renaming_between
from scheduler.editing.routing import reroute, rerouting_notes
from scheduler.model.case import routes
from tests.editing.sites import SITE, stocks
from tests.plants import site_case


def steps(text):
    return tuple(tuple(step.split("|")) for step in text.split())


def aimed_at(case):
    """The stock in each target's tank. It was made equal to the target's least."""
    return [stocks(case)[case.stream_names.index(row.stream)][row.level] for row in case.targets]


@pytest.mark.parametrize(
    ("route", "kept", "targets"),
    [
        ("Tar Wax Hydro", [200, 201, 203, 204], [201, 203, 204]),
        ("Tar Ex2 Wax", [200, 201, 202, 204], [201, 204]),
        ("Tar Ex1 Wax Hydro", [200, 201, 202, 203, 204], [201, 203, 204]),
        ("Tar Ex1|Ex2 Wax Hydro", [200, 201, 202, 203, 204], [201, 203, 204]),
        ("Tar Ex1 Ex2 Wax Hydro", [200, 201, 10, 202, 203, 204], [201, 203, 204]),
        ("Tar|Ex2 Wax Hydro", [200, 202, 203, 204], [203, 204]),
        ("Tar", [200, 204], [204]),
    ],
)
def test_tanks_and_their_targets_follow_a_new_route(route, kept, targets):
    case = reroute(SITE, {"Heavy": steps(route)})
    assert (routes(case).steps["Heavy"], stocks(case)) == (steps(route), [stocks(SITE)[0], kept])
    assert aimed_at(case) == [row.min for row in case.targets] == targets


def test_a_new_route_says_what_it_drops_and_what_it_makes_up():
    case = reroute(SITE, {"Heavy": steps("Tar Ex2 Hydro"), "Light": steps("Tar Ex1|Ex2 Wax Hydro")})
    assert (case.pins, case.units[3].last_run, case.units[3].feed_rate, case.agreed) == ((), None, 90, SITE.agreed)
    assert (case.streams[0].tanks[1], case.units[2]) == (Tank(1000, 10, 10), SITE.units[2])
    assert rerouting_notes(SITE, case) == [
        "Check the Light tank after Tar: it is a copy of the tank before, and opens at its heel.",
        "Check the figures of Light on Tar: they are those of Heavy.",
        "The new route of Heavy drops its figures on Wax, the Heavy tank after Wax with its 203 t, 1 target, 1 pin "
        "and the last run of Wax.",
    ]
    assert rerouting_notes(SITE, SITE) == []


def test_a_rename_reaches_routes_the_agreed_plan_and_days_turned_down():
    swap = Renaming({"Light": "Heavy", "Heavy": "Light"}, {"Wax": "Ex1", "Ex1": "Wax"})
    days = Schedule({unit: routes(SITE).streams_of(unit)[-1:] * 4 for unit in SITE.unit_names}, {"Wax": [1, 4]})
    plan = simulate(swap.case(SITE), swap.schedule(days))
    assert routes(plan.case).steps["Heavy"] == steps("Wax|Ex2 Ex1 Hydro")
    assert (plan.case.agreed.schedule["Ex1"], plan.schedule.turned_down) == (("Light", "Heavy", None), {"Ex1": (1, 4)})
    assert (plan.cost, renaming_between(SITE, plan.case)) == (simulate(SITE, days).cost, swap)


def test_a_stream_takes_with_it_the_unit_that_ran_nothing_else():
    assert structure.removal_losses(SITE, "stream", "Heavy") == [
        "its 5 tanks",
        "1 pin",
        "3 targets",
        "the last run of Wax",
        "the unit Tar, which runs nothing else",
        "its 2 days in the agreed plan, which will be idle instead",
    ]
    case = structure.remove_stream(SITE, "Heavy")
    assert (case.unit_names, dict(case.agreed.schedule)) == (SITE.unit_names[1:], {"Wax": (None, "Light", None)})


def test_a_unit_takes_with_it_only_the_tanks_that_no_other_fills():
    assert structure.removal_losses(SITE, "unit", "Ex1") == []
    assert stocks(structure.remove_unit(SITE, "Ex1")) == stocks(SITE)
    losses = ["tanks after Wax, which hold 305 t", "1 pin", "1 slowdown", "1 target", "its part of the agreed plan"]
    assert structure.removal_losses(SITE, "unit", "Wax") == losses
    case = structure.remove_unit(SITE, "Wax")
    assert (stocks(case), aimed_at(case)) == ([[100, 101, 103], [200, 201, 202, 204]], [201, 204])


@pytest.mark.parametrize(
    ("place", "like", "light", "heavy"),
    [
        (None, "Wax", "Ex1|Ex2 Wax|New Hydro", "Tar Ex2 Wax|New Hydro"),
        (None, "Ex1", "Ex1|New|Ex2 Wax Hydro", "Tar Ex2 Wax Hydro"),
        (2, "Wax", "Ex1|New|Ex2 Wax Hydro", "Tar New Ex2 Wax Hydro"),
        (0, "Tar", "Ex1|Ex2 Wax Hydro", "New Tar Ex2 Wax Hydro"),
        (5, "Ex1", "Ex1|Ex2 Wax Hydro New", "Tar Ex2 Wax Hydro"),
    ],
)
def test_a_new_unit_runs_the_streams_of_its_model(place, like, light, heavy):
    case = structure.add_unit(SITE, "New", place, like)
    assert (routes(case).steps, aimed_at(case)) == ({"Light": steps(light), "Heavy": steps(heavy)}, [201, 203, 204])


def test_a_unit_moves_on_every_route():
    case = structure.move_unit(SITE, "Hydro", 1)
    assert routes(case).steps == {"Light": steps("Hydro Ex1|Ex2 Wax"), "Heavy": steps("Tar Hydro Ex2 Wax")}
    assert (stocks(case), case.targets) == (stocks(SITE), SITE.targets)


def test_edits_that_routes_rule_out_say_why():
    with pytest.raises(CaseError, match="would part Ex1 and Ex2, which stand side by side on the route of Light"):
        structure.move_unit(SITE, "Wax", 2)
    with pytest.raises(CaseError, match="only unit on the route of Heavy"):
        structure.remove_unit(reroute(SITE, {"Heavy": steps("Tar")}), "Tar")


@pytest.mark.parametrize("seed", range(25))
def test_any_site_can_be_edited_and_put_back(seed):
    case, rng = site_case(seed, streams=(2, 4), units=(2, 4)), random.Random(seed)
    assert reroute(case, routes(case).steps) == case
    assert structure.remove_stream(structure.add_stream(case, "New", "B"), "New") == case
    for place in (None, *range(len(case.units) + 1)):
        assert structure.remove_unit(structure.add_unit(case, "New", place, rng.choice(case.unit_names)), "New") == case
    assert "'A'" not in repr(structure.remove_stream(case, "A").to_dict())
    chain = reroute(case, dict.fromkeys(case.stream_names, steps(" ".join(case.unit_names))))
    for old, new in zip(case.streams, chain.streams, strict=True):
        assert (new.route, [tank for tank in old.tanks if tank not in new.tanks]) == (None, [])
