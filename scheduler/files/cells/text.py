"""Plain text, whose cells are parted by a separator, boxed in by bars, or lined up with spaces."""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise

from scheduler.files import limits
from scheduler.files.cells.aligned import LONGEST_LINE, find_columns
from scheduler.files.cells.delimited import read_delimited, separator_of
from scheduler.files.cells.sheet import Sheet

_BARS = str.maketrans(dict.fromkeys("│┃║", "|"))
_RULE = re.compile(r"(?=.*[-=_─━═]{3})[-=_+|: \u2500-\u257f]*+")
_SAMPLE_CHARACTERS = 100_000


def read_text(text: str, file_name: str, is_heading: Callable[[str], bool]) -> Sheet:
    """Raises CaseError."""
    start = text if len(text) <= _SAMPLE_CHARACTERS else text[:_SAMPLE_CHARACTERS].rpartition("\n")[0]
    sample = [line for line in _lines(start) if line.strip()]
    separator, headings = separator_of(text, is_heading)
    parted = sum(bool(re.search(rf"[{separator}](?<!\d,(?=\d))", line)) for line in sample)
    boxed = [line for line in sample if _is_boxed(line)]
    sheet = Sheet(file_name)
    if len(boxed) > 1 and (separator == "|" or len(boxed) > parted) and not any('|"' in line for line in boxed):
        bars = _bars(max(boxed[:50], key=lambda line: sum(map(is_heading, line.split("|")[: limits.MAX_COLUMNS]))))
        return _filled(sheet, text, lambda line: _between_bars(line, bars))
    if (separator == "\t" and parted > 1) or (2 * parted > len(sample) and headings > 1):
        return read_delimited(text, file_name, is_heading)
    columns = find_columns(sample, is_heading)
    if columns and (columns.headings > headings or (columns.headings == headings and 2 * parted < len(sample))):
        return _filled(sheet, text, columns.split)
    return read_delimited(text, file_name, is_heading)


def _lines(text: str) -> Iterable[str]:
    """A ruled line comes as an empty one, and a page break is dropped."""
    lines = text.replace("\f", "").translate(_BARS).split("\n")
    return ("" if _RULE.fullmatch(line) else line.rstrip() for line in lines)


def _filled(sheet: Sheet, text: str, split: Callable[[str], list[str]]) -> Sheet:
    text, cells = text.rstrip(), 0
    if text.count("\n") > limits.MAX_LINES:
        raise sheet.too_large(f"{limits.MAX_SHEET_ROWS:,} rows")
    for number, line in enumerate(_lines(text), 1):
        if len(line) > LONGEST_LINE:
            raise sheet.too_large(f"{LONGEST_LINE:,} characters in a line, in row {number}")
        if line:
            fields = split(line)
            cells += max(len(fields), len(line.split()) // 3)
            if cells > limits.MAX_CELLS:
                raise sheet.too_large(f"{limits.MAX_CELLS:,} cells")
            sheet.add_texts(number, fields)
    return sheet


def _is_boxed(line: str) -> bool:
    return line.lstrip().startswith("|") and line.endswith("|") and line.count("|") > 2


def _bars(line: str) -> list[int]:
    return [found.start() for found in re.finditer(r"\|", line)]


def _between_bars(line: str, bars: list[int]) -> list[str]:
    """Where a line has the bars of the headings, any other bar is part of a text."""
    if not line.lstrip().startswith("|"):
        return [line]
    if len(line) == bars[-1] + 1 and all(line[at] == "|" for at in bars):
        return [line[start + 1 : end] for start, end in pairwise(bars)]
    return line.split("|")[1:]
