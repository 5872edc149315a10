"""Which of a workbook's sheets hold the case, and what is said about the others."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice

from scheduler.files.cells.opening import Book
from scheduler.files.cells.sheet import Cell, Sheet, as_text
from scheduler.files.figures.upliftments import upliftment_shapes
from scheduler.files.sheets.asking import Asker
from scheduler.files.sheets.columns import column_of
from scheduler.files.sheets.headings import Shape, shape
from scheduler.files.sheets.questions import SKIP
from scheduler.files.sheets.reader import Reader
from scheduler.files.sheets.words import first_few, fold, squeeze, stem
from scheduler.files.table.header import find_header
from scheduler.files.workbook import layout as at
from scheduler.files.workbook.layout import Tab
from scheduler.model.errors import CaseError, show

_ALL = re.compile(r"\b(all|alle|toute?s|tous|tod[ao]s|tutt[ei]|throughout)\b")
_MOST_LINES = 50


def is_whole_case(book: Book) -> bool:
    """A planner's own workbook may well have one sheet called Units or Rates, but hardly two of these."""
    return len(set(map(tab_of, book.titles)) & {at.CASE, at.STREAMS, at.UNITS, at.RATES}) > 1


_TABS = {stem(tab.title): tab for tab in at.TABS}


def tab_of(title: str) -> Tab | None:
    return _TABS.get(stem(title))


def whole(sheet: Sheet) -> Sheet:
    """Raises CaseError if only a part of the sheet could be read."""
    if sheet.cut_short:
        raise sheet.cut_short
    return sheet


def find_sheets(book: Book, reader: Reader, version: int) -> dict[Tab, Sheet]:
    """A sheet that is passed over may be a misspelling of one that matters."""
    titles: dict[Tab, str] = {}
    others = []
    for title in book.titles:
        if (tab := tab_of(title)) is None or tab.since > version:
            others += [] if title in at.RESULT_TITLES else [title]
        elif titles.setdefault(tab, title) != title:
            reader.fault(reader.file_name, f"the sheets {show(titles[tab])} and {show(title)} could both "
                         "be meant. Delete or rename one.")  # fmt: skip
    for word, tab in _TABS.items():
        alike = [t for t in others if get_close_matches(squeeze(t), [word], 1, 0.75) and not tab_of(t)]
        if tab not in titles and alike and tab.since <= version:
            reader.fault(reader.file_name, f"the sheet {show(alike[0])} is not known. Did you mean "
                         f"{show(tab.title)}? Rename it to that, or to something unlike it.")  # fmt: skip
        elif tab not in titles and tab.needed:
            reader.fault(reader.file_name, f"there is no sheet {show(tab.title)}. Copy it from the template.")
    if others:
        reader.notes.append(f"Not used: sheet{'s' * (len(others) > 1)} {first_few(list(map(show, others)))}.")
    sheets = {tab: whole(book.sheet(title)) for tab, title in titles.items()}
    return {tab: sheet for tab, sheet in sheets.items() if sheet.rows or tab.needed}


def general_remarks(book: Book) -> list[Cell]:
    """Lines about "all" of something, on the Case sheet or on one of the planner's own."""
    found = []
    for title in (
        title for title in book.visible if tab_of(title) in (None, at.CASE) and title not in at.RESULT_TITLES
    ):
        with suppress(CaseError):
            sheet = book.sheet(title)
            lines = (Cell(sheet, n, *next(iter(row.items()))) for n, row in sheet.rows.items() if len(row) == 1)
            found += [cell for cell in islice(lines, _MOST_LINES) if _ALL.search(fold(cell.text))]
    return found


def check_others(book: Book, reader: Reader, shapes: Mapping[Tab, Sequence[Shape]]) -> None:
    """A sheet of the planner's own is not read. If it holds what a known sheet does, that is asked about."""
    for title in (title for title in book.visible if not tab_of(title) and title not in at.RESULT_TITLES):
        with suppress(CaseError):  # a sheet that cannot be read is no table of this case
            sheet = book.sheet(title)
            named = any(
                reader.known(as_text(v), k)
                for row in sheet.rows.values()
                for v in row.values()
                for k in ("stream", "unit")
            )
            headers = ((tab, find_header(sheet, layouts)) for tab, layouts in shapes.items() if named)
            if alike := next((tab for tab, header in headers if header and header.fit), None):
                doubt = f"this sheet looks like {show(alike.title)}, and is not read. Move any rows that count there."
                label = f"The sheet {show(title)}"
                Asker(reader, "case")("sheet", fold(title), sheet.place, label, f"{doubt} Is it left out?", [SKIP])


def mention_newer(book: Book, reader: Reader, sheets: dict[Tab, Sheet], streams: list[str]) -> None:
    """In format 1, a sheet or a column of format 2 may be the planner's own, and so is passed over."""
    newer = [f"the sheet {show(title)}" for title in book.titles if (tab := tab_of(title)) and tab.since > 1]
    for tab, sheet in sheets.items():
        shapes = upliftment_shapes(streams, "t") if tab == at.UPLIFTMENTS else [tab.shape]
        if header := find_header(sheet, shapes) if tab in (at.UPLIFTMENTS, at.STREAMS, at.UNITS) else None:
            later = shape([*header.shape.extras, *(column_of(field) for field in tab.fields if field.since > 1)])
            newer += [f"the column {show(text)}" for text in header.headings.values() if later.column(text)]
    if newer:
        text = f"Format 1 does not have {first_few(newer)}. If that is to be read, set Format to 2 on the Case sheet."
        reader.notes.append(text)
        if reader.faults:
            reader.fault(reader.file_name, text)
