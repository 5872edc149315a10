"""Stock targets: the shaded zones that a tank should keep out of, and the nights on which it does not."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from scheduler.charts.labels import stage_label
from scheduler.charts.palette import stream_colours, tint
from scheduler.charts.scene import Box, Hatch, Scene
from scheduler.model.case import Case, Target, routes
from scheduler.model.exact import nights
from scheduler.model.plan import Miss, Plan
from scheduler.model.words import days_text, money, quantity, tank_name

HATCH: Hatch = "\\"
_THINNEST = 3
_WIDEST_TANK = 360


class MissedSpell(NamedTuple):
    """Nights on end on which a tank is on the same side of one target."""

    stream: str
    tank: str
    target: str
    first_day: int
    last_day: int
    worst: float
    penalty: float


def target_zones(scene: Scene, case: Case, levels: Mapping[str, int], y: Callable[[float], float]) -> list[Box]:
    """For the tanks of one panel, which `y` places. Small zones lie on top.

    A zone has its stream's colour only where that tells it from another's, and is otherwise grey.
    """
    zones: dict[tuple[float, float, float, float], list[tuple[str, str]]] = {}
    for row in case.targets:
        if levels.get(row.stream) == row.level and (days := nights(case, row)):
            capacity = case.streams[case.stream_names.index(row.stream)].tanks[row.level].capacity
            for side, top, bottom in _outside(row, capacity, y):
                hover = f"{row.stream}: {_limit_text(case, row, side)}, {days_text(case, days[0], days[-1])}"
                zones.setdefault((days[0] - 0.5, days[-1] + 0.5, top, bottom), []).append((row.stream, hover))
    colours, boxes = stream_colours(case), []
    for place, owners in zones.items():
        names, hovers = zip(*owners, strict=True)
        colour = tint(
            colours[names[0]] if len(set(names)) == 1 < len(levels) else scene.theme.muted, scene.theme.panel, 0.3
        )
        if place[1] > scene.x_range[0] and place[0] < scene.x_range[1]:
            boxes.append(Box(*place, colour, hover="\n".join(["Target", *hovers]), hatch=HATCH))
    return sorted(boxes, key=lambda box: (box.left - box.right) * (box.bottom - box.top))


def _outside(row: Target, capacity: float, y: Callable[[float], float]) -> Iterator[tuple[str, float, float]]:
    if row.min is not None:
        edge = y(min(row.min, capacity))
        yield "below", edge, max(edge + _THINNEST, y(0))
    if row.max is not None:
        edge = y(min(row.max, capacity))
        yield "above", min(edge - _THINNEST, y(capacity)), edge


def _limit_text(case: Case, row: Target, side: str) -> str:
    return f"at least {quantity(case, row.min or 0)}" if side == "below" else f"at most {quantity(case, row.max or 0)}"


def describe_miss(case: Case, miss: Miss) -> str:
    title = f"{miss.stream}, {tank_name(case, miss.stream, miss.level)}, close of {days_text(case, miss.day)}"
    gap = f"{quantity(case, miss.quantity)} {miss.side} its target of {_limit_text(case, miss.target, miss.side)}"
    return f"{title}\n{gap}\nPenalty {money(case, miss.penalty)}"


def missed_spells(plan: Plan) -> list[MissedSpell]:
    """In order of their first nights."""
    spells: list[list[Miss]] = []
    latest: dict[tuple[Target, str], list[Miss]] = {}
    for miss in plan.misses:
        key = miss.target, miss.side
        if key not in latest or latest[key][-1].day < miss.day - 1:
            spells.append([])
            latest[key] = spells[-1]
        latest[key].append(miss)
    return [
        MissedSpell(
            first.stream,
            stage_label(plan.case, routes(plan.case).stage(first.stream, first.level), _WIDEST_TANK),
            _limit_text(plan.case, first.target, first.side),
            first.day,
            spell[-1].day,
            max(miss.quantity for miss in spell),
            sum(miss.penalty for miss in spell),
        )
        for spell in spells
        for first in spell[:1]
    ]


def targets_met(plan: Plan) -> tuple[int, int]:
    """How many targets are kept on every night, and how many there are within the horizon."""
    missed, rows = {miss.target for miss in plan.misses}, [row for row in plan.case.targets if nights(plan.case, row)]
    return sum(row not in missed for row in rows), len(rows)
