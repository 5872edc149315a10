"""The paper's methods page."""

import pytest
from playwright.sync_api import expect

from scheduler import sample_case, solve
from scheduler.solvers.milp.export import model_text


def row(app, start):
    """The cells of the visible table's row whose first cell reads `start`."""
    rows = app.page.locator(".method-figures:visible tbody tr")
    return rows.filter(has=app.page.locator(f"td:first-child:text-is('{start}')")).locator("td")


@pytest.mark.thorough
def test_methods_side_by_side_then_one_taken_to_the_plan(new_browser):
    app, first = new_browser().open("methods"), solve(sample_case(), method="initial").cost.total
    app.click("MILP").choose("methods_limit", "1").click("Run the methods")
    expect(row(app, "Initial solution").nth(2)).to_have_text(f"{first:,.0f}")
    expect(row(app, "Published search")).to_have_count(8)
    expect(row(app, "MILP")).to_have_count(0)
    expect(app.page.locator(".st-key-methods_gantt")).to_contain_text(f"Initial solution: cost {first:,.0f}")
    expect(app.page.locator(".st-key-methods_convergence .legendtext")).to_have_count(3)

    app.click("Model for another solver")
    name, content = app.download("MPS file")
    assert name.endswith(".mps")
    assert content.decode() == model_text(sample_case(), "mps")
    app.page.keyboard.press("Escape")

    app.page.locator(".st-key-methods_use_initial button").click()
    app.expect_cost(first)


def test_the_papers_cases_fill_in_beside_table_6_and_can_be_stopped(new_browser):
    app = new_browser().open("methods").tab("The paper's 25 cases")
    expect(row(app, "3").nth(3)).to_have_text("3,746")
    app.choose("table6_method", "Default").click("Run the 25 cases")
    expect(row(app, "3").nth(4)).to_have_text("3,066")
    app.expect_text("calls optimal: cases 3 (by 680), 4 (by 1,160), 12 (by 3,356) and 21 (by 2,720).")
    assert "| 3 | 31,205 |" in app.download("Table as Markdown")[1].decode()

    app.choose("table6_method", "Published search").click("Run the 25 cases", jobs=False)
    expect(app.page.get_by_role("progressbar")).to_be_visible()
    app.click("Stop")
    app.expect_text("Stopped after")
