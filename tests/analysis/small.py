"""Small cases with every valid plan listed, against which the analyses' claims are checked."""

from functools import cache
from itertools import count

from scheduler import simulate
from tests.plants import Exhaustive, random_case, site_case


def every_plan(case):
    search = Exhaustive(case)

    def schedules(day, state):
        if day > case.horizon:
            yield ()
            return
        for choice, _, after in search.moves(day, state):
            for rest in schedules(day + 1, after):
                yield (choice, *rest)

    def plan(days):
        rows = dict(zip(case.unit_names, zip(*days, strict=True), strict=True))
        slow = {unit: [day for day, c in enumerate(row, 1) if isinstance(c, tuple)] for unit, row in rows.items()}
        return simulate(case, {unit: [c[0] if isinstance(c, tuple) else c for c in rows[unit]] for unit in rows}, slow)

    return [plan(days) for days in schedules(1, search.opening)]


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


@cache
def small_site(seed):
    """The same under format 2. Cases with more than 150 plans are passed over."""
    shapes = [((2, 2), (1, 1), (4, 5)), ((2, 2), (2, 2), (3, 4)), ((1, 2), (2, 3), (3, 4))]
    shape = dict(zip(("streams", "units", "days"), shapes[seed % 3], strict=True))
    drawn = (site_case(seed + 1000 * attempt, **shape) for attempt in count())
    case = next(case for case in drawn if _has_few_plans(case))
    return case, sorted(every_plan(case), key=lambda plan: plan.cost.total)


def _has_few_plans(case):
    search = Exhaustive(case)
    states = [search.opening]
    for day in range(1, case.horizon + 1):
        states = [after for state in states for _, _, after in search.moves(day, state)]
        if len(states) > 150:
            return False
    return True
