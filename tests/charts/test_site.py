"""The charts of `site_plan`.

Z makes 100, 50, 50 and 100 of A. Aurora takes 100 on day 2 and its last 30 on day 3. The next upliftment takes 20 on
day 3 and 50 on day 4, and is 430 short. A's feed falls to 200 on day 2, and finished B closes at 90.
"""

import json
import re
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from scheduler import Upliftment, simulate
from scheduler.charts.costs import cost_scene
from scheduler.charts.labels import own_text
from scheduler.charts.overlay import overlay_scene
from scheduler.charts.palette import stream_colours
from scheduler.charts.timeline import timeline_scene
from scheduler.charts.with_plotly import draw, for_browser
from scheduler.editing.renaming import Renaming
from tests.charts.plans import rota, site_plan, spans, tiny_plan, traces

PLAN = site_plan()
SCENE = timeline_scene(PLAN, width=1200)
FIGURE = draw(SCENE)


def headings(scene):
    return [heading.text for heading in scene.headings]


def test_each_stage_has_a_panel():
    assert headings(SCENE)[1:] == ["Feed, bbl", "After W, bbl", "After X or Y, bbl", "Finished, bbl"]
    for line, panels in zip(traces(FIGURE, "trace"), ([2, 4, 5], [2, 3, 5]), strict=True):
        assert [n for n, (top, foot) in enumerate(SCENE.panels) if any(top < y < foot for y in line.y)] == panels
    assert "After W, bbl" not in headings(timeline_scene(PLAN, streams=["A"]))


def test_a_dip_moves_the_limit_that_is_drawn():
    line = traces(FIGURE, "trace")[1]
    for role, stock in (("capacity", 1030), ("heel", 40)):
        opening = line.y[list(line.customdata).index(stock)]
        assert np.nanmin(abs(np.concatenate([trace.y for trace in traces(FIGURE, role)]) - opening)) < 0.01


def test_days_at_the_turndown_rate_and_days_not_as_agreed_are_marked():
    assert spans(*traces(FIGURE, "turned down")) == [(1.5, 3.5)]
    assert spans(*traces(FIGURE, "slowdown")) == [(5.5, 6.5)]
    assert "Turned down on days 2 to 3" in traces(FIGURE, "run")[0].hovertext[-2]
    (dots,) = traces(FIGURE, "agreed")
    assert [text.split("<br>")[:2] for text in dots.hovertext] == [
        ["Agreed: X stands idle", "day 2"],
        ["Agreed: Z runs B", "day 1"],
    ]
    assert dots.marker.color[1] == stream_colours(PLAN.case)["B"]


def test_upliftments_show_their_names_windows_and_waits():
    (windows,), (late,), (short,) = (traces(FIGURE, role) for role in ("window", "late", "short"))
    assert spans(windows) == [(1.5, 4.5), (2.5, 4.5)] and windows.y[0] != windows.y[1]
    assert spans(*traces(FIGURE, "waiting")) == [(2, 3), (3, 4)]
    assert (list(late.x), list(late.text)) == ([3], ["Aurora: 30 late of 130"])
    assert (list(short.x), list(short.text)) == ([4], ["430 short of 500"])
    assert "Late penalty €960" in short.hovertext[0]
    line = traces(FIGURE, "trace")[0]
    assert [x for x, text in zip(line.x, line.text, strict=True) if "upliftment" in text] == [1.5, 2.5, 3.5]


def test_many_upliftments_on_one_day_share_a_few_rows():
    due = [Upliftment(2, "A", 1, name=f"Truck {number}") for number in range(40)]
    (marks,) = traces(draw(timeline_scene(site_plan(upliftments=due))), "met")
    assert (len(marks.y), len(set(marks.y))) == (40, 16)


def test_a_target_is_shaded_up_to_its_limit_and_its_misses_are_ringed():
    (zones,), (rings,), line = traces(FIGURE, "target"), traces(FIGURE, "missed"), traces(FIGURE, "trace")[0]
    assert spans(zones) == [(0.5, 6.5), (0.5, 6.5), (5.5, 6.5)]
    slope, zero = np.polyfit(line.customdata[:7], line.y[:7], 1)
    assert zones.y[0] - zones.width[0] / 2 == pytest.approx(zero + slope * 250, abs=0.01)
    assert list(rings.x) == [2.5, 3.5, 4.5, 5.5, 6.5, 6.5]
    assert "10 bbl above its target of at most 80 bbl<br>Penalty €30" in rings.hovertext[-1]


def test_a_case_without_a_sites_rules_has_none_of_their_keys():
    keys = {"Turned down", "Slowdown", "Not as agreed", "Laycan window", "Waiting", "Upliftment late"}
    keys |= {"Outside a target", "Target missed"}
    assert keys <= {layer.key for layer in SCENE.keyed()}
    plain = timeline_scene(tiny_plan())
    assert not keys & {layer.key for layer in plain.keyed()} and not traces(draw(plain), "filling")


def test_every_chart_uses_the_cases_labels_and_keeps_them_as_text():
    due = [Upliftment(2, "A", 130, 4, "<b>%{x}")]
    plan = site_plan(quantity_unit="<b>%{x}", currency="$<b>", upliftments=due)
    scenes = [timeline_scene(plan), overlay_scene({"One": plan}, "A")]
    for scene in scenes + [cost_scene(plan, by) for by in ("kind", "stream", "day")]:
        text = json.dumps(json.loads(for_browser(scene)[0]))
        assert "&lt;b&gt;" in text and not re.search(r"<b>|%\{x|\$|[\d},] t\b", text)
        assert len(go.Figure(draw(scene).to_dict()).data) > 1  # raises on a bad property


def test_costs_by_kind_list_the_kinds_that_the_case_can_incur():
    (totals,) = traces(draw(cost_scene(PLAN, "kind")), "total")
    assert list(totals.text) == ["0", "4,300", "0", "0", "0", "1,020", "14", "280", "22"]


def test_a_short_name_stands_in_only_where_the_name_does_not_fit():
    name = "Bright stock for export, low pour point"
    case = rota([name, "Base stock"], 1, 8).case
    streams = [replace(case.streams[0], short_name="BS"), case.streams[1]]
    case = replace(case, streams=streams, units=[replace(case.units[0], short_name="润")])
    for days, label in ((8, name), (2, "Bright stock for\nexport, low pour point"), (1, "BS")):
        scene = timeline_scene(simulate(case, {"Unit 1": [name] * days + ["Base stock"] * (8 - days)}))
        assert next(layer for layer in scene.layers if layer.role == "run").boxes[0].label == label
    assert [tick.text for tick in scene.y_ticks[:2]] == ["Unit 1", "BS"]
    assert scene.keyed()[0].key == f"{name} (BS)" and "润" in own_text(case)


def test_overlaid_plans_match_their_tanks_across_routes():
    short, long = rota(["P"], 1, 6), rota(["P"], 2, 6)
    scene = overlay_scene({"Short": short, "Long": long}, "P")
    assert headings(scene) == ["Feed, t", "After Unit 1, t", "Finished, t"]
    assert [layer.key for layer in scene.layers if layer.role == "stream"] == ["Short", "Long", "Long", "Short", "Long"]
    case = Renaming({}, {"Unit 1": "FEU"}).case(long.case)
    renamed = simulate(case, dict(zip(case.unit_names, long.schedule.values(), strict=True)))
    assert headings(overlay_scene({"Old": long, "New": renamed}, "P"))[1] == "After Unit 1 / After FEU, t"
