"""What the tanks ask of the steps around them, night by night, in terms of the feed and output so far.

Nothing here is exact about an end tank, whose stock depends on what has spilled or fallen short. Each demand is the
most that can be said with that loss known only between limits, or left as one unknown total.
"""

from typing import NamedTuple

import numpy as np

from scheduler.solvers.compiled import Floats, Ints
from scheduler.solvers.compiled.tanks import Site


class Rows(NamedTuple):
    """On each `layer`, each multiple by which a quantity passes its `limit` costs `price`, which may be infinite."""

    layer: Ints
    limit: Floats
    price: Floats


class End(NamedTuple):
    """The demands of a feed tank on the feed taken from it, or of a finished tank on the output into it."""

    most: Floats  # by layer: no schedule passes it
    excess: Rows  # the flow and the loss so far, over the limit
    fixed: Floats  # by layer: a cost that no flow avoids
    lack: Rows  # the limit, over the flow and the loss so far. With an infinite price, the loss makes up the lack
    lack_caps: Floats  # the most of each lack that counts
    loss_price: float
    # Each of these less the flow by its layer, at its highest so far, is a limit on the loss so far.
    least_loss: Floats
    most_loss: Floats
    morning: int  # 1 if a layer's loss arises on the morning after its night


class Middle(NamedTuple):
    """The demands of a tank between two steps."""

    overdrawn: Rows  # the feed taken from it, less the output into it
    overfilled: Rows  # the reverse


def demands(site: Site) -> list[End | Middle]:
    """For each tank."""
    plant, count = site.plant, len(site.tanks)
    days, gram = int(plant.horizon), float(plant.gram)
    night, tank_of = np.divmod(np.repeat(np.arange(days * count), np.diff(site.hinges_at[: days * count + 1])), count)
    found: list[End | Middle] = []
    for k, tank in enumerate(site.tanks):
        hinges, layer = site.hinges[tank_of == k], night[tank_of == k] + 1
        below, above = (
            Rows(layer[side], hinges["limit"][side].astype(float), hinges["price"][side])
            for side in (hinges["side"] < 0, hinges["side"] > 0)
        )
        if tank.level == 0:
            found.append(_feed(site, tank.stream, below, above))
        elif tank.finished:
            found.append(_finished(site, tank.stream, below, above))
        else:
            stock, room = float(tank.stock), float(tank.room)
            overdrawn = _joined(_every_night(days, stock + gram), below._replace(limit=stock - below.limit))
            overfilled = _joined(_every_night(days, room - stock + gram), above._replace(limit=above.limit - stock))
            found.append(Middle(overdrawn, overfilled))
    return found


def _feed(site: Site, stream: int, below: Rows, above: Rows) -> End:
    """A night's stock is the supply, less the feed taken and the spillage. It is at most the room."""
    plant, days = site.plant, int(site.plant.horizon)
    supply, room = np.append(plant.stock[stream, 0], plant.supply[:days, stream]).astype(float), plant.room[stream, 0]
    reachable = np.minimum(below.limit, room)
    fixed = np.bincount(below.layer, (below.limit - reachable) * below.price, days + 1).astype(float)
    excess = below._replace(limit=supply[below.layer] - reachable)
    lack = _joined(_every_night(days, supply[1:] - room), above._replace(limit=supply[above.layer] - above.limit))
    caps, price = np.full(len(lack.layer), np.inf), float(plant.spill_price[stream])
    return End(supply + plant.gram, excess, fixed, lack, caps, price, supply - room, supply - room, 0)


def _finished(site: Site, stream: int, below: Rows, above: Rows) -> End:
    """What has been lifted is at most the orders opened, and at least the orders closed less the shortfall."""
    plant, days, level = site.plant, int(site.plant.horizon), site.plant.steps[stream]
    opened = np.append(0, plant.need[: days + 1, stream]).astype(float)  # by layer, less the opening stock
    closed = np.append(0, site.queues.closed[: days + 1, stream] - plant.stock[stream, level]).astype(float)
    opened[0] = closed[0] = -plant.stock[stream, level]
    mornings, late, behind = np.arange(1, days), np.zeros(days), []
    for day in mornings[opened[2:-1] > closed[2:-1]]:
        at = day * plant.streams + stream
        orders = site.orders[site.orders_at[at] : site.orders_at[at + 1]]
        staying, sizes = orders["closing"] == 0, orders["end"] - orders["start"]
        late[day], ahead = orders["price"][staying].max(initial=0), (sizes * staying).cumsum()
        # An order that closes behind some that stay open is short in full, unless those have been lifted too.
        behind += [(day, closed[day + 1] + ahead[k], sizes[k]) for k in np.flatnonzero(~staying & (ahead > 0))]
    closing, waiting = mornings[closed[2:-1] > closed[1:-2]], np.flatnonzero(late)
    layers, limits, sizes = np.array(behind, float).reshape(-1, 3).T
    lack = _joined(
        Rows(closing, closed[closing + 1], np.full(len(closing), np.inf)),
        Rows(waiting, opened[waiting + 1], late[waiting]),
        below._replace(limit=below.limit + closed[below.layer]),
        Rows(layers.astype(np.int64), limits, np.full(len(layers), np.inf)),
    )
    caps = np.append(np.full(len(lack.layer) - len(sizes), np.inf), sizes * (1 - 1e-15))
    excess, most = above._replace(limit=above.limit + opened[above.layer]), opened[:-1] + plant.room[stream, level]
    # An order falls short only once all that there is has been lifted.
    losses = closed[1:], np.where(np.diff(closed) > 0, opened[1:], -np.inf)
    return End(most + plant.gram, excess, np.zeros(days + 1), lack, caps, float(plant.short_price[stream]), *losses, 1)


def _every_night(days: int, limit: float | Floats) -> Rows:
    return Rows(np.arange(1, days + 1), np.broadcast_to(limit, days), np.full(days, np.inf))


def _joined(*parts: Rows) -> Rows:
    return Rows(*(np.concatenate(column) for column in zip(*parts, strict=True)))
