"""The Files page, in Chromium."""

import io
import zipfile
from dataclasses import replace
from datetime import date

from playwright.sync_api import expect
from pypdf import PdfReader

from scheduler import Upliftment, sample_case, solve
from scheduler.files.case_json import write_json
from scheduler.files.workbook.template import template_case
from tests.files.books import FIXTURES, book, read_case


def upload(app, name, data):
    field = app.page.locator("input[type=file]")
    field.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
    app.expect_text(name[-5:])
    app.settle()


def paste(app, text):
    box = app.page.get_by_label("Or cells pasted from Excel")
    box.fill(text)
    box.blur()
    app.settle()


def test_a_paste_is_questioned_previewed_and_only_then_used(new_browser):
    app = new_browser().open("files")
    paste(app, "Day\tProduct\tQty\n15\tDOA\t900\n20\t![a](http://127.0.0.1:9/b)\t-1")
    app.expect_text('Row 2, column B (Product): "DOA" is not a stream of this case. Did you mean "DAO"?')
    app.expect_text("2 questions to settle")
    app.expect_text("1 fault to settle")
    expect(app.page.locator("[data-testid=stMain] img")).to_have_count(0)

    paste(app, "Day\tProduct\tQty\n15\tio\t6.500\n20\tHO\t900")
    app.expect_text('"6.500" could be 6500 or 6.5')
    app.page.get_by_text("Comma: 1.500 is 1500").click()
    app.expect_text("2 upliftments read, 7,400 t in all: 2 new, 4 removed.")
    assert read_case(app.download("Case file (JSON)")[1], "x")[0] == sample_case()

    app.click("Use these upliftments")
    wanted = replace(sample_case(), upliftments=[Upliftment(15, "IO", 6500), Upliftment(20, "HO", 900)])
    assert read_case(app.download("Case workbook")[1], "x")[0].upliftments == wanted.upliftments

    upload(app, "dips.xlsx", book(Mon=[["Stream", "Level 3"], ["IO", 1]], Tue=[["Stream", "Level 3"], ["IO", 2]]))
    app.page.get_by_role("combobox", name="Which sheet?").click()
    app.page.get_by_role("option", name="Tue").click()
    app.settle().page.get_by_text("These figures are right").click()
    app.settle().click("Use these stocks")
    assert read_case(app.download("Case file (JSON)")[1], "x")[0].streams[0].tanks[3].stock == 2
    app.click("Undo").go("Plan").expect_cost(solve(wanted).cost.total)


def test_the_template_goes_in_and_the_plan_comes_out_and_goes_back_in(new_browser):
    app = new_browser().open("files")
    upload(app, *app.download("Template"))
    app.expect_text("Units, in order: Extraction → Finishing")
    app.click("Open this case")

    name, workbook = app.download("Results workbook")
    case, schedule = read_case(workbook, name)
    assert (name, case, list(schedule)) == ("My-plant-plan.xlsx", template_case(), ["Extraction", "Finishing"])
    assert "My plant" in PdfReader(io.BytesIO(app.download("PDF report")[1])).pages[0].extract_text()
    assert b"My plant" in app.download("Web page report")[1]
    app.button("Tables as CSV").click()
    assert "My-plant-runs.csv" in zipfile.ZipFile(io.BytesIO(app.download("All, in a ZIP file")[1])).namelist()
    app.page.keyboard.press("Escape")

    app.click("Undo")
    upload(app, name, workbook)
    app.click("Open this case").expect_text("Opened My plant, with its schedule.")
    assert read_case(app.download("Results workbook")[1], name) == (case, schedule)

    upload(app, name, workbook)
    app.page.get_by_text("Only its last runs").click()
    app.expect_text("2 last runs read, 0 changed.")
    app.click("Discard")
    paste(app, "Date\tLight\n03/04/2027\t100")
    app.expect_text("Dates were read with the month first.")
    app.page.get_by_text("Day: 03/04 is 3 April").click()
    app.expect_text("1 upliftment lies past the horizon")


def test_a_site_goes_in_with_its_laycans_and_its_turned_down_days_outlast_a_refresh(new_browser):
    name = "results-format-2.xlsx"
    data = (FIXTURES / name).read_bytes()
    app = new_browser().open("files")
    upload(app, name, data)
    app.expect_text("Route of Légère: Extraction → =Finishing or Spare finishing")
    app.click("Open this case").reload()
    assert read_case(app.download("Results workbook")[1], name) == read_case(data, name)

    paste(app, "Vessel\tLaycan from\tLaycan to\tGrade\tQty (m3)\nAda\t4 Mar\t6 Mar\tlégère\t900")
    app.expect_text("1 upliftment read, 900 m³ in all: 1 new, 3 removed.")
    app.click("Use these upliftments")
    assert read_case(app.download("Case workbook")[1], "x")[0].upliftments == (Upliftment(4, "Légère", 900, 6, "Ada"),)


def answer(app, question, text):
    """Pick from a list, or type a number."""
    field = app.page.locator(".st-key-files_read_questions").get_by_label(question, exact=True).last
    field.click()
    app.keys(f"{text}{{Enter}}").settle()


def test_an_order_systems_export_is_mapped_once_and_the_next_loads_in_one_step(new_browser):
    def export(day, *rows):
        headings = ["Sales order", "Created on", "Ship date", "Material", "Sold-to", "Open qty", "UoM", "Status"]
        rows = [
            [4500170 + 9 * n, date(2027, 2, 9), date(2027, 3, d), code, "Acme", m3, "M3", status]
            for n, (d, code, m3, status) in enumerate(rows)
        ]
        return f"orders-{day}.xlsx", book(Orders=[[f"Open orders at 0{day}.03.2027 06:00"], [], headings, *rows])

    def loaded():
        case = read_case(app.download("Case file (JSON)")[1], "x")[0]
        return [(row.day, row.stream, row.quantity) for row in case.upliftments]

    app = new_browser().open("files")
    upload(app, "lube.json", write_json(sample_case("lube_plant")))
    app.click("Open this case")
    upload(app, *export(1, (5, "BO-150", 3000, "REL"), (9, "BO-500", 900, "CNCL"), (12, "BO-500", 4000, "REL")))
    questions = app.page.locator(".st-key-files_read_questions")
    for status, choice in (("REL", "Count"), ("CNCL", "Leave out")):
        questions.get_by_role("radiogroup", name=f"Status: {status}").get_by_text(choice).click()
        app.settle()
    for code, stream in (("BO-150", "SN150"), ("BO-500", "SN500")):
        answer(app, f'Which stream is "{code}"?', stream)
    answer(app, "How many tonnes is 1 m3 of SN150?", "870")
    answer(app, "How many tonnes is 1 m3 of SN500?", "0,89")
    app.expect_text("A tenfold change: the largest upliftment of SN150")
    expect(app.button("Use these upliftments")).to_be_disabled()
    answer(app, "How many tonnes is 1 m3 of SN150?", "{ControlOrMeta+a}0.87")
    expect(app.page.locator(".sheet tr", has_text="CNCL")).to_contain_text('Left out: marked "CNCL"')
    app.click("Use these upliftments")
    assert loaded() == [(5, "SN150", 2610), (12, "SN500", 3560)]

    upload(app, *export(2, (7, "BO-500", 3000, "REL"), (8, "BO-150", 500, "CNCL"), (20, "BO-150", 2000, "REL")))
    assert "question" not in app.text()
    app.click("Use these upliftments")
    assert loaded() == [(7, "SN500", 2670), (20, "SN150", 1740)]


def test_a_dozen_previewed_rows_are_all_in_view(new_browser):
    app = new_browser().open("files")
    paste(app, "Day\tProduct\tQty\n" + "".join(f"{day}\tIO\t650\n" for day in range(1, 9)))
    app.expect_text("8 new, 4 removed")
    assert app.hidden("files_preview") == [0, 0]
