"""What the kernels work on, besides the plant. Days count from 0, and quantities are the plant's."""

from typing import Annotated

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.compiled import DAYS, SLOTS, STREAMS, UNITS, Floats, Ints, Plant, Record

_UPLIFTMENTS = tuning.PUBLISHED_UPLIFTMENTS + 1


class Outlook(Record):
    """What the upliftments ahead ask of the last unit."""

    # The upliftments still to come after each day's own, the most vulnerable stream's first and then by date.
    count: Annotated[Ints, DAYS]
    stream: Annotated[Ints, DAYS, _UPLIFTMENTS]
    day: Annotated[Ints, DAYS, _UPLIFTMENTS]
    last_day: int
    vulnerability: Annotated[Floats, STREAMS]  # the penalty that one day of the last unit can save
    rank: Annotated[Ints, STREAMS]  # 0 for the most vulnerable stream
    ranked: Annotated[Ints, STREAMS]
    whole_runs_only: bool  # the upliftment bound as printed
    steps: int  # by which kernel calls are kept short
    # Room to enumerate scenarios in, by upliftment.
    free_days: Annotated[Ints, _UPLIFTMENTS, _UPLIFTMENTS]
    on_hand: Annotated[Ints, _UPLIFTMENTS]
    penalty: Annotated[Floats, _UPLIFTMENTS]
    scenarios: Annotated[Ints, _UPLIFTMENTS, 4]
    untried: Annotated[Ints, _UPLIFTMENTS]
    # Room to order streams in.
    days_wanted: Annotated[Floats, STREAMS]


class Path(Record):
    """The nodes from the root to the one in hand."""

    # The node at each depth: the plant once that day's upliftments have left.
    stock: Annotated[Ints, DAYS, UNITS + 1, STREAMS]
    setup: Annotated[Ints, DAYS, UNITS]
    owed: Annotated[Ints, DAYS, UNITS]
    spent: Annotated[Floats, DAYS]
    spillage: Annotated[Floats, DAYS]
    shortfall: Annotated[Floats, DAYS]
    # Its branches, by [day, unit, place in the order of trial].
    count: Annotated[Ints, DAYS, UNITS]
    choice: Annotated[Ints, DAYS, UNITS, SLOTS]
    choice_bound: Annotated[Floats, DAYS, UNITS, SLOTS]  # the day's cost, and for an end unit its bound on later days
    least: Annotated[Floats, DAYS, UNITS]
    listed_after: Annotated[Ints, DAYS, UNITS]  # the unit's choice of the day before, when these were listed
    tried: Annotated[Ints, DAYS, UNITS]  # the place of the choice in hand
    bound: Annotated[Floats, DAYS, UNITS + 1]  # on every schedule below, once so many units have chosen
    priority: Annotated[Floats, UNITS, SLOTS]  # choices are tried in rising order of this; the last is idling
    turn: Annotated[Ints, UNITS]  # the order in which units choose: first, last, then those between
    day: int
    chosen: int  # how many units have chosen on that day
    nodes: int
    # For the spillage bound as printed.
    carry_spillage: bool
    spillage_ahead: Annotated[Floats, DAYS, STREAMS]  # by [day, the first unit's stream]
    # For the initial solution.
    greedy: bool
    deepest: int  # the most days that any node has covered
    least_spillage: float
    least_shortfall: float
    to_draw: Annotated[Ints, UNITS]  # the stream that a unit is asked for by the one before it
    to_make: Annotated[Ints, UNITS]  # and by the one after it


def new_outlook(plant: Plant, *, whole_runs_only: bool = False) -> Outlook:
    outlook, m, horizon = Outlook.new(), plant.streams, plant.horizon
    vulnerability = plant.output[plant.units - 1, :m, 0] * plant.short_price[:m]
    ranked = np.argsort(-vulnerability, kind="stable")
    rank = np.argsort(ranked)
    outlook.vulnerability[:m], outlook.ranked[:m], outlook.rank[:m] = vulnerability, ranked, rank
    outlook.whole_runs_only = whole_runs_only

    days, streams = np.nonzero(plant.due[:horizon, :m])
    outlook.last_day = days.max(initial=0)
    firsts = np.searchsorted(days, np.arange(horizon + 1), side="right")
    count, stream_table, day_table = outlook.count, outlook.stream, outlook.day
    for day, first in enumerate(firsts):
        near = slice(first, first + tuning.PUBLISHED_UPLIFTMENTS)
        order = np.argsort(rank[streams[near]], kind="stable")
        count[day] = len(order)
        stream_table[day, : len(order)], day_table[day, : len(order)] = streams[near][order], days[near][order]
    return outlook
