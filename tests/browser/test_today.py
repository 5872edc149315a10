"""Five mornings on the lube site. The figures on the page are checked against simulations that the test sets up."""

from dataclasses import replace
from io import BytesIO

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from scheduler import Schedule, Shutdown, Upliftment, roll_forward, sample_case, simulate, solve
from scheduler.model.words import amount
from tests.ui.cases import with_stock

KITTIWAKE = Upliftment(1, "Heavy neutral", 3400, name="MT Kittiwake")


def after(schedule, days=1):
    slow = {unit: [day - days for day in row if day > days] for unit, row in schedule.turned_down.items()}
    return Schedule({unit: row[days:] for unit, row in schedule.items()}, slow)


def cost_from(plan, day):
    return sum(charge.cost for charge in plan.charges if charge.day >= day and charge.kind != "replanning")


def stocks(case):
    return [tank.stock for stream in case.streams for tank in stream.tanks]


def test_five_mornings(new_browser, server):
    site = sample_case("lube_site")
    app = new_browser(locale="en-GB").give(server, site, result=solve(site)).open()
    verdict, repair = (app.page.locator(f".st-key-{key}") for key in ("verdict", "repair"))

    def accept(case):
        """The repair on offer is optimal for this case, and becomes the issued plan."""
        if app.button("Look for a repair").count():  # too busy a machine for solves to count as quick
            app.click("Look for a repair")
        draft = app.stored(server)
        assert (draft.case, draft.plan.cost.total) == (case, pytest.approx(solve(case).cost.total))
        plan, text = simulate(case, draft.plan.schedule), repair.inner_text()
        app.click("Accept")
        expect(verdict).to_contain_text("The issued plan holds.")
        return simulate(app.stored(server).case, plan.schedule), text

    issued, _ = accept(site)

    # 2 April: the dips are as planned, to the tonne.
    app.open("roll").click("Start the morning").expect_text("Friday 2 Apr 2027")
    case = roll_forward(issued, 1, keep_end=True)
    assert [app.cell("today_dips", row, 1) for row in range(10)] == [amount(stock) for stock in stocks(case)]
    app.select_cell("today_dips", 0, 2).keys("4350{Enter}2329{Enter}2700{Enter}").settle()
    assert [app.cell("today_dips", row, 3) for row in range(4)] == ["0", "0", "0", ""]
    expect(verdict).to_contain_text("The issued plan holds.")
    app.click("Finish the morning")

    # 3 April: a bad dip. The tank that feeds dewaxing is 200 t short, and the gauges have their own names.
    app.click("Start the morning").click("Load a file")
    gauges = {"name": "dips.csv", "mimeType": "text/csv", "buffer": b"Tank;Stock (t)\nT-201;2558"}
    app.page.get_by_role("dialog").locator("input[type=file]").set_input_files(gauges)
    app.page.get_by_label('Which tank is "T-201"?', exact=True).last.click()
    app.keys("Light neutral: After{Enter}").settle().click("Use these stocks")
    imports = app.stored(server).case.imports
    case = replace(with_stock(roll_forward(issued, 2, keep_end=True), 0, 1, 2558), imports=imports)
    rule = simulate(case, after(issued.schedule, 2)).broken_rules[0]
    assert (app.cell("today_dips", 1, 3), str(case.date_of(rule.day))) == ("-200", "2027-04-09")
    expect(verdict).to_contain_text(f"The issued plan breaks a rule on 9 Apr. {rule.message}")
    before, (issued, text) = issued, accept(case)
    assert f"for €{amount(cost_from(issued, 1) - cost_from(before, 3))} more than first planned" in text

    # 4 April: more heavy feed has arrived than planned, which takes its tank further over a target.
    case = roll_forward(issued, 1, keep_end=True)
    case = with_stock(case, 1, 0, stocks(case)[3] + 40)
    app.click("Start the morning").edit_cell("today_dips", 3, 2, stocks(case)[3])
    fuller = simulate(case, after(issued.schedule))
    expect(verdict).to_contain_text(f"holds, but costs €{amount(cost_from(fuller, 1) - cost_from(issued, 2))} more")
    assert [app.cell("today_cargoes", 0, column) for column in (2, 3)] == ["Lifted", "900"]
    app.click("Finish the morning")

    # 5 April: the ship has not come, and is now due on the 7th.
    app.click("Start the morning").select_cell("today_cargoes", 0, 2).keys("S{Tab}{Tab}7/4/2027{Enter}").settle()
    planned = roll_forward(fuller, 1, keep_end=True)
    lifted = 3400 - planned.upliftments[0].quantity
    case = replace(planned, upliftments=[replace(KITTIWAKE, day=3), *planned.upliftments[1:]])
    case = with_stock(case, 1, 2, planned.streams[1].tanks[2].stock + lifted)
    late = simulate(case, after(issued.schedule, 2))
    assert (app.stored(server).case, late.valid) == (case, True)
    expect(verdict).to_contain_text(f"holds, but costs €{amount(cost_from(late, 1) - cost_from(issued, 3))} more")
    app.click("Finish the morning")

    # 6 April: dewaxing tripped yesterday, and is down today as well.
    app.click("Start the morning").select_cell("today_ran", 3, 1).keys("St{Tab}6/4/2027{Enter}").settle()
    tripped = replace(case, shutdowns=[Shutdown("Dewaxing", 1, 2)])
    worked = Schedule(
        {**late.schedule, "Dewaxing": [None, None, *late.schedule["Dewaxing"][2:]]}, late.schedule.turned_down
    )
    case = roll_forward(simulate(tripped, worked), 1, keep_end=True)
    rule = simulate(case, after(worked)).broken_rules[0]
    expect(verdict).to_contain_text(rule.message)
    issued, text = accept(case)

    app.reload().tab("Plan against actual")
    expect(app.page.locator(".st-key-drifts tbody tr").first).to_contain_text("After Extraction 1 or Extraction 22−200")
    app.tab("Journal")
    expect(app.page.locator(".st-key-journal tbody tr")).to_have_count(8)
    app.expect_text("Dewaxing was stopped on 5 Apr, in place of Light neutral")
    name, report = app.download("Morning report")
    first = PdfReader(BytesIO(report)).pages[0].extract_text()
    assert (name.endswith("2027-04-06.pdf"), "Changes in today's issue" in first, "Shut down" in first) == (True,) * 3
