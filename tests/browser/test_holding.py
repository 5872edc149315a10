from datetime import date

from playwright.sync_api import expect

from scheduler import Case, Stream, Tank, Unit, solve
from scheduler.analysis.safeguards import margin_of
from scheduler.analysis.stress import stress_test


def test_stress_the_plan_then_keep_a_margin(new_browser, server):
    """Four days of U leave 100 t above the heel. A wider margin takes an idle day."""
    stream = Stream("A", 0, 1, 10, [Tank(10_000, 4600, 500), Tank(10_000, 0)])
    case = Case(4, [stream], [Unit("U", 1000, 100, idle_cost=70)], start_date=date(2027, 3, 1))
    result = solve(case)
    app = new_browser().give(server, case, result=result).open().tab("Will it hold?")
    app.expect_text("Thinnest margin: 100 t above the heel of the A feed tank on 4 Mar")
    app.click("Run the test", jobs=False)
    held = stress_test(result.plan).holds()
    app.expect_text(f"The plan holds in {held.text} of 1,000 trials")
    app.expect_text("The A feed tank runs below its heel")

    app.page.get_by_label("Working margin in every tank, t", exact=True).click(click_count=3)
    app.keys("150{Enter}").expect_text("The plan keeps it.")
    app.expect_text(f"Out of date. An earlier plan held in {held.text}")
    app.expect_text("Thinnest margin: 1,100 t above the heel")
    app.expect_cost(70)
    assert margin_of(app.settle().stored(server).case) == 150
    app.reload().tab("Will it hold?")
    expect(app.page.get_by_label("Working margin in every tank, t", exact=True)).to_have_value("150")
