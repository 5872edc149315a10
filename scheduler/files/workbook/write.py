"""A case as a workbook."""

from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import Any

from scheduler.files.sheets.columns import DATE, STREAM, UNIT, column_of
from scheduler.files.tables import Datum, field_cells, input_table
from scheduler.files.workbook import layout as at
from scheduler.files.workbook.layout import Tab
from scheduler.files.workbook.pen import DATE_FORMAT, HEADER_ROW, INK, MUTED, Pen, Style
from scheduler.model import limits
from scheduler.model.case import DATED_LISTS, Case, day_fields
from scheduler.model.validation import FORMAT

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
            if tab == at.STOCKS:
                pen.put(sheet, HEADER_ROW - 1, level, words, _FIGURE | {"font_color": MUTED, "shrink": True})
    for tab, rows in _plant_rows(case).items():
        _sheet(
            pen, case, tab, [column.heading for column in (*tab.keys, *map(column_of, tab.fields))], rows, _PLANT_TAB
        )


def _plant_rows(case: Case) -> dict[Tab, list[list[Datum]]]:
    names, (by_pair,) = case.stream_names, at.CHANGEOVERS.fields
    varied = [unit for unit in case.units if isinstance(by_pair.value(unit), Mapping)]
    return {
        at.STREAMS: [field_cells(case, at.STREAMS.fields, stream) for stream in case.streams],
        at.UNITS: [field_cells(case, at.UNITS.fields, unit) for unit in case.units],
        at.RATES: [[u.name, s, *field_cells(case, at.RATES.fields, u, s)] for u in case.units for s in names],
        at.TANKS: [
            [stream.name, level, *field_cells(case, at.TANKS.fields, tank)]
            for stream in case.streams
            for level, tank in enumerate(stream.tanks)
        ],
        at.CHANGEOVERS: [[u.name, a, b, by_pair.value(u, a, b)] for u in varied for a, b in permutations(names, 2)],
    } | {tab: [field_cells(case, tab.fields, row) for row in table.value(case)] for table, tab in at.SPANS.items()}


def _sheet(
    pen: Pen, case: Case, tab: Tab, headings: Sequence[str], rows: Sequence[Sequence[Datum]], colour: str
) -> Any:
    sheet = pen.sheet(tab.title, tab.hint, colour)
    dated = _DAY_HEADINGS if case.start_date else ()
    styles = [
        _TEXT if heading in _NAME_HEADINGS else _FIGURE | {"num_format": DATE_FORMAT} if heading in dated else _FIGURE
        for heading in headings
    ]
    pen.table(sheet, headings, rows, styles, least_width=18)
    for column, heading in enumerate(headings):
        if (source := _NAME_HEADINGS.get(heading, tab)) != tab:  # offer the names, and leave checking to the reader
            cells = f"={source.title}!$A${HEADER_ROW + 2}:$A${HEADER_ROW + 1 + limits.MAX_STREAMS}"
            choice = {"validate": "list", "source": cells, "show_error": False}
            sheet.data_validation(HEADER_ROW + 1, column, HEADER_ROW + limits.MAX_ROWS, column, choice)
    return sheet


def _settings(pen: Pen, case: Case) -> None:
    sheet = pen.sheet(at.CASE.title, at.CASE.hint, _DAILY_TAB)
    rows: list[list[Datum]] = [[column_of(field).heading, field.value(case)] for field in at.SETTINGS]
    rows.append([at.FORMAT_SETTING.heading, FORMAT])
    pen.table(sheet, [at.SETTING.heading, at.VALUE.heading], rows, [{"align": "left"}] * 2, least_width=24)
    looks: dict[str, Style] = {"text": {"num_format": "@", "text_wrap": True}, "date": {"num_format": DATE_FORMAT}}
    for number, field in enumerate(at.SETTINGS, HEADER_ROW + 1):
        if field.kind in looks:
            pen.put(sheet, number, 1, field.value(case), {"align": "left"} | looks[field.kind])
    guide = [
        "How this workbook is laid out",
        "Orange tabs change from day to day: Stocks, Upliftments and Last runs.",
        "Grey tabs describe the plant. Name its streams and units on Streams and Units first.",
        "Quantities are tonnes. Costs are in any one currency.",
        "The start date is day 1, and is optional. Without one, give day numbers, and head the column Day.",
        "Add rows under the last. Empty rows, totals and columns of your own remarks do no harm.",
        "Leave the format as it is: it tells later versions of Blockout how to read the workbook.",
    ]
    for offset, line in enumerate(guide):
        style = {"font_color": MUTED} if offset else {"bold": True, "font_color": INK}
        pen.put(sheet, HEADER_ROW + len(rows) + 2 + offset, 0, line, style)
