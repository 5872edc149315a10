"""Writing sheets in one style, with text kept as text and numbers kept exact."""

import io
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

import xlsxwriter

from scheduler.files.tables import Datum

HEADER_ROW = 3  # from 0: under the title, the hint and an empty row
INK, MUTED, ALERT = "#1F3A5F", "#5B6673", "#B3261E"
DATE_FORMAT = "ddd d mmm yyyy"
Style = dict[str, Any]

_PORTRAIT_WIDTH = 100  # characters


class _Exact(float):
    """XlsxWriter rounds to 16 digits, and some numbers need 17 to read back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).upper()


class Pen:
    """A workbook being written."""

    def __init__(self, title: str) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._book.set_properties({"title": title, "comments": "Written by Blockout"})
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def sheet(self, title: str, hint: str, tab: str) -> Any:
        sheet = self._book.add_worksheet(title)
        sheet.set_tab_color(tab)
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&A&RPage &P of &N")
        sheet.fit_to_pages(1, 0)
        self.put(sheet, 0, 0, title, {"bold": True, "font_size": 14, "font_color": INK})
        self.put(sheet, 1, 0, hint, {"font_color": MUTED})
        return sheet

    def table(
        self,
        sheet: Any,
        headings: Sequence[str],
        rows: Sequence[Sequence[Datum]],
        styles: Sequence[Style],
        least_width: int = 12,
    ) -> None:
        """Headings that stay in view, on screen and on paper. Each column's style also serves the rows to come."""
        total = 0
        for column, (heading, style) in enumerate(zip(headings, styles, strict=True)):
            longest = max((_width(row[column]) for row in rows), default=0)
            width = min(70, max(least_width, longest + 3, min(max(map(_width, heading.split("\n"))), 28) + 3))
            total += width
            sheet.set_column(column, column, width, self.format(style))
            banner = {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True, "valign": "vcenter"}
            self.put(sheet, HEADER_ROW, column, heading, style | banner | {"num_format": "General"})
            for number, row in enumerate(rows, HEADER_ROW + 1):
                self.put(sheet, number, column, row[column], style)
        lines = max(sum(1 + _width(line) // 29 for line in heading.split("\n")) for heading in headings)
        sheet.set_row(HEADER_ROW, 6 + 15 * lines)
        sheet.freeze_panes(HEADER_ROW + 1, 1)
        sheet.repeat_rows(HEADER_ROW)
        if total > _PORTRAIT_WIDTH:
            sheet.set_landscape()
        if total > 2 * _PORTRAIT_WIDTH:  # on one page's width it would be too small to read
            sheet.fit_to_pages(-(-total // (3 * _PORTRAIT_WIDTH // 2)), 0)
            sheet.repeat_columns(0)
            sheet.print_area(HEADER_ROW, 0, HEADER_ROW + len(rows), len(headings) - 1)

    def put(self, sheet: Any, row: int, column: int, value: Datum, style: Style) -> None:
        if isinstance(value, date):
            moment = datetime(value.year, value.month, value.day)
            sheet.write_datetime(row, column, moment, self.format(style | {"num_format": DATE_FORMAT}))
        elif isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
            sheet.write_rich_string(
                row, column, value[0], value[1], value[2:], self.format(style)
            )  # else taken for XML
        elif isinstance(value, str):
            sheet.write_string(row, column, value, self.format(style))
        elif value is None:
            sheet.write_blank(row, column, None, self.format(style))
        else:
            sheet.write_number(row, column, value if isinstance(value, int) else _Exact(value), self.format(style))

    def format(self, style: Style) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(style)
        return self._formats[key]

    def finish(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


def _width(value: Datum) -> int:
    if isinstance(value, str):
        return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in value)
    return 15 if isinstance(value, date) else len(f"{value or 0:,.2f}")
