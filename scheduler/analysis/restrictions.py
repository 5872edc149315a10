"""The rules that can leave a plant with no schedule, and the case with only some of them in force."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from scheduler.analysis.changes import most_moved, pin_words
from scheduler.analysis.precision import typed
from scheduler.model import words
from scheduler.model.case import Case, Pin, Stream, Unit


@dataclass(frozen=True)
class Restriction:
    """One rule. A tank's `unit` is the one that would break it: it draws below a heel, or fills above a capacity."""

    kind: Literal["pin", "min_run", "no_idling", "heel", "capacity"]
    unit: str
    stream: str | None = None
    level: int | None = None
    pin: Pin | None = None

    def describe(self, case: Case) -> str:
        if self.pin:
            return f"the pin of {pin_words(case, self.pin)}"
        if self.stream is not None and self.level is not None:
            return f"the {self.kind} of {words.tank(case, self.stream, self.level)}"
        return f"the minimum run of {self.unit}" if self.kind == "min_run" else f"the ban on idling {self.unit}"


def restrictions_of(case: Case) -> list[Restriction]:
    """Every rule that can bar a schedule. A feed tank spills rather than overfills; a finished one never runs dry."""
    rules = [Restriction("pin", pin.unit, pin=pin) for pin in dict.fromkeys(case.pins) if pin.first_day <= case.horizon]
    for level, unit in enumerate(case.units):
        if any(unit.min_run_of(name) > 1 for name in case.stream_names) or (unit.last_run and not unit.last_run.days):
            rules.append(Restriction("min_run", unit.name))
        if unit.idle_cost is None:
            rules.append(Restriction("no_idling", unit.name))
        rules += [Restriction("heel", unit.name, name, level) for name in case.stream_names]
        rules += [Restriction("capacity", unit.name, name, level + 1) for name in case.stream_names]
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
                stock = typed(tank.stock) + (extra if rule.kind == "heel" else 0)
                tanks[rule.level] = replace(tank, stock=float(stock), capacity=float(typed(tank.capacity) + extra))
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
