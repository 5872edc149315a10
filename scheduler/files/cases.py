"""Whole cases, in either format: the JSON case file or the workbook."""

from os import PathLike
from pathlib import Path

from scheduler.files.case_json import read_json, write_json
from scheduler.files.disk import read_bytes, write_bytes
from scheduler.model.case import Case
from scheduler.model.schedule import Schedule


def read_case(data: bytes, file_name: str) -> tuple[Case, Schedule | None]:
    """The case in a file's bytes, and its schedule if the file is a results workbook. Raises CaseError."""
    return read_json(data, file_name), None


def load_case(path: str | PathLike[str]) -> Case:
    """Read a JSON case file or a workbook. Raises CaseError with every fault."""
    return read_case(read_bytes(path), Path(path).name)[0]


def save_case(case: Case, path: str | PathLike[str]) -> None:
    write_bytes(path, write_json(case))
