from itertools import combinations

import numpy as np
import pytest

from scheduler.charts.labels import abbreviate, shorten, text_width
from scheduler.charts.palette import DARK, LIGHT, STREAM_COLOURS, luminance, text_colour
from scheduler.model.limits import MAX_STREAMS
from scheduler.model.words import amount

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


@pytest.mark.parametrize(
    "names",
    [
        ("SN150", "SN500", "Spindle", "Bright stock"),
        tuple(f"Grade {number}" for number in range(1, 13)),
        ("Base oil light", "Base oil heavy", "Base", "B"),
        ("基础油 150", "基础油 500", "光亮油"),
    ],
)
def test_bar_labels_fit_and_tell_streams_apart(names):
    for width in range(8, 130, 3):
        labels = [label for name in names if (label := abbreviate(name, names, width))]
        assert len(set(labels)) == len(labels)
        assert all(text_width(label) <= width for label in labels)
        assert width < 34 or len(labels) == len(names)


def test_a_long_name_keeps_both_ends():
    assert shorten("Solvent neutral base oil 150", 100) == "Solvent ne…150"


def test_a_small_amount_is_not_shown_as_nothing():
    assert [amount(value) for value in (0, 0.004, 9.5, 1420.4)] == ["0", "0.004", "9.5", "1,420"]
