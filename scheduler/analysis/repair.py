"""Another plan as a list of changes to the issued one, in the words that the shifts would be told."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from scheduler.analysis.issued import Issued, margin_used, real_cost
from scheduler.analysis.safeguards import margin_of
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.schedule import Schedule
from scheduler.model.simulation import simulate
from scheduler.model.words import days_text, listed

CENT = 0.01


@dataclass(frozen=True)
class Change:
    """Consecutive days on which one unit runs other streams, or the same stream at another rate."""

    unit: str
    first_day: int
    last_day: int
    text: str
    of_rate: bool = False


@dataclass(frozen=True, eq=False)
class Repair:
    kept: Plan
    """The issued plan, on the same inputs."""
    plan: Plan
    changes: tuple[Change, ...]

    @property
    def saving(self) -> float | None:
        """None if the issued plan breaks a rule, since its cost then means nothing."""
        return round(real_cost(self.kept) - real_cost(self.plan), 6) if self.kept.valid else None

    @property
    def widens_margin(self) -> bool:
        return margin_used(self.plan) < margin_used(self.kept)

    def is_worth_offering(self, issued: Issued) -> bool:
        """The solver weighs changed streams against the change cost. It knows nothing of rates, or of an earlier "no".

        It would also mend any dent in a working margin, which is there to be dented.
        """
        case, saving = self.plan.case, self.saving
        if saving is None:
            return True
        if issued.declined is None and self.widens_margin and margin_used(self.kept) > margin_of(case) / 2:
            return True
        return saving > max(0, issued.declined or 0) + (case.agreed.change_cost if case.agreed else 0) + CENT

    def worth_of(self, change: Change) -> float | None:
        """What it saves, given all the other changes. None if they break a rule without it."""
        old, new, unit = self.kept.schedule, self.plan.schedule, change.unit
        days = range(change.first_day, change.last_day + 1)
        row = [(old if day in days else new)[unit][day - 1] for day in range(1, self.plan.case.horizon + 1)]
        slow = [day for one in (old, new) for day in one.turned_down.get(unit, ()) if (day in days) == (one is old)]
        without = simulate(self.plan.case, Schedule({**new, unit: row}, {**new.turned_down, unit: slow}))
        return round(real_cost(without) - real_cost(self.plan), 6) if without.valid else None


def repair(kept: Plan, plan: Plan) -> Repair | None:
    """None if the plan keeps to every day that is agreed. The earliest change comes first."""
    case = plan.case
    told = case.agreed.schedule if case.agreed else {}
    changes = [change for unit, row in told.items() for change in _changes(kept, plan, unit, len(row))]
    return Repair(kept, plan, tuple(sorted(changes, key=lambda change: change.first_day))) if changes else None


def _changes(kept: Plan, plan: Plan, unit: str, agreed_days: int) -> Iterator[Change]:
    case, old, new = plan.case, kept.schedule[unit], plan.schedule[unit]
    was_slow, is_slow = ({d for run in one.runs if run.unit == unit for d in run.turned_down} for one in (kept, plan))

    def difference(day: int) -> str:
        if old[day - 1] != new[day - 1]:
            return "stream"
        return "" if (day in was_slow) == (day in is_slow) else "slow" if day in is_slow else "full"

    for kind, group in groupby(range(1, min(agreed_days, case.horizon) + 1), difference):
        days = list(group)
        if kind == "stream":
            text = _other_streams(case, unit, old, new, days[0], days[-1])
            if slow := [days_text(case, day) for day in days if day in is_slow]:
                text += f", turned down on {listed(slow)}"
        elif kind:
            text = f"{'is turned down' if kind == 'slow' else 'stays at full rate'} on "
            text += days_text(case, days[0], days[-1])
        if kind:
            yield Change(unit, days[0], days[-1], f"{unit} {text}", of_rate=kind != "stream")


def _other_streams(
    case: Case, unit: str, old: Sequence[str | None], new: Sequence[str | None], first: int, last: int
) -> str:
    was, now = (list(dict.fromkeys(row[first - 1 : last])) for row in (old, new))
    set_up = case.units[case.unit_names.index(unit)].last_run
    before = {row[first - 2] for row in (old, new)} if first > 1 else {set_up.stream if set_up else None}
    after = {row[last] for row in (old, new)} if last < len(old) else set()
    if len(was) == len(now) == 1 and was[0] and now[0]:
        start, end = days_text(case, first), days_text(case, last + 1)
        if (before, after) == (set(now), set(was)):
            return f"starts {was[0]} later: on {end}, not {start}"
        if (before, after) == (set(was), set(now)):
            return f"starts {now[0]} sooner: on {start}, not {end}"
    parts = []
    for stream, group in groupby(range(first, last + 1), lambda day: new[day - 1]):
        days = list(group)
        parts.append(f"{f'runs {stream}' if stream else 'stands idle'} on {days_text(case, days[0], days[-1])}")
    return f"{listed(parts)}, in place of {listed(stream or 'idling' for stream in was)}"
