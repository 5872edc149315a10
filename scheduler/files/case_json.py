"""The JSON case file."""

import json
import re
import unicodedata
from itertools import accumulate
from typing import Any

from scheduler.files import limits
from scheduler.files.cells.decoding import decode_unicode
from scheduler.files.disk import check_size
from scheduler.files.names import title_from
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_LONGEST_INTEGER = 30  # digits; Python refuses to convert some thousands of them


def read_json(data: bytes, file_name: str) -> Case:
    """The case in a file's bytes. Raises CaseError."""
    check_size(data, file_name)
    parsed = parse_json(decode_unicode(data, file_name), file_name)
    try:
        return Case.from_dict(parsed, default_name=title_from(file_name))
    except CaseError as error:
        raise CaseError(
            Problem(f"{file_name}, {fault.place}" if fault.place else file_name, fault.message, fault.path)
            for fault in error.problems
        ) from None


def write_json(case: Case) -> bytes:
    return (json.dumps(case.to_dict(), indent=2, ensure_ascii=False) + "\n").encode()


def parse_json(text: str, file_name: str) -> Any:
    """JSON within the limits, with no key repeated. Raises CaseError."""
    _check_shape(text, file_name)
    spellings: dict[str, str] = {}
    repeated: list[Problem] = []

    def spelt(value: Any) -> Any:
        """An accent may be one character or two. The file's first spelling of a name stands for both."""
        if isinstance(value, str) and not value.isascii() and len(value) < 1000:
            return spellings.setdefault(unicodedata.normalize("NFC", value), value)
        return value

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for key, value in pairs:
            if spelt(key) in record and len(repeated) < limits.MAX_PROBLEMS:
                both = f"{show(record[spelt(key)])} and as {show(value)}"
                repeated.append(Problem(file_name, f"{show(key)} is given twice, as {both}. Delete one of the two."))
            record[spelt(key)] = spelt(value)
        return record

    try:
        parsed = json.loads(text, object_pairs_hook=mapping, parse_int=_integer)
    except json.JSONDecodeError as error:
        place = f"{file_name}, line {error.lineno}, column {error.colno}"
        raise CaseError([Problem(place, f"this is not valid JSON. {_remedy(text, error)}")]) from None
    if repeated:
        raise CaseError(repeated)
    return parsed


def _integer(digits: str) -> float:
    return int(digits) if len(digits) <= _LONGEST_INTEGER else float(digits)


def _check_shape(text: str, file_name: str) -> None:
    """Refuse what would exhaust the parser's stack or memory, before it starts."""
    bare = _STRING.sub("", text)
    if sum(map(bare.count, ",[{")) > limits.MAX_JSON_VALUES:
        message = f"the file holds over {limits.MAX_JSON_VALUES:,} values, more than any case. Remove some rows."
        raise CaseError([Problem(file_name, message)])
    brackets = re.sub(r"[^][{}]+", "", bare)
    if any(depth > limits.MAX_NESTING for depth in accumulate(1 if c in "[{" else -1 for c in brackets)):
        message = f"brackets are nested over {limits.MAX_NESTING} deep. Check that this is a case file."
        raise CaseError([Problem(file_name, message)])


def _remedy(text: str, error: json.JSONDecodeError) -> str:
    before, after = text[: error.pos].rstrip(), text[error.pos :].strip()
    if not after or (error.msg.startswith("Unterminated") and "\n" not in after):
        return "The file ends too soon. Copy or save it again, whole."
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments. Delete this one."
    if (before.endswith(",") and after[0] in "]}") or "trailing comma" in error.msg:
        return "Delete the comma after the last item."
    if not before:
        return "A case is a JSON file or an .xlsx workbook. A single table is loaded over a case instead."
    found = show(after[:30].partition("\n")[0])
    return f"{error.msg.removesuffix(' at')} at {found}. Mend the text there."
