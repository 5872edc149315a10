"""The annealing loop. Broken tank limits are priced, not refused, and each tank's price follows how often it breaks."""

import numpy as np

from scheduler.solvers.annealing.costing import accumulate, cost_tank, lay_out
from scheduler.solvers.annealing.moves import below, propose
from scheduler.solvers.dfbb.plant import NONE, Record
from scheduler.solvers.jit import helper, kernel

_MOVES_PER_REVIEW = 1024
_SHARED_PERCENT = 30  # of moves that are made on neighbouring units at once
_CUT_PRICE = 1e30  # for a day missing from a minimum run: no move may add one
_UP, _DOWN = 1.1, 0.98  # what a review does to the weight of a tank with a fault, and of one with none
_LEAST_LOSS_WEIGHT = 0.15
_DROUGHT = 4  # after this many reviews with no valid schedule, no weight falls


@kernel
def walk(plant: Record, state: Record, lines: Record, flows: Record, reviews: int, fresh: bool) -> None:
    """Try moves for some reviews' time. If `fresh`, first take every unit's spare line as the schedule."""
    for move in range(-1 if fresh else 0, reviews * _MOVES_PER_REVIEW):
        first, last, allowance = 0, plant.units - 1, np.inf
        if move >= 0:
            if move % _MOVES_PER_REVIEW == 0:
                _review(plant, state)
            state.steps += 1
            first = last = below(state, plant.units)
            if plant.units > 1 and below(state, 100) < _SHARED_PERCENT:
                first = below(state, plant.units - 1)
                last = first + 1 + below(state, 1 + below(state, plant.units - 1 - first))
            if not propose(plant, state, lines, first, last):
                continue
            allowance = -state.temperature * np.log((below(state, 1 << 24) + 1) / (1 << 24))
        rise = _least_rise(plant, state, lines, first, last, move < 0)
        if rise <= allowance and _tanks_allow(plant, state, lines, flows, first, last, allowance - rise):
            _accept(plant, state, lines, first, last)


@helper
def _least_rise(plant: Record, state: Record, lines: Record, first: int, last: int, fresh: bool) -> float:
    """The rise in energy if every tank that the move touches were to cost nothing afterwards."""
    rise, cut = 0.0, 0
    for j in range(first, last + 1):
        old, new = lines[j, state.line_side[j]], lines[j, 1 - state.line_side[j]]
        lay_out(plant, state, j, new)
        rise += new.cost - old.cost + (new.untidiness - old.untidiness) * state.tidiness_price
        cut += new.cut_short - old.cut_short
        changed = 0
        for i in range(plant.streams):
            changed |= (fresh or new.digest[i] != old.digest[i]) << i
        state.changed[j] = changed
        state.steps += 1
    for level in range(first, last + 2):
        touched = _touched(state, level, first, last)
        for i in range(plant.streams):
            rise -= (touched >> i & 1) * _energy(state, level, i, state.loss[level, i], state.breach[level, i])
    return rise + cut * _CUT_PRICE


@helper
def _tanks_allow(
    plant: Record, state: Record, lines: Record, flows: Record, first: int, last: int, left: float
) -> bool:
    """Cost the touched tanks, and undo the new flows as soon as they have used more energy than is `left`."""
    for i in range(plant.streams):
        for j in range(first, last + 1):
            if state.changed[j] >> i & 1:
                state.flow_side[j, i] ^= 1
                accumulate(plant, j, i, lines[j, 1 - state.line_side[j]], flows[j, i, state.flow_side[j, i]])
        for level in range(first, last + 2):
            if left >= 0 and _touched(state, level, first, last) >> i & 1:
                cost_tank(plant, state, flows, level, i)
                left -= _energy(state, level, i, state.new_loss[level, i], state.new_breach[level, i])
                state.steps += 1
        if left < 0:
            for j in range(first, last + 1):
                for done in range(i + 1):
                    state.flow_side[j, done] ^= state.changed[j] >> done & 1
            return False
    return True


@helper
def _energy(state: Record, level: int, stream: int, loss: float, breach: float) -> float:
    return loss * state.loss_weight[level, stream] + breach * state.breach_weight[level, stream]


@helper
def _touched(state: Record, level: int, first: int, last: int) -> int:
    """Bit mask of the streams whose tank at this level the move changes."""
    return (state.changed[level] if level <= last else 0) | (state.changed[level - 1] if level > first else 0)


@helper
def _accept(plant: Record, state: Record, lines: Record, first: int, last: int) -> None:
    m, n = plant.streams, plant.units
    for level in range(first, last + 2):
        touched = _touched(state, level, first, last)
        for i in range(m):
            if touched >> i & 1:
                state.breaches += (state.new_breach[level, i] > 0) - (state.breach[level, i] > 0)
                state.loss[level, i], state.breach[level, i] = state.new_loss[level, i], state.new_breach[level, i]
    for j in range(first, last + 1):
        state.line_side[j] ^= 1
    if state.breaches:
        return
    state.drought = 0
    cost = untidiness = 0.0
    for j in range(n):
        line = lines[j, state.line_side[j]]
        cost += np.inf if line.cut_short else line.cost
        untidiness += line.untidiness
    for i in range(m):
        cost += state.loss[0, i] + state.loss[n, i]
    if cost + untidiness * state.tidiness_price < state.best - 1e-6:
        state.best, state.best_cost = cost + untidiness * state.tidiness_price, cost
        for j in range(n):
            _write_days(plant, lines[j, state.line_side[j]], state.schedule[j])


@helper
def _write_days(plant: Record, line: Record, days: Record) -> None:
    for t in range(plant.horizon):
        days[t] = NONE
    for i in range(plant.streams):
        at = line.latest[i]
        while at >= 0:
            for t in range(line.span[at, 0], line.span[at, 0] + line.span[at, 1]):
                days[t] = i
            at = line.span[at, 3]


@helper
def _review(plant: Record, state: Record) -> None:
    """Cool, and move each tank's weights. Penalties are softened too, since one day's dwarfs a changeover."""
    state.temperature *= state.cooling
    if state.least_weight == 0:
        return
    state.drought += state.breaches > 0
    down = _DOWN if state.drought < _DROUGHT else 1.0
    for level in range(plant.units + 1):
        for i in range(plant.streams):
            weight = state.breach_weight[level, i] * (_UP if state.breach[level, i] > 0 else down)
            state.breach_weight[level, i] = min(max(weight, state.least_weight), 1e4 * state.least_weight)
            weight = state.loss_weight[level, i] * (_UP if state.loss[level, i] > 0 else down)
            state.loss_weight[level, i] = min(max(weight, _LEAST_LOSS_WEIGHT), 1.0)
