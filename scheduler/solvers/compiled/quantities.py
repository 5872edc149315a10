"""A case's quantities as 64-bit whole numbers: exact if they fit, and otherwise rounded in the schedule's favour.

Rounded quantities make a relaxation. Every schedule that is valid in the case is valid in them too, with no more
spillage or shortfall. So bounds and proofs that no schedule exists carry over, while schedules must be replayed.
"""

from collections.abc import Callable
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.model.case import Case
from scheduler.model.exact import GRAMS_PER_TONNE, ExactCase, Order

_LARGEST = 2**60  # of any total, so that a kernel can add several


class Quantities(NamedTuple):
    """In multiples of 1/`scale` tonne, above the heel. The tables are indexed like those of `ExactCase`."""

    chain: bool  # as in `Plant`
    scale: int
    drift: int  # the most by which rounding can move any stock: 0 if there was none
    largest: int  # at least any stock, and any flow's total over the horizon
    orders: list[list[int]]  # the quantities in each stream's queue
    limits: list[list[int | None]]  # each band's least and most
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
    """In a chain the rounding lowers spillage and shortfall. Elsewhere every cost may err, in step with `drift`."""
    waits = any(order.last > order.first for queue in exact.queue for order in queue)
    routed, turns_down = any(s.route for s in case.streams), any(u.turndown_percent for u in case.units)
    chain = not (waits or routed or turns_down or exact.bands)
    levels = len(case.units) + 1
    capacity, heel, stock = (
        np.array([row + [0] * (levels - len(row)) for row in table], object)
        for table in (exact.capacity, exact.heel, exact.stock)
    )
    room, stock = capacity - heel, stock - heel
    feed, output, arriving, due = (np.array(t, object) for t in (exact.feed, exact.output, exact.arriving, exact.due))
    orders = [[order.quantity for order in queue] for queue in exact.queue]
    limits = [[x if x is None else x - heel[b.stream, b.level] for x in (b.least, b.most)] for b in exact.bands]
    side_by_side = 1 if chain else len(case.units)
    flows = max(max(feed.max(), output.max()) * case.horizon * side_by_side, arriving.sum(0).max(), due.sum(0).max())
    flows += max((abs(limit or 0) for pair in limits for limit in pair), default=0)
    if chain and room.max() + flows > _LARGEST:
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
        # Under 1 for each day's every inflow and outflow, and for the stock, the room and the gram.
        drift = (side_by_side + 1) * case.horizon + 3

        def down(table: Any) -> Any:
            return table * scale // exact.scale

        def up(table: Any) -> Any:
            return -down(-table)

        stock = np.column_stack([down(stock[:, 0]), up(stock[:, 1:])])
        room, feed, output, largest = up(room), up(feed), up(output), up(largest)
        arriving, due = down(arriving), down(due)
        limits = [[limit and down(limit) for limit in pair] for pair in limits]
        orders = [_shares(queue, down) for queue in exact.queue]
    tables = (table.astype(np.int64) for table in (room, stock, feed, output, arriving, due))
    return Quantities(chain, scale, drift, largest, orders, limits, *tables)


def _shares(queue: list[Order], down: Callable[[int], int]) -> list[int]:
    """Round a queue so that each day's orders add up to its rounded total."""
    shares: list[int] = []
    for _, orders in groupby(queue, lambda order: order.first):
        totals = [down(total) for total in accumulate((order.quantity for order in orders), initial=0)]
        shares += [after - before for before, after in pairwise(totals)]
    return shares
