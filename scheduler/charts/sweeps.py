"""Sweeps, margins and the changeover trade-off. A point that can be opened has its place as `customdata`."""

from collections.abc import Sequence
from textwrap import fill
from typing import Any

import plotly.graph_objects as go

from scheduler.analysis.margin_prices import MarginPrice
from scheduler.analysis.sweeps import MARGIN, Axis, Point, Sweep
from scheduler.analysis.tradeoff import TradeOff
from scheduler.charts.palette import theme
from scheduler.charts.with_plotly import CLEAR, frame, plain
from scheduler.model.case import Case, format_of
from scheduler.model.plan import COST_KINDS, Plan
from scheduler.model.words import amount, money, quantity

_HEIGHT = 340
_MOST_KINDS = 5
_LONGEST_UPRIGHT = 50  # characters in a line of an upright title
_PATTERNS = ("dash", "dot", "dashdot", "longdash", "longdashdot", "2px,9px", "9px,2px", "2px,2px,2px,9px", "1px,2px")
_DASHES = dict(zip(COST_KINDS, _PATTERNS, strict=True))
_Spec = dict[str, Any]


def sweep_figure(sweep: Sweep, *, chosen: int | None = None, dark: bool = False) -> go.Figure:
    """A curve for one input, a heat map for two. `chosen` is the place of a point to ring."""
    return _curve(sweep, chosen, dark) if len(sweep.axes) == 1 else _heat_map(sweep, chosen, dark)


def trade_off_figure(
    found: TradeOff, *, now: Plan | None = None, chosen: int | None = None, dark: bool = False
) -> go.Figure:
    """`now` is a plan to mark for reference."""
    inks, case, options = theme(dark), found.case, found.options
    x, y = [option.changeovers for option in options], [option.penalties for option in options]
    costs = "Spillage, shortfall, idle and holding costs" if format_of(case) == 1 else "All other costs"
    figure = _figure("Changeovers", _in_money(case, costs), dark)
    figure.add_scatter(
        x=x, y=y, mode="lines", line={"color": inks.muted, "width": 1.5}, hoverinfo="skip", showlegend=False
    )
    for proved in (True, False):
        places = [i for i, option in enumerate(options) if option.proved == proved]
        hovers = [
            f"Changeovers: {x[i]}\nOther costs: {money(case, y[i])}{', not proved' * (not proved)}" for i in places
        ]
        _markers(figure, places, x, y, hovers, *_look("optimal" if proved else "feasible", dark), size=11)
    _ring(figure, x, y, chosen, dark)
    if now:
        x, spot = [*x, now.changeovers], now.cost.total - now.cost.changeover
        figure.add_annotation(x=now.changeovers, y=spot, text="Now", ax=0, ay=-34, standoff=7, arrowcolor=inks.muted)
    span = max(x) - min(x)
    figure.update_xaxes(range=[min(x) - 0.5 - span / 40, max(x) + 0.5 + span / 40], dtick=max(1, span // 15))
    return figure.update_yaxes(rangemode="tozero")


def margin_figure(
    case: Case, prices: Sequence[MarginPrice], *, chosen: int | None = None, dark: bool = False
) -> go.Figure:
    """The real cost of each margin that was asked for and, in a panel beneath, the margin that was kept."""
    inks, unit = theme(dark), case.quantity_unit
    x, y = [price.asked for price in prices], [price.cost for price in prices]
    kept = [price.thinnest and price.thinnest.quantity for price in prices]
    hovers = [
        f"Asked for {quantity(case, price.asked)}\nCost {money(case, price.cost)}{', not proved' * (not price.proved)}"
        + (f"\nKept {quantity(case, price.thinnest.quantity)}" if price.thinnest else "")
        for price in prices
    ]
    figure = _figure(f"Working margin asked for, {unit}", _in_money(case, "Real cost"), dark)
    line: _Spec = {"x": x, "mode": "lines", "hoverinfo": "skip", "line": {"color": inks.ink, "width": 2}}
    figure.add_scatter(**line, y=y, showlegend=False)
    for proved in (True, False):
        places = [i for i, price in enumerate(prices) if price.proved == proved]
        _markers(
            figure, places, x, y, [hovers[i] for i in places], *_look("optimal" if proved else "feasible", dark), size=9
        )
    _ring(figure, x, y, chosen, dark)
    asked = {"line": {"color": inks.muted, "width": 1.3, "dash": "dot"}}
    figure.add_scatter(**line | asked, y=x, yaxis="y2", name="Margin asked for")
    figure.add_scatter(**line, y=kept, yaxis="y2", showlegend=False)
    places = [i for i, price in enumerate(prices) if price.thinnest]
    heights = [each or 0 for each in kept]
    _markers(figure, places, x, heights, [hovers[i] for i in places], "", {"color": inks.ink}, size=6, yaxis="y2")
    _mark_now(figure, MARGIN.value(case), x, dark)
    figure.update_yaxes(rangemode="tozero")
    lower = figure.layout.yaxis.to_plotly_json() | {"domain": [0, 0.34]}
    figure.update_layout(yaxis2=lower, yaxis_domain=[0.44, 1], xaxis_anchor="y2")
    return figure.update_layout(yaxis2_title_text=plain(f"Kept, {unit}"), height=_HEIGHT + 40)


def _mark_now(figure: go.Figure, now: float, values: Sequence[float], dark: bool) -> None:
    if values[0] <= now <= values[-1]:
        line = {"color": theme(dark).muted, "width": 1}
        figure.add_shape(type="line", x0=now, x1=now, y0=0, y1=1, yref="paper", line=line, layer="below")
        figure.add_annotation(x=now, y=1, yref="paper", yanchor="bottom", text="Now", showarrow=False)


def _curve(sweep: Sweep, chosen: int | None, dark: bool) -> go.Figure:
    inks, (axis,), points = theme(dark), sweep.axes, sweep.points
    x = [point.values[0] for point in points]
    figure = _figure(_title(sweep, axis), _in_money(sweep.case, "Cost"), dark)
    line: _Spec = {"x": x, "mode": "lines", "hoverinfo": "skip"}
    totals = [point.cost and point.cost.total for point in points]
    parts = {kind: [getattr(point.cost, kind) for point in points if point.cost] for kind in COST_KINDS}
    kinds = [kind for kind in COST_KINDS if any(parts[kind])]
    # More lines than this cannot be told apart. Those that vary least wait for a click in the legend.
    shown = sorted(kinds, key=lambda kind: min(parts[kind]) - max(parts[kind]))[:_MOST_KINDS]
    figure.add_scatter(**line, y=totals, name="Total", line={"color": inks.ink, "width": 2})
    for kind in kinds if len(kinds) > 1 else ():
        costs = [point.cost and getattr(point.cost, kind) for point in points]
        style = {"color": inks.muted, "width": 1.3, "dash": _DASHES[kind]}
        figure.add_scatter(**line, y=costs, name=kind.capitalize(), line=style, visible=kind in shown or "legendonly")
    if any(point.status == "feasible" for point in points):
        bounds = [point.cost and point.lower_bound for point in points]
        figure.add_scatter(**line, y=bounds, name="Lower bound", line={"color": inks.muted, "width": 1})
    y = [total or 0 for total in totals]
    for status in ("optimal", "feasible", "infeasible", "unknown"):
        places = [i for i, point in enumerate(points) if point.status == status]
        _markers(figure, places, x, y, [_hover(sweep, points[i]) for i in places], *_look(status, dark), size=7)
    _ring(figure, x, y, chosen, dark)
    _mark_now(figure, axis.input.value(sweep.case), axis.values, dark)
    return figure.update_yaxes(rangemode="tozero")


def _heat_map(sweep: Sweep, chosen: int | None, dark: bool) -> go.Figure:
    (across, up), points = sweep.axes, sweep.points
    figure = _figure(_title(sweep, across), fill(_title(sweep, up), _LONGEST_UPRIGHT), dark)
    totals = {point.values: point.cost.total for point in points if point.cost}
    figure.add_heatmap(
        x=across.values,
        y=up.values,
        z=[[totals.get((x, y)) for x in across.values] for y in up.values],
        colorscale=[[0, "#EEF4FA"], [1, "#5B9BD5"]] if not dark else [[0, "#1B2736"], [1, "#2F6DB0"]],
        colorbar={
            "title": {"text": plain(_in_money(sweep.case, "Cost"))},
            "thickness": 12,
            "outlinewidth": 0,
            "tickformat": ",.0f",
        },
        xgap=1,
        ygap=1,
        hoverinfo="skip",
    )
    x, y = ([point.values[side] for point in points] for side in (0, 1))
    labelled = len(across.values) <= 12 and len(up.values) <= 14
    for status in ("optimal", "feasible", "infeasible", "unknown"):
        places = [i for i, point in enumerate(points) if point.status == status]
        name, marker = _look(status, dark)
        hovers, extra = [_hover(sweep, points[i]) for i in places], {}
        if status == "optimal" or (labelled and status == "feasible"):  # a heat map takes no clicks, so these do
            name, marker = "", {"color": CLEAR}
            if labelled:
                doubt = "" if status == "optimal" else "*"
                extra = {"mode": "markers+text", "text": [amount(totals[points[i].values]) + doubt for i in places]}
        _markers(figure, places, x, y, hovers, name, marker, size=8, **extra)
    if chosen is not None:
        _outline(figure, sweep, points[chosen].values, {"color": theme(dark).ink, "width": 2.5})
    now_x, now_y = (axis.input.value(sweep.case) for axis in sweep.axes)
    if across.values[0] <= now_x <= across.values[-1] and up.values[0] <= now_y <= up.values[-1]:
        figure.add_annotation(x=now_x, y=1, yref="paper", yanchor="bottom", text="Now ▾", showarrow=False, xshift=-14)
        figure.add_annotation(y=now_y, x=1, xref="paper", xanchor="left", text="◂", showarrow=False, borderpad=0)
    figure.update_layout(height=_HEIGHT + 40, hoverdistance=60)
    for update, axis in ((figure.update_xaxes, across), (figure.update_yaxes, up)):
        low, high = _cell(axis, axis.values[0])[0], _cell(axis, axis.values[-1])[1]
        update(showgrid=False, range=[low, high], tickvals=axis.values if labelled else None)
    return figure


def _cell(axis: Axis, value: float) -> tuple[float, float]:
    half = (axis.values[-1] - axis.values[0]) / max(1, len(axis.values) - 1) / 2 or 0.5
    return value - half, value + half


def _outline(figure: go.Figure, sweep: Sweep, values: Sequence[float], line: _Spec) -> None:
    (x0, x1), (y0, y1) = (_cell(axis, value) for axis, value in zip(sweep.axes, values, strict=True))
    figure.add_shape(type="rect", x0=x0, x1=x1, y0=y0, y1=y1, line=line)


def _look(status: str, dark: bool) -> tuple[str, _Spec]:
    """A status's entry in the legend, and its marker."""
    inks = theme(dark)
    looks: dict[str, tuple[str, _Spec]] = {
        "optimal": ("Proved", {"color": inks.ink}),
        "feasible": ("Not proved", {"color": inks.background, "line": {"color": inks.ink, "width": 1.5}}),
        "infeasible": ("No schedule exists", {"color": inks.alert, "symbol": "x"}),
        "unknown": ("No schedule found", {"color": inks.alert, "symbol": "diamond-open"}),
    }
    return looks[status]


def _markers(
    figure: go.Figure,
    places: list[int],
    x: Sequence[float],
    y: Sequence[float],
    hovers: list[str],
    name: str,
    marker: _Spec,
    *,
    size: int,
    **extra: Any,
) -> None:
    if places:
        figure.add_scatter(
            x=[x[i] for i in places],
            y=[y[i] for i in places],
            customdata=[[i] for i in places],
            hovertext=[plain(text) for text in hovers],
            hoverinfo="text",
            name=name,
            showlegend=bool(name),
            marker=marker | {"size": size},
            cliponaxis=False,
            unselected={"marker": {"opacity": 1}, "textfont": {"color": figure.layout.font.color}},
            **{"mode": "markers"} | extra,
        )


def _ring(figure: go.Figure, x: Sequence[float], y: Sequence[float], chosen: int | None, dark: bool) -> None:
    if chosen is not None:
        marker = {"size": 19, "color": CLEAR, "line": {"color": theme(dark).ink, "width": 2}}
        steady: _Spec = {"unselected": {"marker": {"opacity": 1}}, "cliponaxis": False, "showlegend": False}
        figure.add_scatter(x=[x[chosen]], y=[y[chosen]], mode="markers", marker=marker, hoverinfo="skip", **steady)


def _title(sweep: Sweep, axis: Axis) -> str:
    return f"{axis.input.label(sweep.case)}, {axis.input.unit(sweep.case)}"


def _in_money(case: Case, title: str) -> str:
    return f"{title}, {case.currency}" if case.currency else title


def _hover(sweep: Sweep, point: Point) -> str:
    if point.cost is None:
        return f"{sweep.describe(point)}\n{_look(point.status, False)[0]}"
    doubt = "" if point.status == "optimal" else ", not proved"
    return f"{sweep.describe(point)}\nCost {money(sweep.case, point.cost.total)}{doubt}"


def _figure(x_title: str, y_title: str, dark: bool) -> go.Figure:
    inks = theme(dark)
    axis = {"gridcolor": inks.grid, "zeroline": False, "automargin": True, "fixedrange": True, "tickformat": ",~r"}
    x, y = (axis | {"title": {"text": plain(text), "font": {"size": 12}, "standoff": 8}} for text in (x_title, y_title))
    figure = go.Figure(layout=frame(inks, 12) | {"xaxis": x, "yaxis": y, "hoverdistance": 40, "dragmode": False})
    legend = {"orientation": "h", "x": 0, "y": 1.05, "yanchor": "bottom"}
    return figure.update_layout(height=_HEIGHT, margin={"l": 10, "r": 14, "t": 40, "b": 10}, legend=legend)
