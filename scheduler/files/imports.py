"""One table loaded over a case: its stocks, its upliftments or its last runs."""

from codecs import BOM_UTF8
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from scheduler.files.cells.decoding import is_unicode
from scheduler.files.cells.opening import Book, Clues, open_book
from scheduler.files.cells.sheet import Cell, Sheet
from scheduler.files.disk import check_size
from scheduler.files.figures.last_runs import LAST_RUN_SHAPES, read_last_runs
from scheduler.files.figures.stocks import read_stocks, stock_shapes
from scheduler.files.figures.tanks import TankNames
from scheduler.files.figures.upliftments import read_upliftments, upliftment_shapes
from scheduler.files.meaning.locating import Located, Locator
from scheduler.files.meaning.table import SheetTable
from scheduler.files.sheets.asking import Answers
from scheduler.files.sheets.conventions import Conventions
from scheduler.files.sheets.headings import DATED, Shape
from scheduler.files.sheets.memory import layouts_of, remember
from scheduler.files.sheets.numbers import is_figure
from scheduler.files.sheets.questions import Account
from scheduler.files.sheets.reader import Reader, read_settled
from scheduler.files.sheets.words import first_few, match_name
from scheduler.files.table.header import candidates, find_header
from scheduler.model.case import Case, format_of, routes
from scheduler.model.errors import KeyPath, show
from scheduler.model.validation import FORMAT

Kind = Literal["stocks", "upliftments", "last runs"]
KINDS: tuple[Kind, ...] = ("stocks", "upliftments", "last runs")


@dataclass(frozen=True)
class Imported:
    """The case with the table in it, and with any new answers. The case that it was loaded over is unchanged."""

    kind: Kind
    case: Case
    notes: tuple[str, ...]
    """What was left out, kept, converted or inferred."""
    cells: dict[KeyPath, Cell]
    """Where each value came from, by its path in the case file."""
    conventions: Conventions
    """Those that were given, or that the file itself settled."""
    account: Account


def import_table(
    case: Case,
    kind: Kind | None,
    data: bytes,
    file_name: str,
    *,
    sheet: str | None = None,
    conventions: Conventions | None = None,
    answers: Answers | None = None,
) -> Imported:
    """Read a table from any kind of file, or from pasted text. With no `kind`, the headings decide.

    Upliftments replace the case's own. Tanks and units that the table does not mention keep their values. Raises
    CaseError, which is a ReadingError with the open questions once the file has been opened.
    """
    check_size(data, file_name)
    shapes = _shapes(case)
    book, found = _open(case, data, file_name, shapes), list[Located]()

    def build(reader: Reader) -> dict[str, Any] | None:
        reader.start, reader.horizon, reader.unit = case.start_date, case.horizon, case.quantity_unit
        reader.names = {"stream": case.stream_names, "unit": case.unit_names, "tank": _tanks(case).names}
        reader.written_here = data.startswith(BOM_UTF8 + b'"')  # a spreadsheet drops those quotes on saving
        located = Locator(reader, book, shapes, layouts_of(case)).locate(kind, sheet)
        if located is None:
            return None
        found.append(located)
        reader.take_habits(located.ask)
        others = [layout for name, layouts in shapes.items() if name != located.ask.table for layout in layouts]
        return _overlay(SheetTable(reader, located.ask, located.header, shapes[located.ask.table], others), case)

    loaded, reader = read_settled(file_name, conventions or Conventions(), answers, build)
    (layout, ask, header), questions = found[-1], reader.account.questions.values()
    chosen = next(name for name in KINDS if name == ask.table)
    foreign = [row.name for row in loaded.upliftments if row.name and not row.name.isascii()]
    if chosen == "upliftments" and foreign and header.sheet.separator and not is_unicode(data):
        remedy = "If that is wrong, save the file as CSV UTF-8."
        reader.notes.append(f"The encoding had to be guessed, and a name was read as {show(foreign[0])}. {remedy}")
    if any(question.source == "kept" for question in questions):
        reader.notes.append("Read with the answers that this case keeps for these headings.")
    kept = {key: answer for key, answer in layout.answers.items() if key not in reader.forgotten}
    loaded = remember(loaded, replace(layout, answers=kept), questions)
    return Imported(chosen, loaded, tuple(reader.notes), reader.cells, reader.conventions, reader.account)


def has_headings(case: Case, text: str) -> bool:
    """Whether text is a table with headings, rather than figures and names alone. Raises CaseError."""
    shapes = _shapes(case)
    every = [layout for layouts in shapes.values() for layout in layouts]
    book = _open(case, text.encode(errors="replace"), "Pasted cells", shapes)
    sheet: Sheet = book.sheet(book.titles[0])
    names, known = [*case.stream_names, *case.unit_names], [layout.headings for layout in layouts_of(case)]
    for header in candidates(sheet, every):
        headings = [header.headings[position] for position, column in header.matches.items() if column != DATED]
        if len(header.headings) > 1 and any(not is_figure(word) and not match_name(word, names) for word in headings):
            return True
    return bool(known) and (found := find_header(sheet, every, known=known)) is not None and found.signature in known


def _open(case: Case, data: bytes, file_name: str, shapes: dict[str, Sequence[Shape]]) -> Book:
    every = [layout for layouts in shapes.values() for layout in layouts if layout.spread != "day"]
    clues = Clues([*case.stream_names, *case.unit_names], lambda word: any(layout.column(word) for layout in every))
    return open_book(data, file_name, clues)


def _shapes(case: Case) -> dict[str, Sequence[Shape]]:
    own = case.quantity_unit
    layouts = stock_shapes(_tanks(case), own), upliftment_shapes(case.stream_names, own), LAST_RUN_SHAPES
    return dict(zip(KINDS, layouts, strict=True))


def _tanks(case: Case) -> TankNames:
    return TankNames(routes(case), case.unit_names, format_of(case))


def _overlay(table: SheetTable, case: Case) -> dict[str, Any]:
    reader, kind = table.reader, table.ask.table
    tree, streams, units = case.to_dict(), case.stream_names, case.unit_names
    tree["format"] = FORMAT  # the table may bring fields that the case has not used
    if kind == "upliftments":
        tree["upliftments"] = rows = read_upliftments(table)
        if not rows:
            reader.notes.append("The table has no upliftments, so the case is left with none.")
        elif any(row.until for row in case.upliftments) and not any("until" in row for row in rows):
            reader.notes.append('The table gives no last days, so no upliftment waits. A column "Until" gives them.')
        return tree
    if kind == "stocks":
        tanks = _tanks(case)
        stocks = read_stocks(table, tanks)
        for (stream, level), stock in stocks.items():
            tree["streams"][streams.index(stream)]["tanks"][level]["stock"] = stock
        given = len(stocks)
        kept = [tanks.describe(*tank) for tank in tanks.all() if tank not in stocks]
    else:
        runs = read_last_runs(table)
        for unit, run in runs.items():
            tree["units"][units.index(unit)]["last_run"] = run
        given, kept = len(runs), [name for name in units if name not in runs]
    if not given and not reader.faults:
        reader.fault(table.sheet.place, f"there are no {kind} under the headings. Add them, or choose another file.")
    if kept:
        reader.notes.append(f"Not in the table, and so unchanged: {first_few(kept)}.")
    return tree
