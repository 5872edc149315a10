from playwright.sync_api import expect


def test_read_the_reasons_apply_the_best_change_and_undo_it(new_browser):
    app = new_browser().open("why")
    expect(app.page.locator("[class*=st-key-reason_]")).to_have_count(5)
    app.expect_text("IO is 216 t short on day 15: meeting every IO upliftment would cost 4,236 more")

    app.click("See the alternative")
    expect(app.page.get_by_role("dialog")).to_contain_text("Alternative: 9,440")
    app.page.keyboard.press("Escape")
    app.settle()

    if app.button("Find what would help").count():  # too busy a machine for solves to count as quick
        app.click("Find what would help")
    expect(app.page.locator(".st-key-help_0")).to_contain_text("Saves 3,944")
    app.click("Apply")
    app.expect_text("Why this plan costs 1,260")
    app.click("Undo")
    app.expect_text("Why this plan costs 5,204")
