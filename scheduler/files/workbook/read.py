"""A whole case from a workbook."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from scheduler.files.case_json import parse_json
from scheduler.files.cells.sheet import Cell, Sheet, as_text
from scheduler.files.cells.xlsx import Workbook
from scheduler.files.names import title_from
from scheduler.files.sheets.columns import STREAM, UNIT, column_of
from scheduler.files.sheets.conventions import Conventions
from scheduler.files.sheets.headings import Column, Shape, find_header, shape
from scheduler.files.sheets.last_runs import read_last_runs
from scheduler.files.sheets.reader import UNREAD, Entry, Names, Reader, read_settled
from scheduler.files.sheets.stocks import read_stocks
from scheduler.files.sheets.table import SheetTable, open_table
from scheduler.files.sheets.tanks import TankNames
from scheduler.files.sheets.upliftments import read_upliftments
from scheduler.files.sheets.words import first_few
from scheduler.files.workbook import layout as at
from scheduler.files.workbook.finding import find_sheets, is_whole_case, mention_newer, tab_of
from scheduler.files.workbook.layout import Tab
from scheduler.files.workbook.routes import read_routes
from scheduler.files.workbook.schedule import read_agreed
from scheduler.model import limits
from scheduler.model.case import Case, Stream, Unit
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.routes import Routes
from scheduler.model.validation import FORMAT

_Tree = dict[str, Any]


def read_inputs(book: Workbook, conventions: Conventions) -> tuple[Case, list[str]]:
    """The case, with notes on what was left out or inferred. Raises CaseError with every fault."""
    case, reader = read_settled(book.file_name, conventions, lambda reader: _Inputs(book, reader).case())
    return case, reader.notes


class _Inputs:
    """The Case sheet is read first, since its format decides which sheets and columns count."""

    def __init__(self, book: Workbook, reader: Reader) -> None:
        self.book, self.reader, self.version = book, reader, 1
        self.sheets: dict[Tab, Sheet] = {}
        self.streams: dict[str, _Tree] = {}
        self.units: dict[str, _Tree] = {}

    @property
    def names(self) -> Names:
        return {"stream": list(self.streams), "unit": list(self.units)}

    def case(self) -> _Tree | None:
        if not is_whole_case(self.book):
            found = first_few([show(title) for title in self.book.titles])
            remedy = "Start from the template, or load this as one table over a case."
            raise CaseError([Problem(self.book.file_name, f"the sheets here ({found}) are not a whole case. {remedy}")])
        if title := next((title for title in self.book.titles if tab_of(title) == at.CASE), None):
            self.sheets[at.CASE] = self.book.sheet(title)
        settings = self.settings()
        self.reader.format = self.version
        self.sheets = find_sheets(self.book, self.reader, self.version)
        tree = self.plant(settings)
        if self.version == 1:
            mention_newer(self.book, self.reader, self.sheets, list(self.streams))
        return tree

    def plant(self, tree: _Tree) -> _Tree | None:
        self.streams |= self.defined(at.STREAMS, limits.MAX_STREAMS)
        self.units |= self.defined(at.UNITS, limits.MAX_UNITS)
        streams, units = list(self.streams), list(self.units)
        if not (streams and units) or (given := read_routes(self.table(at.ROUTES), streams, units)) is None:
            return None
        for name, route in given.items():
            self.streams[name]["route"] = route
        routes = Routes([Stream(s, 0, 0, 0, (), route=given.get(s)) for s in streams], [Unit(u, 0, 0) for u in units])
        tanks = TankNames(routes, units, self.version)
        self.read_rates(routes)
        self.read_changeovers(routes)
        self.read_tanks(tanks)
        if sheet := self.sheets.get(at.LAST_RUNS):
            for unit, run in (read_last_runs(self.reader, sheet, streams, units) or {}).items():
                self.units[unit]["last_run"] = run
        if sheet := self.sheets.get(at.UPLIFTMENTS):
            tree["upliftments"] = read_upliftments(self.reader, sheet, streams) or []
        for table, tab in at.SPANS.items():
            tree[table.key] = [self.span(found, row, tab, tanks) for found, row in self.rows(tab)]
        tree["agreed"] = self.agreed(tree.pop(at.CHANGE_COST.key, None))
        tree["imports"] = self.imports()
        return tree | {"streams": list(self.streams.values()), "units": list(self.units.values())}

    def shape(self, tab: Tab) -> Shape:
        return replace(tab.at(self.version).shape, own=self.reader.unit)

    def table(self, tab: Tab, names: Sequence[str] = ()) -> SheetTable | None:
        if tab not in self.sheets:
            return None
        return open_table(self.reader, self.sheets[tab], [self.shape(tab)], [*names, *self.streams, *self.units])

    def rows(self, tab: Tab) -> Iterator[tuple[SheetTable, int]]:
        if table := self.table(tab):
            yield from ((table, row) for row in table.rows)

    def settings(self) -> _Tree:
        reader, known = self.reader, shape(*map(column_of, at.SETTINGS), at.FORMAT_SETTING)
        tree: _Tree = {"format": FORMAT, "name": title_from(self.book.file_name), "horizon": UNREAD}
        cells: dict[Column, Cell] = {}
        noted = len(reader.notes)
        table = self.table(at.CASE, [column.heading for column in known.columns])
        del reader.notes[noted:]  # the guide under the settings needs no mention
        if table is None or table.header.missing:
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
        for field in at.SETTINGS:
            if (cell := cells.get(column_of(field))) and (field.required or cell.value is not None):
                tree[field.key] = reader.field(field, cell, {})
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
        names = ((row, table.record(row, [named], {})) for row in table.rows)
        return {
            name["name"].value: name | table.record(row, others, self.names)
            for row, name in names
            if table.is_first(seen, named.label.lower(), name["name"])
        }

    def stream(self, table: SheetTable, row: int, column: Column = STREAM) -> Entry:
        return table.name(row, column, list(self.streams), "stream")

    def unit(self, table: SheetTable, row: int) -> Entry:
        return table.name(row, UNIT, list(self.units), "unit")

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
            values = table.record(row, at.RATES.fields, self.names)
            for key, value in values.items() if table.is_first(seen, "unit and stream", chosen, stream) else ():
                self.units[chosen.value][key][stream.value] = value
        lacking = [f"{u} on {s}" for u in self.units for s in routes.streams_of(u) if (u, s) not in seen]
        self.require(at.RATES, lacking, before)

    def read_changeovers(self, routes: Routes) -> None:
        seen: dict[Any, int] = {}
        for table, row in self.rows(at.CHANGEOVERS):
            name = self.unit(table, row)
            old, new = (self.on_route(routes, name, self.stream(table, row, c)) for c in (at.FROM_STREAM, at.TO_STREAM))
            ((key, cost),) = table.record(row, at.CHANGEOVERS.fields, self.names).items()
            if table.is_first(seen, "changeover", name, old, new):
                unit, runs = self.units[name.value], routes.streams_of(name.value)
                if isinstance(usual := unit[key], Entry):
                    unit[key] = {stream: dict.fromkeys(runs, usual) for stream in runs}
                unit[key][old.value][new.value] = cost

    def level(self, table: SheetTable, row: int, column: Column, stream: Entry, names: TankNames) -> Entry:
        return names.level(self.reader, stream, table.read(row, column, partial(names.read, self.reader)))

    def read_tanks(self, names: TankNames) -> None:
        tanks = {key: {"capacity": UNREAD, "stock": UNREAD} for key in names.all()}
        for name, stream in self.streams.items():
            stream["tanks"] = [tank for (owner, _), tank in tanks.items() if owner == name]
        seen: dict[Any, int] = {}
        before = len(self.reader.faults)
        for table, row in self.rows(at.TANKS):
            level = self.level(table, row, at.TANKS.at(self.version).keys[1], owner := self.stream(table, row), names)
            values = table.record(row, at.TANKS.fields, self.names)
            if table.is_first(seen, "tank", owner, level):
                tanks[owner.value, level.value] |= values
        self.require(at.TANKS, [names.describe(*key) for key in tanks if key not in seen], before)
        before, sheet = len(self.reader.faults), self.sheets.get(at.STOCKS)
        stocks = (read_stocks(self.reader, sheet, names) if sheet else None) or {}
        for key, stock in stocks.items():
            tanks[key]["stock"] = stock
        self.require(at.STOCKS, [names.describe(*key) for key in tanks if key not in stocks], before)

    def span(self, table: SheetTable, row: int, tab: Tab, names: TankNames) -> _Tree:
        record = table.record(row, (field for field in tab.fields if field.kind != "level"), self.names)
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
