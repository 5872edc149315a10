"""What the kernels work on, besides the plant. Days count from 0, and quantities are the plant's."""

import numpy as np

from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS
from scheduler.solvers.dfbb.plant import Record, new_record

LOOK_AHEAD = 12  # the upliftments that the bound weighs: there can be two scenarios for each
_M, _N, _H, _K = MAX_STREAMS, MAX_UNITS, MAX_HORIZON + 1, LOOK_AHEAD + 1

OUTLOOK = np.dtype(
    [
        # The upliftments still to come after each day's own, the most vulnerable stream's first and then by date.
        ("count", "i8", (_H,)),
        ("stream", "i8", (_H, _K)),
        ("day", "i8", (_H, _K)),
        ("next_day", "i8", (_H,)),  # of any upliftment after this day; the horizon if there is none
        ("last_day", "i8"),
        ("vulnerability", "f8", (_M,)),  # the penalty that one day of the last unit can save
        ("rank", "i8", (_M,)),  # 0 for the most vulnerable stream
        ("ranked", "i8", (_M,)),
        ("whole_runs_only", "i8"),  # the upliftment bound as printed
        ("effort", "i8"),  # steps taken, by which kernel calls are kept short
        # Room to enumerate scenarios in, by upliftment.
        ("free_days", "i8", (_K, _K)),
        ("on_hand", "i8", (_K,)),
        ("penalty", "f8", (_K,)),
        ("scenarios", "i8", (_K, 4)),
        ("untried", "i8", (_K,)),
        # Room to order streams in.
        ("days_wanted", "f8", (_M,)),
    ],
    align=True,
)

PATH = np.dtype(
    [
        # The node at each depth: the plant once that day's upliftments have left.
        ("stock", "i8", (_H, _N + 1, _M)),
        ("setup", "i8", (_H, _N)),
        ("owed", "i8", (_H, _N)),
        ("spent", "f8", (_H,)),
        ("spillage", "f8", (_H,)),
        ("shortfall", "f8", (_H,)),
        # Its branches, by [day, unit, place in the order of trial].
        ("options", "i8", (_H, _N)),
        ("choice", "i8", (_H, _N, _M + 1)),
        ("estimate", "f8", (_H, _N, _M + 1)),  # the day's cost, and for an end unit its bound on later days
        ("least", "f8", (_H, _N)),
        ("listed_after", "i8", (_H, _N)),  # the unit's choice of the day before, when these were listed
        ("tried", "i8", (_H, _N)),  # the place of the choice in hand
        ("floor", "f8", (_H, _N + 1)),  # a bound on every schedule below, once so many units have chosen
        ("key", "f8", (_N, _M + 1)),  # choices are tried in rising order of this; the last is idling
        ("turn", "i8", (_N,)),  # the order in which units choose: first, last, then those between
        ("day", "i8"),
        ("chosen", "i8"),  # how many units have chosen on that day
        ("nodes", "i8"),
        # For the spillage bound as printed.
        ("carry_spillage", "i8"),
        ("spillage_ahead", "f8", (_H, _M)),  # by [day, the first unit's stream]
        # For the initial solution.
        ("greedy", "i8"),
        ("deepest", "i8"),  # the most days that any node has covered
        ("least_spillage", "f8"),
        ("least_shortfall", "f8"),
        ("to_draw", "i8", (_N,)),  # the stream that a unit is asked for by the one before it
        ("to_make", "i8", (_N,)),  # and by the one after it
    ],
    align=True,
)


def new_outlook(plant: Record, *, whole_runs_only: bool = False) -> Record:
    outlook = new_record(OUTLOOK)
    m, horizon = plant.streams, plant.horizon
    vulnerability = plant.output[plant.units - 1, :m, 0] * plant.short_price[:m]
    ranked = np.argsort(-vulnerability, kind="stable")
    rank = np.argsort(ranked)
    outlook.vulnerability[:m], outlook.ranked[:m], outlook.rank[:m] = vulnerability, ranked, rank
    outlook.whole_runs_only = whole_runs_only

    days, streams = np.nonzero(plant.due[:horizon, :m])
    outlook.last_day = days.max(initial=0)
    firsts = np.searchsorted(days, np.arange(horizon + 1), side="right")
    outlook.next_day[: horizon + 1] = np.append(days, horizon)[firsts]
    count, stream_table, day_table = outlook.count, outlook.stream, outlook.day
    for day, first in enumerate(firsts):
        near = slice(first, first + LOOK_AHEAD)
        order = np.argsort(rank[streams[near]], kind="stable")
        count[day] = len(order)
        stream_table[day, : len(order)], day_table[day, : len(order)] = streams[near][order], days[near][order]
    return outlook
