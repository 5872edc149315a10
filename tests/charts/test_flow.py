"""The flow diagram of a site."""

from dataclasses import replace
from itertools import pairwise

import pytest

from scheduler import Schedule, Upliftment, simulate
from scheduler.charts.flow import flow_scene
from scheduler.charts.flow_layout import UNIT_WIDTH, FlowLayout
from scheduler.model.case import routes
from tests.editing.sites import SITE
from tests.plants import site_case


@pytest.mark.parametrize("seed", range(30))
def test_each_route_is_piped_from_left_to_right_through_its_own_units_alone(seed):
    case = site_case(seed, streams=(2, 8), units=(2, 6))
    layout, served = FlowLayout(case), routes(case).streams_of
    for stream, steps in routes(case).steps.items():
        assert all(left < right for left, right in pairwise(layout.slots[stream]))
        pipes = [pipe for step in steps for unit in step for pipe in layout.pipes(stream, unit)]
        assert all(x0 <= x1 for x0, _, x1, _ in pipes)
        for unit, left in layout.unit_x.items():
            crossing = [y for x0, y, x1, _ in pipes if x0 < left + UNIT_WIDTH / 2 < x1]
            assert not any(top <= y <= bottom for top, bottom in layout.body(unit, served(unit)) for y in crossing)


def test_it_names_tanks_by_their_units_and_shows_the_day():
    case = replace(SITE, quantity_unit="m³", upliftments=[Upliftment(1, "Light", 500, until=2)])
    days = {"Tar": ["Light"] * 4, "Ex1": [None] * 4, "Ex2": [None] * 4, "Wax": ["Heavy"] * 4, "Hydro": [None] * 4}
    scene = flow_scene(case, simulate(case, Schedule(days, {"Wax": [1]})), 1)
    titles = [tick.text for tick in sorted(scene.top_ticks)]
    assert titles[:6] == ["Feed", "Tar", "After Tar", "Ex1", "Ex2", "After Ex1 or Ex2"]
    labels = {x.role: [item.label for item in getattr(x, "boxes", getattr(x, "marks", ()))] for x in scene.layers}
    assert (labels["running"], labels["unit"][0]) == (["H at 60%"], "Off route")
    assert (labels["alert"], labels["stock"][0]) == (["407 waiting"], "150 m³")
