"""The Sweeps page's parts: what to vary, the chart, and the schedule behind a point."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from time import monotonic

import plotly.graph_objects as go
import streamlit as st

from scheduler.analysis.changes import round_figure
from scheduler.analysis.margin_prices import margin_prices
from scheduler.analysis.sweeps import MARGIN, Axis, Sweep, SweptInput, check_axes, inputs_of, spaced, sweep
from scheduler.analysis.tradeoff import TradeOff, trade_off
from scheduler.charts.sweeps import margin_figure, sweep_figure, trade_off_figure
from scheduler.charts.timeline import timeline_scene
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.plan import Plan
from scheduler.model.simulation import simulate
from scheduler.model.words import by_kind, counted, in_full, money, signed
from scheduler.ui import analyses
from scheduler.ui.analyses import cost_text
from scheduler.ui.navigation import page
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.state import jobs
from scheduler.ui.text import md
from scheduler.ui.widgets import chart, show_problems

MODES = {"curve": "One input", "map": "Two inputs", "margin": "Margin", "changeovers": "Changeovers"}
_ABOUT = {
    "curve": "See how the least cost changes with one stock, upliftment or arrival rate.",
    "map": "See the least cost for every combination of two inputs.",
    "margin": "See what each working margin costs, and how much of it the plan really keeps.",
    "changeovers": "See what each extra changeover saves in other costs, without putting a price on a changeover.",
}


def latest_mode(desk: Desk) -> str:
    """The kind of sweep last started, so that a refresh comes back to it."""
    ages = {mode: job.tag[1] for mode in MODES if (job := jobs.find(desk.id, f"sweep_{mode}"))}
    return max(ages, key=lambda mode: ages[mode], default="curve")


def controls(desk: Desk, mode: str) -> None:
    """Choose what to vary, and start."""
    case, start = desk.case, desk.plan.schedule if desk.plan else None
    work: Callable[..., object] | None = partial(trade_off, case, start=start)
    if mode != "changeovers":
        ranges = [_range(case, mode, side) for side in range(2 if mode == "map" else 1)]
        try:
            axes = [axis() for axis in ranges]
            check_axes(case, axes)
            work = partial(sweep, case, axes, start=start)
        except CaseError as error:
            show_problems(error.problems)
            work = None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        time_limit = st.selectbox(
            "Time for each point",
            (1, 2, 5, 10, 30),
            index=1,
            format_func=lambda seconds: f"Up to {seconds} s",
            key="sweep_time_limit",
            width=170,
            persist_state="session",
            help="A point ends as soon as it is proved. On a large plant, more time gives better answers.",
        )
        if st.button("Run", type="primary", icon=":material/play_arrow:", disabled=work is None) and work:
            analyses.start(desk, f"sweep_{mode}", (case, monotonic()), partial(work, time_limit=time_limit))


def results(desk: Desk, mode: str) -> None:
    job = jobs.find(desk.id, f"sweep_{mode}")
    if job is None:
        st.info(f"{_ABOUT[mode]} Press **Run**.", icon=":material/show_chart:")
        return
    found = analyses.outcome(job, "solved")
    if found is None:
        return
    key = f"{mode}_{job.tag[1]:.6f}".replace(".", "_")
    if found.case != desk.case:
        st.warning("The inputs have changed since this was run. It shows the earlier ones.", icon=":material/history:")
    if mode == "margin":
        _margins(desk, found, key if job.done else None, analyses.ending(job))
    elif not job.done:
        _so_far(found)
    elif isinstance(found, Sweep):
        _sweep(desk, found, key, analyses.ending(job))
    else:
        _trade_off(desk, found, key, analyses.ending(job))


def _input(case: Case, key: str, side: int) -> SweptInput:
    choices = {varied.label(case): varied for varied in inputs_of(case)}
    usual = next((i for i, varied in enumerate(choices.values()) if varied.kind != "stock"), 0) if side else 0
    label = st.selectbox(("Vary", "Against")[side], list(choices), usual, key=f"input_{key}", persist_state="session")
    return choices[label]


def _range(case: Case, mode: str, side: int) -> Callable[[], Axis]:
    """Draw one axis's controls, and return what makes the axis or raises CaseError."""
    key = f"{mode}_{side}"
    varied = MARGIN if mode == "margin" else _input(case, key, side)
    usual_range = varied.usual_range(case)
    key += f"_{varied}_{usual_range}"  # another input, or another tank size, starts from its own range
    step = float(round_figure((usual_range[1] - usual_range[0]) / 20) or 1)
    *ends, points = st.columns([3, 3, 2], gap="xsmall")
    low, high = (
        column.number_input(
            f"{name}, {md(varied.unit(case))}",
            value=float(value),
            step=step,
            format="%.10g",
            key=f"{name}_{key}",
            persist_state="session",
        )
        for column, name, value in zip(ends, ("From", "To"), usual_range, strict=True)
    )
    number = points.number_input(
        "Points", value=21 if mode == "curve" else 6, key=f"points_{mode}_{side}", persist_state="session"
    )
    return partial(spaced, varied, low, high, number)


def _so_far(found: Sweep | TradeOff) -> None:
    """Points cannot be opened yet, as their places change with each new one."""
    if isinstance(found, Sweep) and found.points:
        chart(sweep_figure(found, dark=is_dark()), "sweep_so_far")
        st.caption(md(_proofs(found)))
    elif isinstance(found, TradeOff) and found.options:
        chart(trade_off_figure(found, dark=is_dark()), "sweep_so_far")


def _proofs(found: Sweep) -> str:
    if unproved := sum(point.status in ("feasible", "unknown") for point in found.points):
        return f"Not proved{' (*)' * (len(found.axes) > 1)}: {counted(unproved, 'point')}."
    return "Every point shown is proved."


def _sweep(desk: Desk, found: Sweep, key: str, ended: str) -> None:
    points = found.points
    if not points:
        st.info(f"{ended} before any point was solved.")
        return
    notes = [f"{ended} after {len(points)} of {found.size} points."] if len(points) < found.size else []
    notes.append(_proofs(found))
    labels = [" by ".join(map(in_full, point.values)) for point in points]
    chosen = _pick(key, labels, lambda place: sweep_figure(found, chosen=place, dark=is_dark()), notes)
    if chosen is None:
        return
    point = points[chosen]
    case, title = found.case_at(point.values), found.describe(point)
    if point.schedule:
        _schedule(desk, simulate(case, point.schedule), title, point.status == "optimal")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(f"{md(title)}. No schedule {'exists' if point.status == 'infeasible' else 'was found'}.")
        if st.button("See why on the Plan page"):
            desk.apply(case, "open a point of the sweep")
            st.switch_page(page("plan"))


def _margins(desk: Desk, found: Sweep, key: str | None, ended: str) -> None:
    """`key` is None while points are still coming."""
    case, prices = found.case, margin_prices(found)
    if not prices:
        if key:
            st.info(f"{ended} before any schedule was found." if ended else "No schedule was found for this case.")
        return
    if key is None:
        chart(margin_figure(case, prices, dark=is_dark()), "sweep_so_far")
        return
    notes = [f"{ended} after {len(found.points)} of {found.size} points."] if len(found.points) < found.size else []
    notes.append("Costs leave out the margin's own penalties.")
    labels = [f"{in_full(price.asked)} {case.quantity_unit}" for price in prices]
    chosen = _pick(key, labels, lambda place: margin_figure(case, prices, chosen=place, dark=is_dark()), notes)
    if chosen is not None:
        _schedule(desk, prices[chosen].plan, f"Working margin: {labels[chosen]}", prices[chosen].proved)
    slopes = ["" if price.per_tonne is None else money(case, signed(price.per_tonne)) for price in prices]
    analyses.text_table(
        {
            "Asked for": labels,
            "Real cost": [money(case, price.cost) + " (not proved)" * (not price.proved) for price in prices],
            f"For each extra {case.quantity_unit}": slopes,
            "Thinnest margin": [price.thinnest.describe(case) if price.thinnest else "" for price in prices],
        }
    )


def _trade_off(desk: Desk, found: TradeOff, key: str, ended: str) -> None:
    options = found.options
    if not options:
        st.info(f"{ended} before any schedule was found." if ended else "No schedule was found for this case.")
        return
    notes = [f"{ended} early: there may be more points."] if ended else []
    notes.append(
        "Each point is the best schedule at some price of a changeover. Counts in between are no better at any price."
    )
    if not all(option.proved for option in options) or ended:
        notes[-1] = "Each point is the best schedule found at some price of a changeover."
    labels = [counted(option.changeovers, "changeover") for option in options]
    now = desk.plan if desk.plan and desk.plan.valid and desk.plan.case == found.case else None
    chosen = _pick(key, labels, lambda place: trade_off_figure(found, now=now, chosen=place, dark=is_dark()), notes)
    if chosen is not None:
        option = options[chosen]
        _schedule(desk, simulate(found.case, option.schedule), labels[chosen], option.proved)
    steps = [
        money(found.case, (few.penalties - many.penalties) / (many.changeovers - few.changeovers))
        for few, many in pairwise(options)
    ]
    analyses.text_table(
        {
            "Changeovers": [str(option.changeovers) for option in options],
            "Other costs": [money(found.case, row.penalties) + " (not proved)" * (not row.proved) for row in options],
            "Saved by each extra changeover": ["", *steps],
        }
    )


def _pick(key: str, labels: Sequence[str], figure: Callable[[int | None], go.Figure], notes: list[str]) -> int | None:
    """The chart, and the point chosen on it or from the list beneath it."""
    box = f"point_{key}"
    chart(figure(st.session_state.get(box)), "sweep_chart", lambda place: st.session_state.update({box: place}))
    with st.container(horizontal=True, vertical_alignment="center", key="sweep_point"):
        st.caption(md(" ".join(notes)), width="stretch")
        return st.selectbox(
            "Point",
            range(len(labels)),
            index=None,
            format_func=labels.__getitem__,
            key=box,
            placeholder="Click a point, or choose one",
            label_visibility="collapsed",
            width=240,
            persist_state="session",
        )


def _schedule(desk: Desk, plan: Plan, title: str, proved: bool) -> None:
    parts = by_kind(plan.cost)
    with st.container(border=True, gap="xsmall"):
        left, right = st.columns([4, 1], vertical_alignment="center")
        cost = f"Costs **{cost_text(plan.case, plan.cost.total)}**{f' ({parts})' if parts else ''}"
        left.markdown(f"{md(title)}  \n{cost}{'' if proved else ' :orange-badge[Not proved]'}")
        hint = "Makes this your working draft. Undo brings the old one back."
        if right.button("Open on the Plan page", help=hint, width="stretch"):
            desk.apply(plan.case, "open a point of the sweep", plan.schedule)
            st.switch_page(page("plan"))
        chart(timeline_scene(plan, dark=is_dark(), streams=(), width=900), "point_gantt")
