"""The planner's answers as a case keeps them, in `Case.imports`. docs/importing.md gives the shape."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from scheduler.files.sheets.questions import Question
from scheduler.model.case import Case

VERSION = 1
_MOST_LAYOUTS, _MOST_ANSWERS = 20, 1000

Kept = dict[tuple[str, str, str], Any]
"""Answers by topic, subject and stream. Each is checked against its question's choices before it is used."""


@dataclass(frozen=True)
class Layout:
    """A table with certain headings in a certain order, loaded over a case with a certain unit of quantity."""

    table: str
    headings: tuple[str, ...]
    quantity_unit: str
    answers: Kept = field(default_factory=dict, compare=False)


def layouts_of(case: Case) -> list[Layout]:
    """Whatever is damaged, or is of another version, counts as unanswered."""
    kept = (case.imports or {}).get("answers")
    if not isinstance(kept, Mapping):
        return []
    kept = case.to_dict()["imports"]["answers"]
    if kept.get("version") != VERSION or not isinstance(kept.get("layouts"), list):
        return []
    return [layout for data in kept["layouts"] if (layout := _layout(data))]


def remember(case: Case, layout: Layout, questions: Iterable[Question]) -> Case:
    """The case with the layout's answers, and with those just given. A layout that needed none is not kept."""
    given = [question for question in questions if question.source == "given" and question.answer is not None]
    answers = layout.answers | {question.key[1:]: _kept(question) for question in given if question.lasting}
    layouts = layouts_of(case)
    before = next((other.answers for other in layouts if other == layout), None)
    wanted = bool(answers) or any(question.key.topic == "headings" for question in given)
    if before == answers or not (wanted or before):
        return case
    layouts = [other for other in layouts if other != layout] + [replace(layout, answers=answers)] * wanted
    imports = {key: value for key, value in case.to_dict().get("imports", {}).items() if key != "answers"}
    if layouts:
        imports["answers"] = {"version": VERSION, "layouts": [_data(each) for each in layouts[-_MOST_LAYOUTS:]]}
    return replace(case, imports=imports or None)


def _kept(question: Question) -> Any:
    chosen = (choice.kept for choice in question.choices if choice.word == question.answer)
    return next(chosen) if question.choices else float(str(question.answer))


def _data(layout: Layout) -> dict[str, Any]:
    answers = [
        {"about": topic, "text": subject} | ({"stream": stream} if stream else {}) | {"answer": answer}
        for (topic, subject, stream), answer in list(layout.answers.items())[-_MOST_ANSWERS:]
    ]
    return {"table": layout.table, "headings": list(layout.headings), "in": layout.quantity_unit, "answers": answers}


def _layout(data: Any) -> Layout | None:
    match data:
        case {"table": str(table), "headings": list(headings), "in": str(unit), "answers": list(entries)}:
            if headings and all(isinstance(heading, str) for heading in headings):
                return Layout(table, tuple(headings), unit, _answers(entries))
    return None


def _answers(entries: list[Any]) -> Kept:
    answers: Kept = {}
    for entry in entries:
        match entry:
            case {"about": str(topic), "text": str(subject), "answer": answer}:
                if isinstance(stream := entry.get("stream", ""), str):
                    key = topic, subject, stream
                    answers[key] = answer if answers.get(key, answer) == answer else None  # two that disagree
    return answers
