"""The overview of every tank, the view by stream, and the public figure."""

import numpy as np
import plotly.graph_objects as go
import pytest

from scheduler import Case, CaseError, Stream, Tank, Unit, simulate
from scheduler.charts.palette import DARK, LIGHT, STREAM_COLOURS, stream_colours, tint
from scheduler.charts.timeline import tank_views, timeline_figure, timeline_scene
from scheduler.charts.with_plotly import draw
from tests.charts.plans import rota, site_plan, spans, tiny_plan, traces
from tests.charts.test_palette_and_labels import contrast


def overview(plan):
    return draw(timeline_scene(plan, overview=True))


def near(figure, limit):
    return [
        (span, text.split("<br>")[0])
        for bars in traces(figure, f"near {limit}")
        for span, text in zip(spans(bars), bars.hovertext, strict=True)
    ]


@pytest.mark.parametrize(
    ("streams", "titles"),
    [
        (1, ["Grade 1", "Overview"]),
        (3, ["All streams", "Overview", "Grade 1"]),
        (4, ["Overview", "Grade 1", "Grade 2"]),
    ],
)
def test_lines_are_overlaid_only_for_a_few_streams(streams, titles):
    plan = rota(streams, 1, 8)
    assert [view.title for view in tank_views(plan.case)][:3] == titles
    figure = timeline_figure(plan)
    assert (len(traces(figure, "trace")), len(traces(figure, "fill"))) == ((0, 4) if streams == 4 else (streams, 0))


def test_the_overview_draws_each_tank_as_a_share_of_its_own_capacity():
    scene = timeline_scene(site_plan(), overview=True)
    assert [tick.text for tick in scene.y_ticks[-6:]] == ["A", "B", "B", "A", "A", "B"]
    feed = traces(draw(scene), "fill")[0]
    assert list(feed.customdata[:3]) == [500, 400, 200]
    assert feed.text[2] == "Feed, close of day 2<br>20% full"
    heights = feed.y[7] - np.array(feed.y[:3])
    assert heights / heights[0] == pytest.approx([1, 0.8, 0.4], abs=1e-4)


def test_the_overview_marks_the_days_near_a_limit():
    figure = overview(tiny_plan())
    assert near(figure, "capacity") == [((0.5, 2.5), "B: Feed")]
    assert near(figure, "heel") == [
        ((2.5, 4.5), "A: Finished"),
        ((0.5, 2.5), "B: Finished"),
    ]
    assert [list(marks.x) for marks in traces(figure, "tank spill")] == [[2.5]]


def test_a_tank_that_is_emptied_in_the_morning_and_refilled_by_night_is_near_its_heel():
    assert ((2.5, 3.5), "A: Finished") in near(overview(tiny_plan("AAAA")), "heel")


@pytest.mark.parametrize(
    ("stock", "said"),
    [(551, "55% full"), (550, "55% full, 50 t above its heel"), (480, "48% full, 20 t below its heel")],
)
def test_near_is_within_a_twentieth_of_the_capacity(stock, said):
    streams = [Stream("A", 0, 0, 0, [Tank(1000, stock + 200, 500), Tank(1000, 500)])]
    plan = simulate(Case(1, streams, [Unit("U", 200, 100)]), {"U": "A"})
    figure = overview(plan)
    assert traces(figure, "fill")[0].text[1] == f"Feed, close of day 1<br>{said}"
    assert near(figure, "heel") == [((0.5, 1.5), "A: Feed")] * ("heel" in said)


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_a_near_limit_stands_out_from_every_fill_by_lightness_alone(theme):
    assert min(contrast(theme.strong, tint(colour, theme.panel, 0.45)) for colour in STREAM_COLOURS) > 3


def test_one_stream_has_its_runs_picked_out_and_the_days_that_fill_its_tanks():
    plan = site_plan()
    figure = timeline_figure(plan, stream="A")
    (own,), (others,) = traces(figure, "run"), traces(figure, "faded run")
    assert (set(own.text), set(others.text)) == ({"A"}, {"B"})
    assert set(own.marker.color) == {stream_colours(plan.case)["A"]}
    assert stream_colours(plan.case)["B"] not in others.marker.color
    assert spans(*traces(figure, "filling")) == [(0.5, 2.5), (0.5, 4.5)]
    assert [heading.text for heading in figure.layout.annotations][1:] == [
        "Feed, bbl",
        "After X or Y, bbl",
        "Finished, bbl",
    ]


def test_no_view_and_no_click_on_the_legend_hides_a_shutdown_a_shortfall_or_a_spill():
    plan = tiny_plan("AAB-", shutdowns=[{"unit": "U", "from": 4, "to": 4}])
    for view in tank_views(plan.case):
        figure = draw(timeline_scene(plan, streams=view.streams, overview=view.overview))
        assert spans(*traces(figure, "shutdown")) == [(3.5, 4.5)]
        assert [list(marks.x) for role in ("short", "spill") for marks in traces(figure, role)] == [[3], [2]]
        assert (figure.layout.legend.itemclick, figure.layout.legend.itemdoubleclick) == (False, False)


def test_the_public_figure_is_an_ordinary_one():
    figure = timeline_figure(rota(2, 1, 200), dark=True)
    assert go.Figure(figure.to_dict()).layout.paper_bgcolor == DARK.background  # raises on a bad property
    assert figure.layout.xaxis2.labelalias["10"] == "13 Jan"
    with pytest.raises(CaseError, match=r'"Grade 3" is not a stream of this case.*Grade'):
        timeline_figure(rota(2, 1, 4), stream="Grade 3")
