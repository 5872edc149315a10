"""Every tank's fill by day, a thin row for each, with the days on which a limit is near picked out.

Near its capacity a row is solid, and near its heel it is an empty frame, so neither depends on telling colours apart.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.charts.labels import stage_label, stretches
from scheduler.charts.palette import stream_colours, tint
from scheduler.charts.scene import Box, Boxes, Line, Scene, Tick, segments
from scheduler.charts.time_axis import row_height, row_name
from scheduler.charts.traces import BREAK, add_troubles, days_named, tank_trace
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.routes import Stage, limits
from scheduler.model.words import days_text, quantity, tank_name

NEAR_PERCENT = 5
"""A stock is near a limit when it is within this share of the tank's capacity from it."""
THINNEST_ROW, TALLEST_ROW = 13, 24
_FULL = [f"\n{percent}% full" for percent in range(101)]


class _Row(NamedTuple):
    stream: str
    level: int
    top: float
    floor: float


def add_overview(scene: Scene, plan: Plan, stages: Sequence[Stage], height: float) -> None:
    """A panel for each stage. `height` is that of a row, unless the stream's name needs more."""
    case, theme, when = plan.case, scene.theme, days_named(scene, plan.case)
    rows = _add_rows(scene, case, stages, min(max(height, THINNEST_ROW), TALLEST_ROW))
    full: list[Box] = []
    low: list[Box] = []
    for index, (name, colour) in enumerate(stream_colours(case).items()):
        xs, ys, stocks, texts = [], [], [], []
        for row in (row for row in rows if row.stream == name):
            x, stock, hovers, days = tank_trace(plan, index, row.level, when)
            heel, capacity = limits(case.streams[index].tanks[row.level])
            share = np.clip(stock / (capacity or 1), 0, 1)
            # Two corners close the outline along the row's floor.
            xs += [x, x[[-1, 0]], BREAK]
            ys += [row.floor - share * (row.floor - row.top), np.full(2, row.floor), BREAK]
            stocks += [stock, stock[[-1, 0]], BREAK]
            notes = [text + _FULL[percent] for text, percent in zip(hovers, _percents(share), strict=True)]
            texts += [*notes, notes[-1], notes[0], ""]
            if capacity > heel:  # a tank with no room between its limits is no store, and is always at both
                full += _near(scene, case, row, days, capacity - stock, capacity, "capacity")
                low += _near(scene, case, row, days, stock - heel, capacity, "heel")
        if xs:
            x, y, values, pale = np.hstack(xs), np.hstack(ys), np.hstack(stocks), tint(colour, theme.panel, 0.45)
            scene.add(Line("fill", x, y, pale, "", 0, "solid", name, texts, values, case.quantity_unit, area=True))
    scene.add(Boxes("near capacity", full, "Tank near capacity"))
    scene.add(Boxes("near heel", low, "Tank near heel", theme.strong, 1.5, filled=False))
    middles = {(row.stream, row.level): (row.top + row.floor) / 2 for row in rows}
    add_troubles(scene, plan, middles.keys(), lambda name, level, _: middles[name, level])


def _percents(shares: np.ndarray) -> list[int]:
    return np.rint(100 * shares).astype(int).tolist()


def _add_rows(scene: Scene, case: Case, stages: Sequence[Stage], least: float) -> list[_Row]:
    names, rows = {stream.name: row_name(stream) for stream in case.streams}, []
    for stage in stages:
        heights = {name: row_height(names[name], least) for name in stage.levels}
        y = scene.band(sum(heights.values()), f"{stage_label(case, stage, scene.plot_width - 60)}, % full")
        for name, height in heights.items():
            scene.y_ticks.append(Tick(y + height / 2, names[name]))
            rows.append(_Row(name, stage.levels[name], y + 2, y + height - 1))
            y += height
    floors = [(scene.x_range[0], row.floor, scene.x_range[1], row.floor) for row in rows]
    scene.add(Line("floor", *segments(floors), scene.theme.quiet))
    return rows


def _near(
    scene: Scene, case: Case, row: _Row, days: np.ndarray, room: np.ndarray, capacity: float, limit: str
) -> list[Box]:
    """A box for each stretch of days with little `room` to a limit, at the close or as an upliftment leaves."""
    least: dict[int, float] = {}
    near = room <= capacity * NEAR_PERCENT / 100
    for day, gap in zip(days[near].tolist(), room[near].tolist(), strict=True):
        if day > scene.x_range[0]:
            least[day] = min(gap, least.get(day, gap))
    boxes, place = [], f"{row.stream}: {tank_name(case, row.stream, row.level)}"
    for first, last in stretches(least):
        day = min(range(first, last + 1), key=least.__getitem__)
        gap = round(least[day], 6)
        side = "below" if (gap > 0) == (limit == "capacity") else "above"
        closest = f"{quantity(case, abs(gap))} {side} it" if gap else "at it"
        hover = f"{place}\nNear its {limit} on {days_text(case, first, last)}"
        hover += f"\n{'Worst' if gap < 0 else 'Closest'}: {closest} on {days_text(case, day)}"
        boxes.append(Box(first - 0.5, last + 0.5, row.top, row.floor - 0.5, scene.theme.strong, hover=hover))
    return boxes
