from playwright.sync_api import expect

from scheduler import sample_case, solve
from scheduler.analysis.improve import what_would_help
from scheduler.ui.text import money


def test_read_the_reasons_apply_the_best_change_and_undo_it(new_browser):
    plan = solve(sample_case()).plan
    best = what_would_help(plan, time_limit=60).suggestions[0]
    app = new_browser().open("why")
    expect(app.page.locator("[class*=st-key-reason_]")).to_have_count(5)
    app.expect_text("IO is 216 t short on day 15: meeting every IO upliftment would cost 4,236 more")

    app.click("See the alternative")
    expect(app.page.get_by_role("dialog")).to_contain_text("Alternative: 9,440")
    app.page.keyboard.press("Escape")
    app.settle()

    expect(app.page.locator(".st-key-help_0")).to_contain_text(f"Saves {money(best.saving)}")
    app.click("Apply")
    app.expect_text(f"Why this plan costs {money(plan.cost.total - best.saving)}")
    app.click("Undo")
    app.expect_text("Why this plan costs 5,204")
