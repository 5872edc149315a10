"""The Gantt chart and the tanks as a file: PNG, SVG, PDF or a web page that needs no network."""

import json
from html import escape

from plotly.offline import get_plotlyjs

from scheduler.charts.fonts import missing_glyph_notice
from scheduler.charts.labels import span_text, wrapped
from scheduler.charts.palette import LIGHT
from scheduler.charts.scene import Scene
from scheduler.charts.timeline import TankView, tank_views, timeline_scene
from scheduler.charts.with_matplotlib import Canvas, drawing, pdf_bytes, scene_height
from scheduler.charts.with_plotly import CONFIG, ZOOM_SCRIPT, for_browser
from scheduler.model.plan import Plan
from scheduler.model.words import money

KINDS = ("png", "svg", "pdf", "html")
_MARGIN = 24
_HEAD = 72
_TITLE_SIZE, _TITLE_LINE = 18, 23
_TANK_HEIGHT = 110

_STYLE = f"""
body {{ font: 14px system-ui, sans-serif; color: {LIGHT.ink}; background: {LIGHT.background}; margin: 24px; }}
h1 {{ font-size: 20px; margin: 0; overflow-wrap: anywhere; }}
p {{ color: {LIGHT.muted}; margin: 4px 0 16px; }}
select {{ font: inherit; max-width: 100%; margin-bottom: 8px; }}
"""
_CHOOSE = """
const [plot, choice] = ["chart", "view"].map((id) => document.getElementById(id));
const show = zoomable(plot, config);
const draw = () => show(figures[choice.selectedIndex], { width: plot.clientWidth }, "days");
choice.onchange = onresize = draw;
draw();
"""


def web_page(title: str, subtitle: str, style: str, body: str) -> bytes:
    """The title and subtitle are plain text, and the body is markup."""
    head = '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">'
    head += f"\n<title>{escape(title)}</title>\n<style>{style}</style>"
    body = f"<h1>{escape(title)}</h1>\n<p>{escape(subtitle)}</p>\n{body}"
    return f'<!doctype html>\n<html lang="en">\n<head>\n{head}\n</head>\n<body>\n{body}\n</body>\n</html>\n'.encode()


def chart_bytes(plan: Plan, kind: str, view: TankView | None = None) -> bytes:
    """`kind` is one of KINDS. A picture has one view of the tanks, by default the first; the web page offers them all.

    A long horizon makes a wider picture, so that its bars keep their labels.
    """
    if kind not in KINDS:
        raise ValueError(f"{kind!r} is not a chart format. Use one of: {', '.join(KINDS)}.")
    case = plan.case
    subtitle = f"{span_text(case)}. Cost {money(case, plan.cost.total)}."
    subtitle += "" if plan.valid else " This schedule breaks the plant's rules."
    view = view or tank_views(case)[0]
    if kind == "html":
        subtitle += " Drag across the chart to zoom, and double-click to go back."
        return web_page(case.name, subtitle, _STYLE, _zoomable(plan, view))
    width = max(1100, 200 + 9 * case.horizon)
    scene = _scene(plan, view, width, end_labels=True)
    subtitle += f" The tanks are those of {view.streams[0]}." if len(view.streams) == 1 < len(case.streams) else ""
    notice = None if kind == "svg" else missing_glyph_notice(case)
    title = wrapped(case.name, width / 1.1, _TITLE_SIZE)
    more = _TITLE_LINE * title.count("\n")
    with drawing(case):
        foot = _HEAD + more + scene_height(scene)
        canvas = Canvas(width + 2 * _MARGIN, foot + _MARGIN + (18 if notice else 0))
        canvas.text(_MARGIN, 30 + more / 2, title, size=_TITLE_SIZE, bold=True)
        canvas.text(_MARGIN, 52 + more, subtitle, size=12, colour=LIGHT.muted)
        canvas.scene(scene, _MARGIN, _HEAD + more)
        canvas.text(_MARGIN, foot + 16, notice or "", colour=LIGHT.alert)
        if kind == "pdf":
            return pdf_bytes([canvas], case.name)
        return canvas.picture("png" if kind == "png" else "svg", case.name)


def _scene(plan: Plan, view: TankView, width: float, *, end_labels: bool = False) -> Scene:
    return timeline_scene(
        plan, streams=view.streams, overview=view.overview, width=width, tank_height=_TANK_HEIGHT, end_labels=end_labels
    )


def _zoomable(plan: Plan, chosen: TankView) -> str:
    views = tank_views(plan.case)
    options = "".join(f"<option{' selected' * (view == chosen)}>{escape(view.title)}</option>" for view in views)
    figures = [for_browser(_scene(plan, view, 1250))[0] for view in views]
    data = f"const [figures, config] = {json.dumps([figures, CONFIG])};".replace("<", "\\u003c")
    return (
        f'<label>Tanks <select id="view">{options}</select></label>\n<div id="chart"></div>\n'
        f"<script>{get_plotlyjs()}</script>\n"
        f'<script type="module">\n{ZOOM_SCRIPT.read_text(encoding="utf-8")}\n{data}{_CHOOSE}</script>'
    )
