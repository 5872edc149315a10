import re
from dataclasses import replace
from html.parser import HTMLParser
from io import BytesIO
from itertools import pairwise

import pytest
from pypdf import PdfReader

from scheduler import Result, Upliftment
from scheduler.charts.with_matplotlib import scene_height
from scheduler.reports import content
from scheduler.reports.html import html_report
from scheduler.reports.pdf import pdf_report
from scheduler.reports.views import plan_views
from tests.charts.plans import ODD_NAMES, rota, site_plan, tiny_plan

pytestmark = pytest.mark.filterwarnings("error")


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.texts, self.links = set(), set(), []
        self.feed(data.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href", "xlink:href")]

    def handle_data(self, data):
        self.texts.add(data)


def table(plan, title):
    return next(table for table in content.tables(plan) if table.title == title)


def test_the_figures_and_tables_are_those_worked_out_by_hand():
    plan = tiny_plan(start_date="2027-03-01")
    assert [value for _, value, _ in content.figures(plan)] == ["850", "0 of 1", "50 t", "100 t", "1", "0"]
    assert table(plan, "Shortfalls").rows == [["3 Mar", "A", "250", "200", "50", "500"]]
    assert table(plan, "Spills").rows == [["2 Mar", "B", "100", "300"]]
    costs = table(plan, "Costs")
    assert costs.header == ["Stream", "Spillage", "Shortfall", "Changeover", "Total"]
    assert [*costs.rows, costs.total] == [
        ["A", "0", "500", "0", "500"],
        ["B", "300", "0", "50", "350"],
        ["All", "300", "500", "50", "850"],
    ]


def test_days_of_spilling_on_end_are_one_row():
    assert table(tiny_plan("AAAA"), "Spills").rows == [["2–4", "B", "300", "900"]]


def test_a_long_table_keeps_its_costliest_rows_and_its_true_total():
    due = [{"day": day, "stream": "B", "quantity": 100 + day} for day in range(1, 71)]
    shortfalls = table(tiny_plan("A" * 70, horizon=70, upliftments=due), "Shortfalls")
    assert [row[0] for row in shortfalls.rows] == [str(day) for day in range(11, 71)]
    assert "60 of 70" in shortfalls.note
    assert shortfalls.total[4] == "9,485"


def test_optimal_is_said_only_of_the_schedule_that_was_proved():
    plan = tiny_plan()
    proved = Result(plan.case, "dfbb", "optimal", plan, 850, 0.1, 1)
    assert "Proved optimal" in content.subtitle(plan, proved)
    for other in (tiny_plan("AAAA"), tiny_plan(upliftments=[])):
        assert "not proved" in content.subtitle(other, proved)
    assert "not proved" in content.subtitle(plan, None)
    unproved = content.subtitle(plan, replace(proved, status="feasible", lower_bound=799.9))
    assert "not proved optimal. No schedule costs less than 799." in unproved


def test_a_schedule_that_breaks_rules_says_so_first():
    plan = tiny_plan("ABAA")
    assert "breaks the plant's rules" in content.subtitle(plan, None)
    assert content.tables(plan)[0].rows == [[rule.message] for rule in plan.broken_rules]


@pytest.mark.parametrize(("size", "count"), [((3, 3, 30), 2), ((3, 3, 90), 2), ((8, 5, 90), 11), ((12, 8, 366), 28)])
def test_charts_fit_a_page_and_between_them_show_every_run_and_tank(size, count):
    plan = rota(*size)
    scenes = [view.scene for view in plan_views(plan)]
    assert len(scenes) == count
    assert scene_height(scenes[0]) <= 590
    assert all(scene_height(scene) <= 680 for scene in scenes)
    assert scenes[0].x_scale > 9
    runs = {tuple(box.data) for s in scenes for layer in s.layers if layer.role == "run" for box in layer.boxes}
    assert len(runs) == sum(run.activity == "run" for run in plan.runs)
    for role in ("trace", "fill"):
        lines = [layer for scene in scenes for layer in scene.layers if layer.role == role]
        closes = {(line.group, text) for line in lines for text in line.hovers if "close of" in text}
        assert len(closes) == size[0] * (size[1] + 1) * size[2]


def test_the_pdf_is_a4_with_every_word_on_the_page_and_large_enough():
    plan = rota([*ODD_NAMES, "W" * 60], 2, 90, name="$a$ <i>" + "long " * 35 + "name")
    pages, words = PdfReader(BytesIO(pdf_report(plan))).pages, []

    def note(text, matrix, text_matrix, font, size):
        if text.strip():
            words.append((text, matrix[4] + text_matrix[4], matrix[5] + text_matrix[5], size))

    text = "".join(page.extract_text(visitor_text=note) for page in pages)
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in pages} == {(842, 595)}
    assert all(name in text for name in (*ODD_NAMES, "$a$ <i>", "Shortfalls", f"Page {len(pages)} of {len(pages)}"))
    assert all(25 < x < 815 and 12 < y < 575 and size >= 7 for _, x, y, size in words)
    assert all(row[0] in text for row in table(plan, "Upliftments met in full").rows)


def test_the_web_page_keeps_names_as_text_and_needs_nothing_else():
    data = html_report(rota([*ODD_NAMES, "</svg><script>", "基础油"], 1, 40, name="<i>y</i>"))
    page = Page(data)
    assert {*ODD_NAMES, "</svg><script>", "基础油", "<i>y</i>", "Shortfalls", "Costs"} <= page.texts
    assert "svg" in page.tags
    assert not page.tags & {"script", "b", "i", "img", "link"}
    assert all(link.startswith("#") for link in page.links + re.findall(r"url\((.)", data.decode()))


def test_a_plan_with_nothing_to_report_is_still_reported():
    plan = tiny_plan("A", horizon=1, upliftments=[])
    assert plan.cost.total == 0
    assert "None." in Page(html_report(plan)).texts
    assert "1 day." in PdfReader(BytesIO(pdf_report(plan))).pages[0].extract_text()


def test_a_sites_figures_and_tables_are_those_worked_out_by_hand():
    plan = site_plan()
    figures = {label: value for label, value, _ in content.figures(plan)}
    assert [figures[label] for label in ("Total cost", "Shortfall", "Lifted late")] == ["€5,636", "430 bbl", "80 bbl"]
    assert [figures[label] for label in ("Turned down", "Targets met", "Not as agreed")] == [
        "2 days",
        "1 of 3",
        "2 days",
    ]
    assert table(plan, "Upliftments").rows[:2] == [
        ["2–4", "A", "Aurora", "130", "130", "30", "0", "60", "0"],
        ["3–4", "A", "", "500", "70", "50", "430", "960", "4,300"],
    ]
    assert table(plan, "Missed targets").rows == [
        ["2–6", "A", "Feed", "at least 250 bbl", "50", "250"],
        ["6", "B", "Finished", "at most 80 bbl", "10", "30"],
    ]
    assert table(plan, "Costs, €").total == ["All", "4,300", "1,020", "14", "280", "22", "5,636"]
    assert [row[3] for row in table(plan, "Runs in the first week").rows if row[0] == "Z"] == ["2–3", "6"]


def test_a_sites_pdf_keeps_wide_and_narrow_tables_apart_and_on_the_page():
    due = [Upliftment(1 + number % 5, "A", 30, 6, f"Cargo {number} " + "W" * 40) for number in range(50)]
    plan = site_plan(upliftments=due, quantity_unit="metric tonnes", currency="USD thousand")
    for page in PdfReader(BytesIO(pdf_report(plan))).pages:
        places = []

        def note(text, matrix, text_matrix, font, size, places=places):
            if text.strip():
                places.append((round(matrix[4] + text_matrix[4]), round(matrix[5] + text_matrix[5])))

        assert not re.search(r"[\d,] t\b", page.extract_text(visitor_text=note))
        assert all(25 < x < 815 and 12 < y < 575 for x, y in places)
        margin = sorted(y for x, y in places if x == min(places)[0])
        assert all(above - below >= 9 for below, above in pairwise(margin))
