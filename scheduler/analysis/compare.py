"""What differs between two plans. Dated plans are matched by date, and others by day number."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from itertools import groupby
from typing import Literal, NamedTuple

from scheduler.analysis.precision import margin
from scheduler.analysis.roll import on_shared_dates
from scheduler.model.case import Case
from scheduler.model.plan import Cost, Lifting, Plan, Run
from scheduler.model.words import counted, days_text, quantity


class Delay(NamedTuple):
    """The most days that part of an upliftment was late, and all that was lifted late."""

    days: int = 0
    quantity: float = 0


_ON_TIME = Delay()


@dataclass(frozen=True)
class LiftingChange:
    """An upliftment whose shortfall or delay changed. One that a plan does not have counts as 0 due and 0 short."""

    day: int
    stream: str
    due_before: float
    due_after: float
    short_before: float
    short_after: float
    delay_before: Delay = _ON_TIME
    delay_after: Delay = _ON_TIME
    name: str | None = None

    @property
    def outcome(self) -> Literal["won", "better", "lost", "worse"]:
        """An upliftment is won or lost only if it goes from short to met, or back. Shortfall outweighs delay."""
        if not self.short_changed:
            return "better" if self.delay_after < self.delay_before else "worse"
        outright = self.due_after and not (self.short_before and self.short_after)
        if self.short_after < self.short_before:
            return "won" if outright else "better"
        return "lost" if outright else "worse"

    @property
    def short_changed(self) -> bool:
        return self._differ(self.short_before, self.short_after)

    @property
    def delay_changed(self) -> bool:
        before, after = self.delay_before, self.delay_after
        return before.days != after.days or self._differ(before.quantity, after.quantity)

    def describe(self, case: Case) -> str:
        def state(due: float, short: float, delay: Delay) -> str:
            late = f" with {quantity(case, delay.quantity)} {'up to ' * (delay.days > 1)}{counted(delay.days, 'day')}"
            text = "not due" if not due else f"{quantity(case, short)} short" if short else "met"
            return f"{text}{late} late" if delay.days else text

        before = state(self.due_before, self.short_before, self.delay_before)
        after = state(self.due_after, self.short_after, self.delay_after)
        subject = f"{self.stream} for {self.name}" if self.name else self.stream
        return f"{subject} on {days_text(case, self.day)}: was {before}, now {after}"

    def _differ(self, before: float, after: float) -> bool:
        return abs(after - before) > margin(max(self.due_before, self.due_after))


@dataclass(frozen=True)
class MovedRun:
    """A run that has other days or rates than before, is new (`before` is None) or is gone (`after` is None)."""

    unit: str
    stream: str | None
    before: Run | None
    after: Run | None

    def cells(self, case: Case) -> tuple[str, str, str, str]:
        """The unit, the stream, and when it ran before and runs now: in dates, if the case has them."""

        def span(days: Sequence[int]) -> str:
            return days_text(case, days[0], days[-1])

        def when(run: Run | None) -> str:
            if run is None:
                return "no run"
            spells = groupby(enumerate(run.turned_down), lambda pair: pair[1] - pair[0])
            slow = ", ".join(span([day for _, day in spell]) for _, spell in spells)
            return span([run.first_day, run.last_day]) + (slow and f" (turned down {slow})")

        return self.unit, self.stream or "Idle", when(self.before), when(self.after)


@dataclass(frozen=True)
class Comparison:
    case: Case
    """The case whose day numbers the upliftments and the runs use."""
    cost: Cost
    """The later plan's cost less the earlier's, by kind."""
    liftings: tuple[LiftingChange, ...]
    moved_runs: tuple[MovedRun, ...]


def compare_plans(before: Plan, after: Plan) -> Comparison:
    """How `after` differs from `before`. The two may be of different plants.

    The costs are those of the whole plans. If they start on different dates, the rest is of the dates that they share.
    """
    change = (round(new - old, 6) for old, new in zip(astuple(before.cost), astuple(after.cost), strict=True))
    cost = Cost(*change)
    if len({before.case.start_date, after.case.start_date} - {None}) > 1:
        if (shared := on_shared_dates([before, after])) is None:
            return Comparison(after.case, cost, (), ())
        before, after = shared
    return Comparison(after.case, cost, tuple(_lifting_changes(before, after)), tuple(_moved_runs(before, after)))


def _lifting_changes(before: Plan, after: Plan) -> Iterator[LiftingChange]:
    """An upliftment is known by its first day, its stream and its name. Those that share all three are one."""
    alike: dict[tuple[int, str, str], tuple[list[Lifting], list[Lifting]]] = defaultdict(lambda: ([], []))
    for side, plan in enumerate((before, after)):
        for row in plan.liftings:
            alike[row.day, row.stream, row.name or ""][side].append(row)
    for (day, stream, name), sides in sorted(alike.items()):
        (due, short, delay), (new_due, new_short, new_delay) = map(_totals, sides)
        change = LiftingChange(day, stream, due, new_due, short, new_short, delay, new_delay, name or None)
        if change.short_changed or change.delay_changed:
            yield change


def _totals(rows: list[Lifting]) -> tuple[float, float, Delay]:
    days = max((day - row.day for row in rows for day, _ in row.parts), default=0)
    return sum(row.due for row in rows), sum(row.short for row in rows), Delay(days, sum(row.late for row in rows))


def _moved_runs(before: Plan, after: Plan) -> Iterator[MovedRun]:
    """Pairs runs of one stream on one unit, nearest first. Runs that do not even touch are not the same run."""
    for unit in after.case.unit_names:
        if unit not in before.case.unit_names:
            continue
        old, new = ([r for r in plan.runs if r.unit == unit and r.activity != "shutdown"] for plan in (before, after))
        pairs = [
            (abs(a.first_day - b.first_day) + abs(a.last_day - b.last_day), i, j)
            for i, a in enumerate(old)
            for j, b in enumerate(new)
            if a.stream == b.stream and a.first_day <= b.last_day + 1 and b.first_day <= a.last_day + 1
        ]
        gone, added, moved = dict(enumerate(old)), dict(enumerate(new)), []
        for distance, i, j in sorted(pairs):
            if i in gone and j in added:
                a, b = gone.pop(i), added.pop(j)
                if distance or a.turned_down != b.turned_down:
                    moved.append((b.first_day, MovedRun(unit, b.stream, a, b)))
        moved += [(run.first_day, MovedRun(unit, run.stream, run, None)) for run in gone.values()]
        moved += [(run.first_day, MovedRun(unit, run.stream, None, run)) for run in added.values()]
        yield from (run for _, run in sorted(moved, key=lambda item: item[0]))
