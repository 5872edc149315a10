from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageColor
from pypdf import PdfReader

from scheduler.charts.export import chart_bytes
from scheduler.charts.fonts import fonts_for, missing_glyph_notice
from scheduler.charts.palette import stream_colours
from scheduler.charts.timeline import tank_views
from tests.charts.plans import ODD_NAMES, rota, tiny_plan

pytestmark = pytest.mark.filterwarnings("error")  # Matplotlib warns of each glyph that it cannot draw
RARE_SCRIPTS = "\u1b05\ua500\u2d30\U00030edd\U00016b00"


def pdf_text(data):
    return "\n".join(page.extract_text() for page in PdfReader(BytesIO(data)).pages)


def svg_texts(data):
    return {element.text for element in ElementTree.fromstring(data).iter("{http://www.w3.org/2000/svg}text")}


def test_the_png_has_each_run_in_its_colour_and_proportion():
    plan = tiny_plan("AAAB")
    image = Image.open(BytesIO(chart_bytes(plan, "png"))).convert("RGB")
    pixels = np.asarray(image)
    a, b = ((pixels == ImageColor.getrgb(colour)).all(axis=2) for colour in stream_colours(plan.case).values())
    row = np.flatnonzero(a.any(axis=1))[0] + 3  # just inside the top of the bars
    assert image.width > 2000
    assert a[row].sum() / b[row].sum() == pytest.approx(3, rel=0.02)


def test_a_picture_has_the_view_that_is_asked_for():
    plan = rota(4, 1, 8, name=" ".join(["A very long title"] * 11))
    default, alone = (svg_texts(chart_bytes(plan, "svg", view)) for view in (None, tank_views(plan.case)[2]))
    assert "Feed, % full" in default - alone and "Feed, t" in alone - default
    assert any(text.endswith("The tanks are those of Grade 2.") for text in alone)
    assert sum(text.count("title") for text in default) == 11


def test_names_stay_text_in_svg_and_pdf():
    plan = rota(ODD_NAMES, 1, 32, name="<i>$a$ & b</i>")
    assert {*ODD_NAMES, plan.case.name} <= svg_texts(chart_bytes(plan, "svg"))
    text = pdf_text(chart_bytes(plan, "pdf"))
    assert all(name in text for name in (*ODD_NAMES, plan.case.name))


def test_the_web_page_holds_plotly_and_no_markup_from_names():
    page = chart_bytes(rota(["</script><b>x"], 1, 4, name="<i>y</i>"), "html").decode()
    assert len(page) > 1_000_000
    assert '"showSendToCloud": false' in page
    assert "<option selected>&lt;/script&gt;&lt;b&gt;x</option><option>Overview</option>" in page
    assert not any(text in page for text in ("<script src", "</script><b>", "<i>y</i>"))


def test_chinese_is_written_with_an_installed_font():
    plan = rota(["基础油", "光亮油"], 1, 8)
    if fonts_for(plan.case).missing:
        pytest.skip("No Chinese font is installed.")
    assert missing_glyph_notice(plan.case) is None
    assert "基础油" in pdf_text(chart_bytes(plan, "pdf"))
    assert chart_bytes(plan, "png") != chart_bytes(rota(["光亮油", "基础油"], 1, 8), "png")  # boxes would be alike


def test_a_missing_glyph_is_reported_on_the_page_and_svg_keeps_it(caplog):
    name = fonts_for(rota([RARE_SCRIPTS], 1, 4).case).missing[:1]
    if not name:
        pytest.skip("This machine has a font for every script tried.")
    plan = rota([name], 1, 4)
    assert f"U+{ord(name):04X}" in missing_glyph_notice(plan.case)
    assert "No font on this machine" in pdf_text(chart_bytes(plan, "pdf"))
    assert name in svg_texts(chart_bytes(plan, "svg"))
    assert not caplog.records


def test_threads_get_the_same_files_and_leave_matplotlib_as_it_was():
    plans, before = [tiny_plan(), rota(["基础油", "$5_$"], 1, 6)], dict(matplotlib.rcParams.copy())
    alone = [chart_bytes(plan, "svg") for plan in plans]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda plan: chart_bytes(plan, "svg"), plans * 4)) == alone * 4
    assert all(matplotlib.rcParams[key] == before[key] for key in ("font.family", "svg.fonttype", "text.parse_math"))


def test_an_unknown_format_is_refused():
    with pytest.raises(ValueError, match="png, svg, pdf, html"):
        chart_bytes(tiny_plan(), "gif")
