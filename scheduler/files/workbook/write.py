"""A case as a workbook."""

import json
import re
from collections.abc import Mapping, Sequence
from itertools import permutations, zip_longest
from typing import Any

from scheduler.files.sheets.columns import DATE, DAY, STREAM, TANK, UNIT, heading_of
from scheduler.files.tables import Datum, field_cells, input_table, not_a_stream
from scheduler.files.workbook import layout as at
from scheduler.files.workbook.layout import Tab
from scheduler.files.workbook.pen import DATE_FORMAT, HEADER_ROW, INK, MUTED, Pen, Style
from scheduler.model import limits
from scheduler.model.case import DATED_LISTS, Case, day_fields, format_of, routes
from scheduler.model.words import tank_name

_DAILY_TAB, _PLANT_TAB = "#E69F00", "#8A94A0"
_TEXT: Style = {"num_format": "@", "align": "left", "indent": 1}  # so that a name typed as 007 or =1+1 stays a name
_FIGURE: Style = {"align": "right", "indent": 1}
_DAY_HEADINGS = {DATE.heading, *(field.label for table in DATED_LISTS for field in day_fields(table))}
_NAME_HEADINGS = {
    STREAM.heading: at.STREAMS,
    at.FROM_STREAM.heading: at.STREAMS,
    at.TO_STREAM.heading: at.STREAMS,
    UNIT.heading: at.UNITS,
}
_TEXT_HEADINGS = {*_NAME_HEADINGS, TANK.heading, "Name", "Short name", at.IMPORTS_HEADING}
_CELL_LENGTH = 2000  # characters; Excel's limit is 32,767


def write_workbook(case: Case) -> bytes:
    pen = Pen(case.name)
    write_inputs(pen, case)
    return pen.finish()


def write_inputs(pen: Pen, case: Case) -> None:
    _settings(pen, case)
    tables = {
        at.STOCKS: input_table(case, "stocks"),
        at.UPLIFTMENTS: input_table(case, "upliftments"),
        at.LAST_RUNS: input_table(case, "last runs"),
    }
    for tab, table in tables.items():
        sheet = _sheet(pen, case, tab, table.headings, table.rows, _DAILY_TAB)
        for level, words in enumerate(["feed", *(f"after {unit}" for unit in case.unit_names)], 1):
            if tab == at.STOCKS and format_of(case) == 1:
                pen.put(sheet, HEADER_ROW - 1, level, words, _FIGURE | {"font_color": MUTED, "shrink": True})
    version = format_of(case)
    for tab, rows in _plant_rows(case, version).items():
        if tab.since <= version:
            headings = [*(key.heading for key in tab.keys), *(heading_of(case, field) for field in tab.fields)]
            _sheet(pen, case, tab, headings, rows, _PLANT_TAB)
    if version > 1:
        _agreed_plan(pen, case)
    if case.imports:
        _sheet(pen, case, at.IMPORTS, [at.IMPORTS_HEADING], _in_pieces(case.to_dict()["imports"]), _PLANT_TAB)


def _plant_rows(case: Case, version: int) -> dict[Tab, list[list[Datum]]]:
    streams, units, rates, tanks = (tab.at(version) for tab in (at.STREAMS, at.UNITS, at.RATES, at.TANKS))
    runs, (by_pair,) = routes(case).streams_of, at.CHANGEOVERS.fields
    routed = routes(case).steps if any(stream.route for stream in case.streams) else {}
    varied = [unit for unit in case.units if isinstance(by_pair.value(unit), Mapping)]
    return {
        streams: [field_cells(case, streams.fields, stream) for stream in case.streams],
        units: [field_cells(case, units.fields, unit) for unit in case.units],
        at.ROUTES: [[name, n, unit] for name in routed for n, step in enumerate(routed[name], 1) for unit in step],
        rates: [[u.name, s, *field_cells(case, rates.fields, u, s)] for u in case.units for s in runs(u.name)],
        tanks: [
            [s.name, tank_name(case, s.name, level) if version > 1 else level, *field_cells(case, tanks.fields, tank)]
            for s in case.streams
            for level, tank in enumerate(s.tanks)
        ],
        at.CHANGEOVERS: [
            [u.name, a, b, by_pair.value(u, a, b)] for u in varied for a, b in permutations(runs(u.name), 2)
        ],
        **{tab: [field_cells(case, tab.fields, row) for row in table.value(case)] for table, tab in at.SPANS.items()},
    }


def _sheet(
    pen: Pen, case: Case, tab: Tab, headings: Sequence[str], rows: Sequence[Sequence[Datum]], colour: str
) -> Any:
    sheet = pen.sheet(tab.title, tab.at(format_of(case)).hint, colour)
    pen.table(sheet, headings, rows, [_style(case, heading) for heading in headings], least_width=18)
    for column, heading in enumerate(headings):
        if heading in _NAME_HEADINGS and _NAME_HEADINGS[heading].title != tab.title:
            _offer(sheet, column, _names_on(_NAME_HEADINGS[heading]))
        elif heading == TANK.heading:
            names = [stage.name for stage in routes(case).stages]
            if len(",".join(names)) <= 255 and not re.search('[,"]', "".join(names)):  # what Excel's lists can hold
                _offer(sheet, column, names)
    return sheet


def _style(case: Case, heading: str) -> Style:
    dated = case.start_date and heading in _DAY_HEADINGS
    return _TEXT if heading in _TEXT_HEADINGS else _FIGURE | {"num_format": DATE_FORMAT} if dated else _FIGURE


def _names_on(tab: Tab) -> str:
    return f"={tab.title}!$A${HEADER_ROW + 2}:$A${HEADER_ROW + 1 + limits.MAX_STREAMS}"


def _offer(sheet: Any, column: int, names: str | list[str]) -> None:
    """A list to pick from. Checking is left to the reader."""
    choice = {"validate": "list", "source": names, "show_error": False}
    sheet.data_validation(HEADER_ROW + 1, column, HEADER_ROW + limits.MAX_ROWS, column, choice)


def _agreed_plan(pen: Pen, case: Case) -> None:
    told, idle = case.agreed.schedule if case.agreed else {}, not_a_stream(case, "idle")
    days = zip_longest(*([stream or idle for stream in told.get(unit, ())] for unit in case.unit_names))
    rows: list[list[Datum]] = [[case.date_of(day) or day, *streams] for day, streams in enumerate(days, 1)]
    first = (DATE if case.start_date else DAY).heading
    sheet = pen.sheet(at.AGREED.title, at.AGREED.hint, _PLANT_TAB)
    pen.table(sheet, [first, *case.unit_names], rows, [_style(case, first), *[_TEXT] * len(case.units)], least_width=18)
    for column in range(len(case.units)):
        _offer(sheet, column + 1, _names_on(at.STREAMS))


def _in_pieces(data: object) -> list[list[Datum]]:
    """JSON, in as many cells as it takes. A space at a cell's edge would be trimmed, and so is escaped."""
    pieces = re.findall(f".{{1,{_CELL_LENGTH}}}", json.dumps(data, separators=(",", ":")))
    return [[re.sub("^ | $", r"\\u0020", piece)] for piece in pieces]


def _settings(pen: Pen, case: Case) -> None:
    sheet, version = pen.sheet(at.CASE.title, at.CASE.hint, _DAILY_TAB), format_of(case)
    owners = {field: case.agreed if field == at.CHANGE_COST else case for field in at.SETTINGS}
    values = {field: owner and field.value(owner) for field, owner in owners.items() if field.since <= version}
    rows: list[list[Any]] = [[heading_of(case, field), value] for field, value in values.items()]
    rows.append([at.FORMAT_SETTING.heading, version])
    pen.table(sheet, [at.SETTING.heading, at.VALUE.heading], rows, [{"align": "left"}] * 2, least_width=24)
    looks: dict[str, Style] = {"text": {"num_format": "@", "text_wrap": True}, "date": {"num_format": DATE_FORMAT}}
    for number, field in enumerate(values, HEADER_ROW + 1):
        if field.kind in looks:
            pen.put(sheet, number, 1, rows[number - HEADER_ROW - 1][1], {"align": "left"} | looks[field.kind])
    guide = [
        "How this workbook is laid out",
        "Orange tabs change from day to day: Stocks, Upliftments and Last runs.",
        "Grey tabs describe the plant. Name its streams and units on Streams and Units first.",
        "Quantities are tonnes. Costs are in any one currency."
        if version == 1
        else "The quantity unit and the currency are labels, and convert nothing. Headings must show the same unit.",
        "The start date is day 1, and is optional. Without one, give day numbers, and head the column Day.",
        "Add rows under the last. Empty rows, totals and columns of your own remarks do no harm.",
        "Leave the format as it is: it tells later versions of Blockout how to read the workbook.",
    ]
    for offset, line in enumerate(guide):
        style = {"font_color": MUTED} if offset else {"bold": True, "font_color": INK}
        pen.put(sheet, HEADER_ROW + len(rows) + 2 + offset, 0, line, style)
