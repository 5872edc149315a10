"""The two halves of the Why page: the reason for each loss, and the changes that would save most."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import streamlit as st

from scheduler.analysis.compare import compare_plans
from scheduler.analysis.improve import Advice, Bottleneck, Suggestion, what_would_help
from scheduler.analysis.levers import SHARE_OF_TANK
from scheduler.analysis.losses import losses_of
from scheduler.analysis.why import Explanation, Verdict, explain
from scheduler.charts.timeline import gantt_scene
from scheduler.model.plan import COST_KINDS, Plan, cost_kinds
from scheduler.model.words import listed, money, signed
from scheduler.ui import analyses
from scheduler.ui.analyses import cost_text
from scheduler.ui.navigation import page
from scheduler.ui.session import Desk, is_dark
from scheduler.ui.state import jobs
from scheduler.ui.text import md
from scheduler.ui.widgets import chart

_UNASKED_SECONDS = 60.0
_TIME_LIMITS = (1, 5, 20)  # seconds for each re-solve: at first, and after each "Search longer"
_SHOWN = 6
_DOUBT = " &nbsp; :orange-badge[Not proved]"
_APPLIED, _PREVIEW = "why_applied", "why_preview"
_LOSSES = {"shortfall": "shortfalls", "spillage": "spills", "late": "waits", "targets": "missed targets"}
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


def preview(desk: Desk) -> None:
    """The dialog that a row's button asked for. It stays open when an analysis ends behind it."""
    if _PREVIEW in st.session_state and st.session_state[_PREVIEW][0].case == desk.case:
        _preview(*st.session_state[_PREVIEW])


def reasons(desk: Desk, plan: Plan) -> None:
    kinds = [kind for kind in _LOSSES if kind in cost_kinds(plan.case)]
    st.markdown(f"#### {listed(_LOSSES[kind] for kind in kinds).capitalize()}", anchors=False)
    if not losses_of(plan):
        met = ["Every upliftment is met" + " on time" * ("late" in kinds), "nothing spills"]
        st.success(f"{listed(met + ['every target is met'] * ('targets' in kinds))}.", icon=":material/check:")
        return
    job = _job(desk, "why", plan, unasked=desk.job is None or analyses.proves_quickly(desk))
    if job is None:
        st.caption("These are explained when the solve ends.")
        return
    found = analyses.outcome(job, "explained")
    _listed(found or [], lambda number, row: _reason(desk, plan, number, row), "why_more")
    _offer_more(desk, job, plan)


def advice(desk: Desk, plan: Plan) -> None:
    if not plan.cost.total:
        st.success("This plan costs nothing, so there is nothing to save.", icon=":material/check:")
        return
    job = _job(desk, "help", plan, unasked=analyses.proves_quickly(desk))
    if job is None:
        st.button("Find what would help", type="primary", on_click=_start, args=(desk, "help", plan, _TIME_LIMITS[0]))
    found: Advice | None = analyses.outcome(job, "changes tried") if job else None
    if found:
        _advice(desk, plan, found, ended=bool(job and job.done))
    if job is None or job.done:
        lead = "This tries "
        if found and found.solved:
            tried = f"{found.solved:,} of {found.candidates:,}" if found.solved < found.candidates else found.solved
            lead = f"Each saving is for that change alone. {tried} changes were tried: "
        waiting = "letting one wait a day longer, " * ("late" in cost_kinds(plan.case))
        st.caption(
            f"{lead}moving or splitting an upliftment, {waiting}moving a shutdown or a slowdown, turning "
            "a unit down or idling it, cutting a feed that spills, dropping a pin, a minimum run one day "
            f"shorter, and more stock or room by {SHARE_OF_TANK:.0%} of a tank."
        )
    if job:
        _offer_more(desk, job, plan)


def _job(desk: Desk, name: str, plan: Plan, *, unasked: bool) -> jobs.Job | None:
    """The analysis of this plan, if there is one. `unasked` starts it if there is not."""
    job = jobs.find(desk.id, name)
    if job and job.tag[:2] == (plan.case, plan.schedule):
        return job
    if job:
        job.stop.set()
    if unasked:
        _start(desk, name, plan, _TIME_LIMITS[0], _UNASKED_SECONDS)
    return jobs.find(desk.id, name) if unasked else None


def _start(desk: Desk, name: str, plan: Plan, time_limit: int, time_cap: float = analyses.ASKED_SECONDS) -> None:
    best = desk.best
    optimal = bool(best and best.proved and (best.case, best.schedule) == (plan.case, plan.schedule))
    analysis: Callable[..., object] = explain if name == "why" else partial(what_would_help, optimal=optimal)
    work = partial(analysis, plan, time_limit=time_limit)
    analyses.start(desk, name, (plan.case, plan.schedule, time_limit), work, time_cap)


def _offer_more(desk: Desk, job: jobs.Job, plan: Plan) -> None:
    """Start again after a stop, or give each re-solve more time where something is not proved."""
    if not job.done:
        return
    used, ended = job.tag[2], analyses.ending(job)
    longer = next((limit for limit in _TIME_LIMITS if limit > used), None)
    if ended or job.error or job.value is None:
        label, limit, note = "Start again", used, f"{ended or 'It failed'} before the end."
    elif longer and not _settled(job):
        label, limit, note = "Search longer", longer, f"Not everything was proved in {used} s for each re-solve."
    else:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(note, width="content")
        st.button(label, key=f"{job.name}_again", on_click=_start, args=(desk, job.name, plan, limit))


def _settled(job: jobs.Job) -> bool:
    if isinstance(job.value, Advice):
        return job.value.proved
    return not any(row.hurried for row in job.value)


def _listed(rows: Any, draw: Callable[[int, Any], None], key: str, shown: int = _SHOWN) -> None:
    """The first few rows, and the rest on request."""
    for number, row in enumerate(rows[:shown]):
        draw(number, row)
    if len(rows) > shown and st.toggle(f"Show {len(rows) - shown} more", key=key):
        for number, row in enumerate(rows[shown:], shown):
            draw(number, row)


def _reason(desk: Desk, plan: Plan, number: int, row: Explanation) -> None:
    with st.container(border=True, gap="xxsmall", key=f"reason_{number}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            label, colour = _BADGES[row.verdict]
            cost = cost_text(plan.case, row.loss.penalty)
            st.markdown(f":{colour}-badge[{label}] &nbsp; Costs **{cost}**", width="stretch")
            key = f"alternative_{hash(row.loss)}_{number}"  # rows move as more come, and a click must not go astray
            if row.alternative and st.button("See the alternative", key=key, type="tertiary"):
                use = partial(desk.apply, plan.case, "use an alternative schedule", row.alternative.schedule)
                st.session_state[_PREVIEW] = (plan, row.alternative, row.sentence, use)
        st.markdown(md(row.sentence))


def _advice(desk: Desk, plan: Plan, found: Advice, *, ended: bool) -> None:
    if (spare := plan.cost.total - found.reference.cost.total) > 0:
        with st.container(horizontal=True, vertical_alignment="center"):
            saving = cost_text(plan.case, spare)
            st.info(f"Another schedule saves {saving} on the same inputs. Savings below are on top of that.")
            st.button(
                "Use it", on_click=desk.apply, args=(plan.case, "use a cheaper schedule", found.reference.schedule)
            )
    if found.bottleneck:
        _bottleneck(found.bottleneck)
    doable, others = ([row for row in found.suggestions if row.doable == side] for side in (True, False))
    if ended and not doable and found.solved:
        changes = "the changes that you can arrange" if others else "these changes"
        st.info(f"None of {changes} {'saves' if found.proved else 'was found to save'} anything.")
    _listed(doable, lambda number, row: _suggestion(desk, found.reference, number, row), "help_more", 5)
    if others:
        st.markdown("**If the plant or its stocks were different**")
        draw = partial(_suggestion, desk, found.reference)
        _listed(others, lambda number, row: draw(len(doable) + number, row), "help_others", 2)


def _bottleneck(found: Bottleneck) -> None:
    verdict = f"The bottleneck is {md(found.unit)}." if found.unit else "No bottleneck was found."
    with st.container(key="bottleneck"):
        st.info(f"**{verdict}** {md(found.sentence)}{'' if found.proved else _DOUBT}", icon=":material/filter_alt:")


def _suggestion(desk: Desk, reference: Plan, number: int, row: Suggestion) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False, key=f"help_{number}"):
        saving = f"Saves **{cost_text(row.plan.case, row.saving)}**{'' if row.proved else _DOUBT}"
        notes = f"  \n:gray[:small[{md(' '.join(row.notes))}]]" if row.notes else ""
        st.markdown(f"{saving}  \n{md(row.label)}{notes}", width="stretch")
        key = f"{hash(row.label)}_{number}"
        if st.button("Preview", key=f"preview_{key}", type="tertiary"):
            st.session_state[_PREVIEW] = (reference, row.plan, f"{row.label}.", partial(_apply, desk, row))
        st.button("Apply", key=f"apply_{key}", on_click=_apply, args=(desk, row))


def _apply(desk: Desk, row: Suggestion) -> None:
    desk.apply(row.plan.case, row.label[:1].lower() + row.label[1:], row.plan.schedule)
    st.session_state[_APPLIED] = (row.label, row.plan.case)


def _close_preview() -> None:
    st.session_state.pop(_PREVIEW, None)


@st.dialog("Side by side", width="large", on_dismiss=_close_preview)
def _preview(plan: Plan, other: Plan, text: str, use: Callable[[], None]) -> None:
    st.markdown(md(text))
    plans = {f"{title}: {money(plan.case, p.cost.total)}": p for title, p in (("Now", plan), ("Alternative", other))}
    chart(gantt_scene(plans, dark=is_dark()), "preview_chart")
    change = compare_plans(plan, other).cost
    parts = [f"{kind} {signed(getattr(change, kind))}" for kind in COST_KINDS if getattr(change, kind)]
    with st.container(horizontal=True, vertical_alignment="center"):
        total = cost_text(plan.case, signed(change.total))
        st.markdown(f"Cost **{total}**" + (f" ({', '.join(parts)})" if parts else ""), width="stretch")
        if st.button("Use the alternative", type="primary"):
            use()
            _close_preview()
            st.switch_page(page("plan"))
