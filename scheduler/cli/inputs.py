"""The files that a command is given."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from scheduler.cli.console import tell
from scheduler.files.cases import Opened, open_case
from scheduler.files.disk import read_bytes
from scheduler.files.samples import sample_case, sample_keys
from scheduler.files.sheets.conventions import Conventions
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem
from scheduler.model.schedule import Schedule

if TYPE_CHECKING:
    from scheduler.files.imports import Kind


def read_cases(paths: Sequence[str], args: Namespace) -> list[tuple[Case, Schedule | None]]:
    """Each case with the tables loaded over it, and any schedule. Raises CaseError with the faults of all the files."""
    conventions = Conventions(args.decimal, args.date_order)
    problems: list[Problem] = []
    notes: list[str] = []
    tables, cases = [], []

    @contextmanager
    def gathering() -> Iterator[None]:
        try:
            yield
        except CaseError as error:
            problems.extend(error.problems)

    for kind, (file, sheet) in table_files(args).items():
        with gathering():
            tables.append((kind, read_bytes(file), file, sheet))  # read once, since it may be a pipe
    for path in paths:
        with gathering():
            is_sample = not os.path.lexists(path) and path in sample_keys()
            opened = Opened(sample_case(path)) if is_sample else open_case(read_bytes(path), path, conventions)
            case = opened.case
            notes += [f"{path}: {note}" for note in opened.notes]
            for kind, data, file, sheet in tables:
                from scheduler.files.imports import import_table
                from scheduler.files.preview import preview

                with gathering():
                    imported = import_table(case, kind, data, file, sheet=sheet, conventions=conventions)
                    notes += [f"{file}: {note}" for note in (preview(case, imported).summary, *imported.notes)]
                    case = imported.case
            notes += [f"{path}: {notice}" for notice in case.notices()]
            cases.append((case, opened.schedule))
    if problems:
        raise CaseError(dict.fromkeys(problems))
    for note in dict.fromkeys(notes):
        tell(note)
    return cases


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
