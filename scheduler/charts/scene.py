"""A chart as plain geometry, for Plotly or Matplotlib to draw.

There is one pair of axes. x is in the chart's own unit, such as days; y is in pixels down from the top of the plot, so
stacked panels share their x axis by construction. All text is plain: each renderer escapes it in its own way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.charts.labels import LINE, block_width, wrapped
from scheduler.charts.palette import Theme

Hatch = Literal["", "/", "\\", "x", "|", "-", "+", "."]
Symbol = Literal["down", "up", "right", "cross", "diamond", "square", "dot", "ring", "stroke", "none"]
Values = Sequence[float] | NDArray[np.floating]

MOST_MARKS = 600
_BOLD = 1.08  # times as wide as plain text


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
    choices: tuple[str, ...] = ()
    """The labels that a zoom chooses from, best first. `label` is the one that fits before any zoom."""
    inset: float = 0
    """The part at its left end, in units of x, that the label keeps clear of."""


class Mark(NamedTuple):
    x: float
    y: float
    colour: str
    label: str = ""
    hover: str = ""
    label_before: bool = False
    """The label stands to the left of the mark, not to the right."""
    choices: tuple[str, ...] = ()
    """The labels that a zoom chooses from, best first, to fit within `room`."""
    room: tuple[float, float] = (0, 0)


@dataclass(frozen=True)
class Boxes:
    """In every kind of layer, `role` says what it shows, and `key`, if any, is its entry in the legend."""

    role: str
    boxes: Sequence[Box]
    key: str = ""
    outline: str | None = None
    outline_width: float = 1
    filled: bool = True
    label_colour: str | None = None
    """By default, black or white to suit each box."""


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
    """NaN breaks the line. In a chart whose keys are all of groups, a click on one hides every line of its `group`."""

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
    area: bool = False
    """Each piece is an outline, filled with the colour."""


class Heading(NamedTuple):
    """Text at the left edge of the plot, which stays put when the x axis is zoomed."""

    y: float
    text: str


class Tick(NamedTuple):
    at: float
    text: str


class Calendar(NamedTuple):
    """What it takes to label a time axis at any zoom."""

    first: int
    names: Sequence[str]
    """Of each day from `first` on."""
    steps: Sequence[int]
    """How many days apart ticks may be."""
    origin: int
    """A day from which the steps count."""
    room: float
    """The least distance between ticks."""

    def ticks(self, x_scale: float) -> list[Tick]:
        step = next((step for step in self.steps if step * x_scale >= self.room), self.steps[-1])
        return [Tick(day, name) for day, name in enumerate(self.names, self.first) if (day - self.origin) % step == 0]


class Key(NamedTuple):
    """An entry of the legend, and its distance from the legend's top left corner."""

    x: float
    y: float
    text: str
    layer: "Layer"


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
    calendar: Calendar | None = None

    @property
    def plot_width(self) -> float:
        return self.width - self.left - self.right

    @property
    def x_scale(self) -> float:
        """Pixels to one unit of x."""
        return self.plot_width / (self.x_range[1] - self.x_range[0])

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
            for line in wrapped(heading, self.plot_width / _BOLD).split("\n"):
                self.headings.append(Heading(self.height + 11, line))
                self.height += LINE
            self.height += 5
        top = self.height
        self.height += height
        self.panels.append((top, self.height))
        return top

    def keyed(self) -> list[Layer]:
        """The layers in the legend, streams first. Of several with one key, the first stands for all."""
        firsts: dict[tuple[bool, str], Layer] = {}
        for layer in self.layers:
            if layer.key:
                firsts.setdefault((layer.role == "stream", layer.key), layer)
        return sorted(firsts.values(), key=lambda layer: layer.role != "stream")

    def legend(self, sample: float, row: float) -> tuple[list[Key], float]:
        """The keys in rows under the plot, and the height of them all. `sample` is what a key needs beside its text."""
        keys, x, y, bottom = [], 0.0, 0.0, 0.0
        for layer in self.keyed():
            text = wrapped(layer.key, self.plot_width - sample)
            width = block_width(text) + sample
            if x and x + width > self.plot_width:
                x, y = 0, bottom
            keys.append(Key(x, y, text, layer))
            x, bottom = x + width, max(bottom, y + row + LINE * text.count("\n"))
        return keys, bottom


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


def moved_by(layer: Layer, shift: float) -> Layer:
    """The layer, further along the x axis."""
    if isinstance(layer, Line):
        return replace(layer, x=np.asarray(layer.x) + shift)
    if isinstance(layer, Boxes):
        return replace(layer, boxes=[b._replace(left=b.left + shift, right=b.right + shift) for b in layer.boxes])
    marks = [m._replace(x=m.x + shift, room=(m.room[0] + shift, m.room[1] + shift)) for m in layer.marks]
    return replace(layer, marks=marks)


def swatch(role: str, key: str, colour: str, hatch: Hatch = "") -> Boxes:
    """A layer that is only an entry in the legend."""
    return Boxes(role, [Box(np.nan, np.nan, 0, 0, colour, hatch=hatch)], key)


def _tick_room(ticks: Sequence[Tick]) -> float:
    return max((21 + 13 * tick.text.count("\n") for tick in ticks), default=4)
