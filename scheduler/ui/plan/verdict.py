"""What has become of the issued plan, and the repair that is on offer. The Plan and Today pages both show it."""

from dataclasses import replace

import streamlit as st

from scheduler.analysis.issued import Issued
from scheduler.analysis.margins import thinnest_margin
from scheduler.analysis.repair import Change, Repair, repair
from scheduler.analysis.verdict import baseline_break, outcome, plan_word, verdict, worth_text
from scheduler.model.limits import MAX_PRICE
from scheduler.model.plan import Plan
from scheduler.model.words import money
from scheduler.solvers.result import Result
from scheduler.ui.session import Desk
from scheduler.ui.state import daily
from scheduler.ui.text import md

_LOOKS = {"holds": (st.success, "check_circle"), "dearer": (st.warning, "trending_up"), "broken": (st.error, "error")}
_CHANGES_SHOWN = 5


def standing(desk: Desk) -> None:
    """One line, which does not wait for a solve."""
    draft = desk.draft
    issued, kept = draft.issued, draft.issued_plan
    if draft.routine.issued and draft.routine.morning and not issued:
        st.info("**No plan is issued for these days.** Issue one on the Plan page.", icon=":material/info:")
    elif not (issued or desk.by_hand) and desk.baseline and (rule := baseline_break(desk.baseline, desk.case)):
        st.warning(f"**The baseline's schedule no longer works.** {md(rule)}", icon=":material/error:")
    if not (issued and kept and (found := verdict(kept, issued, completed=kept is draft.kept))):
        return
    show, icon = _LOOKS[found.kind]
    with st.container(key="verdict", horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        show(f"**{md(found.headline)}** {md(found.detail)} {_nothing_pays(desk, kept)}", icon=f":material/{icon}:")
        _threshold(desk)


def offer(desk: Desk) -> bool:
    """The plan on show as changes to the issued one, or else a repair that was set aside. True for the former."""
    issued, kept, plan, best = desk.draft.issued, desk.draft.issued_plan, desk.current, desk.best
    if not (issued and kept and plan) or desk.job:
        return False
    if shown := repair(kept, plan):
        _changes(desk, shown, issued)
    elif best and best.plan and (aside := repair(kept, best.plan)):
        with st.container(key="set_aside", horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption(f"A repair has been set aside: {md(outcome(aside, issued))}.", width="content")
            st.button("Show it", type="tertiary", on_click=daily.show_repair, args=(desk,))
    return shown is not None


def margin(desk: Desk) -> None:
    if (plan := desk.current) and plan.valid and (thinnest := thinnest_margin(plan)):
        st.container(key="thinnest").caption(f"Thinnest margin: {md(thinnest.describe(plan.case))}.")


def _nothing_pays(desk: Desk, kept: Plan) -> str:
    best = desk.best
    if desk.job or desk.draft.waiting or not (best and best.plan) or repair(kept, best.plan):
        return ""
    return "Optimal: no change pays." if best.proved else f"No change that pays was found{_gap(best)}."


def _gap(best: Result) -> str:
    return f" (not proved; gap {best.gap:.1%})" if best.lower_bound else " (not proved)"


def _changes(desk: Desk, shown: Repair, issued: Issued) -> None:
    plan, best = shown.plan, desk.result
    title = "Your schedule" if best is None else "Optimal repair" if best.proved else f"Best repair found{_gap(best)}"
    title = "Repair without the marked cells" if desk.draft.waiting and best else title
    with st.container(key="repair", border=True, gap=None):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
            st.markdown(f"**{title}:** {md(outcome(shown, issued))}. :gray[The chart shows it.]", width="stretch")
            key = f"accept_{abs(hash(plan.schedule))}"  # so that a click which waited for an edit takes no other repair
            refusal, hint = daily.why_not_issue(desk), "Issue the plan with these changes"
            st.button("Accept", key, refusal or hint, daily.issue, (desk, plan), type="primary", disabled=bool(refusal))
            st.button("Decline", "decline", f"Keep to the {plan_word(issued)} plan", daily.decline, (desk, plan))
        for change in shown.changes[:_CHANGES_SHOWN]:
            _change(desk, shown, change)
        if rest := shown.changes[_CHANGES_SHOWN:]:
            with st.popover(f"and {len(rest):,} more", type="tertiary"):
                st.text("\n".join(change.text for change in rest))


def _change(desk: Desk, shown: Repair, change: Change) -> None:
    case, several = shown.plan.case, len(shown.changes) > 1
    worth = f" &ensp;:gray[{md(worth_text(shown, change))}]" if several and shown.plan.valid else ""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"• {md(change.text)}{worth}", width="stretch")
        if not (change.of_rate or desk.by_hand):
            key, hint = (
                f"rule_out_{shown.changes.index(change)}",
                "Pin these days as they were, and repair it otherwise",
            )
            st.button("Not this", key, hint, daily.rule_out, (desk, change, case), type="tertiary")


def _threshold(desk: Desk) -> None:
    def take() -> None:
        if agreed := desk.case.agreed:
            cost = st.session_state["change_worth"]
            desk.apply(replace(desk.case, agreed=replace(agreed, change_cost=cost)), "set what a change must save")

    case = desk.case
    cost = case.agreed.change_cost if case.agreed else 0
    st.session_state["change_worth"] = float(cost)
    with st.popover(f"Threshold {md(money(case, cost))}", type="tertiary", key="threshold"):
        label = "A change must save, for each unit and day that it moves"
        st.number_input(label, 0.0, float(MAX_PRICE), step=100.0, format="%g", key="change_worth", on_change=take)
        st.caption("Raise it for fewer changes. A plan that breaks a rule is repaired in any event.")
