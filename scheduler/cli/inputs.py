"""The files that a command is given."""

import os
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from scheduler.cli.console import tell
from scheduler.files.cases import read_case
from scheduler.files.disk import read_bytes
from scheduler.files.samples import sample_case, sample_keys
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem
from scheduler.model.schedule import Schedule


def read_cases(paths: Sequence[str], args: Namespace) -> list[tuple[Case, Schedule | None]]:
    """Every case, with any schedule that came with it. Raises CaseError with the faults of all the files."""
    cases, problems = [], list[Problem]()
    for path in paths:
        try:
            cases.append(_read(path))
        except CaseError as error:
            problems += error.problems
    if problems:
        raise CaseError(dict.fromkeys(problems))
    for case, _ in cases:
        for notice in case.notices():
            tell(f"{case.name}: {notice}")
    return cases


def _read(path: str) -> tuple[Case, Schedule | None]:
    if not os.path.lexists(path) and path in sample_keys():
        return sample_case(path), None
    return read_case(read_bytes(path), Path(path).name)
