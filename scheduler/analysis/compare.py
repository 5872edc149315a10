"""What differs between two plans. Days are matched by number."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import Literal

from scheduler.analysis.precision import margin
from scheduler.model.case import Case
from scheduler.model.plan import Cost, Plan, Run
from scheduler.model.words import date_text, days_text, tonnes


@dataclass(frozen=True)
class LiftingChange:
    """An upliftment whose shortfall changed. One that a plan does not have counts as 0 due and 0 short."""

    day: int
    stream: str
    due_before: float
    due_after: float
    short_before: float
    short_after: float

    @property
    def outcome(self) -> Literal["won", "better", "lost", "worse"]:
        """An upliftment is won or lost only if it goes from short to met, or back."""
        outright = self.due_after and not (self.short_before and self.short_after)
        if self.short_after < self.short_before:
            return "won" if outright else "better"
        return "lost" if outright else "worse"

    def describe(self, case: Case) -> str:
        def state(due: float, short: float) -> str:
            return "not due" if not due else f"{tonnes(short)} short" if short else "met"

        before, after = state(self.due_before, self.short_before), state(self.due_after, self.short_after)
        return f"{self.stream} on {days_text(case, self.day)}: was {before}, now {after}"


@dataclass(frozen=True)
class MovedRun:
    """A run that has other days than before, is new (`before` is None) or is gone (`after` is None)."""

    unit: str
    stream: str | None
    before: Run | None
    after: Run | None

    def cells(self, case: Case) -> tuple[str, str, str, str]:
        """The unit, the stream, and when it ran before and runs now: in dates, if the case has them."""

        def when(run: Run | None) -> str:
            if run is None:
                return "no run"
            dates = [date_text(day) for n in sorted({run.first_day, run.last_day}) if (day := case.date_of(n))]
            return " to ".join(dates) or days_text(case, run.first_day, run.last_day)

        return self.unit, self.stream or "Idle", when(self.before), when(self.after)


@dataclass(frozen=True)
class Comparison:
    cost: Cost
    """The later plan's cost less the earlier's, by kind."""
    liftings: tuple[LiftingChange, ...]
    moved_runs: tuple[MovedRun, ...]


def compare_plans(before: Plan, after: Plan) -> Comparison:
    """How `after` differs from `before`. The two may be of different plants."""
    change = (round(new - old, 6) for old, new in zip(astuple(before.cost), astuple(after.cost), strict=True))
    return Comparison(Cost(*change), tuple(_lifting_changes(before, after)), tuple(_moved_runs(before, after)))


def _lifting_changes(before: Plan, after: Plan) -> Iterator[LiftingChange]:
    old, new = ({(row.day, row.stream): (row.due, row.short) for row in plan.liftings} for plan in (before, after))
    for key in sorted(old | new):
        (due_before, short_before), (due_after, short_after) = old.get(key, (0, 0)), new.get(key, (0, 0))
        if abs(short_after - short_before) > margin(max(due_before, due_after)):
            yield LiftingChange(*key, due_before, due_after, short_before, short_after)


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
                if distance:
                    moved.append((b.first_day, MovedRun(unit, b.stream, a, b)))
        moved += [(run.first_day, MovedRun(unit, run.stream, run, None)) for run in gone.values()]
        moved += [(run.first_day, MovedRun(unit, run.stream, None, run)) for run in added.values()]
        yield from (run for _, run in sorted(moved, key=lambda item: item[0]))
