"""Windows on how much of each stream each unit can have taken by each day, whatever the other units do.

They start as what rates, supply and tank room allow. Narrowing shrinks them to what a cheap enough schedule allows.
"""

from typing import Annotated

import numpy as np

from scheduler.model.exact import FREE, SLOW
from scheduler.solvers.compiled import DAYS, STREAMS, UNITS, Floats, Ints, Plant, Record, Work, helper, kernel

BOUNDLESS = 2**61  # above any quantity
_UP, _DOWN = 1 + 1e-15, 1 - 1e-15  # outward rounding, so that no window loses a valid amount


class Windows(Record):
    most_drawn: Annotated[Ints, UNITS, DAYS, STREAMS]  # feed taken by the day's close
    least_drawn: Annotated[Ints, UNITS, DAYS, STREAMS]
    most_finished: Annotated[Ints, DAYS, STREAMS]  # the last unit's output by the day's close
    least_finished: Annotated[Ints, DAYS, STREAMS]
    most_yield: Annotated[Floats, UNITS, STREAMS]  # output over feed, on any day
    least_yield: Annotated[Floats, UNITS, STREAMS]
    narrowed: bool


def open_windows(plant: Plant, windows: Windows, work: Work) -> None:
    """Set the windows that hold for every schedule. With them switched off, only its own rate limits a unit."""
    m, n, days = plant.streams, plant.units, plant.horizon
    feed, output, elapsed = plant.feed[:n, :m, :SLOW], plant.output[:n, :m, :SLOW], np.arange(1, days + 1)[:, None]
    ratio = output / np.maximum(feed, 1)
    windows.most_yield[:n, :m], windows.least_yield[:n, :m] = ratio.max(2) * _UP, ratio.min(2) * _DOWN
    windows.most_drawn[:n, :days, :m], windows.least_drawn[:n, :days] = feed[:, None, :, 0] * elapsed, 0
    windows.most_finished[:days, :m], windows.least_finished[:days] = output[-1, :, 0] * elapsed, 0
    windows.narrowed = False
    if work.enabled.windows:
        work.used.windows += 1
        propagate(plant, windows)


def total_width(plant: Plant, windows: Windows) -> float:
    """In days of feed."""
    m, n = plant.streams, plant.units
    span, feed = np.s_[:n, : plant.horizon, :m], np.maximum(1, plant.feed[:n, None, :m, 0])
    return float(((windows.most_drawn[span] - windows.least_drawn[span]) / feed).sum())


@kernel
def propagate(plant: Plant, windows: Windows) -> None:
    """Tighten each window by those of the neighbouring days and units. Only what would break a tank limit is cut."""
    n = plant.units
    for i in range(plant.streams):
        for sweep in range(2 * n):
            _tighten(plant, windows, sweep if sweep < n else 2 * n - 1 - sweep, i)


@helper
def _tighten(plant: Plant, windows: Windows, j: int, i: int) -> None:
    most_drawn, least_drawn, least_yield = windows.most_drawn, windows.least_drawn, windows.least_yield
    last, gram, feed = j == plant.units - 1, plant.gram, plant.feed[j, i, 0]
    most = least = 0
    for day in range(plant.horizon):
        most = min(most + _rate(plant, j, i, day), most_drawn[j, day, i])
        least = max(least, least_drawn[j, day, i])
        # The tank before the unit must neither run dry nor, unless it may spill, overflow.
        if j == 0:
            most = min(most, plant.supply[day, i] + gram)
        else:
            most = min(most, plant.stock[i, j] + gram + most_made(plant, windows, j - 1, i, most_drawn[j - 1, day, i]))
            pushed = int(least_drawn[j - 1, day, i] * least_yield[j - 1, i])
            least = max(least, plant.stock[i, j] + pushed - plant.room[i, j] - gram)
        # Likewise the tank after it. The finished tank empties by at most what is due.
        stock = plant.stock[i, j + 1]
        fits = plant.room[i, j + 1] + gram + (plant.need[day, i] if last else most_drawn[j + 1, day, i] - stock)
        wanted = windows.least_finished[day, i] if last else least_drawn[j + 1, day, i] - stock - gram
        if fits < most * least_yield[j, i] and least_yield[j, i] > 0:
            most = min(most, int(max(-1.0, fits / least_yield[j, i])))
        if wanted > 0:
            least = max(least, int(min(wanted / windows.most_yield[j, i], BOUNDLESS)))
        if feed > 0 and not plant.loses_hours[j]:  # it takes whole days' feed
            most, least = most - most % feed, least + -least % feed
        most = max(most, -1)
        most_drawn[j, day, i], least_drawn[j, day, i] = most, min(least, most + 1)
    for day in range(plant.horizon - 1, -1, -1):
        most, least = min(most, most_drawn[j, day, i]), max(least, least_drawn[j, day, i])
        most_drawn[j, day, i], least_drawn[j, day, i] = most, min(least, most + 1)
        least -= _rate(plant, j, i, day)
        if last:
            windows.most_finished[day, i] = most_made(plant, windows, j, i, most)


@helper
def _rate(plant: Plant, unit: int, stream: int, day: int) -> int:
    fixed = plant.calendar[unit, day]
    return plant.feed[unit, stream, 0] * ((fixed == FREE) | (fixed == stream))


@helper
def most_made(plant: Plant, windows: Windows, unit: int, stream: int, drawn: int) -> int:
    """The most output that a unit can have had from at most `drawn` of feed."""
    feed = plant.feed[unit, stream, 0]
    if plant.loses_hours[unit] or feed == 0:
        return int(drawn * windows.most_yield[unit, stream])
    return drawn // feed * plant.output[unit, stream, 0]
