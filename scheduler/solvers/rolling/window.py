"""Some days of a chain as a plant of their own, which opens as a schedule has left it."""

import numpy as np

from scheduler.model.exact import REDUCED
from scheduler.solvers.compiled import NONE, Plant, Rows
from scheduler.solvers.compiled.plant import derive_tables


def window(plant: Plant, rows: Rows, first: int, days: int) -> Plant:
    """`rows` must be valid for the days before `first`."""
    part, m, n = plant.copy(), plant.streams, plant.units
    flow = np.zeros((first, m, n + 1), np.int64)
    for j, row in enumerate(rows):
        setup, owed = int(plant.setup[j]), int(plant.owed[j])
        for day, stream in enumerate(row[:first]):
            if stream != NONE:
                mode = REDUCED * (setup not in (NONE, stream))
                if stream != setup:
                    setup, owed = stream, min(plant.min_run[j, stream], plant.unbroken[j, day])
                flow[day, stream, j : j + 2] += -plant.feed[j, stream, mode], plant.output[j, stream, mode]
            owed = max(0, owed - 1)
        part.setup[j], part.owed[j] = setup, owed
    stock = part.stock[:m, : n + 1]
    for day in range(first):
        stock[:, n] = np.maximum(0, stock[:, n] - plant.due[day, :m])
        stock += flow[day]
        stock[:, 0] = np.minimum(plant.room[:m, 0], stock[:, 0] + plant.arriving[day, :m])
    span = slice(first, first + days)
    part.horizon, part.needs_replay, part.due[:] = days, False, 0
    part.arriving[:days], part.due[:days] = plant.arriving[span], plant.due[span]
    part.calendar[:, :days], part.agreed[:, :days] = plant.calendar[:, span], plant.agreed[:, span]
    derive_tables(part)
    return part
