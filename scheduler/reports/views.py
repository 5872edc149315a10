"""The report's charts, cut so that each is legible on one landscape A4 page."""

from collections.abc import Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

from scheduler.charts.costs import cost_scene
from scheduler.charts.labels import titled
from scheduler.charts.scene import Scene
from scheduler.charts.timeline import timeline_scene
from scheduler.charts.traces import stages_of
from scheduler.charts.with_matplotlib import scene_height
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.model.words import days_text

WIDTH = 1040
"""Landscape A4 inside margins of 11 mm, in pixels."""
MOST_DAYS = 92
_MOST_LINES = 4
_FIRST_PAGE, _OTHER_PAGES = 585, 660  # the height left for a chart
_LEAST_PANEL, _TALLEST_PANEL = 56, 130
_MOST_PANELS = 9


class View(NamedTuple):
    title: str
    scene: Scene


def plan_views(plan: Plan) -> list[View]:
    """For each quarter or less: runs and tanks together if they fit, or else tanks apart, a few streams at a time."""
    case, views = plan.case, list[View]()
    length = ceil(case.horizon / ceil(case.horizon / MOST_DAYS))
    names, groups = case.stream_names, _groups(case)

    def panel(flat: Scene, streams: Sequence[str], room: float) -> float:
        return min(_TALLEST_PANEL, 1 + (room - scene_height(flat)) // len(stages_of(case, streams)))

    for first in range(1, case.horizon + 1, length):
        days = first, min(first + length - 1, case.horizon)
        span = f", {days_text(case, *days)}" if length < case.horizon else ""
        scene = partial(timeline_scene, plan, days=days, width=WIDTH, end_labels=True)
        height = panel(scene(tank_height=1), names, _FIRST_PAGE)
        if len(names) <= _MOST_LINES + 1 and height >= _LEAST_PANEL:
            views.append(View(f"Runs and tanks{span}", scene(tank_height=height)))
            continue
        views.append(View(f"Runs{span}", scene(streams=())))
        for number, group in enumerate(groups, 1):
            height = panel(scene(streams=group, gantt=False, tank_height=1), group, _OTHER_PAGES)
            part = f", part {number} of {len(groups)}" if len(groups) > 1 else ""
            views.append(View(f"Tanks{span}{part}", scene(streams=group, gantt=False, tank_height=height)))
    return views


def _groups(case: Case) -> list[Sequence[str]]:
    """The streams that share a page of tanks. Streams on very different routes need more panels, and so fewer do."""
    names = case.stream_names
    for size in range(ceil(len(names) / ceil(len(names) / _MOST_LINES)), 0, -1):
        groups: list[Sequence[str]] = [names[start : start + size] for start in range(0, len(names), size)]
        if all(len(stages_of(case, group)) <= _MOST_PANELS for group in groups):
            break
    return groups


def cost_views(plan: Plan) -> list[View]:
    title = titled("Cost by day", plan.case.currency)
    return [View(title, cost_scene(plan, "day", width=WIDTH))] if plan.cost.total else []
