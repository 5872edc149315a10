"""What a list of runs costs: on the unit itself, and in the tanks on each side."""

import numpy as np

from scheduler.model.exact import FREE, REDUCED, SHUT_DOWN, SLOW
from scheduler.solvers import tuning
from scheduler.solvers.annealing.state import CHOICE, EARLIER, FIRST_DAY, LENGTH, MODE, RunList, Walk, WalkState
from scheduler.solvers.compiled import NONE, Floats, Plant, changeover, helper, routine, vectorised
from scheduler.solvers.compiled.day import stream_of
from scheduler.solvers.compiled.packing import DAY_BITS, pack
from scheduler.solvers.compiled.plant import MAY_SLOW, SLOWED
from scheduler.solvers.compiled.tanks import morning, night_cost
from scheduler.solvers.watch import TURNED_DOWN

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
        end, rate = day + state.block[unit, block, 1], state.block[unit, block, 3]
        while day < end:
            choice, days = max(held, NONE), end - day
            if held == FREE:
                if left == 0:
                    run += 1
                    left = runs.length[run]
                choice, days = runs.stream[run], min(left, days)
                left -= days
            stream, chosen = stream_of(choice), choice >= TURNED_DOWN and rate == MAY_SLOW
            departures = state.departures[unit, stream + 1, day + days] - state.departures[unit, stream + 1, day]
            cost += departures * plant.change_cost + chosen * days * plant.turndown_cost[unit]
            untidiness += chosen * days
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
                mode = reduced + SLOW * (chosen or rate == SLOWED)
                runs.span[spans, MODE], runs.span[spans, CHOICE] = mode, stream + chosen * TURNED_DOWN
                runs.span[spans, EARLIER], runs.latest[stream] = runs.latest[stream], spans
                runs.digest[stream] = runs.digest[stream] * _MIX + pack(pack(day, days, DAY_BITS), mode, 2)
                spans += 1
            day += days
    runs.cost, runs.untidiness, runs.cut_short = cost, untidiness, cut_short


@vectorised
def accumulate(plant: Plant, unit: int, stream: int, runs: RunList, worked: Floats) -> None:
    """Write how many days' feed of a stream the unit has taken by each day's close."""
    full = max(1, plant.feed[unit, stream, 0])
    for t in range(len(worked)):
        worked[t] = 0.0
    at = runs.latest[stream]
    while at >= 0:
        first, days, mode = runs.span[at, FIRST_DAY] - 1.0, float(runs.span[at, LENGTH]), runs.span[at, MODE]
        rate = plant.feed[unit, stream, mode & ~REDUCED] / full
        less = rate - plant.feed[unit, stream, mode] / full
        for t in range(len(worked)):
            worked[t] += max(0.0, rate * min(np.float64(np.int32(t)) - first, days) - less)
        at = runs.span[at, EARLIER]


@helper
def _step_flow(walk: Walk, level: int, i: int, drawing: int) -> tuple[float, Floats]:
    """The feed that a step has taken by each day's close if `drawing`, or else its output, as a factor and a table."""
    plant, state, first = walk.site.plant, walk.state, walk.state.first_taker[level, i]
    if state.takers[level, i] == 1 << first:
        rate = plant.feed[first, i, 0] if drawing else plant.output[first, i, 0]
        return float(rate), walk.flows[first, i, state.flow_side[first, i]]
    total, largest = walk.totals[drawing], 1.0
    for t in range(len(total)):
        total[t] = 0.0
    for j in range(plant.units):
        if state.takers[level, i] >> j & 1:
            rate, side = plant.feed[j, i, 0] if drawing else plant.output[j, i, 0], state.flow_side[j, i]
            largest = max(1.0, float(rate)) if j == first else largest
            for t in range(len(total)):
                total[t] += rate / largest * walk.flows[j, i, side, t]
    return largest, total


@vectorised
def cost_tank(walk: Walk, level: int, i: int) -> None:
    """Work out a tank's new loss and breach from the flows on each side."""
    plant, state = walk.site.plant, walk.state
    n, horizon = plant.steps[i], plant.horizon
    room, loss, breach, total = float(plant.room[i, level]), 0.0, 0.0, 0.0
    slack = 0.5e-6 * plant.scale
    (output, made), (feed, drawn) = _step_flow(walk, max(0, level - 1), i, 0), _step_flow(walk, min(level, n - 1), i, 1)
    if not state.plain[level, i]:
        loss, breach = _follow(walk, level, i, output * (level > 0), made, feed * (level < n), drawn)
        breach = max(0.0, breach - slack)
    elif level == 0:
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
        short, highest, held, early = max(0.0, state.need[i, 0]), -room - state.need[i, 0], 0.0, 0.0
        for t in range(len(made)):
            highest = max(highest, output * made[t] - state.need[i, t])
            short = max(short, state.need[i, t + 1] - output * made[t])
        # Each day's stock depends on the shortfall until then.
        if plant.hold_price[i] > 0 or highest + short > room or short * state.earliness_price > 0:
            short = max(0.0, state.need[i, 0])
            for t in range(horizon):
                stock = output * made[t] + short - state.need[i, t]
                breach, held, early = max(breach, stock - room - slack), held + stock, early + short
                short = max(short, state.need[i, t + 1] - output * made[t])
        loss = short * plant.short_price[i] + held * plant.hold_price[i] + early * state.earliness_price
    if 0 < level < n:
        half = room / 2
        middle = plant.stock[i, level] - half
        for t in range(len(made)):
            out = max(0.0, abs(middle + output * made[t] - feed * drawn[t]) - half - slack)
            breach, total = max(breach, out), total + out
    state.new_loss[level, i] = loss
    state.new_breach[level, i] = (breach + total * min(1.0, tuning.BREACH_DAYS / horizon)) / max(feed, output, 1.0)


@helper
def _follow(
    walk: Walk, level: int, i: int, output: float, made: Floats, feed: float, drawn: Floats
) -> tuple[float, float]:
    """The cost and the worst breach at any tank, day by day."""
    site = walk.site
    plant, k = site.plant, site.queues.first_tank[i] + level
    stock, room, finished = site.tanks[k].stock, site.tanks[k].room, site.tanks[k].finished
    cost, breach, served, before = 0.0, 0, 0, 0
    for t in range(plant.horizon):
        if finished:
            stock, served, short, price = morning(site, t, i, stock, served)
            cost += price + short * walk.state.earliness_price * (plant.horizon - t)
        flow = int(np.rint(output * made[t] - feed * drawn[t]))
        stock, before = stock + flow - before, flow
        if level == 0:
            stock += plant.arriving[t, i]
            cost, stock = cost + max(0, stock - room) * plant.spill_price[i], min(stock, room)
        cost, breach = cost + night_cost(site, t, k, stock), max(breach, -stock, stock - room)
    return cost, float(breach)
