"""The Plant page, from an empty form to a plan; and the chart's web page with no network."""

import json
from datetime import date

import pytest
from playwright.sync_api import expect

from scheduler import Case, Shutdown, Tank, Upliftment, solve
from scheduler.charts.export import chart_bytes
from tests.charts.plans import ODD_NAMES, rota

STREAMS = ["Spindle", "SN150", "SN500", "<b>x</b>", "基础油"]
UNITS = ["Vacuum", "Extraction", "Dewaxing", "100"]


def paste(app, key, row, column, rows):
    app.select_cell(key, row, column).paste(rows).settle()


def case_on_the_desk(app):
    app.go("Plan").click("Download")
    return Case.from_dict(json.loads(app.download("Case file (JSON)")[1]))


@pytest.mark.thorough
def test_a_plant_of_five_streams_and_four_units_is_typed_in_from_nothing(new_browser):
    app = new_browser().open("plant").click("New plant")
    dialog = app.page.get_by_role("dialog")
    dialog.get_by_label("Streams, one to a line").fill("\n".join(STREAMS))
    dialog.get_by_label("Units in order of flow").fill(", ".join(UNITS))
    dialog.get_by_label("Horizon (days)").fill("5")
    app.click("Create")

    paste(app, "plant_streams", 0, 1, [[100 + i, 20, 30 + i] for i in range(5)])
    paste(app.tab("Units"), "plant_units", 0, 1, [[500, 6, 50]] * 4)
    paste(app.tab("Rates and yields"), "plant_yield_percent", 0, 1, [[95, 65, 80, 98]] * 5)
    paste(app.tab("Tanks"), "plant_tanks", 0, 1, [[4000] * 5] * 5 + [[3900, 1000, 1000, 1000, 300]] * 5)
    app.edit_cell("plant_tanks", 11, 5, 550)
    app.expect_text("Stock of SN150, Finished: 300 is below the tank's heel")
    app.tab("Changeovers").expect_text("The marked cells of Tanks count once mended")
    app.edit_cell("plant_changeovers_0", 0, 2, 900)
    app.tab("Tanks").edit_cell("plant_tanks", 6, 5, 600)
    paste(app.tab("Calendar"), "plant_shutdowns", 0, 0, [["Dewaxing", 2, 3]])
    paste(app.tab("Upliftments"), "upliftments", 0, 0, [[4, "SN150", 2500]])

    case = case_on_the_desk(app.click("Plan it"))
    assert (list(case.stream_names), list(case.unit_names), case.horizon) == (STREAMS, UNITS, 5)
    assert (case.streams[4].arrival_rate, case.streams[4].shortfall_penalty) == (104, 34)
    assert case.streams[1].tanks[4] == Tank(4000, 600, 550)
    assert [(unit.yield_percent, unit.changeover_hours) for unit in case.units] == [(95, 6), (65, 6), (80, 6), (98, 6)]
    assert [case.units[0].changeover_cost_of(*pair) for pair in (STREAMS[:2], STREAMS[1::-1])] == [900, 500]
    assert (case.shutdowns, case.upliftments) == ((Shutdown("Dewaxing", 2, 3),), (Upliftment(4, "SN150", 2500),))
    app.expect_cost(solve(case).cost.total)


@pytest.mark.thorough
def test_renames_and_removals_carry_through_and_the_diagram_follows(app):
    runs = app.runs()
    app.go("Plant").edit_cell("plant_streams", 0, 0, "HO")
    app.expect_text('"HO" is used twice')
    app.edit_cell("plant_streams", 0, 0, "![a](b)")
    diagram = app.page.locator(".st-key-plant_flow")
    expect(diagram).to_contain_text("Last ran ![a](b)")
    assert app.go("Plan").runs() == runs

    app.go("Plant").page.get_by_role("slider").press("ArrowRight")
    app.expect_text("Tanks at the close of day 1")
    expect(diagram).not_to_contain_text("Last ran")
    horizon = app.page.get_by_label("Horizon (days)")
    horizon.fill("400")
    horizon.press("Enter")
    app.expect_text("Enter a whole number from 1 to 366")
    horizon.fill("6")
    horizon.press("Enter")
    app.settle().page.locator(".st-key-plant_start_date").get_by_role("spinbutton").first.click()
    app.page.keyboard.type("20270301")
    app.page.keyboard.press("Enter")
    app.page.get_by_label("Name", exact=True).click()
    app.expect_text("Tanks at the close of Mon 1 Mar")

    app.click("Add a stream").page.get_by_label("Name of the new stream").fill("Wax")
    app.click("Add").click("Remove a stream")
    expect(app.page.get_by_role("dialog")).to_contain_text("Removing ![a](b) also removes")
    app.click("Remove").tab("Units").click("Remove a unit").click("Remove").click("Undo")
    app.click("Move a unit").choose("plant_place", "After HFU").click("Move")
    case = case_on_the_desk(app)
    assert (case.stream_names, case.unit_names) == (("HO", "DAO", "Wax"), ("SDU", "HFU", "FEU"))
    assert (case.horizon, case.start_date) == (6, date(2027, 3, 1))
    assert [row.stream for row in case.upliftments] == ["HO", "DAO"]


def test_the_exported_chart_draws_offline_with_names_as_text(chromium, tmp_path):
    path = tmp_path / "chart.html"
    path.write_bytes(chart_bytes(rota(ODD_NAMES, 1, 32), "html"))
    with chromium.new_context(offline=True) as context:
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        expect(page.locator(".legendtext").first).to_be_visible()
        assert set(ODD_NAMES) <= set(page.locator(".legendtext").all_text_contents())
        assert set(ODD_NAMES) <= set(page.locator(".textpoint").all_text_contents())
        assert requests == [path.as_uri()]
