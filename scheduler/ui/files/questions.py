"""Reading an upload: ask what the file leaves in doubt, list its faults, and let every decision be corrected."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Generic, TypeVar

import streamlit as st

from scheduler.files.cases import Opened
from scheduler.files.imports import Imported
from scheduler.files.sheets.asking import Answers
from scheduler.files.sheets.questions import Account, Key, Question, ReadingError
from scheduler.model.errors import CaseError, Problem
from scheduler.model.words import counted
from scheduler.ui.files.sheet_view import show_sheets
from scheduler.ui.text import md

T = TypeVar("T", Imported, Opened)

_COMMAND_LINE_HINT = re.compile(r" \(--[a-z-]+\)")
_CHOICES = re.compile(r" Use one of: .*")
_FAULTS_IN_VIEW, _MOST_QUESTIONS, _BUTTONS_WIDTH, _FIELD_WIDTH = 4, 40, 72, 185
_HABITS = ("decimal", "dates")
_GROUPS = {
    "The table": ("sheet", "table", "headings", "decimal", "dates", "memory"),
    "Columns": ("take", "column"),
    "Streams, units and tanks": ("stream", "unit", "tank", "repeat", "absent"),
    "Which rows count": ("status", "section", "hidden", "struck", "total", "blank", "undated", "past", "month"),
    "Units of measure, titles and remarks": ("remark", "factor", "fraction"),
}


@dataclass
class _State:
    source: Hashable
    answers: dict[str, str] = field(default_factory=dict)
    asked: dict[Key, None] = field(default_factory=dict)
    """The questions that have been open. They stay in their place once answered."""
    read_with: object = None
    outcome: Any = None


class Interview(Generic[T]):
    """One file's reading. Its answers last until `source` changes, and it is read again if they or `over` do."""

    def __init__(self, key: str, source: Hashable, over: object, read: Callable[[Answers], T]) -> None:
        if key not in st.session_state or st.session_state[key].source != source:
            st.session_state[key] = _State(source)
        state: _State = st.session_state[key]
        self._state = state
        self._key, self._prefix = key, f"{key}_{abs(hash(source))}"
        if state.read_with != (inputs := (over, list(state.answers.items()))):
            try:
                state.outcome = read(dict(state.answers))
            except CaseError as error:
                state.outcome = error.with_traceback(None)
            state.read_with = inputs
        outcome: T | CaseError = state.outcome
        self.result: T | None = None if isinstance(outcome, CaseError) else outcome
        self._problems = outcome.problems if isinstance(outcome, CaseError) else ()
        self._account = outcome.account if isinstance(outcome, Imported | Opened | ReadingError) else Account()
        order = [topic for topics in _GROUPS.values() for topic in topics]
        for question in sorted(self._account.questions.values(), key=lambda question: order.index(question.key.topic)):
            inferred = question.key.topic in _HABITS and question.source == "read"  # shown, so as to be overruled
            open_ = question.answer is None and question.key.topic != "headings"
            if open_ or inferred:
                state.asked.setdefault(question.key)

    def questions(self) -> None:
        """Those that the file raised, and any faults."""
        questions = [self._account.questions[key] for key in self._state.asked if key in self._account.questions]
        waiting = [question for question in questions if question.answer is None]
        with st.container(key=f"{self._key}_questions", gap="xsmall"):
            if questions:
                self._ask_all(questions, waiting)
            posed = {(question.place, question.text) for question in waiting}
            if faults := [problem for problem in self._problems if (problem.place, problem.message) not in posed]:
                _show_faults(faults)

    def account(self) -> None:
        """The sheet, with what was taken from where, and every decision that was not asked about."""
        settled = [question for key, question in self._account.questions.items() if key not in self._state.asked]
        if not (self._account.views or settled):
            return
        label, troubled = "The sheet, and how it was read", bool(self._problems or self._state.answers)
        box = st.expander(label, expanded=troubled, key=f"{self._prefix}_sheet_{troubled}", on_change="rerun")
        if not box.open:
            return
        with box:
            shown = show_sheets(self._account.views, self._problems, self._prefix)
            whole = len(self._account.views) > 1
            for title, topics in _GROUPS.items():
                group = [
                    q
                    for q in settled
                    if q.key.topic in topics and q.key.topic != "take" and (not whole or q.place.startswith(shown))
                ]
                if group:
                    st.markdown(f"**{title}**")
                    with st.container(horizontal=True, vertical_alignment="bottom"):
                        for question in group[: 5 * _MOST_QUESTIONS]:
                            self._field(question, md(question.label), width=_FIELD_WIDTH)

    def _ask_all(self, questions: Sequence[Question], waiting: Sequence[Question]) -> None:
        with st.container(border=True, gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center", height=40, border=False):
                status = f"{counted(len(waiting), 'question')} to settle." if waiting else "All settled."
                st.markdown(f"**{status}** Nothing has been changed yet.", width="stretch")
                if suggested := {str(q.key): q.suggestion for q in waiting[:_MOST_QUESTIONS] if q.suggestion}:
                    st.button("Take the suggestions", on_click=self._state.answers.update, args=[suggested])
            later = waiting[_MOST_QUESTIONS:]
            for question in (question for question in questions if question not in later):
                words, field_ = st.columns([3, 2], vertical_alignment="center")
                reason = _reason(question, with_sheet=len(self._account.views) > 1)
                words.html(f'<p class="question">{escape(question.label)}<small>{escape(reason)}</small></p>')
                with field_:
                    self._field(question, question.label.replace("[", "("), width=None)  # heard, and never seen
            if later:
                st.caption(f"{counted(len(later), 'more question')} will follow.")

    def _field(self, question: Question, label: str, *, width: int | None) -> None:
        """A field with no `width` stands beside its question, and so shows no label."""
        key, labels = f"{self._prefix}_{question.key}", {c.word: c.label or c.word for c in question.choices}
        if st.session_state.get(key) != question.answer and (question.answer or question.choices):
            st.session_state[key] = question.answer
        common: dict[str, Any] = {
            "key": key,
            "on_change": self._answer,
            "args": (str(question.key), key),
            "label_visibility": "visible" if width else "collapsed",
            "width": width or "stretch",
        }
        if not question.choices:
            st.text_input(label, None, placeholder="A number", **common)
        elif (
            width is None and len(labels) < 4 and question.key.topic not in ("sheet", "stream", "unit", "tank", "take")
        ):
            side_by_side = sum(map(len, labels.values())) < _BUTTONS_WIDTH // 2
            st.radio(label, labels, None, lambda word: md(labels[word]), horizontal=side_by_side, **common)
        else:
            st.selectbox(label, labels, None, labels.__getitem__, placeholder="Choose", **common)

    def _answer(self, question: str, key: str) -> None:
        """The latest answer comes last, and so prevails. An emptied field takes its answer back."""
        self._state.answers.pop(question, None)
        if answer := st.session_state.get(key):
            self._state.answers[question] = answer


def _reason(question: Question, *, with_sheet: bool) -> str:
    """Where the doubt arose and why, without the file's name, the question itself or its choices."""
    _, part, rest = question.place.partition(", sheet " if with_sheet else ", row ")
    text = _CHOICES.sub("", question.text.removesuffix(question.label)).strip()
    said = f"{part[2:]}{rest}: {text}" if part and text else text
    labels = {choice.word: choice.label or choice.word for choice in question.choices}
    hint = f" Suggested: {labels.get(question.suggestion, question.suggestion)}." if question.suggestion else ""
    return said[:1].upper() + said[1:] + hint


def _show_faults(problems: Sequence[Problem]) -> None:
    """All of them, since each is mended in another program."""
    st.error(f"{counted(len(problems), 'fault')} to settle. Nothing has been changed.", icon=":material/error:")
    lines = [f"- **{md(p.place)}:** {md(_COMMAND_LINE_HINT.sub('', p.message))}" for p in problems]
    with st.container(height=280 if len(lines) > _FAULTS_IN_VIEW else "content"):
        st.markdown("\n".join(lines))
