"""The results workbook: a plan's tables, and then the inputs, so that it loads back as both."""

from collections.abc import Mapping
from typing import Any

from scheduler.charts.palette import stream_colours, text_colour
from scheduler.files.tables import SCHEDULE, SLOWDOWN, TURNED_DOWN, ExportTable, not_a_stream, result_tables, tank_words
from scheduler.files.workbook.pen import ALERT, HEADER_ROW, MUTED, Pen, Style
from scheduler.files.workbook.write import write_inputs
from scheduler.model.plan import Plan
from scheduler.solvers.result import Result

_TAB = "#0072B2"
_NO_STREAM = ("#ECEFF2", MUTED)
_TEXT: Style = {"align": "left", "indent": 1}
_FORMATS = {"text": _TEXT, "count": {"align": "right"}, "quantity": {"align": "right", "num_format": "#,##0.0"},
            "money": {"align": "right", "num_format": "#,##0.00"}}  # fmt: skip


def workbook_report(plan: Plan, result: Result | None = None) -> bytes:
    """`result` is the solve that found the plan, if one did."""
    colours = {name: (fill, text_colour(fill)) for name, fill in stream_colours(plan.case).items()}
    if any(unit.turndown_percent for unit in plan.case.units):
        colours |= {not_a_stream(plan.case, mark, s): colours[s] for s in colours for mark in (TURNED_DOWN, SLOWDOWN)}
    pen = Pen(plan.case.name)
    for table in result_tables(plan, result):
        sheet = pen.sheet(table.title, table.hint, _TAB)
        styles = [_FORMATS[kind] for kind in table.kinds]
        if table.title == SCHEDULE:
            styles = [style | {"align": "center", "indent": 0} for style in styles]
        headings = _on_two_lines(plan, table.headings) if table.title == "Tank levels" else table.headings
        pen.table(sheet, headings, table.rows, styles, least_width=9)
        if not table.rows:
            pen.put(sheet, HEADER_ROW + 1, 0, "None", _TEXT | {"font_color": MUTED})
        elif table.title == SCHEDULE:
            _colour(pen, sheet, table, len(plan.case.units), colours)
        elif table.title == "Summary":
            _summary(pen, sheet, table)
        elif table.title == "Upliftments met":
            _mark_short(pen, sheet, table)
    write_inputs(pen, plan.case)
    return pen.finish()


def _on_two_lines(plan: Plan, headings: list[str]) -> list[str]:
    """The tanks' headings, which stand last, with a line for the stream."""
    streams = [tank_words(plan.case, stream.name, 0)[0] for stream in plan.case.streams for _ in stream.tanks]
    days, tanks = headings[: -len(streams)], headings[-len(streams) :]
    return days + [f"{stream}\n{text[len(stream) + 1 :]}" for stream, text in zip(streams, tanks, strict=True)]


def _colour(pen: Pen, sheet: Any, table: ExportTable, units: int, colours: Mapping[str, tuple[str, str]]) -> None:
    """Rules colour the cells, so that the colour follows when a planner types another stream."""
    first, last = len(table.headings) - units, len(table.headings) - 1
    area = (HEADER_ROW + 1, first, HEADER_ROW + len(table.rows), last)
    cell = {"align": "center", "num_format": "@", "left": 5, "right": 5, "border_color": "white"}
    for number, row in enumerate(table.rows, HEADER_ROW + 1):
        for column, name in enumerate(row[first:], first):
            fill, ink = colours.get(str(name), _NO_STREAM)
            pen.put(sheet, number, column, name, cell | {"bg_color": fill, "font_color": ink})
    corner = f"{chr(ord('A') + first)}{HEADER_ROW + 2}"
    tests = {'=EXACT({},"{}")'.format(corner, name.replace('"', '""')): pair for name, pair in colours.items()}
    for test, (fill, ink) in (tests | {"=TRUE": _NO_STREAM}).items():
        look = pen.format({"bg_color": fill, "font_color": ink})
        sheet.conditional_format(*area, {"type": "formula", "criteria": test, "format": look, "stop_if_true": True})


def _summary(pen: Pen, sheet: Any, table: ExportTable) -> None:
    for number, (label, value) in enumerate(table.rows, HEADER_ROW + 1):
        style = _TEXT | {"bold": str(label).startswith("Total cost"), "valign": "top"}
        pen.put(sheet, number, 0, label, style)
        figure = {"num_format": "#,##0.00"} if isinstance(value, float) else {}
        pen.put(sheet, number, 1, value, style | {"text_wrap": True} | figure)


def _mark_short(pen: Pen, sheet: Any, table: ExportTable) -> None:
    column = next(n for n, heading in enumerate(table.headings) if heading.startswith("Short ("))
    for number, row in enumerate(table.rows, HEADER_ROW + 1):
        if row[column]:
            pen.put(sheet, number, column, row[column], _FORMATS["quantity"] | {"bold": True, "font_color": ALERT})
