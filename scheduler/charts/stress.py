"""The stress test's chart: the chance that the plan still holds, day by day."""

import plotly.graph_objects as go

from scheduler.analysis.stress import Stress
from scheduler.charts.palette import theme, tint
from scheduler.charts.with_plotly import frame, plain
from scheduler.model.words import days_text

_HEIGHT = 190
_MOST_TICKS = 5


def stress_figure(found: Stress, *, dark: bool = False) -> go.Figure:
    """The band is the sampling error."""
    inks, case = theme(dark), found.plan.case
    days = list(range(1, case.horizon + 1))
    chances = [found.holds(day) for day in days]
    lows, highs = zip(*(chance.interval for chance in chances), strict=True)
    ticks = days[:: -(-case.horizon // _MOST_TICKS)]
    labels = [days_text(case, day) for day in ticks]
    axis = {"gridcolor": inks.grid, "zeroline": False, "automargin": True, "fixedrange": True}
    x = axis | {"tickvals": ticks, "ticktext": labels, "range": [0.5, case.horizon + 0.5]}
    y = axis | {"tickformat": ".0%", "range": [-0.08, 1.04], "dtick": 0.25}
    figure = go.Figure(layout=frame(inks, 12) | {"xaxis": x, "yaxis": y, "dragmode": False, "showlegend": False})
    figure.add_scatter(
        x=days + days[::-1],
        y=[*highs, *reversed(lows)],
        mode="none",
        fill="toself",
        fillcolor=tint(inks.muted, inks.background, 0.25),
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=days,
        y=[chance.share for chance in chances],
        mode="lines" if days[1:] else "markers",
        line={"color": inks.ink, "width": 2},
        hovertext=[plain(f"Holds through {days_text(case, d)}: {c.text}") for d, c in zip(days, chances, strict=True)],
        hoverinfo="text",
    )
    return figure.update_layout(height=_HEIGHT, margin={"l": 10, "r": 10, "t": 6, "b": 10}, hoverdistance=60)
