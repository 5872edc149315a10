"""A site with a skipped unit and two side by side, typed in from nothing and solved."""

import pytest
from playwright.sync_api import expect

from scheduler import Slowdown, Tank, Target, Upliftment, solve
from scheduler.model.words import money


@pytest.mark.thorough
def test_a_site_is_typed_in_from_new_plant_solved_and_agreed(new_browser, server):
    app = new_browser().open("plant")
    page = app.page
    expect(page.get_by_role("tab", name="Routes")).to_have_count(0)
    app.click("Routes and more").click("New plant")
    page.get_by_label("Streams, one to a line").click()
    app.keys("Light, Heavy{Tab}Tar, North, South, Wax{Tab}5").click("Create")
    expect(page.get_by_role("textbox", name="Quantity unit")).to_have_value("t")
    for label, text in (("Quantity unit", "m3"), ("Currency", "$")):
        page.get_by_role("textbox", name=label).click()
        app.keys(f"{{ControlOrMeta+a}}{text}{{Enter}}").settle()

    app.tab("Routes").select_cell("plant_routes", 1, 2).keys("n{Enter}").settle()
    app.select_cell("plant_routes", 0, 1).keys("n{Tab}{Tab}b{Enter}").settle()
    for dropped in ("Heavy drops its figures on North", "Light drops the Light tank after North"):
        app.expect_text(dropped)
    expect(page.get_by_label("Horizon (days)")).to_have_value("5")
    expect(page.locator(".st-key-plant_flow")).to_contain_text("After North or South")
    app.tab("Rates and yields").select_cell("plant_feed_rate", 0, 2).keys("300{Tab}200{Tab}450{Tab}350{Tab}250{Enter}")
    expect(app.field("plant_feed_rate", 0, 1)).not_to_be_editable()
    app.settle().tab("Units").select_cell("plant_units", 3, 4).keys("DW{Tab}60{Tab}90{Enter}").settle()
    app.tab("Calendar").add_row("plant_slowdowns", "w", 2, 2)
    app.tab("Targets").expect_text("Penalty ($ per m3 per night)")
    app.add_row("plant_targets", "l", "a", 300, "", 4, "", "", " ")

    app.go("Plan").select_cell("stocks", 0, 1).keys("10200{Tab}400{Enter}").settle()
    app.expect_text("Light, Feed: the tank opens at 10,200 m3, above its capacity")
    app.add_row("upliftments", 2, "l", 2000)
    app.click("More columns").select_cell("upliftments", 0, 3).paste([[4, "MT <b>Tern</b>"]]).settle()
    app.select_cell("last_runs", 0, 1)
    expect(app.grid("last_runs").locator("option")).to_have_text(["Heavy"])
    expect(page.locator("[data-figure=total]")).to_have_count(0)
    app.click("Solve")
    cost = page.locator("[data-figure=total]").inner_text()
    unagreed = app.stored(server).case
    assert cost == money(unagreed, solve(unagreed).cost.total) != "$0"

    app.click("Issue").go("Plant").tab("Agreed plan")
    app.edit_cell("plant_change_cost", 0, 0, 25).expect_text("The current plan keeps to it")
    draft = app.stored(server)
    case, (light, heavy) = draft.case, draft.case.streams
    assert (light.route, heavy.route) == ((("North", "South"), "Wax"), ("Tar", "South", "Wax"))
    assert light.tanks == (Tank(10_000, 10_200), Tank(10_000, 400), Tank(10_000, 0))
    assert [unit.feed_rate for unit in case.units[:3]] == [350, 300, {"Light": 200, "Heavy": 250}]
    assert (case.units[3].short_name, case.units[3].turndown_percent, case.units[3].turndown_cost) == ("DW", 60, 90)
    assert (case.slowdowns, case.targets) == ((Slowdown("Wax", 2, 2),), (Target("Light", 1, 4, 300, closing=True),))
    assert case.upliftments == (Upliftment(2, "Light", 2000, 4, "MT <b>Tern</b>"),)
    assert (case.agreed.change_cost, dict(case.agreed.schedule)) == (25, dict(draft.plan.schedule))
    assert app.click("Clear the agreed plan").stored(server).case == unagreed
