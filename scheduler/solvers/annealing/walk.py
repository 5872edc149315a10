"""The annealing loop. Broken tank limits are priced, not refused, and each tank's price follows how often it breaks."""

import numpy as np

from scheduler.model.exact import OFF_ROUTE
from scheduler.solvers import tuning
from scheduler.solvers.annealing.costing import accumulate, cost_tank, lay_out
from scheduler.solvers.annealing.moves import propose, randrange
from scheduler.solvers.annealing.state import CHOICE, EARLIER, FIRST_DAY, LENGTH, RunList, Walk, WalkState
from scheduler.solvers.compiled import NONE, Bytes, Plant, helper, kernel

_CUT_PRICE = 1e30  # for a day missing from a minimum run: no move may add one


@kernel
def try_moves(walk: Walk, reviews: int, fresh: bool) -> None:
    """Try moves for some reviews' time. If `fresh`, first take every unit's spare list as the schedule."""
    plant, state = walk.site.plant, walk.state
    for move in range(-1 if fresh else 0, reviews * tuning.MOVES_A_REVIEW):
        first, last, allowance = 0, plant.units - 1, np.inf
        if move >= 0:
            if move % tuning.MOVES_A_REVIEW == 0:
                _review(plant, state)
            state.steps += 1
            first = last = randrange(state, plant.units)
            if plant.units > 1 and randrange(state, 100) < tuning.SHARED_PERCENT:
                first = randrange(state, plant.units - 1)
                last = first + 1 + randrange(state, 1 + randrange(state, plant.units - 1 - first))
            if not propose(walk, first, last):
                continue
            allowance = -state.temperature * np.log((randrange(state, 1 << 24) + 1) / (1 << 24))
        rise = _least_rise(walk, first, last, move < 0)
        if rise <= allowance and _tanks_allow(walk, first, last, allowance - rise):
            _accept(walk, first, last)


@helper
def _least_rise(walk: Walk, first: int, last: int, fresh: bool) -> float:
    """The rise in energy if every tank that the move touches were to cost nothing afterwards."""
    plant, state, lists = walk.site.plant, walk.state, walk.lists
    rise, cut = 0.0, 0
    for i in range(plant.streams):
        state.touched[i] = 0
    for j in range(first, last + 1):
        old, new = lists[j, state.list_side[j]], lists[j, 1 - state.list_side[j]]
        lay_out(plant, state, j, new)
        rise += new.cost - old.cost + (new.untidiness - old.untidiness) * state.tidiness_price
        cut += new.cut_short - old.cut_short
        changed = 0
        for i in range(plant.streams):
            if (fresh or new.digest[i] != old.digest[i]) and plant.draws[j, i] != OFF_ROUTE:
                changed |= 1 << i
                state.touched[i] |= 0b11 << plant.draws[j, i]
        state.changed[j] = changed
        state.steps += 1 + new.count // tuning.RUNS_A_STEP
    for i in range(plant.streams):
        for level in range(plant.steps[i] + 1 if state.touched[i] else 0):
            rise -= (state.touched[i] >> level & 1) * _energy(
                state, level, i, state.loss[level, i], state.breach[level, i]
            )
    return rise + cut * _CUT_PRICE


@helper
def _tanks_allow(walk: Walk, first: int, last: int, left: float) -> bool:
    """Cost the touched tanks, and undo the new flows as soon as they have used more energy than is `left`."""
    plant, state, lists, flows = walk.site.plant, walk.state, walk.lists, walk.flows
    for i in range(plant.streams):
        for j in range(first, last + 1):
            if state.changed[j] >> i & 1:
                state.flow_side[j, i] ^= 1
                accumulate(plant, j, i, lists[j, 1 - state.list_side[j]], flows[j, i, state.flow_side[j, i]])
        for level in range(plant.steps[i] + 1 if state.touched[i] else 0):
            if left >= 0 and state.touched[i] >> level & 1:
                cost_tank(walk, level, i)
                left -= _energy(state, level, i, state.new_loss[level, i], state.new_breach[level, i])
                state.steps += 1 if state.plain[level, i] else 2
        if left < 0:
            for j in range(first, last + 1):
                for done in range(i + 1):
                    state.flow_side[j, done] ^= state.changed[j] >> done & 1
            return False
    return True


@helper
def _energy(state: WalkState, level: int, stream: int, loss: float, breach: float) -> float:
    return loss * state.loss_weight[level, stream] + breach * state.breach_weight[level, stream]


@helper
def _accept(walk: Walk, first: int, last: int) -> None:
    plant, state, lists = walk.site.plant, walk.state, walk.lists
    m, n = plant.streams, plant.units
    for i in range(m):
        for level in range(plant.steps[i] + 1):
            if state.touched[i] >> level & 1:
                state.breaches += (state.new_breach[level, i] > 0) - (state.breach[level, i] > 0)
                state.loss[level, i], state.breach[level, i] = state.new_loss[level, i], state.new_breach[level, i]
    for j in range(first, last + 1):
        state.list_side[j] ^= 1
    if state.breaches:
        return
    state.invalid_reviews = 0
    cost = untidiness = 0.0
    for j in range(n):
        runs = lists[j, state.list_side[j]]
        cost += np.inf if runs.cut_short else runs.cost
        untidiness += runs.untidiness
    for i in range(m):
        for level in range(plant.steps[i] + 1):
            cost += state.loss[level, i]
    if cost + untidiness * state.tidiness_price < state.best - 1e-6:
        state.best, state.best_cost = cost + untidiness * state.tidiness_price, cost
        for j in range(n):
            _write_days(plant, lists[j, state.list_side[j]], state.schedule[j])


@helper
def _write_days(plant: Plant, runs: RunList, days: Bytes) -> None:
    for t in range(plant.horizon):
        days[t] = NONE
    for i in range(plant.streams):
        at = runs.latest[i]
        while at >= 0:
            for t in range(runs.span[at, FIRST_DAY], runs.span[at, FIRST_DAY] + runs.span[at, LENGTH]):
                days[t] = runs.span[at, CHOICE]
            at = runs.span[at, EARLIER]


@helper
def _review(plant: Plant, state: WalkState) -> None:
    """Cool, and move each tank's weights. Penalties are softened too, since one day's dwarfs a changeover."""
    state.temperature *= state.cooling
    if state.least_weight == 0:
        return
    state.invalid_reviews += state.breaches > 0
    down = tuning.WEIGHT_DOWN if state.invalid_reviews < tuning.INVALID_REVIEWS else 1.0
    most_weight = tuning.MOST_WEIGHT_FACTOR * state.least_weight
    for level in range(plant.units + 1):
        for i in range(plant.streams):
            weight = state.breach_weight[level, i] * (tuning.WEIGHT_UP if state.breach[level, i] > 0 else down)
            state.breach_weight[level, i] = min(max(weight, state.least_weight), most_weight)
            weight = state.loss_weight[level, i] * (tuning.WEIGHT_UP if state.loss[level, i] > 0 else down)
            state.loss_weight[level, i] = min(max(weight, tuning.LEAST_LOSS_WEIGHT), 1.0)
