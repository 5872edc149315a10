"""A schedule as the annealer holds it: for each unit, a list of runs laid over the days that are free.

Whatever a move changes exists twice. The move writes the spare copy and flips a `side`; to undo it is to flip back.
"""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers.compiled import DAYS, SLOTS, STREAMS, UNITS, Bytes, Floats, Grid, Ints, Plant, Record
from scheduler.solvers.compiled.records import Shorts

VECTOR_DAYS = 16  # daily tables are padded to a multiple of this, which leaves vectorised loops no slow remainder
_PADDED = DAYS + VECTOR_DAYS + 1
FIRST_DAY, LENGTH, REDUCED, EARLIER = range(4)  # a span's columns; EARLIER is its stream's span before, or -1


class RunList(Record):
    count: int
    cost: float  # changeovers and idle days
    untidiness: float  # changeovers, and days that differ from the guide
    cut_short: int  # days missing from minimum runs
    digest: Annotated[Ints, STREAMS]  # changes when a stream's days do
    latest: Annotated[Ints, STREAMS]  # a stream's last span, or -1
    stream: Annotated[Shorts, _PADDED]  # the runs
    length: Annotated[Shorts, _PADDED]
    span: Annotated[Shorts, _PADDED, 4]  # the runs as they fall on the calendar


class WalkState(Record):
    random: np.uint64
    steps: int  # the measure of work
    invalid_reviews: int  # since the schedule was last valid
    temperature: float
    cooling: float  # factor on the temperature at each review
    least_weight: float  # of a breach; at 0, reviews leave the weights alone
    tidiness_price: float
    best: float  # cost and priced untidiness of the best valid schedule since this was reset
    best_cost: float
    breaches: int  # tanks out of limits
    list_side: Annotated[Ints, UNITS]
    flow_side: Annotated[Ints, UNITS, STREAMS]
    loss: Annotated[Floats, UNITS + 1, STREAMS]  # by [level, stream]: the cost of spillage, or shortfall and holding
    breach: Annotated[Floats, UNITS + 1, STREAMS]  # how far the tank leaves its limits, in days' worth of flow
    loss_weight: Annotated[Floats, UNITS + 1, STREAMS]  # at most 1
    breach_weight: Annotated[Floats, UNITS + 1, STREAMS]
    new_loss: Annotated[Floats, UNITS + 1, STREAMS]
    new_breach: Annotated[Floats, UNITS + 1, STREAMS]
    changed: Annotated[Ints, UNITS + 1]  # bit mask of streams, for each unit
    blocks: Annotated[Ints, UNITS]
    block: Annotated[Ints, UNITS, _PADDED, 3]  # stretches of the calendar: first day, days, what it holds
    supply: Annotated[Floats, STREAMS, _PADDED]
    need: Annotated[Floats, STREAMS, _PADDED]
    agreement: Annotated[Shorts, UNITS, SLOTS, _PADDED]  # days before this one on which the guide has this choice
    schedule: Annotated[Bytes, UNITS, _PADDED]  # the best


class Walk(NamedTuple):
    """A random walk among schedules."""

    plant: Plant
    state: WalkState
    lists: Grid[RunList]  # by [unit, side]
    flows: Floats  # by [unit, stream, side, day]: the days' feed taken by the day's close
