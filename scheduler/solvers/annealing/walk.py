"""The annealing loop. Broken tank limits are priced, not refused, and each tank's price follows how often it breaks."""

import numpy as np

from scheduler.solvers.annealing.costing import accumulate, cost_tank, lay_out
from scheduler.solvers.annealing.moves import *
from scheduler.solvers.dfbb.plant import NONE, Record
from scheduler.solvers.jit import helper, kernel

_KINDS = (
    TRANSFER,
    TRANSFER,
    TRANSFER,
    TRANSFER,
    ABSORB,
    ABSORB,
    REPLACE,
    REPLACE,
    INSERT,
    INSERT,
    SWAP_RUNS,
    SWAP_STREAMS,
    MOVE,
    MOVE,
    EXCHANGE,
    EXCHANGE,
)
REVIEW = 1024


@kernel
def walk(plant: Record, state: Record, lines: Record, flows: Record, reviews: int, fresh: bool) -> None:
    m, n = plant.streams, plant.units
    for move in range(-1 if fresh else 0, reviews * REVIEW):
        first, last, allowance = 0, n - 1, np.inf
        if move >= 0:
            if move % REVIEW == 0:
                _review(plant, state, lines)
            first = last = below(state, n)
            if n > 1 and below(state, 100) < state.tune[2]:
                first = below(state, n - 1)
                last = first + 1 + below(state, 1 + below(state, n - 1 - first))
            if not _propose(plant, state, lines, first, last):
                continue
            allowance = -state.temperature * np.log((below(state, 1 << 24) + 1) / (1 << 24))

        # The rise in energy if every tank that the move touches were to cost nothing afterwards.
        rise = 0.0
        for j in range(first, last + 1):
            old, new = lines[j, state.line_side[j]], lines[j, 1 - state.line_side[j]]
            lay_out(plant, state, j, new)
            rise += new.cost - old.cost + (new.untidiness - old.untidiness) * state.tidiness_price
            rise += (new.cut_short - old.cut_short) * state.cut_price
            changed = 0
            for i in range(m):
                changed |= (move < 0 or new.digest[i] != old.digest[i]) << i
            state.changed[j] = changed
            state.steps += 1
        for level in range(first, last + 2):
            touched = _touched(state, level, first, last)
            for i in range(m):
                rise -= (touched >> i & 1) * (
                    state.loss[level, i] * state.loss_weight[level, i]
                    + state.breach[level, i] * state.breach_weight[level, i]
                )
        if rise > allowance:
            continue

        done = 0
        for i in range(m):
            if rise > allowance:
                break
            done = i + 1
            for j in range(first, last + 1):
                if state.changed[j] >> i & 1:
                    state.flow_side[j, i] ^= 1
                    accumulate(plant, j, i, lines[j, 1 - state.line_side[j]], flows[j, i, state.flow_side[j, i]])
            for level in range(first, last + 2):
                if rise <= allowance and _touched(state, level, first, last) >> i & 1:
                    cost_tank(plant, state, flows, level, i)
                    rise += (
                        state.new_loss[level, i] * state.loss_weight[level, i]
                        + state.new_breach[level, i] * state.breach_weight[level, i]
                    )
                    state.steps += 1
        if rise > allowance:
            for j in range(first, last + 1):
                for i in range(done):
                    state.flow_side[j, i] ^= state.changed[j] >> i & 1
        else:
            _accept(plant, state, lines, first, last)


@helper
def _touched(state: Record, level: int, first: int, last: int) -> int:
    return (state.changed[level] if level <= last else 0) | (state.changed[level - 1] if level > first else 0)


@helper
def _propose(plant: Record, state: Record, lines: Record, first: int, last: int) -> bool:
    lead = lines[first, state.line_side[first]]
    if lead.count == 0:
        return False
    kind, p, stream = _KINDS[below(state, len(_KINDS))], below(state, lead.count), below(state, plant.streams + 1) - 1
    q = p + (1 + below(state, 1 + below(state, min(lead.count, 12)))) * (2 * below(state, 2) - 1)
    if kind == REPLACE or (kind == INSERT and below(state, 2)) or not 0 <= q < lead.count:
        q = p if kind == REPLACE or kind == INSERT else below(state, lead.count)
    if kind == ABSORB and below(state, 2):
        way = 1 if q > p else -1
        k = p + way
        while 0 <= k < lead.count and lead.stream[k] != lead.stream[p]:
            k += way
        q = k if 0 <= k < lead.count else q
    for j in range(first, last + 1):
        old = lines[j, state.line_side[j]]
        here, there = p, q
        if j > first:
            here, there = counterpart(lead, p, old), counterpart(lead, q, old)
        if (
            here < 0
            or there < 0
            or not change(plant, state, j, old, lines[j, 1 - state.line_side[j]], kind, here, there, stream)
        ):
            return False
    return True


@helper
def _accept(plant: Record, state: Record, lines: Record, first: int, last: int) -> None:
    m, n = plant.streams, plant.units
    for level in range(first, last + 2):
        touched = _touched(state, level, first, last)
        for i in range(m):
            if touched >> i & 1:
                state.faults += (state.new_breach[level, i] > 0) - (state.breach[level, i] > 0)
                state.loss[level, i], state.breach[level, i] = state.new_loss[level, i], state.new_breach[level, i]
    for j in range(first, last + 1):
        state.line_side[j] ^= 1
    if state.faults:
        return
    cost = untidiness = 0.0
    state.drought = 0
    for j in range(n):
        line = lines[j, state.line_side[j]]
        cost += np.inf if line.cut_short else line.cost
        untidiness += line.untidiness
    for i in range(m):
        cost += state.loss[0, i] + state.loss[n, i]
    if cost + untidiness * state.tidiness_price < state.best - 1e-6:
        state.best, state.best_cost = cost + untidiness * state.tidiness_price, cost
        for j in range(n):
            line = lines[j, state.line_side[j]]
            for t in range(plant.horizon):
                state.schedule[j, t] = NONE
            for i in range(m):
                at = line.latest[i]
                while at >= 0:
                    for t in range(line.span[at, 0], line.span[at, 0] + line.span[at, 1]):
                        state.schedule[j, t] = i
                    at = line.span[at, 3]


@helper
def _review(plant: Record, state: Record, lines: Record) -> None:
    state.temperature *= state.cooling
    if not state.adapting:
        return
    state.drought += state.faults > 0
    up, down = 1 + state.tune[3], 1 - state.tune[3] * state.tune[4] * (state.drought < state.tune[6])
    for level in range(plant.units + 1):
        for i in range(plant.streams):
            weight = state.breach_weight[level, i] * (up if state.breach[level, i] > 0 else down)
            state.breach_weight[level, i] = min(max(weight, state.least_weight), 1e4 * state.least_weight)
            weight = state.loss_weight[level, i] * (up if state.loss[level, i] > 0 else down)
            state.loss_weight[level, i] = min(max(weight, state.tune[5]), 1.0)
