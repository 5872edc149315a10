"""What stands above the chart: the plan's cost against the baseline, and how far it can be trusted."""

from collections import Counter
from html import escape

import streamlit as st

from scheduler.analysis.compare import Comparison
from scheduler.analysis.overrule import pin_changes
from scheduler.analysis.safeguards import margin_penalties
from scheduler.model.plan import COST_KINDS, Plan
from scheduler.model.words import counted, money, signed
from scheduler.solvers.result import Result
from scheduler.ui.plan import verdict
from scheduler.ui.plan.inputs import TABLES
from scheduler.ui.plan.toolbar import METHOD_NAMES
from scheduler.ui.progress import solve_progress
from scheduler.ui.session import Desk
from scheduler.ui.state.desk import QUICK_SECONDS
from scheduler.ui.text import md

_LOSSES = ("spillage", "shortfall")  # the Costs tab has the other kinds


def figures(desk: Desk, plan: Plan, change: Comparison | None) -> None:
    """The chief costs and the upliftments met, each with its change from the baseline."""
    tiles = []
    for kind in ("total", *COST_KINDS):
        cost, rise = getattr(plan.cost, kind), getattr(change.cost, kind) if change else 0
        if kind in ("total", *_LOSSES) or (kind == "replanning" and cost):
            note = _note(signed(rise), rise > 0) if signed(rise) != "0" else ""
            text = money(plan.case, cost)
            figure = text.removesuffix(f" {plan.case.currency}")
            after = f"<i>{escape(text.removeprefix(figure))}</i>" * (figure != text)  # such as "USD", set small
            tiles.append(_tile(kind, f"{kind.capitalize()} cost", figure, after + note))
    if steering := margin_penalties(plan):
        tiles.append(_tile("margin", "Margin penalties", money(plan.case, steering), ""))
    met = sum(not lifting.short for lifting in plan.liftings)
    outcomes = Counter(row.outcome for row in change.liftings) if change else {}
    notes = "".join(_note(f"{rows} {word}", word in ("lost", "worse")) for word, rows in sorted(outcomes.items()))
    tiles.append(_tile("met", "Upliftments met", f"{met} of {len(plan.liftings)}", notes))
    if change:
        tiles.append(_tile("moved", "Runs moved", str(len(change.moved_runs)), ""))
    else:
        tiles.append(_tile("changeovers", "Changeovers", str(plan.changeovers), ""))
    st.html(f'<div class="figures{" stale" if desk.stale else ""}">{"".join(tiles)}</div>')


def _tile(name: str, title: str, value: str, note: str) -> str:
    return f'<div><small>{title}</small><b data-figure="{name}">{escape(value)}</b>{note}</div>'


def _note(text: str, worse: bool) -> str:
    return f'<span class="{"worse" if worse else "better"}" title="Against the baseline">{escape(text)}</span>'


def status(desk: Desk) -> None:
    """What has become of the issued plan, then the state of the plan on show, with what can be done about it."""
    with st.container(key="status", gap="xsmall"):
        verdict.standing(desk)
        if desk.job or desk.solve_error:
            solve_progress(desk)
        elif desk.stale or not (desk.plan or desk.best):
            _out_of_date(desk)
        elif desk.draft.waiting:
            _waiting(desk)
        elif desk.by_hand and desk.plan:
            _by_hand(desk, desk.plan)
        elif desk.best and desk.best.plan and not desk.draft.issued:
            _solved(desk.best)
        verdict.offer(desk)
        verdict.margin(desk)
        for note in desk.best.notes if desk.best and not desk.job else ():
            st.caption(md(note))


def _waiting(desk: Desk) -> None:
    """A plan that leaves out something typed is never called optimal."""
    marked = {key: held for key, held in desk.draft.held.items() if held.faults}
    first, *others = [f"{fault.place} in {held.title}" for held in marked.values() for fault in held.faults]
    rest = f", and {counted(len(others), 'more cell')}" if others else ""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        what = "This plan" if desk.plan else "This answer"
        st.warning(f"**{what} leaves out what is marked:** {md(first)}{rest}.", icon=":material/edit_note:")
        if set(marked) - set(TABLES):  # the others are on this screen, each with its own button
            st.button("Discard marked edits", on_click=desk.discard, args=tuple(marked))


def _out_of_date(desk: Desk) -> None:
    slow = f" Solves take more than {QUICK_SECONDS:g} s here, so they wait for you." if not desk.quick else ""
    what = "**Out of date.** The inputs have changed since this plan." if desk.plan else "**Not solved yet.**"
    what = "**This plant is new.** Its figures go in on the Plant page." if desk.draft.building else what
    st.warning(f"{what}{slow} Press Solve.", icon=":material/update:")


def _solved(result: Result) -> None:
    took = f"{result.seconds:.2f} s" if result.seconds >= 0.01 else "under 0.01 s"
    if result.method != "dfbb":
        took += f" (method: {md(METHOD_NAMES[result.method])})"
    if result.proved:
        pins = " that keeps your pins" if result.case.pins else ""
        hint = ":gray[To overrule it, drag the end of a run, or click a run.]"
        st.success(
            f"**Optimal.** No schedule{pins} costs less: proved in {took}. &ensp; {hint}", icon=":material/verified:"
        )
    else:
        bound = result.lower_bound
        gap = f" No schedule costs less than {md(money(result.case, bound))} (gap {result.gap:.1%})." if bound else ""
        more = " Solve searches on from here." if result.method == "dfbb" else ""
        st.info(f"**Best found** in {took}, not proved optimal.{gap}{more}", icon=":material/timer:")


def hand_verdict(desk: Desk, plan: Plan) -> None:
    """What the planner's own schedule costs beyond the solver's, and the first rule that it breaks."""
    best, words = desk.best, []
    if best and best.cost:
        extra, rival = plan.cost.total - best.cost.total, "the optimum" if best.proved else "the best found"
        margin = f"**{md(money(plan.case, abs(extra)))} {'more' if extra > 0 else 'less'}** than"
        words.append(f"costs {'the same as' if signed(extra) == '0' else margin} {rival}")
    if plan.valid:
        st.info(f"**Your schedule** {' and '.join([*words, 'keeps every rule'])}.", icon=":material/back_hand:")
    else:
        words.append(f"has **{counted(len(plan.broken_rules), 'broken rule')}**")
        first = md(plan.broken_rules[0].message)
        st.error(f"**Your schedule** {', but '.join(words)}. {first}", icon=":material/back_hand:")


def _by_hand(desk: Desk, plan: Plan) -> None:
    pinned = pin_changes(plan.case, desk.draft.anchor or plan.schedule, plan.schedule)

    def pin_and_solve() -> None:
        if desk.case == plan.case:
            desk.apply(pinned, "pin the changes")
            desk.solve()

    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        hand_verdict(desk, plan)
        if pinned != plan.case:
            hint = "Keep the days that you changed, and find the best schedule round them"
            st.button("Pin and re-optimise", help=hint, on_click=pin_and_solve)
        st.button("Re-optimise", help="Find the best schedule, keeping only what is pinned", on_click=desk.solve)
