"""One stream's dips, morning by morning, against what the issued plan had for them."""

from collections.abc import Mapping, Sequence

import numpy as np

from scheduler.analysis.drift import Reading
from scheduler.analysis.morning import Place
from scheduler.charts.labels import compact, round_steps
from scheduler.charts.palette import stream_colours, theme
from scheduler.charts.scene import Line, Mark, Marks, Scene, Tick, segments
from scheduler.model.case import Case
from scheduler.model.words import date_text, quantity, signed, tank_name

_HEIGHT, _PADDING, _LABEL_SHIFT = 104, 17, 10
_LEAST_DAYS, _MOST_DAYS = 7, 92
_TICK_ROOM = 50
_LEAST_SPAN = 0.1  # of the capacity, so that a trifle does not fill the panel


def actuals_scene(
    case: Case,
    stream: str,
    readings: Mapping[Place, Sequence[tuple[int, Reading]]],
    today: int,
    *,
    dark: bool = False,
    width: float = 800,
) -> Scene:
    """`readings` are by the mornings' numbers, of which the case's day 1 has `today`. Each panel is scaled to fit."""
    index = case.stream_names.index(stream)
    tanks = {
        at[1]: [row for row in rows if row[0] > today - _MOST_DAYS] for at, rows in readings.items() if at[0] == index
    }
    first = min((number for rows in tanks.values() for number, _ in rows), default=today)
    days = range(first, max(today + 1, first + _LEAST_DAYS))
    scene = Scene(theme(dark), (days[0] - 0.5, days[-1] + 0.5), width, zoomable=True)
    names = {n: date_text(when) if (when := case.date_of(n - today + 1)) else f"morning {n + 1}" for n in days}
    step = -int(-_TICK_ROOM // scene.x_scale)
    scene.bottom_ticks = [Tick(number, names[number].removeprefix("morning ")) for number in days[::step]]
    for level, rows in tanks.items():
        if rows:
            _add_tank(scene, case, index, level, rows, names)
    return scene


def _add_tank(
    scene: Scene, case: Case, index: int, level: int, rows: Sequence[tuple[int, Reading]], names: Mapping[int, str]
) -> None:
    stream, colour = case.streams[index], stream_colours(case)[case.stream_names[index]]
    plan = {number: row.planned if row.foreseen is None else row.foreseen for number, row in rows}
    dips = {number: row.dip for number, row in rows if row.dip is not None}
    stocks = [*plan.values(), *dips.values()]
    low, high = min(stocks), max(stocks)
    spare = max(0, (_LEAST_SPAN * stream.tanks[level].capacity or 1) - (high - low)) / 2
    low, high = max(min(0, low), low - spare), high + spare
    top = scene.band(_HEIGHT, f"{tank_name(case, stream.name, level)}, {case.quantity_unit}")

    def y(stock: float) -> float:
        return top + _PADDING + (high - stock) / (high - low) * (_HEIGHT - 2 * _PADDING)

    step = round_steps(high - low, 3)[1]
    scene.y_ticks += [Tick(y(n * step), compact(n * step)) for n in range(-int(-low // step), int(high // step) + 1)]
    scene.add(Line("miss", *segments([(n, y(plan[n]), n, y(dip)) for n, dip in dips.items()]), colour))
    scene.add(Line("plan", list(plan), [y(stock) for stock in plan.values()], scene.theme.muted, "Issued plan", 1.5))
    planned = [
        Mark(n, y(v), scene.theme.muted, hover=f"Issued plan, {names[n]}: {quantity(case, v)}") for n, v in plan.items()
    ]
    scene.add(Marks("planned", planned, "dot", size=5))
    hovers = {n: f"Dip, {names[n]}: {quantity(case, dip)} ({signed(dip - plan[n])})" for n, dip in dips.items()}
    scene.add(Marks("dip", [Mark(n, y(dip), colour, hover=hovers[n]) for n, dip in dips.items()], "square", "Dip", 8))
    if scene.x_scale >= _TICK_ROOM:
        labels = []
        for n, dip in dips.items():  # above or below the dip, away from where the plan's line goes next
            line = np.interp(n + _TICK_ROOM / 3 / scene.x_scale, list(plan), list(plan.values()))
            labels.append(Mark(n, y(dip) + _LABEL_SHIFT * (1 if dip < line else -1), colour, signed(dip - plan[n])))
        scene.add(Marks("difference", labels, "none", size=6))
