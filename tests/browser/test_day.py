"""A planner's day, from the morning's dips to tomorrow's plan."""

import pytest
from playwright.sync_api import expect

from scheduler import sample_case, solve
from scheduler.files.case_json import read_json
from scheduler.model.words import amount
from tests.ui.cases import with_stock


def case_on_the_desk(app):
    app.button("Download").click()
    name, data = app.download("Case file (JSON)")
    app.page.keyboard.press("Escape")
    return read_json(data, name)


def save(app, name):
    app.go("Scenarios").page.locator(".st-key-scenario_name input").fill(name)
    app.click("Save").expect_text(name)


@pytest.mark.thorough
def test_a_planners_day(app, server):
    # A dip is lower than planned.
    morning = solve(with_stock(sample_case(), 0, 3, 600)).cost.total
    app.edit_cell("stocks", 0, 4, 600).expect_cost(morning)
    save(app, "Day walk, morning")

    # The meeting asks why, and takes the best advice.
    app.go("Why").expect_text(f"Why this plan costs {amount(morning)}")
    expect(app.page.locator(".st-key-reasons")).to_contain_text("short")
    if app.button("Find what would help").count():  # too busy a machine for solves to count as quick
        app.click("Find what would help")
    app.click("Apply").go("Plan")
    advised = app.cost()
    assert advised < morning

    # The shift has its orders for three days, and the planner overrules a later run.
    app.tab("Runs and pins").click("Freeze").expect_cost(advised)
    unit, first, _ = next(run for run in app.runs() if run[0] == 0 and run[1] > 10)
    app.drag_start(unit, first, +1).expect_text("Your schedule")
    app.click("Pin and re-optimise").expect_text("No schedule that keeps your pins costs less")
    agreed = case_on_the_desk(app)
    pinned = {(pin.unit, day) for pin in agreed.pins for day in range(pin.first_day, pin.last_day + 1)}
    assert pinned == {(name, day) for name in agreed.unit_names for day in (1, 2, 3)} | {("FEU", first)}
    app.expect_cost(solve(agreed).cost.total)
    save(app, "Day walk, agreed")
    app.expect_text(amount(morning))

    # Tomorrow starts from where today's plan leaves the plant, with one actual dip.
    app.go("Today").click("Issue the plan and start").edit_cell("today_dips", 4, 2, 9100).go("Plan")
    tomorrow = case_on_the_desk(app.reload())
    assert [row.day for row in tomorrow.upliftments] == [row.day - 1 for row in agreed.upliftments]
    assert tomorrow.streams[1].tanks[0].stock == 9100
    assert app.stored(server).result.cost.total == solve(tomorrow).cost.total
