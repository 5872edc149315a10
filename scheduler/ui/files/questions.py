"""Reading an upload: ask what the file leaves in doubt, and list its faults."""

import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import streamlit as st

from scheduler.files.imports import Imported
from scheduler.files.sheets.conventions import AmbiguityError, Conventions, DecimalMark, Order
from scheduler.model.errors import CaseError, Problem
from scheduler.model.words import counted
from scheduler.ui.text import md

T = TypeVar("T")

_MARKS: dict[DecimalMark, str] = {"point": "Point: 1,500 is 1500", "comma": "Comma: 1.500 is 1500"}
_ORDERS: dict[Order, str] = {"dmy": "Day: 03/04 is 3 April", "mdy": "Month: 03/04 is 4 March", "ymd": "Year"}
_COMMAND_LINE_HINT = re.compile(r" \((--[a-z-]+|on the command line, FILE#SHEET)\)")
_FAULTS_IN_VIEW = 4


def read_asking(key: str, source: Hashable, read: Callable[[str | None, Conventions], T]) -> T | None:
    """What `read(sheet, conventions)` gives, or None once its faults are shown.

    `source` stands for all else that the reading depends on. Outcomes and answers last until it changes.
    """
    if st.session_state.get(key, (None,))[0] != source:
        st.session_state[key] = source, {}
    outcomes: dict[Any, T | CaseError] = st.session_state[key][1]
    prefix = f"{key}_{hash(source)}"

    def attempt(sheet: str | None, conventions: Conventions) -> T | CaseError:
        if (sheet, conventions) not in outcomes:
            try:
                outcomes[sheet, conventions] = read(sheet, conventions)
            except CaseError as error:
                outcomes[sheet, conventions] = error.with_traceback(None)
        return outcomes[sheet, conventions]

    sheet, decimal, order = None, None, None
    outcome = attempt(None, Conventions())
    if isinstance(outcome, AmbiguityError) and outcome.sheets:
        sheet = st.selectbox("Which sheet?", outcome.sheets, index=None, key=f"{prefix}_sheet")
        if sheet is None:
            return None
        outcome = attempt(sheet, Conventions())
    asked = outcome.questions if isinstance(outcome, AmbiguityError) else ()
    inferred = outcome.conventions if isinstance(outcome, Imported) else Conventions()  # shown, so as to be overruled
    if "decimal" in asked or inferred.decimal:
        decimal = _ask("Which is the decimal mark?", _MARKS, inferred.decimal, f"{prefix}_{sheet}_decimal")
    if "dates" in asked or inferred.dates:
        order = _ask("What comes first in a date?", _ORDERS, inferred.dates, f"{prefix}_{sheet}_dates")
    if Conventions(decimal, order) != inferred:
        outcome = attempt(sheet, Conventions(decimal, order))
    if isinstance(outcome, CaseError):
        _show_faults(outcome.problems)
        return None
    return outcome


def _ask(question: str, answers: dict[T, str], inferred: T | None, key: str) -> T | None:
    index = None if inferred is None else list(answers).index(inferred)
    return st.radio(question, list(answers), index, format_func=answers.__getitem__, horizontal=True, key=key)


def _show_faults(problems: Sequence[Problem]) -> None:
    """All of them, since each is mended in another program."""
    st.error(f"{counted(len(problems), 'fault')} to settle. Nothing has been changed.", icon=":material/error:")
    lines = [f"- **{md(p.place)}:** {md(_COMMAND_LINE_HINT.sub('', p.message))}" for p in problems]
    with st.container(height=280 if len(lines) > _FAULTS_IN_VIEW else "content"):
        st.markdown("\n".join(lines))
