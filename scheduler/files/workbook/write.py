"""A case as a workbook."""

from collections.abc import Mapping, Sequence
from typing import Any

from scheduler.files.sheets.columns import STREAM, UNIT
from scheduler.files.sheets.headings import Column
from scheduler.files.sheets.last_runs import LAST_STREAM
from scheduler.files.tables import Datum, input_table
from scheduler.files.workbook import layout as at
from scheduler.files.workbook.layout import Page
from scheduler.files.workbook.pen import DATE_FORMAT, HEADER_ROW, INK, MUTED, Pen, Style
from scheduler.model import limits
from scheduler.model.case import Case
from scheduler.model.validation import FORMAT

_DAILY_TAB, _PLANT_TAB = "#E69F00", "#8A94A0"
_TEXT: Style = {"num_format": "@", "align": "left", "indent": 1}  # so that a name typed as 007 or =1+1 stays a name
_FIGURE: Style = {"align": "right", "indent": 1}
_NAME_HEADINGS = {
    STREAM.heading: at.STREAMS,
    LAST_STREAM.heading: at.STREAMS,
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
    for page, table in tables.items():
        sheet = _page(pen, case, page, table.headings, table.rows, _DAILY_TAB)
        for level, words in enumerate(["feed", *(f"after {unit}" for unit in case.unit_names)], 1):
            if page == at.STOCKS:
                pen.put(sheet, HEADER_ROW - 1, level, words, _FIGURE | {"font_color": MUTED, "shrink": True})
    for page, rows in _plant_rows(case).items():
        columns: Sequence[Column] = at.SHAPES[page].columns
        _page(pen, case, page, [column.heading for column in columns], rows, _PLANT_TAB)


def _plant_rows(case: Case) -> dict[Page, list[list[Datum]]]:
    names = case.stream_names

    def when(day: int) -> Datum:
        return case.date_of(day) or day

    varied = [unit for unit in case.units if isinstance(unit.changeover_cost, Mapping)]
    return {
        at.STREAMS: [
            [s.name, s.arrival_rate, s.spill_penalty, s.shortfall_penalty, s.holding_cost] for s in case.streams
        ],
        at.UNITS: [
            [
                u.name,
                None if isinstance(u.changeover_cost, Mapping) else u.changeover_cost,
                u.changeover_hours,
                u.idle_cost,
            ]
            for u in case.units
        ],
        at.RATES: [
            [u.name, s, u.feed_rate_of(s), u.yield_percent_of(s), u.min_run_of(s)] for u in case.units for s in names
        ],
        at.TANKS: [[s.name, level, t.capacity, t.heel] for s in case.streams for level, t in enumerate(s.tanks)],
        at.CHANGEOVERS: [
            [u.name, a, b, u.changeover_cost_of(a, b)] for u in varied for a in names for b in names if a != b
        ],
        at.ARRIVALS: [[row.stream, when(row.first_day), when(row.last_day), row.rate] for row in case.arrivals],
        at.SHUTDOWNS: [[row.unit, when(row.first_day), when(row.last_day)] for row in case.shutdowns],
        at.PINS: [
            [row.unit, when(row.first_day), when(row.last_day), row.stream or at.not_a_stream("idle", names)]
            for row in case.pins
        ],
    }


def _page(pen: Pen, case: Case, page: Page, headings: Sequence[str], rows: Sequence[Sequence[Datum]], tab: str) -> Any:
    sheet = pen.sheet(page.title, page.hint, tab)
    dated = ("Date", at.FROM.heading, at.TO.heading) if case.start_date else ()
    styles = [
        _TEXT if heading in _NAME_HEADINGS else _FIGURE | {"num_format": DATE_FORMAT} if heading in dated else _FIGURE
        for heading in headings
    ]
    pen.table(sheet, headings, rows, styles, least_width=18)
    for column, heading in enumerate(headings):
        if (source := _NAME_HEADINGS.get(heading, page)) != page:  # offer the names, and leave checking to the reader
            cells = f"={source.title}!$A${HEADER_ROW + 2}:$A${HEADER_ROW + 1 + limits.MAX_STREAMS}"
            choice = {"validate": "list", "source": cells, "show_error": False}
            sheet.data_validation(HEADER_ROW + 1, column, HEADER_ROW + limits.MAX_ROWS, column, choice)
    return sheet


def _settings(pen: Pen, case: Case) -> None:
    sheet = pen.sheet(at.CASE.title, at.CASE.hint, _DAILY_TAB)
    rows: list[list[Datum]] = [
        [at.NAME.heading, case.name],
        [at.HORIZON.heading, case.horizon],
        [at.START_DATE.heading, case.start_date],
        [at.FORMAT.heading, FORMAT],
    ]
    pen.table(sheet, [at.SETTING.heading, at.VALUE.heading], rows, [{"align": "left"}] * 2, least_width=24)
    pen.put(sheet, HEADER_ROW + 1, 1, case.name, {"align": "left", "num_format": "@", "text_wrap": True})
    pen.put(sheet, HEADER_ROW + 3, 1, case.start_date, {"align": "left", "num_format": DATE_FORMAT})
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
