"""The mornings at a finished tank: open upliftments take what there is, and the rest waits or falls short."""

from dataclasses import dataclass, field

from scheduler.model.case import Stream
from scheduler.model.exact import ExactCase, Order
from scheduler.model.plan import Lifting


@dataclass
class _Account:
    """What one `Lifting` will report, in the exact case's whole numbers. Days count from 1."""

    order: Order
    due: int = 0
    parts: dict[int, int] = field(default_factory=dict)
    waiting: dict[int, int] = field(default_factory=dict)


def serve(stream: Stream, exact: ExactCase, index: int, made: list[int]) -> tuple[list[int], list[Lifting]]:
    """The tank's opening stock and each night's, given what is made each day, and what became of its upliftments."""
    accounts: dict[tuple[int, int], _Account] = {}
    opening: dict[int, list[tuple[_Account, int]]] = {}
    for number, order in enumerate(exact.queue[index]):
        plain = order.row.name is None and order.row.until in (None, order.row.day)
        account = accounts.setdefault((order.first, -1 if plain else number), _Account(order))
        account.due += order.quantity
        opening.setdefault(order.first, []).append((account, order.quantity))

    stock, heel = exact.stock[index][-1], exact.heel[index][-1]
    trace, queue = [stock], list[tuple[_Account, int]]()
    for t, flow in enumerate(made):
        today, queue = queue + opening.get(t, []), []
        for account, left in today:
            if lifted := min(left, stock - heel):
                account.parts[t + 1] = account.parts.get(t + 1, 0) + lifted
                stock -= lifted
            if left > lifted and t < account.order.last:
                account.waiting[t + 1] = left - lifted
                queue.append((account, left - lifted))
        stock += flow
        trace.append(stock)
    return trace, [_lifting(stream, account, exact.scale) for account in accounts.values() if account.due]


def _lifting(stream: Stream, account: _Account, scale: int) -> Lifting:
    order, lifted = account.order, sum(account.parts.values())
    short = (account.due - lifted) / scale
    return Lifting(
        day=order.first + 1,
        stream=stream.name,
        due=account.due / scale,
        lifted=lifted / scale,
        short=short,
        penalty=short * stream.shortfall_penalty,
        last_day=order.last + 1,
        name=order.row.name,
        parts=tuple((day, part / scale) for day, part in account.parts.items()),
        waiting=tuple((day, left / scale) for day, left in account.waiting.items()),
        late_penalty=sum(account.waiting.values()) / scale * stream.late_penalty,
    )
