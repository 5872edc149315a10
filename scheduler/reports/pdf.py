"""The report as a PDF of landscape A4 pages."""

from collections.abc import Sequence

from scheduler.analysis.routine import Routine
from scheduler.charts.fonts import missing_glyph_notice
from scheduler.charts.labels import LINE, text_width, units_and_streams, wrapped
from scheduler.charts.palette import LIGHT
from scheduler.charts.with_matplotlib import Canvas, drawing, pdf_bytes, scene_height
from scheduler.model.case import Case
from scheduler.model.plan import Plan
from scheduler.reports import content
from scheduler.reports.content import ReportTable
from scheduler.reports.morning import opening
from scheduler.reports.views import WIDTH, View, cost_views, plan_views
from scheduler.solvers.result import Result

_PAGE = (297 / 25.4 * 96, 210 / 25.4 * 96)
_LEFT = (_PAGE[0] - WIDTH) / 2
_TOP, _BOTTOM = 38, _PAGE[1] - 48
_GUTTER = 36
_COLUMN = (WIDTH - _GUTTER) / 2
_ROW, _TITLE, _SPACE = 17, 22, 14
_PADDING = 10
_LEAST_COLUMN = 12 * _ROW


def pdf_report(plan: Plan, result: Result | None = None, routine: Routine | None = None) -> bytes:
    """The morning's tables, the charts, and the losses and costs. `result` lets it say whether the plan is optimal."""
    views, name = plan_views(plan) + cost_views(plan), plan.case.name
    with drawing(plan.case):
        pages = _Pages(plan.case)
        pages.head(name, content.subtitle(plan, result), content.figures(plan))
        pages.tables(opening(plan, routine))
        for view in views:
            pages.chart(view)
        pages.tables(content.tables(plan))
        pages.feet(f"{name}. " * (text_width(name) <= 660) + content.printed(), missing_glyph_notice(plan.case))
        return pdf_bytes(pages.canvases, name)


class _Pages:
    """Fills pages from the top down: charts across the page, then tables in two columns."""

    def __init__(self, case: Case) -> None:
        self.short_names = {item.name: item.short_name or item.name for item in units_and_streams(case)}
        self.canvases: list[Canvas] = []
        self._turn()

    def _turn(self) -> None:
        self.canvas = Canvas(*_PAGE)
        self.canvases.append(self.canvas)
        self.x: float = _LEFT
        self.y: float = _TOP
        self.column_top: float = _TOP
        self.lowest: float = _TOP  # of the left column, once the right one has begun

    def head(self, title: str, subtitle: str, figures: Sequence[content.KeyFigure]) -> None:
        for number, line in enumerate(wrapped(title, WIDTH / 1.1, 19).split("\n")):
            self.y += 23 * bool(number)
            self.canvas.text(_LEFT, self.y + 8, line, size=19, bold=True)
        self.canvas.text(_LEFT, self.y + 31, subtitle, size=12, colour=LIGHT.muted)
        x, top = _LEFT, self.y + 46
        for size in range(16, 6, -1):  # the type shrinks until the figures fit across the page
            needs = [max(text_width(label), text_width(value, size) * 1.1) + 20 for label, value, _ in figures]
            if sum(needs) <= WIDTH:
                break
        if max(needs) * len(needs) <= WIDTH:
            needs = [1] * len(needs)
        for need, (label, value, alarming) in zip(needs, figures, strict=True):
            step, colour = (WIDTH + 8) * need / sum(needs), LIGHT.alert if alarming else LIGHT.ink
            self.canvas.fill(x, x + step - 8, top, top + 42, LIGHT.panel)
            self.canvas.text(x + 10, top + 12, label, colour=LIGHT.muted)
            self.canvas.text(x + 10, top + 29, value, size=size, bold=True, colour=colour)
            x += step
        self.y = top + 52

    def chart(self, view: View) -> None:
        height = _TITLE + scene_height(view.scene)
        if self.y + height > _BOTTOM and self.y > _TOP:
            self._turn()
        self._title(view.title)
        self.canvas.scene(view.scene, _LEFT, self.y)
        self.y += height - _TITLE + _SPACE

    def tables(self, tables: Sequence[ReportTable]) -> None:
        if _BOTTOM - self.y < _LEAST_COLUMN:
            self._turn()
        self.column_top = self.y
        for table in tables:
            if table.wide:
                self.x, self.y = _LEFT, max(self.y, self.lowest)
            self._table(table)
            if table.wide:
                self.column_top = self.y
        self.x, self.y = _LEFT, max(self.y, self.lowest)

    def feet(self, text: str, notice: str | None) -> None:
        for number, canvas in enumerate(self.canvases, 1):
            canvas.text(_LEFT, _BOTTOM + 12, text, size=10, colour=LIGHT.muted)
            count = f"Page {number} of {len(self.canvases)}"
            canvas.text(_LEFT + WIDTH, _BOTTOM + 12, count, size=10, colour=LIGHT.muted, align="right")
            canvas.text(_LEFT, _BOTTOM + 25, notice or "", size=10, colour=LIGHT.alert)

    def _title(self, text: str) -> None:
        self.canvas.text(self.x, self.y + 9, text, size=13, bold=True)
        self.y += _TITLE

    def _next_column(self, table: ReportTable) -> None:
        if self.x == _LEFT and not table.wide and _BOTTOM - self.column_top >= _LEAST_COLUMN:
            self.x, self.y, self.lowest = _LEFT + _COLUMN + _GUTTER, self.column_top, self.y
        else:
            self._turn()

    def _table(self, table: ReportTable) -> None:
        rows = [*table.rows, *([table.total] if table.total else [])]
        needed = len(rows) + bool(rows) + bool(table.note)
        if self.y + _TITLE + _ROW * (needed if needed <= 10 else 5) > _BOTTOM:  # a short table stays in one piece
            self._next_column(table)
        self._title(table.title)
        if rows:
            widths, size = _fit(table, rows)
            self._heading(table, widths, size)
            for row in rows:
                if self.y + self._cells(table, row, widths, size)[1] + _ROW * bool(table.note) > _BOTTOM:
                    self._next_column(table)
                    self._title(f"{table.title}, continued")
                    self._heading(table, widths, size)
                self._row(table, row, widths, size)
        if table.note:
            for line in wrapped(table.note, WIDTH if table.wide else _COLUMN).split("\n"):
                self.canvas.text(self.x, self.y + _ROW / 2, line, colour=LIGHT.muted)
                self.y += _ROW
        self.y += _SPACE

    def _heading(self, table: ReportTable, widths: list[float], size: float) -> None:
        if any(table.header):
            self._row(table, table.header, widths, size)

    def _cells(
        self, table: ReportTable, row: Sequence[str], widths: list[float], size: float
    ) -> tuple[list[str], float]:
        """A row's texts, wrapped, and its height. A name that needs more than two lines gives way to its short name."""
        cells = list(row)
        for index, (cell, width) in enumerate(zip(row[: table.words], widths, strict=False)):
            whole, short = (
                wrapped(text, width - _PADDING + 1, size) for text in (cell, self.short_names.get(cell, cell))
            )
            cells[index] = whole if whole.count("\n") < 2 else short
        return cells, _ROW + LINE * max(cell.count("\n") for cell in cells)

    def _row(self, table: ReportTable, row: Sequence[str], widths: list[float], size: float) -> None:
        cells, height = self._cells(table, row, widths, size)
        x, y, bold = self.x, self.y + height / 2, row is table.total
        colour = LIGHT.muted if row is table.header else LIGHT.ink
        for index, (cell, width) in enumerate(zip(cells, widths, strict=True)):
            if index < table.words:
                self.canvas.text(x, y, cell, size=size, colour=colour, bold=bold)
            else:
                self.canvas.text(x + width, y, cell, size=size, colour=colour, bold=bold, align="right")
            x += width
        self.y += height
        self.canvas.rule(self.x, x, self.y, LIGHT.muted if row is table.header else LIGHT.grid)


def _fit(table: ReportTable, rows: Sequence[Sequence[str]]) -> tuple[list[float], float]:
    """Column widths that fill the table's room, and a type size. Long names wrap first; figures never do."""
    wanted = [max(map(text_width, cells)) + _PADDING for cells in zip(table.header, *rows, strict=True)]
    longest, room = max(wanted), WIDTH if table.wide else _COLUMN
    while sum(wanted) > room and longest > 150:
        longest -= 5
        wanted = [min(width, longest) if index < table.words else width for index, width in enumerate(wanted)]
    if sum(wanted) <= room:
        return [width + (room - sum(wanted)) / len(wanted) for width in wanted], 11
    scale = (room - _PADDING * len(wanted)) / (sum(wanted) - _PADDING * len(wanted))
    return [(width - _PADDING) * scale + _PADDING for width in wanted], 11 * scale
