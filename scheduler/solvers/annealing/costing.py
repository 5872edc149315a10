"""What a list of runs costs: on the unit itself, and in the tanks on each side."""

import numpy as np

from scheduler.model.exact import FREE, SHUT_DOWN
from scheduler.solvers import tuning
from scheduler.solvers.annealing.state import EARLIER, FIRST_DAY, LENGTH, REDUCED, RunList, WalkState
from scheduler.solvers.compiled import NONE, Floats, Plant, changeover, routine, vectorised
from scheduler.solvers.compiled.packing import DAY_BITS, pack

_MIX = 0x5851F42D4C957F2D  # an odd multiplier for a rolling hash


@routine
def lay_out(plant: Plant, state: WalkState, unit: int, runs: RunList) -> None:
    """Lay a unit's runs round its shutdowns and pins, and cost them."""
    for i in range(plant.streams):
        runs.digest[i], runs.latest[i] = 0, -1
    setup, owed = plant.setup[unit], plant.owed[unit]
    cost, untidiness, cut_short, spans, run, left = 0.0, 0.0, 0, 0, -1, 0
    for block in range(state.blocks[unit]):
        day, held = state.block[unit, block, 0], state.block[unit, block, 2]
        end = day + state.block[unit, block, 1]
        while day < end:
            stream, days = max(held, NONE), end - day
            if held == FREE:
                if left == 0:
                    run += 1
                    left = runs.length[run]
                stream, days = runs.stream[run], min(left, days)
                left -= days
            untidiness -= state.agreement[unit, stream + 1, day + days] - state.agreement[unit, stream + 1, day]
            if stream == NONE:
                if held != SHUT_DOWN:
                    cost += days * plant.idle_cost[unit]
                    cut_short += owed
                owed = 0
            else:
                reduced = 0
                if stream != setup:
                    price, reduced = changeover(plant, unit, setup, stream)
                    cost += price
                    untidiness += tuning.CHANGEOVER_UNTIDINESS * (setup != NONE)
                    cut_short += owed
                    setup, owed = stream, plant.min_run[unit, stream]
                owed = max(0, owed - days)
                runs.span[spans, FIRST_DAY], runs.span[spans, LENGTH] = day, days
                runs.span[spans, REDUCED], runs.span[spans, EARLIER] = reduced, runs.latest[stream]
                runs.latest[stream] = spans
                runs.digest[stream] = runs.digest[stream] * _MIX + pack(pack(day, days, DAY_BITS), reduced, 1)
                spans += 1
            day += days
    runs.cost, runs.untidiness, runs.cut_short = cost, untidiness, cut_short


@vectorised
def accumulate(plant: Plant, unit: int, stream: int, runs: RunList, worked: Floats) -> None:
    """Write how many days' feed of a stream the unit has taken by each day's close."""
    feed = plant.feed[unit, stream, 0]
    lost = 1 - plant.feed[unit, stream, 1] / feed if feed else 0.0
    for t in range(len(worked)):
        worked[t] = 0.0
    at = runs.latest[stream]
    while at >= 0:
        first, days, less = runs.span[at, FIRST_DAY] - 1.0, float(runs.span[at, LENGTH]), runs.span[at, REDUCED] * lost
        for t in range(len(worked)):
            worked[t] += max(0.0, min(np.float64(np.int32(t)) - first, days) - less)
        at = runs.span[at, EARLIER]


@vectorised
def cost_tank(plant: Plant, state: WalkState, flows: Floats, level: int, i: int) -> None:
    """Work out a tank's new loss and breach from the flows on each side."""
    n, horizon = plant.units, plant.horizon
    room, loss, breach, total = float(plant.room[i, level]), 0.0, 0.0, 0.0
    slack = 0.5e-6 * plant.scale
    before, after = max(0, level - 1), min(level, n - 1)
    made, drawn = flows[before, i, state.flow_side[before, i]], flows[after, i, state.flow_side[after, i]]
    output, feed = float(plant.output[before, i, 0]), float(plant.feed[after, i, 0])
    if level == 0:
        highest = lowest = room
        for t in range(len(drawn)):
            stock = state.supply[i, t] - feed * drawn[t]
            highest, lowest = max(highest, stock), min(lowest, stock)
        loss = (highest - room) * plant.spill_price[i]
        if highest == room:
            breach = max(0.0, -lowest - slack)
        elif lowest < highest - room:  # whether it runs dry depends on whether it spills first
            spilled = 0.0
            for t in range(horizon):
                stock = state.supply[i, t] - feed * drawn[t]
                spilled = max(spilled, stock - room)
                breach = max(breach, spilled - stock - slack)
    elif level == n:
        short, highest, held = max(0.0, state.need[i, 0]), -room - state.need[i, 0], 0.0
        for t in range(len(made)):
            highest = max(highest, output * made[t] - state.need[i, t])
            short = max(short, state.need[i, t + 1] - output * made[t])
        if plant.hold_price[i] > 0 or highest + short > room:  # each day's stock depends on the shortfall until then
            short = max(0.0, state.need[i, 0])
            for t in range(horizon):
                stock = output * made[t] + short - state.need[i, t]
                breach, held = max(breach, stock - room - slack), held + stock
                short = max(short, state.need[i, t + 1] - output * made[t])
        loss = short * plant.short_price[i] + held * plant.hold_price[i]
    else:
        half = room / 2
        middle = plant.stock[i, level] - half
        for t in range(len(made)):
            out = max(0.0, abs(middle + output * made[t] - feed * drawn[t]) - half - slack)
            breach, total = max(breach, out), total + out
    state.new_loss[level, i] = loss
    state.new_breach[level, i] = (breach + total * min(1.0, tuning.BREACH_DAYS / horizon)) / max(feed, output, 1.0)
