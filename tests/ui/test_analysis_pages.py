"""The analysis pages in awkward states, without a browser."""

import json
from dataclasses import replace
from threading import Event

import pytest
from streamlit.testing.v1 import AppTest

from scheduler import Schedule, Target, Upliftment, roll_forward, simulate, solve
from scheduler.analysis import variants
from scheduler.analysis.changes import with_stream, with_tank, with_unit
from scheduler.analysis.safeguards import with_closing, with_margin
from scheduler.bundled import ROOT
from scheduler.store.scenarios import FILE_NAME, Store, data_dir
from scheduler.ui import analyses
from scheduler.ui.server import SCRIPT
from scheduler.ui.state import jobs
from tests.plants import random_case, tiny
from tests.ui.cases import eight_days


def settled(app):
    """Run the page until no background work is left."""
    for _ in range(10):
        app.run()
        assert not app.exception
        if not any(button.label == "Stop" for button in app.button):
            return app
        for name in ("solve", "why", "help", "sweep_curve", "stress", "sweep_map", "sweep_margin", "sweep_changeovers"):
            if job := jobs.find(app.session_state["desk"].id, name):
                assert job.wait(300)
    raise AssertionError("The page never came to rest.")


def opened(name, case=None, schedule=None):
    app = AppTest.from_file(str(SCRIPT), default_timeout=300).run()
    app.session_state["desk"].load(case or tiny(), schedule)
    return settled(app.switch_page(str(ROOT / "pages" / f"{name}.py")))


def press(app, label):
    next(button for button in app.button if button.label == label).click()
    return settled(app)


def enter(app, widget, value):
    widget.set_value(value)
    return settled(app)


def figures(app):
    charts = [part.proto for part in app.get("bidi_component") if part.proto.component_name == "chart"]
    return [json.loads(json.loads(chart.json)["figure"]) for chart in charts]


def text(app):
    kinds = (app.markdown, app.caption, app.info, app.warning, app.error, app.success, app.subheader)
    return "\n".join(element.value for kind in kinds for element in kind).replace("\\", "")


def names():
    return sorted(entry.name for entry in Store().scenarios())


def test_scenarios_are_saved_duplicated_renamed_and_deleted():
    app = press(press(opened("scenarios"), "Save"), "Duplicate")
    assert names() == ["Tiny", "Tiny (copy)"]
    for name, expected in (("tiny", ["Tiny", "Tiny (copy)"]), ("Other", ["Other", "Tiny"])):
        press(app, "Rename")
        next(box for box in app.text_input if box.label == "New name").set_value(name)
        assert ("already called" in text(press(app, "Rename it"))) == (name == "tiny")
        assert names() == expected
    press(press(app, "Delete"), "Delete it")
    assert names() == ["Tiny"]


def test_saving_over_a_scenario_asks_first_and_notices_another_tab():
    store = Store()
    entry = store.add_scenario("Tiny", tiny(horizon=5))
    app = press(opened("scenarios"), "Save")
    assert "already called" in text(app)
    store.replace_scenario(entry, tiny(horizon=6))
    assert "another tab has changed it" in text(press(app, "Replace it"))
    assert store.scenario(entry.id).case.horizon == 6
    press(press(app, "Save"), "Replace it")
    assert (store.scenario(entry.id).case.horizon, store.scenarios()[0].quality) == (4, "optimal")


def test_unlike_scenarios_compare():
    store, other = Store(), random_case(4, streams=(3, 3), units=(3, 3), days=(6, 6))
    broken = store.add_scenario("Working draft", other, Schedule(dict.fromkeys(other.unit_names, "CCCCCC")))
    unsolved = store.add_scenario("100", tiny(start_date="2027-03-01"))
    app = opened("scenarios")
    enter(app, app.multiselect[0], [unsolved.id, broken.id, 0])
    costs = app.table[0].value
    assert list(costs.iloc[-1]) == ["Schedule", "no schedule", "breaks rules", "proved optimal"]
    assert "cover different days" in text(app)
    enter(app, app.selectbox(key="scenario_stream"), "C")
    assert len(figures(app)) == 2


def test_a_damaged_database_is_reported_and_kept():
    path = data_dir() / FILE_NAME
    path.write_bytes(b"not a database" * 100)
    assert "damaged" in opened("scenarios").error[0].value
    assert path.read_bytes() == b"not a database" * 100


def no_schedule():
    return with_stream(with_tank(replace(tiny(), streams=tiny().streams[:1]), "A", 0, stock=0), "A", arrival_rate=0)


def test_why_needs_a_valid_plan_and_says_so():
    assert "needs a schedule" in text(opened("why", no_schedule()))
    assert "stands idle" in text(opened("why", tiny(), {"U": [None, "A", "A", "A"]}))


def test_why_with_nothing_to_explain():
    case = with_tank(tiny(upliftments=[]), "B", 0, stock=0)
    assert "nothing to save" in text(opened("why", case))


def test_why_offers_the_optimum_to_a_plan_made_by_hand():
    app = opened("why", tiny(), {"U": "BBAA"})
    if any(button.label == "Find what would help" for button in app.button):  # too busy a machine to count as quick
        press(app, "Find what would help")
    assert "Another schedule saves 1,950" in text(app)
    assert "Why this plan costs 850" in text(press(app, "Use it"))


def test_where_solves_are_slow_why_waits_to_be_asked_and_marks_what_is_not_proved(monkeypatch):
    limits = []

    def unproved(case, **options):
        limits.append(options["time_limit"])
        return replace(solve(case, **options), status="feasible", lower_bound=0)

    monkeypatch.setattr(variants, "solve", unproved)
    monkeypatch.setattr(analyses, "proves_quickly", lambda desk: False)
    app = opened("why")
    assert "not proved the cheapest" in text(app)
    assert "Saves" not in text(app)
    assert "Saves **500** &nbsp; :orange-badge[Not proved]" in text(press(app, "Find what would help"))
    assert set(limits) == {1}
    press(app, "Search longer")
    assert limits[-1] == 5


@pytest.mark.parametrize("mode", ["curve", "map", "margin", "changeovers"])
@pytest.mark.parametrize("case", [tiny(), no_schedule()], ids=["solved", "no schedule"])
def test_every_kind_of_sweep_draws_and_opens_a_point(mode, case):
    app = opened("sweeps", case)
    app.session_state["sweep_mode"] = mode
    press(settled(app), "Run")
    points = [box for box in app.selectbox if box.label == "Point"]
    if not points:
        assert mode in ("margin", "changeovers")
        assert "No schedule was found" in text(app)
        return
    enter(app, points[0], 0)
    assert "Costs **" in text(app) or "No schedule exists" in text(app)
    app.session_state["desk"].apply(replace(case, horizon=3), "shorten")
    assert "inputs have changed" in text(settled(app))


def test_a_bad_range_is_explained_and_cannot_be_run():
    app = opened("sweeps")
    next(box for box in app.number_input if box.label == "To, t").set_value(5000.0)
    assert "5,000 is above the tank's capacity" in text(settled(app))
    assert next(button for button in app.button if button.label == "Run").disabled


def test_the_why_page_accounts_for_costs_that_are_no_loss():
    title = opened("why", tiny(), {"U": list("AABB")}).subheader[0].value
    assert "costs 850" in title and "spillage 300, shortfall 500, changeover 50" in title


def small_site():
    case = with_stream(with_unit(tiny(), "U", turndown_percent=50), "A", late_penalty=2)
    rows = {"upliftments": [Upliftment(2, "A", 250, 4, "*Aurora*")], "targets": [Target("B", 1, 1, 500, closing=True)]}
    return replace(case, **rows, quantity_unit="bbl", currency="$")


def test_why_explains_a_site_in_its_own_words():
    app = opened("why", small_site(), Schedule({"U": "AABB"}, {"U": [4]}))
    shown = text(app)
    assert "Shortfalls, spills, waits and missed targets" in shown
    assert "Up to 150 bbl of A for *Aurora* is overdue on days 2 to 3" in shown
    assert "The finished B tank is 350 bbl below its closing target of 500 bbl" in shown
    assert app.subheader[0].value.startswith(r"Why this plan costs \$1\,600")


def test_scenarios_count_waits_targets_and_turned_down_days():
    Store().add_scenario("Plain", tiny(), Schedule({"U": "AABB"}))
    costs = opened("scenarios", small_site(), Schedule({"U": "AABB"}, {"U": [4]})).table[0].value
    rows = {title: cell.replace("\\", "") for title, _, cell in costs.to_numpy().tolist()}
    assert (rows["Late"], rows["Targets"]) == ("$400 (+400)", "$350 (+350)")
    assert rows["Upliftments kept waiting"] == rows["Targets missed"] == rows["Days turned down"] == "1 (+1)"


def test_the_papers_methods_refuse_a_site_by_name():
    app = opened("methods", small_site())
    next(button for button in app.button if button.label == "Run the methods").click().run()
    assert jobs.find(app.session_state["desk"].id, "methods").wait(300)
    rules = "late penalty, turndown, waiting upliftments and targets"
    assert [warning.value for warning in settled(app).warning] == [
        f"**{name}** cannot take this case, because of its {rules}."
        for name in ("Initial solution", "Published search")
    ]


def test_a_sweep_shows_its_first_points_while_the_rest_are_solved(monkeypatch):
    reached, release = Event(), Event()

    def slow_after_the_first(case, **options):
        if jobs.find(desk.id, "sweep_curve").value:
            reached.set()
            release.wait(300)
        return replace(solve(case, **options), status="feasible")

    app = opened("sweeps")
    desk = app.session_state["desk"]
    monkeypatch.setattr(variants, "solve", slow_after_the_first)
    next(button for button in app.button if button.label == "Run").click().run()
    try:
        assert reached.wait(300)
        assert "Not proved: " in text(app.run())
        assert figures(app)
        next(button for button in app.button if button.label == "Stop").click().run()
    finally:
        release.set()
    assert "Stopped after" in text(settled(app))


def holding_tab(case, schedule=None):
    app = opened("plan", case, schedule)
    app.session_state["details"] = "Will it hold?"
    return settled(app)


def test_the_controls_follow_the_case_through_undo_and_other_edits():
    app = holding_tab(with_closing(with_margin(tiny(), 40), "firm"))
    desk = app.session_state["desk"]
    assert (app.number_input(key="working_margin").value, app.selectbox(key="closing_stocks").value) == (40, "firm")
    app.session_state["details"] = "Will it hold?"
    app.number_input(key="working_margin").set_value(0.0)
    app.selectbox(key="closing_stocks").set_value("free")
    assert settled(app).session_state["desk"].case == tiny()
    desk.undo()
    desk.undo()
    desk.apply(with_tank(desk.case, "A", 0, stock=800), "edit a stock")
    app.session_state["details"] = "Will it hold?"
    assert settled(app).number_input(key="working_margin").value == 40
    assert "set for earlier tanks or opening stocks" in text(app)


def test_a_broken_schedule_shows_by_how_much_and_cannot_be_stressed():
    app = holding_tab(with_tank(tiny(), "A", 1, capacity=120), {"U": "AAAA"})
    assert "Thinnest margin:** 80 t above the capacity of the finished A tank on day 2" in text(app)
    assert next(button for button in app.button if button.label == "Run the test").disabled


def test_today_without_dates_counts_mornings_and_keeps_names_as_text():
    app = opened("today", small_site())
    press(enter(app, app.number_input[0], 3), "Issue the plan and start")
    desk = app.session_state["desk"]
    assert (desk.case.horizon, desk.draft.grid("today_cargoes").rows[0]["name"]) == (2, "*Aurora* (A)")
    assert "The issued plan holds" in text(app)
    assert press(app, "Undo").session_state["desk"].case == small_site()


def test_today_does_not_start_without_a_plan_that_can_be_issued():
    for app, words in ((opened("today", no_schedule()), "no plan"), (opened("today", tiny(), {"U": "ABAB"}), "breaks")):
        assert (app.button(key="start").disabled, words in text(app)) == (True, True)


def test_scenarios_on_different_dates_are_compared_on_those_that_they_share():
    plan = simulate(eight_days(), {"U": "AAAABBBB"})
    Store().add_scenario("First issue", plan.case, plan.schedule)
    app = opened("scenarios", roll_forward(plan, 5), {"U": "BBBBBBBB"})
    assert "on those that they share: 6 to 8 Mar" in text(app)
    assert app.table[0].value.to_numpy().tolist()[0] == ["Total cost", "0", "0"]
    assert "None: the inputs are the same" in text(app)
