"""An earlier schedule to start from: a results workbook, or what `blockout solve --json` printed."""

from typing import Any

from scheduler.files.case_json import parse_json
from scheduler.files.cases import open_case
from scheduler.files.decoding import decode_unicode
from scheduler.files.disk import check_size
from scheduler.files.sheets.kinds import is_workbook
from scheduler.model.errors import CaseError, Problem
from scheduler.model.schedule import Schedule


def read_start(data: bytes, file_name: str) -> Schedule:
    """Raises CaseError unless the file holds one schedule. It need not fit any case."""
    check_size(data, file_name)
    if is_workbook(data, file_name):
        opened = open_case(data, file_name)
        if opened.schedule is not None:
            return opened.schedule
        detail = "".join(f" {note}" for note in opened.notes)
    else:
        parsed = parse_json(decode_unicode(data, file_name), file_name)
        days = parsed.get("schedule", parsed) if isinstance(parsed, dict) else None
        if days and isinstance(days, dict) and all(map(_is_row, days.values())):
            return Schedule(days)
        detail = ""
    message = f"this holds no schedule. Give a results workbook, or the line that --json printed for one case.{detail}"
    raise CaseError([Problem(file_name, message)])


def _is_row(days: Any) -> bool:
    return isinstance(days, list) and all(day is None or isinstance(day, str) for day in days)
