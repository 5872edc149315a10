"""The two halves of the Why page: the reason for each loss, and the changes that would save most."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import streamlit as st

from scheduler.analysis.compare import compare_plans
from scheduler.analysis.improve import SHARE_OF_TANK, Advice, Suggestion, what_would_help
from scheduler.analysis.losses import losses_of
from scheduler.analysis.why import Explanation, Verdict, explain
from scheduler.charts.timeline import gantt_figure
from scheduler.model.plan import COST_KINDS, Plan
from scheduler.model.simulation import simulate
from scheduler.ui import analyses, jobs
from scheduler.ui.desk import Desk, is_dark
from scheduler.ui.navigation import page
from scheduler.ui.text import md, money, signed
from scheduler.ui.widgets import chart

_UNASKED_SECONDS = 60.0
_SHOWN = 6
_APPLIED, _PREVIEW, _TIME_LIMIT = "why_applied", "why_preview", "why_time_limit"
_BADGES: dict[Verdict, tuple[str, Literal["gray", "blue", "green", "orange"]]] = {
    "unavoidable": ("Unavoidable", "gray"),
    "traded": ("Traded", "blue"),
    "avoidable": ("Avoidable", "green"),
    "knock-on": ("Partly unavoidable", "gray"),
    "unsettled": ("Not settled", "orange"),
}


def applied_notice(desk: Desk) -> None:
    """Confirm the suggestion last applied, for as long as it is the latest change."""
    label, case = st.session_state.get(_APPLIED, (None, None))
    if case == desk.case and desk.undos:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success(f"Applied: {md(label)}.", icon=":material/check:")
            st.button("Undo", key="why_undo", icon=":material/undo:", on_click=desk.undo)


def time_limit_box(desk: Desk) -> None:
    """Offered only where more time could change an answer."""
    started = [job for name in ("why", "help") if (job := jobs.find(desk.id, name)) and job.tag[0] == desk.case]
    if (desk.job is None and not analyses.proves_quickly(desk)) or any(j.done and not _settled(j) for j in started):
        analyses.time_limit_box(_TIME_LIMIT, 1)


def preview(desk: Desk) -> None:
    """The dialog that a row's button asked for. It stays open when an analysis ends behind it."""
    if _PREVIEW in st.session_state and st.session_state[_PREVIEW][0].case == desk.case:
        _preview(*st.session_state[_PREVIEW])


def reasons(desk: Desk, plan: Plan) -> None:
    losses = losses_of(plan)
    if not losses:
        st.success("Every upliftment is met and nothing spills.", icon=":material/check:")
        return
    job = _job(desk, "why", plan, explain, "Explain")
    if job is None:
        st.caption(f"Shortfalls and spills in this plan: {len(losses)}. Each takes a few re-solves to explain.")
        return
    found: list[Explanation] | None = analyses.outcome(job, "explained")
    if found is None:
        return
    if ended := analyses.ending(job):
        st.caption(f"{ended} before everything was settled.")
    _listed(found, lambda number, row: _reason(desk, plan, number, row), "why_more")


def advice(desk: Desk, plan: Plan) -> None:
    if not plan.cost.total:
        st.success("This plan costs nothing, so there is nothing to save.", icon=":material/check:")
        return
    job = _job(desk, "help", plan, what_would_help, "Find what would help")
    found: Advice | None = analyses.outcome(job, "changes tried") if job else None
    if job and found:
        _advice(desk, plan, found)
        tried = f"{found.solved:,} of {found.candidates:,}" if found.solved < found.candidates else found.solved
        opening = f"{ended}. Tried" if (ended := analyses.ending(job)) else "Tried"
        lead = f"Each saving is for that change alone. {opening} {tried} changes" if found.solved else "Tries"
    else:
        lead = "Tries"
    st.caption(
        f"{lead}: moving an upliftment by a day or two, {SHARE_OF_TANK:.0%} of a tank more stock or room, "
        "a minimum run one day shorter, allowing idling, and dropping a pin."
    )


def _job(desk: Desk, name: str, plan: Plan, analysis: Callable[..., object], label: str) -> jobs.Job | None:
    """The analysis of this plan. It starts by itself where solves are quick, and elsewhere from a button."""
    tag, work = (plan.case, plan.schedule), partial(analysis, plan, time_limit=st.session_state.get(_TIME_LIMIT, 1))
    job = jobs.find(desk.id, name)
    if job and job.tag != tag:
        job.stop.set()
        job = None
    if job is None and analyses.proves_quickly(desk):
        job = analyses.start(desk, name, tag, work, _UNASKED_SECONDS)
    if job is None or (job.done and not _settled(job)):
        st.button(
            "Try again" if job else label,
            key=f"{name}_start",
            type="secondary" if job else "primary",
            on_click=partial(_start, desk, name, tag, work),
        )
    return job


def _start(desk: Desk, name: str, tag: object, work: Callable[..., object]) -> None:
    analyses.start(desk, name, tag, work)


def _settled(job: jobs.Job) -> bool:
    if isinstance(job.value, Advice):
        return job.value.proved
    return job.value is not None and not job.stop.is_set() and all(row.proved for row in job.value)


def _listed(rows: Any, draw: Callable[[int, Any], None], key: str) -> None:
    """The first few rows, and the rest on request."""
    for number, row in enumerate(rows[:_SHOWN]):
        draw(number, row)
    if len(rows) > _SHOWN and st.toggle(f"Show {len(rows) - _SHOWN} more", key=key):
        for number, row in enumerate(rows[_SHOWN:], _SHOWN):
            draw(number, row)


def _reason(desk: Desk, plan: Plan, number: int, row: Explanation) -> None:
    with st.container(border=True, gap="xxsmall", key=f"reason_{number}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            label, colour = _BADGES[row.verdict]
            st.markdown(f":{colour}-badge[{label}] &nbsp; Costs **{money(row.loss.penalty)}**", width="stretch")
            if row.alternative and st.button("See the alternative", key=f"alternative_{number}", type="tertiary"):
                use = partial(desk.apply, plan.case, "use an alternative schedule", row.alternative.schedule)
                st.session_state[_PREVIEW] = (plan, row.alternative, row.sentence, use)
        st.markdown(md(row.sentence))


def _advice(desk: Desk, plan: Plan, found: Advice) -> None:
    if (spare := plan.cost.total - found.reference.cost.total) > 0:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(f"Another schedule saves {money(spare)} with no change at all. Savings below are on top of that.")
            st.button(
                "Use it", on_click=desk.apply, args=(plan.case, "use a cheaper schedule", found.reference.schedule)
            )
    if not found.suggestions and found.solved:
        st.info("None of these changes saves anything." if found.proved else "No saving was found; one may exist.")
    _listed(found.suggestions, lambda number, row: _suggestion(desk, found.reference, number, row), "help_more")


def _suggestion(desk: Desk, reference: Plan, number: int, row: Suggestion) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False, key=f"help_{number}"):
        doubt = "" if row.proved else " &nbsp; :orange-badge[Not proved]"
        st.markdown(f"Saves **{money(row.saving)}**{doubt}  \n{md(row.label)}", width="stretch")
        if st.button("Preview", key=f"preview_{number}", type="tertiary"):
            changed = simulate(row.case, row.schedule)
            st.session_state[_PREVIEW] = (reference, changed, f"{row.label}.", partial(_apply, desk, row))
        st.button("Apply", key=f"apply_{number}", on_click=_apply, args=(desk, row))


def _apply(desk: Desk, row: Suggestion) -> None:
    desk.apply(row.case, row.label[:1].lower() + row.label[1:], row.schedule)
    st.session_state[_APPLIED] = (row.label, row.case)


def _close_preview() -> None:
    st.session_state.pop(_PREVIEW, None)


@st.dialog("Side by side", width="large", on_dismiss=_close_preview)
def _preview(plan: Plan, other: Plan, text: str, use: Callable[[], None]) -> None:
    st.markdown(md(text))
    plans = {f"Now: {money(plan.cost.total)}": plan, f"Alternative: {money(other.cost.total)}": other}
    chart(gantt_figure(plans, dark=is_dark()), "preview_chart")
    change = compare_plans(plan, other).cost
    parts = [f"{kind} {signed(getattr(change, kind))}" for kind in COST_KINDS if getattr(change, kind)]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"Cost **{signed(change.total)}**" + (f" ({', '.join(parts)})" if parts else ""), width="stretch")
        if st.button("Use the alternative", type="primary"):
            use()
            _close_preview()
            st.switch_page(page("plan"))
