"""The grids under a typist's hands: real keys with no pause, real pastes, and several countries' habits."""

import random
from dataclasses import replace
from datetime import date

import pytest
from playwright.sync_api import expect

from scheduler import LastRun, Pin, Result, Upliftment, sample_case, solve
from scheduler.editing.renaming import Renaming
from tests.plants import tiny
from tests.ui.cases import endless, with_stock

BASE = sample_case()
DATED = replace(BASE, start_date=date(2026, 12, 20))


def stocks(case):
    return [[tank.stock for tank in stream.tanks] for stream in case.streams]


def focused(app):
    return app.page.evaluate("document.activeElement.ariaLabel")


def clipboard(app):
    return app.page.evaluate("navigator.clipboard.readText()")


def test_a_column_typed_at_speed_is_what_gets_planned_and_the_zoom_stays(app, server):
    plot = app.page.locator(".st-key-timeline .js-plotly-plot")
    box = plot.bounding_box()
    app.page.mouse.move(box["x"] + 200, box["y"] + 300)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + 500, box["y"] + 300, steps=4)
    app.page.mouse.up()
    zoom = plot.evaluate("plot => plot.layout.xaxis.range")
    assert zoom[0] > 3

    app.page.get_by_label("IO, Finished").click()
    app.keys("1150{Enter}2250{Enter}1975.5{Enter}").settle()
    case = app.stored(server).case
    assert [row[3] for row in stocks(case)] == [1150, 2250, 1975.5]
    app.expect_cost(solve(case).cost.total)
    assert (focused(app), plot.evaluate("plot => plot.layout.xaxis.range")) == ("DAO, Finished", zoom)

    app.page.mouse.click(box["x"] + 300, box["y"] + 300)  # the chart leaves the keyboard where it is
    case = with_stock(case, 2, 3, 1975)
    assert app.keys("1975").click("Solve").stored(server).case == case
    app.select_cell("stocks", 1, 4).keys("900").click("Undo")  # the click ends the edit, and then takes it back
    assert app.stored(server).case == case


@pytest.mark.parametrize(("seed", "solving"), [pytest.param(1, False, marks=pytest.mark.thorough), (2, True)])
def test_hundreds_of_random_keys_leave_the_case_as_typed(new_browser, server, request, seed, solving):
    rng, case = random.Random(seed), endless() if solving else BASE
    unsolved = Result(case, "dfbb", "unknown", None, 0.0, 0.0, 0) if solving else None
    app = new_browser().give(server, case, result=unsolved).open()
    wanted, row, column, keys = stocks(case), 0, 0, []
    moves = {"Enter": (1, 0), "Shift+Enter": (-1, 0), "ArrowUp": (-1, 0), "ArrowDown": (1, 0)}
    moves |= {"ArrowLeft": (0, -1), "ArrowRight": (0, 1)}
    while len(keys) < 300:
        figure = rng.choice([f"{rng.randrange(6000)}", f"{rng.randrange(6000):,}", f"{rng.randrange(60_000) / 10}"])
        typed = rng.choice(
            [[*figure], [*figure], [*figure, "x", "Backspace"], ["Delete", *figure], [*"99", "Escape"], []]
        )
        if typed and typed[-1] != "Escape":
            wanted[row][column] = float(figure.replace(",", ""))
        move = rng.choice(list(moves))
        keys += [*typed, move]
        row = min(max(row + moves[move][0], 0), len(wanted) - 1)
        column = min(max(column + moves[move][1], 0), len(wanted[0]) - 1)
    if solving:
        app.button("Solve").click()
        app.button("Stop").wait_for()
    throttle = app.context.new_cdp_session(app.page)
    throttle.send("Emulation.setCPUThrottlingRate", {"rate": 2})
    request.addfinalizer(lambda: throttle.send("Emulation.setCPUThrottlingRate", {"rate": 1}))
    app.select_cell("stocks", 0, 1).keys("".join(key if len(key) == 1 else f"{{{key}}}" for key in keys))
    app.page.wait_for_function("document.body.dataset.waiting === '0'")
    draft = app.stored(server)
    if solving:
        app.button("Stop").click()
    assert (stocks(draft.case), draft.held) == (wanted, {})
    assert [float(app.cell("stocks", row, level + 1).replace(",", "")) for level in range(4)] == wanted[row][:4]


@pytest.mark.parametrize(
    ("locale", "shown", "typed", "pasted", "dates", "date_shown", "limit"),
    [
        ("de-DE", "7.000", "1.200", "250,5", ["21.12.2026", "02.01.2027"], "Sat 2 Jan 2027", "10.000"),
        pytest.param(
            "en-GB",
            "7,000",
            "1,200",
            "250.5",
            ["21/12/2026", "02/01/2027"],
            "Sat 2 Jan 2027",
            "10,000",
            marks=pytest.mark.thorough,
        ),
        ("en-US", "7,000", "1200", "250.5", ["12/21/2026", "01/02/2027"], "Sat Jan 2, 2027", "10,000"),
    ],
)
def test_figures_and_dates_are_read_as_shown(
    new_browser, server, locale, shown, typed, pasted, dates, date_shown, limit
):
    app = new_browser(locale=locale).give(server, DATED).open()
    assert app.cell("stocks", 0, 1) == shown
    app.select_cell("stocks", 0, 1).keys(f"{typed}{{Enter}}").paste(pasted).keys("{Enter}99999{Enter}")
    app.select_cell("upliftments", 0, 0).paste([[text] for text in dates]).settle()
    expect(app.marks("stocks")).to_contain_text(f"Enter a stock from 0 to {limit}.")
    assert app.cell("upliftments", 1, 0) == date_shown
    app.go("Plant").tab("Rates and yields").select_cell("plant_yield_percent", 0, 1).paste("70%").settle()
    case = app.stored(server).case
    assert [row[0] for row in stocks(case)] == [1200, 250.5, 9500]
    assert ([row.day for row in case.upliftments[:2]], case.units[0].yield_percent_of("IO")) == ([2, 14], 70)


def test_what_is_in_doubt_stays_in_its_cell_until_it_is_settled(new_browser, server):
    app = new_browser(locale="en-US").give(server, DATED).open()
    app.select_cell("upliftments", 0, 0).paste([["21/12/2026", "IO", 1], ["02/01/2027", "HO", 2]]).settle()
    assert [app.cell("upliftments", row, 0) for row in (0, 1)] == ["21/12/2026", "02/01/2027"]
    expect(app.field("upliftments", 1, 0)).to_have_attribute("aria-invalid", "true")
    assert app.stored(server).case.upliftments[:2] == (Upliftment(15, "IO", 1), Upliftment(15, "HO", 2))
    app.expect_text("This plan leaves out what is marked")
    assert "Optimal" not in app.text()
    app.click("Mon Dec 21, 2026").click("Sat Jan 2, 2027").expect_text("Optimal.")

    app.go("Plant").tab("Rates and yields").select_cell("plant_yield_percent", 0, 1)
    app.keys("0.65{Enter}620{Enter}55{Enter}").settle()
    expect(app.marks("plant_yield_percent")).to_contain_text('"620" is over 100%')
    assert app.stored(server).case.units[0].yield_percent == {**BASE.units[0].yield_percent, "DAO": 55}
    case = app.click("65").click("620").stored(server).case
    assert ([row.day for row in case.upliftments[:2]], [*case.units[0].yield_percent.values()]) == (
        [2, 14],
        [65, 620, 55],
    )


def test_the_keys_of_a_spreadsheet(app, server):
    app.button("Issue").focus()
    app.keys("{Tab}")
    assert focused(app) == "IO, Feed"
    app.keys("1{Tab}2{Tab}3{Enter}4{Escape}{F2}{Backspace}{ArrowLeft}{ArrowLeft}{Backspace}{Enter}")
    assert focused(app) == "DAO, Feed"
    app.keys("{Control+Home}{Shift+ArrowRight}{Shift+ArrowDown}{ControlOrMeta+c}").settle()
    assert clipboard(app).splitlines() == ["1\t2", "900\t5000"]
    app.keys("{End}{ArrowLeft}{ArrowDown}{ControlOrMeta+v}{Control+Home}{Shift+ArrowDown}{ControlOrMeta+d}")
    app.keys("{Control+End}77{Enter}{ControlOrMeta+z}{Home}{Delete}").settle()
    assert stocks(app.stored(server).case) == [[1, 2, 3, 1000], [1, 5000, 1, 2], [9500, 5000, 900, 5000]]
    expect(app.marks("stocks")).to_contain_text("DAO, Feed: still to fill in. Until then the plan uses 9,500.")
    app.keys("8{ArrowRight}{Control+End}").settle().keys("{Tab}")
    assert (stocks(app.stored(server).case)[2][0], focused(app)) == (8, "FEU, Stream")


def test_pasted_blocks_add_rows_and_pasted_headings_are_understood(new_browser, server):
    app = new_browser().give(server, Renaming({"HO": '=1+1 "heavy"'}).case(BASE), live=False).open()
    rows = [[day % 30 + 1, "dao", day] for day in range(200)]
    app.select_cell("upliftments", 4, 0).paste(rows).keys("{Control+End}").settle()
    top = app.grid("upliftments").evaluate("grid => grid.scrollTop")
    app.keys("{Home}3{Tab}i{Tab}7{Enter}{ArrowUp}{ArrowUp}{Control+-}").settle()
    wanted = [Upliftment(day, "DAO", quantity) for day, _, quantity in rows[:-1]]
    assert app.stored(server).case.upliftments[4:] == (*wanted, Upliftment(3, "IO", 7))
    assert abs(app.grid("upliftments").evaluate("grid => grid.scrollTop") - top) < 30 < top

    before = app.stored(server).case
    app.keys("{ControlOrMeta+a}{ControlOrMeta+x}").settle()
    assert app.stored(server).case.upliftments == ()
    assert '"\'=1+1 ""heavy"""' in clipboard(app)
    assert app.keys("{ControlOrMeta+v}").settle().stored(server).case == before

    app.paste("Orders for March\n\nProduct\tQty (t)\tDay\tCustomer\nIO\t1,500\t9\tAcme\nTotal\t1,500\n").settle()
    app.expect_text("1 upliftment read, 1,500 t in all")
    app.expect_text('Not used: column "Customer"')
    app.select_cell("stocks", 0, 1).paste([["Grade", "Finished"], ["DAO", 1], ["Diesel", 2]]).settle()
    app.expect_text('Pasted cells, row 3, column A (Grade): "Diesel" is not a stream')
    assert app.stored(server).case == replace(before, upliftments=[Upliftment(9, "IO", 1500)])


def test_lists_ticks_and_composed_characters(new_browser, server):
    app = new_browser().give(server, tiny()).open().select_cell("last_runs", 0, 1)
    app.grid("last_runs").get_by_label("Choose from the list").select_option("B")
    app.settle().tab("Runs and pins").field("runs_0", 0, 3).click()
    case = app.settle().stored(server).case
    assert (case.units[0].last_run, len(case.pins)) == (LastRun("B", 2), 1)
    assert app.keys(" ").settle().stored(server).case.pins == ()

    app.go("Plant").select_cell("plant_streams", 0, 0)
    keyboard = app.page.context.new_cdp_session(app.page)
    keyboard.send("Input.imeSetComposition", {"text": "jichu", "selectionStart": 5, "selectionEnd": 5})
    keyboard.send("Input.insertText", {"text": "基础油"})
    assert app.keys("{Tab}5{Enter}").settle().stored(server).case.streams[0].name == "基础油"


def test_typing_carries_on_when_the_grid_moves_to_another_part_of_the_page(new_browser, server):
    """Pins that leave no schedule take the tabs away, and their grid goes up beside the reason."""
    app = new_browser().give(server, tiny(horizon=20)).open().tab("Runs and pins").select_cell("pins", 0, 0)
    pins = [Pin("U", day, day, "AB"[day % 2]) for day in range(1, 9)]
    app.keys("".join(f"U{{Tab}}{pin.stream}{{Tab}}{pin.first_day}{{Tab}}{pin.last_day}{{Enter}}" for pin in pins))
    app.settle().expect_text("No schedule exists")
    assert (list(app.stored(server).case.pins), focused(app)) == (pins, "Row 9, Unit")


def test_typing_fills_a_selection_from_its_first_cell_and_a_tap_on_a_link_waits_its_turn(app, server):
    app.select_cell("stocks", 0, 3).keys("{Shift+ArrowDown}{Shift+ArrowRight}11{Enter}22{Enter}33{Enter}")
    app.keys("9{ControlOrMeta+z}44")
    app.page.get_by_role("link", name="Plant").click(delay=0)
    app.expect_text("Rates and yields")
    assert [row[2:] for row in stocks(app.stored(server).case)] == [[11, 33], [22, 44], [5000, 2000]]


@pytest.mark.thorough
def test_the_mouse_hits_the_row_that_it_points_at_in_a_scrolled_list(new_browser, server):
    rows = [Upliftment(30, "IO", quantity) for quantity in range(1, 61)]
    app = new_browser(size=(1366, 1000)).give(server, replace(BASE, upliftments=rows), live=False).open()
    app.select_cell("upliftments", 0, 0).grid("upliftments").evaluate("grid => grid.scrollTop = 20 * 28")
    box = app.field("upliftments", 20, 2).bounding_box()
    app.page.mouse.move(box["x"] + 20, box["y"] + 10)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + 21, box["y"] + 10)
    app.page.mouse.up()
    app.keys("777{Enter}").grid("upliftments").evaluate("grid => grid.scrollTop = 40 * 28")
    app.grid("upliftments").get_by_role("button", name="Delete row 43").dblclick()
    rows[20:21], rows[42:43] = [Upliftment(30, "IO", 777)], []
    assert list(app.settle().stored(server).case.upliftments) == rows
