"""Which of a workbook's sheets hold the case, and what is said about the others."""

from difflib import get_close_matches

from scheduler.files.cells.sheet import Sheet
from scheduler.files.cells.xlsx import Workbook
from scheduler.files.sheets.columns import column_of
from scheduler.files.sheets.headings import find_header, shape
from scheduler.files.sheets.reader import Reader
from scheduler.files.sheets.upliftments import upliftment_shapes
from scheduler.files.sheets.words import first_few, squeeze
from scheduler.files.workbook import layout as at
from scheduler.files.workbook.layout import Tab
from scheduler.model.errors import show


def is_whole_case(book: Workbook) -> bool:
    """A planner's own workbook may well have one sheet called Units or Rates, but hardly two of these."""
    return len(set(map(tab_of, book.titles)) & {at.CASE, at.STREAMS, at.UNITS, at.RATES}) > 1


def _stem(title: str) -> str:
    return squeeze(title).rstrip("s")


_TABS = {_stem(tab.title): tab for tab in at.TABS}


def tab_of(title: str) -> Tab | None:
    return _TABS.get(_stem(title))


def find_sheets(book: Workbook, reader: Reader, version: int) -> dict[Tab, Sheet]:
    """A sheet that is passed over may be a misspelling of one that matters."""
    titles: dict[Tab, str] = {}
    others = []
    for title in book.titles:
        if (tab := tab_of(title)) is None or tab.since > version:
            others += [] if title in at.RESULT_TITLES else [title]
        elif titles.setdefault(tab, title) != title:
            reader.fault(book.file_name, f"the sheets {show(titles[tab])} and {show(title)} could both "
                         "be meant. Delete or rename one.")  # fmt: skip
    for word, tab in _TABS.items():
        alike = [t for t in others if get_close_matches(squeeze(t), [word], 1, 0.75) and not tab_of(t)]
        if tab not in titles and alike and tab.since <= version:
            reader.fault(book.file_name, f"the sheet {show(alike[0])} is not known. Did you mean "
                         f"{show(tab.title)}? Rename it to that, or to something unlike it.")  # fmt: skip
        elif tab not in titles and tab.needed:
            reader.fault(book.file_name, f"there is no sheet {show(tab.title)}. Copy it from the template.")
    if others:
        reader.notes.append(f"Not used: sheet{'s' * (len(others) > 1)} {first_few(list(map(show, others)))}.")
    sheets = {tab: book.sheet(title, reader.unit) for tab, title in titles.items()}
    return {tab: sheet for tab, sheet in sheets.items() if sheet.rows or tab.needed}


def mention_newer(book: Workbook, reader: Reader, sheets: dict[Tab, Sheet], streams: list[str]) -> None:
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
            reader.fault(book.file_name, text)
