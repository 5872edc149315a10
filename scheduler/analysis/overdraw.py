"""A proof that no schedule exists which needs no search: pins or owed days ask more of a stream than can flow."""

from typing import NamedTuple

from scheduler.analysis.restrictions import Restriction
from scheduler.model.case import Case
from scheduler.model.exact import SHUT_DOWN, ExactCase, exact_case

_SLACK = 1e-5  # a tank may pass its limits by a gram


class Overdraw(NamedTuple):
    day: int
    rules: frozenset[Restriction]


class _Drawn(NamedTuple):
    """A bound on the tonnes of a stream that a unit has drawn since day 1, and the rules on which it rests."""

    tonnes: float
    rules: frozenset[Restriction] = frozenset()

    def plus(self, tonnes: float, rule: Restriction | None = None, *, times: float = 1) -> "_Drawn":
        return _Drawn(self.tonnes * times + tonnes, self.rules | {rule} if rule else self.rules)


def find_overdraw(case: Case) -> Overdraw | None:
    """The earliest day by which some unit must have drawn more of a stream than its tanks allow, if there is one."""
    exact = exact_case(case)
    pinned = {
        (pin.unit, day): Restriction("pin", pin.unit, pin=pin)
        for pin in case.pins
        for day in range(pin.first_day - 1, min(pin.last_day, case.horizon))
    }
    found = (_overdraw(case, exact, pinned, index) for index in range(len(case.streams)))
    return min(filter(None, found), key=lambda row: (row.day, len(row.rules)), default=None)


def _overdraw(case: Case, exact: ExactCase, pinned: dict[tuple[str, int], Restriction], index: int) -> Overdraw | None:
    """Follows one stream as if it had every free day of every unit, and the units could run part of a day."""
    name, tanks, units = case.streams[index].name, case.streams[index].tanks, case.units
    yields = [unit.yield_percent_of(name) / 100 for unit in units]
    owed = [u.min_run_of(name) - u.last_run.days if u.last_run and u.last_run.stream == name else 0 for u in units]
    least, most, forced = [_Drawn(0)] * len(units), [_Drawn(0)] * len(units), [False] * len(units)
    arrived = lifted = 0.0
    for day in range(case.horizon):
        arrived += exact.arriving[day][index] / exact.scale
        lifted += exact.due[day][index] / exact.scale
        for level, unit in enumerate(units):
            rate, pin = unit.feed_rate_of(name), pinned.get((unit.name, day))
            down, ran, forced[level] = exact.calendar[level][day] == SHUT_DOWN, forced[level], False
            if down:
                owed[level] = 0
            elif pin and pin.pin and pin.pin.stream != name:
                most[level] = most[level].plus(0, pin)
            else:
                most[level] = most[level].plus(rate)
                if cause := Restriction("min_run", unit.name) if day < owed[level] else pin:
                    share = 1 if ran or cause is not pin else 1 - unit.changeover_hours / 24
                    least[level], forced[level] = least[level].plus(rate * share, cause), True
            supply, share = (most[level - 1], yields[level - 1]) if level else (_Drawn(arrived), 1)
            heel = Restriction("heel", unit.name, name, level)
            usable = tanks[level].stock - tanks[level].heel + _SLACK
            most[level] = _lower(most[level], supply.plus(usable, heel, times=share))
        for level in reversed(range(len(units))):
            if share := yields[level]:
                outlet, tank = most[level + 1] if level + 1 < len(units) else _Drawn(lifted), tanks[level + 1]
                capacity = Restriction("capacity", units[level].name, name, level + 1)
                room = (tank.capacity - tank.stock + _SLACK) / share
                most[level] = _lower(most[level], outlet.plus(room, capacity, times=1 / share))
        for low, high in zip(least, most, strict=True):
            if low.tonnes > high.tonnes * (1 + 1e-9):
                return Overdraw(day + 1, low.rules | high.rules)
    return None


def _lower(a: _Drawn, b: _Drawn) -> _Drawn:
    return min(a, b, key=lambda bound: (bound.tonnes, len(bound.rules)))
