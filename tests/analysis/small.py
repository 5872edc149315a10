"""Small cases with every valid plan listed, against which the analyses' claims are checked."""

from functools import cache

from scheduler import simulate
from tests.plants import Exhaustive, random_case


def every_plan(case):
    search = Exhaustive(case)

    def schedules(day, state):
        if day > case.horizon:
            yield ()
            return
        for choice, _, after in search.moves(day, state):
            for rest in schedules(day + 1, after):
                yield (choice, *rest)

    return [
        simulate(case, dict(zip(case.unit_names, zip(*days, strict=True), strict=True)))
        for days in schedules(1, search.opening)
    ]


@cache
def small_case(seed):
    """A case and all of its valid plans, the cheapest first."""
    shape = (
        {"streams": (2, 3), "units": (1, 1), "days": (4, 5)}
        if seed % 2
        else {"streams": (2, 2), "units": (2, 2), "days": (3, 4)}
    )
    case = random_case(seed, **shape)
    return case, sorted(every_plan(case), key=lambda plan: plan.cost.total)
