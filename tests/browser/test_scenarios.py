from playwright.sync_api import expect

NAME = "<b>x</b> ![a](b) $5_$ 三月"


def test_save_compare_and_open(app):
    app.go("Scenarios")
    app.page.locator(".st-key-scenario_name input").fill(NAME)
    app.click("Save")
    app.go("Plan").edit_cell("stocks", 0, 4, 3000)
    changed = app.cost()
    app.go("Scenarios")
    expect(app.page.locator(".st-key-scenario_costs th").nth(1)).to_have_text(NAME)
    expect(app.page.locator(".st-key-scenario_costs tbody tr").first).to_contain_text(f"5,204{changed:,.0f} (−")
    expect(app.page.locator(".st-key-scenario_inputs tbody tr")).to_have_text(["Stream IO, Finished, stock1,0003,000"])
    for chart in ("scenario_gantt", "scenario_traces"):
        expect(app.page.locator(f".st-key-{chart}")).to_contain_text("Working draft")
    app.click("Open")
    app.expect_cost(5203.92)
