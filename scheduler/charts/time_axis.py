"""The time axis that Gantt charts, tank traces and daily costs share. Day d spans d - 0.5 to d + 0.5."""

from collections.abc import Iterator
from contextlib import contextmanager

from scheduler.charts.labels import LINE, block_width, fitting, halved, names_of, text_width, wrapped
from scheduler.charts.palette import theme
from scheduler.charts.scene import Calendar, Line, Scene, moved_by, segments
from scheduler.model.case import Case, Stream, Unit
from scheduler.model.limits import MAX_HORIZON
from scheduler.model.words import date_text

Days = tuple[int, int]
"""A first and a last day, inclusive."""

WIDEST_ROW_NAME = 180
_NARROW_MARGIN = 110
_LONGEST_SPAN = 3 * MAX_HORIZON  # days; plans that are further apart would be slivers on one calendar


def time_scene(
    case: Case, days: Days, names: list[str], *, dark: bool, width: float, right: float = 8, dates: bool = True
) -> Scene:
    """An empty scene with dates or day numbers along the top and bottom, and a left margin that fits `names`."""
    left = max([36, *map(block_width, names)]) + 10
    dated = dates and case.start_date is not None
    scene = Scene(theme(dark), (days[0] - 0.5, days[1] + 0.5), width, left, max(right, 18 * dated), zoomable=True)
    shown = range(days[0], days[1] + 1)
    texts = [date_text(when) if dated and (when := case.date_of(day)) else str(day) for day in shown]
    if dated:  # dates keep to one weekday, and plain day numbers to round ones
        scene.calendar = Calendar(days[0], texts, (1, 2, 3, 7, 14, 28, 56, 112), days[0], 46)
    else:
        scene.calendar = Calendar(days[0], texts, (1, 2, 5, 10, 20, 30, 60), 0, 8 + text_width(texts[-1]))
    scene.top_ticks = scene.calendar.ticks(scene.x_scale)
    scene.bottom_ticks = list(scene.top_ticks)
    return scene


def shared_time_scene(cases: list[Case], *, dark: bool, width: float) -> tuple[Scene, list[int]]:
    """For several plans, with one margin in every chart of them; and how many days after the earliest each starts.

    Dated plans are in line by date. If one has no dates, or they are years apart, all are in line by day number.
    """
    starts = [case.start_date for case in cases if case.start_date]
    shifts = [(start - min(starts)).days for start in starts]
    dated = len(starts) == len(cases) and max(shifts) < _LONGEST_SPAN
    shifts = shifts if dated else [0] * len(cases)
    last = max(shift + case.horizon for shift, case in zip(shifts, cases, strict=True))
    names = [name for case in cases for name in row_names(case)]
    return time_scene(cases[shifts.index(0)], (1, last), names, dark=dark, width=width, dates=dated), shifts


@contextmanager
def starting_later(scene: Scene, days: int) -> Iterator[None]:
    """What is added within this is in the day numbers of a plan that starts `days` after the scene's day 1."""
    whole, count = scene.x_range, len(scene.layers)
    scene.x_range = whole[0] - days, whole[1] - days
    yield
    scene.x_range = whole
    if days:
        scene.layers[count:] = [moved_by(layer, days) for layer in scene.layers[count:]]


def row_name(item: Unit | Stream) -> str:
    """A name for the margin, in one line or two.

    A unit's row has room for two. A stream's is thin, so it has two only if neither of its names fits in one.
    """
    if isinstance(item, Stream):
        return fitting(names_of(item), WIDEST_ROW_NAME) or _in_two(min(names_of(item), key=text_width))
    forms = [name if text_width(name) <= _NARROW_MARGIN else _in_two(name) for name in names_of(item)]
    return next((form for form in forms if block_width(form) <= WIDEST_ROW_NAME), min(forms, key=block_width))


def _in_two(name: str) -> str:
    """A word is divided only if the margin could not hold it otherwise."""
    if block_width(halved(name)) <= 1.5 * WIDEST_ROW_NAME:
        return halved(name)
    width = text_width(name) / 2
    while wrapped(name, width).count("\n") > 1:
        width += 8
    return wrapped(name, width)


def row_height(name: str, least: float) -> float:
    return max(least, 2 * LINE) if "\n" in name else least


def row_names(case: Case) -> list[str]:
    return [*map(row_name, case.units), *map(row_name, case.streams)]


def rule_days(scene: Scene) -> None:
    """Rule the finished panels at each day's start, or at each labelled day's where days are narrow."""
    first, end = scene.x_range
    starts = [first + day for day in range(1, int(end - first))]
    if scene.x_scale < 8:
        starts = [tick.at - 0.5 for tick in scene.bottom_ticks]
    pieces = [(x, top, x, bottom) for top, bottom in scene.panels for x in starts]
    if pieces:
        scene.layers.insert(0, Line("grid", *segments(pieces), scene.theme.grid))
