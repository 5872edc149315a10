"""The Plan page: edit, solve, read and download."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from scheduler import LastRun, Pin, Result, Upliftment, sample_case, simulate, solve
from scheduler.editing.renaming import Renaming
from scheduler.files.case_json import read_json
from scheduler.model.words import amount, signed
from tests.charts.plans import rota, site_plan
from tests.plants import tiny
from tests.ui.cases import with_stock

BASE = sample_case()


def optimum(case):
    return solve(case).cost.total


def show(app, view):
    app.page.locator(".st-key-tank_view").get_by_role("radio", name=view).click()
    return app.settle()


def test_edit_a_stock_an_upliftment_and_a_last_run_then_solve_and_download(app):
    app.expect_cost(optimum(BASE))
    for part in ("[data-figure=total]", ".st-key-stocks", ".st-key-upliftments", ".st-key-timeline .js-plotly-plot"):
        expect(app.page.locator(part)).to_be_in_viewport(ratio=1)
    app.button("Settings").click()
    app.page.get_by_text("Solve after each edit").click()
    app.settle().page.keyboard.press("Escape")

    app.edit_cell("stocks", 0, 4, 200).edit_cell("upliftments", 1, 2, 4000).edit_cell("last_runs", 0, 1, "HO")
    app.expect_text("Out of date")
    app.expect_cost(optimum(BASE))
    case = with_stock(BASE, 0, 3, 200)
    case = replace(
        case,
        upliftments=[case.upliftments[0], Upliftment(15, "HO", 4000), *case.upliftments[2:]],
        units=[replace(case.units[0], last_run=LastRun("HO", 3)), *case.units[1:]],
    )
    app.click("Solve").expect_cost(optimum(case))
    app.expect_text("Optimal.")
    app.expect_text(signed(optimum(case) - optimum(BASE)))

    app.button("Download").click()
    starts = {"PNG image": b"\x89PNG", "SVG image": b"<svg", "PDF": b"%PDF", "Offline web page": b"<html"}
    for label, start in starts.items():
        assert start in app.download(label)[1][:500]
    name, data = app.download("Case file (JSON)")
    assert read_json(data, name) == case


def test_live_what_if_with_a_bad_cell_undo_and_reset(app):
    app.add_row("upliftments", 20, "DAO", 2500).delete_row("upliftments", 0)
    case = replace(BASE, upliftments=[*BASE.upliftments[1:], Upliftment(20, "DAO", 2500)])
    app.expect_cost(optimum(case))
    app.tab("Against the baseline").expect_text("IO on day 28: was 270 t short, now met")

    app.edit_cell("stocks", 1, 2, 20000).edit_cell("stocks", 0, 1, 8000)
    app.go("Plant").go("Plan").reload()
    fault = app.marks("stocks")
    expect(fault).to_contain_text("HO, After FEU: 20,000 is above the tank's capacity. Enter a stock from 0 to 10,000.")
    app.expect_text("This plan leaves out what is marked: HO, After FEU in Opening stocks.")
    app.expect_cost(optimum(with_stock(case, 0, 0, 8000)))
    app.edit_cell("stocks", 1, 2, 2000)
    app.expect_cost(optimum(with_stock(with_stock(case, 1, 1, 2000), 0, 0, 8000)))

    app.click("Reset").expect_cost(optimum(BASE))
    assert app.cell("stocks", 0, 1) == "7,000"
    app.click("Undo")
    assert app.cell("stocks", 0, 1) == "8,000"
    app.open_sample("Paper 3:").expect_cost(optimum(sample_case("case_03")))


def test_overrule_by_dragging_clicking_and_in_the_table(new_browser, server):
    units = [{"name": "U", "feed_rate": 200, "yield_percent": 50, "min_run": 2, "changeover_cost": 900}]
    due = [{"day": 4, "stream": "A", "quantity": 300}, {"day": 6, "stream": "B", "quantity": 200}]
    case = tiny(horizon=6, units=units, upliftments=due, start_date="2027-03-01")
    best = solve(case)
    assert best.schedule["U"] == tuple("AAABBB")
    app = new_browser().give(server, case).open()

    show(app, "Overview").drag_start(0, 4, +1)
    assert app.runs() == [[0, 1, 4], [0, 5, 6]]
    extra = simulate(case, {"U": "AAAABB"}).cost.total - best.cost.total
    app.expect_text(f"Your schedule costs {amount(extra)} more than the optimum and keeps every rule")

    app.tab("Runs and pins").edit_cell("runs_0", 1, 1, "2027-03-02")
    app.expect_text("U leaves A with 1 more day of its minimum run to go on 2 Mar")
    marks = app.page.locator(".st-key-timeline .js-plotly-plot")
    assert marks.evaluate("plot => plot.data.filter(t => t.meta === 'broken').flatMap(t => t.x)") == [2]

    app.click("Undo").click("Pin and re-optimise")
    app.expect_cost(optimum(replace(case, pins=[Pin("U", 4, 4, "A")])))
    app.expect_text("No schedule that keeps your pins costs less")

    show(app.click("Reset"), "B").click_run(0, 1).choose("run_stream", "B").choose("run_last", "Tue 2 Mar")
    expect(app.page.get_by_role("dialog")).to_contain_text("U runs A from Mon 1 Mar to Wed 3 Mar.")
    app.page.get_by_text("Pin it").click()
    app.click("Apply")
    app.expect_cost(simulate(case, {"U": "BBABBB"}).cost.total)
    assert app.stored(server).case.pins == (Pin("U", 1, 2, "B"),)
    expect(app.page.get_by_role("radio", name="B")).to_be_checked()


def test_a_site_shows_its_labels_and_is_overruled_within_its_routes(new_browser, server):
    plan = site_plan()
    app = new_browser().give(server, plan.case, result=Result(plan.case, "dfbb", "feasible", plan, 0, 9, 1)).open()
    expect(app.page.locator(".figures")).to_contain_text("Shortfall cost€4,300")
    expect(app.page.locator(".st-key-plan_upliftments")).to_contain_text("Aurora")
    expect(app.page.locator(".st-key-timeline")).to_contain_text("After X or Y, bbl")
    app.click_run(0, 1).page.locator(".st-key-run_stream input").click()
    expect(app.page.get_by_role("option")).to_have_text(["B", "Idle"])
    app.keys("{Escape}").click("Apply").click_run(3, 1).choose("run_slow", "day 4").keys("{Tab}").click("Apply")
    cost = simulate(plan.case, plan.schedule, {"Z": [2, 3, 4]}).cost
    expect(app.page.locator("[data-figure=total]")).to_have_text(f"€{amount(cost.total)}")
    assert (app.stored(server).plan.schedule.turned_down, cost.turndown) == ({"Z": (2, 3, 4)}, 21)


def test_no_schedule_names_the_obstacle_and_one_click_mends_it(new_browser, server):
    case = replace(tiny(), pins=[Pin("U", 1, 1, "B"), Pin("U", 2, 2, "A")])
    app = new_browser().give(server, case).open()
    app.expect_text("No schedule exists. No schedule gets through day 2")
    app.click("Apply").expect_text("Optimal.")


def test_names_stay_text(new_browser, server):
    names = ["![a](b) <b>x</b> $5_$ **é润**", ":red[x] :smile: www.a.test a@b.test -> :material/home:"]
    case = Renaming({"A": names[0], "B": "100"}, {"U": names[1]}).case(tiny(name="<i>=1+1</i>"))
    app = new_browser().give(server, case).open()
    app.edit_cell("stocks", 0, 1, -1).edit_cell("last_runs", 0, 2, -1).tab("Runs and pins")
    shown = app.text().replace("\u2060", "")
    assert "<i>=1+1</i>" in shown
    assert f"{names[0]}, Feed: -1 is negative" in shown
    assert f"{names[1]}, Days run: -1 is negative" in shown
    assert app.page.locator("[data-testid=stMain] :is(img, a[href*=test], .katex)").count() == 0


@pytest.mark.thorough
def test_a_realistic_plant_fits_a_laptop(new_browser, server):
    app = new_browser().give(server, sample_case("lube_plant")).open()
    app.edit_cell("upliftments", 0, 2, 4000)
    expect(app.page.locator("[data-figure=moved]")).to_be_visible()
    bottoms = app.page.locator(".figures > div").evaluate_all("all => all.map(e => e.getBoundingClientRect().bottom)")
    assert max(bottoms) - min(bottoms) < 5
    assert app.hidden("stocks") == [0, 0]
    table, tabs = app.grid("upliftments").bounding_box(), app.page.get_by_role("tablist").bounding_box()
    assert table["y"] + table["height"] <= tabs["y"]


def test_the_stocks_of_all_twelve_streams_are_in_view(new_browser, server):
    case = rota(12, 1, 4).case
    assert new_browser().give(server, case).open().hidden("stocks") == [0, 0]


def test_labels_and_dates_survive_a_zoom(new_browser, server):
    names = ["Solvent neutral 150 base oil", "Bright stock 150 for export"]
    ship = "MT Kittiwake, the second parcel of the month, for the blending plant"
    case = replace(
        rota(names, 1, 60).case, upliftments=[Upliftment(1, names[0], 10, name=ship), Upliftment(6, names[0], 10)]
    )
    plan = simulate(case, {"Unit 1": [names[1]] * 2 + [names[0]] * 27 + [None] * 2 + [names[0]] * 29})
    app = new_browser().give(server, case, result=Result(case, "dfbb", "feasible", plan, 0, 9, 1), live=False).open()
    chart, mouse = app.page.locator(".st-key-timeline"), app.page.mouse
    labels, dates = chart.locator(".textpoint").filter(has_text="150"), chart.locator(".xtick")
    expect(labels).to_have_text([names[0]] * 2)
    expect(chart).not_to_contain_text("MT")

    area = chart.locator(".nsewdrag").first.bounding_box()
    x, y, day = area["x"], area["y"], area["width"] / 60
    mouse.move(x + 2 * day, y + 15)
    expect(chart.locator(".hoverlayer")).to_contain_text(f"From {names[1]}To {names[0]}No hours lost, cost 100")
    expect(chart.locator(".hovertext")).to_be_visible()
    mouse.move(x + 0.2 * day, y + 150)
    mouse.down()
    mouse.move(x + 5 * day, y + 150, steps=3)
    mouse.up()
    for _ in ("zoomed", "and redrawn in another view"):
        expect(labels).to_have_text(names[::-1])
        expect(chart.locator(".textpoint").filter(has_text="MT")).to_have_text(f"{ship}: 10")
        expect(dates).to_have_text([f"{date} Jan" for date in range(4, 9)])
        show(app, "Overview").settle()
    mouse.dblclick(x + 20 * day, y + 150)
    expect(labels).to_have_text([names[0]] * 2)
