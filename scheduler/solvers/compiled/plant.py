"""A case as one record, which kernels read as `plant.feed[unit, stream, 0]`.

Days count from 0. Quantities are whole multiples of 1/`scale` tonne above the heel, and prices are for one multiple.
"""

from typing import Annotated

import numpy as np

from scheduler.model.case import Case
from scheduler.model.exact import FREE, OFF_ROUTE, PINNED_IDLE, REDUCED, SHUT_DOWN, SLOW, ExactCase
from scheduler.solvers.compiled.quantities import Quantities, fit_quantities
from scheduler.solvers.compiled.records import DAYS, STREAMS, UNITS, Bytes, Floats, Ints, Record

NONE = -1  # as a day's choice: idle or shut down; as a set-up: none yet
UNREACHABLE = 1e30  # above any cost within the limits, and finite, so that costs can be taken from it
MODES = REDUCED + SLOW + 1
FULL_RATE, MAY_SLOW, SLOWED = range(3)
_PLAIN_TONNES, _PLAIN_COST = 1e7, 1e8  # below these, a double's error is far less than a gram and the cost tolerance


class Plant(Record):
    streams: int
    units: int
    horizon: int
    chain: bool  # every stream passes every unit in turn, with no turndown, no waiting and no target
    scale: float
    gram: int  # how far a tank may pass its limits
    rounded: bool  # the quantities are a relaxation of the case's
    needs_replay: bool  # rounding, of quantities or in doubles, could misjudge a schedule
    overcharge: float  # the most by which rounded stocks can overstate a schedule's cost
    round_down: float  # factor on a cost before another is taken from it, so that a bound errs low
    room: Annotated[Ints, STREAMS, UNITS + 1]  # [stream, level]: capacity less heel
    stock: Annotated[Ints, STREAMS, UNITS + 1]
    spill_price: Annotated[Floats, STREAMS]
    short_price: Annotated[Floats, STREAMS]
    hold_price: Annotated[Floats, STREAMS]
    steps: Annotated[Ints, STREAMS]  # on the stream's route, and so its finished level
    draws: Annotated[Ints, UNITS, STREAMS]  # the level drawn from, or OFF_ROUTE
    feed: Annotated[Ints, UNITS, STREAMS, MODES]  # the last index is the day's mode
    output: Annotated[Ints, UNITS, STREAMS, MODES]
    min_run: Annotated[Ints, UNITS, STREAMS]
    changeover_cost: Annotated[Floats, UNITS, STREAMS, STREAMS]  # [unit, from, to]
    idle_cost: Annotated[Floats, UNITS]
    may_idle: Annotated[Ints, UNITS]
    loses_hours: Annotated[Ints, UNITS]
    turns_down: Annotated[Ints, UNITS]
    turndown_cost: Annotated[Floats, UNITS]
    turndown: Annotated[Bytes, UNITS, DAYS]  # FULL_RATE, MAY_SLOW or SLOWED
    agreed: Annotated[Bytes, UNITS, DAYS]  # the stream, NONE, or FREE
    change_cost: float
    setup: Annotated[Ints, UNITS]  # before the first day
    owed: Annotated[Ints, UNITS]
    calendar: Annotated[Ints, UNITS, DAYS]  # a pinned stream, FREE, PINNED_IDLE or SHUT_DOWN
    unbroken: Annotated[Ints, UNITS, DAYS]  # days from this one until a shutdown or the horizon's end
    workdays: Annotated[Ints, UNITS, DAYS]  # days before this one on which the unit can run
    arriving: Annotated[Ints, DAYS, STREAMS]
    due: Annotated[Ints, DAYS, STREAMS]
    supply: Annotated[Ints, DAYS, STREAMS]  # opening feed stock and all arrivals up to this day's close
    need: Annotated[Ints, DAYS, STREAMS]  # all upliftments up to this day's, less the opening finished stock
    lifts: Annotated[Ints, DAYS]  # whether the day has an upliftment
    next_lift: Annotated[Ints, DAYS]  # the first later day with one, or the horizon
    cost_step: float  # how much schedules tend to differ by
    opening_cost: float  # of a chain's shortfall on the first morning, which no schedule can change


def compile_plant(case: Case, exact: ExactCase, quantities: Quantities | None = None) -> Plant:
    m, n, days, names = len(case.streams), len(case.units), case.horizon, case.stream_names
    plant, quantities = Plant.new(), quantities or fit_quantities(case, exact)
    plant.chain, plant.draws[:n, :m] = quantities.chain, exact.draws
    plant.steps[:m] = [len(tanks) - 1 for tanks in exact.stock]
    scale, stock = quantities.scale, quantities.stock
    plant.streams, plant.units, plant.horizon = m, n, days
    plant.scale, plant.gram, plant.rounded = scale, quantities.gram, quantities.drift > 0
    plant.room[:m, : n + 1], plant.stock[:m, : n + 1] = quantities.room, stock
    plant.feed[:n, :m], plant.output[:n, :m] = quantities.feed, quantities.output
    plant.arriving[:days, :m], plant.due[:days, :m] = quantities.arriving, quantities.due
    plant.spill_price[:m] = [stream.spill_penalty / scale for stream in case.streams]
    plant.short_price[:m] = [stream.shortfall_penalty / scale for stream in case.streams]
    plant.hold_price[:m] = [stream.holding_cost / scale for stream in case.streams]

    units = case.units
    plant.min_run[:n, :m] = [
        [1 if level == OFF_ROUTE else unit.min_run_of(name) for name, level in zip(names, levels, strict=True)]
        for unit, levels in zip(units, exact.draws, strict=True)
    ]
    plant.changeover_cost[:n, :m, :m] = [[[u.changeover_cost_of(a, b) for b in names] for a in names] for u in units]
    plant.idle_cost[:n] = [unit.idle_cost or 0 for unit in units]
    plant.may_idle[:n] = [unit.idle_cost is not None for unit in units]
    plant.loses_hours[:n] = [unit.changeover_hours > 0 for unit in units]
    plant.turns_down[:n] = [unit.turndown_percent is not None for unit in units]
    plant.turndown_cost[:n] = [unit.turndown_cost for unit in units]
    plant.turndown[:n, :days] = np.where(exact.slowed, SLOWED, MAY_SLOW * plant.turns_down[:n, None])
    plant.agreed[:n, :days], plant.change_cost = exact.agreed, case.agreed.change_cost if case.agreed else 0
    plant.setup[:n] = [names.index(unit.last_run.stream) if unit.last_run else NONE for unit in units]

    plant.calendar[:n, :days] = exact.calendar
    plant.owed[:n] = [max(0, u.min_run_of(u.last_run.stream) - u.last_run.days) if u.last_run else 0 for u in units]
    derive_tables(plant)
    plant.cost_step = _cost_step(plant)

    # What one more multiple in a tank, or one less, can cost over the whole horizon.
    late = sum(stream.late_penalty for stream in case.streams) * days
    soft = 0 if plant.chain else (late + sum(b.row.penalty * (b.last - b.first + 1) for b in exact.bands)) / scale
    per_tonne = plant.spill_price + plant.short_price + plant.hold_price * days
    per_day = plant.changeover_cost.max() + plant.idle_cost.max() + plant.turndown_cost.max() + plant.change_cost
    dearest = (per_tonne.max() + soft) * quantities.largest + per_day * n * days
    plant.round_down = 1 - 4e-15 if dearest > _PLAIN_COST else 1
    plant.needs_replay = plant.rounded or dearest > _PLAIN_COST or quantities.largest > _PLAIN_TONNES * scale
    plant.overcharge = quantities.drift * (
        plant.hold_price.sum() * days if plant.chain else 4 * (per_tonne.sum() + soft)
    )
    return plant


def derive_tables(plant: Plant) -> None:
    """Work out what follows from the stocks, the arrivals, the upliftments and the calendar."""
    m, n, days = plant.streams, plant.units, plant.horizon
    plant.supply[:days, :m] = plant.arriving[:days, :m].cumsum(0) + plant.stock[:m, 0]
    plant.need[: days + 1, :m] = plant.due[: days + 1, :m].cumsum(0) - plant.stock[range(m), plant.steps[:m]]
    plant.lifts[:] = plant.due.any(1)
    lift_days = np.flatnonzero(plant.lifts)
    plant.next_lift[: days + 1] = np.append(lift_days, days)[lift_days.searchsorted(np.arange(days + 1), "right")]
    plant.opening_cost = float(np.maximum(0, plant.need[0, :m]) @ plant.short_price[:m]) if plant.chain else 0.0
    calendar, today = plant.calendar[:n, :days], np.arange(days)
    stops = np.minimum.accumulate(np.where(calendar == SHUT_DOWN, today, days)[:, ::-1], axis=1)[:, ::-1]
    plant.unbroken[:n, :days], plant.owed[:n] = stops - today, np.minimum(plant.owed[:n], stops[:, 0])
    plant.workdays[:n, 1 : days + 1] = ((calendar == FREE) | (calendar > PINNED_IDLE)).cumsum(1)


def _cost_step(plant: Plant) -> float:
    """A changeover, or where those are free, a tenth of a day's penalty."""
    m, n = plant.streams, plant.units
    runs = plant.draws[:n, :m] != OFF_ROUTE
    pairs = runs[:, :, None] & runs[:, None, :] & ~np.eye(m, dtype=bool)
    changeover = plant.changeover_cost[:n, :m, :m][pairs].sum() / max(1, pairs.sum())
    first, last = plant.draws[:n, :m] == 0, plant.draws[:n, :m] == plant.steps[:m] - 1
    spill = ((plant.feed[:n, :m, 0] * first).max(0) * plant.spill_price[:m]).mean()
    short = ((plant.output[:n, :m, 0] * last).max(0) * plant.short_price[:m]).mean()
    return float(changeover or 0.1 * max(spill, short, plant.idle_cost.max()) or plant.change_cost or 1.0)
