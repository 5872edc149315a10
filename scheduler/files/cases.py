"""Cases on disk."""

from os import PathLike
from pathlib import Path

from scheduler.files.case_json import read_json, write_json
from scheduler.model import limits
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem


def load_case(path: str | PathLike[str]) -> Case:
    """Read a case file. Raises CaseError with every fault."""
    try:
        with open(path, "rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise CaseError([Problem(str(path), f"cannot be read ({error.strerror}). Check the path.")]) from None
    return read_json(data, Path(path).name)


def save_case(case: Case, path: str | PathLike[str]) -> None:
    Path(path).write_bytes(write_json(case))
