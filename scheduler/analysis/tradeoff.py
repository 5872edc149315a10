"""The number of changeovers against every other cost, for planners who cannot put a price on a changeover.

The case is solved with one price on all changeovers. A schedule that is optimal at some price cannot be beaten on
other costs without more changeovers. Between two known schedules, the price at which they tie either finds a new
one or shows that no price does.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Unpack

from scheduler.analysis.changes import tank_of
from scheduler.analysis.precision import proof_covers
from scheduler.analysis.variants import Running, VariantSolver
from scheduler.model.case import Case
from scheduler.model.limits import MAX_PRICE
from scheduler.model.plan import COST_KINDS
from scheduler.model.routes import limits
from scheduler.model.schedule import Schedule
from scheduler.solvers.watch import tolerance


@dataclass(frozen=True)
class TradeOffPoint:
    changeovers: int
    penalties: float
    """Every cost but that of changeovers."""
    proved: bool
    """Whether no schedule with this many changeovers, or fewer, has lower penalties."""
    schedule: Schedule


@dataclass(frozen=True)
class TradeOff:
    case: Case
    options: tuple[TradeOffPoint, ...]
    """The fewest changeovers first; each has lower penalties than the one before. Empty if no schedule was found."""


def trade_off(
    case: Case, *, start: Schedule | None = None, time_limit: float = 2.0, **running: Unpack[Running]
) -> TradeOff:
    """The schedules that are best at some price of a changeover. `time_limit` is for each re-solve."""
    solver = VariantSolver(time_limit, **running)
    found: list[TradeOffPoint] = []
    wave: dict[float, Schedule | None] = {0: start, _prohibitive_price(case): start}
    tried: set[float] = set()

    def solve_at(price: float) -> TradeOffPoint | None:
        priced = replace(case, units=[replace(unit, changeover_cost=price) for unit in case.units])
        result = solver.solve(priced, wave[price], workers=max(1, solver.workers // len(wave)))
        if result.plan is None:
            return None
        cost = result.plan.cost
        penalties = round(sum(getattr(cost, kind) for kind in COST_KINDS if kind != "changeover"), 6)
        proved = not penalties or (result.proved and proof_covers(cost.total, penalties))
        return TradeOffPoint(result.plan.changeovers, penalties, proved, result.plan.schedule)

    def so_far(points: list[TradeOffPoint | None]) -> TradeOff:
        return TradeOff(case, tuple(_undominated([*found, *filter(None, points)])))

    while wave and not solver.stopped:
        found += filter(None, solver.map(solve_at, list(wave), so_far))
        tried.update(wave)
        wave = {}
        for few, many in pairwise(_undominated(found)):
            extra = many.changeovers - few.changeovers
            if extra > 1 and (tie := min(MAX_PRICE, round((few.penalties - many.penalties) / extra, 6))) not in tried:
                wave[tie] = few.schedule
    return so_far([])


def _undominated(options: list[TradeOffPoint]) -> list[TradeOffPoint]:
    kept: list[TradeOffPoint] = []
    for option in sorted(options, key=lambda row: (row.changeovers, row.penalties, not row.proved)):
        if not kept or option.penalties < kept[-1].penalties - tolerance(option.penalties):
            # It inherits the proof of any option with no fewer changeovers and the same penalties.
            same = (
                o for o in options if o.changeovers >= option.changeovers and o.penalties >= option.penalties - 1e-6
            )
            kept.append(replace(option, proved=any(other.proved for other in same)))
    return kept


def _prohibitive_price(case: Case) -> float:
    """More than all the other costs of any schedule, so that one changeover fewer is always worth having."""
    change_cost = case.agreed.change_cost if case.agreed else 0
    daily = sum(max(unit.idle_cost or 0, unit.turndown_cost) + change_cost for unit in case.units)
    daily += sum(
        row.penalty * max(row.min or 0, limits(tank_of(case, row.stream, row.level))[1]) for row in case.targets
    )
    most = case.horizon * daily
    for stream in case.streams:
        rates = [stream.arrival_rate, *(row.rate for row in case.arrivals if row.stream == stream.name)]
        most += case.horizon * (max(rates) * stream.spill_penalty + limits(stream.tanks[-1])[1] * stream.holding_cost)
        due = sum(row.quantity for row in case.upliftments if row.stream == stream.name)
        most += due * (stream.shortfall_penalty + case.horizon * stream.late_penalty)
    return min(MAX_PRICE, round(most) + 2)
