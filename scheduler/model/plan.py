"""What a schedule does to a plant: the outcome of the simulation."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from scheduler.model.case import Case, Target, format_of
from scheduler.model.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

CostKind = Literal[
    "spillage", "shortfall", "changeover", "idle", "holding", "late", "turndown", "targets", "replanning"
]  # fmt: skip
COST_KINDS: tuple[CostKind, ...] = get_args(CostKind)
_SITE_KINDS = COST_KINDS[COST_KINDS.index("late") :]  # they came with format 2
Activity = Literal["run", "idle", "shutdown"]
Rule = Literal["below_heel", "above_capacity", "min_run", "no_idling", "pin", "shutdown", "route", "turndown"]
_FRAMES = {
    "runs": ("runs", ["unit", "activity", "stream", "first_day", "last_day", "days", "feed", "output", "changeover"]),
    "costs": ("charges", ["day", "kind", "stream", "unit", "cost"]),
    "upliftments": ("liftings", ["day", "stream", "due", "lifted", "short", "penalty"]),
    "spills": ("spills", ["day", "stream", "quantity", "penalty"]),
    "targets": ("misses", ["day", "stream", "level", "side", "quantity", "penalty"]),
}
_SITE_COLUMNS = {"runs": ["turned_down", "slowed"], "upliftments": ["name", "last_day", "late", "late_penalty"]}


@dataclass(frozen=True)
class Cost:
    total: float
    spillage: float
    shortfall: float
    changeover: float
    idle: float
    holding: float
    late: float = 0.0
    turndown: float = 0.0
    targets: float = 0.0
    replanning: float = 0.0

    def to_dict(self) -> dict[str, float]:
        """The total and each kind. The last four kinds are left out where they are 0."""
        return {kind: value for kind, value in asdict(self).items() if value or kind not in _SITE_KINDS}


def cost_kinds(case: Case) -> tuple[CostKind, ...]:
    """The kinds to show for a case: those of format 1, and each of the others that the case can incur."""
    used = {
        "late": any(row.until for row in case.upliftments),
        "turndown": any(unit.turndown_percent for unit in case.units),
        "targets": bool(case.targets),
        "replanning": case.agreed is not None,
    }
    return tuple(kind for kind in COST_KINDS if used.get(kind, True))


@dataclass(frozen=True)
class Charge:
    """One item of cost. Idle days have no stream; a changeover belongs to the stream that starts."""

    day: int
    kind: CostKind
    stream: str | None
    unit: str | None
    cost: float


@dataclass(frozen=True)
class Run:
    """Consecutive days on which a unit does one thing. `stream` is None unless the activity is "run"."""

    unit: str
    activity: Activity
    stream: str | None
    first_day: int
    last_day: int
    feed: float
    output: float
    changeover: bool
    """Whether it starts with a changeover."""
    turned_down: tuple[int, ...] = ()
    """The days on which the schedule chose the turndown rate."""
    slowed: tuple[int, ...] = ()
    """The days on which a slowdown imposed it."""

    @property
    def days(self) -> int:
        return self.last_day - self.first_day + 1


@dataclass(frozen=True)
class Lifting:
    """What became of an upliftment. A stream's upliftments of one day that have no name and do not wait are one."""

    day: int
    stream: str
    due: float
    lifted: float
    short: float
    penalty: float
    """For the shortfall, which is charged on `last_day`."""
    last_day: int = 0
    """The last morning on which it is open, within the horizon."""
    name: str | None = None
    parts: tuple[tuple[int, float], ...] = ()
    """Each day on which some was lifted, with the quantity."""
    waiting: tuple[tuple[int, float], ...] = ()
    """Each day before the last on which some was left waiting, with the quantity."""
    late_penalty: float = 0.0

    @property
    def late(self) -> float:
        """What was lifted after the first day."""
        return sum(quantity for day, quantity in self.parts if day > self.day)


@dataclass(frozen=True)
class Miss:
    """A night on which a tank's stock is outside a target, by `quantity`."""

    day: int
    stream: str
    level: int
    side: Literal["below", "above"]
    quantity: float
    penalty: float
    target: Target


@dataclass(frozen=True)
class Spill:
    day: int
    stream: str
    quantity: float
    penalty: float


@dataclass(frozen=True)
class BrokenRule:
    """A rule broken on one day: by a tank (`stream` and `level`), or by a `unit`. The message is plain text."""

    day: int
    rule: Rule
    message: str
    unit: str | None = None
    stream: str | None = None
    level: int | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule played out on a case. Every figure that a user sees comes from here."""

    case: Case
    schedule: Schedule
    cost: Cost
    levels: NDArray[np.float64]
    """Closing stock in tonnes, by [day, stream, level]. Day 0 holds the opening stock.

    Levels are each stream's own. Those past the end of a short route hold NaN.
    """
    runs: tuple[Run, ...]
    liftings: tuple[Lifting, ...]
    spills: tuple[Spill, ...]
    charges: tuple[Charge, ...]
    broken_rules: tuple[BrokenRule, ...]
    misses: tuple[Miss, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.broken_rules

    @property
    def changeovers(self) -> int:
        return sum(run.changeover for run in self.runs)

    def spells(self, stream: str) -> list[list[Spill]]:
        """A stream's spills, in stretches of consecutive days."""
        days = enumerate(spill for spill in self.spills if spill.stream == stream)
        return [[spill for _, spill in spell] for _, spell in groupby(days, lambda pair: pair[1].day - pair[0])]

    def frame(self, table: Literal["runs", "levels", "costs", "upliftments", "spills", "targets"]) -> pd.DataFrame:
        """One of the plan's tables as a new pandas frame, with dates if the case has a start date."""
        import pandas as pd  # slow to import, and a solve has no need of it

        case = self.case
        if table == "levels":
            axes = [range(case.horizon + 1), case.stream_names, range(self.levels.shape[2])]
            index = pd.MultiIndex.from_product(axes, names=["day", "stream", "level"])
            frame = pd.DataFrame({"stock": self.levels.ravel()}, index=index).dropna().reset_index()
        elif table in _FRAMES:
            attribute, columns = _FRAMES[table]
            columns = columns + (_SITE_COLUMNS.get(table, []) if format_of(case) > 1 else [])
            rows = [[getattr(record, column) for column in columns] for record in getattr(self, attribute)]
            frame = pd.DataFrame(rows, columns=columns)
        else:
            raise ValueError(f"{table!r} is not a table. Use one of: levels, {', '.join(_FRAMES)}.")
        if case.start_date:
            for column in ("day", "first_day", "last_day"):
                if column in frame:
                    dates = [case.date_of(day) for day in frame[column].tolist()]
                    frame.insert(list(frame.columns).index(column) + 1, column.replace("day", "date"), dates)
        return frame
