"""The JSON case file, format 1."""

import json
from pathlib import PurePath
from typing import Any

from scheduler.model import limits
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show


def read_json(data: bytes, file_name: str) -> Case:
    """The case in a file's bytes. Raises CaseError."""
    if len(data) > limits.MAX_FILE_BYTES:
        raise CaseError([Problem(file_name, "the file is larger than 10 MB. Check that it is a case file.")])
    try:
        parsed = json.loads(data, object_pairs_hook=_unique_keys)
    except CaseError:
        raise
    except json.JSONDecodeError as error:
        place = f"{file_name}, line {error.lineno}, column {error.colno}"
        raise CaseError([Problem(place, f"this is not valid JSON ({error.msg}). Mend the text there.")]) from None
    except (ValueError, RecursionError):
        raise CaseError([Problem(file_name, "this is not a JSON case file. Save it as UTF-8 text.")]) from None
    return Case.from_dict(parsed, default_name=PurePath(file_name).stem.strip() or "Untitled")


def write_json(case: Case) -> bytes:
    return (json.dumps(case.to_dict(), indent=2, ensure_ascii=False) + "\n").encode()


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise CaseError([Problem("Case", f"{show(key)} is given twice in one mapping. Delete one of the two.")])
        record[key] = value
    return record
