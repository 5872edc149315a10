"""Draws a scene with Plotly."""

import json
from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from html import escape
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go

from scheduler.charts.labels import FONT_SIZE, text_width
from scheduler.charts.palette import Theme, text_colour
from scheduler.charts.scene import Box, Boxes, Layer, Line, Marks, Scene, Tick

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "toImage"],
}
"""For every chart: nothing in its toolbar leads off the machine."""

ZOOM_SCRIPT = Path(__file__).with_name("zoom.js")
"""Draws what `for_browser` writes, and keeps its labels readable at any zoom."""

CLEAR = "rgba(0,0,0,0)"
_SYMBOLS = {
    "down": "triangle-down",
    "up": "triangle-up",
    "right": "triangle-right",
    "cross": "x",
    "diamond": "diamond",
    "square": "square",
    "ring": "circle-open",
    "stroke": "line-ns-open",
}
_DASHES = {"solid": "solid", "dash": "5px,4px", "dot": "1.5px,2.5px"}
_KEY_SAMPLE, _KEY_ROW = 38, 19
_Spec = dict[str, Any]


def plain(text: str) -> str:
    """Text that Plotly shows as it is, with no tags, templates or formulas read into it."""
    return escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;").replace("\n", "<br>")


def _all_plain(texts: Sequence[str]) -> list[str]:
    """`plain` for many texts at once, which is far quicker. A case's text never holds the separator."""
    return plain("\0".join(texts)).split("\0") if texts else []


def frame(theme: Theme, font_size: int) -> _Spec:
    """The part of a layout that every chart has."""
    hover = {"bgcolor": theme.background, "bordercolor": theme.muted, "font": {"color": theme.ink, "size": 12}}
    colours = {"template": {}, "paper_bgcolor": CLEAR, "plot_bgcolor": CLEAR}
    return colours | {"font": {"size": font_size, "color": theme.ink}, "hovermode": "closest", "hoverlabel": hover}


def draw(scene: Scene) -> go.Figure:
    """A figure that needs no script of ours."""
    figure = _figure(scene)
    figure["layout"]["xaxis2"] |= _own_ticks(scene)
    # Plotly's own check of every property takes ten times as long as all the rest. The tests run it instead.
    return go.Figure(figure, _validate=False)


def for_browser(chart: Scene | go.Figure) -> tuple[str, _Spec]:
    """A chart as JSON for zoom.js, and its layout. A scene is spared the slow trip through a Figure."""
    if isinstance(chart, Scene):
        figure = _figure(chart)
        for trace in figure["data"]:  # a key's sample has no place, and JSON has no NaN
            places = {axis: trace[axis] for axis in ("x", "y", "base") if isinstance(trace.get(axis), list)}
            trace |= {axis: [None if isnan(at) else at for at in values] for axis, values in places.items()}
        return json.dumps(figure | {"zoom": _zoom(chart)}, default=_packed, allow_nan=False), figure["layout"]
    return chart.to_json(), chart.layout.to_plotly_json()


def _zoom(scene: Scene) -> _Spec:
    """What zoom.js needs beside the figure. Labels are by the trace's place, and each is [choices, from x, to x]."""
    labels, escaped = {}, cache(_all_plain)  # most bars share their choices with others
    for place, layer in enumerate(scene.layers):
        if isinstance(layer, Boxes) and any(box.choices for box in layer.boxes):
            labels[place] = [[escaped(box.choices), box.left + box.inset, box.right] for box in layer.boxes]
        elif isinstance(layer, Marks) and any(mark.choices for mark in layer.marks):
            labels[place] = [[escaped(mark.choices), *mark.room] for mark in layer.marks]
    return {"labels": labels, "calendar": scene.calendar and scene.calendar._asdict()}


def _packed(array: Any) -> Any:
    if array.dtype.kind != "f" or not array.shape:
        return array.tolist()
    return {"dtype": f"f{array.itemsize}", "bdata": b64encode(array.tobytes()).decode()}


def _figure(scene: Scene) -> _Spec:
    """Each trace's `meta` is its layer's role."""
    keys, legend = scene.legend(_KEY_SAMPLE, _KEY_ROW)
    entries = {id(key.layer): (rank, plain(key.text)) for rank, key in enumerate(keys, 1)}
    traces = []
    for layer in scene.layers:
        if isinstance(layer, Boxes):
            trace = _bars(layer, scene.theme)
        else:
            trace = _markers(layer, scene.theme) if isinstance(layer, Marks) else _line(layer)
        trace |= {"meta": layer.role, "name": plain(layer.key), "showlegend": False}
        trace["xaxis"] = "x" if _lies_under(layer) else "x2"
        if id(layer) in entries:  # Plotly sets keys in columns as wide as the widest, unless each is a group
            rank, name = entries[id(layer)]
            trace = {"legendgroup": f"\t{rank}"} | trace | {"name": name, "showlegend": True, "legendrank": rank}
        traces.append(trace)
    if not any(map(_lies_under, scene.layers)):
        traces.append({"type": "scatter", "showlegend": False})  # without a trace, that axis would not be drawn
    return {"data": traces, "layout": _layout(scene, legend)}


def _lies_under(layer: Layer) -> bool:
    """Plotly draws lines over bars on the same axes. So these go on an axis beneath, which has the top ticks."""
    return isinstance(layer, Line) and (layer.area or layer.role in ("grid", "floor"))


def _bars(layer: Boxes, theme: Theme) -> _Spec:
    boxes = layer.boxes
    marker: _Spec = {
        "color": [box.colour for box in boxes] if layer.filled else CLEAR,
        "line": {"color": layer.outline or CLEAR, "width": layer.outline_width if layer.outline else 0},
    }
    if any(box.hatch for box in boxes):
        # Given a colour for each bar, Plotly paints the hatching in it and leaves the bar empty. So the colours go in
        # the pattern, and a plain bar gets hatching of no width.
        pattern: _Spec = {"size": 6, "bgcolor": marker["color"], "fgcolor": theme.background, "fgopacity": 1}
        pattern |= {"shape": [box.hatch or "/" for box in boxes], "solidity": [0.25 * bool(box.hatch) for box in boxes]}
        marker |= {"color": boxes[0].colour, "pattern": pattern}
    trace: _Spec = {
        "type": "bar",
        "orientation": "h",
        "base": [box.left for box in boxes],
        "x": [box.right - box.left for box in boxes],
        "y": [(box.top + box.bottom) / 2 for box in boxes],
        "width": [box.bottom - box.top for box in boxes],
        "marker": marker,
        "unselected": {"marker": {"opacity": 1}},
        **_hover([box.hover for box in boxes]),
    }
    if any(box.label or box.choices for box in boxes):
        inks = {colour: layer.label_colour or text_colour(colour) for colour in {box.colour for box in boxes}}
        trace |= {
            "text": _all_plain([_own_label(box) for box in boxes]),
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"size": FONT_SIZE, "color": [inks[box.colour] for box in boxes]},
        }
    if any(box.data for box in boxes):
        trace["customdata"] = [box.data for box in boxes]
    return trace


def _own_label(box: Box) -> str:
    """Without zoom.js a bar has one label, of one line. Plotly hides it if it is too wide, until a zoom makes room."""
    if box.choices and (not box.label or "\n" in box.label):
        return min((choice for choice in box.choices if "\n" not in choice), key=text_width)
    return box.label


def _markers(layer: Marks, theme: Theme) -> _Spec:
    marks = layer.marks
    edge = {"diamond": int(layer.size > 6), "dot": 1, "ring": 1.5, "stroke": 1.5, "up": 0.7}.get(layer.symbol, 0)
    return {
        "type": "scatter",
        "mode": "markers+text" if any(mark.label or mark.choices for mark in marks) else "markers",
        "x": [mark.x for mark in marks],
        "y": [mark.y for mark in marks],
        "text": _all_plain([mark.label for mark in marks]),
        "textposition": ["middle left" if mark.label_before else "middle right" for mark in marks],
        "textfont": {"size": FONT_SIZE, "color": layer.label_colour or theme.ink},
        "cliponaxis": False,
        "marker": {
            "symbol": _SYMBOLS.get(layer.symbol, "circle"),
            "size": layer.size / (1.4 if layer.symbol == "stroke" else 1),  # Plotly draws a stroke longer than its size
            "color": CLEAR if layer.symbol == "none" else [mark.colour for mark in marks],
            "line": {"color": theme.background, "width": edge},
        },
        "unselected": {"marker": {"opacity": 1}, "textfont": {"color": layer.label_colour or theme.ink}},
        **_hover([mark.hover for mark in marks]),
    }


def _line(layer: Line) -> _Spec:
    trace: _Spec = {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(layer.x, np.float32),
        "y": np.asarray(layer.y, np.float32),
        "line": {"color": layer.colour, "width": layer.width, "dash": _DASHES[layer.dash]},
        "hoverinfo": "skip",
    }
    if layer.area:
        trace |= {"fill": "toself", "fillcolor": layer.colour, "hoveron": "points"}
    if layer.group:
        trace["legendgroup"] = plain(layer.group)
    if layer.hovers:
        del trace["hoverinfo"]
        trace["text"] = np.array(_all_plain(layer.hovers), object)
        trace["customdata"] = stocks = np.asarray(layer.stocks)
        stock = "%{customdata:,.0f}" if (stocks >= 100).any() else "%{customdata:.3~r}"
        trace["hovertemplate"] = (
            f"{plain(layer.key or layer.group)}: {stock} {plain(layer.unit)}<br>%{{text}}<extra></extra>"
        )
    return trace


def _hover(texts: list[str]) -> _Spec:
    return {"hovertext": _all_plain(texts), "hoverinfo": "text"} if any(texts) else {"hoverinfo": "skip"}


def _layout(scene: Scene, legend: float) -> _Spec:
    theme, legend = scene.theme, legend and legend + 10
    # Where the keys are of marks, a click must not hide a shutdown or a shortfall. A double click would hide them all.
    toggles = all(isinstance(layer, Line) and layer.group for layer in scene.keyed())
    x_axis = {"range": list(scene.x_range), "fixedrange": not scene.zoomable}
    x_axis |= {"minallowed": scene.x_range[0], "maxallowed": scene.x_range[1]}
    panel = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "fillcolor": theme.panel, "layer": "below"}
    heading = {"xref": "paper", "x": 0, "xanchor": "left", "showarrow": False, "borderpad": 0}
    return frame(theme, FONT_SIZE) | {
        "height": round(scene.top + scene.height + scene.bottom + legend),
        "margin": {"l": scene.left, "r": scene.right, "t": scene.top, "b": scene.bottom + legend, "pad": 2},
        "barmode": "overlay",
        "uniformtext": {"mode": "hide", "minsize": FONT_SIZE - 1},
        "dragmode": "zoom" if scene.zoomable else False,
        "modebar": {"orientation": "v", "bgcolor": theme.background, "color": theme.muted, "activecolor": theme.ink},
        "xaxis": _axis(scene.top_ticks, theme.muted) | x_axis | {"side": "top"},
        "xaxis2": _axis(scene.bottom_ticks, theme.muted) | x_axis | {"overlaying": "x", "matches": "x", "anchor": "y"},
        "yaxis": _axis(scene.y_ticks, theme.ink) | {"range": [scene.height, 0], "fixedrange": True},
        "shapes": [panel | {"y0": top, "y1": bottom, "line": {"width": 0}} for top, bottom in scene.panels],
        "annotations": [
            heading | {"y": y, "text": plain(text), "font": {"size": FONT_SIZE, "color": theme.ink, "weight": 600}}
            for y, text in scene.headings
        ],
        "showlegend": bool(legend),
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": -scene.bottom / scene.height,
            "yanchor": "top",
            "traceorder": "grouped",
            "tracegroupgap": 0,
            "itemclick": toggles and "toggle",
            "itemdoubleclick": False,
            "maxheight": 400,
            "font": {"size": FONT_SIZE, "color": theme.ink},
            "bgcolor": CLEAR,
        },
    }


def _own_ticks(scene: Scene) -> _Spec:
    """Fixed ticks far apart would vanish on zooming in, so without zoom.js Plotly places those of the bottom axis."""
    ticks, calendar = scene.bottom_ticks, scene.calendar
    if not calendar or len(ticks) < 2 or ticks[1].at - ticks[0].at <= 3:
        return {}
    names = {str(day): name for day, name in enumerate(calendar.names, calendar.first)}
    return {"tickmode": "auto", "nticks": 12, "tickformat": "d", "labelalias": names}


def _axis(ticks: list[Tick], colour: str) -> _Spec:
    return {
        "type": "linear",
        "tickmode": "array",
        "tickvals": [tick.at for tick in ticks],
        "ticktext": [plain(tick.text) for tick in ticks],
        "tickangle": 0,
        "ticklabeloverflow": "allow",  # the scene has made room, and measuring each label is slow
        "tickfont": {"size": FONT_SIZE, "color": colour},
        "ticks": "",
        "showgrid": False,
        "zeroline": False,
        "showline": False,
        "automargin": False,
    }
