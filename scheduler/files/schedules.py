"""A schedule as JSON, and a saved one: a results workbook, or what `blockout solve --json` printed."""

from datetime import date
from typing import Any

from scheduler.files.case_json import parse_json
from scheduler.files.cases import open_case
from scheduler.files.cells.decoding import decode_unicode
from scheduler.files.cells.kinds import is_workbook
from scheduler.files.disk import check_size
from scheduler.model.errors import CaseError, Problem
from scheduler.model.schedule import Schedule


def encode_schedule(schedule: Schedule) -> dict[str, Any]:
    """Each unit's streams. If some days are turned down, the two stand side by side, as in a line from `--json`."""
    slow = {unit: list(days) for unit, days in schedule.turned_down.items()}
    return {"schedule": schedule.to_dict(), "turned_down": slow} if slow else schedule.to_dict()


def decode_schedule(data: dict[str, Any]) -> Schedule:
    return Schedule(*_parts(data))


def read_plan(data: bytes, file_name: str) -> tuple[Schedule, date | None]:
    """The file's one schedule, which need not fit any case, and its first date if it has one. Raises CaseError."""
    check_size(data, file_name)
    if is_workbook(data, file_name):
        opened = open_case(data, file_name)
        if opened.schedule is not None:
            return opened.schedule, opened.case.start_date
        detail = "".join(f" {note}" for note in opened.notes)
    else:
        parsed = parse_json(decode_unicode(data, file_name), file_name)
        if (schedule := _printed(parsed, file_name)) is not None:
            return schedule, None
        detail = ""
    message = f"this holds no schedule. Give a results workbook, or the line that --json printed for one case.{detail}"
    raise CaseError([Problem(file_name, message)])


def _printed(parsed: Any, file_name: str) -> Schedule | None:
    if not isinstance(parsed, dict):
        return None
    days, slow = _parts(parsed)
    if not (days and _are_lists(days, str, type(None))):
        return None
    if not _are_lists(slow, int):
        remedy = 'Give each unit\'s day numbers, such as {"Dewaxing": [8, 9]}.'
        raise CaseError([Problem(f"{file_name}, turned_down", f"this is not a list of days for each unit. {remedy}")])
    return Schedule(days, slow)


def _parts(data: dict[str, Any]) -> tuple[Any, Any]:
    """A unit may be called "schedule", but what it has is a list."""
    return (data["schedule"], data.get("turned_down") or {}) if isinstance(data.get("schedule"), dict) else (data, {})


def _are_lists(rows: Any, *types: type) -> bool:
    return isinstance(rows, dict) and all(
        isinstance(row, list) and all(type(item) in types for item in row) for row in rows.values()
    )
