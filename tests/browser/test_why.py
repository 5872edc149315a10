from playwright.sync_api import expect


def test_read_the_reasons_apply_the_best_change_and_undo_it(new_browser):
    app = new_browser().open("why")
    expect(app.page.locator("[class*=st-key-reason_]")).to_have_count(4)
    app.expect_text("IO is 270 t short on day 28: meeting every IO upliftment would cost 4,236 more")

    app.click("See the alternative")
    expect(app.page.get_by_role("dialog")).to_contain_text("Alternative: 9,440")
    app.page.keyboard.press("Escape")
    app.settle()

    if app.button("Find what would help").count():  # too busy a machine for solves to count as quick
        app.click("Find what would help")
    app.expect_text("The bottleneck is FEU.")
    move = app.page.locator("[class*=st-key-help_]").filter(has_text="from day 28 to day 29")
    expect(move).to_contain_text("Saves 3,784")
    assert app.text().index("from day 28 to day 29") < app.text().index("Saves 3,944")
    move.get_by_role("button", name="Apply").click()
    app.settle(jobs=False).expect_text("Why this plan costs 1,420")
    app.click("Undo", jobs=False)
    app.expect_text("Why this plan costs 5,204")
