"""A case's quantities as 64-bit whole numbers: exact if they fit, and otherwise rounded in the schedule's favour.

Rounded quantities make a relaxation. Every schedule that is valid in the case is valid in them too, with no more
spillage or shortfall. So bounds and proofs that no schedule exists carry over, while schedules must be replayed.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.model.case import Case
from scheduler.model.exact import GRAMS_PER_TONNE, ExactCase

_LARGEST = 2**60  # of any total, so that a kernel can add several


class Quantities(NamedTuple):
    """In multiples of 1/`scale` tonne, above the heel. The tables are indexed like those of `ExactCase`."""

    scale: int
    drift: int  # the most by which rounding can move any stock: 0 if there was none
    largest: int  # at least any stock, and any flow's total over the horizon
    room: NDArray[Any]
    stock: NDArray[Any]
    feed: NDArray[Any]
    output: NDArray[Any]
    arriving: NDArray[Any]
    due: NDArray[Any]

    @property
    def gram(self) -> int:
        """How far a tank may pass its limits."""
        return self.scale // GRAMS_PER_TONNE + self.drift


def fit_quantities(case: Case, exact: ExactCase) -> Quantities:
    room, stock = (np.array(table, object) - np.array(exact.heel, object) for table in (exact.capacity, exact.stock))
    feed, output, arriving, due = (np.array(t, object) for t in (exact.feed, exact.output, exact.arriving, exact.due))
    feed, output = feed[..., :2], output[..., :2]
    flows = max(feed.max() * case.horizon, output.max() * case.horizon, arriving.sum(0).max(), due.sum(0).max())
    if room.max() + flows > _LARGEST:
        # Stock that can never be drawn and ullage that can never be filled change nothing, unless holding is priced.
        most_in = np.column_stack([arriving.sum(0), output[:, :, 0].T * case.horizon])
        most_out = np.column_stack([feed[:, :, 0].T * case.horizon, due.sum(0)])
        held = [stream.holding_cost > 0 for stream in case.streams]
        most_out[held, -1] = stock[held, -1]
        ullage, stock = np.minimum(room - stock, most_in), np.minimum(stock, most_out)
        room = stock + ullage
    scale, drift, largest = exact.scale, 0, room.max() + flows
    if max(largest, exact.gram) > _LARGEST:
        finest = min(10**18, _LARGEST * exact.scale // max(1, largest))
        scale = 3 * 10 ** (len(str(finest // 3)) - 1)  # keeps thirds and decimals exact
        drift = 2 * case.horizon + 3  # under 1 for each day's inflow and outflow, the stock, the room and the gram

        def down(table: Any) -> Any:
            return table * scale // exact.scale

        def up(table: Any) -> Any:
            return -down(-table)

        stock = np.column_stack([down(stock[:, 0]), up(stock[:, 1:])])
        room, feed, output, largest = up(room), up(feed), up(output), up(largest)
        arriving, due = down(arriving), down(due)
    return Quantities(scale, drift, largest, *(t.astype(np.int64) for t in (room, stock, feed, output, arriving, due)))
