"""A stress test: the plan's schedule, unchanged, played out on many cases whose figures are a little wrong."""

from collections import defaultdict
from dataclasses import dataclass
from math import ceil, floor, sqrt
from random import Random
from statistics import NormalDist, median_low
from typing import Any, Unpack

import numpy as np

from scheduler.analysis.margins import Limit
from scheduler.analysis.safeguards import with_margin
from scheduler.analysis.variants import Running
from scheduler.analysis.why import require_valid
from scheduler.model import words
from scheduler.model.case import Case, routes
from scheduler.model.errors import CaseError, Problem, show
from scheduler.model.limits import MAX_DAY, MAX_DIP_PERCENT, MAX_QUANTITY
from scheduler.model.plan import BrokenRule, Plan
from scheduler.model.simulation import simulate

TRIALS = 1000
MOST_PERCENT = 25
MOST_DAYS = 14
_SURE = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class Errors:
    """How wrong the figures may be. Each share is the standard deviation of a normal error."""

    dips_percent: float = 1.0
    """Of each tank's capacity."""
    rates_percent: float = 1.0
    """Of each unit's feed rate on each stream, and of each stream's arrivals. The error lasts the whole horizon."""
    days: int = 1
    """The most by which an upliftment is early or late. Each whole number of days is as likely."""

    def __post_init__(self) -> None:
        figures = {
            "Dips off by": (self.dips_percent, MOST_PERCENT),
            "Rates off by": (self.rates_percent, MOST_PERCENT),
            "Upliftments early or late by": (self.days, MOST_DAYS),
        }
        if problems := [
            Problem(place, f"{show(value)} is out of range. Enter 0 to {most}.")
            for place, (value, most) in figures.items()
            if not 0 <= value <= most
        ]:
            raise CaseError(problems)


@dataclass(frozen=True)
class Chance:
    """Something that happened in `count` of the trials."""

    count: int
    trials: int

    @property
    def share(self) -> float:
        return self.count / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """Where the true chance lies, with 95% confidence. This is Wilson's interval, which is sound near 0 and 1."""
        extra = _SURE**2
        middle = (self.count + extra / 2) / (self.trials + extra)
        half = _SURE * sqrt(self.count * (1 - self.share) + extra / 4) / (self.trials + extra)
        return middle - half if self.count else 0.0, middle + half if self.count < self.trials else 1.0

    @property
    def text(self) -> str:
        """A percentage that is 0 or 100 only if it is exactly so."""
        if 0.01 <= self.share <= 0.99 or self.count in (0, self.trials):
            return f"{self.share:.0%}"
        return f"{min(max(self.share, 0.001), 0.999):.1%}"

    @property
    def interval_text(self) -> str:
        """Rounded outwards."""
        low, high = self.interval
        steps = 10 if high - low < 0.02 else 1
        return f"{floor(100 * steps * low) / steps:g} to {ceil(100 * steps * high) / steps:g}%"


@dataclass(frozen=True)
class WeakSpot:
    """A limit that was the first to break in some trials."""

    stream: str
    level: int
    limit: Limit
    chance: Chance
    earliest_day: int
    usual_day: int
    """The median."""

    def describe(self, case: Case) -> str:
        fate = "runs below its heel" if self.limit == "heel" else "overfills"
        return f"T{words.tank(case, self.stream, self.level)[1:]} {fate}"


@dataclass(frozen=True)
class Trial:
    cost: float
    """Apart from a working margin's penalties. Nothing is charged for a broken rule, or for mending it."""
    first_break: BrokenRule | None


@dataclass(frozen=True)
class Stress:
    plan: Plan
    errors: Errors
    seed: int
    trials: tuple[Trial, ...]

    def holds(self, through_day: int | None = None) -> Chance:
        """The chance that no rule is broken up to a day, by default the last."""
        last = through_day or self.plan.case.horizon
        held = sum(trial.first_break is None or trial.first_break.day > last for trial in self.trials)
        return Chance(held, len(self.trials))

    def cost_at(self, share: float) -> float:
        """The least cost that this share of the trials stay within."""
        return float(np.quantile([trial.cost for trial in self.trials], share, method="inverted_cdf"))

    def weak_spots(self) -> list[WeakSpot]:
        """The likeliest first. No error can break a unit's rule, so each is a tank's."""
        days: dict[tuple[str, int, Limit], list[int]] = defaultdict(list)
        for rule in (trial.first_break for trial in self.trials):
            if rule and rule.stream is not None and rule.level is not None:
                days[rule.stream, rule.level, "heel" if rule.rule == "below_heel" else "capacity"].append(rule.day)
        spots = [
            WeakSpot(*place, Chance(len(row), len(self.trials)), min(row), median_low(row))
            for place, row in days.items()
        ]
        return sorted(spots, key=lambda spot: (-spot.chance.count, spot.usual_day))


def stress_test(
    plan: Plan, errors: Errors | None = None, *, seed: int = 1, trials: int = TRIALS, **running: Unpack[Running]
) -> Stress | None:
    """The same seed gives the same answer. Stopping keeps the trials so far, and gives None if there are none.

    Raises CaseError if the plan breaks a rule as it stands.
    """
    require_valid(plan)
    errors, case, done = errors or Errors(), with_margin(plan.case, 0), list[Trial]()
    stop, on_progress = running.get("stop"), running.get("on_progress")
    while len(done) < trials and not (stop and stop.is_set()):
        outcome = simulate(disturbed(case, errors, Random(f"{seed} {len(done)}")), plan.schedule)
        done.append(Trial(outcome.cost.total, next(iter(outcome.broken_rules), None)))
        if on_progress:
            on_progress(len(done), trials)
    return Stress(plan, errors, seed, tuple(done)) if done else None


def disturbed(case: Case, errors: Errors, rng: Random) -> Case:
    """One case that might be the true one. The draws do not depend on the sizes of the errors, nor on any schedule."""
    data = case.to_dict()

    def factor() -> float:
        return max(0.0, round(rng.gauss(1, errors.rates_percent / 100), 5))

    for stream in data["streams"]:
        for tank in stream["tanks"]:
            tank["stock"] = _dipped(tank, round(rng.gauss(0, errors.dips_percent / 100), 5))
        share = factor()
        stream["arrival_rate"] = _scaled(stream["arrival_rate"], share)
        for row in data.get("arrivals", ()):
            if row["stream"] == stream["name"]:
                row["rate"] = _scaled(row["rate"], share)
    for unit, row in zip(case.units, data["units"], strict=True):
        row["feed_rate"] = {s: _scaled(unit.feed_rate_of(s), factor()) for s in routes(case).streams_of(unit.name)}
    for row in data.get("upliftments", ()):
        shift = int(rng.random() * (2 * errors.days + 1)) - errors.days
        if row["day"] <= case.horizon:  # one that slipped past the horizon would seem to cost nothing
            shift = min(max(shift, 1 - row["day"]), case.horizon - row["day"])
            row |= {key: min(row[key] + shift, MAX_DAY) for key in ("day", "until") if key in row}
    return Case.from_dict(data)


def _scaled(rate: float, share: float) -> float:
    return rate if share == 1 else min(MAX_QUANTITY, float(f"{rate * share:.12g}"))


def _dipped(tank: dict[str, Any], share: float) -> float:
    """A stock that is wrong by this share of the capacity, but no further outside its limits than a dip may lie."""
    stock, capacity = tank["stock"], tank["capacity"]
    if not share:
        return stock
    reach = 0.999 * capacity * MAX_DIP_PERCENT / 100
    least, most = max(0, tank.get("heel", 0) - reach), min(MAX_QUANTITY, capacity + reach)
    return float(f"{min(max(stock + share * capacity, least), most):.12g}")
