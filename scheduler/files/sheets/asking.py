"""Putting a question: its answer is the one just given, or the one kept, or the sheet's own. With none, it is open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from scheduler.files.cells.sheet import Cell
from scheduler.files.sheets.memory import Kept
from scheduler.files.sheets.numbers import number_readings
from scheduler.files.sheets.questions import Account, Choice, Key, Question, Topic
from scheduler.files.sheets.words import first_few, match_name
from scheduler.model.errors import show

Answers = Mapping[str, str]
"""Answers given for one file: a choice's word or a number, by the question's key as text."""


class Listener(Protocol):
    account: Account
    answers: Answers

    def fault(self, where: Cell | str, message: str) -> None: ...


@dataclass(frozen=True)
class Asker:
    """Asks about one table."""

    listener: Listener
    table: str
    kept: Kept = field(default_factory=dict)
    earlier: Kept = field(default_factory=dict)
    """Answers about other layouts of this table. They are suggested, and never applied."""

    def __call__(
        self,
        topic: Topic,
        subject: str,
        where: Cell | str,
        label: str,
        text: str,
        choices: Sequence[Choice] = (),
        *,
        stream: str = "",
        default: str | None = None,
        suggestion: str | None = None,
        lasting: bool = True,
    ) -> str | None:
        """The answer, or None once the question has been reported as a fault. With no `text`, it is not reported."""
        key, questions = Key(self.table, topic, subject, stream), self.listener.account.questions
        if key in questions:
            return questions[key].answer
        answer, source = default, "read"
        if (given := self.listener.answers.get(str(key))) is not None:
            answer, source = _given(given, choices), "given"
            if answer is None:
                wanted = f"one of {first_few([choice.word for choice in choices])}" if choices else "a number above 0"
                text = f"{show(given)} is no answer to {show(str(key))}. Give {wanted}."
        elif lasting and (kept := _kept(self.kept.get(key[1:]), choices)) is not None:
            answer, source = kept, "kept"
        if answer is None and text:
            self.listener.fault(where, text)
        suggestion = _kept(self.earlier.get(key[1:]), choices) or suggestion
        place = where if isinstance(where, str) else where.place
        told: Any = source
        questions[key] = Question(key, place, label, text, tuple(choices), answer, told, suggestion, lasting)
        return answer

    def peek(self, topic: Topic, subject: str, choices: Sequence[Choice] = (), stream: str = "") -> str | None:
        """The planner's own answer, if there is one, without putting the question."""
        key = Key(self.table, topic, subject, stream)
        given = self.listener.answers.get(str(key))
        return _kept(self.kept.get(key[1:]), choices) if given is None else _given(given, choices)

    def overrule(self, topic: Topic, subject: str, stream: str, answer: str) -> None:
        """Change the answer to a question that has been put, as a later answer requires."""
        key, questions = Key(self.table, topic, subject, stream), self.listener.account.questions
        questions[key] = replace(questions[key], answer=answer, source="given")

    def turn(self, topic: Topic, subject: str, stream: str = "") -> int:
        """Where an answer stands among those that were given, from 1. It is 0 if it was not given."""
        key, given = str(Key(self.table, topic, subject, stream)), list(self.listener.answers)
        return given.index(key) + 1 if key in given else 0


def _given(text: str, choices: Sequence[Choice]) -> str | None:
    if choices:
        return match_name(text, [choice.word for choice in choices])
    readings = number_readings(text)
    meanings = set(readings.values()) if "," in text else {readings.get("point")}
    return _kept(meanings.pop(), ()) if len(meanings) == 1 else None


def _kept(value: Any, choices: Sequence[Choice]) -> str | None:
    if choices:
        return next((choice.word for choice in choices if choice.kept == value), None)
    usable = type(value) in (int, float) and 0 < value < 1e12
    return f"{value:.15g}" if usable else None
