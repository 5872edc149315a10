"""No split's bound exceeds the true remaining cost."""

import random
from dataclasses import replace

import pytest

from scheduler import LastRun, Tank
from tests.plants import Exhaustive, random_case
from tests.solvers.helpers import SHARES, bound_of, workspace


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
            space = workspace(remainder(case, day, state), searched=searching)
            for shares in SHARES[len(case.units)]:
                bound = space.plant.opening_cost + sum(bound_of(space, number) for number in space.split(shares))
                assert bound <= remaining + 1e-6, (seed, day, shares)
                checked, tight = checked + 1, tight + (remaining > 0 and bound > remaining - 1e-6)
            day += 1
            state = rng.choice([s for _, _, s in truth.moves(day, state) if truth.remaining(day, s) is not None])
    assert checked > 500
    assert tight > checked / 10, "a bound of nothing would pass the test above"
