"""The Gantt chart and tank traces as a file: PNG, SVG, PDF or a web page that needs no network."""

from html import escape

from scheduler.charts.fonts import missing_glyph_notice
from scheduler.charts.labels import shorten, span_text
from scheduler.charts.palette import LIGHT
from scheduler.charts.timeline import timeline_scene
from scheduler.charts.with_matplotlib import Canvas, drawing, pdf_bytes, scene_height
from scheduler.charts.with_plotly import CONFIG, draw
from scheduler.model.plan import Plan
from scheduler.model.words import money

KINDS = ("png", "svg", "pdf", "html")
_MARGIN = 24
_HEAD = 72

_STYLE = f"""
body {{ font: 14px system-ui, sans-serif; color: {LIGHT.ink}; background: {LIGHT.background}; margin: 24px; }}
h1 {{ font-size: 20px; margin: 0; overflow-wrap: anywhere; }}
p {{ color: {LIGHT.muted}; margin: 4px 0 16px; }}
"""


def web_page(title: str, subtitle: str, style: str, body: str) -> bytes:
    """The title and subtitle are plain text, and the body is markup."""
    head = '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">'
    head += f"\n<title>{escape(title)}</title>\n<style>{style}</style>"
    body = f"<h1>{escape(title)}</h1>\n<p>{escape(subtitle)}</p>\n{body}"
    return f'<!doctype html>\n<html lang="en">\n<head>\n{head}\n</head>\n<body>\n{body}\n</body>\n</html>\n'.encode()


def chart_bytes(plan: Plan, kind: str) -> bytes:
    """`kind` is one of KINDS. A long horizon makes a wider picture, so that its bars keep their labels."""
    if kind not in KINDS:
        raise ValueError(f"{kind!r} is not a chart format. Use one of: {', '.join(KINDS)}.")
    case = plan.case
    subtitle = f"{span_text(case)}. Cost {money(case, plan.cost.total)}."
    subtitle += "" if plan.valid else " This schedule breaks the plant's rules."
    tank_height = max(90, 11 * len(case.streams))
    if kind == "html":
        figure = draw(timeline_scene(plan, width=1250, tank_height=tank_height))
        chart = figure.to_html(full_html=False, include_plotlyjs=True, config=CONFIG, div_id="chart", validate=False)
        subtitle += " Drag across the chart to zoom, and double-click to go back."
        return web_page(case.name, subtitle, _STYLE, chart)
    width = max(1100, 200 + 9 * case.horizon)
    scene = timeline_scene(plan, width=width, tank_height=tank_height, end_labels=True)
    notice = None if kind == "svg" else missing_glyph_notice(case)
    with drawing(case):
        foot = _HEAD + scene_height(scene)
        canvas = Canvas(width + 2 * _MARGIN, foot + _MARGIN + (18 if notice else 0))
        canvas.text(_MARGIN, 30, shorten(case.name, width / 1.1, 18), size=18, bold=True)
        canvas.text(_MARGIN, 52, subtitle, size=12, colour=LIGHT.muted)
        canvas.scene(scene, _MARGIN, _HEAD)
        canvas.text(_MARGIN, foot + 16, notice or "", colour=LIGHT.alert)
        if kind == "pdf":
            return pdf_bytes([canvas], case.name)
        return canvas.picture("png" if kind == "png" else "svg", case.name)
