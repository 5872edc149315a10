"""The report's charts, cut so that each is legible on one landscape A4 page."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import ceil, inf
from typing import NamedTuple

from scheduler.charts.costs import cost_scene
from scheduler.charts.labels import titled
from scheduler.charts.overview import THINNEST_ROW, add_overview
from scheduler.charts.scene import Scene
from scheduler.charts.time_axis import Days, row_names, rule_days, time_scene
from scheduler.charts.timeline import MOST_LINES, timeline_scene
from scheduler.charts.traces import stages_of
from scheduler.charts.with_matplotlib import scene_height
from scheduler.model.case import routes
from scheduler.model.plan import Plan
from scheduler.model.routes import Stage
from scheduler.model.words import when_text

WIDTH = 1040
"""Landscape A4 inside margins of 11 mm, in pixels."""
MOST_DAYS = 92
_FIRST_PAGE, _OTHER_PAGES = 585, 660  # the height left for a chart
_LEAST_PANEL, _LEAST_ALONE, _TALLEST_PANEL = 56, 45, 130


class View(NamedTuple):
    title: str
    scene: Scene


def plan_views(plan: Plan) -> list[View]:
    """For each quarter or less, the runs and every tank's fill. Then a page for each stream, if lines are too many."""
    case, views = plan.case, list[View]()
    length, names, lined = ceil(case.horizon / ceil(case.horizon / MOST_DAYS)), case.stream_names, True
    for first in range(1, case.horizon + 1, length):
        days = first, min(first + length - 1, case.horizon)
        span = f", {when_text(case, *days)}" if length < case.horizon else ""
        scene = partial(timeline_scene, plan, days=days, width=WIDTH, end_labels=True)
        lines = len(names) <= MOST_LINES and _with_panels(plan, scene, names, _FIRST_PAGE)
        lined = lined and bool(lines)
        if not lines and (both := _with_overview(plan, scene)):
            views.append(View(f"Runs and every tank's fill{span}", both))
            continue
        views.append(View(f"Runs and tanks{span}", lines) if lines else View(f"Runs{span}", scene(streams=())))
        pages = list(_overviews(plan, days))
        for number, page in enumerate(pages, 1):
            views.append(View(f"Every tank's fill{span}" + f", part {number} of {len(pages)}" * (len(pages) > 1), page))
    return views if lined else views + [_stream_view(plan, name) for name in names]


def _with_panels(
    plan: Plan, scene: Callable[..., Scene], streams: Sequence[str], room: float, least: float = _LEAST_PANEL
) -> Scene | None:
    """With the streams' tanks in panels as tall as the room allows, or None if that is too low to read."""
    spare = room - scene_height(scene(streams=streams, tank_height=1))
    height = min(_TALLEST_PANEL, 1 + spare // len(stages_of(plan.case, streams)))
    return scene(streams=streams, tank_height=height) if height >= least else None


def _with_overview(plan: Plan, scene: Callable[..., Scene]) -> Scene | None:
    """With rows as tall as the first page allows, or None if it cannot hold the thinnest."""
    stages, spare = routes(plan.case).stages, _FIRST_PAGE - scene_height(scene(overview=True, tank_height=0))
    rows = THINNEST_ROW * sum(len(stage.levels) for stage in stages)
    return scene(overview=True, tank_height=(rows + spare) / len(stages)) if spare >= 0 else None


def _stream_view(plan: Plan, name: str) -> View:
    """Over the whole horizon. The Gantt chart gives way if it would crowd the tanks."""
    scene = partial(timeline_scene, plan, width=WIDTH, stream_legend=False)
    fitted = _with_panels(plan, scene, [name], _OTHER_PAGES, _LEAST_ALONE)
    fitted = fitted or _with_panels(plan, partial(scene, gantt=False), [name], _OTHER_PAGES, -inf)
    assert fitted
    return View(f"{name}, from feed to finished", fitted)


def _overviews(plan: Plan, days: Days) -> Iterator[Scene]:
    """As many stages to a page as fit."""

    def page(stages: Sequence[Stage]) -> Scene:
        scene = time_scene(plan.case, days, row_names(plan.case), dark=False, width=WIDTH)
        add_overview(scene, plan, stages, THINNEST_ROW)
        rule_days(scene)
        return scene

    stages = routes(plan.case).stages
    while stages:
        count = len(stages)
        while (height := scene_height(scene := page(stages[:count]))) > _OTHER_PAGES and count > 1:
            count = max(1, int(count * _OTHER_PAGES / height))
        yield scene
        stages = stages[count:]


def cost_views(plan: Plan) -> list[View]:
    title = titled("Cost by day", plan.case.currency)
    return [View(title, cost_scene(plan, "day", width=WIDTH))] if plan.cost.total else []
