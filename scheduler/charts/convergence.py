"""How each method's best cost fell and its bound rose."""

from collections.abc import Mapping
from math import floor, log10

import plotly.graph_objects as go

from scheduler.charts.labels import FONT_SIZE, titled
from scheduler.charts.palette import STREAM_COLOURS, theme
from scheduler.charts.with_plotly import frame, plain
from scheduler.solvers.result import Progress, Result

# The colours come from late in the streams' list, so that a method is not taken for a stream in the Gantt chart.
_LOOKS = {
    "initial": (STREAM_COLOURS[3], "square"),
    "published": (STREAM_COLOURS[6], "circle"),
    "dfbb": (STREAM_COLOURS[4], "diamond"),
    "milp": (STREAM_COLOURS[7], "triangle-up"),
}
_SOONEST = 1e-4  # a logarithmic axis has no zero


def convergence_figure(results: Mapping[str, Result], *, dark: bool = False) -> go.Figure:
    """Cost (solid) and lower bound (dashed) against seconds, for each labelled result. They meet at a proof."""
    inks, figure = theme(dark), go.Figure(layout=frame(theme(dark), FONT_SIZE + 1))
    for label, result in results.items():
        colour, symbol = _LOOKS[result.method]
        cost = result.cost.total if result.cost else None
        history = [*result.history, Progress(result.seconds, result.nodes, cost, result.lower_bound or 0)]
        scheduled = [entry for entry in history if entry.cost is not None]
        shared = {"name": plain(label), "legendgroup": result.method}
        figure.add_scatter(
            x=[max(_SOONEST, entry.seconds) for entry in scheduled],
            y=[entry.cost for entry in scheduled],
            mode="lines+markers",
            line={"color": colour, "width": 2, "shape": "hv"},
            marker={"symbol": symbol, "size": [10 if entry is history[-1] else 0 for entry in scheduled], "opacity": 1},
            hovertemplate="Cost %{y:,.0f} at %{x:.3~r} s",
            meta="cost",
            cliponaxis=False,
            **shared,
        )
        if result.lower_bound is not None:
            figure.add_scatter(
                x=[max(_SOONEST, entry.seconds) for entry in history],
                y=[entry.lower_bound for entry in history],
                mode="lines",
                line={"color": colour, "width": 1.5, "shape": "hv", "dash": "5px,4px"},
                hovertemplate="Bound %{y:,.0f} at %{x:.3~r} s",
                meta="bound",
                showlegend=not scheduled,
                **shared,
            )
    longest = max([_SOONEST, *(result.seconds for result in results.values())])
    ticks = [10.0**power for power in range(floor(log10(_SOONEST)), floor(log10(longest)) + 2)]
    # A first schedule can cost a hundred times the optimum, and would flatten everything of interest.
    finals = [result.cost.total for result in results.values() if result.cost]
    highest = max((entry.cost or 0 for result in results.values() for entry in result.history), default=0)
    top = 2 * max(finals, default=0)
    costs = {"range": [-0.02 * top, top]} if 0 < top < highest else {"rangemode": "tozero"}
    axis = {"gridcolor": inks.grid, "zerolinecolor": inks.grid, "tickfont": {"color": inks.muted}, "automargin": True}
    title = plain(titled("Cost", next((result.case.currency for result in results.values()), None)))
    return figure.update_layout(
        height=330,
        margin={"l": 8, "r": 16, "t": 30, "b": 8},
        plot_bgcolor=inks.panel,
        legend={"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "itemsizing": "constant"},
        modebar={"bgcolor": inks.background, "color": inks.muted, "activecolor": inks.ink},
        xaxis=axis | {"type": "log", "title": "Time", "tickvals": ticks, "ticktext": list(map(_duration, ticks))},
        yaxis=axis | costs | {"tickformat": ",~f", "ticksuffix": " ", "title": {"text": title, "standoff": 10}},
    )


def _duration(seconds: float) -> str:
    return f"{seconds * 1000:g} ms" if seconds < 1 else f"{seconds:g} s"
