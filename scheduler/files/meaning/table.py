"""A table whose meaning has been settled: the rows that count, read column by column."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, replace
from functools import partial
from typing import Any

from scheduler.files.cells.sheet import Cell, Sheet, as_text, column_letters
from scheduler.files.meaning.columns import UNUSED, Columns
from scheduler.files.meaning.counting import HARMLESS, Counting
from scheduler.files.meaning.extras import Extras
from scheduler.files.meaning.labels import Labels
from scheduler.files.meaning.months import Months
from scheduler.files.meaning.units import Units
from scheduler.files.sheets.asking import Asker
from scheduler.files.sheets.columns import STREAM, column_of
from scheduler.files.sheets.headings import Column, Shape
from scheduler.files.sheets.numbers import is_figure
from scheduler.files.sheets.questions import COUNT, SKIP, SheetView
from scheduler.files.sheets.reader import UNREAD, Entry, Reader
from scheduler.files.sheets.vocabulary import REMARKS
from scheduler.files.sheets.words import first_few, fold
from scheduler.files.table.header import Header
from scheduler.files.table.outline import unfolded
from scheduler.files.table.rows import Body, Rows
from scheduler.model.errors import show
from scheduler.model.fields import Field
from scheduler.model.limits import MAX_ROWS


class SheetTable:
    """A column that is missing or in doubt is reported once, and reads as UNREAD, so that the others are checked."""

    def __init__(
        self,
        reader: Reader,
        ask: Asker,
        header: Header,
        shapes: Sequence[Shape],
        others: Sequence[Shape] = (),
        names: Sequence[str] = (),
    ) -> None:
        """`others` are the tables that may share the sheet. `names` mark a row of data, besides the case's own."""
        written, header = header.sheet, unfolded(header, shapes, reader.names.get("stream", ()))
        self.reader, self.ask, self.header, self.sheet = reader, ask, header, header.sheet
        self.faults_before = len(reader.faults)
        own = reader.own_names
        body = Body(header, shapes, others)
        self._columns = columns = Columns(reader, ask, header, shapes, body.below)
        self.shape = columns.shape
        needed = {position: column for position, column in columns.taken.items() if column in self.shape.columns}
        rows = Rows(
            header, body, needed, self.shape.optional, [*names, *own, *reader.names.get("tank", ())], reader.unit
        )
        rows.data = [row for row in rows.data if not self._is_split(row, needed)]
        self._check_around(body, needed)
        extras = Extras(reader, header, columns, rows.data)
        self.other_dates = extras.dates
        """The positions of the columns of dates that were not taken."""
        self.missing = self.shape.lacks(list(columns.taken.values()))
        self.spread = {position: column for position, column in columns.taken.items() if column.spread}
        """The columns of quantities that stand side by side, by position."""
        self._positions = {column: position for position, column in columns.taken.items()}
        self._keys = {p: c for p, c in needed.items() if c.key and p in columns.taken and c not in self.shape.optional}
        self.names_rows = self._naming_column(rows.data)
        """The position of a column in which each row has a name of its own, if there is one."""
        prose = rows.prose(body)
        by_tank = any("tank" in (column.holds, column.spread) for column in needed.values())
        places = [*reader.names.get("tank", ())] * by_tank
        self._counting = Counting(ask, header, columns, rows, own + places, ours=self._is_ours())
        self._counting.check_prose(prose)
        self._labels = Labels(reader, ask, header, self._keys, rows, numbered=self.names_rows is not None)
        self._units = Units(reader, ask, header, columns, rows, prose)
        self._months = Months(reader, ask, header, rows, prose, extras.month)
        meanings = {p: columns.choice(c).word for p, c in (columns.taken | columns.asides).items() if c != UNUSED}
        self.view = SheetView(written, range(header.top, header.row + 1), meanings, [], rows.left_out)
        reader.account.views.append(self.view)
        self.rows = self.view.rows = [row for row in rows.data if self._counts(row)]
        if len(self.rows) > MAX_ROWS:
            reader.fault(
                self.sheet.place, f"found {len(self.rows):,} rows, and the limit is {MAX_ROWS:,}. Remove some."
            )
            self.rows, self.missing = [], list(self.shape.needs)
        self._tell(rows)

    def __contains__(self, column: Column) -> bool:
        return column in self._positions

    def is_told(self, column: Column) -> bool:
        """Whether the planner has said which column this is."""
        return self._positions.get(column) in self._columns.told

    def leave_out(self, row: int, reason: str) -> None:
        """Tell of a row that the last stage has no use for."""
        self.view.left_out[row] = reason

    def at(self, row: int, position: int) -> Cell:
        cell = self._labels.cell(row, position) if position in self._keys else self.header.cell(row, position)
        return replace(cell, value=None) if (row, position) in self._counting.void else cell

    def cell(self, row: int, column: Column) -> Cell:
        """An empty cell, if the table lacks the column."""
        return self.at(row, self._positions[column]) if column in self else Cell(self.sheet, row, 1, None)

    def read(self, row: int, column: Column, how: Callable[[Cell], Entry], default: Any = MISSING) -> Entry:
        cell = self.cell(row, column)
        if cell.value is None and default is not MISSING:
            return Entry(default, cell)
        return how(cell) if column in self and (row, cell.column) not in self._labels.in_doubt else Entry(UNREAD, cell)

    def record(self, row: int, fields: Iterable[Field]) -> dict[str, Entry]:
        """A row's values for these fields, by their keys in the case file."""
        return {f.key: self.read(row, column_of(f), partial(self.field, f), f.default) for f in fields}

    def field(self, field: Field, cell: Cell, heading: Cell | None = None) -> Entry:
        column = column_of(field)
        if column.holds == "day":
            return self.day(cell)
        if column.holds == "figure" and field.kind != "date":
            entry = self._units.figure(cell, column, self._stream(cell.row), heading)
            return self._units.per_cent(entry, column) if field.usual else entry
        return self._coded(cell) or self.reader.field(field, cell)

    def day(self, cell: Cell) -> Entry:
        return self._months.day(cell)

    def number(self, row: int, column: Column) -> Entry:
        return self.read(row, column, lambda cell: self.figure(cell, column, self._stream(row)))

    def figure(self, cell: Cell, column: Column, stream: str | None) -> Entry:
        """In the case's unit. `stream` is None if it is in doubt."""
        if column.spread and self.sheet.across.get((cell.row, cell.column)) in self.spread:
            return self.reader.refuse(cell, f"{cell.quoted} is merged across columns. Give each its own figure.")
        return self._units.figure(cell, column, stream)

    def name(self, row: int, column: Column) -> Entry:
        names = self.reader.names.get(column.holds, ())
        return self.read(row, column, lambda cell: self._coded(cell) or self.reader.name(cell, names, column.holds))

    def is_first(self, seen: dict[Any, int], what: str, *keys: Entry) -> bool:
        """Whether the keys are read, and no earlier row has them. A repeat is reported."""
        if not all(key.read for key in keys):
            return False
        cell = keys[0].cell
        first = seen.setdefault(tuple(key.value for key in keys), cell.row)
        if first != cell.row:
            self.reader.fault(cell, f"{cell.quoted} repeats the {what} of row {first}. Delete one of the two rows.")
        return first == cell.row

    def _coded(self, cell: Cell) -> Entry | None:
        key = cell.column, cell.text
        return Entry(self._labels.names[key] or UNREAD, cell) if key in self._labels.names else None

    def _stream(self, row: int) -> str | None:
        """The stream that a row's figures are of, for a density. Empty in a table that has none."""
        column = next((c for c in self.shape.columns if c.title == STREAM.title), None)
        if column is None:
            return ""
        cell = self.cell(row, column)
        coded = self._labels.names.get((cell.column, cell.text))
        return cell.text if column.holds == "name" else coded or self.reader.known(cell.text, "stream")

    def _counts(self, row: int) -> bool:
        """A row in doubt is held back, unless other sheets depend on the name that it defines."""
        answer, reason = self._counting.verdict(row)
        if answer == COUNT.word:
            figures = any(self._columns.taken.get(p, UNUSED).holds == "figure" for p in self.sheet.rows[row])
            if (reason := self._labels.settle(row, has_figures=figures) or "") == "":
                return True
        elif answer != SKIP.word:
            return any(column.holds == "name" for column in self._keys.values())
        self.view.left_out[row] = reason
        return False

    def _naming_column(self, rows: Sequence[int]) -> int | None:
        columns = self._columns
        spare = [p for p, column in columns.taken.items() if column in self.shape.extras]
        spare += [p for p, column in columns.asides.items() if column == UNUSED and not columns.is_answered(p)]
        for position in (p for p in spare if p not in (*columns.remarks, *self.other_dates)):
            texts = {self.header.cell(row, position).text for row in rows}
            if len(texts) == len(rows) > 2 and all(re.search(r"[^\W\d]", text) for text in texts):
                return position
        return None

    def _is_ours(self) -> bool:
        """Whether the file and the headings are just as Blockout writes them, units and all."""
        taken = self._columns.taken
        titled = all(
            p in taken and taken[p].is_titled(self.header.headings.get(p, "")) for p in self._columns.positions
        )
        titles = {column.title for column in taken.values()}
        stated = all("(" in self.header.headings.get(p, "") for p, column in taken.items() if column.measure == "t")
        written = self.reader.written_here or self.sheet.title == "Upliftments"
        return written and titled and stated and not self.spread and ("Name" in titles) == ("Until" in titles)

    def _tell(self, rows: Rows) -> None:
        reasons = defaultdict[str, list[str]](list)
        for row, reason in sorted(self.view.left_out.items()):
            reasons[reason].append(str(row))
        hidden = [str(row) for row in self.rows if row in self.sheet.hidden_rows]
        texts = [f"Left out as {why}: row{'s' * (len(n) > 1)} {first_few(n)}." for why, n in reasons.items()]
        texts += [f"Hidden rows were read: {first_few(hidden)}."] * bool(hidden)
        if sums := [str(row) for row in self.rows if row in rows.maybe_totals]:
            texts.append(f"Counted, though it could be a total: row {first_few(sums)}.")
        filled = {position for row in rows.data for position in self.sheet.rows[row]}
        if unused := [self._name(p) for p, c in self._columns.asides.items() if c == UNUSED and p in filled]:
            texts.append(f"Not used: column{'s' * (len(unused) > 1)} {first_few(unused)}.")
        for text in texts:
            self.reader.note(self.sheet, text)

    def _name(self, position: int) -> str:
        return show(heading) if (heading := self.header.headings.get(position)) else column_letters(position)

    def _check_around(self, body: Body, needed: dict[int, Column]) -> None:
        """What is not read may matter: a text box, a second table, or data that a sort has put above the headings."""
        header, figures = self.header, [position for position, column in needed.items() if not column.key]
        for what in self.sheet.unseen:
            doubt = (
                f"the file has {what}, which cannot be read in this kind of file. Save it as .xlsx, or look at them."
            )
            self.ask(
                "remark", what, self.sheet.place, f"The file's {what}", f"{doubt} Do they change nothing?", [HARMLESS]
            )
        for number in body.rivals:
            first, second = sorted((number, header.row))
            doubt = f"a second table starts here, under that of row {first}. Join the two, or say that only the one in"
            label, subject = (
                f"The table in row {number}",
                fold(" ".join(map(as_text, self.sheet.rows[number].values()))),
            )
            place = f"{self.sheet.place}, row {second}"
            self.ask("section", subject, place, label, f"{doubt} row {header.row} counts.", [SKIP])
        for number in (number for number in body.above if number < header.top):
            row = self.sheet.rows[number]
            if row.keys() >= needed.keys() and figures and all(is_figure(row[p], self.reader.unit) for p in figures):
                cell = header.cell(number, min(figures))
                doubt = f"{cell.quoted} stands above the headings. Move this row under them, if it is data."
                self.ask("remark", f"row {number}", cell, f"Row {number}", doubt, [HARMLESS], lasting=False)

    def _is_split(self, number: int, needed: dict[int, Column]) -> bool:
        """Report a row in which an unquoted 5,000 has become two cells, shifting the rest."""
        sheet, header = self.sheet, self.header
        if sheet.separator != ",":
            return False
        row = sheet.rows[number]
        overflows = max(row) > max(header.headings)
        for position, value in row.items():
            after, column = as_text(row.get(position + 1)), needed.get(position)
            if column is None or column.key or not re.fullmatch(r"\d[\d.]*,\d[\d.]*( ?t)?", f"{value},{after}"):
                continue
            thousands = len(as_text(value)) <= 3 and re.fullmatch(r"\d{3}(\.\d+)?", after)
            if (
                overflows
                or REMARKS.fullmatch(fold(header.headings.get(position + 1, "")))
                or (thousands and (after[0] == "0" or sheet.widths[number] > sheet.widths[header.row]))
            ):
                message = "seems to be one number, split at its comma. Write this row's numbers without commas."
                self.reader.fault(header.cell(number, position), f"{show(f'{value},{after}')} {message}")
                return True
        return False


def no_headings(reader: Reader, sheet: Sheet, shapes: Sequence[Shape]) -> None:
    wanted = " or ".join(f'"{layout.example}"' for layout in shapes if not layout.fallback)
    reader.account.views.append(SheetView(sheet))
    reader.fault(sheet.place, f"found no row of headings. Put one above the figures, such as {wanted}.")
