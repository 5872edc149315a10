import pytest

from scheduler import sample_case, solve
from scheduler.analysis.changes import with_tank


@pytest.mark.thorough
def test_a_clicked_point_opens_its_schedule(new_browser):
    app = new_browser().open("sweeps")
    app.page.get_by_label("Points").fill("5")
    app.page.keyboard.press("Enter")
    app.settle().click("Run")
    app.reload()  # the sweep is found again
    app.page.locator(".st-key-sweep_chart .scatterlayer .point").nth(4).click(force=True)
    app.expect_text("Opening stock in the IO feed tank: 10,000 t")
    app.settle().click("Open on the Plan page")
    app.expect_cost(solve(with_tank(sample_case(), "IO", 0, stock=10_000)).cost.total)


@pytest.mark.thorough
def test_a_long_sweep_shows_progress_and_stops(new_browser):
    app = new_browser().open("sweeps")
    app.page.get_by_text("Two inputs").click()
    app.settle()
    for side in (0, 1):
        app.page.get_by_label("Points").nth(side).fill("30")
        app.page.keyboard.press("Enter")
        app.settle()
    app.click("Run", jobs=False)
    app.expect_text("of 900 solved")
    app.click("Stop")
    app.expect_text("Stopped")
