"""Which unit or tank forces a loss, found by easing one thing at a time and solving again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from scheduler.analysis.changes import tank_of, with_tank, with_unit
from scheduler.analysis.losses import Loss, MissedTarget
from scheduler.analysis.precision import typed
from scheduler.analysis.restrictions import Restriction, restrictions_of, waived
from scheduler.analysis.variants import VariantSolver
from scheduler.model import words
from scheduler.model.case import Case, routes
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan

_FASTER = 1.25


@dataclass(frozen=True)
class Relief:
    """Under `condition`, `plan` loses less."""

    condition: str
    plan: Plan


def find_relief(plan: Plan, loss: Loss, day: int, solver: VariantSolver) -> Relief | None:
    """What, eased alone, most cuts a stream's loss up to `day`. On a tie a rule comes before a tank or a rate."""
    case, best, least = loss.alone(plan.case, day), None, loss.by(plan, day)
    for tier in (_rules(case, loss), _supplies(case, loss)):
        for condition, ease in tier:
            try:
                eased = solver.solve(ease(), plan.schedule).plan
            except CaseError:  # the eased figure is past the limits of a case
                continue
            if eased and loss.by(eased, day) < least - loss.margin:
                best, least = Relief(condition, eased), loss.by(eased, day)
            if not least or solver.stopped:
                return best
        if best:
            return best
    return None


_Easings = Iterator[tuple[str, Callable[[], Case]]]


def _rules(case: Case, loss: Loss) -> _Easings:
    rules, name = restrictions_of(case), loss.stream
    units = case.units[::-1] if _level(case, loss) else case.units  # nearest to the loss first
    for unit in units:
        pins = [pin for pin in case.pins if pin.unit != unit.name]
        if any(rule.pin and rule.unit == unit.name for rule in rules):
            yield f"without the pins on {unit.name}", partial(replace, case, pins=pins)
        for noun, rows in (("shutdown", case.shutdowns), ("slowdown", case.slowdowns)):
            if any(row.unit == unit.name and row.first_day <= case.horizon for row in rows):
                others: dict[str, Any] = {f"{noun}s": [row for row in rows if row.unit != unit.name]}
                yield f"without the {noun} of {unit.name}", partial(replace, case, **others)
    for unit in units:
        if (rule := Restriction("min_run", unit.name)) in rules:
            yield f"without the minimum run of {unit.name}", partial(waived, case, [rule])
        if unit.idle_cost is None:
            yield f"if {unit.name} could stand idle", partial(with_unit, case, unit.name, idle_cost=0)
        if unit.changeover_hours:
            yield f"if changeovers on {unit.name} took no time", partial(with_unit, case, unit.name, changeover_hours=0)
    for rule in rules:
        if rule.kind == "capacity" and rule.stream == name and rule.level is not None:
            yield f"with more room in {words.tank(case, name, rule.level)}", partial(waived, case, [rule])
    for unit in units:
        rates = {stream: unit.feed_rate_of(stream) for stream in routes(case).streams_of(unit.name)}
        if name in rates:
            rates[name] = float(typed(rates[name]) * typed(_FASTER))
            yield f"if {unit.name} ran {name} a quarter faster", partial(with_unit, case, unit.name, feed_rate=rates)


def _supplies(case: Case, loss: Loss) -> _Easings:
    """More stock, and more room where it spills, nearly always help, so they are named only if no rule is to blame."""
    name = loss.stream
    for rule in restrictions_of(case):
        if rule.kind == "heel" and rule.stream == name and rule.level is not None:
            yield f"with more stock in {words.tank(case, name, rule.level)}", partial(waived, case, [rule])
    level = _level(case, loss)
    tank, opened = tank_of(case, name, level), f"if {words.tank(case, name, level)} opened"
    if loss.below if isinstance(loss, MissedTarget) else loss.kind != "spillage":
        yield f"{opened} full", partial(with_tank, case, name, level, stock=tank.capacity)
    else:
        yield f"{opened} at its heel", partial(with_tank, case, name, level, stock=tank.heel)


def _level(case: Case, loss: Loss) -> int:
    """Of the tank at which the loss happens."""
    if isinstance(loss, MissedTarget):
        return loss.band.level
    return 0 if loss.kind == "spillage" else len(routes(case).steps[loss.stream])
