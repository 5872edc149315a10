"""The Plant page's fields and dialogs: the case's own settings, and streams and units in and out."""

from dataclasses import replace
from datetime import date
from typing import Any

import streamlit as st

from scheduler.editing import structure
from scheduler.model import limits
from scheduler.model.case import Case
from scheduler.model.errors import CaseError
from scheduler.model.fields import field_of
from scheduler.ui.new_plant import START_DATES, new_plant
from scheduler.ui.plant.site import shows_site, site_button
from scheduler.ui.session import Desk
from scheduler.ui.text import md
from scheduler.ui.widgets import close_after, history_buttons, show_problems

SETTINGS = {"name": "the name", "horizon": "the horizon", "start_date": "the start date"}
SETTINGS |= {"quantity_unit": "the quantity unit", "currency": "the currency"}


def settings(desk: Desk) -> None:
    """The top row. A value that is refused stays in its field, with the reason beneath."""
    state = st.session_state
    refused = state.setdefault("plant_refused", {})
    # A field that is slow to load misses a value that is set only once, shows its default, and reports that as an edit.
    # So later runs give the value as the default. A date with a default cannot be cleared, so a date is set every time.
    defaults: dict[str, Any] = {}
    for field in SETTINGS:
        key, value = f"plant_{field}", getattr(desk.case, field)
        value = value or "" if field == "currency" else value
        # Setting a field wipes what is being typed in it, so do that only when the case has moved on.
        if key not in state or (field not in refused and (state[key] != value or isinstance(value, date))):
            refused.pop(field, None)
            state[key] = value
        elif field != "start_date":
            defaults[field] = {"value": value}

    def take(field: str) -> None:
        value, described = state[f"plant_{field}"], field_of(Case, field)
        if isinstance(value, str):
            value = value.strip() or (described.default if described.since > 1 else "")
        changes: dict[str, Any] = {field: value}
        try:
            desk.apply(replace(desk.case, **changes), f"change {SETTINGS[field]}")
            refused.pop(field, None)
        except CaseError as error:
            refused[field] = error.problems

    def bound(field: str) -> dict[str, Any]:
        return {"key": f"plant_{field}", "on_change": take, "args": (field,), **defaults.get(field, {})}

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.text_input("Name", **bound("name"))
        st.number_input("Horizon (days)", step=1, width=150, **bound("horizon"))
        hint = "Optional. It is day 1. Upliftments and other dated rows keep their day numbers when it changes."
        st.date_input("Start date", None, width=160, help=hint, **START_DATES, **bound("start_date"))
        if shows_site():
            hint = "A label, such as t, m³ or bbl. No figure is converted."
            st.text_input("Quantity unit", width=120, help=hint, **bound("quantity_unit"))
            st.text_input("Currency", width=90, placeholder="none", **bound("currency"))
        site_button()
        history_buttons(desk, "plant_")
        if st.button("New plant", icon=":material/add:"):
            new_plant(desk)
    with st.container(key="plant_refusals"):
        if refused:
            show_problems([problem for problems in refused.values() for problem in problems])


def stream_buttons(desk: Desk) -> None:
    if _must_wait(desk):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if _add_button("stream", len(desk.case.streams), limits.MAX_STREAMS):
            _add_stream(desk)
        if st.button("Remove a stream", icon=":material/delete:", disabled=len(desk.case.streams) == 1):
            st.dialog("Remove a stream")(_remove)(desk, "stream")
        st.caption("Type over a name to rename the stream in every table.")


def unit_buttons(desk: Desk) -> None:
    if _must_wait(desk):
        return
    alone = len(desk.case.units) == 1
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if _add_button("unit", len(desk.case.units), limits.MAX_UNITS):
            _add_unit(desk)
        if st.button("Move a unit", icon=":material/swap_vert:", disabled=alone):
            _move_unit(desk)
        if st.button("Remove a unit", icon=":material/delete:", disabled=alone):
            st.dialog("Remove a unit")(_remove)(desk, "unit")
        st.caption("Type over a name to rename the unit in every table.")


def _must_wait(desk: Desk) -> bool:
    """Rows that wait to be mended would be lost, or land on another unit, if the plant changed shape beneath them."""
    if waiting := desk.draft.waiting:
        st.caption(f"To add, move or remove a stream or a unit, first mend or discard your edits to {md(waiting)}.")
    return bool(waiting)


def _add_button(kind: str, count: int, most: int) -> bool:
    hint = f"A plant can have {most} {kind}s at most" if count >= most else None
    return st.button(f"Add a {kind}", icon=":material/add:", disabled=count >= most, help=hint)


@st.dialog("Add a stream")
def _add_stream(desk: Desk) -> None:
    with st.form("plant_add_stream", border=False):
        name = st.text_input("Name of the new stream")
        like = st.selectbox("Start with the rates, tanks and penalties of", desk.case.stream_names)
        if st.form_submit_button("Add", type="primary"):
            close_after(lambda: desk.apply(structure.add_stream(desk.case, name, like), f"add {name}"))


@st.dialog("Add a unit")
def _add_unit(desk: Desk) -> None:
    names = desk.case.unit_names
    with st.form("plant_add_unit", border=False):
        name = st.text_input("Name of the new unit")
        place = _place(names, len(names), *["Beside the unit chosen below"] * shows_site())
        like = st.selectbox("Start with the rates and costs of", names, len(names) - 1)
        if shows_site():
            st.caption(
                "It runs the same streams as that unit. Beside it, the two share their tanks. "
                "Elsewhere, each of those streams gets one more tank, which opens at its heel."
            )
        else:
            st.caption("Each stream gets one more tank between units, which opens at its heel.")
        if st.form_submit_button("Add", type="primary"):
            at = place if place <= len(names) else None
            close_after(lambda: desk.apply(structure.add_unit(desk.case, name, at, like), f"add {name}"))


@st.dialog("Move a unit")
def _move_unit(desk: Desk) -> None:
    name = st.selectbox("Unit", desk.case.unit_names, key="plant_moved")
    place = _place(tuple(other for other in desk.case.unit_names if other != name), desk.case.unit_names.index(name))
    st.caption("The tanks stay at their levels.")
    if st.button("Move", type="primary"):
        close_after(lambda: desk.apply(structure.move_unit(desk.case, name, place), f"move {name}"))


def _remove(desk: Desk, kind: str) -> None:
    case: Case = desk.case
    names = case.stream_names if kind == "stream" else case.unit_names
    name = st.selectbox(kind.capitalize(), names, key="plant_removed")
    if losses := structure.removal_losses(case, kind, name):
        st.markdown(f"Removing {md(name)} also removes:\n" + "".join(f"\n- {md(loss)}" for loss in losses))
    if st.button("Remove", type="primary"):
        remove = structure.remove_stream if kind == "stream" else structure.remove_unit
        close_after(lambda: desk.apply(remove(desk.case, name), f"remove {name}"))


def _place(names: tuple[str, ...], default: int, *more: str) -> int:
    choices = ["First", *(f"After {name}" for name in names), *more]
    return choices.index(st.selectbox("Place", choices, default, key="plant_place"))
