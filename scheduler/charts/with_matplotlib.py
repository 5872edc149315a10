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
from scheduler.charts.labels import FONT_SIZE, LINE, block_width
from scheduler.charts.palette import LIGHT, text_colour
from scheduler.charts.scene import Box, Boxes, Layer, Line, Mark, Marks, Scene
from scheduler.model.case import Case

_DPI = 96
_POINTS = 72 / _DPI  # to a pixel
_KEY_SAMPLE, _KEY_ROW = 32, 18
_MARKERS = {"down": "v", "up": "^", "right": ">", "cross": "X", "diamond": "D", "square": "s", "dot": "o", "ring": "o"}
_MARKERS |= {"stroke": "|"}
_EDGES: dict[str, dict[str, Any]] = {
    "dot": {"mew": 0.7, "mec": LIGHT.background},
    "up": {"mew": 0.5, "mec": LIGHT.background},
    "diamond": {"mew": 0.5, "mec": LIGHT.background},
    "ring": {"mew": 1, "mfc": "none"},
    "stroke": {"mew": 1.1},
}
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
    return scene.top + scene.height + scene.bottom + scene.legend(_KEY_SAMPLE, _KEY_ROW)[1]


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
        """Text whose middle is at `y`. `upright` turns one line to read from the bottom up."""
        lines = text.split("\n") if text else []
        for number, line in enumerate(lines):
            drop = 0.35 * size  # placing by the baseline keeps a row level whatever fonts it mixes
            self.figure.text(
                x + drop * upright,
                y + drop * (not upright) + (number - (len(lines) - 1) / 2) * LINE * size / FONT_SIZE,
                line,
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
            return box._replace(
                left=start, right=end, top=top + box.top, bottom=top + box.bottom, inset=box.inset * scale
            )

        for start, end in scene.panels:
            self.fill(left, right, top + start, top + end, scene.theme.panel)
        clip = TransformedBbox(Bbox([[left, top - 2], [right, bottom + 2]]), self._pixels)
        for layer in scene.layers:
            if isinstance(layer, Line):
                paint = self._area if layer.area else self._line
                paint(layer, zero + np.asarray(layer.x) * scale, top + np.asarray(layer.y)).set_clip_box(clip)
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
        for key in scene.legend(_KEY_SAMPLE, _KEY_ROW)[0]:
            middle = key.y + (_KEY_ROW + LINE * key.text.count("\n")) / 2
            self._key(key.layer, key.text, left + key.x, bottom + scene.bottom + middle)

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

    def _area(self, layer: Line, x: np.ndarray, y: np.ndarray) -> PolyCollection:
        pieces = np.split(np.column_stack([x, y]), np.flatnonzero(np.isnan(x)))
        outlines = [piece[~np.isnan(piece[:, 0])] for piece in pieces]
        shapes = PolyCollection(
            [outline for outline in outlines if len(outline)], facecolors=layer.colour, linewidths=0
        )
        self._add(shapes)
        return shapes

    def _marks(self, layer: Marks, marks: list[Mark]) -> None:
        size = layer.size * _POINTS * {"diamond": 0.7, "stroke": 1}.get(layer.symbol, 0.9)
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
            needed, width, height = (
                block_width(box.label) * 0.95,
                box.right - box.left - box.inset,
                box.bottom - box.top,
            )
            upright = needed > width
            if box.label and (not upright or (needed <= height and width >= FONT_SIZE - 2)):
                x, y, ink = box.right - width / 2, box.top + height / 2, layer.label_colour or text_colour(box.colour)
                lines = box.label.split("\n")  # two lines are set small and close, to fit a bar
                for number, line in enumerate(lines):
                    middle, size = y + (number - (len(lines) - 1) / 2) * 11, FONT_SIZE - len(lines[1:])
                    self.text(x, middle, line, size=size, colour=ink, align="center", upright=upright)

    def _key(self, layer: Layer, text: str, x: float, y: float) -> None:
        if isinstance(layer, Line):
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
