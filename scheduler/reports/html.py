"""The report as one web page. It has no scripts and fetches nothing, so it can be mailed, and it prints on A4."""

from collections.abc import Sequence
from html import escape

from scheduler.analysis.routine import Routine
from scheduler.charts.export import web_page
from scheduler.charts.palette import LIGHT
from scheduler.charts.with_matplotlib import Canvas, drawing, scene_height
from scheduler.model.plan import Plan
from scheduler.reports import content
from scheduler.reports.content import ReportTable
from scheduler.reports.morning import opening
from scheduler.reports.views import WIDTH, View, cost_views, plan_views
from scheduler.solvers.result import Result

_STYLE = f"""
@page {{ size: A4 landscape; margin: 10mm 11mm; }}
* {{ print-color-adjust: exact; -webkit-print-color-adjust: exact; }}
body {{ font: 13px system-ui, sans-serif; color: {LIGHT.ink}; background: {LIGHT.background}; margin: 24px auto;
  padding: 0 24px; max-width: 1240px; overflow-wrap: break-word; }}
h1 {{ font-size: 20px; margin: 0; }}
h2 {{ font-size: 14px; margin: 0; padding: 12px 0 3px; break-after: avoid; }}
p {{ color: {LIGHT.muted}; margin: 4px 0; }}
dl {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(94px, 1fr)); gap: 8px; margin: 8px 0 0; }}
dl div {{ background: {LIGHT.panel}; padding: 4px 10px; }}
dt {{ color: {LIGHT.muted}; }}
dd {{ margin: 0; font-size: 17px; font-weight: 600; }}
.alarming {{ color: {LIGHT.alert}; }}
.chart, .short, tr {{ break-inside: avoid; }}
svg {{ display: block; width: 100%; height: auto; }}
.tables {{ columns: 2 440px; column-gap: 36px; }}
.wide {{ column-span: all; }}
table {{ border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }}
th, td {{ text-align: left; padding: 2px 10px 2px 0; border-bottom: 1px solid {LIGHT.grid}; }}
td {{ overflow-wrap: anywhere; }}
th {{ font-weight: 400; color: {LIGHT.muted}; border-color: {LIGHT.muted}; }}
.figure {{ text-align: right; white-space: nowrap; padding: 2px 0 2px 10px; }}
.wide th.figure {{ white-space: normal; }}
.wide td:first-child:not(:only-child) {{ white-space: nowrap; }}
.total {{ font-weight: 600; }}
@media print {{ body {{ margin: 0; padding: 0; font-size: 11px; }} }}
"""


def html_report(plan: Plan, result: Result | None = None, routine: Routine | None = None) -> bytes:
    """The same report as `pdf_report`."""
    views = plan_views(plan) + cost_views(plan)
    with drawing(plan.case):
        charts = [_chart(view) for view in views]
    figures = [
        f'<div><dt>{escape(label)}</dt><dd class="{"alarming" * alarming}">{escape(value)}</dd></div>'
        for label, value, alarming in content.figures(plan)
    ]
    first, last = (
        ['<div class="tables">', *map(_table, t), "</div>"] for t in (opening(plan, routine), content.tables(plan))
    )
    parts = [f"<dl>{''.join(figures)}</dl>", *first, *charts, *last, f"<p><br>{content.printed()}</p>"]
    return web_page(plan.case.name, content.subtitle(plan, result), _STYLE, "\n".join(parts))


def _chart(view: View) -> str:
    sheet = Canvas(WIDTH, scene_height(view.scene))
    sheet.scene(view.scene, 0, 0)
    svg = sheet.picture("svg", view.title).decode()
    return f'<section class="chart"><h2>{escape(view.title)}</h2>\n{svg[svg.index("<svg") :]}</section>'


def _table(table: ReportTable) -> str:
    def cells(row: Sequence[str], tag: str = "td") -> str:
        kinds = ("" if index < table.words else ' class="figure"' for index in range(len(row)))
        return "".join(f"<{tag}{kind}>{escape(cell)}</{tag}>" for kind, cell in zip(kinds, row, strict=True))

    rows = [f"<tr>{cells(row)}</tr>\n" for row in table.rows]
    if table.total:
        rows.append(f'<tr class="total">{cells(table.total)}</tr>')
    head = f"<thead><tr>{cells(table.header, 'th')}</tr></thead>" * any(table.header)
    body = f"<table>{head}\n<tbody>{''.join(rows)}</tbody></table>"
    note = f"<p>{escape(table.note)}</p>" if table.note else ""
    return (
        f'<section class="{"short" * (len(rows) <= 20)}{" wide" * table.wide}"><h2>{escape(table.title)}</h2>\n'
        f"{body if rows else ''}{note}</section>"
    )
