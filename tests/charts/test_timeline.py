import json

import numpy as np
import plotly.graph_objects as go
import pytest

from scheduler import simulate
from scheduler.charts.changeovers import changeovers
from scheduler.charts.costs import cost_scene
from scheduler.charts.flow import flow_scene
from scheduler.charts.gantt import UNIT_ROW
from scheduler.charts.overlay import overlay_scene
from scheduler.charts.palette import stream_colours
from scheduler.charts.scene import Mark, thinned
from scheduler.charts.timeline import gantt_scene, timeline_scene
from scheduler.charts.with_plotly import draw, for_browser
from tests.charts.plans import ODD_NAMES, rota, spans, tiny_plan, traces
from tests.plants import random_case, site_case


def drawn(scene):
    return lambda *args, **options: draw(scene(*args, **options))


timeline_figure, gantt_figure = drawn(timeline_scene), drawn(gantt_scene)
cost_figure, flow_figure = drawn(cost_scene), drawn(flow_scene)


def test_runs_are_labelled_bars_in_their_streams_colours():
    plan = tiny_plan()
    (bars,) = traces(timeline_figure(plan), "run")
    assert spans(bars) == [(0.5, 2.5), (2.5, 4.5)]
    assert list(bars.text) == ["A", "B"]
    assert [list(data) for data in bars.customdata] == [[0, 1, 2], [0, 3, 4]]
    assert list(bars.marker.color) == list(stream_colours(plan.case).values())


def test_upliftments_and_spills_are_marked_on_their_days():
    due = [{"day": 3, "stream": "A", "quantity": 250}, {"day": 4, "stream": "B", "quantity": 80}]
    figure = timeline_figure(tiny_plan(upliftments=due))
    found = {role: (list(t.x), list(t.text)) for role in ("met", "short", "spill") for t in traces(figure, role)}
    assert found == {"met": ([4], ["80"]), "short": ([3], ["50 short of 250"]), "spill": ([2], ["100 spilt"])}


def test_a_trace_has_each_days_close_and_drops_at_the_start_of_an_upliftment():
    line = traces(timeline_figure(tiny_plan()), "trace")[0]
    points = [(x, tonnes) for x, tonnes in zip(line.x, line.customdata, strict=True) if not np.isnan(x)]
    feed = [(0.5, 900), (1.5, 800), (2.5, 700), (3.5, 800), (4.5, 900)]
    finished = [(0.5, 0), (1.5, 100), (2.5, 200), (2.5, 0), (3.5, 0), (4.5, 0)]
    assert points == feed + finished
    assert line.text[9] == "Finished, after the upliftment of day 3"


def test_capacity_and_heel_are_on_the_traces_own_scale():
    figure = timeline_figure(rota(2, 1, 20))
    line = traces(figure, "trace")[0]
    slope, zero = np.polyfit(line.customdata[:21], line.y[:21], 1)
    for role, tonnes in (("capacity", 9000), ("heel", 300)):
        heights = np.concatenate([trace.y for trace in traces(figure, role)])
        assert np.nanmin(abs(heights - (zero + slope * tonnes))) < 0.01


def test_idle_days_shutdowns_pins_and_broken_rules_are_marked():
    stop, pin = {"unit": "U", "from": 4, "to": 9}, {"unit": "U", "from": 1, "to": 2, "stream": "A"}
    figure = timeline_figure(tiny_plan("AA--", shutdowns=[stop], pins=[pin]))
    assert spans(*traces(figure, "idle")) == [(2.5, 3.5)]
    assert spans(*traces(figure, "shutdown")) == [(3.5, 4.5)]
    assert list(traces(figure, "pin")[0].x[:2]) == pytest.approx([0.55, 2.45])
    (broken,) = traces(figure, "broken")
    assert (list(broken.x), list(broken.hovertext)) == ([3], ["U stands idle, which it may not on day 3."])
    assert 0 < broken.y[0] < UNIT_ROW


def test_a_tank_out_of_bounds_is_marked_on_its_trace_inside_the_plot():
    unit = {"name": "U", "feed_rate": 500, "yield_percent": 10}
    figure = timeline_figure(tiny_plan("AAAA", units=[unit]))
    marks = [(x, y) for trace in traces(figure, "broken") for x, y in zip(trace.x, trace.y, strict=True)]
    line = traces(figure, "trace")[0]
    assert np.allclose(marks, [(3.5, line.y[3]), (4.5, line.y[4])])
    assert any(shape["y0"] <= marks[-1][1] <= shape["y1"] for shape in figure.layout.shapes)


def test_only_days_that_differ_from_the_baseline_are_marked():
    plan = tiny_plan()
    (moved,) = traces(timeline_figure(plan, baseline=tiny_plan("AAAB")), "moved")
    assert (spans(moved), list(moved.marker.color)) == ([(2.5, 3.5)], [stream_colours(plan.case)["A"]])
    assert not traces(timeline_figure(plan, baseline=plan), "moved")


def test_a_baseline_with_another_start_is_compared_date_by_date():
    rolled, before = tiny_plan("ABBA", start_date="2027-03-02"), tiny_plan("AABB", start_date="2027-03-01")
    assert not traces(timeline_figure(rolled, baseline=before), "moved")


def test_dates_appear_only_with_a_start_date():
    assert list(timeline_figure(tiny_plan()).layout.xaxis.ticktext) == ["1", "2", "3", "4"]
    dated = timeline_figure(tiny_plan(start_date="2028-02-28"))
    assert list(dated.layout.xaxis2.ticktext) == ["28 Feb", "29 Feb", "1 Mar", "2 Mar"]


def test_a_window_of_days_cuts_the_runs_and_the_traces():
    figure = timeline_figure(tiny_plan(), days=(2, 3), streams=["B"])
    assert spans(*traces(figure, "faded run")) + spans(*traces(figure, "run")) == [(1.5, 2.5), (2.5, 3.5)]
    (line,) = traces(figure, "trace")
    assert list(line.customdata[:3]) == [1000, 1000, 900]


def test_aligned_charts_give_a_stream_one_colour_and_drop_dates_that_one_lacks():
    plans = {"One": rota(["P", "Q"], 1, 12), "Two": rota(["R", "P"], 2, 20, start_date=None)}
    figure = gantt_figure(plans)
    pairs = {pair for bars in traces(figure, "run") for pair in zip(bars.text, bars.marker.color, strict=True)}
    assert len(pairs) == len({name for name, _ in pairs}) == len({colour for _, colour in pairs}) == 3
    assert list(figure.layout.xaxis.range) == [0.5, 20.5]
    assert all(text.isdigit() for text in figure.layout.xaxis.ticktext)


def test_dated_plans_are_in_line_by_date():
    plans = {"Later": tiny_plan("BBAA", start_date="2027-03-03"), "Earlier": tiny_plan(start_date="2027-03-01")}
    figure = gantt_figure(plans)
    assert list(figure.layout.xaxis.ticktext) == [f"{day} Mar" for day in range(1, 7)]
    later, earlier = map(spans, traces(figure, "run"))
    assert (later, earlier) == ([(2.5, 4.5), (4.5, 6.5)], [(0.5, 2.5), (2.5, 4.5)])
    assert [list(marks.x) for marks in traces(figure, "short")] == [[5], [3]]
    assert "3 to 4 Mar" in traces(figure, "run")[0].hovertext[0]
    lines = traces(draw(overlay_scene(plans, "A")), "stream")
    assert [(line.x[0], line.x[-1]) for line in lines[:2]] == [(2.5, 6.5), (0.5, 4.5)]


def test_plans_that_are_years_apart_are_in_line_by_day_number():
    figure = gantt_figure({str(year): tiny_plan(start_date=f"{year}-03-01") for year in (2027, 2037)})
    assert list(figure.layout.xaxis.ticktext) == ["1", "2", "3", "4"]


def test_changeovers_are_drawn_with_their_hours_from_day_1_and_across_a_stop():
    unit = {"name": "U", "feed_rate": 100, "yield_percent": 50, "idle_cost": 0, "changeover_hours": 6}
    unit |= {"changeover_cost": {"A": {"B": 70}}, "last_run": {"stream": "A", "days": 3}}
    plan = tiny_plan("B-B-A", horizon=5, units=[unit], currency="€", format=2)
    assert changeovers(plan) == [("U", 1, "A", "B", 6, 70), ("U", 5, "B", "A", 6, 0)]
    figure = timeline_figure(plan)
    (strokes,), (lost,) = traces(figure, "changeover"), traces(figure, "lost hours")
    assert (list(strokes.x), spans(lost)) == ([0.5, 4.5], [(0.5, 0.75), (4.5, 4.75)])
    assert strokes.hovertext[0] == lost.hovertext[0] == "Changeover on U, day 1<br>From A<br>To B<br>6 h lost, cost €70"
    assert not traces(timeline_figure(tiny_plan()), "lost hours")


def all_figures(plan, **options):
    figures = [timeline_figure(plan, baseline=plan, **options), gantt_figure({"<b>x</b>": plan})]
    figures += [timeline_figure(plan, overview=True), timeline_figure(plan, streams=plan.case.stream_names[:1])]
    figures += [cost_figure(plan, by, **options) for by in ("kind", "stream", "day")]
    return [*figures, flow_figure(plan.case, plan, 3, **options), flow_figure(plan.case, None, 0)]


def test_names_are_never_read_as_markup():
    for figure in all_figures(rota(ODD_NAMES, 1, 32), width=2000):
        text = str(figure.to_dict()) + str([list(trace.text or ()) for trace in traces(figure, "run")])
        assert "&lt;b&gt;x&lt;/b&gt;" in text
        assert not any(markup in text for markup in ("<b>", "%{x}", "$5"))


def test_plotly_accepts_every_property():
    pin = {"unit": "U", "from": 1, "to": 1, "stream": "A"}
    plan = tiny_plan("AB--", shutdowns=[{"unit": "U", "from": 4, "to": 4}], pins=[pin])
    for figure in [*all_figures(plan, dark=True), timeline_figure(rota(2, 1, 9), baseline=rota(3, 1, 9))]:
        assert len(go.Figure(figure.to_dict()).data) == len(figure.data)  # raises on a bad property


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("make", [random_case, site_case])
def test_any_schedule_of_any_case_is_drawn_whole(make, seed):
    case, rng = make(seed, days=(1, 9)), np.random.default_rng(seed)
    choices = np.array([*case.stream_names, None], object)
    plan = simulate(case, {unit: rng.choice(choices, case.horizon) for unit in case.unit_names})
    figure = timeline_figure(plan)
    days = sum(sum(bars.x) for role in ("run", "idle", "shutdown") for bars in traces(figure, role))
    assert days == case.horizon * len(case.units)
    assert sum(len(marks.x) for marks in traces(figure, "broken")) == len(plan.broken_rules)
    assert sum(len(marks.x) for marks in traces(figure, "missed")) == len(plan.misses)
    assert sum(len(m.x) for role in ("met", "late", "short") for m in traces(figure, role)) == len(plan.liftings)
    changes = sum(len(marks.x) for marks in traces(figure, "agreed"))
    assert changes == sum(charge.kind == "replanning" for charge in plan.charges)
    assert sum(len(marks.x) for marks in traces(figure, "changeover")) == plan.changeovers
    assert sum(change.cost for change in changeovers(plan)) == pytest.approx(plan.cost.changeover)
    for by in ("kind", "stream", "day"):
        costs = [cost for bars in traces(cost_figure(plan, by), "cost") for cost in bars.customdata]
        assert sum(costs) == pytest.approx(plan.cost.total)


def test_tanks_that_hold_nothing_are_drawn():
    tanks = [{"capacity": 0, "stock": 0}] * 2
    stream = {"name": "A", "arrival_rate": 0, "spill_penalty": 0, "shortfall_penalty": 0, "tanks": tanks}
    plan = tiny_plan("AAAA", streams=[stream], units=[{"name": "U", "feed_rate": 0, "yield_percent": 0}])
    timeline, *others = all_figures(plan)
    assert np.isfinite(traces(timeline, "trace")[0].y[:5]).all()
    assert all(figure.layout.height > 0 for figure in others)


@pytest.mark.parametrize("size", [(1, 1, 4), (3, 3, 30), (8, 5, 90), (12, 8, 366)])
def test_ticks_never_collide(size):
    scene = timeline_scene(rota(*size))
    assert np.diff([tick.at for tick in scene.top_ticks]).min() * scene.x_scale >= 44
    assert np.diff(sorted(tick.at for tick in scene.y_ticks)).min() >= 11


def test_costs_are_broken_down_as_worked_out_by_hand():
    plan = tiny_plan()
    assert list(traces(cost_figure(plan, "kind"), "total")[0].text) == ["300", "500", "50", "0", "0"]
    assert list(traces(cost_figure(plan, "stream"), "total")[0].text) == ["500", "350"]
    (bars,) = traces(cost_figure(plan, "day"), "cost")
    assert [(round(left + 0.42), cost) for left, cost in zip(bars.base, bars.customdata, strict=True)] == [
        (2, 300),
        (3, 500),
        (3, 50),
    ]


def test_the_flow_diagram_shows_the_chosen_day():
    plan = tiny_plan()

    def shown(figure):
        tanks = [stock for shells in traces(figure, "tank") for *_, stock in shells.customdata]
        return tanks, traces(figure, "running")[0].text[0], [text for t in traces(figure, "alert") for text in t.text]

    assert shown(flow_figure(plan.case, None, 0)) == ([900, 0, 900, 0], "Last ran A", [])
    assert shown(flow_figure(plan.case, plan, 2)) == ([700, 200, 1000, 0], "A", ["100 spilt"])
    assert shown(flow_figure(plan.case, plan, 3)) == ([800, 0, 900, 100], "B", ["50 short"])
    figure = flow_figure(plan.case, plan, 2)
    fills = np.array(traces(figure, "fill")[0].width) / traces(figure, "tank")[0].width[0]
    assert fills == pytest.approx([0.7, 0.2, 1])


def test_a_year_of_broken_rules_is_drawn_with_few_marks():
    case = rota(12, 8, 366).case
    plan = simulate(case, {unit: [case.stream_names[j]] * 366 for j, unit in enumerate(case.unit_names)})
    figure = timeline_figure(plan)
    assert len(plan.broken_rules) > 4000 and len(plan.spills) > 2000
    for role in ("broken", "spill", "tank spill"):
        assert 50 < sum(len(marks.x) for marks in traces(figure, role)) < 1000


def test_thinning_keeps_a_lone_mark_and_a_label():
    lone, labelled = Mark(300, 90, "red"), Mark(50.01, 0, "red", "total")
    kept = thinned([*(Mark(x / 50, 0, "red") for x in range(5000)), lone, labelled], 2)
    assert len(kept) < 600 and lone in kept and labelled in kept


@pytest.mark.parametrize("width", range(500, 2000, 250))
def test_a_shortfall_is_spelt_out_on_the_side_that_has_room(width):
    plan = tiny_plan("A" * 30, horizon=30, upliftments=[{"day": 29, "stream": "A", "quantity": 5000}])
    assert traces(timeline_figure(plan, width=width), "short")[0].text[0].endswith("short of 5,000")


def test_a_scene_reaches_the_browser_as_its_figure_would():
    scene = timeline_scene(rota(ODD_NAMES, 2, 20))
    text, layout = for_browser(scene)
    direct, by_figure = json.loads(text, parse_constant=pytest.fail), json.loads(draw(scene).to_json())
    assert direct["data"] == by_figure["data"]
    assert direct["layout"]["annotations"] == by_figure["layout"]["annotations"] == layout["annotations"]
