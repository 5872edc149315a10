"""The tanks of any site in one row, with what each night and morning costs there."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from scheduler.model.case import Case
from scheduler.model.exact import ExactCase
from scheduler.solvers.compiled.jit import helper
from scheduler.solvers.compiled.plant import Plant, compile_plant
from scheduler.solvers.compiled.quantities import Quantities, fit_quantities
from scheduler.solvers.compiled.records import DAYS, STREAMS, TANKS, UNITS, Ints, Record, Table


class Tank(Record):
    stream: int
    level: int
    finished: bool
    plain: bool  # it has no target, and no upliftment waits at it
    room: int
    stock: int  # before the first morning


class Hinge(Record):
    """One side of a target, or holding: `price` for each multiple by which `side` x (stock - `limit`) is above 0."""

    limit: int
    side: int
    price: float


class OpenOrder(Record):
    """An upliftment on one of its mornings. It is the stretch from `start` to `end` of all that its stream has due."""

    start: int
    end: int
    closing: bool  # it is the last morning
    price: float  # for what is left


class Queues(Record):
    first_tank: Annotated[Ints, STREAMS]
    settled: Annotated[Ints, TANKS]  # the tanks, in order of the last unit that fills them or draws from them
    settles: Annotated[Ints, UNITS + 1]  # where each unit's start in that list
    passed: Annotated[Ints, DAYS, STREAMS]  # after this morning, no order before this point is open
    closed: Annotated[Ints, DAYS, STREAMS]  # the total of the orders whose last morning is this one or earlier


class Site(NamedTuple):
    plant: Plant
    tanks: Table[Tank]  # each stream's in order of level
    queues: Queues
    hinges: Table[Hinge]
    hinges_at: Ints  # a tank's hinges for a night start at [day * tanks + tank], and end where the next start
    orders: Table[OpenOrder]
    orders_at: Ints  # likewise, at [day * streams + stream]


def compile_site(case: Case, exact: ExactCase) -> Site:
    quantities = fit_quantities(case, exact)
    plant, queues = compile_plant(case, exact, quantities), Queues.new()
    m, n = int(plant.streams), int(plant.units)
    stream = np.repeat(np.arange(m), plant.steps[:m] + 1)
    queues.first_tank[:m] = stream.searchsorted(np.arange(m))
    tanks, level = Tank.zeros(len(stream)), np.arange(len(stream)) - queues.first_tank[stream]
    tanks["stream"], tanks["level"], tanks["finished"] = stream, level, level == plant.steps[stream]
    tanks["room"], tanks["stock"] = plant.room[stream, level], plant.stock[stream, level]
    last_step = plant.draws[:n, stream] == np.minimum(level, plant.steps[stream] - 1)
    last_unit = (last_step * np.arange(n)[:, None]).max(0)
    queues.settled[: len(tanks)] = order = last_unit.argsort(kind="stable")
    queues.settles[: n + 1] = last_unit[order].searchsorted(np.arange(n + 1))
    tanks["plain"] = True
    for band in exact.bands:
        tanks["plain"][queues.first_tank[band.stream] + band.level] = False
    for i, queue in enumerate(exact.queue):
        tanks["plain"][queues.first_tank[i] + plant.steps[i]] &= all(order.first == order.last for order in queue)
    hinges = _hinges(plant, queues, len(tanks), exact, quantities)
    return Site(plant, tanks, queues, *hinges, *_orders(case, plant, queues, exact, quantities))


def _hinges(
    plant: Plant, queues: Queues, tanks: int, exact: ExactCase, fitted: Quantities
) -> tuple[Table[Hinge], Ints]:
    rows = [
        (queues.first_tank[i] + plant.steps[i], 0, plant.horizon - 1, (0, 1, plant.hold_price[i]))
        for i in np.flatnonzero(plant.hold_price)
    ]
    for band, limits in zip(exact.bands, fitted.limits, strict=True):
        tank, price = queues.first_tank[band.stream] + band.level, band.row.penalty / fitted.scale
        sides = [(limit, side, price) for limit, side in zip(limits, (-1, 1), strict=True) if limit is not None]
        rows += [(tank, band.first, band.last, hinge) for hinge in sides if price]
    return _by_day(Hinge, rows, tanks, plant.horizon)[:2]


def _orders(
    case: Case, plant: Plant, queues: Queues, exact: ExactCase, fitted: Quantities
) -> tuple[Table[OpenOrder], Ints]:
    rows, days, m = [], int(plant.horizon), int(plant.streams)
    for i, (queue, quantities) in enumerate(zip(exact.queue, fitted.orders, strict=True)):
        end, late = 0, case.streams[i].late_penalty / fitted.scale
        queues.passed[: days + 1, i] = sum(quantities)
        for order, quantity in zip(queue, quantities, strict=True):
            start, end = end, end + quantity
            rows.append((i, order.first, order.last, (start, end, order.last, late)))
            queues.closed[order.last : days + 1, i] += quantity
            np.minimum(queues.passed[: order.last, i], start, out=queues.passed[: order.last, i])
    orders, at, place = _by_day(OpenOrder, rows, m, days)
    orders["closing"] = closing = orders["closing"] == place // m  # until now it held the last day
    orders["price"][closing] = plant.short_price[place[closing] % m]
    return orders, at


def _by_day(record: type[Record], rows: list[Any], columns: int, days: int) -> tuple[Any, Ints, Ints]:
    """Repeat each (column, first day, last day, values) for its days, in order of day and column, and index them."""
    column, first, last = np.array([row[:3] for row in rows], np.int64).reshape(-1, 3).T
    values, counts = record.zeros(len(rows)), last - first + 1
    values[:] = [row[3] for row in rows]
    source = np.repeat(np.arange(len(rows)), counts)
    place = (np.arange(len(source)) - (counts.cumsum() - counts - first)[source]) * columns + column[source]
    order = place.argsort(kind="stable")
    return values[source[order]], place[order].searchsorted(np.arange((days + 1) * columns + 1)), place[order]


@helper
def night_cost(site: Site, day: int, tank: int, stock: int) -> float:
    """What targets and holding charge for a closing stock."""
    at, cost = day * len(site.tanks) + tank, 0.0
    for k in range(site.hinges_at[at], site.hinges_at[at + 1]):
        hinge = site.hinges[k]
        cost += max(0, hinge.side * (stock - hinge.limit)) * hinge.price
    return cost


@helper
def morning(site: Site, day: int, stream: int, stock: int, served: int) -> tuple[int, int, int, float]:
    """Serve the open orders. Returns the stock, the point `served` to, the shortfall and the cost.

    An order gets nothing until those before it are full or closed, so one point in the queue tells what each has had.
    """
    at, short, cost = day * site.plant.streams + stream, 0, 0.0
    for k in range(site.orders_at[at], site.orders_at[at + 1]):
        order = site.orders[k]
        left = max(0, order.end - max(served, order.start))
        lifted = min(left, stock)
        if lifted > 0:
            stock, served = stock - lifted, order.end - left + lifted
        short += (left - lifted) * order.closing
        cost += (left - lifted) * order.price
    return stock, max(served, site.queues.passed[day, stream]), short, cost
