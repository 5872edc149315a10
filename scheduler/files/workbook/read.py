"""A whole case from a workbook."""

from collections.abc import Iterator, Sequence
from datetime import date
from difflib import get_close_matches
from typing import Any

from scheduler.files.names import title_from
from scheduler.files.sheets.columns import STREAM, UNIT, column_of
from scheduler.files.sheets.conventions import Conventions
from scheduler.files.sheets.headings import Column, find_header, shape
from scheduler.files.sheets.last_runs import read_last_runs
from scheduler.files.sheets.reader import UNREAD, Entry, Names, Reader, read_settled
from scheduler.files.sheets.sheet import Cell, Sheet, as_text
from scheduler.files.sheets.stocks import level_columns, read_level, read_stocks
from scheduler.files.sheets.table import SheetTable, open_table
from scheduler.files.sheets.upliftments import read_upliftments
from scheduler.files.sheets.words import first_few, squeeze
from scheduler.files.sheets.xlsx import Workbook
from scheduler.files.workbook import layout as at
from scheduler.files.workbook.layout import Tab
from scheduler.model import limits
from scheduler.model.case import Case
from scheduler.model.errors import CaseError, Problem, show, suggest
from scheduler.model.validation import FORMAT

_Tree = dict[str, Any]


def read_inputs(book: Workbook, conventions: Conventions) -> tuple[Case, list[str]]:
    """The case, with notes on what was left out or inferred. Raises CaseError with every fault."""
    case, reader = read_settled(book.file_name, conventions, lambda reader: _Inputs(book, reader).case())
    return case, reader.notes


def is_whole_case(book: Workbook) -> bool:
    """A planner's own workbook may well have one sheet called Units or Rates, but hardly two of these."""
    return len({_TABS.get(_stem(title)) for title in book.titles} & {at.CASE, at.STREAMS, at.UNITS, at.RATES}) > 1


def _stem(title: str) -> str:
    return squeeze(title).rstrip("s")


_TABS = {_stem(tab.title): tab for tab in at.TABS}


class _Inputs:
    def __init__(self, book: Workbook, reader: Reader) -> None:
        self.book, self.reader = book, reader
        self.sheets = self.find_sheets()
        self.streams: dict[str, _Tree] = {}
        self.units: dict[str, _Tree] = {}

    @property
    def names(self) -> Names:
        return {"stream": list(self.streams), "unit": list(self.units)}

    def case(self) -> _Tree | None:
        tree = self.settings()
        self.streams |= self.defined(at.STREAMS, limits.MAX_STREAMS)
        self.units |= self.defined(at.UNITS, limits.MAX_UNITS)
        if not (self.streams and self.units):
            return None
        self.read_rates()
        self.read_changeovers()
        self.read_tanks()
        streams, units = list(self.streams), list(self.units)
        if sheet := self.sheets.get(at.LAST_RUNS):
            for unit, run in (read_last_runs(self.reader, sheet, streams, units) or {}).items():
                self.units[unit]["last_run"] = run
        if sheet := self.sheets.get(at.UPLIFTMENTS):
            tree["upliftments"] = read_upliftments(self.reader, sheet, streams) or []
        for table, tab in at.SPANS.items():
            tree[table.key] = [found.record(row, tab.fields, self.names) for found, row in self.rows(tab)]
        return tree | {"streams": list(self.streams.values()), "units": list(self.units.values())}

    def find_sheets(self) -> dict[Tab, Sheet]:
        """A sheet that is passed over may be a misspelling of one that matters."""
        book = self.book
        titles: dict[Tab, str] = {}
        others = []
        for title in book.titles:
            if (tab := _TABS.get(_stem(title))) is None:
                others += [] if title in at.RESULT_TITLES else [title]
            elif titles.setdefault(tab, title) != title:
                self.reader.fault(book.file_name, f"the sheets {show(titles[tab])} and {show(title)} could both "
                                  "be meant. Delete or rename one.")  # fmt: skip
        if not is_whole_case(book):
            found = first_few([show(title) for title in book.titles])
            remedy = "Start from the template, or load this as one table over a case."
            message = f"the sheets here ({found}) are not a whole case. {remedy}"
            raise CaseError([Problem(book.file_name, message)])
        for word, tab in _TABS.items():
            alike = [title for title in others if get_close_matches(squeeze(title), [word], 1, 0.75)]
            if tab not in titles and alike:
                self.reader.fault(book.file_name, f"the sheet {show(alike[0])} is not known. Did you mean "
                                  f"{show(tab.title)}? Rename it to that, or to something unlike it.")  # fmt: skip
            elif tab not in titles and tab.needed:
                self.reader.fault(book.file_name, f"there is no sheet {show(tab.title)}. Copy it from the template.")
        if others:
            self.reader.notes.append(f"Not used: sheet{'s' * (len(others) > 1)} {first_few(list(map(show, others)))}.")
        sheets = {tab: book.sheet(title) for tab, title in titles.items()}
        return {tab: sheet for tab, sheet in sheets.items() if sheet.rows or tab.needed}

    def table(self, tab: Tab, names: Sequence[str] = ()) -> SheetTable | None:
        if tab not in self.sheets:
            return None
        return open_table(self.reader, self.sheets[tab], [tab.shape], [*names, *self.streams, *self.units])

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
        version = cells.get(at.FORMAT_SETTING)
        if version and version.value is not None and reader.number(version).value not in (FORMAT, UNREAD):
            message = f"found {version.quoted}, but this Blockout reads format {FORMAT}. Upgrade Blockout."
            raise CaseError([Problem(version.place, message)])
        for field in at.SETTINGS:
            if (cell := cells.get(column_of(field))) and (field.required or cell.value is not None):
                tree[field.key] = reader.field(field, cell, {})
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
        named, *others = tab.fields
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

    def read_rates(self) -> None:
        for unit in self.units.values():
            unit |= {field.key: dict.fromkeys(self.streams, UNREAD) for field in at.RATES.fields}
        seen: dict[Any, int] = {}
        before = len(self.reader.faults)
        for table, row in self.rows(at.RATES):
            name, stream = self.unit(table, row), self.stream(table, row)
            values = table.record(row, at.RATES.fields, self.names)
            for key, value in values.items() if table.is_first(seen, "unit and stream", name, stream) else ():
                self.units[name.value][key][stream.value] = value
        self.require(at.RATES, [f"{u} on {s}" for u in self.units for s in self.streams if (u, s) not in seen], before)

    def read_changeovers(self) -> None:
        seen: dict[Any, int] = {}
        for table, row in self.rows(at.CHANGEOVERS):
            keys = self.unit(table, row), self.stream(table, row, at.FROM_STREAM), self.stream(table, row, at.TO_STREAM)
            ((key, cost),) = table.record(row, at.CHANGEOVERS.fields, self.names).items()
            if table.is_first(seen, "changeover", *keys):
                unit = self.units[keys[0].value]
                if isinstance(usual := unit[key], Entry):
                    unit[key] = {name: dict.fromkeys(self.streams, usual) for name in self.streams}
                unit[key][keys[1].value][keys[2].value] = cost

    def read_tanks(self) -> None:
        streams, units = list(self.streams), list(self.units)
        levels = level_columns(units)
        for stream in self.streams.values():
            stream["tanks"] = [{"capacity": UNREAD, "stock": UNREAD} for _ in levels]
        tanks = {(name, k): tank for name, stream in self.streams.items() for k, tank in enumerate(stream["tanks"])}
        seen: dict[Any, int] = {}
        before = len(self.reader.faults)
        for table, row in self.rows(at.TANKS):
            name, level = self.stream(table, row), read_level(table, row, levels)
            values = table.record(row, at.TANKS.fields, self.names)
            if table.is_first(seen, "tank", name, level):
                tanks[name.value, level.value] |= values
        self.require(at.TANKS, [f"{name} level {k}" for name, k in tanks if (name, k) not in seen], before)
        before, sheet = len(self.reader.faults), self.sheets.get(at.STOCKS)
        stocks = (read_stocks(self.reader, sheet, streams, units) if sheet else None) or {}
        for key, stock in stocks.items():
            tanks[key]["stock"] = stock
        self.require(at.STOCKS, [f"{name} level {k}" for name, k in tanks if (name, k) not in stocks], before)
