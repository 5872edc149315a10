"""The files that a command is given."""

from __future__ import annotations

import os
import shlex
import subprocess
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from scheduler.cli.console import tell
from scheduler.files.cases import Opened, open_case
from scheduler.files.disk import read_bytes
from scheduler.files.samples import sample_case, sample_keys
from scheduler.files.sheets.conventions import Conventions
from scheduler.files.sheets.questions import Account, Question, ReadingError
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.schedule import Schedule

if TYPE_CHECKING:
    from scheduler.files.imports import Kind

_MOST_CHOICES = 30
_KEEPING = "Or answer on the Files page. The case that it or `blockout convert` saves keeps the answers about a table."


def read_cases(paths: Sequence[str], args: Namespace) -> list[tuple[Case, Schedule | None]]:
    """Each case with the tables loaded over it, and any schedule. Raises CaseError with the faults of all the files."""
    conventions = Conventions(args.decimal, args.date_order)
    problems: list[Problem] = []
    notes: list[str] = []
    tables, cases = [], []
    answers = dict(getattr(args, "answer", ()))
    accounts: list[Account] = []

    @contextmanager
    def gathering() -> Iterator[None]:
        try:
            yield
        except ReadingError as error:
            accounts.append(error.account)
            posed = {Problem(question.place, question.text): question for question in error.account.open}
            final = next((problem for problem in reversed(error.problems) if problem in posed), None)
            problems.extend(_with_flag(found, posed.get(found), last=found is final) for found in error.problems)
        except CaseError as error:
            problems.extend(error.problems)

    for kind, (file, sheet) in table_files(args).items():
        with gathering():
            tables.append((kind, read_bytes(file), file, sheet))  # read once, since it may be a pipe
    for path in paths:
        with gathering():
            is_sample = not os.path.lexists(path) and path in sample_keys()
            opened = Opened(sample_case(path)) if is_sample else open_case(read_bytes(path), path, conventions, answers)
            case = opened.case
            accounts.append(opened.account)
            notes += [f"{path}: {note}" for note in opened.notes]
            for kind, data, file, sheet in tables:
                from scheduler.files.imports import import_table
                from scheduler.files.preview import jumps, preview

                with gathering():
                    imported = import_table(
                        case, kind, data, file, sheet=sheet, conventions=conventions, answers=answers
                    )
                    accounts.append(imported.account)
                    notes += [
                        f"{file}: {note}"
                        for note in (preview(case, imported).summary, *imported.notes, *jumps(case, imported))
                    ]
                    case = imported.case
            notes += [f"{path}: {notice}" for notice in case.notices()]
            cases.append((case, opened.schedule))
    asked = {str(key) for account in accounts for key in account.questions}
    if not problems:  # a misspelt answer could leave the file read in a way that it was meant to correct
        stray = (question for question in answers if question not in asked)
        problems += [Problem("--answer", f"nothing asks {show(key)}. {_nearest(key, asked)}") for key in stray]
    if problems:
        raise CaseError(dict.fromkeys(problems))
    for note in dict.fromkeys(notes):
        tell(note)
    return cases


def _with_flag(problem: Problem, question: Question | None, *, last: bool) -> Problem:
    if question is None:
        return problem
    words = [_quoted(choice.word) for choice in question.choices]
    choices = " | ".join(words[:_MOST_CHOICES]) + " | ..." * (len(words) > _MOST_CHOICES)
    suggested = f" (suggested: {_quoted(question.suggestion)})" if question.suggestion else ""
    flag = f"--answer {_quoted(str(question.key))} {choices or 'NUMBER'}{suggested}"
    return Problem(problem.place, f"{problem.message} Add {flag}.{f' {_KEEPING}' * last}")


def _quoted(word: str) -> str:
    return subprocess.list2cmdline([word]) if os.name == "nt" else shlex.quote(word)


def _nearest(key: str, asked: set[str]) -> str:
    return suggest(key, sorted(asked)) if asked else "Leave it out."


def table_files(args: Namespace) -> dict[Kind, tuple[str, str | None]]:
    """The file and the sheet of each table that was asked for."""
    given: dict[Kind, Any] = {"stocks": args.stocks, "upliftments": args.upliftments, "last runs": args.last_runs}
    return {kind: _file_and_sheet(text) for kind, text in given.items() if text is not None}


def _file_and_sheet(text: str) -> tuple[str, str | None]:
    """Both a file's name and a sheet's may hold a #. The longest name that is a file wins."""
    for end in range(len(text), 0, -1):
        if text[end : end + 1] in ("", "#") and os.path.lexists(text[:end]):
            return text[:end], text[end + 1 :] or None
    return text, None
