"""The beam's heap keeps the lowest ranks."""

import numpy as np
import pytest
from numba import njit

from scheduler.solvers.compiled import heap


@njit
def lowest(offers, width):
    order, ranks = np.zeros(width, np.int64), np.zeros(width)
    for count, rank in enumerate(offers):
        if count < width:
            ranks[count] = rank
            heap.push(order, ranks, count, count)
        elif rank < ranks[order[0]]:
            ranks[order[0]] = rank
            heap.replace_top(order, ranks, width, order[0])
    heap.sort(order, ranks, width)
    return ranks[order]


@pytest.mark.parametrize("width", [1, 2, 7, 16, 100])
def test_the_lowest_ranks_come_out_in_order(width):
    offers = np.random.default_rng(width).integers(0, 60, 100).astype(float)
    assert lowest(offers, width).tolist() == sorted(offers)[:width]
