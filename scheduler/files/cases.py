"""Whole cases, in either format: the JSON case file or the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from scheduler.files.case_json import read_json, write_json
from scheduler.files.cells.kinds import is_workbook
from scheduler.files.cells.opening import open_book
from scheduler.files.disk import check_size, read_bytes, write_bytes
from scheduler.files.sheets.conventions import Conventions
from scheduler.files.sheets.questions import Account
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem
from scheduler.model.schedule import Schedule

CASE_SUFFIXES = (".json", ".xlsx")


@dataclass(frozen=True)
class Opened:
    case: Case
    schedule: Schedule | None = None
    """From a results workbook. It fits the case, but may break rules."""
    notes: tuple[str, ...] = ()
    """What was left out or inferred."""
    account: Account = field(default_factory=Account, compare=False)


def open_case(
    data: bytes, file_name: str, conventions: Conventions | None = None, answers: Mapping[str, str] | None = None
) -> Opened:
    """What a file's bytes hold. Raises CaseError with every fault."""
    check_size(data, file_name)
    if not is_workbook(data, file_name):
        return Opened(read_json(data, file_name))
    # Imported here because they are slow to load, and a JSON case has no need of them.
    from scheduler.files.tables import SCHEDULE
    from scheduler.files.workbook.finding import whole
    from scheduler.files.workbook.read import read_inputs
    from scheduler.files.workbook.schedule import read_schedule

    book = open_book(data, file_name)
    case, reader = read_inputs(book, conventions or Conventions(), answers)
    notes = reader.notes
    try:
        schedule = read_schedule(whole(book.sheet(SCHEDULE)), case) if SCHEDULE in book.titles else None
    except CaseError as error:  # the inputs were edited and the results were not, which is no reason to refuse them
        schedule, notes = None, [*notes, f"The schedule does not fit the case, and was left out. {error.problems[0]}"]
    return Opened(case, schedule, tuple(notes), reader.account)


def holds_case(data: bytes, file_name: str) -> bool:
    """Whether a file is meant as a whole case, sound or not, rather than as one table."""
    try:
        if not is_workbook(data, file_name):
            return file_name.lower().endswith(".json") or data[:100].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{")
        from scheduler.files.workbook.finding import is_whole_case

        return is_whole_case(open_book(data, file_name))
    except CaseError:
        return False  # either reader will say why


def load_case(path: str | PathLike[str]) -> Case:
    """Read a JSON case file or a workbook. Raises CaseError with every fault."""
    return open_case(read_bytes(path), Path(path).name).case


def save_case(case: Case, path: str | PathLike[str]) -> None:
    """Write a JSON case file or a workbook, as the path ends in .json or .xlsx. Raises CaseError for any other."""
    write_bytes(path, case_bytes(case, path))


def case_bytes(case: Case, path: str | PathLike[str]) -> bytes:
    """What `save_case` would write."""
    suffix = Path(path).suffix.lower()
    if suffix not in CASE_SUFFIXES:
        raise CaseError([Problem(str(path), "a case cannot be saved under this name. End it in .json or .xlsx.")])
    if suffix == ".json":
        return write_json(case)
    from scheduler.files.workbook.write import write_workbook

    return write_workbook(case)
