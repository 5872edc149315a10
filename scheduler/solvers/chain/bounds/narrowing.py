"""Narrowing: survey every state of a relaxation that a cheap enough schedule could pass through, and keep the extremes.

The other relaxations of a split cost at least their bounds, so this one has the cutoff less those as its budget. No
schedule below the cutoff leaves the windows that result, and through them each unit learns what the others need of it.
"""

from typing import Annotated, NamedTuple

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.chain.bounds.relaxation import MAX_RELAXATIONS, Relaxation, UnitState, next_state, query_state
from scheduler.solvers.chain.bounds.unit_bound import TIE, Bounder, unit_bound
from scheduler.solvers.chain.bounds.windows import BOUNDLESS, open_windows, propagate
from scheduler.solvers.compiled import DAYS, FINISHED, PAUSED, STREAMS, Floats, Ints, Record, Row, allowed, section
from scheduler.solvers.compiled.memo import recall, remember


class Findings(Record):
    depth: int
    slot: Annotated[Ints, DAYS]  # the next to try
    budget: Annotated[Floats, DAYS]
    least_drawn: Annotated[Ints, DAYS, STREAMS]
    most_drawn: Annotated[Ints, DAYS, STREAMS]
    most_penalty: Annotated[Floats, STREAMS]  # a stream's shortfall penalty, with all that is left of the budget added


class Survey(NamedTuple):
    found: Findings
    path: Row[UnitState]  # by day


def begin_survey(bounder: Bounder, survey: Survey, relaxation: Relaxation, budget: float) -> None:
    found, days = survey.found, bounder.plant.horizon
    found.depth, found.slot[0], found.budget[0], survey.path[0] = 0, 0, budget, relaxation.root
    found.least_drawn[:days], found.most_drawn[:days], found.most_penalty[:] = BOUNDLESS, -1, 0
    bounder.memo.header.marker += 1


@section
def continue_survey(bounder: Bounder, survey: Survey, relaxation: Relaxation) -> int:
    """Go on until the survey is FINISHED, or it is time to pause."""
    plant, work, memo, trial, found = bounder.plant, bounder.work, bounder.memo, bounder.states[0, 0], survey.found
    owner = relaxation.number + MAX_RELAXATIONS * memo.header.marker
    while found.depth >= 0:
        if work.steps >= work.pause_at:
            return PAUSED
        day = found.depth
        choice, state = found.slot[day] - 1, survey.path[day]
        found.slot[day] += 1
        if choice == plant.streams:
            found.depth -= 1
        if choice == plant.streams or not allowed(plant, relaxation.unit, day, state.setup, state.owed, choice):
            continue
        work.steps += 1
        left = found.budget[day] - next_state(plant, bounder.windows, relaxation, state, state.short, choice, trial)
        if left <= 0:
            continue
        # The memo holds the largest budget with which a state was visited. With no more, nothing new is in reach.
        query_state(plant, relaxation, owner, trial, memo.query)
        visited = recall(memo, work)[0]
        if visited > 0 and visited >= left - TIE:
            continue
        if unit_bound(bounder, relaxation, left)[0] >= left:  # every way on from here passes the budget
            continue
        query_state(plant, relaxation, owner, trial, memo.query)
        remember(memo, work, left, False)
        for i in range(plant.streams):
            found.least_drawn[day, i] = min(found.least_drawn[day, i], trial.drawn[i])
            found.most_drawn[day, i] = max(found.most_drawn[day, i], trial.drawn[i])
            if day + 1 == plant.horizon:
                found.most_penalty[i] = max(found.most_penalty[i], trial.short[i] * plant.short_price[i] + left)
        if day + 1 < plant.horizon:
            found.depth, found.slot[day + 1], found.budget[day + 1] = day + 1, 0, left
            survey.path[day + 1] = trial
    return FINISHED


def narrow_windows(bounder: Bounder, found: Findings, relaxation: Relaxation) -> None:
    """Shrink the windows to what a finished survey found."""
    plant, windows, header, days = bounder.plant, bounder.windows, bounder.memo.header, bounder.plant.horizon
    span = np.s_[:days, : plant.streams]
    least, most = windows.least_drawn[relaxation.unit][span], windows.most_drawn[relaxation.unit][span]
    np.maximum(least, found.least_drawn[span], out=least)
    np.minimum(most, found.most_drawn[span], out=most)
    if relaxation.share == 1:
        # The real shortfall passes this relaxation's by less than the budget that it leaves unspent.
        for i in np.flatnonzero(plant.short_price):
            short = int(min(float(found.most_penalty[i]) * (1 + 1e-12) / float(plant.short_price[i]), BOUNDLESS)) + 1
            finished = windows.least_finished[:days, i]
            np.maximum(finished, plant.need[1 : days + 1, i] - short, out=finished)
    propagate(plant, windows)
    if not windows.narrowed:
        header.kept = header.stored
    windows.narrowed, header.windows_version = True, header.marker + 1
    bounder.work.used.narrowing += 1


def undo_narrowing(bounder: Bounder) -> None:
    """Open the windows again. What the memo learnt inside them does not hold outside, and goes with them."""
    if bounder.windows.narrowed:
        open_windows(bounder.plant, bounder.windows, bounder.work)
        header = bounder.memo.header
        intact = header.stored < len(bounder.memo.entries) and header.kept <= tuning.MOST_KEPT
        header.stored, header.kept, header.buckets, header.windows_version = header.kept if intact else 0, 0, 0, 1
