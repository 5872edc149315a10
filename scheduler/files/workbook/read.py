"""A whole case from a workbook."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from scheduler.files.case_json import parse_json
from scheduler.files.cells.opening import Book
from scheduler.files.cells.sheet import Cell, Sheet, as_text
from scheduler.files.figures.last_runs import LAST_RUN_SHAPES, read_last_runs
from scheduler.files.figures.stocks import read_stocks, stock_shapes
from scheduler.files.figures.tanks import TankNames
from scheduler.files.figures.upliftments import read_upliftments, upliftment_shapes
from scheduler.files.meaning.table import SheetTable, no_headings
from scheduler.files.names import title_from
from scheduler.files.sheets.asking import Answers, Asker
from scheduler.files.sheets.columns import STREAM, TANK, UNIT, column_of
from scheduler.files.sheets.conventions import Conventions
from scheduler.files.sheets.headings import Column, Shape, shape
from scheduler.files.sheets.reader import UNREAD, Entry, Reader, read_settled
from scheduler.files.sheets.words import first_few, fold
from scheduler.files.table.header import find_header
from scheduler.files.workbook import layout as at
from scheduler.files.workbook.finding import (
    check_others,
    find_sheets,
    general_remarks,
    is_whole_case,
    mention_newer,
    tab_of,
    whole,
)
from scheduler.files.workbook.layout import Tab
from scheduler.files.workbook.routes import read_routes
from scheduler.files.workbook.schedule import read_agreed
from scheduler.model import limits
from scheduler.model.case import Case, Stream, Unit
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.routes import Routes
from scheduler.model.validation import FORMAT

_Tree = dict[str, Any]


def read_inputs(book: Book, conventions: Conventions, answers: Answers | None) -> tuple[Case, Reader]:
    """The case, and the reader with its notes and its account. Raises CaseError with every fault.

    The answers are not kept: the case that they lead to is saved in Blockout's own layout, which needs none.
    """
    return read_settled(book.file_name, conventions, answers, lambda reader: _Inputs(book, reader).case())


class _Inputs:
    """The Case sheet is read first, since its format decides which sheets and columns count."""

    def __init__(self, book: Book, reader: Reader) -> None:
        self.book, self.reader, self.version = book, reader, 1
        self.sheets: dict[Tab, Sheet] = {}
        self.shapes: dict[Tab, Sequence[Shape]] = {}
        """Those of the sheets that have several layouts."""
        self.streams: dict[str, _Tree] = {}
        self.units: dict[str, _Tree] = {}
        reader.written_here = True
        reader.take_habits(Asker(reader, "case"))

    def case(self) -> _Tree | None:
        if not is_whole_case(self.book):
            found = first_few([show(title) for title in self.book.titles])
            remedy = "Start from the template, or load this as one table over a case."
            raise CaseError(
                [Problem(self.reader.file_name, f"the sheets here ({found}) are not a whole case. {remedy}")]
            )
        if title := next((title for title in self.book.titles if tab_of(title) == at.CASE), None):
            self.sheets[at.CASE] = whole(self.book.sheet(title))
        settings = self.settings()
        self.reader.format = self.version
        self.sheets = find_sheets(self.book, self.reader, self.version)
        self.reader.general = general_remarks(self.book)
        tree = self.plant(settings)
        if self.version == 1:
            mention_newer(self.book, self.reader, self.sheets, list(self.streams))
        return tree

    def plant(self, tree: _Tree) -> _Tree | None:
        self.streams |= self.defined(at.STREAMS, limits.MAX_STREAMS)
        self.units |= self.defined(at.UNITS, limits.MAX_UNITS)
        streams, units = list(self.streams), list(self.units)
        self.reader.names = {"stream": streams, "unit": units}
        if not (streams and units) or (given := read_routes(self.table(at.ROUTES), streams, units)) is None:
            return None
        for name, route in given.items():
            self.streams[name]["route"] = route
        routes = Routes([Stream(s, 0, 0, 0, (), route=given.get(s)) for s in streams], [Unit(u, 0, 0) for u in units])
        tanks = TankNames(routes, units, self.version)
        self.reader.names["tank"] = tanks.names
        own, shapes = self.reader.unit, self.shapes
        shapes |= {at.STOCKS: stock_shapes(tanks, own), at.LAST_RUNS: LAST_RUN_SHAPES}
        shapes[at.UPLIFTMENTS] = upliftment_shapes(streams, own, extras=self.version > 1)
        check_others(
            self.book,
            self.reader,
            {tab: shapes[tab] for tab in (at.STOCKS, at.UPLIFTMENTS)}
            | {tab: [self.shape(tab)] for tab in at.SPANS.values() if tab.since <= self.version},
        )
        self.read_rates(routes)
        self.read_changeovers(routes)
        self.read_tanks(tanks)
        if found := self.table(at.LAST_RUNS):
            for unit, run in read_last_runs(found).items():
                self.units[unit]["last_run"] = run
        if found := self.table(at.UPLIFTMENTS):
            tree["upliftments"] = read_upliftments(found)
        for table, tab in at.SPANS.items():
            tree[table.key] = [self.span(found, row, tab, tanks) for found, row in self.rows(tab)]
        tree["agreed"] = self.agreed(tree.pop(at.CHANGE_COST.key, None))
        tree["imports"] = self.imports()
        return tree | {"streams": list(self.streams.values()), "units": list(self.units.values())}

    def shape(self, tab: Tab) -> Shape:
        later = tuple(column_of(field) for field in tab.fields if field.since > self.version)
        return replace(tab.at(self.version).shape, own=self.reader.unit, later=later)

    def table(self, tab: Tab, names: Sequence[str] = ()) -> SheetTable | None:
        if tab not in self.sheets:
            return None
        sheet, shapes = self.sheets[tab], self.shapes.get(tab) or [self.shape(tab)]
        if (header := find_header(sheet, shapes, [*self.streams, *self.units])) is None:
            no_headings(self.reader, sheet, shapes)
            return None
        return SheetTable(self.reader, Asker(self.reader, fold(tab.title)), header, shapes, names=names)

    def rows(self, tab: Tab) -> Iterator[tuple[SheetTable, int]]:
        if table := self.table(tab):
            yield from ((table, row) for row in table.rows)

    def settings(self) -> _Tree:
        reader, known = self.reader, shape(*map(column_of, at.SETTINGS), at.FORMAT_SETTING)
        tree: _Tree = {"format": FORMAT, "name": title_from(self.reader.file_name), "horizon": UNREAD}
        cells: dict[Column, Cell] = {}
        noted = len(reader.notes)
        rows = self.sheets[at.CASE].rows.values() if at.CASE in self.sheets else ()
        table = self.table(at.CASE, [text for row in rows for text in map(as_text, row.values()) if known.column(text)])
        del reader.notes[noted:]  # the guide under the settings needs no mention
        if table is None or table.missing:
            reader.start = UNREAD
            return tree
        for row in table.rows:
            label = table.cell(row, at.SETTING)
            if (column := known.column(label.text)) is None:
                if table.cell(row, at.VALUE).value is not None:
                    remedy = suggest(label.text, [column.title for column in known.columns])
                    reader.fault(label, f"{label.quoted} is not a setting. {remedy}")
            elif cells.setdefault(column, table.cell(row, at.VALUE)).row != row:
                reader.fault(label, f"{label.quoted} is also in row {cells[column].row}. Delete one of the two rows.")
        if (version := cells.get(at.FORMAT_SETTING)) and version.value is not None:
            if (number := reader.number(version).value) not in (*range(1, FORMAT + 1), UNREAD):
                message = f"found {version.quoted}, but this Blockout reads formats 1 and {FORMAT}. Upgrade Blockout."
                raise CaseError([Problem(version.place, message)])
            self.version = FORMAT if number is UNREAD else int(number)
        currency = next((cell for column, cell in cells.items() if column.title == "Currency"), None)
        reader.currency = currency.text if currency else ""
        for field in at.SETTINGS:
            if (cell := cells.get(column_of(field))) and (field.required or cell.value is not None):
                tree[field.key] = table.field(field, cell, table.cell(cell.row, at.SETTING))
                if field.since > self.version:
                    reader.fault(cell, f"format 1 has no such setting. Set Format to {field.since}, or delete the row.")
        if (unit := tree.get("quantity_unit")) and unit.read:
            reader.unit = unit.value
        if (horizon := tree["horizon"]) is UNREAD:
            reader.fault(table.sheet.place, 'there is no row "Horizon". Add it, with the number of days to plan.')
        elif horizon.read:
            reader.horizon = int(min(max(horizon.value, 1), limits.MAX_HORIZON))
        if start := tree.get("start_date"):
            reader.start = date.fromisoformat(start.value) if start.read and "1901" < start.value < "2200" else UNREAD
        return tree

    def defined(self, tab: Tab, most: int) -> dict[str, _Tree]:
        """The streams or the units, by name. A row named "Total" is no totals row if it has rates."""
        rates = find_header(self.sheets[at.RATES], [at.RATES.shape]) if at.RATES in self.sheets else None
        keys = [position for position, found in rates.matches.items() if found.key] if rates else []
        rated = [row for row in rates.sheet.rows.values() if all(key in row for key in keys)] if rates else []
        table = self.table(tab, list({as_text(row[key]) for row in rated[:200] for key in keys}))
        if table is None:
            return {}
        named, *others = tab.at(self.version).fields
        if not 1 <= len(table.rows) <= most:
            self.reader.fault(table.sheet.place, f"found {len(table.rows):,} {named.names}s. Give from 1 to {most}.")
            return {}
        seen: dict[Any, int] = {}
        names = ((row, table.record(row, [named])) for row in table.rows)
        return {
            name["name"].value: name | table.record(row, others)
            for row, name in names
            if table.is_first(seen, named.label.lower(), name["name"])
        }

    def stream(self, table: SheetTable, row: int, column: Column = STREAM) -> Entry:
        return table.name(row, column)

    def unit(self, table: SheetTable, row: int) -> Entry:
        return table.name(row, UNIT)

    def require(self, tab: Tab, lacking: Sequence[str], faults_before: int) -> None:
        """Rows are reported missing only if the sheet is otherwise sound, since a misspelt name hides its row."""
        if lacking and tab in self.sheets and len(self.reader.faults) == faults_before:
            self.reader.fault(self.sheets[tab].place, f"there is nothing for {first_few(lacking)}. Add each of them.")

    def on_route(self, routes: Routes, unit: Entry, stream: Entry) -> Entry:
        if unit.read and stream.read and stream.value not in routes.streams_of(unit.value):
            fault = f"the route of {stream.value} does not pass through {unit.value}"
            return self.reader.refuse(stream.cell, f"{fault}. Delete this row, or add the unit on Routes.")
        return stream

    def read_rates(self, routes: Routes) -> None:
        for name, unit in self.units.items():
            unit |= {field.key: dict.fromkeys(routes.streams_of(name), UNREAD) for field in at.RATES.fields}
        seen: dict[Any, int] = {}
        before = len(self.reader.faults)
        for table, row in self.rows(at.RATES):
            stream = self.on_route(routes, chosen := self.unit(table, row), self.stream(table, row))
            values = table.record(row, at.RATES.fields)
            for key, value in values.items() if table.is_first(seen, "unit and stream", chosen, stream) else ():
                self.units[chosen.value][key][stream.value] = value
        lacking = [f"{u} on {s}" for u in self.units for s in routes.streams_of(u) if (u, s) not in seen]
        self.require(at.RATES, lacking, before)

    def read_changeovers(self, routes: Routes) -> None:
        seen: dict[Any, int] = {}
        for table, row in self.rows(at.CHANGEOVERS):
            name = self.unit(table, row)
            old, new = (self.on_route(routes, name, self.stream(table, row, c)) for c in (at.FROM_STREAM, at.TO_STREAM))
            ((key, cost),) = table.record(row, at.CHANGEOVERS.fields).items()
            if table.is_first(seen, "changeover", name, old, new):
                unit, runs = self.units[name.value], routes.streams_of(name.value)
                if isinstance(usual := unit[key], Entry):
                    unit[key] = {stream: dict.fromkeys(runs, usual) for stream in runs}
                unit[key][old.value][new.value] = cost

    def level(self, table: SheetTable, row: int, column: Column, stream: Entry, names: TankNames) -> Entry:
        read = partial(names.read, self.reader, numbered=not TANK.is_titled(table.cell(row, column).heading))
        return names.level(self.reader, stream, table.read(row, column, read))

    def read_tanks(self, names: TankNames) -> None:
        tanks = {key: {"capacity": UNREAD, "stock": UNREAD} for key in names.all()}
        for name, stream in self.streams.items():
            stream["tanks"] = [tank for (owner, _), tank in tanks.items() if owner == name]
        seen: dict[Any, int] = {}
        before = len(self.reader.faults)
        for table, row in self.rows(at.TANKS):
            level = self.level(table, row, at.TANKS.at(self.version).keys[1], owner := self.stream(table, row), names)
            values = table.record(row, at.TANKS.fields)
            if table.is_first(seen, "tank", owner, level):
                tanks[owner.value, level.value] |= values
        self.require(at.TANKS, [names.describe(*key) for key in tanks if key not in seen], before)
        before, found = len(self.reader.faults), self.table(at.STOCKS)
        stocks = read_stocks(found, names) if found else {}
        for key, stock in stocks.items():
            tanks[key]["stock"] = stock
        self.require(at.STOCKS, [names.describe(*key) for key in tanks if key not in stocks], before)

    def span(self, table: SheetTable, row: int, tab: Tab, names: TankNames) -> _Tree:
        record = table.record(row, (field for field in tab.fields if field.kind != "level"))
        levels = (field for field in tab.fields if field.kind == "level")
        return record | {f.key: self.level(table, row, column_of(f), record["stream"], names) for f in levels}

    def agreed(self, cost: Entry | None) -> _Tree | None:
        sheet = self.sheets.get(at.AGREED)
        told = read_agreed(self.reader, sheet, list(self.streams), list(self.units)) if sheet else {}
        if sheet and told and cost is None:
            remedy = f'Give a "{at.CHANGE_COST.label}" on the Case sheet, or clear this one.'
            self.reader.fault(sheet.place, f"nothing says what a change from this plan costs. {remedy}")
        return {at.CHANGE_COST.key: cost, "schedule": told} if cost else None

    def imports(self) -> Entry | None:
        if (sheet := self.sheets.get(at.IMPORTS)) is None:
            return None
        texts = [as_text(row.get(1)) for row in sheet.rows.values()]
        with suppress(ValueError):  # which a CaseError is
            text = "".join(texts[texts.index(at.IMPORTS_HEADING) + 1 :])
            return Entry(parse_json(text or "null", sheet.place), Cell(sheet, max(sheet.rows), 1, text))
        self.reader.fault(sheet.place, "this sheet has been changed, and cannot be read. Restore it, or delete it.")
        return None
