"""Shortfalls, spills, waits and missed targets: how each is counted, priced and put into words."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from math import ceil, fsum
from typing import ClassVar

from scheduler.analysis.changes import unpriced, with_stream
from scheduler.analysis.precision import margin, rise
from scheduler.model import words
from scheduler.model.case import Case, Target, routes
from scheduler.model.exact import nights
from scheduler.model.limits import MAX_PRICE
from scheduler.model.plan import CostKind, Lifting, Miss, Plan
from scheduler.solvers.watch import tolerance

_MOST_NAMED = 3


@dataclass(frozen=True)
class Loss(ABC):
    """What a stream loses in one way, on one day or on consecutive days. Those are the days on which it is charged."""

    kind: ClassVar[CostKind]
    doing_better: ClassVar[str]
    """Follows "no schedule"."""

    stream: str
    first_day: int
    last_day: int
    quantity: float
    penalty: float

    @abstractmethod
    def by_day(self, plan: Plan) -> Iterable[tuple[int, float]]:
        """Each day on which a plan loses in this way, with the quantity."""

    @abstractmethod
    def priced(self, case: Case, price: float) -> Case:
        """The case in which this way of losing has that price."""

    @abstractmethod
    def headline(self, plan: Plan) -> str:
        """What happens, as the start of a sentence."""

    @property
    @abstractmethod
    def cure(self) -> str:
        """Losing nothing in this way, as the subject of a sentence."""

    @property
    def noun(self) -> str:
        return f"{self.stream} {self.kind}"

    @property
    def family(self) -> object:
        """Losses of one family are added up together, and share their re-solves."""
        return self.kind, self.stream

    def closing_day(self, case: Case) -> int:
        """The first day, from this loss's last, to which `alone` can count."""
        return self.last_day

    def horizon_for(self, case: Case, day: int) -> int:
        """The horizon that charges for the losses up to `day`, and no others."""
        return day

    def unit(self, case: Case) -> str:
        return case.quantity_unit

    def text(self, case: Case, value: float, apart_from: float | None = None) -> str:
        """A size of this loss in words, with enough digits to tell it from another."""
        written = words.quantities_apart(case, value, value if apart_from is None else apart_from)[0]
        return written.removesuffix(case.quantity_unit) + self.unit(case)

    @property
    def margin(self) -> float:
        """A quantity too small to count beside this loss."""
        return margin(self.quantity)

    @property
    def fine_price(self) -> float:
        """A price at which the solver can see a tenth of the margin, if a case may have one so high."""
        needed = 10 * tolerance(0)
        return ceil(needed / self.margin) if needed < MAX_PRICE * self.margin else MAX_PRICE

    def parts(self, plan: Plan, first_day: int, last_day: int) -> list[float]:
        """What a plan loses in this way, on each of those days that it loses any."""
        return [quantity for day, quantity in self.by_day(plan) if quantity and first_day <= day <= last_day]

    def within(self, plan: Plan) -> float:
        """What a plan loses in this way on these days."""
        return fsum(self.parts(plan, self.first_day, self.last_day))

    def by(self, plan: Plan, day: int) -> float:
        """What a plan loses in this way, from day 1 to `day`."""
        return fsum(self.parts(plan, 1, day))

    def saved(self, plan: Plan, other: Plan, day: int) -> float:
        """How much less the other plan loses, from day 1 to `day`."""
        return rise(self.parts(other, 1, day), self.parts(plan, 1, day))

    def alone(self, case: Case, day: int) -> Case:
        """The case whose cost is `by(plan, day)` times the fine price. `day` is the closing day or the horizon."""
        return self.priced(unpriced(case, self.horizon_for(case, day)), self.fine_price)

    @property
    def _lasts(self) -> bool:
        return self.last_day > self.first_day

    def _in_all(self, case: Case) -> str:
        return f", or {self.text(case, self.quantity)} in all" if self._lasts else ""

    def _when(self, case: Case) -> str:
        return words.days_text(case, self.first_day, self.last_day)

    def _subject(self, rows: list[Lifting]) -> str:
        """The stream, with the names of these upliftments of it if each has one."""
        names = list(dict.fromkeys(row.name for row in rows if row.name))
        if len(names) > _MOST_NAMED or not all(row.name for row in rows):
            return self.stream
        return f"{self.stream} for {words.listed(names)}"


class Shortfall(Loss):
    """What is not lifted of the upliftments that have the same last day."""

    kind, doing_better = "shortfall", "lifts more"

    def by_day(self, plan: Plan) -> Iterable[tuple[int, float]]:
        return [(row.last_day, row.short) for row in plan.liftings if row.stream == self.stream]

    def priced(self, case: Case, price: float) -> Case:
        return with_stream(case, self.stream, shortfall_penalty=price)

    def closing_day(self, case: Case) -> int:
        """A horizon that cut an upliftment's days short would count what still waits as shortfall."""
        day = self.last_day
        for row in sorted(case.upliftments, key=lambda row: row.day):
            if row.stream == self.stream and row.day <= day:
                day = max(day, row.until or row.day)
        return min(day, case.horizon)

    def headline(self, plan: Plan) -> str:
        rows = [r for r in plan.liftings if r.short and (r.stream, r.last_day) == (self.stream, self.last_day)]
        return f"{self._subject(rows)} is {self.text(plan.case, self.quantity)} short on {self._when(plan.case)}"

    @property
    def cure(self) -> str:
        return f"meeting every {self.stream} upliftment"


class Spillage(Loss):
    kind, doing_better = "spillage", "spills less"

    def by_day(self, plan: Plan) -> Iterable[tuple[int, float]]:
        return [(row.day, row.quantity) for row in plan.spills if row.stream == self.stream]

    def priced(self, case: Case, price: float) -> Case:
        return with_stream(case, self.stream, spill_penalty=price)

    def headline(self, plan: Plan) -> str:
        case, days = plan.case, slice(self.first_day - 1, self.last_day)
        doing = {unit: set(plan.schedule[unit][days]) for unit in routes(case).steps[self.stream][0]}
        text = f"{self.stream} spills {self.text(case, self.quantity)} on {self._when(case)}"
        if any(self.stream in names or None in names for names in doing.values()):
            return text
        busy = (f"{unit} runs {words.listed(s for s in case.stream_names if s in doing[unit])}" for unit in doing)
        return f"{text} while {words.listed(busy)}"

    @property
    def cure(self) -> str:
        return f"spilling no {self.stream} at all"


class Wait(Loss):
    """Product that upliftments wait for. A tonne counts once for each day that it is waited for."""

    kind, doing_better = "late", "has less waiting"

    def by_day(self, plan: Plan) -> Iterable[tuple[int, float]]:
        return [pair for row in plan.liftings if row.stream == self.stream for pair in row.waiting]

    def priced(self, case: Case, price: float) -> Case:
        return with_stream(case, self.stream, late_penalty=price)

    def horizon_for(self, case: Case, day: int) -> int:
        """Nothing waits on the horizon's last day."""
        return min(day + 1, case.horizon)

    def unit(self, case: Case) -> str:
        return f"{case.quantity_unit}-days"

    def headline(self, plan: Plan) -> str:
        case, days = plan.case, range(self.first_day, self.last_day + 1)
        rows = [r for r in plan.liftings if r.stream == self.stream and any(day in days for day, _ in r.waiting)]
        most = words.quantity(case, max(fsum(self.parts(plan, day, day)) for day in days))
        size = "Up to " * self._lasts + most
        return f"{size} of {self._subject(rows)} is overdue on {self._when(case)}{self._in_all(case)}"

    @property
    def cure(self) -> str:
        return f"keeping no {self.stream} upliftment waiting"

    @property
    def noun(self) -> str:
        return f"{self.stream} waiting"


@dataclass(frozen=True)
class MissedTarget(Loss):
    """Stock on one side of a target. A tonne counts once for each night that it is outside."""

    kind, doing_better = "targets", "comes closer"

    band: Target
    """The target without its penalty. Rows that differ in nothing else are missed together."""
    below: bool

    def by_day(self, plan: Plan) -> Iterable[tuple[int, float]]:
        return {row.day: row.quantity for row in plan.misses if _band(row.target) == self.band}.items()

    def priced(self, case: Case, price: float) -> Case:
        rows = list(case.targets)
        rows[[*map(_band, rows)].index(self.band)] = replace(self.band, penalty=price)
        return replace(case, targets=rows)

    def unit(self, case: Case) -> str:
        return case.quantity_unit + "-nights" * (len(nights(case, self.band)) > 1)

    def headline(self, plan: Plan) -> str:
        case, parts = plan.case, self.parts(plan, self.first_day, self.last_day)
        side, limit = ("below", self.band.min) if self.below else ("above", self.band.max)
        size = "up to " * self._lasts + words.quantity(case, max(parts))
        target = f"its {'closing ' * self.band.closing}target of {words.quantity(case, limit or 0)}"
        tank = words.tank(case, self.stream, self.band.level)
        return f"T{tank[1:]} is {size} {side} {target} on {self._when(case)}{self._in_all(case)}"

    @property
    def cure(self) -> str:
        return "meeting this target"

    @property
    def noun(self) -> str:
        return "deviation from this target"

    @property
    def family(self) -> object:
        return self.band


def losses_of(plan: Plan) -> list[Loss]:
    """Every loss, the dearest first."""
    losses: list[Loss] = []
    short: dict[tuple[str, int], list[Lifting]] = defaultdict(list)
    for lifting in (row for row in plan.liftings if row.short):
        short[lifting.stream, lifting.last_day].append(lifting)
    for (name, day), rows in short.items():
        losses.append(Shortfall(name, day, day, fsum(row.short for row in rows), fsum(row.penalty for row in rows)))
    for stream in plan.case.streams:
        name, price = stream.name, stream.late_penalty
        spills = [(row.day, row.quantity, row.penalty) for row in plan.spills if row.stream == name]
        waits = [(day, left, left * price) for row in plan.liftings if row.stream == name for day, left in row.waiting]
        losses += [Spillage(name, *spell) for spell in _spells(spills)]
        losses += [Wait(name, *spell) for spell in _spells(waits)]
    missed: dict[tuple[Target, bool], list[Miss]] = defaultdict(list)
    for miss in plan.misses:
        missed[_band(miss.target), miss.side == "below"].append(miss)
    for (band, below), misses in missed.items():
        price = fsum(row.penalty for row in plan.case.targets if _band(row) == band)
        outside = {(row.day, row.quantity, row.quantity * price) for row in misses}
        losses += [MissedTarget(band.stream, *spell, band, below) for spell in _spells(outside)]
    return sorted(losses, key=lambda loss: (-loss.penalty, loss.first_day))


def _band(target: Target) -> Target:
    return replace(target, penalty=0)


def _spells(rows: Iterable[tuple[int, float, float]]) -> Iterator[tuple[int, int, float, float]]:
    """Rows of (day, quantity, penalty) as stretches of consecutive days: (first day, last day, quantity, penalty)."""
    rows = sorted(rows)
    spell = {day: day - place for place, day in enumerate(dict.fromkeys(row[0] for row in rows))}
    for _, group in groupby(rows, lambda row: spell[row[0]]):
        days, quantities, penalties = zip(*group, strict=True)
        yield days[0], days[-1], fsum(quantities), fsum(penalties)
