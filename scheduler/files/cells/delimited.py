"""CSV files and pasted cells."""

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
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 60, 30_000


def read_delimited(text: str, file_name: str, is_heading: Callable[[str], bool]) -> Sheet:
    """The separator is the one that brings out the most headings. Raises CaseError."""
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:_SAMPLE_CHARACTERS], mark, is_heading))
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
            sheet.add(number, {column: kept for column, field in enumerate(fields, 1) if (kept := field.strip())})
            sheet.widths[number] = len(fields)
    except csv.Error as error:
        if "limit" in str(error):
            raise sheet.too_large(f"{csv.field_size_limit():,} characters in a cell, in row {number + 1}") from None
        raise _open_quote(sheet, number + 1) from None
    return sheet


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    text = re.sub(f'" ++(?=[{separator}\n]|\\Z)', '"', text)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(sample: str, separator: str, is_heading: Callable[[str], bool]) -> tuple[int, int]:
    rows = [row for row in islice(_records(sample, separator, strict=False), _SAMPLE_ROWS) if len(row) > 1]
    return max((sum(map(is_heading, row[: limits.MAX_COLUMNS])) for row in rows), default=0), len(rows)


def _open_quote(sheet: Sheet, number: int) -> CaseError:
    message = 'a quotation mark (") here is not closed at the end of its cell. Close it, or delete it.'
    return CaseError([Problem(f"{sheet.place}, row {number}", message)])
