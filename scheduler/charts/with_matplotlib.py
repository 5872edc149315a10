"""Draws scenes and text with Matplotlib, which writes PNG, SVG and PDF with no browser."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import groupby
from math import isnan
from typing import Any, Literal

import numpy as np
from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from scheduler.charts.fonts import MAIN_FONT, MATPLOTLIB, fonts_for
from scheduler.charts.labels import FONT_SIZE, shorten, text_width
from scheduler.charts.palette import LIGHT, text_colour
from scheduler.charts.scene import Box, Boxes, Layer, Line, Mark, Marks, Scene
from scheduler.model.case import Case

_DPI = 96
_POINTS = 72 / _DPI  # to a pixel
_KEY_ROW = 18
_MARKERS = {"down": "v", "up": "^", "right": ">", "cross": "X", "diamond": "D", "square": "s", "dot": "o", "ring": "o"}
_EDGES: dict[str, dict[str, Any]] = {"dot": {"mew": 0.7, "mec": LIGHT.background}, "ring": {"mew": 1, "mfc": "none"}}
_DASHES = {"solid": (), "dash": (5, 4), "dot": (1.5, 2.5)}
Align = Literal["left", "center", "right"]


@contextmanager
def drawing(case: Case) -> Iterator[None]:
    """Make and save a canvas inside this. It lets in one thread at a time, and sets fonts for the case's names."""
    fonts = fonts_for(case)
    settings = {
        "font.family": fonts.families,
        "font.sans-serif": [MAIN_FONT, "Verdana", "Arial"],  # for SVG, where the viewer lacks the main font
        "text.parse_math": False,
        "text.hinting": "none",
        "svg.fonttype": "none",
        "svg.hashsalt": "blockout",
        # Matplotlib embeds OpenType fonts wrongly as type 42. Type 3 suits any font, and its text is still text.
        "pdf.fonttype": 3 if fonts.fallbacks or fonts.missing else 42,
        "hatch.linewidth": 0.9,
    }
    log = logging.getLogger("matplotlib.font_manager")
    with MATPLOTLIB, style.context(["default", settings]):
        level = log.level
        log.setLevel(logging.ERROR)  # it would tell the terminal of every fallback font that has no bold
        try:
            yield
        finally:
            log.setLevel(level)


def scene_height(scene: Scene) -> float:
    """The room that a scene takes on a canvas, with its ticks and legend."""
    rows = 1 + max((row for _, row, _, _ in _keys(scene)), default=-1)
    return scene.top + scene.height + scene.bottom + rows * _KEY_ROW


class Canvas:
    """A white page, measured in pixels from its top left corner. What is drawn later lies on top."""

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure(figsize=(width / _DPI, height / _DPI), dpi=_DPI)
        self._pixels = Affine2D().scale(1 / width, -1 / height).translate(0, 1) + self.figure.transFigure

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        size: float = FONT_SIZE,
        colour: str = LIGHT.ink,
        align: Align = "left",
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        """One line of text whose middle is at `y`. `upright` turns it to read from the bottom up."""
        if text:
            drop = 0.35 * size  # placing by the baseline keeps a row level whatever fonts it mixes
            self.figure.text(
                x + drop * upright,
                y + drop * (not upright),
                text,
                transform=self._pixels,
                fontsize=size * _POINTS * 0.95,  # the main font is wider than a browser's
                color=colour,
                ha=align,
                va="baseline",
                weight="bold" if bold else "normal",
                rotation=90 * upright,
                rotation_mode="anchor",
                zorder=1,
            )

    def rule(self, left: float, right: float, y: float, colour: str = LIGHT.grid) -> None:
        self._add(Line2D([left, right], [y, y], color=colour, linewidth=0.6))

    def fill(self, left: float, right: float, top: float, bottom: float, colour: str) -> None:
        self._boxes(Boxes("", []), [Box(left, right, top, bottom, colour)])

    def scene(self, scene: Scene, x: float, y: float) -> None:
        """Draw a scene with its top left corner at (x, y)."""
        left, right, top = x + scene.left, x + scene.width - scene.right, y + scene.top
        scale, bottom = scene.x_scale, top + scene.height
        zero = left - scene.x_range[0] * scale

        def place(box: Box) -> Box:
            start, end = max(left, zero + box.left * scale), min(right, zero + box.right * scale)
            return box._replace(left=start, right=end, top=top + box.top, bottom=top + box.bottom)

        for start, end in scene.panels:
            self.fill(left, right, top + start, top + end, scene.theme.panel)
        clip = TransformedBbox(Bbox([[left, top - 2], [right, bottom + 2]]), self._pixels)
        for layer in scene.layers:
            if isinstance(layer, Line):
                line = self._line(layer, zero + np.asarray(layer.x) * scale, top + np.asarray(layer.y))
                line.set_clip_box(clip)
            elif isinstance(layer, Marks):
                self._marks(layer, [m._replace(x=zero + m.x * scale, y=top + m.y) for m in layer.marks])
            else:
                placed = [place(box) for box in layer.boxes if not isnan(box.left)]
                self._boxes(layer, [box for box in placed if box.left < box.right])
        for at, text in scene.headings:
            self.text(left, top + at, text, bold=True)
        for at, text in scene.y_ticks:
            self.text(left - 5, top + at, text, align="right")
        for ticks, start in ((scene.top_ticks, y + 11), (scene.bottom_ticks, bottom + 10)):
            for at, text in ticks:
                for row, part in enumerate(text.split("\n")):
                    self.text(zero + at * scale, start + 13 * row, part, colour=scene.theme.muted, align="center")
        for offset, row, text, layer in _keys(scene):
            self._key(layer, text, left + offset, bottom + scene.bottom + _KEY_ROW * (row + 0.5))

    def picture(self, kind: Literal["png", "svg"], title: str) -> bytes:
        buffer = BytesIO()
        unsigned = {"Software": None} if kind == "png" else dict.fromkeys(("Creator", "Date", "Format", "Type"))
        self.figure.savefig(buffer, format=kind, dpi=2 * _DPI, metadata={"Title": title, **unsigned})
        return buffer.getvalue()

    def _add(self, artist: Artist) -> None:
        artist.set(transform=self._pixels, zorder=1)
        self.figure.add_artist(artist)

    def _line(self, layer: Line, x: Sequence[float] | np.ndarray, y: Sequence[float] | np.ndarray) -> Line2D:
        line = Line2D(x, y, color=layer.colour, linewidth=layer.width * _POINTS, solid_capstyle="butt")
        if dashes := _DASHES[layer.dash]:
            line.set_dashes(dashes)
        self._add(line)
        return line

    def _marks(self, layer: Marks, marks: list[Mark]) -> None:
        size = layer.size * _POINTS * (0.7 if layer.symbol == "diamond" else 0.9)
        for colour in dict.fromkeys(mark.colour for mark in marks):
            x, y = zip(*((mark.x, mark.y) for mark in marks if mark.colour == colour), strict=True)
            line = Line2D(x, y, linestyle="", marker=_MARKERS.get(layer.symbol, ""), ms=size, mew=0, color=colour)
            line.set(**_EDGES.get(layer.symbol, {}))
            self._add(line)
        for mark in marks:
            gap = (layer.size / 2 + 3) * (-1 if mark.label_before else 1)
            align: Align = "right" if mark.label_before else "left"
            self.text(mark.x + gap, mark.y, mark.label, colour=layer.label_colour or LIGHT.ink, align=align)

    def _boxes(self, layer: Boxes, boxes: list[Box]) -> None:
        for hatch, group in groupby(sorted(boxes, key=lambda box: box.hatch), lambda box: box.hatch):
            alike = list(group)
            shapes = PolyCollection(
                [[(b.left, b.top), (b.right, b.top), (b.right, b.bottom), (b.left, b.bottom)] for b in alike],
                facecolors=[box.colour for box in alike] if layer.filled else "none",
                edgecolors=layer.outline or "none",
                linewidths=layer.outline_width * _POINTS if layer.outline else 0,
                hatch=hatch * 4 or None,
                hatchcolors=LIGHT.background,
            )
            self._add(shapes)
        for box in boxes:
            needed, width, height = text_width(box.label) * 0.95, box.right - box.left, box.bottom - box.top
            upright = needed > width
            if box.label and (not upright or (needed <= height and width >= FONT_SIZE - 2)):
                x, y = box.left + width / 2, box.top + height / 2
                self.text(x, y, box.label, colour=text_colour(box.colour), align="center", upright=upright)

    def _key(self, layer: Layer, text: str, x: float, y: float) -> None:
        if isinstance(layer, Line) and layer.role == "stream":
            self.fill(x + 2, x + 16, y - 5, y + 5, layer.colour)
        elif isinstance(layer, Line):
            self._line(layer, [x, x + 18], [y, y])
        elif isinstance(layer, Marks):
            self._marks(layer, [Mark(x + 9, y, layer.marks[0].colour)])
        else:
            self._boxes(layer, [Box(x + 2, x + 16, y - 5, y + 5, layer.boxes[0].colour, hatch=layer.boxes[0].hatch)])
        self.text(x + 22, y, text)


def pdf_bytes(canvases: Sequence[Canvas], title: str) -> bytes:
    buffer = BytesIO()
    with PdfPages(buffer, metadata={"Title": title, "Creator": "Blockout"}) as pages:
        for canvas in canvases:
            pages.savefig(canvas.figure)
    return buffer.getvalue()


def _keys(scene: Scene) -> list[tuple[float, int, str, Layer]]:
    """The legend's entries, each with its distance from the plot's left edge and its row."""
    placed, x, row = [], 0.0, 0
    for layer in scene.keyed():
        text = shorten(layer.key, 440)
        width = text_width(text) + 32
        if x and x + width > scene.width - scene.left:
            x, row = 0, row + 1
        placed.append((x, row, text, layer))
        x += width
    return placed
