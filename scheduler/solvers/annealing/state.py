"""A schedule as the annealer holds it: for each unit, a list of runs laid over the days that are free.

Whatever a move changes exists twice. The move writes the spare copy and flips a `side`; to undo it is to flip back.
"""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers.compiled import DAYS, SLOTS, STREAMS, UNITS, Bytes, Floats, Grid, Ints, Record
from scheduler.solvers.compiled.records import Shorts
from scheduler.solvers.compiled.tanks import Site

VECTOR_DAYS = 16  # daily tables are padded to a multiple of this, which leaves vectorised loops no slow remainder
_PADDED = DAYS + VECTOR_DAYS + 1
FIRST_DAY, LENGTH, MODE, CHOICE, EARLIER = range(5)  # a span's columns. MODE is that of its first day, and EARLIER is
# its stream's span before, or -1


class RunList(Record):
    count: int
    cost: float  # changeovers, idle and turned-down days, and changes to the agreed plan
    untidiness: float  # changeovers, and days that differ from the guide
    cut_short: int  # days missing from minimum runs
    digest: Annotated[Ints, STREAMS]  # changes when a stream's days do
    latest: Annotated[Ints, STREAMS]  # a stream's last span, or -1
    stream: Annotated[Shorts, _PADDED]  # the runs. One that is partly turned down is held as several
    length: Annotated[Shorts, _PADDED]
    span: Annotated[Shorts, _PADDED, 5]  # the runs as they fall on the calendar


class WalkState(Record):
    random: np.uint64
    steps: int  # the measure of work
    invalid_reviews: int  # since the schedule was last valid
    temperature: float
    cooling: float  # factor on the temperature at each review
    least_weight: float  # of a breach; at 0, reviews leave the weights alone
    tidiness_price: float
    earliness_price: float  # for each multiple that is short, on each day from then to the horizon
    best: float  # cost and priced untidiness of the best valid schedule since this was reset
    best_cost: float
    breaches: int  # tanks out of limits
    list_side: Annotated[Ints, UNITS]
    flow_side: Annotated[Ints, UNITS, STREAMS]
    loss: Annotated[Floats, UNITS + 1, STREAMS]  # by [level, stream]: the cost that arises at the tank
    breach: Annotated[Floats, UNITS + 1, STREAMS]  # how far the tank leaves its limits, in days' worth of flow
    loss_weight: Annotated[Floats, UNITS + 1, STREAMS]  # at most 1
    breach_weight: Annotated[Floats, UNITS + 1, STREAMS]
    new_loss: Annotated[Floats, UNITS + 1, STREAMS]
    new_breach: Annotated[Floats, UNITS + 1, STREAMS]
    changed: Annotated[Ints, UNITS]  # bit mask of streams
    touched: Annotated[Ints, STREAMS]  # bit mask of levels
    plain: Annotated[Bytes, UNITS + 1, STREAMS]  # the tank has no target, and no upliftment waits at it
    takers: Annotated[Ints, UNITS + 1, STREAMS]  # bit mask of the units that draw from the tank
    first_taker: Annotated[Ints, UNITS + 1, STREAMS]
    blocks: Annotated[Ints, UNITS]
    block: Annotated[Ints, UNITS, _PADDED, 4]  # stretches of the calendar: first day, days, what it holds, its rate
    supply: Annotated[Floats, STREAMS, _PADDED]
    need: Annotated[Floats, STREAMS, _PADDED]
    agreement: Annotated[Shorts, UNITS, SLOTS, _PADDED]  # days before this one on which the guide has this choice
    departures: Annotated[Shorts, UNITS, SLOTS, _PADDED]  # and on which the agreed plan has another
    schedule: Annotated[Bytes, UNITS, _PADDED]  # the best


class Walk(NamedTuple):
    """A random walk among schedules."""

    site: Site
    state: WalkState
    lists: Grid[RunList]  # by [unit, side]
    flows: Floats  # by [unit, stream, side, day]: the days' feed taken by the day's close
    totals: Floats  # by [0 for output or 1 for feed, day]: room to add up units that stand side by side
