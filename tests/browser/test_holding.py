from playwright.sync_api import expect

from scheduler import sample_case, solve
from scheduler.analysis.margins import thinnest_margin
from scheduler.analysis.safeguards import margin_of
from scheduler.analysis.stress import stress_test


def test_stress_the_plan_then_keep_a_margin(new_browser, server):
    case = sample_case("lube_plant")
    result = solve(case)
    app = new_browser().give(server, case, result=result).open().tab("Will it hold?")
    app.expect_text(f"Thinnest margin: {thinnest_margin(result.plan).describe(case)}")
    app.click("Run the test", jobs=False)
    held = stress_test(result.plan).holds()
    app.expect_text(f"The plan holds in {held.text} of 1,000 trials")

    app.page.get_by_label("Working margin in every tank, t", exact=True).click(click_count=3)
    app.keys("150{Enter}").expect_text("The plan keeps it.")
    app.expect_text(f"Out of date. An earlier plan held in {held.text}")
    draft = app.settle().stored(server)
    assert margin_of(draft.case) == 150 <= thinnest_margin(draft.plan).quantity
    app.reload().tab("Will it hold?")
    expect(app.page.get_by_label("Working margin in every tank, t", exact=True)).to_have_value("150")
