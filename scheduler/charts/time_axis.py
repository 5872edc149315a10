"""The time axis that Gantt charts, tank traces and daily costs share. Day d spans d - 0.5 to d + 0.5."""

from scheduler.charts.labels import shorten, text_width, units_and_streams
from scheduler.charts.palette import theme
from scheduler.charts.scene import Line, Scene, Tick, segments
from scheduler.model.case import Case
from scheduler.model.words import date_text

Days = tuple[int, int]
"""A first and a last day, inclusive."""

_WIDEST_ROW_NAME = 110


def time_scene(
    case: Case, days: Days, names: list[str], *, dark: bool, width: float, right: float = 8, dates: bool = True
) -> Scene:
    """An empty scene with days along the top and bottom, and a left margin that fits `names`."""
    left = max([36, *(text_width(name) for name in names)]) + 10
    dated = dates and case.start_date is not None
    scene = Scene(theme(dark), (days[0] - 0.5, days[1] + 0.5), width, left, max(right, 18 * dated), zoomable=True)
    room = 46 if dated else 8 + text_width(str(days[1]))
    steps = (1, 2, 3, 7, 14, 28, 56) if dated else (1, 2, 5, 10, 20, 30, 60)
    step = next((step for step in steps if step * scene.x_scale >= room), steps[-1])
    # Dates keep to one weekday; plain day numbers to round ones.
    start = days[0] if dated else days[0] + -days[0] % step
    for day in range(start, days[1] + 1, step):
        when = case.date_of(day) if dated else None
        scene.top_ticks.append(Tick(day, f"{date_text(when)}\nday {day}" if when else str(day)))
        scene.bottom_ticks.append(Tick(day, date_text(when) if when else str(day)))
    return scene


def shared_time_scene(cases: list[Case], *, dark: bool, width: float) -> Scene:
    """For several plans, with one margin in every chart of them. It shows dates only if they start on the same day."""
    longest, dated = max(cases, key=lambda case: case.horizon), len({case.start_date for case in cases}) == 1
    names = [name for case in cases for name in row_names(case)]
    return time_scene(longest, (1, longest.horizon), names, dark=dark, width=width, dates=dated)


def row_name(name: str, short_name: str | None = None) -> str:
    return shorten(short_name if short_name and text_width(name) > _WIDEST_ROW_NAME else name, _WIDEST_ROW_NAME)


def row_names(case: Case) -> list[str]:
    return [row_name(item.name, item.short_name) for item in units_and_streams(case)]


def rule_days(scene: Scene) -> None:
    """Rule the finished panels at each day's start, or at each labelled day's where days are narrow."""
    first, end = scene.x_range
    starts = [first + day for day in range(1, int(end - first))]
    if scene.x_scale < 8:
        starts = [tick.at - 0.5 for tick in scene.bottom_ticks]
    pieces = [(x, top, x, bottom) for top, bottom in scene.panels for x in starts]
    if pieces:
        scene.layers.insert(0, Line("grid", *segments(pieces), scene.theme.grid))
