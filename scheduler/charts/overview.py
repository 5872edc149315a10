"""Every tank's fill by day, a thin row for each, with the days on which a limit is near picked out.

Near its capacity a row is solid, and near its heel it is an empty frame, so neither depends on telling colours apart.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.charts.labels import stage_label
from scheduler.charts.palette import stream_colours, tint
from scheduler.charts.scene import Box, Boxes, Line, Scene, Tick, segments
from scheduler.charts.time_axis import row_height, row_name
from scheduler.charts.traces import BREAK, add_troubles, days_named, tank_trace
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.routes import Stage, limits
from scheduler.model.words import days_text, quantity, stretches, tank_name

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
    near: dict[str, list[Box]] = {"capacity": [], "heel": []}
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
            if capacity > heel:  # a tank with no room between its limits is no store, and is always at both
                for limit, room in (("capacity", capacity - stock), ("heel", stock - heel)):
                    points = np.flatnonzero(room <= capacity * NEAR_PERCENT / 100).tolist()
                    near[limit] += _boxes(scene, case, row, days[points].tolist(), limit) if points else []
                    for point, gap in zip(points, room[points].round(6).tolist(), strict=True):
                        notes[point] += _distance(case, gap, limit)
            texts += [*notes, notes[-1], notes[0], ""]
        if xs:
            x, y, values, pale = np.hstack(xs), np.hstack(ys), np.hstack(stocks), tint(colour, theme.panel, 0.45)
            scene.add(Line("fill", x, y, pale, "", 0, "solid", name, texts, values, case.quantity_unit, area=True))
    scene.add(Boxes("near capacity", near["capacity"], "Tank near capacity"))
    scene.add(Boxes("near heel", near["heel"], "Tank near heel", theme.strong, 1.5, filled=False))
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
            top = y + (height - least) / 2  # every row is drawn to one scale, whatever room its name takes
            rows.append(_Row(name, stage.levels[name], top + 2, top + least - 1))
            y += height
    floors = [(scene.x_range[0], row.floor, scene.x_range[1], row.floor) for row in rows]
    scene.add(Line("floor", *segments(floors), scene.theme.quiet))
    return rows


def _boxes(scene: Scene, case: Case, row: _Row, days: Sequence[int], limit: str) -> list[Box]:
    """One for each stretch of the days on which the tank is near a limit."""
    text = f"{row.stream}: {tank_name(case, row.stream, row.level)}\nNear its {limit} on "
    top, bottom, colour = row.top, row.floor - 0.5, scene.theme.strong
    return [
        Box(first - 0.5, last + 0.5, top, bottom, colour, hover=text + days_text(case, first, last))
        for first, last in stretches({day for day in days if day > scene.x_range[0]})
    ]


def _distance(case: Case, room: float, limit: str) -> str:
    side = "below" if (room > 0) == (limit == "capacity") else "above"
    return f", {quantity(case, abs(room))} {side} its {limit}" if room else f", at its {limit}"
