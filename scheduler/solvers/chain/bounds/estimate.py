"""A bound on a relaxation's remaining cost with no search: the days a unit has against the days its streams need."""

from typing import Annotated

import numpy as np

from scheduler.solvers import tuning
from scheduler.solvers.chain.bounds.relaxation import Relaxation, UnitState
from scheduler.solvers.chain.bounds.windows import Windows
from scheduler.solvers.compiled import NONE, STREAMS, UNITS, Floats, Plant, Record, Row, helper


class Claim(Record):
    """One stream's claim on a unit's days before a deadline."""

    spill: float  # the penalty with no days
    spill_saved: float  # by each day
    short: float
    short_saved: float
    days: float  # that it is given
    least_days: float  # that the windows require
    last_worth: float  # what the last of its days saves
    onward_yield: Annotated[Floats, UNITS]  # finished product over a unit's output, at most
    onward_stock: Annotated[Floats, UNITS]  # finished product to be had from the opening stocks downstream of a unit
    entry_cost: Annotated[Floats, UNITS]  # a unit's cheapest changeover to the stream


def new_claims(plant: Plant, windows: Windows) -> Row[Claim]:
    claims, m, n = Claim.zeros(STREAMS), plant.streams, plant.units
    onward_yield, onward_stock = np.ones(m), np.zeros(m)
    for j in reversed(range(n)):
        claims["onward_yield"][:m, j], claims["onward_stock"][:m, j] = onward_yield, onward_stock
        onward_yield = onward_yield * windows.most_yield[j, :m]
        onward_stock = onward_stock + onward_yield * (plant.stock[:m, j] + plant.gram)
    if m > 1:
        claims["entry_cost"][:m, :n] = (plant.changeover_cost[:n, :m, :m] + np.diag([np.inf] * m)).min(1).T
    return claims


@helper
def estimate(plant: Plant, windows: Windows, relaxation: Relaxation, state: UnitState, claims: Row[Claim]) -> float:
    """The largest of the bounds for the coming upliftment days and for the horizon's end."""
    best, deadline = 0.0, state.day
    upliftments = tuning.DEADLINES if relaxation.share > 0 or windows.narrowed else 0
    while deadline < plant.horizon:
        deadline, upliftments = plant.next_lift[deadline] if upliftments else plant.horizon, upliftments - 1
        best = max(best, _by_deadline(plant, windows, relaxation, state, deadline, claims))
    return best


@helper
def _by_deadline(
    plant: Plant, windows: Windows, relaxation: Relaxation, state: UnitState, deadline: int, claims: Row[Claim]
) -> float:
    """Share out the unit's days before `deadline` in the best way, ignoring their order and minimum runs.

    A stream's loss is convex in its days, so taking away the least valuable day, again and again, is best. The last
    day taken away sets a price for a day. At that price each stream either keeps its days and pays its cheapest
    changeover, or gives them all up: a Lagrangian bound, valid at any price.
    """
    unit, m = relaxation.unit, plant.streams
    spare = plant.workdays[unit, deadline] - plant.workdays[unit, state.day]
    total, available = 0.0, spare
    for i in range(m):
        claim, feed = claims[i], float(plant.feed[unit, i, 0])
        spill = spill_saved = short = short_saved = days = 0.0
        if unit == 0:
            over = plant.supply[deadline - 1, i] - plant.room[i, 0] - state.drawn[i] - state.spilled[i]
            if over > 0:
                spill, spill_saved = over * plant.spill_price[i], feed * plant.spill_price[i]
                if spill_saved > 0:
                    days = over / feed
        unmet = plant.need[deadline, i] - state.short[i]
        if relaxation.share > 0 and unmet > 0:
            price = plant.short_price[i] * relaxation.share
            beyond = max(0, unmet - windows.most_finished[deadline - 1, i])
            total += beyond * price
            in_hand = claim.onward_stock[unit] + state.made[i] * claim.onward_yield[unit]
            short = max(0.0, (unmet - beyond) * plant.round_down - in_hand) * price
            short_saved = plant.output[unit, i, 0] * claim.onward_yield[unit] * price
            if short_saved > 0:
                days = max(days, short / short_saved)
        if days > 0:
            days = min(np.ceil(days), available)
            left = windows.most_drawn[unit, deadline - 1, i] - state.drawn[i]
            # Rounding can give a changeover day a better yield, and then the feed left does not cap the output.
            if feed > 0 and left < days * feed and not (plant.rounded and plant.loses_hours[unit]):
                days = np.ceil(left / feed)
        least_days, required = 0.0, windows.least_drawn[unit, deadline - 1, i] - state.drawn[i]
        if required > 0:
            least_days = np.ceil(required / feed * (1 - 1e-15))
            if least_days > available:  # the window cannot be reached in time
                return np.inf
            days = max(days, least_days)
        claim.spill, claim.spill_saved, claim.days = spill * plant.round_down, spill_saved, days
        claim.short, claim.short_saved, claim.least_days = short * plant.round_down, short_saved, least_days
        spare -= int(days)

    day_price = _take_days(claims, m, -spare) if spare < 0 else 0.0
    if day_price == np.inf:
        return np.inf
    dearest = 0.0
    for i in range(m):
        claim = claims[i]
        loss = _loss(claim, claim.days)
        total += loss
        if claim.days > 0 and i != state.setup:
            entry = claim.entry_cost[unit]
            if claim.least_days == 0:
                entry = min(entry, _loss(claim, 0.0) - loss - day_price * claim.days)
            total += entry
            dearest = max(dearest, entry)
    return total - dearest if state.setup == NONE else total  # the first start is free


@helper
def _take_days(claims: Row[Claim], streams: int, days: int) -> float:
    """Take away the least valuable days. Returns the worth of the last: infinite if the windows require it."""
    for i in range(streams):
        _value_last_day(claims[i])
    worth = 0.0
    for _ in range(days):
        least = 0
        for i in range(1, streams):
            if claims[i].last_worth < claims[least].last_worth:
                least = i
        worth = claims[least].last_worth
        if worth == np.inf:
            break
        claims[least].days -= 1
        _value_last_day(claims[least])
    return worth


@helper
def _loss(claim: Claim, days: float) -> float:
    return max(0.0, claim.spill - days * claim.spill_saved) + max(0.0, claim.short - days * claim.short_saved)


@helper
def _value_last_day(claim: Claim) -> None:
    days = claim.days
    claim.last_worth = _loss(claim, days - 1) - _loss(claim, days) if days > claim.least_days else np.inf
