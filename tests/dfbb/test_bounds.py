"""No bound exceeds the true remaining cost, and no window shuts out a schedule that it should keep."""

import math
import random
from dataclasses import replace

import pytest

from scheduler import Arrival, LastRun, Tank
from scheduler.model.exact import exact_case
from scheduler.solvers.dfbb.plant import compile_plant
from scheduler.solvers.dfbb.search import FINISHED, FOUND
from scheduler.solvers.dfbb.techniques import Techniques
from scheduler.solvers.dfbb.tree import Tree
from tests.plants import Exhaustive, random_case

SHARES = {1: [[1]], 2: [[0, 1], [1, 0], [0.5, 0.5]], 3: [[0, 0, 1], [1, 0, 0], [0, 1, 0], [0.5, 0.25, 0.25]]}


def new_tree(case):
    tree = Tree(compile_plant(case, exact_case(case)), Techniques())
    tree.pause_at = 10**12
    return tree


def remainder(case, day, state):
    """The case that starts from a state at the close of `day`."""

    def later(rows):
        moved = [(row, max(1, row.first_day - day), row.last_day - day) for row in rows if row.last_day > day]
        return [replace(row, first_day=first, last_day=last) for row, first, last in moved]

    def tanks(stream, stocks):
        return [Tank(tank.capacity, float(stock), tank.heel) for tank, stock in zip(stream.tanks, stocks, strict=True)]

    return replace(
        case,
        horizon=case.horizon - day,
        streams=[replace(s, tanks=tanks(s, stocks)) for s, stocks in zip(case.streams, state[0], strict=True)],
        units=[
            replace(unit, last_run=setup and LastRun(setup, unit.min_run_of(setup) - owed))
            for unit, (setup, owed) in zip(case.units, state[1], strict=True)
        ],
        upliftments=[replace(row, day=row.day - day) for row in case.upliftments if row.day > day],
        arrivals=later(case.arrivals),
        shutdowns=later(case.shutdowns),
        pins=later(case.pins),
    )


@pytest.mark.parametrize("searching", [False, True], ids=["estimate", "unit alone"])
def test_no_split_exceeds_the_remaining_cost_of_any_state_on_a_random_walk(searching):
    checked = tight = 0
    for seed in range(120):
        rng = random.Random(seed)
        case = random_case(seed, units=(3, 3), days=(3, 3)) if seed % 3 == 0 else random_case(seed, units=(1, 2))
        truth = Exhaustive(case)
        day, state = 0, truth.opening
        while day < case.horizon and (remaining := truth.remaining(day, state)) is not None:
            tree = new_tree(remainder(case, day, state))
            for shares in SHARES[len(case.units)]:
                views = [tree.view(unit, share) for unit, share in enumerate(shares)]
                tree.views["searched"] = searching
                bound = tree.opening_cost + sum(tree.bound(view, math.inf)[0] for view in views)
                assert bound <= remaining + 1e-6, (seed, day, shares)
                checked, tight = checked + 1, tight + (remaining > 0 and bound > remaining - 1e-6)
            day += 1
            state = rng.choice([s for _, _, s in truth.moves(day, state) if truth.remaining(day, s) is not None])
    assert checked > 500
    assert tight > checked / 10, "a bound of nothing would pass the test above"


def schedules_below(truth, day, state, budget):
    if day == truth.case.horizon:
        yield ()
        return
    for choice, cost, after in truth.moves(day + 1, state):
        rest = truth.remaining(day + 1, after)
        if rest is not None and cost + rest < budget:
            yield from ((choice, *tail) for tail in schedules_below(truth, day + 1, after, budget - cost))


def feed_taken(case, unit, days):
    """For each day, the tonnes of each stream that a unit has taken by its close."""
    setup, taken = unit.last_run and unit.last_run.stream, dict.fromkeys(case.stream_names, 0.0)
    for stream in days:
        if stream is not None:
            lost = unit.changeover_hours / 24 if setup not in (None, stream) else 0
            taken[stream] += unit.feed_rate_of(stream) * (1 - lost)
            setup = stream
        yield list(taken.values())


def test_narrowed_windows_keep_every_schedule_below_the_limit():
    narrowed = 0
    for seed in range(120):
        case = (
            random_case(seed, streams=(2, 3), units=(2, 2), days=(4, 4)) if seed % 2 else random_case(seed, days=(3, 3))
        )
        truth = Exhaustive(case)
        if truth.optimum() is None:
            continue
        limit, tree = truth.optimum() + 250.5, new_tree(case)
        width = tree.width()
        for shares in SHARES[len(case.units)] * 2:
            views = [tree.view(unit, share) for unit, share in enumerate(shares)]
            tree.views["searched"] = True
            for view in views:
                others = sum(tree.bound(other, math.inf)[0] for other in views if other != view)
                tree.begin_survey(view, limit - tree.opening_cost - others)
                assert tree.survey(view)
        narrowed += tree.width() < width
        scale = tree.plant.scale
        least, most = tree.reach.least_drawn / scale - 1e-9, tree.reach.most_drawn / scale + 1e-9
        lines = {
            line for s in schedules_below(truth, 0, truth.opening, limit) for line in enumerate(zip(*s, strict=True))
        }
        for j, days in lines:
            for day, taken in enumerate(feed_taken(case, case.units[j], days)):
                assert all(least[j, day, i] <= tonnes <= most[j, day, i] for i, tonnes in enumerate(taken)), seed
    assert narrowed > 25


def test_a_pass_below_the_optimum_proves_a_bound_and_finds_nothing():
    case = replace(random_case(3), arrivals=[Arrival("A", 1, 3, 5000)])
    optimum, tree = Exhaustive(case).optimum(), new_tree(case)
    split = tuple(tree.view(unit, share) for unit, share in enumerate(SHARES[len(case.units)][0]))
    tree.restart([split], optimum - 1)
    assert tree.branch() == FINISHED
    assert optimum - 1 <= tree.work.value <= optimum + 1e-6
    tree.restart([split], optimum + 1e-3)
    assert tree.branch() == FOUND
    assert tree.work.value == pytest.approx(optimum)
