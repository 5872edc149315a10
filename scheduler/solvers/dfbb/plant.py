"""A case as one NumPy record, which kernels take by reference and read as `plant.feed[unit, stream, 0]`.

Its arrays have the size of the largest case, so their strides are constants in compiled code. Days count from 0.
Quantities are whole multiples of 1/`scale` tonne, measured above the heel, and prices are for one such multiple.
"""

from typing import Any

import numpy as np

from scheduler.model.case import Case
from scheduler.model.exact import FREE, PINNED_IDLE, SHUT_DOWN, ExactCase
from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS
from scheduler.solvers.dfbb.quantities import fit_quantities

Record = Any  # one element of a structured array

NONE = -1  # as a day's choice: idle or shut down; as a set-up: none yet
UNREACHABLE = 1e30  # above any cost within the limits, and finite, so that costs can be taken from it
_M, _N, _H = MAX_STREAMS, MAX_UNITS, MAX_HORIZON + 1
_PLAIN_TONNES, _PLAIN_COST = 1e7, 1e8  # below these, a double's error is far less than a gram and the cost tolerance

PLANT = np.dtype(
    [
        ("streams", "i8"),
        ("units", "i8"),
        ("horizon", "i8"),
        ("scale", "f8"),
        ("gram", "i8"),  # how far a tank may pass its limits
        ("rounded", "i8"),  # the quantities are a relaxation of the case's
        ("delicate", "i8"),  # rounding, of quantities or in doubles, could misjudge a schedule: replay each one
        ("overcharge", "f8"),  # the most by which rounded stocks can overstate a schedule's holding cost
        ("round_down", "f8"),  # factor on a cost before another is taken from it, so that a bound errs low
        ("room", "i8", (_M, _N + 1)),  # [stream, level]: capacity less heel
        ("stock", "i8", (_M, _N + 1)),
        ("spill_price", "f8", (_M,)),
        ("short_price", "f8", (_M,)),
        ("hold_price", "f8", (_M,)),
        ("feed", "i8", (_N, _M, 2)),  # [unit, stream, 1 on a changeover day]
        ("output", "i8", (_N, _M, 2)),
        ("min_run", "i8", (_N, _M)),
        ("changeover_cost", "f8", (_N, _M, _M)),  # [unit, from, to]
        ("idle_cost", "f8", (_N,)),
        ("may_idle", "i8", (_N,)),
        ("loses_hours", "i8", (_N,)),
        ("setup", "i8", (_N,)),  # before the first day
        ("owed", "i8", (_N,)),
        ("calendar", "i8", (_N, _H)),  # a pinned stream, FREE, PINNED_IDLE or SHUT_DOWN
        ("unbroken", "i8", (_N, _H)),  # days from this one until a shutdown or the horizon's end
        ("workdays", "i8", (_N, _H)),  # days before this one on which the unit can run
        ("arriving", "i8", (_H, _M)),  # [day, stream]
        ("due", "i8", (_H, _M)),
        ("supply", "i8", (_H, _M)),  # opening feed stock and all arrivals up to this day's close
        ("need", "i8", (_H, _M)),  # all upliftments up to this day's, less the opening finished stock
    ],
    align=True,
)


def new_record(dtype: np.dtype[Any]) -> Record:
    """A zeroed record whose fields are attributes in Python, as they are in kernels."""
    return np.zeros(1, dtype).view(np.recarray)[0]


def compile_plant(case: Case, exact: ExactCase) -> Record:
    m, n, days, names = len(case.streams), len(case.units), case.horizon, case.stream_names
    plant = new_record(PLANT)
    quantities = fit_quantities(case, exact)
    scale, stock = quantities.scale, quantities.stock
    plant.streams, plant.units, plant.horizon = m, n, days
    plant.scale, plant.gram, plant.rounded = scale, quantities.gram, quantities.drift > 0
    plant.room[:m, : n + 1], plant.stock[:m, : n + 1] = quantities.room, stock
    plant.feed[:n, :m], plant.output[:n, :m] = quantities.feed, quantities.output
    plant.arriving[:days, :m], plant.due[:days, :m] = quantities.arriving, quantities.due
    plant.supply[:days, :m] = quantities.arriving.cumsum(0) + stock[:, 0]
    plant.need[: days + 1, :m] = plant.due[: days + 1, :m].cumsum(0) - stock[:, n]
    plant.spill_price[:m] = [stream.spill_penalty / scale for stream in case.streams]
    plant.short_price[:m] = [stream.shortfall_penalty / scale for stream in case.streams]
    plant.hold_price[:m] = [stream.holding_cost / scale for stream in case.streams]

    units = case.units
    plant.min_run[:n, :m] = [[unit.min_run_of(name) for name in names] for unit in units]
    plant.changeover_cost[:n, :m, :m] = [[[u.changeover_cost_of(a, b) for b in names] for a in names] for u in units]
    plant.idle_cost[:n] = [unit.idle_cost or 0 for unit in units]
    plant.may_idle[:n] = [unit.idle_cost is not None for unit in units]
    plant.loses_hours[:n] = [unit.changeover_hours > 0 for unit in units]
    plant.setup[:n] = [names.index(unit.last_run.stream) if unit.last_run else NONE for unit in units]

    calendar = np.array(exact.calendar)
    today = np.arange(days)
    stops = np.minimum.accumulate(np.where(calendar == SHUT_DOWN, today, days)[:, ::-1], axis=1)[:, ::-1]
    plant.calendar[:n, :days], plant.unbroken[:n, :days] = calendar, stops - today
    plant.workdays[:n, 1 : days + 1] = ((calendar == FREE) | (calendar > PINNED_IDLE)).cumsum(1)
    owed = [max(0, u.min_run_of(u.last_run.stream) - u.last_run.days) if u.last_run else 0 for u in units]
    plant.owed[:n] = np.minimum(owed, stops[:, 0])

    per_tonne = (plant.spill_price + plant.short_price + plant.hold_price * days).max()
    dearest = per_tonne * quantities.largest + (plant.changeover_cost.max() + plant.idle_cost.max()) * n * days
    plant.round_down = 1 - 4e-15 if dearest > _PLAIN_COST else 1
    plant.delicate = plant.rounded or dearest > _PLAIN_COST or quantities.largest > _PLAIN_TONNES * scale
    plant.overcharge = plant.hold_price.sum() * quantities.drift * days
    return plant


def cost_grain(plant: Record) -> float:
    """The size of a typical step in cost: a changeover, or where those are free, part of a day's penalty."""
    m, n = plant.streams, plant.units
    changeover = plant.changeover_cost[:n, :m, :m].sum() / max(1, n * m * (m - 1))
    spill = (plant.feed[0, :m, 0] * plant.spill_price[:m]).mean()
    short = (plant.output[n - 1, :m, 0] * plant.short_price[:m]).mean()
    return float(changeover or 0.1 * max(spill, short, plant.idle_cost.max()) or 1.0)
