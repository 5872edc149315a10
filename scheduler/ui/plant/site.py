"""The tabs that only some sites need: routes, targets and the agreed plan."""

from dataclasses import replace

import streamlit as st

from scheduler.grids.catalogue import SITE_GRIDS
from scheduler.model.case import Case, format_of, late_notices
from scheduler.model.words import counted, listed, money
from scheduler.ui.grid import grid, is_revealed, reveal_button
from scheduler.ui.plan.inputs import notices
from scheduler.ui.session import current_desk
from scheduler.ui.text import md


def shows_site() -> bool:
    return is_revealed("site", needed=_in_use())


def site_button() -> None:
    if not _in_use():
        hint = "Routes, units side by side, turndown, stock targets, an agreed plan, and your own unit and currency"
        reveal_button("site", "Routes and more", "Fewer settings", hint)


def _in_use() -> bool:
    draft = current_desk().draft
    return format_of(draft.case) > 1 or not SITE_GRIDS.isdisjoint(draft.held)


def routes(_: Case) -> None:
    # A route decides which tank or stream each cell of these tables is about.
    shaped = ("stocks", "plant_tanks", "plant_changeovers")
    if waiting := [held.title for key, held in current_desk().draft.held.items() if key.startswith(shaped)]:
        st.caption(f"To change a route, first mend or discard your edits to {md(listed(waiting))}.")
        return
    grid("plant_routes")
    st.caption(
        "Each stream passes through its units from left to right. Choose **No** for a unit that it skips. "
        "Where either of two units can run it, choose **Yes** for the first and **Beside** for the second. "
        "Undo brings back whatever a change drops."
    )


def targets(case: Case) -> None:
    grid("plant_targets")
    st.caption(
        "Give a tank's least stock, its most, or both. Each night, whatever lies outside pays the penalty. "
        "Tick **Closing** for a target on the last night alone, whatever the horizon."
    )
    notices(late_notices(case))


def agreed(case: Case) -> None:
    desk = current_desk()
    plan = desk.current

    def clear() -> None:
        desk.apply(replace(desk.case, agreed=None), "clear the agreed plan", replaces="plant_agreed")

    left, right = st.columns([1, 3])
    with left, st.container(gap="xsmall"):
        st.button("Clear the agreed plan", on_click=clear, disabled=not case.agreed, width="stretch")
        grid("plant_change_cost")
        if case.agreed and not case.agreed.change_cost:
            st.markdown(":orange[:material/warning:] At 0, any saving is reason enough for a change.")
        elif case.agreed and case.agreed.schedule and plan:
            days = sum(charge.kind == "replanning" for charge in plan.charges)
            differs = f"differs on {counted(days, 'unit-day')}, which costs {money(case, plan.cost.replanning)}"
            st.markdown(f"The current plan {md(differs) if days else 'keeps to it'}.")
    with right, st.container(gap="xsmall"):
        grid("plant_agreed", rows_in_view=8)
        st.caption(
            "What the shifts have been told. **Issue**, on the Plan page, fills this in. "
            "Days left empty at the end are free, and so are shutdown days."
        )
