"""A relaxation's least remaining cost, by a branch and bound of its own that shares the memo."""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers.chain.bounds.estimate import Claim, estimate, new_claims
from scheduler.solvers.chain.bounds.relaxation import MAX_RELAXATIONS, Relaxation, UnitState, next_state, query_state
from scheduler.solvers.chain.bounds.windows import Windows, open_windows
from scheduler.solvers.compiled import SLOTS, Floats, Grid, Ints, Plant, Record, Row, Work, allowed, helper, routine
from scheduler.solvers.compiled.memo import Memo, new_memo, recall, remember

TIE = 1e-7  # costs this close differ only by rounding
_OPEN, _CUT_OFF, _EXACT = range(3)


class Frame(Record):
    """The children of one state on the search's stack. Its costs count from that state."""

    count: int
    current: int  # the child being searched
    cutoff: float
    inherited: float  # a bound known from the frames above
    cost: Annotated[Floats, SLOTS]  # of reaching each child
    bound: Annotated[Floats, SLOTS]  # on that cost and all that follows
    status: Annotated[Ints, SLOTS]


class Bounder(NamedTuple):
    """All that it takes to bound a state."""

    plant: Plant
    windows: Windows
    work: Work
    memo: Memo
    relaxations: Row[Relaxation]
    claims: Row[Claim]
    frames: Row[Frame]  # by depth
    states: Grid[UnitState]  # by [depth, child]; the caller writes the state to be bounded at [0, 0]


def new_bounder(plant: Plant, work: Work, memo_bytes: int) -> Bounder:
    windows, memo, depths = Windows.new(), new_memo(int(plant.streams), memo_bytes), plant.horizon + 2
    open_windows(plant, windows, work)
    frames, states = Frame.zeros(depths), UnitState.zeros(depths, plant.streams + 1)
    relaxations, claims = Relaxation.zeros(MAX_RELAXATIONS), new_claims(plant, windows)
    return Bounder(plant, windows, work, memo, relaxations, claims, frames, states)


@routine
def unit_bound(bounder: Bounder, relaxation: Relaxation, cutoff: float) -> tuple[float, bool]:
    """A bound on the remaining cost of `bounder.states[0, 0]`, and whether it is exact.

    It is exact if it is below `cutoff`, time allowing. Every value is the least of the bounds of all the choices, so
    it is valid wherever the search stops.
    """
    plant, windows, work, memo, _, claims, frames, states = bounder
    frames[0].cutoff, frames[0].inherited = cutoff, 0.0
    depth, parent, fresh = 0, states[0, 0], True
    while True:
        frame = frames[depth]
        if fresh:
            frame.count, fresh = 0, False
            for k in range(plant.streams + 1 if depth else 1):
                at = frame.count
                child = states[depth, at]
                cost = _whole_run(bounder, relaxation, parent, _nth_choice(k, parent.setup), child) if depth else 0.0
                if cost == np.inf:
                    continue
                bound, exact = 0.0, True
                if child.day < plant.horizon:
                    query_state(plant, relaxation, relaxation.number, child, memo.query)
                    bound, exact = recall(memo, work)
                    if not exact and work.enabled.estimate and cost + bound < frame.cutoff:
                        estimated = estimate(plant, windows, relaxation, child, claims)
                        work.used.estimate += estimated > bound
                        bound = max(bound, estimated)
                frame.cost[at], frame.bound[at], frame.status[at] = cost, cost + bound, _EXACT if exact else _OPEN
                frame.count += 1
                work.steps += 1

        least, solved, chosen = _best_children(frame)
        # A child whose bound reaches the cutoff, or a solved sibling's cost, is left. That bound counts in `least`.
        wanted = min(frame.cutoff, solved - TIE)
        may_search = relaxation.searched and work.steps < work.halt_at
        if may_search and chosen >= 0 and max(frame.bound[chosen], frame.inherited) < wanted:
            frame.current, parent, below = chosen, states[depth, chosen], frames[depth + 1]
            below.cutoff = wanted - frame.cost[chosen]
            below.inherited = max(frame.bound[chosen], frame.inherited) - frame.cost[chosen]
            depth, fresh = depth + 1, True
            work.used.unit_alone += 1
            continue
        exact = solved <= least + 2 * TIE
        if depth == 0:
            return least, exact
        depth -= 1
        frame = frames[depth]
        query_state(plant, relaxation, relaxation.number, states[depth, frame.current], memo.query)
        remember(memo, work, least, exact)
        frame.bound[frame.current] = frame.cost[frame.current] + least
        frame.status[frame.current] = _EXACT if exact else _CUT_OFF


@helper
def _nth_choice(k: int, setup: int) -> int:
    """The order of trial among equals: the set-up's stream, then idling, then the other streams."""
    return setup if k == 0 else k - 2 if k - 2 < setup else k - 1


@helper
def _best_children(frame: Frame) -> tuple[float, float, int]:
    """The frame's bound, its cheapest exact cost, and its open child with the least bound, or -1."""
    least, solved, chosen = np.inf, np.inf, -1
    for k in range(frame.count):
        least = min(least, frame.bound[k])
        if frame.status[k] == _EXACT:
            solved = min(solved, frame.bound[k])
        elif frame.status[k] == _OPEN and (chosen < 0 or frame.bound[k] < frame.bound[chosen] - TIE):
            chosen = k
    return max(least, frame.inherited), solved, chosen


@helper
def _whole_run(bounder: Bounder, relaxation: Relaxation, state: UnitState, choice: int, after: UnitState) -> float:
    """Make a choice and go on to the end of the days that it owes."""
    plant, windows, cost = bounder.plant, bounder.windows, 0.0
    while allowed(plant, relaxation.unit, state.day, state.setup, state.owed, choice):
        cost += next_state(plant, windows, relaxation, state, state.short, choice, after)
        if cost == np.inf or after.owed == 0:
            return cost
        state = after
    return np.inf
