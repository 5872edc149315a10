"""A chart as plain geometry, for Plotly or Matplotlib to draw.

There is one pair of axes. x is in the chart's own unit, such as days; y is in pixels down from the top of the plot, so
stacked panels share their x axis by construction. All text is plain: each renderer escapes it in its own way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.charts.palette import Theme

Hatch = Literal["", "/", "\\", "x", "|", "-", "+", "."]
Symbol = Literal["down", "up", "right", "cross", "diamond", "square", "dot", "ring", "none"]
Values = Sequence[float] | NDArray[np.floating]

MOST_MARKS = 600


class Box(NamedTuple):
    left: float
    right: float
    top: float
    bottom: float
    colour: str
    label: str = ""
    hover: str = ""
    hatch: Hatch = ""
    data: Any = None
    """What a click on the box reports."""


class Mark(NamedTuple):
    x: float
    y: float
    colour: str
    label: str = ""
    hover: str = ""
    label_before: bool = False
    """The label stands to the left of the mark, not to the right."""


@dataclass(frozen=True)
class Boxes:
    """In every kind of layer, `role` says what it shows, and `key`, if any, is its entry in the legend."""

    role: str
    boxes: Sequence[Box]
    key: str = ""
    outline: str | None = None
    outline_width: float = 1
    filled: bool = True


@dataclass(frozen=True)
class Marks:
    role: str
    marks: Sequence[Mark]
    symbol: Symbol
    key: str = ""
    size: float = 11
    label_colour: str | None = None


@dataclass(frozen=True)
class Line:
    """NaN breaks the line. On screen, a click on a key hides every line of its `group`."""

    role: str
    x: Values
    y: Values
    colour: str
    key: str = ""
    width: float = 1
    dash: Literal["solid", "dash", "dot"] = "solid"
    group: str = ""
    hovers: Sequence[str] = ()
    stocks: Values = ()
    """With `hovers`, the true value at each point, in `unit`."""
    unit: str = ""


class Heading(NamedTuple):
    """Text at the left edge of the plot, which stays put when the x axis is zoomed."""

    y: float
    text: str


class Tick(NamedTuple):
    at: float
    text: str


Layer = Boxes | Marks | Line


@dataclass
class Scene:
    """Layers are drawn in order, over `panels`: the (top, bottom) of each shaded band."""

    theme: Theme
    x_range: tuple[float, float]
    width: float
    """Of the whole chart. The screen stretches it, and uses this only to choose labels."""
    left: float = 50
    right: float = 8
    height: float = 0
    """Of the plot alone."""
    layers: list[Layer] = field(default_factory=list)
    panels: list[tuple[float, float]] = field(default_factory=list)
    headings: list[Heading] = field(default_factory=list)
    y_ticks: list[Tick] = field(default_factory=list)
    top_ticks: list[Tick] = field(default_factory=list)
    bottom_ticks: list[Tick] = field(default_factory=list)
    zoomable: bool = False

    @property
    def x_scale(self) -> float:
        """Pixels to one unit of x."""
        return (self.width - self.left - self.right) / (self.x_range[1] - self.x_range[0])

    @property
    def top(self) -> float:
        return _tick_room(self.top_ticks)

    @property
    def bottom(self) -> float:
        return _tick_room(self.bottom_ticks)

    def add(self, layer: Layer) -> None:
        """Add a layer unless it is empty, so that the legend lists only what is on the chart."""
        if len(layer.boxes if isinstance(layer, Boxes) else layer.marks if isinstance(layer, Marks) else layer.x):
            self.layers.append(layer)

    def band(self, height: float, heading: str = "") -> float:
        """Extend the plot downwards by a shaded panel, and return the panel's top."""
        if heading:
            self.headings.append(Heading(self.height + 11, heading))
            self.height += 19
        top = self.height
        self.height += height
        self.panels.append((top, self.height))
        return top

    def keyed(self) -> list[Layer]:
        """The layers in the legend, streams first. Of several with one role and key, the first stands for all."""
        firsts: dict[tuple[str, str], Layer] = {}
        for layer in self.layers:
            if layer.key:
                firsts.setdefault((layer.role, layer.key), layer)
        return sorted(firsts.values(), key=lambda layer: layer.role != "stream")


def thinned(marks: Sequence[Mark], x_scale: float) -> list[Mark]:
    """Of too many marks for a browser to draw quickly, one for each group that is close together.

    That is the first with a label, or else the first. A mark on its own always stays.
    """
    kept, gap = list(marks), 2.0
    while len(kept) > MOST_MARKS and gap < 200:
        cells: dict[tuple[float, float], Mark] = {}
        for mark in sorted(kept, key=lambda mark: not mark.label):
            cells.setdefault((mark.x * x_scale // gap, mark.y // min(gap, 16)), mark)
        kept, gap = list(cells.values()), gap * 2
    return kept


def segments(pieces: Sequence[tuple[float, float, float, float]]) -> tuple[list[float], list[float]]:
    """The x and y of one Line that draws separate pieces, each (x0, y0, x1, y1)."""
    return (
        [x for x0, _, x1, _ in pieces for x in (x0, x1, np.nan)],
        [y for _, y0, _, y1 in pieces for y in (y0, y1, np.nan)],
    )


def swatch(role: str, key: str, colour: str, hatch: Hatch = "") -> Boxes:
    """A layer that is only an entry in the legend."""
    return Boxes(role, [Box(np.nan, np.nan, 0, 0, colour, hatch=hatch)], key)


def _tick_room(ticks: Sequence[Tick]) -> float:
    return max((21 + 13 * tick.text.count("\n") for tick in ticks), default=4)
