"""A schedule as the annealer holds it: for each unit, a list of runs laid over the days that are free.

Whatever a move changes exists twice. The move writes the spare copy and flips a `side`; to undo it is to flip back.
"""

import numpy as np

from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS

_M, _N, _H = MAX_STREAMS, MAX_UNITS, MAX_HORIZON + 18

LINE = np.dtype(
    [
        ("count", "i8"),
        ("cost", "f8"),  # changeovers and idle days
        ("untidiness", "f8"),  # changeovers, and days that differ from the guide
        ("cut_short", "i8"),  # days missing from minimum runs
        ("digest", "i8", (_M,)),  # changes when a stream's days do
        ("latest", "i8", (_M,)),  # a stream's last span, or -1
        ("stream", "i2", (_H + 4,)),  # the runs
        ("length", "i2", (_H + 4,)),
        ("span", "i2", (_H, 4)),  # the runs on the calendar: first day, days, 1 if it loses hours, the span before
    ],
    align=True,
)

STATE = np.dtype(
    [
        ("random", "u8"),
        ("steps", "i8"),  # the measure of work
        ("drought", "i8"),  # reviews since the schedule was last valid
        ("temperature", "f8"),
        ("cooling", "f8"),  # factor on the temperature at each review
        ("least_weight", "f8"),  # of a breach; at 0, reviews leave the weights alone
        ("tidiness_price", "f8"),
        ("best", "f8"),  # cost and priced untidiness of the best valid schedule since this was reset
        ("best_cost", "f8"),
        ("breaches", "i8"),  # tanks out of limits
        ("line_side", "i8", (_N,)),
        ("flow_side", "i8", (_N, _M)),
        # By [level, stream]. The loss is spillage at level 0, and shortfall and holding at the last level.
        ("loss", "f8", (_N + 1, _M)),
        ("breach", "f8", (_N + 1, _M)),  # how far the tank leaves its limits, in days' worth of flow
        ("loss_weight", "f8", (_N + 1, _M)),  # at most 1
        ("breach_weight", "f8", (_N + 1, _M)),
        ("new_loss", "f8", (_N + 1, _M)),
        ("new_breach", "f8", (_N + 1, _M)),
        ("changed", "i8", (_N + 1,)),  # bit mask of streams, for each unit
        ("blocks", "i8", (_N,)),
        ("block", "i8", (_N, _H, 3)),  # stretches of the calendar: first day, days, what it holds
        ("supply", "f8", (_M, _H)),
        ("need", "f8", (_M, _H)),
        ("agreement", "i2", (_N, _M + 1, _H)),  # days before this one on which the guide has this choice
        ("schedule", "i1", (_N, _H)),  # the best
    ],
    align=True,
)
