"""Targets that make a plan hold: a working margin in every tank, and closing stocks as good as the opening ones.

The case file has no field for either, so the rows say whose they are. Their penalty has six significant figures, of
which the last four are a mark, as in 250.001. That survives saving, renaming and rolling forward, and nobody types it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import floor, fsum, log10, prod
from statistics import median
from typing import Literal

from scheduler.analysis.changes import tank_of, units_at
from scheduler.model import words
from scheduler.model.case import Case, Stream, Tank, Target, routes
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.limits import MAX_PRICE, MAX_QUANTITY, MAX_ROWS
from scheduler.model.plan import Plan

MOST_OF_A_TANK = 0.25
"""A margin takes at most this share of the span from heel to capacity, so that a small tank can still be worked."""
Closing = Literal["free", "priced", "firm"]
"""Whether closing stocks are left to the optimiser, are kept where that pays, or are kept at nearly any cost."""
_MARGIN_MARK = "0001"
_CLOSING_MARKS: dict[Closing, str] = {"priced": "0001", "firm": "0002"}
_GIVE = 0.1  # the share of a margin, or of a day's feed, that is priced like a whole day's work
_NEXT_MONTH = 0.5  # nearer to 1, a plan shorts real upliftments to save a changeover, as the product is kept


def with_margin(case: Case, margin: float) -> Case:
    """The case with targets that keep a margin, in place of any earlier margin's. A margin of 0 only removes those.

    They guard the limits that break a plan, so neither a feed tank's capacity nor a finished tank's heel. A tank that
    opens inside the margin is kept no nearer to that limit than it opens.
    """
    if not 0 <= margin <= MAX_QUANTITY:
        raise CaseError([Problem("Working margin", f"{show(margin)} is out of range. Enter 0 to {MAX_QUANTITY:,}.")])
    return _replacing(case, margin_rows(case), list(_margin_rows(case, margin)), "Working margin")


def margin_of(case: Case) -> float:
    """The working margin that the case's targets keep, or 0.

    A tank that is small, or that opens inside the margin, shows only that the margin is at least so wide. Among the
    rest it is the widest that two limits share, since one alone may belong to a tank that has been resized since.
    """
    gaps, at_least = Counter[float](), [0.0]
    for row in margin_rows(case):
        tank = tank_of(case, row.stream, row.level)
        for limit, gap in _gaps(tank, row):
            if gap == _widest(tank) or limit == tank.stock:
                at_least.append(gap)
            else:
                gaps[gap] += 1
    return max(*at_least, max([gap for gap in gaps if gaps[gap] > 1] or gaps, default=0))


def usual_margin(case: Case) -> float:
    """About the error of a dip: a hundredth of the middle-sized tank, to one significant figure."""
    return float(f"{median(tank.capacity for _, _, tank in _tanks(case)) / 100:.1g}") or 1


def margin_notes(plan: Plan) -> list[str]:
    """Sentences on how well the plan keeps the working margin, and on the tanks that are asked for less of it."""
    case, margin, small, inside = plan.case, margin_of(plan.case), 0, 0
    rows = {(row.stream, row.level): row for row in margin_rows(case)}
    for stream, level, tank in _tanks(case):
        row, guarded = rows.get((stream.name, level)), (level > 0) + (level < len(stream.tanks) - 1)
        gaps = [gap for _, gap in _gaps(tank, row)] if row else []
        due = min(_tidy(margin, tank), _widest(tank))
        if due and (len(gaps) < guarded or min(gaps) < due):
            inside += 1
        elif _widest(tank) < margin:
            small += 1
    notes = ["The plan keeps it."]
    if misses := [miss for miss in plan.misses if is_margin_row(miss.target)]:
        nights, worst = len({miss.day for miss in misses}), max(miss.quantity for miss in misses)
        notes = [
            f"The plan is inside it on {words.counted(nights, 'night')}, by up to {words.quantity(case, worst)}.",
            f"Without the penalties for that, it costs {words.money(case, cost_apart_from_margin(plan))}.",
        ]
    if small:
        notes.append(f"In {words.counted(small, 'small tank')} it is cut to a quarter of the working volume.")
    if inside:
        notes.append(f"In {words.counted(inside, 'tank')} it is cut to what the tank opened with.")
    return notes


def with_closing(case: Case, closing: Closing) -> Case:
    """The case with targets that close each feed tank no fuller than it opens, and every other tank no emptier."""
    return _replacing(case, closing_rows(case), list(_closing_rows(case, closing)), "Closing stocks")


def closing_of(case: Case) -> Closing:
    return next((closing for row in case.targets if (closing := _closing_kind(row))), "free")


def closing_note(plan: Plan) -> str:
    rows = closing_rows(plan.case)
    if not (misses := [miss.quantity for miss in plan.misses if miss.target in rows]):
        return "Every tank closes as well as it opened, or better."
    tanks = sum(len(stream.tanks) for stream in plan.case.streams)
    verb, total = "closes" if len(misses) == 1 else "close", words.quantity(plan.case, fsum(misses))
    return f"{len(misses)} of {tanks} tanks {verb} worse, by {total} in all."


def fits(case: Case) -> bool:
    """Whether the targets have the limits that `refitted` would give them."""
    due = [*_margin_rows(case, margin_of(case)), *_closing_rows(case, closing_of(case))]
    there = [*margin_rows(case), *closing_rows(case)]
    return {replace(row, penalty=0) for row in due} == {replace(row, penalty=0) for row in there}


def refitted(case: Case) -> Case:
    """The case with the same margin and closing choice, written again for its present tanks, stocks and prices."""
    return with_closing(with_margin(case, margin_of(case)), closing_of(case))


def margin_rows(case: Case) -> list[Target]:
    return [row for row in case.targets if is_margin_row(row)]


def closing_rows(case: Case) -> list[Target]:
    return [row for row in case.targets if _closing_kind(row)]


def is_margin_row(row: Target) -> bool:
    return not (row.closing or row.first_day or row.last_day) and _has_mark(row, _MARGIN_MARK)


def cost_apart_from_margin(plan: Plan) -> float:
    """The plan's cost without the working margin's own penalties, which only steer the search."""
    steering = fsum(miss.penalty for miss in plan.misses if is_margin_row(miss.target))
    return max(0.0, round(plan.cost.total - steering, 6))


def margin_penalties(plan: Plan) -> float:
    return plan.cost.total - cost_apart_from_margin(plan)


def _replacing(case: Case, old: Sequence[Target], new: Sequence[Target], place: str) -> Case:
    if Counter(old) == Counter(new):
        return case
    gone = set(old)
    rows = [*(row for row in case.targets if row not in gone), *new]
    if len(rows) > MAX_ROWS:
        fault = f"this adds {len(new)} targets, and a case may have {MAX_ROWS:,}"
        raise CaseError([Problem(place, f"{fault}. Delete {len(rows) - MAX_ROWS} of yours on the Plant page.")])
    return replace(case, targets=rows)


def _tanks(case: Case) -> Iterator[tuple[Stream, int, Tank]]:
    return ((stream, level, tank) for stream in case.streams for level, tank in enumerate(stream.tanks))


def _widest(tank: Tank) -> float:
    return _tidy(MOST_OF_A_TANK * (tank.capacity - tank.heel), tank)


def _gaps(tank: Tank, row: Target) -> Iterator[tuple[float, float]]:
    """Each of a row's limits, and how far it lies inside the tank's own."""
    if row.min is not None:
        yield row.min, _tidy(row.min - tank.heel, tank)
    if row.max is not None:
        yield row.max, _tidy(tank.capacity - row.max, tank)


def _margin_rows(case: Case, margin: float) -> Iterator[Target]:
    if not margin:
        return
    penalty = _marked(_days_worth(case) / (_GIVE * margin), _MARGIN_MARK)
    for stream, level, tank in _tanks(case):
        gap = min(margin, _widest(tank))
        least = min(_tidy(tank.heel + gap, tank), tank.stock)
        most = max(_tidy(tank.capacity - gap, tank), tank.stock)
        drawn, filled = level < len(stream.tanks) - 1 and least > tank.heel, level > 0 and most < tank.capacity
        if drawn or filled:
            yield Target(stream.name, level, penalty, least if drawn else None, most if filled else None)


def _closing_kind(row: Target) -> Closing | None:
    return next((kind for kind, mark in _CLOSING_MARKS.items() if row.closing and _has_mark(row, mark)), None)


def _closing_rows(case: Case, closing: Closing) -> Iterator[Target]:
    if closing == "free":
        return
    fastest = max(unit.feed_rate_of(name) for unit in case.units for name in routes(case).streams_of(unit.name))
    firm = _days_worth(case) / (_GIVE * (fastest or 1))
    for stream, level, tank in _tanks(case):
        price = firm if closing == "firm" else _NEXT_MONTH * _worth_later(case, stream, level)
        row = Target(stream.name, level, _marked(price, _CLOSING_MARKS[closing]), closing=True)
        if level and tank.stock > tank.heel:
            yield replace(row, min=min(tank.stock, tank.capacity))
        elif not level and tank.stock < tank.capacity:
            yield replace(row, max=max(tank.stock, tank.heel))


def _worth_later(case: Case, stream: Stream, level: int) -> float:
    """What a tonne could lose after the horizon: a spill for want of ullage, or the product that it would have made."""
    steps = (units_at(case, stream.name, step) for step in range(level, len(stream.tanks) - 1))
    product = prod(min(unit.yield_percent_of(stream.name) for unit in step) / 100 for step in steps)
    return product * stream.shortfall_penalty if level else stream.spill_penalty


def _days_worth(case: Case) -> float:
    """About the most that one day of one unit can gain: its feed at the dearest price, and the charges it can avoid."""
    prices = [row.penalty for row in case.targets if not (is_margin_row(row) or _closing_kind(row))]
    for stream in case.streams:
        prices += [stream.spill_penalty, stream.shortfall_penalty, stream.late_penalty, stream.holding_cost]
    worths = []
    for unit in case.units:
        names = routes(case).streams_of(unit.name)
        changeover = max(unit.changeover_cost_of(before, after) for before in names for after in names)
        charges = changeover + max(unit.idle_cost or 0, unit.turndown_cost)
        worths.append(max(map(unit.feed_rate_of, names)) * max(prices) + charges)
    return max(worths) + (case.agreed.change_cost if case.agreed else 0)


def _marked(price: float, mark: str) -> float:
    """The price to two significant figures, and the mark. Where nothing has a price, any will do."""
    figures, power = f"{min(price or 1, 0.99 * MAX_PRICE):.1e}".split("e")
    return float(f"{figures}{mark}e{power}")


def _has_mark(row: Target, mark: str) -> bool:
    return row.penalty == _marked(row.penalty, mark)


def _tidy(value: float, tank: Tank) -> float:
    """Without the noise of binary fractions, which grows with the size of the tank."""
    return round(value, 12 - floor(log10(tank.capacity or 1)))
