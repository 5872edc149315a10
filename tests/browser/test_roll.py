from scheduler import sample_case, solve
from scheduler.analysis.roll import cost_of_first
from scheduler.model.words import amount


def test_roll_forward_then_enter_a_dip(new_browser):
    plan = solve(sample_case()).plan
    app = new_browser().open("roll")
    app.page.locator(".st-key-roll_days input").fill("8")
    app.page.get_by_text("Still end on day 30").click()
    app.settle().click("Roll forward")
    rest = plan.cost.total - cost_of_first(plan, 8)
    app.expect_text(f"The new plan costs {amount(rest)}.")

    app.edit_cell("stocks", 0, 4, 9000)  # enough finished IO for both of its upliftments
    app.expect_text("against the planned stocks")
    app.click("Go to the new plan")
    assert app.cell("stocks", 0, 4).replace(",", "") == "9000"
    assert app.cell("upliftments", 0, 0) == "7"
    assert app.cost() < rest
