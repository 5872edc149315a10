"""A proof that no schedule exists which needs no search: pins or owed days ask more of a stream than can flow."""

from collections.abc import Iterator
from typing import NamedTuple

from scheduler.analysis.changes import units_at
from scheduler.analysis.restrictions import Restriction
from scheduler.model.case import Case, Unit, routes
from scheduler.model.exact import SHUT_DOWN, ExactCase, exact_case
from scheduler.model.routes import limits

_SLACK = 1e-5  # a tank may pass its limits by a gram
_Pinned = dict[tuple[str, int], Restriction]
_Draw = tuple[float, Restriction | None]


class Overdraw(NamedTuple):
    day: int
    rules: frozenset[Restriction]


class _Drawn(NamedTuple):
    """A bound on the tonnes of a stream that a step has drawn since day 1, and the rules on which it rests."""

    tonnes: float
    rules: frozenset[Restriction] = frozenset()

    def plus(self, tonnes: float, rule: Restriction | None = None, *, times: float = 1) -> "_Drawn":
        return _Drawn(self.tonnes * times + tonnes, self.rules | {rule} if rule else self.rules)


def find_overdraw(case: Case) -> Overdraw | None:
    """The earliest day by which some step must have drawn more of a stream than its tanks allow, if there is one."""
    exact = exact_case(case)
    pinned = {
        (pin.unit, day): Restriction("pin", pin.unit, pin=pin)
        for pin in case.pins
        for day in range(pin.first_day - 1, min(pin.last_day, case.horizon))
    }
    found = (_overdraw(case, exact, pinned, index) for index in range(len(case.streams)))
    return min(filter(None, found), key=lambda row: (row.day, len(row.rules)), default=None)


def _overdraw(case: Case, exact: ExactCase, pinned: _Pinned, index: int) -> Overdraw | None:
    """Follows one stream as if it had every free day of every unit, and the units could run part of a day."""
    name, tanks = case.streams[index].name, case.streams[index].tanks
    steps = [units_at(case, name, level) for level in range(len(routes(case).steps[name]))]
    yields = [[unit.yield_percent_of(name) / 100 for unit in step] for step in steps]
    draws = [[_draws(case, exact, pinned, unit, name) for unit in step] for step in steps]
    least, most = [_Drawn(0)] * len(steps), [_Drawn(0)] * len(steps)
    arrived = lifted = 0.0
    for day in range(case.horizon):
        arrived += exact.arriving[day][index] / exact.scale
        lifted += exact.due[day][index] / exact.scale  # an upliftment that waits takes no more, and no sooner
        for level, step in enumerate(steps):
            for low, high in map(next, draws[level]):
                least[level], most[level] = least[level].plus(*low), most[level].plus(*high)
            supply, share = (most[level - 1], max(yields[level - 1])) if level else (_Drawn(arrived), 1)
            heel = Restriction("heel", step[0].name, name, level)
            usable = tanks[level].stock - limits(tanks[level])[0] + _SLACK
            most[level] = _lower(most[level], supply.plus(usable, heel, times=share))
        for level in reversed(range(len(steps))):
            if share := min(yields[level]):
                outlet, tank = most[level + 1] if level + 1 < len(steps) else _Drawn(lifted), tanks[level + 1]
                capacity = Restriction("capacity", steps[level][0].name, name, level + 1)
                room = (limits(tank)[1] - tank.stock + _SLACK) / share
                most[level] = _lower(most[level], outlet.plus(room, capacity, times=1 / share))
        for must, may in zip(least, most, strict=True):
            if must.tonnes > may.tonnes * (1 + 1e-9):
                return Overdraw(day + 1, must.rules | may.rules)
    return None


def _draws(case: Case, exact: ExactCase, pinned: _Pinned, unit: Unit, name: str) -> Iterator[tuple[_Draw, _Draw]]:
    """The least and the most of a stream that a unit draws on each day. A day that it must run may be turned down."""
    index, rate, last = case.unit_names.index(unit.name), unit.feed_rate_of(name), unit.last_run
    slow = rate * (unit.turndown_percent or 100) / 100
    owed, ran = unit.min_run_of(name) - last.days if last and last.stream == name else 0, False
    for day in range(case.horizon):
        pin = pinned.get((unit.name, day))
        low: _Draw = (0, None)
        high: _Draw = (0, None)
        if exact.calendar[index][day] == SHUT_DOWN:
            owed = 0
        elif pin and pin.pin and pin.pin.stream != name:
            high = (0, pin)
        else:
            high = (slow if exact.slowed[index][day] else rate, None)
            if cause := Restriction("min_run", unit.name) if day < owed else pin:
                low = (slow * (1 if ran or cause is not pin else 1 - unit.changeover_hours / 24), cause)
        ran = low[1] is not None
        yield low, high


def _lower(a: _Drawn, b: _Drawn) -> _Drawn:
    return min(a, b, key=lambda bound: (bound.tonnes, len(bound.rules)))
