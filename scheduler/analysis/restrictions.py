"""The rules that can leave a plant with no schedule, and the case with only some of them in force."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from scheduler.analysis.changes import longest_run, most_moved, pin_words
from scheduler.analysis.precision import typed
from scheduler.model import words
from scheduler.model.case import Case, Pin, Stream, Unit, routes
from scheduler.model.routes import limits


@dataclass(frozen=True)
class Restriction:
    """One rule. A tank's `unit` is the first that could break it, by drawing below a heel or filling too far."""

    kind: Literal["pin", "min_run", "no_idling", "heel", "capacity"]
    unit: str
    stream: str | None = None
    level: int | None = None
    pin: Pin | None = None

    def units(self, case: Case) -> tuple[str, ...]:
        """Every unit that could break it."""
        if self.stream is None or self.level is None:
            return (self.unit,)
        return routes(case).steps[self.stream][self.level - (self.kind == "capacity")]

    def describe(self, case: Case) -> str:
        if self.pin:
            return f"the pin of {pin_words(case, self.pin)}"
        if self.stream is not None and self.level is not None:
            return f"the {self.kind} of {words.tank(case, self.stream, self.level)}"
        return f"the minimum run of {self.unit}" if self.kind == "min_run" else f"the ban on idling {self.unit}"


def restrictions_of(case: Case) -> list[Restriction]:
    """Every rule that can bar a schedule. A feed tank spills rather than overfills; a finished one never runs dry."""
    rules = [Restriction("pin", pin.unit, pin=pin) for pin in dict.fromkeys(case.pins) if pin.first_day <= case.horizon]
    steps = [(name, level, step[0]) for name, route in routes(case).steps.items() for level, step in enumerate(route)]
    for unit in case.units:
        if longest_run(case, unit) > 1 or (unit.last_run and not unit.last_run.days):
            rules.append(Restriction("min_run", unit.name))
        if unit.idle_cost is None:
            rules.append(Restriction("no_idling", unit.name))
        drawn = [(name, level) for name, level, first in steps if first == unit.name]
        rules += [Restriction("heel", unit.name, name, level) for name, level in drawn]
        rules += [Restriction("capacity", unit.name, name, level + 1) for name, level in drawn]
    return rules


def waived(case: Case, rules: Collection[Restriction]) -> Case:
    """A case that allows every schedule which breaks only these rules. Raises CaseError if a tank grows too large."""
    gone = set(rules)
    pins = {rule.pin for rule in gone if rule.pin}

    def stream(row: Stream) -> Stream:
        tanks = list(row.tanks)
        for rule in gone:
            if rule.stream == row.name and rule.level is not None:
                tank, extra = tanks[rule.level], most_moved(case, row.name, rule.level)
                heel, capacity = limits(tank)  # a limit that a dip has moved must not move back
                stock = typed(tank.stock) + (extra if rule.kind == "heel" else 0)
                tanks[rule.level] = replace(
                    tank, heel=heel, stock=float(stock), capacity=float(typed(capacity) + extra)
                )
        return replace(row, tanks=tanks)

    def unit(row: Unit) -> Unit:
        # An idle pin also permits idling, so waiving it must not take that permission away.
        if Restriction("no_idling", row.name) in gone or any((p.unit, p.stream) == (row.name, None) for p in pins):
            row = replace(row, idle_cost=row.idle_cost or 0)
        if Restriction("min_run", row.name) in gone:
            last = row.last_run and replace(row.last_run, days=max(row.last_run.days, 1))
            row = replace(row, min_run=1, last_run=last)
        return row

    return replace(
        case,
        streams=[stream(row) for row in case.streams],
        units=[unit(row) for row in case.units],
        pins=[pin for pin in case.pins if pin not in pins],
    )
