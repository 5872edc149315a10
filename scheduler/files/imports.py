"""One table loaded over a case: its stocks, its upliftments or its last runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from scheduler.files.cells.decoding import decode_table, is_unicode
from scheduler.files.cells.delimited import read_delimited
from scheduler.files.cells.kinds import is_workbook
from scheduler.files.cells.sheet import Cell, Sheet
from scheduler.files.disk import check_size
from scheduler.files.sheets.conventions import AmbiguityError, Conventions
from scheduler.files.sheets.headings import Shape, candidates, find_header
from scheduler.files.sheets.last_runs import LAST_RUN_SHAPES, read_last_runs
from scheduler.files.sheets.numbers import is_figure
from scheduler.files.sheets.reader import Reader, read_settled
from scheduler.files.sheets.stocks import read_stocks, stock_shapes
from scheduler.files.sheets.tanks import TankNames
from scheduler.files.sheets.upliftments import read_upliftments, upliftment_shapes
from scheduler.files.sheets.words import first_few, match_name, squeeze
from scheduler.model.case import Case, format_of, routes
from scheduler.model.errors import CaseError, KeyPath, Problem, show, suggest
from scheduler.model.validation import FORMAT

Kind = Literal["stocks", "upliftments", "last runs"]
KINDS: tuple[Kind, ...] = ("stocks", "upliftments", "last runs")


@dataclass(frozen=True)
class Imported:
    """The case with the table in it. The case that it was loaded over is unchanged."""

    kind: Kind
    case: Case
    notes: tuple[str, ...]
    """What was left out, kept or inferred."""
    cells: dict[KeyPath, Cell]
    """Where each value came from, by its path in the case file."""
    conventions: Conventions
    """Those that were given, or that the file itself settled."""


def import_table(
    case: Case,
    kind: Kind | None,
    data: bytes,
    file_name: str,
    *,
    sheet: str | None = None,
    conventions: Conventions | None = None,
) -> Imported:
    """Read CSV, pasted text or a workbook's sheet. With no `kind`, the headings decide. Raises CaseError.

    Upliftments replace the case's own. Tanks and units that the table does not mention keep their values.
    """
    check_size(data, file_name)
    shapes = {name: _shapes(case, name) for name in ([kind] if kind else KINDS)}
    every = [layout for layouts in shapes.values() for layout in layouts]
    if is_workbook(data, file_name):
        source = _choose_sheet(data, file_name, sheet, kind, every, case.quantity_unit)
    else:
        source = _delimited(decode_table(data, file_name, [*case.stream_names, *case.unit_names]), file_name, every)
    chosen = kind or _recognise(source, shapes)
    loaded, reader = read_settled(file_name, conventions or Conventions(), lambda r: _overlay(r, source, case, chosen))
    foreign = [row.name for row in loaded.upliftments if row.name and not row.name.isascii()]
    if chosen == "upliftments" and foreign and source.title is None and not is_unicode(data):
        remedy = "If that is wrong, save the file as CSV UTF-8."
        reader.notes.append(f"The encoding had to be guessed, and a name was read as {show(foreign[0])}. {remedy}")
    return Imported(chosen, loaded, tuple(reader.notes), reader.cells, reader.conventions)


def has_headings(case: Case, text: str) -> bool:
    """Whether text is a table with headings, rather than figures and names alone. Raises CaseError."""
    every = [layout for kind in KINDS for layout in _shapes(case, kind)]
    names = [*case.stream_names, *case.unit_names]
    for header in candidates(_delimited(text, "Pasted cells", every), every):
        headings = [header.headings[position] for position in header.matches]
        if len(header.headings) > 1 and any(not is_figure(word) and not match_name(word, names) for word in headings):
            return True
    return False


def _delimited(text: str, file_name: str, shapes: Sequence[Shape]) -> Sheet:
    return read_delimited(text, file_name, lambda word: any(layout.column(word) for layout in shapes))


def _shapes(case: Case, kind: Kind) -> list[Shape]:
    if kind == "stocks":
        return stock_shapes(_tanks(case), case.quantity_unit)
    return upliftment_shapes(case.stream_names, case.quantity_unit) if kind == "upliftments" else LAST_RUN_SHAPES


def _tanks(case: Case) -> TankNames:
    return TankNames(routes(case), case.unit_names, format_of(case))


def _recognise(sheet: Sheet, shapes: dict[Kind, list[Shape]]) -> Kind:
    headers = {kind: header for kind, layouts in shapes.items() if (header := find_header(sheet, layouts))}
    if not headers:
        examples = "; ".join(f'"{layouts[0].example}" for {kind}' for kind, layouts in shapes.items())
        raise CaseError([Problem(sheet.place, f"found no row of headings. Put one above the figures: {examples}.")])
    complete = {kind: (found.fit, -found.row, len(found.matches)) for kind, found in headers.items() if found.fit}
    return max(complete, key=complete.__getitem__) if complete else max(headers, key=lambda k: len(headers[k].matches))


def _choose_sheet(
    data: bytes, file_name: str, title: str | None, kind: Kind | None, shapes: Sequence[Shape], own: str
) -> Sheet:
    """The sheet asked for, or the one named for the table, or the only one that has its headings."""
    from scheduler.files.cells.xlsx import Workbook

    book = Workbook(data, file_name)
    if title is not None:
        if (found := match_name(title, book.titles)) is None:
            raise CaseError([Problem(file_name, f"there is no sheet {show(title)}. {suggest(title, book.titles)}")])
        return book.sheet(found, own)
    named = [name for name in book.visible if kind and squeeze(name).rstrip("s") == squeeze(kind).rstrip("s")]
    sheets = [book.sheet(name, own) for name in named or book.visible or book.titles]
    headers = [header for sheet in sheets if (header := find_header(sheet, shapes))]
    best = max([1, *(header.fit for header in headers)])
    complete = [header.sheet for header in headers if header.fit == best]
    if len(complete) > 1:
        titles = first_few([show(sheet.title) for sheet in complete])
        message = f"the sheets {titles} could each be meant. Choose one (on the command line, FILE#SHEET)."
        raise AmbiguityError([Problem(file_name, message)], ["sheet"], (str(sheet.title) for sheet in complete))
    if complete or headers:
        return complete[0] if complete else max(headers, key=lambda header: len(header.matches)).sheet
    return sheets[0] if sheets else Sheet(file_name)


def _overlay(reader: Reader, sheet: Sheet, case: Case, kind: Kind) -> dict[str, Any] | None:
    reader.start, reader.horizon, reader.unit = case.start_date, case.horizon, case.quantity_unit
    tree, streams, units = case.to_dict(), case.stream_names, case.unit_names
    tree["format"] = FORMAT  # the table may bring fields that the case has not used
    if sheet.title is not None:
        reader.notes.append(f"Read from the sheet {show(sheet.title)}.")
    if kind == "upliftments":
        tree["upliftments"] = rows = read_upliftments(reader, sheet, streams)
        if rows == []:
            reader.notes.append("The table has no upliftments, so the case is left with none.")
        elif rows and any(row.until for row in case.upliftments) and not any("until" in row for row in rows):
            reader.notes.append('The table gives no last days, so no upliftment waits. A column "Until" gives them.')
        return None if rows is None else tree
    if kind == "stocks":
        tanks = _tanks(case)
        stocks = read_stocks(reader, sheet, tanks) or {}
        for (stream, level), stock in stocks.items():
            tree["streams"][streams.index(stream)]["tanks"][level]["stock"] = stock
        given = len(stocks)
        kept = [tanks.describe(*tank) for tank in tanks.all() if tank not in stocks]
    else:
        runs = read_last_runs(reader, sheet, streams, units) or {}
        for unit, run in runs.items():
            tree["units"][units.index(unit)]["last_run"] = run
        given, kept = len(runs), [name for name in units if name not in runs]
    if not given and not reader.faults:
        reader.fault(sheet.place, f"there are no {kind} under the headings. Add them, or choose another file.")
    if kept:
        reader.notes.append(f"Not in the table, and so unchanged: {first_few(kept)}.")
    return tree
