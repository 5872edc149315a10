import json
from itertools import combinations

import numpy as np
import pytest

from scheduler.charts.costs import cost_scene
from scheduler.charts.flow import flow_scene
from scheduler.charts.labels import block_width, wrapped
from scheduler.charts.palette import DARK, LIGHT, STREAM_COLOURS, luminance, text_colour
from scheduler.charts.timeline import timeline_scene
from scheduler.charts.with_plotly import for_browser
from scheduler.model.limits import MAX_STREAMS
from scheduler.model.words import amount, when_text, window_text
from tests.charts.plans import rota
from tests.plants import tiny

# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
VISION = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def cielab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    x, y, z = np.cbrt(TO_XYZ @ np.clip(VISION[vision] @ linear, 0, 1) / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def contrast(a, b):
    low, high = sorted((luminance(a), luminance(b)))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("vision", VISION)
def test_every_two_streams_can_be_told_apart(vision):
    assert len(STREAM_COLOURS) == MAX_STREAMS
    distances = [np.linalg.norm(cielab(a, vision) - cielab(b, vision)) for a, b in combinations(STREAM_COLOURS, 2)]
    assert min(distances) > 15


@pytest.mark.parametrize("colour", STREAM_COLOURS)
def test_a_stream_shows_on_both_themes_and_its_label_is_readable(colour):
    assert min(contrast(colour, LIGHT.panel), contrast(colour, DARK.panel)) > 1.6
    assert contrast(colour, text_colour(colour)) >= 4.5


LONG_NAMES = ["Spindle oil SOS 70", "Solvent neutral base oil 150, for export in drums", "W" * 60, "基础油" * 9]


@pytest.mark.parametrize("name", LONG_NAMES)
def test_wrapped_text_fits_and_loses_nothing(name):
    for width in range(12, 400, 17):
        text = wrapped(name, width)
        assert block_width(text) <= width and "".join(text.split()) == "".join(name.split())


@pytest.mark.parametrize("width", [600, 1000, 2000])
def test_a_name_is_whole_or_absent_in_every_chart(width):
    plan, whole = rota(LONG_NAMES, 1, 30), {"".join(name.split()) for name in LONG_NAMES}
    scenes = [timeline_scene(plan, width=width), cost_scene(plan, "kind", width=width)]
    for scene in [*scenes, cost_scene(plan, "stream", width=width), flow_scene(plan.case, plan, 3, width=width)]:
        bars = [box.label for layer in scene.layers if layer.role in ("run", "cost") for box in layer.boxes]
        rows = [tick.text for tick in scene.y_ticks if scene is not scenes[1] and tick.text != "Unit 1"]
        assert {"".join(text.split()) for text in bars + rows} <= {"", *whole}
        assert all(block_width(tick.text) < scene.left for tick in scene.y_ticks)
        assert "…" not in json.dumps(json.loads(for_browser(scene)[0]), ensure_ascii=False)


def test_days_are_dates_in_a_dated_case():
    spans = [(1, None), (1, 2), (2, 4)]
    dated, plain = tiny(start_date="2027-02-27"), tiny()
    assert [window_text(dated, *span) for span in spans] == ["27 Feb", "27–28 Feb", "28 Feb–2 Mar"]
    assert [window_text(plain, *span) for span in spans] == ["1", "1–2", "2–4"]
    assert [when_text(case, 2, 4) for case in (dated, plain)] == ["Sun 28 Feb to Tue 2 Mar", "days 2 to 4"]


def test_a_small_amount_is_not_shown_as_nothing():
    assert [amount(value) for value in (0, 0.004, 9.5, 1420.4)] == ["0", "0.004", "9.5", "1,420"]
