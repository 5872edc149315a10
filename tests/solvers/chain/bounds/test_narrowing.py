"""No window shuts out a schedule that it should keep."""

from scheduler.solvers.chain.bounds.narrowing import begin_survey, narrow_windows, undo_narrowing
from scheduler.solvers.chain.bounds.windows import total_width
from scheduler.solvers.chain.proof.workspace import SURVEY
from scheduler.solvers.compiled import FINISHED
from tests.plants import Exhaustive, random_case
from tests.solvers.helpers import SHARES, bound_of, workspace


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


def test_narrowed_windows_keep_every_schedule_below_the_cutoff():
    narrowed = 0
    for seed in range(120):
        case = (
            random_case(seed, streams=(2, 3), units=(2, 2), days=(4, 4)) if seed % 2 else random_case(seed, days=(3, 3))
        )
        truth = Exhaustive(case)
        if truth.optimum() is None:
            continue
        cutoff, space = truth.optimum() + 250.5, workspace(case, searched=True)
        plant, windows = space.plant, space.windows
        width = total_width(plant, windows)
        for split in map(space.split, SHARES[len(case.units)] * 2):
            for number in split:
                budget = cutoff - plant.opening_cost - sum(bound_of(space, other) for other in split if other != number)
                begin_survey(space.bounder, space.survey, space.relaxations[number], budget)
                assert space.run(SURVEY, number)[0] == FINISHED
                narrow_windows(space.bounder, space.survey.found, space.relaxations[number])
        narrowed += total_width(plant, windows) < width
        least, most = windows.least_drawn / plant.scale - 1e-9, windows.most_drawn / plant.scale + 1e-9
        lines = {
            line for s in schedules_below(truth, 0, truth.opening, cutoff) for line in enumerate(zip(*s, strict=True))
        }
        for j, days in lines:
            for day, taken in enumerate(feed_taken(case, case.units[j], days)):
                assert all(least[j, day, i] <= tonnes <= most[j, day, i] for i, tonnes in enumerate(taken)), seed
        undo_narrowing(space.bounder)
        assert total_width(plant, windows) == width
    assert narrowed > 25
