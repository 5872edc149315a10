"""Text whose cells are parted by a separator: CSV files and pasted cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from scheduler.files import limits
from scheduler.files.cells.sheet import Sheet
from scheduler.model.errors import CaseError, Problem

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'\A"?sep=([\t;,|])"?[ \t]*(?=\n)', re.IGNORECASE)  # the line that tells Excel the separator
_GUARDED = re.compile(r'="([^"]*)"')
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 60, 30_000


def read_delimited(text: str, file_name: str, is_heading: Callable[[str], bool]) -> Sheet:
    """Raises CaseError."""
    separator, text = separator_of(text, is_heading)[0], _DECLARED.sub("", text)
    sheet = Sheet(file_name, separator=separator)
    text = text.rstrip(f" \n{separator}")  # Excel can leave a million rows of bare separators
    if text.count("\n") > limits.MAX_LINES:
        raise sheet.too_large(f"{limits.MAX_SHEET_ROWS:,} rows")
    if text.count(separator) > limits.MAX_CELLS:
        raise sheet.too_large(f"{limits.MAX_CELLS:,} cells")
    number = 0
    try:
        for number, fields in enumerate(_records(text, separator, strict=True), 1):
            if any("\n" in field and field.count(separator) >= len(fields) - 1 > 0 for field in fields):
                raise _open_quote(sheet, number)  # two stray quotes have swallowed the rows between them
            sheet.add_texts(number, map(_unguarded, fields))
            sheet.widths[number] = len(fields)
    except csv.Error as error:
        if "limit" in str(error):
            raise sheet.too_large(f"{csv.field_size_limit():,} characters in a cell, in row {number + 1}") from None
        raise _open_quote(sheet, number + 1) from None
    return sheet


def separator_of(text: str, is_heading: Callable[[str], bool]) -> tuple[str, int]:
    """The separator that brings out the most headings, and their number."""
    marks = declared[1] if (declared := _DECLARED.match(text)) else _SEPARATORS
    fits = {mark: _fit(text[:_SAMPLE_CHARACTERS], mark, is_heading) for mark in marks}
    best = max(fits, key=fits.__getitem__)
    return best, fits[best][0]


def _unguarded(field: str) -> str:
    """Exports write ="0123" to stop Excel from taking a code for a number."""
    found = _GUARDED.fullmatch(field.strip(" \0\xa0")) if "=" in field else None
    return found[1] if found else field


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    if '="' in text:  # a guard that is not itself in quotes may hold a separator
        text = re.sub(f'(?<![^{separator}\n])=("[^"\n]*+")(?![^{separator}\n])', r"\1", text)
    text = re.sub(f'" ++(?=[{separator}\n]|\\Z)', '"', text)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(sample: str, separator: str, is_heading: Callable[[str], bool]) -> tuple[int, int]:
    rows = [row for row in islice(_records(sample, separator, strict=False), _SAMPLE_ROWS) if len(row) > 1]
    return max((sum(is_heading(_unguarded(f)) for f in row[: limits.MAX_COLUMNS]) for row in rows), default=0), len(
        rows
    )


def _open_quote(sheet: Sheet, number: int) -> CaseError:
    message = 'a quotation mark (") here is not closed at the end of its cell. Close it, or delete it.'
    return CaseError([Problem(f"{sheet.place}, row {number}", message)])
