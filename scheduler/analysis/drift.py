"""Plan against actual: the dips of successive mornings, and the tanks that keep missing the plan on one side."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import fsum
from statistics import median

from scheduler.analysis.morning import Morning, Place
from scheduler.model.case import Case

_LEAST_DIPS = 3
_ONE_SIDED = 0.75  # the share of the dips that must miss on the same side
_LEAST_SHARE = 0.002  # of the tank's capacity, that a usual day must miss by


@dataclass(frozen=True)
class Reading:
    """One tank on one morning. `Morning` says what the three forecasts are."""

    stream: str
    level: int
    planned: float
    expected: float | None
    foreseen: float | None
    dip: float | None


@dataclass(frozen=True)
class Survey:
    """Every tank on one morning, which is known by its `Morning.number`."""

    number: int
    days: int
    """Since the morning before."""
    readings: Sequence[Reading]


@dataclass(frozen=True)
class Drift:
    """How far a tank's dips have been from what was expected. Known stops and late ships are allowed for."""

    place: Place
    dips: int
    total: float
    daily: float
    """The median, so that one bad dip is no drift."""
    steady: bool


def survey(morning: Morning) -> Survey:
    names, readings = morning.before.case.stream_names, []
    for at, planned in morning.planned.items():
        expected = None if morning.is_impossible(at) else morning.expected[at]
        readings.append(Reading(names[at[0]], at[1], planned, expected, morning.foreseen.get(at), morning.dips.get(at)))
    return Survey(morning.number, morning.days, readings)


def by_tank(case: Case, surveys: Sequence[Survey]) -> dict[Place, list[tuple[int, Reading]]]:
    """Each tank's readings with their mornings' numbers, oldest first. Of two surveys of one morning the later holds.

    A stream that has been renamed is known by its place. One whose route has changed length starts afresh.
    """
    found: dict[Place, list[tuple[int, Reading]]] = {
        (i, level): [] for i, stream in enumerate(case.streams) for level in range(len(stream.tanks))
    }
    for number, one in sorted({one.number: one for one in surveys}.items()):
        names = list(dict.fromkeys(reading.stream for reading in one.readings))
        for i, stream in enumerate(case.streams):
            renamed = stream.name not in names and len(names) == len(case.streams) and names[i] not in case.stream_names
            own = [reading for reading in one.readings if reading.stream == (names[i] if renamed else stream.name)]
            for reading in own if len(own) == len(stream.tanks) else ():
                found[i, reading.level].append((number, reading))
    return found


def drifts(case: Case, surveys: Sequence[Survey]) -> list[Drift]:
    """For each tank that has been dipped. Steady drifts come first, and then the largest for its tank."""
    ranked, began = [], min((one.number - one.days for one in surveys), default=0)
    for (i, level), readings in by_tank(case, surveys).items():
        if misses := {n: r.dip - r.expected for n, r in readings if r.dip is not None and r.expected is not None}:
            rates = [misses[number] / (number - last) for last, number in pairwise([began, *misses])]
            total, daily, capacity = (
                round(fsum(misses.values()), 6),
                median(rates),
                case.streams[i].tanks[level].capacity,
            )
            one_sided = sum(rate * daily > 0 for rate in rates) >= max(_LEAST_DIPS, _ONE_SIDED * len(rates))
            steady = one_sided and abs(daily) >= _LEAST_SHARE * capacity
            ranked.append(
                ((not steady, -abs(total) / (capacity or 1)), Drift((i, level), len(misses), total, daily, steady))
            )
    return [drift for _, drift in sorted(ranked, key=lambda pair: pair[0])]
